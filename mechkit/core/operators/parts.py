"""What an operator sees of its parts: their workloads at some bids, and one agent's curve in each."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache
from typing import Any, TypeAlias

import attrs

from mechkit.core.composition.curves import Curves
from mechkit.core.composition.rule import Rule
from mechkit.core.values.allocation import Allocation
from mechkit.core.values.amounts import UNBOUNDED, Limit
from mechkit.core.values.bids import Bids
from mechkit.core.values.curve import Curve
from mechkit.core.values.terms import Terms
from mechkit.core.values.work import Work
from mechkit.core.values.workloads import Workloads
from mechkit.errors import ContractError

RunPart: TypeAlias = Callable[..., Workloads]


@attrs.define(eq=False)
class Runs:
    """The parts' allocations in one solve of an operator, and the part that it `picked`, if it picks one."""

    problem: Any
    bids: Bids
    on_real_bids: dict[Rule, Allocation] = attrs.Factory(dict)
    latest: dict[Rule, Allocation] = attrs.Factory(dict)
    picked: Rule | None = None

    def workloads(self, part: Rule, bids: Iterable[Any] | None = None) -> Workloads:
        if bids is not None:
            other = bids if isinstance(bids, Bids) else _as_bids(list(bids), self.bids)
            self.latest[part] = part.allocate(self.problem, other)
        else:
            if part not in self.on_real_bids:
                self.on_real_bids[part] = part.allocate(self.problem, self.bids)
            self.latest[part] = self.on_real_bids[part]
        return self.latest[part].workloads

    def pick(self, part: Rule) -> Workloads:
        self.picked = part
        return self.workloads(part)


class SolvedParts:
    """Each part's allocation at the real bids, with the work that its agents' curves share."""

    def __init__(
        self, problem: Any, bids: Bids, known: Mapping[Rule, Allocation], terms: Sequence[Terms]
    ) -> None:
        self.bids = bids
        self.curves = cache(
            lambda part: Curves(part, problem, bids, known.get(part) or part.allocate(problem, bids), terms)
        )
        self.cost = cache(lambda part: bids.cost(self.curves(part).allocation.workloads))


class PartCurves:
    """One agent's workload curve in each part of an operator, from the bid `start` upward.

    `agent` is its position. `asked` holds the curves that have been computed so far.
    """

    def __init__(self, solved: SolvedParts, agent: int, start: Fraction, end: Limit) -> None:
        self._solved, self._end = solved, end
        self.agent, self.start = agent, start
        self.asked: dict[Any, Curve] = {}

    def of(self, part: Any) -> Curve:
        """Return the agent's curve in this part."""
        if part not in self.asked:
            self.asked[part] = self._solved.curves(part).between(self.agent, self.start, self._end)
        return self.asked[part]

    def segments(self, parts: Iterable[Any]) -> Iterator[tuple[Fraction, Limit, list[Work]]]:
        """Yield each range of bids on which these parts' curves are all flat: its two ends, and their workloads."""
        curves = list(map(self.of, parts))
        points = sorted({self.start, *(threshold for curve in curves for threshold in curve.thresholds)})
        highs: list[Limit] = [*points[1:], UNBOUNDED]
        for low, high in zip(points, highs, strict=True):
            yield low, high, [curve(low) for curve in curves]

    def cost(self, part: Any) -> Fraction:
        """Return the cost of a part that minimises cost, if the agent bids `start`."""
        area = self.of(part).area(self.start, self._solved.bids[self.agent])
        return Fraction(self._solved.cost(part) - area)


def _as_bids(amounts: list[Any], bids: Bids) -> Bids:
    """Return the amounts as `Bids`. Equal amounts must give equal integers, and a traced one has no denominator."""
    if len(amounts) != len(bids):
        raise ContractError(f"an operator must give its part {len(bids)} bids, not {len(amounts)}")
    if any(isinstance(each, float) for each in amounts):
        raise ContractError("an operator must give its part exact bids, and no floats")
    amounts = [Fraction(each) if type(each) is int else each for each in amounts]
    plain = [amount for amount in amounts if type(amount) is Fraction]
    if len(plain) == len(amounts):
        return Bids.of(amounts)
    if type(bids) is not Bids:  # a subclass with symbolic bids spells its own
        return bids.of(amounts)
    scale = bids.denominator * Bids.of(plain).denominator
    integers: list[Any] = [int(each * scale) if type(each) is Fraction else each * scale for each in amounts]
    return Bids(tuple(integers), scale)
