import os

import pytest
from attrs import frozen

from routeloom.core import (
    Costs,
    InputError,
    Plan,
    PluginError,
    Problem,
    Writer,
    check_writable,
    parameter,
    render,
    write,
    write_atomically,
)
from routeloom.core.io import writing
from routeloom.core.plugin.registry import Registry

PLAN = Plan(problem="monday", status="complete", cost=0.0, costs=Costs(), routes=())


@frozen
class Shout(Writer):
    name = "shout"
    endings = (".shout", ".html", "/")
    times: int = parameter(1, help="How often")

    def render(self, item, ending):
        return f'"<{item.problem.upper()}>"'.encode() * self.times

    def render_folder(self, item):
        return {"a.txt": b"a", "b.txt": b"b"}


def test_the_ending_chooses_the_writer(tmp_path):
    write(PLAN, tmp_path / "plan.SHOUT", [Shout], times=2)
    assert (tmp_path / "plan.SHOUT").read_bytes() == render(PLAN, "shout", [Shout]) * 2 == b'"<MONDAY>"' * 2


def test_a_trailing_slash_asks_for_a_folder(tmp_path):
    check_writable(f"{tmp_path}/day/", Plan, [Shout])
    write(PLAN, f"{tmp_path}/day/", [Shout])
    assert {file.name: file.read_bytes() for file in (tmp_path / "day").iterdir()} == {"a.txt": b"a", "b.txt": b"b"}


def test_a_writer_that_crashes_is_named():
    with pytest.raises(PluginError, match="the writer shout failed"):
        render(Plan(problem=None, status="complete", cost=0.0, costs=Costs(), routes=()), ".shout", [Shout])


@pytest.mark.parametrize(
    ("name", "kind", "fault"),
    [
        ("plan.doc", Plan, r'cannot be written as "\.doc"\. Known: .*\.json'),
        ("problem.sol", Problem, "a problem cannot be written as"),
        ("plan", Plan, "needs an ending"),
        ("absent/plan.json", Plan, "there is no folder"),
        ("folder.json", Plan, "it is a folder"),
    ],
)
def test_an_unwritable_path_is_found_beforehand(tmp_path, name, kind, fault):
    (tmp_path / "folder.json").mkdir()
    with pytest.raises(InputError, match=fault):
        check_writable(tmp_path / name, kind)


def test_checking_leaves_nothing_behind(tmp_path):
    check_writable(tmp_path / "plan.json", Plan)
    assert not list(tmp_path.iterdir())


def test_a_failed_write_keeps_the_old_file(tmp_path, monkeypatch):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    (tmp_path / "plan.json").write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(InputError, match="cannot be written: No space left"):
        write_atomically(tmp_path / "plan.json", b"new")
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"old"]


def test_links_and_permissions_survive(tmp_path):
    real, link = tmp_path / "real.json", tmp_path / "link.json"
    real.write_bytes(b"old")
    real.chmod(0o600)
    link.symlink_to(real)
    write_atomically(link, b"new")
    assert (link.is_symlink(), real.read_bytes(), real.stat().st_mode & 0o777) == (True, b"new", 0o600)


def test_a_notebook_shows_the_registered_html_writer(monkeypatch):
    monkeypatch.setattr(writing, "registry_with", lambda plugins: Registry([Shout]))
    assert 'srcdoc="&quot;&lt;MONDAY&gt;&quot;"' in PLAN._repr_html_()
