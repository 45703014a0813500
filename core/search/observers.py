"""Calls the hooks that watch a run. One that fails is named and set aside; it cannot cost the user the plan."""

import warnings
from typing import Any

from ..errors import RouteloomWarning, explain
from ..plugin.registry import Registry
from ..problem.progress import Progress


class Observers:
    def __init__(self, registry: Registry) -> None:
        self._hooks = registry.manager.hook
        self._failed: set[Any] = set()

    def notify(self, hook: str, **arguments: Any) -> list[Any]:
        results = []
        for implementation in reversed(getattr(self._hooks, hook).get_hookimpls()):
            if implementation in self._failed:
                continue
            try:
                results.append(implementation.function(*(arguments[name] for name in implementation.argnames)))
            except Exception as error:
                self._failed.add(implementation)
                message = f"the plugin {implementation.plugin_name} failed in {hook}: {explain(error)}"
                warnings.warn(f"{message}. The run goes on without that hook.", RouteloomWarning, stacklevel=2)
        return results

    def should_stop(self, progress: Progress) -> bool:
        return any(self.notify("routeloom_should_stop", progress=progress))
