"""An agent's workload against its bid, as the points and labels that `curve.js` draws."""

import math
from fractions import Fraction
from itertools import pairwise
from typing import Any

from mechkit import UNBOUNDED, Award, Curve, Limit
from mechkit_report.figures import amount, work

Point = tuple[float, float]

_OFF_SCALE = 1000  # a price this many times the size of a bid would leave nothing else to be seen
_MOST_LABELS = 12


def is_off_scale(award: Award) -> bool:
    """Return whether a buyer pays the lowest bid that the mechanism takes, and that lies far below its own."""
    if not (award.selling and award.payment) or award.payment > 0 or award.agent.reserve is not None:
        return False
    curve, far_below = award.bare_curve, -_OFF_SCALE * max(Fraction(1), abs(award.agent.bid))
    return curve.start < far_below and curve.workloads[0] > award.unpaid_workload


def drawing(award: Award, whole: Curve | None, pay_obliged: bool) -> tuple[dict[str, Any] | None, str]:
    """Return the drawing and its caption. `whole` is a loser's curve. There is none without work at any bid."""
    curve = whole or (award.curve if award.paid_workload else None)
    if curve is None or not (top := max(curve.workloads[0], curve.workloads[-1])):
        return None, ""
    bid, reserve = award.agent.bid, award.agent.reserve
    bids = [bid, *_bids_in_sight(award, curve, top, pay_obliged)]
    least, most = min(0, float(min(bids))), max(0, float(max(bids)))
    left = least - 0.1 * (most - least) if least else 0
    right = most + 0.2 * (most - least) or 1
    end = float(bid) if award.selling and not whole else right  # a winning buyer's curve ends at its bid
    area, caption = _shading(award, curve, right, pay_obliged) if award.paid_workload else (None, "")
    levels = [award.workload, top, 0, award.obliged]
    labelled = [bid, Fraction(0)]
    if not curve.area_error:
        labelled = [*bids[:_MOST_LABELS], Fraction(0)]
        levels += curve.workloads[:_MOST_LABELS]
    return {
        "range": [left, right],
        "top": float(top),
        "line": _corners(curve, float(curve.start), end),
        "area": area,
        # In the order of their claim to a place, since the page leaves out a label that would overprint.
        "bids": list(map(amount, dict.fromkeys(labelled))),
        "levels": list(map(work, dict.fromkeys(levels))),
        "hasReserve": reserve is not None and left <= reserve <= right,
    }, caption


def _bids_in_sight(award: Award, curve: Curve, top: Fraction | int, pay_obliged: bool) -> list[Fraction]:
    """Return the thresholds to show, and the bid at which the payment's area ends, if work is left there."""
    steps = zip(curve.thresholds, curve.workloads[1:], strict=True)
    # A smooth curve has hundreds of small steps, and a long tail.
    bids = [at for at, after in steps if not curve.area_error or after > top / 10]
    unpaid, reserve = 0 if pay_obliged else award.unpaid_workload, award.agent.reserve
    if curve.workloads[0 if award.selling else -1] > unpaid and not is_off_scale(award):
        if reserve is not None:
            bids.append(reserve)
        elif award.selling:
            bids.append(curve.start)
    return bids


def _corners(curve: Curve, low: float, high: float) -> list[Point]:
    level = float(curve.workloads[0])
    points: list[Point] = []
    for at, after in zip(map(float, curve.thresholds), map(float, curve.workloads[1:]), strict=True):
        if at > high:
            break
        if at >= low:
            points += [(at, level), (at, after)]
        level = after
    return [(low, points[0][1] if points else level), *points, (high, level)]


def _outline(award: Award, curve: Curve, high: float, pay_obliged: bool) -> list[Point]:
    """Return the corners of the area between a bid of 0 and each paid unit's threshold, up to the bid `high`."""
    unpaid, (lowest, highest) = 0 if pay_obliged else float(award.unpaid_workload), award.claim.span
    if award.selling:
        corners = _corners(curve, float(lowest), float(highest))
        return [(0, unpaid), (float(lowest), unpaid), *corners, (0, float(award.workload))]
    high = min(high, float(highest))
    return [(0, unpaid), (0, float(award.workload)), *_corners(curve, float(lowest), high), (high, unpaid)]


def _shading(award: Award, curve: Curve, right: float, pay_obliged: bool) -> tuple[list[Point] | None, str]:
    """Return the area to shade, and what it means. It is shaded only if it measures the payment."""
    payment: Limit = award.payment or Fraction(0)
    if is_off_scale(award):
        return None, "Its price is set by the lowest bid that the mechanism takes, which is off the chart."
    in_sight = _outline(award, curve, right, pay_obliged)
    if payment == UNBOUNDED and award.monopolist:
        return in_sight, "The shaded area goes on to the right without end, so the payment has no bound."
    # Under a rule of its own, a monopolist may have a bounded payment. Its area is unbounded all the same.
    is_bounded = award.agent.reserve is not None or not award.monopolist
    beyond = float(max(right, *curve.thresholds[-1:], award.agent.reserve or 0))
    outline = _outline(award, curve, beyond, pay_obliged)
    parts = [at * (after - before) for (_, before), (at, after) in pairwise(outline)]
    area = math.fsum(parts) if award.selling else -math.fsum(parts)
    rounding = 1e-12 * math.fsum(map(abs, parts)) + 2 * float(curve.area_error)
    if not is_bounded or abs(area - float(payment)) > rounding:
        return None, "Its payment is not the area that this curve gives, so none is shaded."
    caption = f"The shaded area is {'what it pays' if award.selling else 'the payment'}"
    if any(at < 0 and after != before for (_, before), (at, after) in pairwise(outline)):
        caption += ", with what lies to the left of 0 counted as negative"
    return in_sight, f"{caption}."
