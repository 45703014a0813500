"""Every example in docs/modelling.md prints what the page says it does."""

import re
import sys
from pathlib import Path
from types import ModuleType

import pytest

PAGE = (Path(__file__).parent.parent / "docs" / "modelling.md").read_text(encoding="utf-8")
EXAMPLE = re.compile(r"```python\n(.*?)```\n(?:\n```text\n(.*?)```\n)?", re.DOTALL)


@pytest.mark.filterwarnings("error::routeloom.RouteloomWarning")
def test_the_examples_print_what_the_page_shows(capsys, monkeypatch, tmp_path):
    module = ModuleType("modelling_examples")
    monkeypatch.setitem(sys.modules, module.__name__, module)
    printed, shown = {}, {}
    for number, example in enumerate(EXAMPLE.finditer(PAGE)):
        # Kernels are compiled from a file, as they would be in a user's script.
        script = tmp_path / f"example_{number}.py"
        script.write_text(example[1], encoding="utf-8")
        exec(compile(example[1], script, "exec"), vars(module))
        line = PAGE.count("\n", 0, example.start()) + 1
        printed[line], shown[line] = capsys.readouterr().out, example[2] or ""
    assert printed == shown
    assert sum(map(bool, shown.values())) == PAGE.count("```text") > 20
