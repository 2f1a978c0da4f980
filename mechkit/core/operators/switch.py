"""One of two mechanisms, by the sign of a score.

Lemma. Let A and B be monotone, and the score D continuous and piecewise linear in each bid. Run B if D < 0, and
else A. If B gives an agent at least what A does wherever D rises with its bid, and at most wherever D falls, the
switch is monotone. Proof: if A runs at one bid and B at a higher one, D falls somewhere between them. There A
gives at least what B does, and each is monotone on its own side. The other order is alike.

Here D is a combination of optimal costs. Those are continuous, and their slopes are workloads. For the cheaper of
two optimal mechanisms D = cost(B) - cost(A), and the condition holds by itself. When selling, it is reversed.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any, ClassVar

import attrs

from mechkit.core.composition.rule import Rule
from mechkit.core.composition.thresholds import Step
from mechkit.core.operators.operator import Runs
from mechkit.core.operators.overlay import Overlay, View, segments
from mechkit.core.values.allocation import Allocation
from mechkit.core.values.amounts import Limit, well_inside
from mechkit.core.values.bids import Bids
from mechkit.core.values.curve import Curve
from mechkit.errors import InputError


def unfit_for_score(term: object) -> InputError:
    return InputError(
        f"a switch compares optimal costs, and {term!r} does not declare minimises_cost. The cost of "
        "another algorithm can jump with a bid, and then even the cheaper of two need not be monotone. "
        "To try it, compare them in a stage of your own, and audit that"
    )


@attrs.frozen(eq=False, repr=False)
class Switch(Overlay):
    """The parts are A, B, and then the terms of the score. Without weights those are A and B, and the better runs."""

    word: ClassVar[str] = "switch"
    giving: ClassVar[int | None] = 2
    keeps_areas: ClassVar[bool] = False

    def __attrs_post_init__(self) -> None:
        for term in self.terms:
            if not term.minimises_cost:
                raise unfit_for_score(term)

    @staticmethod
    def keeps_optimality(weights: Sequence[Fraction]) -> bool:
        return not weights

    @property
    def terms(self) -> tuple[Rule, ...]:
        return self.parts[2:]

    @property
    def factors(self) -> tuple[Fraction, ...]:
        return self.weights or (Fraction(-self.side.sign), Fraction(self.side.sign))

    def score(self, terms: Iterable[Fraction | int]) -> Fraction:
        return sum((factor * term for factor, term in zip(self.factors, terms, strict=True)), Fraction(0))

    def _picked_at(self, score: Fraction) -> Rule:
        usual, other = self.givers
        return other if score < 0 else usual

    def allocate(self, problem: Any, bids: Bids) -> Allocation:
        done = {term: term.allocate(problem, bids) for term in dict.fromkeys(self.terms)}
        picked = self._picked_at(self.score(bids.cost(done[term].workloads) for term in self.terms))
        if picked not in done:
            done[picked] = picked.allocate(problem, bids)
        return Runs(done, picked).giving(done[picked].workloads)

    def combined(self, view: View) -> Iterator[Step]:
        for low, high, picked in self._choices(view):
            for left, right, workload in view.curve(picked).steps():
                if max(left, low) < min(right, high):
                    yield Step(min(right, high), workload)

    def _choices(self, view: View) -> Iterator[tuple[Fraction, Limit, Rule]]:
        curves = [view.curve(term) for term in self.terms]
        score = self.score(map(view.cost, self.terms))
        for low, high in segments(view.start, curves):
            slope = self.score(curve(low) for curve in curves)
            root = low - score / slope if slope else low
            ranges = [(low, root), (root, high)] if low < root < high else [(low, high)]
            for left, right in ranges:
                yield left, right, self._picked_at(score + slope * (well_inside(left, right) - low))
            if isinstance(high, Fraction):
                score += slope * (high - low)

    def error_factor(self, curves: Iterable[Curve]) -> Fraction | int:
        """An error moves the score by the steps that it misplaces, and the root by that over the least slope."""
        levels = [workload for curve in curves for workload in curve.workloads]
        units = math.lcm(*(each.denominator for each in levels)) * math.lcm(
            *(each.denominator for each in self.factors)
        )
        return max(Fraction(1), Fraction(sum(map(abs, self.factors)) * units * max(levels)))
