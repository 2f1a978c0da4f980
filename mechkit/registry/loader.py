"""Every part by kind and name, with the plugin that it came from and the plugins that failed."""

import os
import sys
from collections import deque
from collections.abc import Iterable
from functools import cache, lru_cache
from importlib import metadata
from textwrap import shorten
from typing import Any

import attrs

from mechkit.core.stages.blame import describe
from mechkit.core.stages.kinds import Part
from mechkit.errors import InputError, MechkitError, listing, unknown_name
from mechkit.registry.collecting import PluginError, parts_of
from mechkit.registry.hookspecs import PROJECT
from mechkit.registry.kinds import FIRST_STAGE, KINDS, MECHANISM, Kind, kind_of, lacking

DISTRIBUTION = "mechkit-truthful"
BLOCK_VARIABLE = "MECHKIT_BLOCK"


@attrs.frozen
class Plugin:
    """One entry point, or one script. `problem` says why it failed to load.

    An entry point such as `readers.maps` adds to the plugin `readers`, so blocking that blocks it too.
    """

    entry_point: str
    package: str
    version: str = ""
    problem: str = ""
    blocked: bool = False

    @property
    def name(self) -> str:
        return self.entry_point.partition(".")[0]


@attrs.frozen
class Entry:
    part: Any
    plugin: Plugin


class Registry:
    """The parts by kind and name. Plugins load in a fixed order, this distribution's first, and the first keeps a name.

    A look-up loads only as far as it must. So a plugin can compose others' parts by name while it is imported.
    """

    def __init__(self, entry_points: Iterable[metadata.EntryPoint] = (), blocked: Iterable[str] = ()) -> None:
        self._pending = deque(sorted(entry_points, key=_load_order))
        self._blocked = set(blocked)
        self._plugins: list[Plugin] = []
        self._entries: dict[Kind, dict[str, Entry]] = {kind: {} for kind in KINDS}

    def get(self, kind: Kind, wanted: object) -> Any:
        """Return the part of that name. A part given as an object is checked and handed back."""
        if not isinstance(wanted, str):
            if kind_of(wanted) is not kind:
                raise InputError(f"{shorten(repr(wanted), 100)} is no {kind.label}{_hint(wanted, kind)}")
            return wanted
        if self.has(kind, wanted):
            return self._entries[kind][wanted].part
        for other in KINDS:
            if wanted in self._entries[other]:
                known = listing(self._entries[kind], 12)
                raise InputError(f"{other.label} {wanted!r} is no {kind.label}. Known: {known}.")
        absent = [plugin.entry_point for plugin in self._plugins if plugin.problem or plugin.blocked]
        advice = f"Not loaded: {listing(absent)}; `mechkit plugins` says why." if absent else ""
        if kind is MECHANISM:
            advice = f"A script's mechanisms need --plugin FILE.py. {advice}"
        raise unknown_name(kind.label, wanted, self._entries[kind], advice)

    def has(self, kind: Kind, name: str) -> bool:
        while name not in self._entries[kind] and self._load_next():
            pass
        return name in self._entries[kind]

    def entries(self, kind: Kind) -> list[Entry]:
        self.plugins()
        return list(self._entries[kind].values())

    def parts(self, kind: Kind) -> list[Any]:
        return [entry.part for entry in self.entries(kind)]

    def plugins(self) -> list[Plugin]:
        while self._load_next():
            pass
        return list(self._plugins)

    def add(self, plugin: Plugin, parts: Iterable[object]) -> None:
        """Register parts that no entry point brings. They may replace the same plugin's, and no other's."""
        known = self.plugins()
        sorted_parts = []
        for part in parts:
            if (kind := kind_of(part)) is None:
                raise InputError(f"{part!r} is no part{_hint(part)}")
            sorted_parts.append((kind, part))
        self._add(plugin, sorted_parts)
        if plugin not in known:
            self._plugins.append(plugin)

    def block(self, names: Iterable[str]) -> None:
        """Block plugins, by their names or their packages', before they load."""
        waiting = {name for point in self._pending for name in _names_of(point)} | self._blocked
        for name in names:
            if name not in waiting:
                raise unknown_name("plugin", name, sorted(waiting))
            self._blocked.add(name)

    def _load_next(self) -> bool:
        point = next((point for point in self._pending if not _is_being_imported(point.module)), None)
        if point is None:
            return False
        self._pending.remove(point)
        plugin = Plugin(point.name, _package(point), _name_and_version(point.dist)[1] if point.dist else "")
        if self._blocked & _names_of(point):
            plugin = attrs.evolve(plugin, blocked=True)
        else:
            try:
                self._refuse_twin(plugin)
                self._add(plugin, parts_of(point.load()))
            except (Exception, SystemExit) as error:  # whatever a plugin does, the others must go on
                problem = str(error) if isinstance(error, MechkitError) else describe(error)
                plugin = attrs.evolve(plugin, problem=problem)
        self._plugins.append(plugin)
        return True

    def _refuse_twin(self, plugin: Plugin) -> None:
        for other in self._plugins:
            if other.entry_point == plugin.entry_point and not (other.problem or other.blocked):
                raise PluginError(f"duplicate: the package {other.package} has a plugin of the same name")

    def _add(self, plugin: Plugin, parts: list[tuple[Kind, Any]]) -> None:
        added: dict[tuple[Kind, str], Entry] = {}
        for kind, part in parts:
            holder = self._entries[kind].get(part.name) or added.get((kind, part.name))
            if holder is None or (holder.plugin == plugin and (kind, part.name) not in added):
                added[kind, part.name] = Entry(part, plugin)
            elif holder.part is not part:
                raise PluginError(
                    f"duplicate: the plugin {holder.plugin.entry_point!r} ({holder.plugin.package}) "
                    f"already has a {kind.label} named {part.name!r}"
                )
        for (kind, name), entry in added.items():
            self._entries[kind][name] = entry


@cache
def registry() -> Registry:
    """Return the registry of the installed plugins, less those that the environment blocks."""
    blocked = os.environ.get(BLOCK_VARIABLE, "").replace(",", " ").split()
    return Registry(metadata.entry_points(group=PROJECT), blocked)


@lru_cache
def _name_and_version(distribution: metadata.Distribution) -> tuple[str, str]:
    """Return both from one reading. A distribution parses all its metadata each time that it is asked."""
    fields = distribution.metadata
    return fields["Name"], fields["Version"]


def _package(point: metadata.EntryPoint) -> str:
    return _name_and_version(point.dist)[0] if point.dist else point.module


def _names_of(point: metadata.EntryPoint) -> set[str]:
    """Return the names by which an entry point can be blocked."""
    return {point.name, point.name.partition(".")[0], _package(point)}


def _load_order(point: metadata.EntryPoint) -> tuple[bool, str, str]:
    return _package(point) != DISTRIBUTION, _package(point), point.name


def _is_being_imported(module: str) -> bool:
    """Return whether a module is half imported. Such a plugin has not defined its hooks yet, so it must wait."""
    return bool(getattr(getattr(sys.modules.get(module), "__spec__", None), "_initializing", False))


def _hint(given: object, wanted: Kind | None = None) -> str:
    kind = kind_of(given)
    if kind is None and (missing := lacking(given, wanted)):
        return missing
    if kind is FIRST_STAGE and wanted is MECHANISM:
        return ": make one of it with mechkit.compose(stage)"
    if isinstance(given, Part):
        return ": the order is compose(first stage, CreateInstance, second stage)"
    return ": it lacks its mechkit decorator" if callable(given) and kind is None else ""
