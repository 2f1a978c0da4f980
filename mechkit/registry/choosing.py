"""Which backend and which oracles a run uses."""

from collections.abc import Iterable, Sequence
from typing import Any

from mechkit.core.mechanisms.resolving import Suited
from mechkit.core.oracles import GENERIC_ORACLES
from mechkit.core.oracles.protocol import Oracle, Stage
from mechkit.graphs.backend import Backend
from mechkit.registry import kinds
from mechkit.registry.loader import registry

DEFAULT_BACKEND = "igraph"
GENERIC = "generic"


def backend(name: str | Backend = DEFAULT_BACKEND) -> Backend:
    """Return the registered backend of that name."""
    found: Backend = registry().get(kinds.BACKEND, name)
    return found


def named_oracles(wanted: Iterable[str | Oracle]) -> list[Oracle]:
    found: list[Oracle] = []
    for choice in wanted:
        if choice == GENERIC:
            found += GENERIC_ORACLES
        else:
            found.append(registry().get(kinds.ORACLE, choice))
    return found


def suited_oracles(problem: Any, preferred: Sequence[Oracle]) -> Suited:
    """Return a function that ranks a stage's oracles: preferred, the mechanism's, registered in load order, generic."""
    registered = [oracle for oracle in registry().parts(kinds.ORACLE) if oracle not in GENERIC_ORACLES]

    def suited(stage: Stage, own: Sequence[Oracle]) -> tuple[Oracle, ...]:
        ranked = dict.fromkeys([*preferred, *own, *registered, *GENERIC_ORACLES])
        return tuple(oracle for oracle in ranked if oracle.suits(stage, problem))

    return suited
