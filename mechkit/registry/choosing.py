"""Which backend and which oracles a run uses."""

from collections.abc import Iterable
from functools import partial
from typing import Any

import attrs

from mechkit.core.mechanisms.mechanism import Mechanism
from mechkit.core.operators.pricing import from_parts
from mechkit.core.oracles import GENERIC_ORACLES
from mechkit.core.oracles.protocol import Oracle
from mechkit.errors import InputError
from mechkit.graphs.backend import Backend
from mechkit.registry import kinds
from mechkit.registry.loader import registry

DEFAULT_BACKEND = "igraph"
GENERIC = "generic"


def backend(name: str | Backend = DEFAULT_BACKEND) -> Backend:
    """The registered backend of that name."""
    found: Backend = registry().get(kinds.BACKEND, name)
    return found


def ranked_oracles(mechanism: Mechanism) -> list[Oracle]:
    """The mechanism's own, then the registered ones in their plugins' load order, and the generic ones last."""
    registered = [oracle for oracle in registry().parts(kinds.ORACLE) if oracle not in GENERIC_ORACLES]
    return list(dict.fromkeys([*mechanism.oracles, *registered, *GENERIC_ORACLES]))


def suited_oracles(mechanism: Mechanism, problem: Any) -> list[list[Oracle]]:
    """For each stage, the oracles that suit it, best first."""
    ranked = ranked_oracles(mechanism)
    return [
        [_bound(oracle, mechanism, problem, []) for oracle in ranked if oracle.suits(stage, problem)]
        for stage in mechanism.stages
    ]


def choose_oracles(
    mechanism: Mechanism, problem: Any, wanted: Iterable[str | Oracle] = ()
) -> tuple[Oracle, ...]:
    """One oracle for each stage: the first of `wanted` that suits it, or else the best ranked."""
    candidates: list[Oracle] = []
    for choice in [wanted] if isinstance(wanted, str | Oracle) else wanted:
        if choice == GENERIC:
            candidates += GENERIC_ORACLES
            continue
        oracle = registry().get(kinds.ORACLE, choice)
        if not any(oracle.suits(stage, problem) for stage in mechanism.every_stage()):
            raise InputError(f"{oracle!r} serves no stage of {mechanism!r} on this input and backend")
        candidates.append(oracle)
    return _best(mechanism, problem, candidates)


def _best(mechanism: Mechanism, problem: Any, preferred: list[Oracle]) -> tuple[Oracle, ...]:
    candidates = [*preferred, *ranked_oracles(mechanism)]
    best = (
        next(oracle for oracle in candidates if oracle.suits(stage, problem)) for stage in mechanism.stages
    )
    return tuple(_bound(oracle, mechanism, problem, preferred) for oracle in best)


def _bound(oracle: Oracle, mechanism: Mechanism, problem: Any, preferred: list[Oracle]) -> Oracle:
    """The core cannot look oracles up, so an operator's is handed those of its parts."""
    if oracle is not from_parts:
        return oracle
    each = [_best(part, problem, [*preferred, *mechanism.oracles]) for part in mechanism.parts]
    within = tuple(inner for oracles in each for one in oracles for inner in one.within or [one])
    return attrs.evolve(oracle, function=partial(oracle.function, oracles=each), within=within)
