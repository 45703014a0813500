import re
import tomllib

from routeloom.core import load_recipe, registry_with

SHAPE = '''
    from attrs import frozen
    from routeloom.core import Penalty, hookimpl, parameter

    @frozen
    class Grace(Penalty):
        """Free at [red]first."""

        name = "grace"
        free: float = parameter(5.0, at_least=0, tune=(1, 30), help="The delay | wait that costs nothing")

        def cost(self, delay):
            return max(delay - self.free, 0.0)

    @hookimpl
    def routeloom_components(register):
        register(Grace)
'''


def test_every_component_is_listed(run):
    listing = run("plugins").stdout
    assert all(f"  {component.name}  ({origin})" in listing for component, origin in registry_with().origins.items())
    assert "exponent=2.0" in listing


def test_a_plugin_file_is_described_from_its_fields(run, save):
    save("mine.py", SHAPE)
    assert "free=5.0" in run("plugins --plugin mine.py").stdout
    for word in ("grace", "mine"):
        assert run(f"plugins {word} --plugin mine").stdout.split("\n")[:5] == [
            "penalty",
            "  grace  (mine)",
            "      Free at [red]first.",
            "      free = 5.0  (number ≥ 0; tuned over 1 to 30)",
            "          The delay | wait that costs nothing",
        ]
    row = r"| `free` | `5.0` | number ≥ 0 | 1 to 30 | The delay \| wait that costs nothing |"
    assert row in run("plugins mine --markdown --plugin mine.py").stdout


def test_a_broken_plugin_is_named_and_the_others_are_listed(run, save):
    save("mine.py", SHAPE)
    save("broken.py", "\nx = 1\n1 / 0\n")
    result = run("plugins --plugin broken.py --plugin mine.py", code=2)
    assert "the plugin broken.py failed to import: ZeroDivisionError" in result.stderr
    assert "broken.py, line 2" in result.stderr
    assert "grace" in result.stdout


def test_an_unknown_name_gets_a_suggestion(run):
    assert 'Did you mean "penalty"?' in run("plugins penalti", code=2).stderr
    assert '"default"' in run("recipes defualt", code=2).stderr


def test_recipes_are_listed_with_the_default_first(run):
    names = [line.split()[0] for line in run("recipes").stdout.splitlines() if line[0] != " "]
    assert names[0] == "default"
    assert sorted(names) == sorted(registry_with().recipes)


def test_a_printed_recipe_is_a_file_that_means_the_same(run, save):
    registry = registry_with()
    assert run("recipes default").stdout == registry.recipes["default"].read_text(encoding="utf-8")
    save("mine.toml", run("recipes default --full").stdout)
    assert load_recipe("mine.toml", registry) == load_recipe("default", registry)


def test_set_changes_the_printed_recipe(run):
    printed = tomllib.loads(run("recipes default --set algorithm.ruin.stops=5").stdout)
    assert printed["algorithm"]["ruin"]["stops"] == 5


def test_the_catalogue_in_the_manual_is_current(run, checkout):
    stored = (checkout / "docs/components.md").read_text(encoding="utf-8")
    assert run("plugins routeloom --markdown").stdout == stored, "run `make catalogue`"


def test_each_kind_is_imported_from_the_kernel_or_from_the_top_of_its_plugin(run):
    homes = re.findall(r"Class: `(.+?)\.\w+`", run("plugins routeloom --markdown").stdout)
    assert len(homes) >= 10
    assert [home for home in homes if not re.fullmatch(r"routeloom\.(core|plugins\.\w+)", home)] == []
