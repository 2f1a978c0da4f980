"""One of two mechanisms, by the sign of a score.

Lemma. Let A and B be monotone, and the score D continuous and piecewise linear in each bid. Run B if D < 0, and
else A. If B gives an agent at least what A does wherever D rises with its bid, and at most wherever D falls, the
switch is monotone. Proof: if A runs at one bid and B at a higher one, D falls somewhere between them. There A
gives at least what B does, and each is monotone on its own side. The other order is alike.

Here D is a combination of optimal costs. Those are continuous, and their slopes are workloads. For the cheaper of
two optimal mechanisms D = cost(B) - cost(A), and the condition holds by itself. When selling, it is reversed.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction

import attrs

from mechkit.core.composition.thresholds import Step
from mechkit.core.mechanisms.mechanism import Mechanism
from mechkit.core.operators.protocol import Operator, View, segments
from mechkit.core.values.amounts import Limit, well_inside
from mechkit.core.values.curve import Curve


@attrs.frozen(eq=False, repr=False)
class Switch(Operator):
    """One of two mechanisms, by a score. The parts are A, B, and then a term of the score for each factor."""

    factors: tuple[Fraction, ...]

    @property
    def givers(self) -> Sequence[Mechanism]:
        return self.parts[:2]

    def score(self, terms: Iterable[Fraction | int]) -> Fraction:
        return sum((factor * term for factor, term in zip(self.factors, terms, strict=True)), Fraction(0))

    def choose(self, cost: Callable[[int], Fraction]) -> int:
        return int(self.score(map(cost, range(2, len(self.parts)))) < 0)

    def steps(self, view: View) -> Iterator[Step]:
        for low, high, chosen in self._choices(view):
            for left, right, workload in view.curve(chosen).steps():
                if max(left, low) < min(right, high):
                    yield min(right, high), workload

    def _choices(self, view: View) -> Iterator[tuple[Fraction, Limit, int]]:
        curves = [view.curve(index) for index in range(2, len(self.parts))]
        score = self.score(map(view.cost, range(2, len(self.parts))))
        for low, high in segments(view.start, curves):
            slope = self.score(curve(low) for curve in curves)
            root = low - score / slope if slope else low
            for left, right in ((low, root), (root, high)) if low < root < high else ((low, high),):
                yield left, right, int(score + slope * (well_inside(left, right) - low) < 0)
            score += slope * (high - low) if isinstance(high, Fraction) else 0

    def error_factor(self, curves: Iterable[Curve]) -> Fraction | int:
        """An error moves the score by the steps that it misplaces, and the root by that over the least slope."""
        steepness = sum(map(abs, self.factors)) * math.lcm(*(factor.denominator for factor in self.factors))
        return max(1, steepness * max(max(curve.workloads) for curve in curves))
