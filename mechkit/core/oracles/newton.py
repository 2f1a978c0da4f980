"""Lemma 3.4: the h thresholds of a cost-minimising first stage, in about 2h + 1 solves."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import attrs

from mechkit.core.oracles.axis import ANY_BID, Axis, spans_from
from mechkit.core.oracles.prohibitive import prohibitive_bids, workload_bound
from mechkit.core.oracles.protocol import FirstThresholds, Piece, oracle
from mechkit.core.stages.kinds import FirstStage
from mechkit.core.stages.promises import not_optimal
from mechkit.core.values.amounts import Limit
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


@oracle(serves=lambda stage: isinstance(stage, FirstStage) and stage.minimises_cost)
def newton(stage: FirstStage, problem: Any, bids: Bids, solved: Solution) -> FirstThresholds:
    """Exact thresholds of any first stage that minimises total cost (Lemma 3.4), or maximises total value."""
    max_workload, total = workload_bound(stage, problem), bids.total(range(len(bids)))
    rises = prohibitive_bids(bids, max_workload)
    obliged = stage.obliged_workloads(problem, len(bids))

    def line_at(agent: int, bid: Fraction) -> _SupportLine:
        remedy = _REMEDY if bid > 10**3 * total else ANY_BID
        solution = Axis(stage, problem, bids, agent, solved).at(bid, remedy)
        if solution.workloads.array.max() > max_workload:
            raise ContractError(f"{stage!r} exceeds its max_workload of {max_workload}")
        slope = solution.workloads[agent]
        return _SupportLine(bid, slope, bids.cost(solution.workloads) - slope * bids[agent], solution)

    def lines_over(agent: int, low: Fraction, high: Limit) -> list[_SupportLine]:
        """With different slopes. The first is optimal at `low`, and the last at `high`."""
        lines = [line_at(agent, low)]
        last_slope = stage._side.best(obliged[agent], max_workload)
        for bid in [high] if isinstance(high, Fraction) else [low + rise for rise in rises]:
            line = line_at(agent, bid)
            _require_optimal(stage, lines[-1], line)
            if line.slope != lines[-1].slope:
                lines.append(line)
            if not stage._side.is_better(last_slope, line.slope):
                break
        return lines

    def pieces_over(agent: int, low: Fraction, high: Limit) -> list[Piece]:
        # The paper's global sequence: lines met on the way to one threshold wait here for the next.
        waiting = lines_over(agent, low, high)
        right = waiting.pop()
        found = [Piece(high, right.solution)]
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

    def pieces(agent: int, start: Fraction) -> Iterator[Piece]:
        for low, high in spans_from(start, bids[agent], stage._side):
            yield from pieces_over(agent, low, high)

    return pieces


def _require_optimal(stage: FirstStage, left: _SupportLine, right: _SupportLine) -> None:
    side = stage._side
    if side.is_better(right(left.bid), left(left.bid)) or side.is_better(left(right.bid), right(right.bid)):
        raise not_optimal(stage, side)
