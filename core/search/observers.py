"""Calls the hooks that watch a run. One that fails is named and set aside; it cannot cost the user the plan."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from pluggy import HookImpl

from ..errors import RouteloomWarning, explain
from ..plugin.calling import call_hook, implementations
from ..plugin.registry import Registry
from ..problem.progress import Progress


class Observers:
    def __init__(self, registry: Registry) -> None:
        self._manager = registry.manager
        self._failed: set[HookImpl] = set()

    def notify(self, hook: str, **arguments: Any) -> list[Any]:
        """Call a hook, and return the results that are not `None`."""
        sound = [each for each in implementations(self._manager, hook) if each not in self._failed]
        return call_hook(sound, arguments, partial(self._setting_aside, hook)) if sound else []

    @contextmanager
    def _setting_aside(self, hook: str, implementation: HookImpl) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            self._failed.add(implementation)
            message = f"the plugin {implementation.plugin_name} failed in {hook}: {explain(error)}"
            warnings.warn(f"{message}. The run goes on without that hook.", RouteloomWarning, stacklevel=2)

    def should_stop(self, progress: Progress) -> bool:
        return any(self.notify("routeloom_should_stop", progress=progress))
