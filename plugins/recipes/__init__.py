"""The built-in recipes: each TOML file in this folder."""

from pathlib import Path

from ...core import RegisterRecipe, hookimpl


@hookimpl
def routeloom_recipes(register: RegisterRecipe) -> None:
    for path in sorted(Path(__file__).parent.glob("*.toml")):
        register(path.stem, path)
