"""Greedy rules, which keep taking the candidate with the best bid over weight.

Lemma. Until an agent is taken, the run is the run without it. So it wins if and only if, at some step of the run
without it, it is a candidate that beats the one taken there, or if it is still a candidate when that run ends. No
weight depends on a bid, so each of those conditions is a bound on its own bid, and the rule is monotone. The critical
value is the loosest bound.
"""

import heapq
import math
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache, partial
from typing import Any, NamedTuple

import attrs

import mechkit
from mechkit import UNBOUNDED, Bids, ContractError, Domain, InputError, Limit, Mechanism, Piece, Solution
from mechkit_greedy.building import Function, StageFunction, Weight, build, exact_weight, require_one_side
from mechkit_greedy.domains import threshold_in_domain

_SAVED_HEAPS = 64
_CACHED_ENTRIES = 2**18
_NOT_REPEATABLE = (
    "the same steps gave other weights when they were repeated. start must return a new state if add changes "
    "it in place, weight must change nothing, and no function may change the problem"
)


class _Entry(NamedTuple):
    """A candidate at one weight. The least entry is the best, because a buyer's `rank` is negated.

    `rank` is the bid over the weight. `rounded` is a multiple of it, rounded down, which settles most comparisons fast.
    """

    rounded: int
    rank: Fraction
    agent: int
    weight: Weight


class _Run:
    """A greedy rule's run at some bids, from which any agent's critical value can be found.

    No state is used again after it was passed to `add`. A side run rebuilds its own, so `add` may work in place.
    """

    def __init__(
        self,
        problem: Any,
        bids: Bids,
        selling: bool,
        lazy: bool,
        start: Function,
        weight: Function,
        add: Function,
    ) -> None:
        self._problem, self._bids, self._lazy, self._sign = problem, bids, lazy, -1 if selling else 1
        self._start, self._weight, self._add = start, weight, add
        self._is_traced = any(type(bid) is not int for bid in bids.integers)
        self._entry = lru_cache(_CACHED_ENTRIES)(self._new_entry)
        self._ranks: dict[Fraction, Fraction] = {}
        self.taken: list[_Entry] = []
        self._heaps: dict[int, list[_Entry]] = {}
        state = start(problem)
        self._first_weights = [self._weigh(state, agent) for agent in range(len(bids))]
        self._solve(state)
        self.step_of = {entry.agent: step for step, entry in enumerate(self.taken)}

    def _new_entry(self, agent: int, weight: Weight) -> _Entry:
        bid = self._sign * self._bids.integers[agent]
        if self._is_traced:  # rounding would cut a traced bid's range into tiny pieces
            return _Entry(0, bid * Fraction(1, weight), agent, weight)
        rank = Fraction(bid, weight)
        if len(self._ranks) < _CACHED_ENTRIES:
            rank = self._ranks.setdefault(rank, rank)  # a tie is then seen by identity, which is fast
        return _Entry((bid << 32) // weight, rank, agent, weight)

    def _weigh(self, state: Any, agent: int, before: Weight | None = None) -> Weight:
        return self._checked(self._weight(self._problem, state, agent), agent, before)

    def _checked(self, given: object, agent: int, before: Weight | None) -> Weight:
        """Return the exact weight. With `lazy`, hold it to the promise, given the agent's weight at an earlier step."""
        weight = exact_weight(given, agent)
        if weight == before or before is None or not (weight and self._lazy):
            return weight
        if not before or self._sign * weight > self._sign * before:
            raise ContractError(
                "lazy=True promises that no candidate's rank improves, but the weight of the agent at "
                f"position {agent} went from {before} to {weight}. Leave out lazy=True",
                agents=[agent],
            )
        return weight

    def _candidates(self, state: Any, gone: set[int]) -> Iterator[_Entry]:
        for agent, before in enumerate(self._first_weights):
            if agent not in gone and (weight := self._weigh(state, agent, before)):
                yield self._entry(agent, weight)

    def _solve(self, state: Any) -> None:
        agents, weights = range(len(self._bids)), self._first_weights
        heap = sorted(self._entry(agent, weight) for agent, weight in enumerate(weights) if weight)
        gone: set[int] = set()
        while best := self._take_best(state, heap, gone):
            self.taken.append(best)
            state = self._add(self._problem, state, best.agent)
        if self._lazy:  # those that left the heap must not have become candidates again
            for agent in agents:
                if agent not in gone:
                    self._weigh(state, agent, 0)
        state = self._start(self._problem)
        if weights != [self._weigh(state, agent) for agent in agents]:
            raise ContractError(_NOT_REPEATABLE)

    def _take_best(self, state: Any, heap: list[_Entry], gone: set[int]) -> _Entry | None:
        """Return the best candidate that is not `gone`, and add it to those. Only `lazy` reads the heap."""
        best = self._best_in_heap(state, heap, gone) if self._lazy else self._best_of_all(state, gone)
        if best is not None:
            gone.add(best.agent)
        return best

    def _best_of_all(self, state: Any, gone: set[int]) -> _Entry | None:
        return min(self._candidates(state, gone), default=None)

    def _best_in_heap(self, state: Any, heap: list[_Entry], gone: set[int]) -> _Entry | None:
        """Pop the best candidate. No entry is worse than its true rank, so that is the top once it is current."""
        problem, weigh, sign = self._problem, self._weight, self._sign
        while heap:
            _, _, agent, before = heap[0]
            weight = 0 if agent in gone else weigh(problem, state, agent)
            if type(weight) is not int or weight < 0 or sign * weight > sign * before:
                weight = self._checked(weight, agent, before)  # most of the time is spent in this loop
            if weight == before:
                return heapq.heappop(heap)
            if weight:
                heapq.heapreplace(heap, self._entry(agent, weight))
            else:
                heapq.heappop(heap)
        return None

    def _replay(self, steps: int) -> tuple[Any, set[int]]:
        """Return a new state after the first steps of the run, and the agents that they take."""
        problem, add, state = self._problem, self._add, self._start(self._problem)
        agents = [entry.agent for entry in self.taken[:steps]]
        for agent in agents:
            state = add(problem, state, agent)
        return state, set(agents)

    def _heap_for(self, step: int) -> list[_Entry]:
        """Return a heap that was up to date shortly before this step. Many side runs start from copies of one."""
        step -= step % math.ceil(len(self.taken) / _SAVED_HEAPS)
        if step not in self._heaps:
            self._heaps[step] = sorted(self._candidates(*self._replay(step)))
            if self._heaps[step][:1] != [self.taken[step]]:
                raise ContractError(
                    f"a rank has improved, against the promise of lazy=True, or {_NOT_REPEATABLE}"
                )
        return self._heaps[step].copy()

    def _contests(self, agent: int) -> Iterator[tuple[Weight, _Entry | None]]:
        """Yield the agent's weight and the rival that is taken, for the steps without it at which it is a candidate.

        The rival is None if no other is left. A winner's steps begin where it was taken: before that it lost at its
        own bid, so those bounds are tighter.
        """
        is_winner, first = agent in self.step_of, self.step_of.get(agent, 0)
        heap = self._heap_for(first) if is_winner and self._lazy else []
        state, gone = self._replay(first)
        gone.add(agent)
        weight, recorded = self._weigh(state, agent), iter(self.taken)
        if is_winner and weight != self.taken[first].weight:
            raise ContractError(_NOT_REPEATABLE)
        while weight or not self._lazy:
            rival = self._take_best(state, heap, gone) if is_winner else next(recorded, None)
            if weight:
                yield weight, rival
            if rival is None:
                return
            state = self._add(self._problem, state, rival.agent)
            weight = self._weigh(state, agent, weight)

    def critical_value(self, agent: int, domain: Domain) -> Limit:
        """Return the bid at which the agent starts or ceases to win. It is 0 or `UNBOUNDED` if there is none."""
        sign = self._sign
        always, never = (UNBOUNDED, Fraction(0)) if sign > 0 else (Fraction(0), UNBOUNDED)
        weakest: dict[Weight, _Entry] = {}
        for weight, rival in self._contests(agent):
            if rival is None:
                return always
            if weight not in weakest or rival > weakest[weight]:
                weakest[weight] = rival
        if not weakest:
            return never
        # From here on a buyer's bids are negated, so that on both sides the agent wins below the bound.
        bound, wins_tie = max((rival.rank * weight, agent < rival.agent) for weight, rival in weakest.items())
        threshold = threshold_in_domain(bound / self._bids.denominator, wins_tie, domain, sign < 0)
        return max(threshold, Fraction(0))


def _first_stage(lazy: bool, problem: Any, bids: Bids, selling: bool, **functions: Function) -> Solution:
    """Return the solution, whose detail is the winners in the order in which they were taken."""
    order = tuple(_Run(problem, bids, selling, lazy, **functions).step_of)
    return Solution(mechkit.Workloads.of(set(order), len(bids)), order)


def _second_stage(lazy: bool, problem: Any, bids: Bids, selling: bool, **functions: Function) -> set[int]:
    return set(_Run(problem, bids, selling, lazy, **functions).step_of)


def _runs(function: StageFunction, stage: Any) -> bool:
    return stage.function is function


def _side_runs(function: StageFunction, lazy: bool, stage: Any, problem: Any, bids: Bids, solved: Any) -> Any:
    """Return the oracle's thresholds. The audit wraps a stage's function, so `function` is given apart from it."""
    is_first = isinstance(stage, mechkit.FirstStage)
    run_on = partial(_Run, bids=bids, selling=stage.selling, lazy=lazy, **function.functions_in(stage))
    run = run_on(problem=problem)
    if set(run.step_of) != set(solved.detail if is_first else solved):
        raise ContractError(_NOT_REPEATABLE)

    def pieces(agent: int, start: Fraction) -> list[Piece]:
        price = run.critical_value(agent, stage.domain)
        below, above = (0, 1) if stage.selling else (1, 0)
        if price == UNBOUNDED:
            return [Piece(UNBOUNDED, below)]
        return [Piece(price, below), Piece(UNBOUNDED, above)] if price > start else [Piece(UNBOUNDED, above)]

    def threshold(agent: int, instance: Any, low: Fraction, high: Limit) -> Limit:
        return (run if instance is problem else run_on(problem=instance)).critical_value(agent, stage.domain)

    return pieces if is_first else threshold


def greedy(
    start: Function,
    weight: Function,
    add: Function,
    lazy: bool = False,
    *,
    after: tuple[Any, Any] | None = None,
    **options: Any,
) -> Mechanism:
    """Return the mechanism that keeps taking the candidate with the least bid over weight, or if selling the greatest.

    `start(problem)` gives a state, `weight(problem, state, agent)` a number from 0, and `add(problem, state, agent)`
    the next state. An agent of weight 0 is no candidate now, and the run ends when there is none. Of equal
    candidates the earliest is taken. Further parameters of the three functions are settings.

    - `lazy`: a promise that no candidate's rank ever improves, which saves weighing every agent at each step.
    - `after`: a first stage and a CreateInstance. The rule is then their second stage, and its problem is the instance.
      It is not stable, so no stage can follow it.
    - `options`: those of `compose`, and `domain`, `takes`, `obliged` and `effort` of `first_stage`.

    Examples:
        >>> two = greedy(lambda _: 2, lambda _, left, agent: min(left, 1), lambda _, left, agent: left - 1)
        >>> mechkit.run(two, {"a": 3, "b": 5, "c": 8}).payments["a"]
        Fraction(8, 1)
    """
    if lazy not in (True, False):
        raise InputError(f"lazy must be True or False, not {lazy!r:.60}")
    functions = {"start": start, "weight": weight, "add": add}
    if after is None:
        made = build("greedy", partial(_first_stage, lazy), functions, None, options, stable=False)
    elif isinstance(after, tuple | list) and len(after) == 2:
        require_one_side("greedy", options)
        own = {name: options.pop(name) for name in ("domain", "takes") if name in options}
        second: Any = StageFunction(partial(_second_stage, lazy), functions, bool(options.get("selling")))
        stage = mechkit.second_stage(second, name="greedy", **own)
        made = mechkit.compose(after[0], after[1], stage, **options)
    else:
        raise InputError(f"after must be a pair of a first stage and a CreateInstance, not {after!r:.60}")
    function: Any = made.stages[-1].function
    as_oracle = mechkit.oracle(serves=partial(_runs, function), name="greedy-side-runs")
    return attrs.evolve(made, oracles=(*made.oracles, as_oracle(partial(_side_runs, function, lazy))))
