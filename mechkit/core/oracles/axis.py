"""What the generic oracles share: one agent's bid as an axis, and its thresholds found one after another."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from typing import Any, TypeVar

import attrs

from mechkit.core.oracles.protocol import Piece, Stage
from mechkit.core.oracles.repeating import require_repeatable
from mechkit.core.stages.kinds import FirstStage
from mechkit.core.stages.promises import wrong_way
from mechkit.core.values.amounts import UNBOUNDED, Limit, power_of_ten_above
from mechkit.core.values.bids import Bids, sizes_of
from mechkit.core.values.domain import Domain
from mechkit.core.values.margin import Threshold
from mechkit.core.values.side import side_of
from mechkit.core.values.within import curve_span, nearest_bid
from mechkit.core.values.work import Work, same_work
from mechkit.core.values.workloads import Solution, are_whole, cost_of
from mechkit.errors import ContractError, ExitError

Result = TypeVar("Result")

HORIZON = Fraction(10**120)
"""A bid far above any bid or reserve that mechkit accepts. Work kept up to here counts as kept for ever."""

MOST_FINENESS = 2**12
"""By how much a trial bid may scale up `bids.integers`, for a stage that may put them in machine words."""

_ROOMY_INTEGER, _PAST_MACHINE_INTEGERS = 2**40, 2**64
_SLIGHT, _MOST_SLIGHT_STEPS = Fraction(1, 1000), 6
_ANY_DOMAIN = "If it cannot take that bid, give it the domain=mechkit.Domain(...) of those that it can"


class TrialError(ContractError):
    """A stage failed at a bid that pricing tried. Its `result` was still the same at the bid `reached`."""

    reached: Fraction | None = None
    result: Any = None
    advice = ""


def guarded(trial: Bids, real: Bids) -> Bids:
    """Return the trial bids, scaled past 64 bits if their integers are large enough to wrap round in silence."""
    # Integers that do not fit 64 bits at all stay exact, or raise an error.
    is_coarse = trial.denominator <= real.denominator * MOST_FINENESS
    if is_coarse and max(sizes_of(trial).integers) <= _largest_safe_integer(real):
        return trial
    integers = tuple(each * _PAST_MACHINE_INTEGERS for each in trial.integers)
    return Bids(integers, trial.denominator * _PAST_MACHINE_INTEGERS)


def _largest_safe_integer(real: Bids) -> int:
    return max(_ROOMY_INTEGER, MOST_FINENESS * max(sizes_of(real).integers))


def at_trial_bid(
    solve: Callable[[Bids], Result],
    trial: Bids,
    real: Bids,
    agent: int,
    remedy: str = "",
    is_smooth: bool = False,
) -> Result:
    try:
        return solve(trial)
    except ExitError:
        raise
    except ContractError as error:
        raise failure_at((error.bids or trial)[agent], error, real, remedy, is_smooth) from error


def failure_at(
    bid: Fraction, error: ContractError, real: Bids, remedy: str = "", is_smooth: bool = False
) -> TrialError:
    advice = f". {_way_round(bid, real, is_smooth)}{remedy}"
    failure = TrialError(f"at the trial bid {float(bid):.17g}, {error}{advice}")
    failure.bids, failure.advice = error.bids, advice
    return failure


def _way_round(bid: Fraction, real: Bids, is_smooth: bool) -> str:
    if min(bid, *real) < 0:
        return _ANY_DOMAIN
    if not bid:
        example = Domain(low=Fraction(1, real.denominator))
    elif bid > max(real):
        example = Domain(
            high=max(max(real), min(power_of_ten_above(bid) / 10, power_of_ten_above(max(real) or 1)))
        )
    elif real.denominator % bid.denominator and not is_smooth:
        example = Domain(step=Fraction(1, real.denominator))
    else:
        return _ANY_DOMAIN
    return f"If it cannot take such a bid, declare those that it can, as with domain=mechkit.{example!r}"


@attrs.frozen
class Axis:
    """A stage as a function of one agent's bid. `solved` is its result at `bids`, if that is known."""

    stage: Stage
    given: Any
    bids: Bids
    agent: int
    solved: Any = None

    def solve(self, bids: Bids) -> Any:
        return self.stage(self.given, bids)

    def at(self, bid: Fraction, remedy: str = "", guard: bool = True) -> Any:
        """Return the result at this bid. An oracle that cross-checks its results needs no `guard` against overflow."""
        bid = self.nearest(bid)
        if self.solved is not None and bid == self.bids[self.agent]:
            return self.solved
        trial = self.bids.replace(self.agent, bid)
        return at_trial_bid(
            self.solve, guarded(trial, self.bids) if guard else trial, self.bids, self.agent, remedy
        )

    def require_room_for(self, bid: Fraction, remedy: str = "") -> None:
        """Raise `TrialError` if this bid makes the integers so large that a solver silently answers nonsense.

        A change at a far bid counts only if the stage still solves the real bids when they are spelt as large.
        """
        real = self.bids
        if bid * real.denominator <= _largest_safe_integer(real):
            return
        factor = max(guarded(real.replace(self.agent, bid), real).integers) // max(
            *sizes_of(real).integers, 1
        )
        respelt = Bids(tuple(each * factor for each in real.integers), real.denominator * factor)
        usual = cost_of(self.at(real[self.agent]), real)
        with suppress(ContractError):
            if math.isclose(cost_of(self.solve(respelt), real), usual, rel_tol=1e-6):
                return
        error = ContractError(
            f"{self.stage!r} cannot be trusted: it changes its answer to the same bids when `bids.integers` "
            "are that large, as a solver does whose status is not checked"
        )
        raise failure_at(bid, error, real, remedy)

    def nearest(self, bid: Fraction) -> Fraction:
        domain = self.stage.domain
        return nearest_bid(domain, bid, side_of(self.stage)) if domain.is_limited else bid

    def workload(self, result: Any) -> Work:
        return result.workloads[self.agent] if isinstance(result, Solution) else int(self.agent in result)

    def keeps(self, level: Work, result: Any) -> bool:
        """Whether a higher bid, with this result, still has the workload `level`."""
        if not side_of(self.stage).is_monotone(level, self.workload(result)):
            raise wrong_way(side_of(self.stage))
        return same_work(self.workload(result), level)

    def above(self, low: Fraction, round: int) -> Fraction:
        """Return the next bid to try in the search for a change: modest at first, then ever faster up to `HORIZON`."""
        own = self.bids[self.agent]
        if low < own:
            return own
        if low < 0:
            return Fraction(0)
        if not low:
            return max(Fraction(max(self.bids.integers), 8), Fraction(1)) / self.bids.denominator
        return min(low * 2**2 ** max(0, min(round - 1, 9)), HORIZON)


@attrs.frozen
class Crossing:
    """The workload changes at the `threshold`. Just beyond, at the bid `after`, the stage gives `result`."""

    threshold: Threshold
    after: Fraction = Fraction(0)
    result: Any = None


NO_CROSSING = Crossing(Threshold(UNBOUNDED))

NextCrossing = Callable[[Axis, Fraction, Any, Fraction], Crossing]
"""A function that finds the next change, given an axis, a bid, the result there and the highest bid that matters."""


def spans_from(start: Fraction, own: Fraction, stage: Stage) -> list[tuple[Fraction, Limit]]:
    """Return the ranges of bids from `start` upward, split after the last bid that the payment at `own` depends on."""
    _, end = curve_span(stage.domain, own, side_of(stage))
    if isinstance(end, Fraction) and start < end:
        return [(start, end), (end, UNBOUNDED)]
    return [(start, UNBOUNDED)]


def _is_slight(axis: Axis, start: Fraction, result: Solution, crossing: Crossing) -> bool:
    """Whether both the bid and the workload have hardly moved. A smooth workload has no end of such steps."""
    if axis.stage.domain.step or (are_whole(result.workloads) and are_whole(crossing.result.workloads)):
        return False
    is_near = crossing.after - start <= _SLIGHT * max(sizes_of(axis.bids))
    change = abs(axis.workload(crossing.result) - axis.workload(result))
    return bool(is_near and change <= _SLIGHT * max(result.workloads))


def thresholds_by(next_crossing: NextCrossing, stage: Stage, given: Any, bids: Bids, solved: Any) -> Any:
    """Return a `FirstThresholds` or a `SecondThreshold` that searches by `next_crossing`. Its answers carry margins."""
    side, top = side_of(stage), Fraction(min(stage.domain.most, HORIZON))

    def pieces(agent: int, start: Fraction) -> Iterator[Piece]:
        """Yield the agent's pieces. Each span ends one, so that finding a payment never tries a bid beyond it."""
        axis, slight_steps = Axis(stage, given, bids, agent, solved), 0
        result = axis.at(start)
        for low, end in spans_from(start, bids[agent], stage):
            start = max(start, low)
            while not side.is_final(axis.workload(result)):
                if end == bids[agent] and axis.workload(result) == axis.workload(solved):
                    break  # it has reached the workload of its real bid
                crossing = next_crossing(axis, start, result, Fraction(min(end, top)))
                if crossing is NO_CROSSING:
                    break
                slight_steps = slight_steps + 1 if _is_slight(axis, start, result, crossing) else 0
                if slight_steps > _MOST_SLIGHT_STEPS:
                    raise ContractError(
                        "its workload varies smoothly with the bid, so declare it continuous=True"
                    )
                yield Piece(crossing.threshold.at, result, margins=crossing.threshold.margins)
                start, result = crossing.after, crossing.result
            yield Piece(end, result)

    def threshold(agent: int, instance: Any, low: Fraction, high: Limit) -> Threshold:
        axis = Axis(stage, instance, bids, agent, solved if instance is given else None)
        result = axis.at(low)
        if (agent in result) != side.wins_below:
            return Threshold(low)
        return next_crossing(axis, low, result, Fraction(min(high, top))).threshold

    if isinstance(stage, FirstStage):
        return pieces
    require_repeatable(stage, given, bids, solved)
    return threshold
