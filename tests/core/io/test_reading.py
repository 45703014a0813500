import json

import pytest
from attrs import frozen

from routeloom.core import (
    InputError,
    PluginError,
    Problem,
    Profile,
    Reader,
    RouteloomWarning,
    parameter,
    read,
    read_described,
)
from routeloom.core.io import source
from routeloom.core.io.roads import Roads

DOCUMENT = {"depots": [{"id": "d", "x": 0, "y": 0}], "vehicles": [{"id": "v"}], "stops": [{"id": "a", "x": 1, "y": 1}]}
DATA = json.dumps(DOCUMENT).encode()
NOWHERE = {**DOCUMENT, "depots": [{"id": "d"}], "stops": [{"id": "a"}]}


@frozen
class Greeting(Reader):
    name = "greeting"
    called: str = parameter("nobody", help="The problem's name")

    @classmethod
    def recognises(cls, source):
        return source.head.startswith("hello")

    def read(self, source):
        return Problem(**DOCUMENT, name=source.text.split()[1] + self.called, rounding="dimacs")


@frozen
class Straight(Roads):
    name = "straight"

    def measure(self, places, progress):
        return Profile(distance=[[0, 4], [5, 0]])


def test_the_content_chooses_the_reader(tmp_path):
    (tmp_path / "misnamed.vrp").write_bytes(DATA)
    reading = read_described(tmp_path / "misnamed.vrp")
    assert (reading.reader, reading.rounding, str(reading)) == ("json", "none", "json format, rounding none")
    assert reading.problem == read(DATA, name="upload.csv") == read(DOCUMENT)


def test_a_plugin_reader_takes_options_and_obeys_the_rounding():
    assert read(b"hello a", plugins=[Greeting]).rounding == "dimacs"
    reading = read_described(b"hello a", plugins=[Greeting], called="b", rounding="none")
    assert (reading.problem.name, str(reading)) == ("ab", "greeting format, rounding none as asked")


def test_a_reader_that_crashes_is_named():
    with pytest.raises(PluginError, match="the reader greeting failed on note"):
        read(b"hello", name="note", plugins=[Greeting])


@pytest.mark.parametrize(
    ("options", "fault"),
    [
        ({"capacity": 3}, 'day.json: the json format has no option "capacity"'),
        ({"rounding": "up"}, 'there is no rounding "up"'),
        ({"reader": "jsn"}, 'Did you mean "json"'),
        ({"roads": "straight"}, "opens no file or address"),
    ],
)
def test_an_option_that_cannot_be_obeyed_is_refused(options, fault):
    with pytest.raises(InputError, match=fault):
        read(DATA, name="day.json", **options)


def test_a_rounding_without_effect_is_pointed_out():
    with pytest.warns(RouteloomWarning, match="has no effect"):
        read({**DOCUMENT, "matrices": {"default": {"distance": [[0, 1.5], [1, 0]]}}}, rounding="nearest")


def test_the_name_of_bytes_is_never_opened(tmp_path):
    (tmp_path / "real.json").write_bytes(DATA)
    with pytest.raises(InputError, match=r"real\.json: the file is empty"):
        read(b" ", name=str(tmp_path / "real.json"))


def test_roads_may_supply_what_the_file_lacks():
    problem = read(NOWHERE, roads="straight", plugins=[Straight])
    assert problem.matrices["default"].distance.tolist() == [[0, 4], [5, 0]]
    with pytest.raises(InputError, match="there are no distances"):
        read(NOWHERE)


def test_a_missing_or_oversized_file_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"big\.json: cannot be read: No such file"):
        read(tmp_path / "big.json")
    with (tmp_path / "big.json").open("wb") as file:
        file.truncate(source.MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="larger than the limit of 1,024 MiB"):
        read(tmp_path / "big.json")


def test_periods_that_differ_only_in_spelling_are_pointed_out():
    stops = [{"id": "a", "x": 0, "y": 0, "period": period} for period in ("monday", "Monday ")]
    with pytest.warns(RouteloomWarning, match='"monday" and "Monday " are spelt differently'):
        read({**DOCUMENT, "stops": stops})
