"""Lemma 3.4: the h thresholds of a cost-minimising first stage, in about 2h + 1 solves."""

from fractions import Fraction
from typing import Any

import attrs

from mechkit.core.oracles.axis import Axis
from mechkit.core.oracles.prohibitive import prohibitive_bids, workload_bound
from mechkit.core.oracles.protocol import FirstThresholds, Piece, oracle
from mechkit.core.stages.kinds import FirstStage
from mechkit.core.values.amounts import UNBOUNDED
from mechkit.core.values.bids import Bids
from mechkit.core.values.workloads import Solution
from mechkit.errors import ContractError

_REMEDY = "To keep trial bids small, give the stage its max_workload: the most work that one agent can get"


@attrs.frozen
class _SupportLine:
    """The cost of one solution as a function of the agent's bid. It touches the optimum g at `bid`."""

    bid: Fraction
    slope: int
    others_cost: Fraction
    solution: Solution

    def __call__(self, bid: Fraction) -> Fraction:
        return self.others_cost + self.slope * bid


@oracle(serves=lambda stage: isinstance(stage, FirstStage) and stage.minimises_cost and not stage.selling)
def newton(stage: FirstStage, problem: Any, bids: Bids, solved: Solution) -> FirstThresholds:
    """Exact thresholds of any first stage that minimises total cost (Lemma 3.4)."""
    max_workload, total = workload_bound(stage, problem), bids.total(range(len(bids)))
    rises = prohibitive_bids(bids, max_workload)
    obliged = stage.obliged_workloads(problem, len(bids))

    def line_at(agent: int, bid: Fraction) -> _SupportLine:
        solution = Axis(stage, problem, bids, agent, solved).at(bid, *[_REMEDY] * (bid > 10**3 * total))
        if solution.workloads.array.max() > max_workload:
            raise ContractError(f"{stage!r} exceeds its max_workload of {max_workload}")
        slope = solution.workloads[agent]
        return _SupportLine(bid, slope, bids.cost(solution.workloads) - slope * bids[agent], solution)

    def pieces(agent: int, start: Fraction) -> list[Piece]:
        # The paper's global sequence: lines met on the way to one threshold wait here for the next.
        waiting = [line_at(agent, start)]
        for rise in rises:
            line = line_at(agent, start + rise)
            _require_optimal(stage, waiting[-1], line)
            waiting += [line] * (line.slope != waiting[-1].slope)
            if line.slope <= obliged[agent]:
                break
        right = waiting.pop()
        found = [Piece(UNBOUNDED, right.solution)]
        while waiting:
            left = waiting[-1]
            _require_optimal(stage, left, right)
            crossing = (right.others_cost - left.others_cost) / (left.slope - right.slope)
            middle = left if crossing in (left.bid, right.bid) else line_at(agent, crossing)
            if middle(crossing) == left(crossing):
                found.append(Piece(crossing, left.solution))
                right = waiting.pop()
            else:
                waiting.append(middle)
        return found[::-1]

    return pieces


def _require_optimal(stage: FirstStage, left: _SupportLine, right: _SupportLine) -> None:
    if left(left.bid) > right(left.bid) or right(right.bid) > left(right.bid):
        raise ContractError(f"{stage!r} declares minimises_cost, but missed a cheaper solution of its own")
