"""One of two mechanisms, by the sign of a score.

Lemma. Let A and B be monotone, and the score D continuous and piecewise linear in each bid. Run B if D < 0, and
else A. If B gives an agent at least what A does wherever D rises with its bid, and at most wherever D falls, the
switch is monotone. Proof: if A runs at one bid and B at a higher one, D falls somewhere between them. There A
gives at least what B does, and each is monotone on its own side. The other order is alike.

Here D is a combination of optimal costs. Those are continuous, and their slopes are workloads. For the cheaper of
two optimal mechanisms D = cost(B) - cost(A), and the condition holds by itself. When selling, it is reversed.
"""

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Any, ClassVar, Self

import attrs

from mechkit.core.composition.rule import Rule
from mechkit.core.operators.operator import Operator
from mechkit.core.operators.parts import PartCurves, RunPart
from mechkit.core.values.amounts import Limit, well_inside
from mechkit.core.values.bids import Bids
from mechkit.core.values.curve import Curve
from mechkit.core.values.roster import Roster
from mechkit.core.values.work import Work
from mechkit.errors import InputError


def unfit_for_score(term: object) -> InputError:
    return InputError(
        f"a switch compares optimal costs, and {term!r} does not declare minimises_cost. The cost of "
        "another algorithm can jump with a bid, and then even the cheaper of two need not be monotone. "
        "To try it, compare them in a stage of your own, and audit that"
    )


@attrs.frozen(eq=False, repr=False)
class Switch(Operator):
    """The operator whose parts are A, B and the score's terms. Without weights, the better of A and B runs."""

    picks_one: ClassVar[bool] = True
    keeps_bids: ClassVar[bool] = True

    def prepared(self, roster: Roster) -> Self:
        for term in self.terms:
            if not term.minimises_cost:
                raise unfit_for_score(term)
        return self

    @property
    def keeps_optimality(self) -> bool:
        return not self.weights

    @property
    def givers(self) -> tuple[Any, ...]:
        return self.parts[:2]

    @property
    def terms(self) -> tuple[Rule, ...]:
        return self.parts[2:]

    @property
    def factors(self) -> tuple[Fraction, ...]:
        return self.weights or (Fraction(-self.side.sign), Fraction(self.side.sign))

    def score(self, terms: Iterable[Fraction | int]) -> Fraction:
        return sum((factor * term for factor, term in zip(self.factors, terms, strict=True)), Fraction(0))

    def _picked_at(self, score: Fraction) -> Any:
        usual, other = self.givers
        return other if score < 0 else usual

    def combine(self, problem: Any, bids: Bids, run: RunPart) -> Any:
        return self._picked_at(self.score(bids.cost(run(term)) for term in self.terms))

    def curve(self, curves: PartCurves) -> Iterator[tuple[Limit, Work]]:
        for low, high, picked in self._choices(curves):
            for left, right, workload in curves.of(picked).steps():
                if max(left, low) < min(right, high):
                    yield min(right, high), workload

    def _choices(self, curves: PartCurves) -> Iterator[tuple[Fraction, Limit, Rule]]:
        score = self.score(map(curves.cost, self.terms))
        for low, high, workloads in curves.segments(self.terms):
            slope = self.score(workloads)
            root = low - score / slope if slope else low
            ranges = [(low, root), (root, high)] if low < root < high else [(low, high)]
            for left, right in ranges:
                yield left, right, self._picked_at(score + slope * (well_inside(left, right) - low))
            if isinstance(high, Fraction):
                score += slope * (high - low)

    def _error_factor(self, curves: Iterable[Curve]) -> Fraction | int:
        """Return how much an error can grow: by the steps that it misplaces in the score, over the least slope."""
        levels = [workload for curve in curves for workload in curve.workloads]
        units = math.lcm(*(each.denominator for each in levels)) * math.lcm(
            *(each.denominator for each in self.factors)
        )
        return max(Fraction(1), Fraction(sum(map(abs, self.factors)) * units * max(levels)))
