"""Milgrom and Segal's deferred-acceptance auction, or clock auction.

Lemma. Until an agent is dropped, the run is the same as if it could not be dropped. So it wins exactly if its bid over
weight beats that of the dropped agent in every round of that run in which it is a candidate.
"""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Any, NamedTuple

import attrs

import mechkit
from mechkit import (
    UNBOUNDED,
    Allocation,
    Bids,
    ContractError,
    FirstStage,
    FirstThresholds,
    InputError,
    Limit,
    Mechanism,
    Piece,
    Solution,
    Workloads,
)
from mechkit_greedy.building import Function, Weight, build, exact_weight
from mechkit_greedy.domains import threshold_in_domain

_NOT_REPEATABLE = (
    "a second run went differently. start must return a new state if drop changes it in place, "
    "and no function may change the problem"
)


class _Bound(NamedTuple):
    """The worst bid at which an agent stays. A buyer's is negated, so that the lesser bound is always the tighter."""

    amount: Limit
    wins_tie: bool


@attrs.frozen
class _Run:
    """One run on the `bids`: its rounds, and the bound of each agent that remains."""

    bids: Bids
    selling: bool
    functions: tuple[Function, Function, Function] = attrs.field(eq=False)
    rounds: list[dict[str, Any]]
    bounds: dict[int, _Bound]


class _Winners(Solution):
    """A solution that also lists its winners, so that one function can serve as a first or as a second stage."""

    def __iter__(self) -> Iterator[int]:
        yield from self.detail.bounds


def _run(
    problem: Any,
    bids: Bids,
    selling: bool,
    start: Function,
    weight: Function,
    drop: Function,
    kept: int | None = None,
) -> _Run:
    """Run the auction. The agent `kept` is never dropped, which reveals the bound of a loser."""
    sign = -1 if selling else 1
    amounts = [sign * bid for bid in bids]
    state = start(problem)
    bounds = dict.fromkeys(range(len(bids)), _Bound(UNBOUNDED, True))
    rounds: list[dict[str, Any]] = []

    def weigh(state: Any, agents: Iterable[int]) -> dict[int, Weight]:
        return {agent: exact_weight(weight(problem, state, agent), agent) for agent in agents}

    weights = first_weights = weigh(state, bounds)
    while True:
        ranks = [(amounts[agent] / each, agent) for agent, each in weights.items() if each and agent != kept]
        if not ranks:
            if kept is not None and weights[kept]:
                bounds[kept] = _Bound(-UNBOUNDED, False)  # as the only candidate, it is dropped at any bid
            if weigh(start(problem), range(len(bids))) != first_weights:
                raise ContractError(_NOT_REPEATABLE)
            return _Run(bids, selling, (start, weight, drop), rounds, bounds)
        level, dropped = max(ranks)
        del bounds[dropped]
        for agent, bound in bounds.items():
            if weights[agent]:
                bounds[agent] = min(bound, _Bound(level * weights[agent], agent < dropped))
        rounds.append(
            {"dropped": dropped, "bid": bids[dropped], "weight": weights[dropped], "clock": sign * level}
        )
        state = drop(problem, state, dropped)
        weights = weigh(state, bounds)


def _solve(problem: Any, bids: Bids, selling: bool, **functions: Any) -> Solution:
    run = _run(problem, bids, selling, **functions)
    return _Winners(Workloads.of(set(run.bounds), len(bids)), run)


def _is_a_clock(stage: Any) -> bool:
    return isinstance(stage, FirstStage) and getattr(stage.function, "solve", None) is _solve


@mechkit.oracle(serves=_is_a_clock, name="clock")
def _prices(stage: FirstStage, problem: Any, bids: Bids, solved: Solution) -> FirstThresholds:
    """Read each winner's threshold off the run, and run again for a loser's."""
    run: _Run = solved.detail
    if stage.two_sided or stage.selling != run.selling:
        raise InputError(f"{stage!r} was built with selling={run.selling}, and cannot serve another side")

    def bound_of(agent: int) -> _Bound:
        if agent in run.bounds:
            return run.bounds[agent]
        again = _run(problem, run.bids, run.selling, *run.functions, kept=agent)
        shared = [each["dropped"] for each in run.rounds].index(agent)
        if again.rounds[:shared] != run.rounds[:shared]:
            raise ContractError(_NOT_REPEATABLE)
        return again.bounds[agent]

    def pieces(agent: int, start: Fraction) -> Iterator[Piece]:
        threshold = threshold_in_domain(*bound_of(agent), stage.domain, stage.selling)
        below, above = (0, 1) if stage.selling else (1, 0)
        if start < threshold:
            yield Piece(threshold, below)
        if threshold < UNBOUNDED:
            yield Piece(UNBOUNDED, above)

    return pieces


def _rounds(problem: Any, allocation: Allocation) -> Any:
    return allocation.first.detail.rounds


def clock(start: Function, weight: Function, drop: Function, **options: Any) -> Mechanism:
    """Make the auction that keeps dropping the candidate with the worst bid over weight. Those that remain win.

    `start(problem)` gives a state, and `drop(problem, state, agent)` gives the next. `weight(problem, state, agent)`
    gives a number, which is 0 if the agent cannot be dropped now. Their further parameters are settings. In a tie, the
    later agent is dropped. The options are those of `compose`.

    Returns a `Mechanism` whose prices all come from one run, and under which no group can lie so that all its members
    gain. An outcome's `solution`, summary and JSON show the rounds. It is not stable, so no second stage may follow.

    Examples:
        >>> keep_two = clock(lambda _: 3, lambda _, left, agent: left > 2, lambda _, left, agent: left - 1)
        >>> outcome = mechkit.run(keep_two, {"a": 3, "b": 8, "c": 5})
        >>> outcome.payments["a"], outcome.solution[0]["dropped"]
        (Fraction(8, 1), 1)
    """
    functions = {"start": start, "weight": weight, "drop": drop}
    return build("clock", _solve, functions, _prices, {"assemble": _rounds} | options, stable=False)
