"""A few more solves, which catch the commonest faults of a new stage before anyone is paid. The audit does more."""

import random
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from mechkit.core.composition.algorithm import allocate
from mechkit.core.oracles import GENERIC_ORACLES
from mechkit.core.oracles.protocol import Oracle
from mechkit.core.payments.pricer import Pricer
from mechkit.core.stages.repeating import THOROUGH, require_repeatable
from mechkit.core.values.curve import Curve, wrong_way
from mechkit.errors import ContractError, MechkitError, RandomStageError

_REPEATS_FOR_A_WINNER, _MOST_REPEATS = 4, 12
_MOST_MONOPOLISTS = 3


def state_of_chance() -> Any:
    """That of the generators which a stage can reach without making one."""
    numpy = sys.modules.get("numpy.random")
    return random.getstate(), numpy and numpy.get_state()[2], numpy and numpy.get_state()[1].tobytes()


def require_no_chance(pricer: Pricer, winners: int, is_suspect: bool) -> None:
    """Repeats must cost little beside the pricing, so a stage with an oracle of its own needs suspicion."""
    solved, times = pricer.allocation, min(_MOST_REPEATS, _REPEATS_FOR_A_WINNER * winners)
    cases = [(pricer.problem, solved.first), (solved.instance, solved.selected)]
    for stage, oracle, (given, result) in zip(pricer.mechanism.stages, pricer.oracles, cases, strict=False):
        is_harmless = stage is pricer.mechanism.second and stage.minimises_cost  # its ties change no surplus
        if is_suspect or (_is_generic(oracle) and not is_harmless):
            require_repeatable(stage, given, pricer.bids, result, THOROUGH if is_suspect else times)


@contextmanager
def suspecting_chance(pricer: Pricer) -> Iterator[None]:
    """A random stage seems to break other promises first."""
    try:
        yield
    except RandomStageError:
        raise
    except ContractError:
        require_no_chance(pricer, 0, is_suspect=True)
        raise


def require_no_buyers(pricer: Pricer, curves: Mapping[int, Curve]) -> None:
    """Seen from its bid upward, the winner of a forward auction looks like a monopolist."""
    if pricer.mechanism.selling or not any(map(_is_generic, pricer.oracles)):
        return
    for agent in sorted(agent for agent, curve in curves.items() if not curve.thresholds)[:_MOST_MONOPOLISTS]:
        try:
            at_zero = allocate(pricer.mechanism, pricer.problem, pricer.bids.replace(agent, 0))
        except MechkitError:
            continue  # no payment depends on that bid
        if at_zero.workloads[agent] < pricer.allocation.workloads[agent]:
            raise wrong_way(selling=False)


def _is_generic(oracle: Oracle) -> bool:
    return any(each in GENERIC_ORACLES for each in (oracle, *oracle.within))
