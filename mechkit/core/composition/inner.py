"""A rule as the first stage of a composition.

Lemma. A monotone rule with natural workloads that is stable too is an A1 in the sense of Definition 3.1, so Theorems
3.2 and 3.3 apply to whatever follows it. A composition need not be stable, since its second stage may move others
while one agent's workload stays. The audit tests that.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from typing import Any

import attrs

from mechkit.core.composition.curves import Curves
from mechkit.core.composition.rule import Rule
from mechkit.core.oracles.axis import spans_from
from mechkit.core.oracles.protocol import FirstThresholds, Piece, oracle
from mechkit.core.stages.kinds import FirstStage
from mechkit.core.values.allocation import Allocation
from mechkit.core.values.bids import Bids
from mechkit.core.values.side import side_of
from mechkit.core.values.terms import Terms
from mechkit.core.values.workloads import Solution


@attrs.frozen
class InnerRun:
    """The `detail` of the solution of a stage that runs a rule. All compare equal: stability is about workloads."""

    rule: Rule = attrs.field(eq=False, repr=False)
    allocation: Allocation = attrs.field(eq=False, repr=False)


def solve_by(rule: Rule, problem: Any, bids: Bids) -> Solution:
    allocation = rule.allocate(problem, bids)
    return Solution(allocation.workloads, InnerRun(rule, allocation))


def running(stage: FirstStage, rule: Rule) -> FirstStage:
    """Return the stage with the rule in place of its function."""
    is_optimal = stage.minimises_cost and rule.minimises_cost
    return attrs.evolve(stage, function=partial(solve_by, rule), operator=rule, minimises_cost=is_optimal)


@oracle(
    serves=lambda stage: isinstance(stage, FirstStage) and bool(stage.operator) and stage.operator.has_curves
)
def from_parts(stage: FirstStage, problem: Any, bids: Bids, solved: Solution) -> FirstThresholds:
    """Exact thresholds of an operator, such as a sum or a lottery, from those of its parts."""
    terms = [Terms(side_of(stage), None, None, 0, stage.domain)] * len(bids)
    curves = Curves(stage.operator, problem, bids, solved.detail.allocation, terms)

    def pieces(agent: int, start: Fraction) -> Iterator[Piece]:
        for low, high in spans_from(min(start, bids[agent]), bids[agent], stage):
            curve = curves.between(agent, low, high)
            for left, right, workload in curve.steps():
                if max(left, start) < min(right, high):
                    yield Piece(min(right, high), workload, margins=curve.margins)

    return pieces
