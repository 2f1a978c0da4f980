"""The best of a pool of solutions that is made without the bids.

Lemma. The first of the cheapest solutions in such a pool is monotone and stable, and minimises cost over a fixed range.
"""

from collections.abc import Iterable
from functools import partial
from typing import Any

import attrs

import mechkit
from mechkit import Bids, InputError, Mechanism, Solution
from mechkit_greedy.building import Function, StageFunction, build


@attrs.define(eq=False)
class _Chooser:
    """A stage's solver, which keeps the pool for as long as the problem and the settings stay the same."""

    divisible: bool
    _kept: tuple[Any, Any, list[Solution]] | None = None

    def __call__(self, problem: Any, bids: Bids, selling: bool, candidates: Function) -> Solution:
        # The settings and the public draws are those that were filled in.
        given = (
            (len(bids), candidates.args, candidates.keywords)
            if isinstance(candidates, partial)
            else len(bids)
        )
        kept = self._kept
        if kept is None or kept[0] is not problem or kept[1] != given:
            kept = self._kept = (problem, given, self._pool(problem, bids, candidates))
        best = max if selling else min  # of equals, both return the first
        return best(kept[2], key=lambda solution: bids.cost(solution.workloads))

    def _pool(self, problem: Any, bids: Bids, candidates: Function) -> list[Solution]:
        pool = []
        for given in candidates(problem):
            # A stage that returns the solution reads and checks it in every form that a stage may use.
            reader = mechkit.first_stage(partial(_fixed, given), name="pool", divisible=self.divisible)
            pool.append(reader(problem, bids))
        if not pool:
            raise InputError("the pool of best_of is empty: candidates must give at least one solution")
        return pool


def _fixed(value: Any, _problem: Any, _bids: Bids | None = None) -> Any:
    return value


def _with_no_pool_yet(mechanism: Mechanism, problem: Any) -> Mechanism:
    """Give each run a pool of its own, since the problem may have been changed in place since the last."""
    old = mechanism.first.function
    assert isinstance(old, StageFunction)
    new = StageFunction(_Chooser(mechanism.first.divisible), old.functions, old.selling)
    return attrs.evolve(mechanism, first=attrs.evolve(mechanism.first, function=new))


def best_of(candidates: Function | Iterable[Any], *, divisible: bool = False, **options: Any) -> Mechanism:
    """Make the mechanism that picks the cheapest solution of a pool, or with `selling=True` the most valuable.

    `candidates(problem)` gives the pool, once in a run, and its further parameters are settings. A list of solutions
    will do in its place. Each solution has any form that a first stage may return, with fractions of work if
    `divisible`. Of equally good solutions, the earliest wins. The other options are those of `compose`.

    Returns a `Mechanism` that can pay by owner, and that a second stage may follow. A run raises `InputError` if the
    pool is empty.

    Examples:
        >>> pair_or_single = best_of([{0, 1}, {2}])
        >>> mechkit.run(pair_or_single, {"a": 1, "b": 2, "c": 10}).payments["a"]
        Fraction(8, 1)
    """
    if isinstance(candidates, Iterable):
        candidates = partial(_fixed, list(candidates))
    options = {"name": "best-of", "variant": _with_no_pool_yet} | options
    functions = {"candidates": candidates}
    return build(
        "best_of", _Chooser(divisible), functions, None, options, minimises_cost=True, divisible=divisible
    )
