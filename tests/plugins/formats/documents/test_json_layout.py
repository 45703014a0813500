"""A table's rows are encoded in one call, and must still come one to a line, whatever their text holds."""

import json

import pytest

from routeloom.plugins.formats.documents.syntax import lay_out


@pytest.mark.parametrize("odd", ["plain", '},\n{"', "}, {", "[{", "[[", "é\u2028", [1, {}, {}], [1, 2], {"a": [3]}, {}])
@pytest.mark.parametrize("position", range(3))
def test_each_flat_row_has_one_line(odd, position):
    rows = [{"id": "a", "x": 1.5}, {}]
    rows.insert(position, {"id": odd, "y": None})
    lines = ",\n".join("    " + json.dumps(row, ensure_ascii=False) for row in rows)
    assert lay_out({"stops": rows}).decode() == f'{{\n  "stops": [\n{lines}\n  ]\n}}\n'


def test_a_later_row_that_holds_a_table_is_spread():
    lines = lay_out({"stops": [{"id": "a"}, {"windows": [[1, 2], [3, 4]]}]}).decode().splitlines()
    assert [line.strip() for line in lines[2:7]] == ['{"id": "a"},', "{", '"windows": [', "[1, 2],", "[3, 4]"]
