"""The HTML reports of studies and campaigns: one file each, with inline SVG and no script."""

from .benchmark import benchmark_page
from .study import study_page

__all__ = ["benchmark_page", "study_page"]
