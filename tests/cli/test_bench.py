from pathlib import Path


def test_a_campaign_shows_gaps_to_the_solution_beside_the_problem_and_resumes(run, save, day):
    save("day.sol", "Route #1: 1 2\nRoute #2: 3\nRoute #3: 4\nCost 1\n")
    save("short.toml", '[algorithm]\nname = "lns"\nruin = { name = "strings", stops = 2 }\n')
    line = "bench day.json day.sol --recipe default --recipe short.toml --seeds 2 --iterations 300 --workers 1"
    first = run(line)
    assert first.stdout.splitlines()[1].split() == ["day", "50", "-20.00%", "-20.00%"]
    assert "short.toml is not shown to differ from default" in first.stdout
    assert len(Path("bench/runs.csv").read_text().splitlines()) == 5
    assert "<svg" in Path("bench/report.html").read_text(encoding="utf-8")
    second = run(line)
    assert "4 of 4 runs" in second.stderr
    assert second.stdout == first.stdout


def test_faults_show_before_any_run(run, save, day):
    save("runs.csv", "file,cost\nday.json,40\n")
    assert "would be overwritten" in run("bench day.json --best-known runs.csv --out .", code=2).stderr
    assert "given twice" in run("bench day.json --recipe default --recipe default", code=2).stderr
    assert "seeds: must be at least 1" in run("bench day.json --seeds 0", code=2).stderr
    assert "cannot hold the runs" in run("bench day.json --out day.json", code=2).stderr
    assert not Path("bench").exists()
