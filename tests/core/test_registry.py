"""Finding plugins, and what their authors are told when one is wrong."""

import sys
import textwrap
import types

import pytest
from attrs import frozen

from routeloom.core import (
    Component,
    InputError,
    Penalty,
    PluginError,
    Registry,
    RouteloomWarning,
    hookimpl,
    kernel,
    parameter,
)
from routeloom.core.plugin.loading import installed_plugins

SHAPE = """
from attrs import frozen
from routeloom.core import Penalty, hookimpl, kernel, parameter

@frozen
class Grace(Penalty):
    name = "grace"
    free: float = parameter(5.0, at_least=0, help="The delay that costs nothing")

    @kernel
    def cost(self, delay):
        return max(delay - self.free, 0.0)

@hookimpl
def routeloom_components(register):
    register(Grace)
"""


@frozen
class Flat(Penalty):
    name = "flat"
    price: float = parameter(1.0, help="The price")

    @kernel
    def cost(self, delay):
        return self.price


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    yield tmp_path
    installed_plugins.cache_clear()
    for name, module in list(sys.modules.items()):
        if str(vars(module).get("__file__")).startswith(str(tmp_path)):
            del sys.modules[name]


@pytest.fixture
def save(folder):
    def save(name, source):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(textwrap.dedent(source))
        return name

    return save


@pytest.fixture
def install(folder, save, monkeypatch):
    """Put a module on the path with the metadata that pip would write."""

    def install(name, source):
        save(f"site/{name}.py", source)
        save(f"site/{name}-1.dist-info/METADATA", f"Name: {name}\nVersion: 1\n")
        save(f"site/{name}-1.dist-info/entry_points.txt", f"[routeloom]\n{name} = {name}\n")
        monkeypatch.syspath_prepend(folder / "site")
        installed_plugins.cache_clear()

    return install


def test_an_installed_package_is_found(install):
    install("gentle", SHAPE)
    registry = Registry()
    assert registry.build(Penalty, {"name": "grace", "free": 2}).cost(3) == 1
    assert registry.origins[registry.named(Penalty)["grace"]] == "gentle"


@pytest.mark.parametrize(
    ("file", "given"),
    [
        ("gentle.py", "gentle.py"),
        ("gentle.py", "gentle"),
        ("my ideas/take-2.py", "my ideas/take-2.py"),
        ("gentle/__init__.py", "gentle"),
        ("src/gentle/__init__.py", "src/gentle/"),
        ("ideas/gentle.py", "ideas.gentle"),
        ("random.py", "random.py"),
    ],
)
def test_a_file_or_module_is_found(save, file, given):
    save(file, SHAPE)
    assert "grace" in Registry([given]).named(Penalty)
    assert "grace" not in Registry().named(Penalty)
    assert hasattr(sys.modules["random"], "shuffle")


def test_a_file_may_import_its_neighbours(save):
    save("ideas/gentle_shapes.py", SHAPE)
    assert "grace" in Registry([save("ideas/main_idea.py", "from gentle_shapes import *")]).named(Penalty)


def test_files_of_one_name_are_told_apart(save):
    files = [save("a/gentle.py", SHAPE), save("b/gentle.py", SHAPE.replace('"grace"', '"mercy"'))]
    assert {"grace", "mercy"} <= Registry(files).named(Penalty).keys()


def test_python_passes_a_class_or_an_object():
    class Offer:
        @hookimpl
        def routeloom_components(self, register):
            register(Flat)

    for plugins in ([Flat], [Offer()], Flat, [Flat, Offer(), Offer()]):
        assert Registry(plugins).build(Penalty, "flat") == Flat()


def test_a_slot_takes_an_unregistered_class_or_instance():
    assert Registry().build(Penalty, Flat) == Flat()
    assert Registry().build(Penalty, Flat(price=3)) == Registry().build(Penalty, {"name": Flat, "price": 3})
    with pytest.raises(InputError, match='the metric "euclidean" is no penalty'):
        Registry().build(Penalty, Registry().components["metric"]["euclidean"])


def test_none_unsets_a_parameter_unless_it_is_a_plain_word():
    @frozen
    class Labelled(Flat):
        cap: float | None = parameter(3.0, help="A number")
        word: str | None = parameter(None, help="A word")

    built = Registry().build(Penalty, {"name": Labelled, "cap": "none", "word": "none"})
    assert (built.cap, built.word) == (None, "none")


def test_the_same_plugin_twice_is_no_clash(save, folder):
    save("gentle.py", SHAPE)
    registry = Registry(["gentle.py", "gentle", folder / "gentle.py", "routeloom.plugins.penalties"])
    assert len(registry.manager.get_plugins()) == len(Registry().manager.get_plugins()) + 1


def test_a_working_copy_stands_in_for_the_installed_plugin(install, save):
    install("gentle", SHAPE)
    assert Registry(["gentle", "site/gentle.py"]).build(Penalty, "grace").free == 5
    assert Registry([save("src/gentle.py", SHAPE.replace("5.0", "6.0"))]).build(Penalty, "grace").free == 6


SLIPS = [
    ("from attrs", "import absent_library\nfrom attrs", "No module named 'absent_library' .*gentle.py, line 2"),
    ("class Grace(Penalty):", "class Grace(Penalty)", "SyntaxError.*gentle.py, line 6"),
    ("from attrs", "raise SystemExit(1)\nfrom attrs", "SystemExit"),
    ("register(Grace)", "register(Grace); [][0]", "IndexError.*line 16"),
    ("register(Grace)", "register(Grace())", "takes a class"),
    ("register(Grace)", "register('grace', Grace)", r"register\(\) takes 1"),
    ('"grace"', '"linear"', 'name "linear" is taken by the plugin routeloom.plugins.penalties'),
    ("@hookimpl\n", "", "routeloom_components needs the decorator @hookimpl"),
    ("routeloom_components", "routeloom_component", 'Did you mean "routeloom_components"'),
    ("components(register)", "components(register, registry)", 'no argument "registry". It may take: register'),
    ("components(register)", "components(register=print)", "without a default"),
    ("@hookimpl\ndef routeloom_components", "def setup", r"no hook. Call register\(Grace\)"),
    ("@hookimpl", "@hookimpl(wrapper=True)", "is a wrapper, so it must yield once"),
    ("@frozen\n", "", "Grace needs the decorator @frozen"),
    ('    name = "grace"\n', "", "Grace has no name"),
    ("name =", "name: str =", "without an annotation"),
    ("import Penalty,", "import Component as Penalty,", "Grace has no kind"),
    ("free: float", "free: dict", "the parameter free must be a number"),
    ("5.0", "-5.0", "bad default for free: must be at least 0"),
    ("def cost(self, delay)", "def cost(self)", r"cost\(self\), which must be cost\(self, delay\)"),
    ("def cost(self, delay)", "def cost(self, delay, weight)", r"must be cost\(self, delay\)"),
    ("def cost(", "def price(", r"lacks the method cost\(self, delay\)"),
]


@pytest.mark.parametrize(("right", "wrong", "message"), SLIPS)
def test_a_slip_in_a_given_plugin_is_an_error_that_names_it(save, right, wrong, message):
    with pytest.raises(PluginError, match=f"^the plugin gentle.*{message}"):
        Registry([save("gentle.py", SHAPE.replace(right, wrong))])


@pytest.mark.parametrize(("right", "wrong", "message"), SLIPS)
def test_a_slip_in_an_installed_plugin_is_a_warning_and_the_others_work(install, right, wrong, message):
    install("gentle", SHAPE.replace(right, wrong))
    install("kind", SHAPE.replace('"grace"', '"mercy"'))
    with pytest.warns(RouteloomWarning, match=f"^the plugin gentle.*{message}"):
        registry = Registry()
    assert registry.build(Penalty, "mercy").cost(7) == 2
    assert registry.build(Penalty, "linear").cost(7) == 7
    with pytest.raises(InputError, match="It may belong to gentle"):
        registry.build(Penalty, "grace")


def test_one_faulty_component_does_not_cost_its_siblings(install):
    install("gentle", SHAPE.replace("register(Grace)", "register(int); register(Grace)"))
    with pytest.warns(RouteloomWarning, match="not <class 'int'>"):
        assert "grace" in Registry().named(Penalty)


def test_a_mended_file_loads_in_the_same_process(save):
    with pytest.raises(PluginError):
        Registry([save("gentle.py", "1 / 0")])
    assert "grace" in Registry([save("gentle.py", SHAPE)]).named(Penalty)


def test_slips_from_python_are_explained():
    class Watcher:
        @hookimpl
        def routeloom_new_best(self, progress):
            pass

    for plugin, message in [
        (Watcher, r"pass an instance: Watcher\(\)"),
        (Flat(), "pass the class Flat"),
        (print, "implements no hook"),
    ]:
        with pytest.raises(PluginError, match=message):
            Registry([plugin])


@pytest.mark.parametrize(
    ("name", "file", "message"), [("default", "mine.toml", "is taken by"), ("mine", "absent.toml", "has no file")]
)
def test_a_faulty_recipe_is_refused(save, name, file, message):
    save("mine.toml", "")
    plugin = types.SimpleNamespace(routeloom_recipes=hookimpl(lambda register: register(name, file)))
    with pytest.raises(PluginError, match=message):
        Registry([plugin])


def test_a_check_that_crashes_is_laid_at_its_plugins_door(save):
    source = SHAPE.replace("    @kernel", "    def check(self):\n        self.fre\n\n    @kernel")
    with pytest.raises(PluginError, match=r'penalty "grace" of the plugin gentle .*AttributeError'):
        Registry([save("gentle.py", source)]).build(Penalty, "grace")


def test_a_plugin_may_define_a_kind():
    @frozen
    class Oracle(Component):
        kind = "oracle"

    @frozen
    class Coin(Oracle):
        name = "coin"

    assert Registry([Coin]).build(Oracle, "coin") == Coin()


@pytest.mark.parametrize("name", ["trap", "trap.py", "trap:Grace", "trap.Grace"])
def test_a_name_in_a_problem_or_recipe_loads_no_code(save, folder, monkeypatch, name):
    save("trap.py", "open('sprung', 'w')")
    monkeypatch.syspath_prepend(folder)
    for spec in (name, {"name": name}, {"name": "linear", "plugins": [name]}):
        with pytest.raises(InputError):
            Registry().build(Penalty, spec)
    assert not (folder / "sprung").exists()
