"""The exact worst ratio of a decision tree to an optimum, over all bids from 0."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

import attrs

from mechkit import UNBOUNDED, Allocator, Bids, Limit
from mechkit_proofs.exploring import Solve, plain_result
from mechkit_proofs.optima import Costs, optimal_solutions, total
from mechkit_proofs.solver import Formula, Solver, UndecidedError
from mechkit_proofs.symbolic_run import Point
from mechkit_proofs.tree import Tree, case_at, leaves_of, where

_NEARLY = Fraction(999, 1000)
_HUGE = Fraction(1000)


@attrs.frozen
class WorstCase:
    """The supremum of the ratio, and `bids` at which plain runs give the ratio `reached`."""

    ratio: Limit
    bids: Point
    reached: Limit


class RatioSearch:
    """The ratio is cost over optimum where only sellers bid, and otherwise optimum over value.

    Either way it is the largest, over the optimum's solutions, of one weighted sum of the bids over another.
    `solve` gives the workloads that the tree holds.
    """

    def __init__(self, tree: Tree, solve: Solve, optimum: Allocator, solver: Solver) -> None:
        self._tree, self._solve, self._optimum, self._solver = tree, solve, optimum, solver
        self._optima = optimal_solutions(self._optimal_costs, len(optimum.buyers), optimum.name)
        self._cases = [(self._costs(leaf.result), where(tree, [leaf], solver)) for leaf in leaves_of(tree)]

    def worst(self, bound: Fraction | None) -> WorstCase:
        """Return the worst case. If the supremum is above `bound` and only approached, so is the ratio at its bids."""
        solver = self._solver
        if point := self._find(lambda top, bottom: solver.z3.And(bottom <= 0, top > bottom)):
            return self._confirmed(UNBOUNDED, point, UNBOUNDED)
        ratio: Limit = Fraction(0)
        while ratio != UNBOUNDED and (point := self._above(Fraction(ratio))):
            ratio = self._best_around(point)
        if point := self._reaching(ratio):
            return self._confirmed(ratio, point, ratio)
        if not ratio:  # the rule and the optimum are both 0 at all bids
            return self._confirmed(Fraction(1), self._find(lambda top, bottom: solver.true), Fraction(1))
        near = _HUGE if ratio == UNBOUNDED else Fraction(ratio) * _NEARLY
        if bound is not None and near < bound < ratio:
            near = bound
        return self._confirmed(ratio, self._above(near), near)

    def _best_around(self, point: Point) -> Limit:
        """Return the supremum in the leaf that holds the point. Between a domain's steps, no bid counts."""
        path, result = case_at(self._tree, point, self._solver)
        top, bottom = self._oriented(
            self._costs(result), min(self._optima, key=lambda each: total(each, point))
        )
        supremum = self._solver.largest_quotient(top, bottom, path)
        if not self._solver.domain.step or self._reaching(supremum):
            return supremum
        # A step of Dinkelbach's method, which ends after a few.
        ratio = total(top, point) / total(bottom, point)
        best = self._solver.maximiser(
            [one - ratio * other for one, other in zip(top, bottom, strict=True)], path
        )
        if best is None:
            raise UndecidedError(
                "the worst ratio keeps rising on ever higher steps. Give the domain a high end"
            )
        return total(top, best) / total(bottom, best) if total(bottom, best) else ratio

    def _above(self, ratio: Fraction) -> Point | None:
        return self._find(lambda top, bottom: top > bottom * ratio)

    def _reaching(self, ratio: Limit) -> Point | None:
        if ratio == UNBOUNDED:
            return None
        return self._find(lambda top, bottom: self._solver.z3.And(bottom > 0, top >= bottom * ratio))

    def _find(self, test: Callable[[Any, Any], Formula]) -> Point | None:
        """Return bids at which the ratio's two sums pass the test, for some solution of the optimum."""
        solver, z3 = self._solver, self._solver.z3
        cost, best = solver.unknowns("cost", "optimum")
        found = solver.example(
            *(bid >= 0 for bid in solver.bids),
            z3.Or([best == solver.total(each, solver.bids) for each in self._optima]),
            z3.Or([z3.And(case, cost == solver.total(own, solver.bids)) for own, case in self._cases]),
            test(-best, -cost) if any(self._optimum.buyers) else test(cost, best),
        )
        return found and found[:-1]

    def _confirmed(self, ratio: Limit, point: Point | None, least: Limit) -> WorstCase:
        if point is not None:
            own, optimal = self._costs(plain_result(self._solve, point)), self._optimal_costs(Bids.of(point))
            top, bottom = (total(factors, point) for factors in self._oriented(own, optimal))
            reached: Limit = Fraction(1) if top == bottom else UNBOUNDED
            if bottom > 0:
                reached = top / bottom
            if least <= reached <= ratio:
                return WorstCase(ratio, point, reached)
        raise UndecidedError("plain runs do not confirm the worst ratio")

    def _costs(self, workloads: Sequence[Any]) -> Costs:
        return tuple(
            -work if buys else work for work, buys in zip(workloads, self._optimum.buyers, strict=True)
        )

    def _optimal_costs(self, bids: Bids) -> Costs:
        return self._costs(self._optimum.workloads(bids))

    def _oriented(self, own: Costs, optimal: Costs) -> tuple[Costs, Costs]:
        """Return the factors of the ratio's numerator and of its denominator."""
        if any(self._optimum.buyers):
            return tuple(-each for each in optimal), tuple(-each for each in own)
        return own, optimal
