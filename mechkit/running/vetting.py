"""A few more solves, which catch the commonest faults of a new stage before anyone is paid. The audit does more."""

import pickle
import random
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np

from mechkit.core.composition.algorithm import Composition, compositions_in
from mechkit.core.composition.curves import Curves
from mechkit.core.oracles import GENERIC_ORACLES
from mechkit.core.oracles.repeating import THOROUGH, require_repeatable
from mechkit.core.stages.promises import wrong_way
from mechkit.core.values.curve import Curve
from mechkit.core.values.within import origin_of
from mechkit.errors import ContractError, ExitError, MechkitError, RandomStageError, notice_once
from mechkit.running.draws import Draws

_REPEATS_FOR_A_WINNER, _REPEATS_IF_OPTIMAL, _MOST_REPEATS = 4, 2, 12
_MOST_UNCHALLENGED = 3
_NOT_POSITIONS = (
    "A list or an array counts as one workload for each agent. To name the chosen agents, return a set"
)


def state_of_chance() -> Any:
    """Return the state of the global random generators, which a stage can reach without making one.

    This imports numpy's, so that a stage which imports it does not seem to have drawn from it.
    """
    return random.getstate(), pickle.dumps(np.random.get_state(legacy=False))


def draws_at_each_solve(draws: Draws) -> bool:
    """Return whether solving again moves the global generators. A library may draw only once, on its import."""
    before = state_of_chance()
    for solved in draws.ways:
        _repeat(solved, [1, 1])
    return bool(state_of_chance() != before)


def require_no_chance(draws: Draws, winners: int, is_suspect: bool) -> None:
    """Refuse a random stage. Repeats must be cheap, so a stage with its own oracle is repeated only if suspect."""
    for solved in draws.ways:
        if is_suspect:
            _repeat(solved, [THOROUGH, THOROUGH])
            continue
        rule = solved.rule
        times = min(
            _MOST_REPEATS, winners * (_REPEATS_IF_OPTIMAL if rule.minimises_cost else _REPEATS_FOR_A_WINNER)
        )
        repeats = [times if is_generic else 0 for is_generic in _generic_stages(rule)]
        if rule.second and rule.second.minimises_cost:
            repeats[1] = 0  # its ties change no surplus
        _repeat(solved, repeats)


def _repeat(solved: Curves[Composition], repeats: list[int]) -> None:
    """Run each stage again as often as `repeats` says, and raise if its result changes."""
    solves = solved.rule.solves_behind(solved.problem, solved.allocation)
    for (stage, given, result), times in zip(solves, repeats, strict=False):
        require_repeatable(stage, given, solved.bids, result, times, stage is solved.rule.stages[-1])


@contextmanager
def suspecting_chance(draws: Draws) -> Iterator[None]:
    """On a `ContractError`, first test for a random stage, since one seems to break other promises."""
    try:
        yield
    except (RandomStageError, ExitError):
        raise
    except ContractError as error:
        require_no_chance(draws, 0, is_suspect=True)
        if _could_be_positions(draws.ways[0]):
            error.args = (str(error).replace(draws.ways[0].rule.side.words.other_side, _NOT_POSITIONS),)
        raise
    if len(draws.ways[0].bids) > 2 and _could_be_positions(draws.ways[0]):
        notice_once(f"the workloads of {draws.ways[0].rule.first!r} are 0, 1, 2 and so on. {_NOT_POSITIONS}")


def _could_be_positions(solved: Curves[Composition]) -> bool:
    """Return whether a user's own stage gave each position once, as a list of all the agents would."""
    workloads = solved.allocation.first.workloads.array
    if solved.rule.parts or not _generic_stages(solved.rule)[0]:
        return False
    return bool(np.array_equal(np.sort(workloads), np.arange(len(workloads))))


def require_the_right_side(solved: Curves[Composition], curves: Mapping[int, Curve]) -> None:
    """Raise if the rule is on the wrong side of the market, where a winner seems to win at every bid priced.

    That winner is tried at the best bid. A buyer need not take one above its own, so a loser at 0 serves, if any.
    """
    rule, bids = solved.rule, solved.bids
    unchallenged = sorted(agent for agent, curve in curves.items() if not curve.thresholds)
    if not unchallenged or not any(_generic_stages(rule)):
        return
    workloads, top = solved.allocation.workloads, max(bids) + 1
    losers = [agent for agent, workload in enumerate(workloads) if workload < max(workloads)]
    if rule.side.selling and losers:
        trials = [(agent, origin_of(rule.domain)) for agent in losers]
    else:
        trials = [
            (agent, solved.terms[agent].side.best(origin_of(rule.domain), top)) for agent in unchallenged
        ]
    for agent, bid in trials[:_MOST_UNCHALLENGED]:
        side = solved.terms[agent].side
        try:
            workload = rule.allocate(solved.problem, bids.replace(agent, bid)).workloads[agent]
        except ExitError:
            raise
        except MechkitError:
            continue  # no payment depends on that bid
        before, after = (workloads[agent], workload) if bids[agent] < bid else (workload, workloads[agent])
        if not side.is_monotone(before, after):
            raise wrong_way(side)


def _generic_stages(rule: Composition) -> list[bool]:
    """Return, for each stage, whether it or anything inside it is priced by running it again."""
    generic = [not suited or suited[0] in GENERIC_ORACLES for suited in rule.oracles]
    for part in compositions_in(rule.inner) if rule.inner else ():
        generic[0] |= any(oracle in GENERIC_ORACLES for oracle in part.pricing_oracles)
    return generic
