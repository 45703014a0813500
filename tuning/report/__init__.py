"""What the HTML reports of studies and benchmarks are made with: charts as inline SVG, and templates with no script."""
