"""Getting the parts out of one plugin, all or nothing."""

import difflib
from collections.abc import Iterable
from typing import Any

import pluggy

from mechkit.core.stages.signatures import signature_of
from mechkit.errors import MechkitError
from mechkit.registry import hookspecs
from mechkit.registry.kinds import KINDS, Kind, kind_of, lacking

_HOOKS = [kind.hook for kind in KINDS]


class PluginError(MechkitError):
    """A plugin is not written as the hooks demand."""


def parts_of(plugin: object) -> list[tuple[Kind, Any]]:
    """Call the plugin's hooks, in a manager of its own: pluggy would leave a bad plugin half registered."""
    manager = pluggy.PluginManager(hookspecs.PROJECT)
    manager.add_hookspecs(hookspecs)
    _check_hooks(manager, plugin)
    manager.register(plugin)
    parts = []
    for kind in KINDS:
        for result in getattr(manager.hook, kind.hook)():
            if not isinstance(result, Iterable) or isinstance(result, str):
                raise PluginError(f"{kind.hook} must return a list, not {result!r}")
            for part in result:
                if kind_of(part) is not kind:
                    raise PluginError(
                        f"{kind.hook} returned {part!r}, which is no {kind.label}{lacking(part, kind)}"
                    )
                parts.append((kind, part))
    if not parts:
        raise PluginError("it registers nothing: no function marked @mechkit.hookimpl returns a part")
    return parts


def _check_hooks(manager: pluggy.PluginManager, plugin: object) -> None:
    """Catch what pluggy lets pass: a misspelt hook, a missing marker, an argument that it would never fill."""
    for name in dir(plugin):
        options = manager.parse_hookimpl_opts(plugin, name)
        if options is None:
            if name in _HOOKS:
                raise PluginError(f"{name} lacks the decorator @mechkit.hookimpl")
            continue
        hook = options.get("specname") or name
        if hook not in _HOOKS and not options.get("optionalhook"):
            nearest = difflib.get_close_matches(hook, _HOOKS, n=1, cutoff=0)[0]
            raise PluginError(f"there is no hook {hook!r}. Did you mean {nearest!r}?")
        if hook in _HOOKS and signature_of(getattr(plugin, name)).parameters:
            raise PluginError(f"{name} must take no arguments, and return its parts")
