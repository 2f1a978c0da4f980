"""What a user can choose, packed once for `run`, `compare` and `audit`. The docstring of `run` describes each."""

import difflib
import os
from collections.abc import Hashable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from pathlib import Path
from typing import Any

import attrs

from mechkit.core.mechanisms.mechanism import Mechanism
from mechkit.core.oracles.protocol import Oracle
from mechkit.core.values.claim import PaymentFunction
from mechkit.errors import InputError, unknown_name
from mechkit.graphs.backend import Backend
from mechkit.plain import is_instance
from mechkit.preparing.public_terms import PublicTerms
from mechkit.readers.limits import whole_number
from mechkit.readers.options import WatchedOptions, reading_names, unknown_option, watched
from mechkit.readers.read import read_input
from mechkit.readers.reading import Reading
from mechkit.registry import choosing, kinds
from mechkit.registry.choosing import DEFAULT_BACKEND
from mechkit.registry.composing import as_payment_rule
from mechkit.registry.known_types import registered_types
from mechkit.registry.loader import registry
from mechkit.registry.option import flag_of
from mechkit.registry.problem_type import ProblemType
from mechkit.registry.reader import Reader

_IN_SIGNATURES = ("largest_component", "ignore_directions")


def _paths(given: Any) -> tuple[Path, ...]:
    return tuple(map(Path, [given] if isinstance(given, str | os.PathLike) else given))


def _oracles(given: Any) -> tuple[str | Oracle, ...]:
    return (given,) if isinstance(given, str | Oracle) else tuple(given)


def _agents(given: Any) -> Any:
    """Turn an iterable of agents into a tuple, since an iterator would serve only the first of several mechanisms."""
    return given if isinstance(given, str | None) else tuple(given)


def _jobs(given: Any) -> int | None:
    return None if given is None else whole_number(given, "--jobs", 1)


def _is_executor(given: Any) -> bool:
    """Return whether `given` is an executor. A Dask client has `submit` too, but its futures are of another kind."""
    return hasattr(given, "submit") and not is_instance(given, "distributed", "Client")


def _backend(given: Any) -> str | Backend:
    """Return the backend. Most types of problem need none, so the default may be missing, and is then only named."""
    if given == DEFAULT_BACKEND and not registry().has(kinds.BACKEND, given):
        return DEFAULT_BACKEND
    return choosing.backend(given)


def _payment_rule(given: Any) -> PaymentFunction | None:
    return None if given is None else as_payment_rule(given)


def _settings(given: Any) -> Mapping[str, Any]:
    if not isinstance(given, Mapping | None):
        raise InputError(f"settings must be a mapping from name to value, not {given!r}")
    return given or {}


@attrs.frozen(kw_only=True)
class Options:
    terms: PublicTerms
    reading: WatchedOptions
    format: str | Reader | None = None
    backend: str | Backend = attrs.field(default=DEFAULT_BACKEND, converter=_backend)
    payment_rule: PaymentFunction | None = attrs.field(default=None, converter=_payment_rule)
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
    takes: tuple[type, ...] = ()
    """The class of problem that each mechanism wants."""
    setting_columns: Sequence[str] = ()
    """In one of an input's several auctions, the columns from which its settings were taken."""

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
    def of(cls, mechanisms: Sequence[Mechanism], /, **given: Any) -> "Options":
        """Sort a command's options by name: into the public terms, the options of reading, and the fields here."""
        types = registered_types()
        of_terms, of_reading = list(attrs.fields_dict(PublicTerms)), reading_names(types)
        derived = ("terms", "reading", "takes", "setting_columns")
        own = [name for name in attrs.fields_dict(cls) if name not in derived]
        for name, value in given.items():
            # The commands' signatures name a few options of plugins, which are False unless they are given.
            if name not in (*of_terms, *own, *of_reading) and not (name in _IN_SIGNATURES and not value):
                raise _refusal(name, [*of_terms, *own, *of_reading], mechanisms, types)

        def picked(names: Iterable[str]) -> dict[str, Any]:
            return {name: given[name] for name in names if name in given}

        takes = tuple(each.first.takes for each in mechanisms)
        terms, reading = PublicTerms(**picked(of_terms)), watched(picked(of_reading), types)
        return cls(terms=terms, reading=reading, takes=takes, **picked(own))

    def read(self, source: Any) -> Reading:
        return read_input(source, self.reading, self.format, self.takes)

    @property
    def backend_name(self) -> str:
        return self.backend if isinstance(self.backend, str) else self.backend.name

    @property
    def splitter(self) -> ProblemType | None:
        """The type that is to split the input into independent auctions, if one of its options is given."""
        splitting = (each for each in self.reading.types if type(each).split is not ProblemType.split)
        return next((each for each in splitting if self._chosen_of(each)), None)

    @property
    def splitting_flag(self) -> str:
        return flag_of(self._chosen_of(self.splitter)[0]) if self.splitter else ""

    def _chosen_of(self, problem_type: ProblemType) -> list[str]:
        names = [option.name for option in problem_type.options]
        for name in names:
            if isinstance(value := self.reading.further.get(name), str) and not value:
                raise InputError(f"{flag_of(name)} is empty. Give it a value, or leave it out")
        return [name for name in names if name in self.reading.chosen]

    def unsplit(self) -> "Options":
        """Return the options for reading the input as it is, and for running one of its auctions."""
        used = self._chosen_of(self.splitter) if self.splitter else []
        chosen = tuple(name for name in self.reading.chosen if name not in used)
        return attrs.evolve(self, reading=attrs.evolve(self.reading, chosen=chosen))

    def refuse_splitting(self, command: str) -> None:
        if self.splitter:
            raise InputError(
                f"{command} takes one auction at a time, so it does not work with {self.splitting_flag}. "
                "Choose one of the auctions with --where COLUMN=VALUE"
            )

    def refuse_files(self, command: str) -> None:
        """Refuse a checkpoint or an output for a command that makes many runs, since each holds one."""
        for name in ("checkpoint", "output"):
            if getattr(self, name):
                raise InputError(f"{command} makes many runs, so it takes no {name}. Only run does")


def _refusal(
    name: str, known: list[str], mechanisms: Iterable[Mechanism], types: Iterable[ProblemType]
) -> InputError:
    for mechanism in mechanisms:
        if name in mechanism.settings:
            return InputError(f"{name} is a setting of {mechanism.name}: pass settings={{{name!r}: ...}}")
    if difflib.get_close_matches(name, known, cutoff=0.8):
        return unknown_name("option", name, known)
    return unknown_option(name, types)
