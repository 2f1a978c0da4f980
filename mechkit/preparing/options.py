"""What a user can choose, packed once for `run`, `compare` and `audit`. The docstring of `run` describes each."""

import difflib
import os
from collections.abc import Hashable, Iterable, Mapping
from concurrent.futures import Executor
from pathlib import Path
from typing import Any

import attrs

from mechkit.core.mechanisms.mechanism import Mechanism
from mechkit.core.oracles.protocol import Oracle
from mechkit.errors import InputError, unknown_name
from mechkit.graphs.backend import Backend
from mechkit.plain import is_instance
from mechkit.preparing.public_terms import PublicTerms
from mechkit.readers.limits import whole_number
from mechkit.readers.options import unknown_option
from mechkit.readers.read import Intake, take_in
from mechkit.registry import choosing
from mechkit.registry.reader import ReadOptions

_READING_DEFAULTS = {"format": None, **attrs.asdict(ReadOptions())}


def _paths(given: Any) -> tuple[Path, ...]:
    return tuple(map(Path, [given] if isinstance(given, str | os.PathLike) else given))


def _oracles(given: Any) -> tuple[str | Oracle, ...]:
    return (given,) if isinstance(given, str | Oracle) else tuple(given)


def _agents(given: Any) -> Any:
    """An iterator would serve only the first of several mechanisms."""
    return given if isinstance(given, str | None) else tuple(given)


def _jobs(given: Any) -> int | None:
    return None if given is None else whole_number(given, "--jobs", 1)


def _is_executor(given: Any) -> bool:
    """A Dask client has `submit` too, but its futures are of another kind."""
    return hasattr(given, "submit") and not is_instance(given, "distributed", "Client")


def _settings(given: Any) -> Mapping[str, Any]:
    if not isinstance(given, Mapping | None):
        raise InputError(f"settings must be a mapping from name to value, not {given!r}")
    return given or {}


@attrs.frozen(kw_only=True)
class Options:
    terms: PublicTerms
    reading: Mapping[str, Any]
    backend: Backend = attrs.field(factory=choosing.backend, converter=choosing.backend)
    largest_component: bool = False
    plan_by: str | None = None
    settings: Mapping[str, Any] = attrs.field(default=None, converter=_settings)
    payments: bool = True
    agents: Iterable[Hashable] | None = attrs.field(default=None, converter=_agents)
    oracles: tuple[str | Oracle, ...] = attrs.field(default=(), converter=_oracles)
    jobs: int | None = attrs.field(default=None, converter=_jobs)
    executor: Executor | None = None
    scheduler: Any = None
    progress: bool = True
    checkpoint: str | os.PathLike[str] | None = None
    output: tuple[Path, ...] = attrs.field(default=(), converter=_paths)
    takes: type = object
    """The kind of problem that the mechanisms want."""

    def __attrs_post_init__(self) -> None:
        if self.executor is not None and not _is_executor(self.executor):
            raise InputError(
                f"executor takes a concurrent.futures.Executor, not a {type(self.executor).__name__}. "
                "Pass a Dask client as scheduler="
            )
        if sum(choice is not None for choice in (self.jobs, self.executor, self.scheduler)) > 1:
            raise InputError("give only one of --jobs, --scheduler and an executor")
        if self.agents is not None and not self.payments:
            raise InputError("--agents asks for payments and --no-payments for none: give one of them")

    @classmethod
    def among(cls, arguments: Mapping[str, Any], mechanisms: Iterable[Mechanism]) -> "Options":
        """From a command's arguments by name. Those that its signature does not list are under `reading`."""
        given = {**arguments, **arguments["reading"]}
        of_terms = list(attrs.fields_dict(PublicTerms))
        own = [name for name in attrs.fields_dict(cls) if name not in ("terms", "reading", "takes")]
        for name in arguments["reading"]:
            if name not in (*of_terms, *own, *_READING_DEFAULTS):
                raise _refusal(name, [*arguments, *of_terms, *own, *_READING_DEFAULTS], mechanisms)

        def picked(names: Iterable[str]) -> dict[str, Any]:
            return {name: given[name] for name in names if name in given}

        takes = next((each.first.takes for each in mechanisms if each.first.takes is not object), object)
        return cls(
            terms=PublicTerms(**picked(of_terms)),
            reading=picked(_READING_DEFAULTS),
            takes=takes,
            **picked(own),
        )

    def intake(self, source: Any) -> Intake:
        return take_in(source, self.takes, **self.reading)

    def chosen_for_reading(self) -> list[str]:
        """The options of reading that are not at their defaults."""
        given = {name: value for name, value in self.reading.items() if value is not None}
        return [
            name
            for name, value in given.items()
            if not isinstance(value, str | bool | tuple) or (value and value != _READING_DEFAULTS[name])
        ]

    def refuse_files(self, command: str) -> None:
        """A checkpoint and an output each hold one run."""
        for name in ("checkpoint", "output"):
            if getattr(self, name):
                raise InputError(f"{command} makes many runs, so it takes no {name}. Only run does")


def _refusal(name: str, known: list[str], mechanisms: Iterable[Mechanism]) -> InputError:
    for mechanism in mechanisms:
        if name in mechanism.settings:
            return InputError(f"{name} is a setting of {mechanism.name}: pass settings={{{name!r}: ...}}")
    if difflib.get_close_matches(name, known, cutoff=0.8):
        return unknown_name("option", name, known)
    return unknown_option(name)
