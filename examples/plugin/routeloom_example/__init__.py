"""An example of a Routeloom plugin. The entry point in pyproject.toml names this module."""

from pathlib import Path

from routeloom.core import Register, RegisterRecipe, hookimpl

from .battery import Battery
from .detours import DetourRemoval
from .disc import DiscRemoval
from .grace import GracePenalty
from .late_acceptance import LateAcceptance


@hookimpl
def routeloom_components(register: Register) -> None:
    for component in (LateAcceptance, DiscRemoval, DetourRemoval, GracePenalty, Battery):
        register(component)


@hookimpl
def routeloom_recipes(register: RegisterRecipe) -> None:
    register("example-mix", Path(__file__).with_name("example-mix.toml"))
