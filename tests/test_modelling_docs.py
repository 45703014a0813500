"""Every example in docs/modelling.md and docs/replanning.md prints what the page says it does."""

import re
import sys
from pathlib import Path
from types import ModuleType

import pytest

DOCS = Path(__file__).parent.parent / "docs"
EXAMPLE = re.compile(r"```python\n(.*?)```\n(?:\n```text\n(.*?)```\n)?", re.DOTALL)


@pytest.mark.filterwarnings("error::routeloom.RouteloomWarning")
@pytest.mark.parametrize(("name", "least"), [("modelling.md", 21), ("replanning.md", 1)])
def test_the_examples_print_what_the_page_shows(name, least, capsys, monkeypatch, tmp_path):
    page = (DOCS / name).read_text(encoding="utf-8")
    module = ModuleType("modelling_examples")
    monkeypatch.setitem(sys.modules, module.__name__, module)
    printed, shown = {}, {}
    for number, example in enumerate(EXAMPLE.finditer(page)):
        # Kernels are compiled from a file, as they would be in a user's script.
        script = tmp_path / f"example_{number}.py"
        script.write_text(example[1], encoding="utf-8")
        exec(compile(example[1], script, "exec"), vars(module))
        line = page.count("\n", 0, example.start()) + 1
        printed[line], shown[line] = capsys.readouterr().out, example[2] or ""
    assert printed == shown
    assert sum(map(bool, shown.values())) == page.count("```text") >= least
