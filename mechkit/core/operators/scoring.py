"""A mechanism that sees a public score of each bid.

Lemma. Let a rule be monotone, and each agent's score a non-decreasing function of its own bid. Then the rule on the
scores is monotone in the bids. Proof: a higher bid gives a score that is no lower, and changes no other score.

So its thresholds are the bids at which the score passes the rule's. On a flat piece the score may *equal* one of
those, and then the rule's tie decides the workload for the whole piece. That takes a solve, or an oracle's `rebid`.

A buyer whose score is below 0, or below the lowest of the negative bids that the rule takes, wins nothing. The rule
sees that lowest bid for it. That is monotone too, as with a floor.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property, partial
from itertools import pairwise
from typing import Any, ClassVar, Self

import attrs

from mechkit.core.composition.algorithm import stages_in
from mechkit.core.composition.curves import Curves
from mechkit.core.composition.rule import Rule, Steps
from mechkit.core.composition.thresholds import Step
from mechkit.core.operators.operator import Operator
from mechkit.core.operators.parts import RunPart
from mechkit.core.values.allocation import Allocation
from mechkit.core.values.amounts import UNBOUNDED, Limit
from mechkit.core.values.bids import Bids
from mechkit.core.values.domain import Domain
from mechkit.core.values.roster import Roster
from mechkit.core.values.score import Score, bids_with, flat_scores
from mechkit.core.values.side import BUYING, SELLING, Side
from mechkit.core.values.terms import Terms
from mechkit.core.values.within import nearest_bid, origin_of
from mechkit.core.values.work import Work
from mechkit.core.values.workloads import Workloads
from mechkit.errors import InputError


@attrs.frozen(eq=False, repr=False)
class Scored(Operator):
    """The operator that runs its part on scores of the bids. `scores_of` gives the `scores` once agents are known."""

    picks_one: ClassVar[bool] = True
    _trims_its_part: ClassVar[bool] = True

    scores_of: Callable[[Roster, Side], Sequence[Score]] = attrs.field(kw_only=True)
    scores: Sequence[Score] = attrs.field(default=(), kw_only=True)
    from_zero: bool = attrs.field(default=False, kw_only=True)
    buyers: Sequence[bool] = attrs.field(default=(), kw_only=True)

    def prepared(self, roster: Roster) -> Self:
        buyers = [side == "buy" for side in roster.sides] or [self.side.selling] * len(roster.ids)
        by_side = {buys: self.scores_of(roster, SELLING if buys else BUYING) for buys in set(buyers)}
        scores = [by_side[buys][agent] for agent, buys in enumerate(buyers)]
        if self._domain.step:
            raise InputError(
                f"{self._part!r} takes only bids in steps ({self._domain!r}), and scores need not lie on those"
            )
        return attrs.evolve(self, scores=scores, buyers=buyers)

    @property
    def word(self) -> str:
        return "score"

    @property
    def has_curves(self) -> bool:
        return True

    @property
    def _part(self) -> Rule:
        part: Rule = self.parts[0]
        return part

    @cached_property
    def _domain(self) -> Domain:
        return next(stages_in(self._part)).domain

    @cached_property
    def _origin(self) -> Fraction:
        return origin_of(self._domain)

    def _score(self, agent: int, bid: Fraction) -> Fraction:
        score = self.scores[agent](bid, self.buyers[agent])
        if self.buyers[agent] and score > self._origin >= bid:
            return (
                self._origin
            )  # a buyer below its floor comes at that bid, and a bonus would let it keep others out
        return score

    def _seen(self, score: Fraction) -> Fraction:
        return nearest_bid(self._domain, score, self.side)

    def _is_shut_out(self, agent: int, score: Fraction) -> bool:
        return self.buyers[agent] and score < self._origin

    def combine(self, problem: Any, bids: Bids, run: RunPart) -> Workloads:
        scores = [self._score(agent, bid) for agent, bid in enumerate(bids)]
        workloads = run(self._part, map(self._seen, scores))
        if shut_out := [agent for agent, score in enumerate(scores) if self._is_shut_out(agent, score)]:
            obliged = self._part.obliged(problem, len(bids))
            return workloads.plus({agent: min(0, obliged[agent] - workloads[agent]) for agent in shut_out})
        return workloads

    def assemble(self, problem: Any, allocation: Allocation, caps: Mapping[int, Work]) -> Any:
        own = allocation.first.detail.latest[self._part]
        pairs = enumerate(zip(allocation.workloads, own.workloads, strict=True))
        shut_out = {agent: kept for agent, (kept, given) in pairs if kept < given}
        return self._part.assemble(problem, own, {**shut_out, **caps})

    def steps(self, problem: Any, bids: Bids, allocation: Allocation, terms: Sequence[Terms]) -> Steps:
        seen = Bids.of(self._seen(self._score(agent, bid)) for agent, bid in enumerate(bids))
        in_scores = []
        for agent, each in enumerate(terms):
            limit = self._seen(self._score(agent, each.limit)) if isinstance(each.limit, Fraction) else None
            in_scores.append(attrs.evolve(each, reserve=limit, runner_up=None))
        inner = Curves(self._part, problem, seen, allocation.first.detail.latest[self._part], in_scores)
        return partial(self._steps, inner)

    def _steps(self, inner: Curves[Rule], agent: int, low: Fraction, high: Limit) -> Iterator[Step]:
        score, lowest = self.scores[agent], self._seen(self._score(agent, low))
        highest = self._highest_seen(agent, high)
        curve = inner.between(agent, lowest, highest)
        # At these the curve does not say what the part does.
        undecided = {lowest, highest, *curve.thresholds}
        for flat in flat_scores(score) if curve.tolerance else ():
            if any(abs(flat - at) <= curve.tolerance for at in curve.thresholds):
                undecided.add(flat)
        levels = [level for level in (self._origin, *undecided) if isinstance(level, Fraction)]
        cuts = sorted(
            {Fraction(bid) for level in levels for bid in bids_with(score, level) if low < bid < high}
        )
        margins = curve.margins
        if margins:
            gentlest = min(filter(None, score.slopes), default=Fraction(1))
            margins = tuple(attrs.evolve(each, tolerance=each.tolerance / gentlest) for each in margins)
        ends: list[Limit] = [low, *cuts, high]
        for left, right in pairwise(ends):
            inside = self._score(agent, Fraction(left + 1 if right == UNBOUNDED else (left + right) / 2))
            level = self._seen(inside)
            if self._is_shut_out(agent, inside):
                workload = inner.obliged[agent]
            elif level == inner.bids[agent]:
                workload = inner.allocation.workloads[agent]
            elif level in undecided:
                workload = self._workload_in_a_tie(inner, agent, level)
            else:
                workload = curve(level)
            yield Step(right, workload, margins)

    def _workload_in_a_tie(self, inner: Curves[Rule], agent: int, level: Fraction) -> Work:
        if (changed := inner.rebid({agent: level})) is not None:
            return changed.get(agent, inner.allocation.workloads[agent])
        tied = inner.bids.replace(agent, level)
        common = math.gcd(tied.denominator, *tied.integers)  # `allocate` would spell them in lowest terms
        if common > 1:
            tied = Bids(tuple(bid // common for bid in tied.integers), tied.denominator // common)
        return self._part.allocate(inner.problem, tied).workloads[agent]

    def _highest_seen(self, agent: int, high: Limit) -> Limit:
        score = self.scores[agent]
        if isinstance(high, Fraction):
            return self._seen(self._score(agent, high))
        return self._domain.most if score.slopes[-1] else self._seen(score.points[-1][1])

    def description(self) -> dict[str, Any]:
        distinct: dict[int, tuple[int, Score]] = {}
        places = [distinct.setdefault(id(score), (len(distinct), score))[0] for score in self.scores]
        described = super().description()
        del described["scores_of"], described["buyers"], described["from_zero"]
        return described | {
            "scores": [repr(score) for _, score in distinct.values()],
            "of": places,
        }


def lowest_bid(rule: Rule) -> Fraction:
    """Return 0, or the lowest of the negative bids that the rule takes and that all its scores are meant for."""
    if any(isinstance(each, Scored) and each.from_zero for each in rule.descendants()):
        return Fraction(0)
    return origin_of(rule.domain)
