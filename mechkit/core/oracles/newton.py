"""Lemma 3.4: the h thresholds of a cost-minimising first stage, in about 2h + 1 solves."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import attrs

from mechkit.core.oracles.axis import Axis, TrialError, failure_at
from mechkit.core.oracles.prohibitive import prohibitive_bids, workload_bound
from mechkit.core.oracles.protocol import FirstThresholds, Piece, oracle
from mechkit.core.stages.kinds import FirstStage
from mechkit.core.stages.promises import not_optimal
from mechkit.core.values.amounts import UNBOUNDED, plainest_near, power_of_ten_above
from mechkit.core.values.bids import Bids, sizes_of
from mechkit.core.values.margin import Margin
from mechkit.core.values.side import side_of
from mechkit.core.values.within import steps_beside
from mechkit.core.values.work import Work, same_work
from mechkit.core.values.workloads import Solution, noise_in
from mechkit.errors import ContractError

_REMEDY = ". Or give it its max_workload, the most work that one agent can get, which keeps trial bids small"


@attrs.frozen
class _SupportLine:
    """The cost of one solution as a function of the agent's bid. It touches the optimum g at `bid`."""

    bid: Fraction
    slope: Work
    others_cost: Fraction
    solution: Solution
    others_noise: Fraction

    def __call__(self, bid: Fraction) -> Fraction:
        return Fraction(self.others_cost + self.slope * bid)

    def noise(self, bid: Fraction) -> Fraction:
        return Fraction(self.others_noise + noise_in(self.solution.workloads) * self.slope * abs(bid))


@oracle(serves=lambda stage: isinstance(stage, FirstStage) and stage.minimises_cost)
def newton(stage: FirstStage, problem: Any, bids: Bids, solved: Solution) -> FirstThresholds:
    """Exact thresholds of any first stage that minimises total cost (Lemma 3.4), or maximises total value."""
    side, max_workload = side_of(stage), workload_bound(stage, problem)
    rises = prohibitive_bids(bids, stage, max_workload)
    remedy = "" if stage.divides_work else _REMEDY
    obliged = stage.obliged_workloads(problem, len(bids))

    def line_at(agent: int, bid: Fraction) -> _SupportLine:
        axis = Axis(stage, problem, bids, agent, solved)
        solution = axis.at(bid, remedy if bid > rises[0] else "", guard=False)
        if solution.workloads.array.max() > max_workload:
            raise ContractError(f"{stage!r} exceeds its max_workload of {max_workload}")
        slope = solution.workloads[agent]
        others_cost = bids.cost(solution.workloads) - slope * bids[agent]
        if noise := noise_in(solution.workloads):
            noise *= sizes_of(bids).cost(solution.workloads) - slope * abs(bids[agent])
        return _SupportLine(axis.nearest(bid), slope, others_cost, solution, noise)

    def line_beyond(agent: int, left: _SupportLine, bid: Fraction) -> _SupportLine:
        """Return the line at a higher bid. If a solver is not optimal beside a vast bid, only that trial fails."""
        right = line_at(agent, bid)
        left_is_beaten, right_is_beaten = _is_beaten(stage, left, right), _is_beaten(stage, right, left)
        if left_is_beaten:
            Axis(stage, problem, bids, agent, solved).require_room_for(right.bid, remedy)
        if right_is_beaten and right.bid > bids[agent] + rises[0]:
            raise failure_at(right.bid, not_optimal(stage, side), bids, remedy)
        if left_is_beaten or right_is_beaten:
            raise not_optimal(stage, side)
        return right

    def line_between(
        agent: int, left: _SupportLine, right: _SupportLine, at: Fraction
    ) -> _SupportLine | None:
        """Return a line with a third slope, if the stage has one at the bid `at` where `left` and `right` cross."""
        for bid in steps_beside(stage.domain, at):
            if left.bid < bid < right.bid:
                middle = line_at(agent, bid)
                _require_optimal(stage, left, middle)
                _require_optimal(stage, middle, right)
                if not (same_work(middle.slope, left.slope) or same_work(middle.slope, right.slope)):
                    return middle
        return None

    def pieces_between(agent: int, first: _SupportLine, right: _SupportLine) -> list[Piece]:
        # The paper's global sequence: lines met on the way to one threshold wait here for the next.
        waiting, found = [first], []
        while waiting:
            left = waiting[-1]
            crossing, margins = _crossing(left, right, stage, Fraction(1, bids.denominator))
            if middle := line_between(agent, left, right, crossing):
                waiting.append(middle)
            else:
                found.append(Piece(crossing, left.solution, margins=margins))
                right = waiting.pop()
        return found[::-1]

    def pieces(agent: int, start: Fraction) -> Iterator[Piece]:
        """Yield the agent's pieces. Each higher bid is tried only once the pieces below it have been taken."""
        left, last_slope = line_at(agent, start), side.best(obliged[agent], max_workload)
        base = max(start, bids[agent])
        for end in (base, *(base + rise for rise in rises)):
            if not side.is_better(last_slope, left.slope) or left.bid >= stage.domain.most:
                break
            if end <= left.bid:
                continue
            if left.bid >= base > start or left.bid > base:
                yield Piece(left.bid, left.solution)
            try:
                right = line_beyond(agent, left, end)
            except TrialError as error:
                error.reached, error.result = left.bid, left.solution
                raise
            if same_work(left.slope, right.slope):
                left = attrs.evolve(left, bid=right.bid)
            else:
                yield from pieces_between(agent, left, right)
                left = right
        yield Piece(UNBOUNDED, left.solution)

    return pieces


def _crossing(
    left: _SupportLine, right: _SupportLine, stage: FirstStage, grid: Fraction
) -> tuple[Fraction, tuple[Margin, ...]]:
    """Return the bid at which the two lines cross, and its margins. It is exact unless a workload is a long float."""
    crossing = (right.others_cost - left.others_cost) / (left.slope - right.slope)
    margins: tuple[Margin, ...] = ()
    if noise := left.noise(crossing) + right.noise(crossing):
        error = noise / abs(left.slope - right.slope)
        crossing = plainest_near(max(crossing, left.bid), error, grid)
        margins = (Margin(power_of_ten_above(2 * error), repr(stage)),)
    return min(max(crossing, left.bid), right.bid), margins


def _require_optimal(stage: FirstStage, left: _SupportLine, right: _SupportLine) -> None:
    if _is_beaten(stage, left, right) or _is_beaten(stage, right, left):
        raise not_optimal(stage, side_of(stage))


def _is_beaten(stage: FirstStage, own: _SupportLine, other: _SupportLine) -> bool:
    slack = side_of(stage).sign * (own.noise(own.bid) + other.noise(own.bid))
    return side_of(stage).is_better(other(own.bid) + slack, own(own.bid))
