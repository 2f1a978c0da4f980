"""A prior's ironed virtual values, or virtual costs, as a `Score`.

With the distribution function F and its density f, the virtual value of v is v - (1 - F) / f, and the virtual cost is
v + F / f. Each is the slope of a total against F: of -v (1 - F), or of v F. So quantiles are all that is needed, and
atoms serve as well as a formula. Ironing is isotonic regression of those slopes.
"""

import math
from collections.abc import Collection
from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np

from mechkit import Prior, Score
from mechkit.text import optional
from mechkit_myerson.support import Floats, atoms_of, grid_of

_DIGITS, _SLOPE_PLACES = 7, 6
_PROHIBITIVE = 10**6
_LEAST_WEIGHT = 1e-30
"""The least weight that an atom is given. A rarer one would get a virtual value beyond the limit on digits."""

_Points = list[tuple[Any, Any]]
"""Pairs of a bid and its score. They are floats, or fractions where no digit may be lost."""


def virtual_scores(priors: Collection[Prior], selling: bool, precision: int) -> dict[Prior, Score]:
    """Return each prior's score. A buyer below its prior's range cannot win; a seller above it scores prohibitively."""
    points = {
        prior: _of_atoms(atoms_of(prior, precision), selling)
        if prior.is_discrete
        else _of_a_density(prior, selling)
        for prior in priors
    }
    shunned = _PROHIBITIVE * (max(each[-1][1] for each in points.values()) or 1)
    return {prior: _score(prior, each, selling, shunned) for prior, each in points.items()}


def _score(prior: Prior, points: _Points, selling: bool, shunned: float) -> Score:
    (first, lowest), (last, highest) = points[0], points[-1]
    scale = float(prior.quantiles(np.array([0.5]))[0] or last or 1)
    places = _DIGITS - math.ceil(
        math.log10(scale if prior.is_discrete else min(scale, last - first or scale))
    )
    while prior.is_discrete and any(round(atom, places) != atom for atom, _ in points):
        places += 1
    if first > 0 and selling:
        points = [(0, min(lowest, 0) - scale), (first, min(lowest, 0) - scale), *points]
    elif not selling:
        points = [(0 if first else -scale, min(lowest, 0)), *points]
    if not selling and (prior.sample or np.isfinite(prior.distribution.support()[1])):
        highest = shunned
        points.append((last, highest))
    return _in_short_decimals(
        [*points, (last + Fraction(scale), Fraction(highest) + Fraction(scale))], places
    )


def _of_atoms(weights_of: dict[Fraction, float], selling: bool) -> _Points:
    """Return the points of a discrete prior's score. A bid between two atoms counts as the worse of them."""
    atoms, weights = list(weights_of), np.array(list(weights_of.values()))
    bids = [*atoms, atoms[-1]] if selling else [atoms[0], *atoms]
    gaps = np.array([float(high - low) for low, high in pairwise(bids)])
    if selling:
        rents = -gaps * np.append(np.cumsum(weights[:0:-1])[::-1], 0)
    else:
        rents = gaps * np.append(0, np.cumsum(weights[:-1]))
    weights = np.maximum(weights, _LEAST_WEIGHT)
    virtual = np.array(atoms, float) + rents / weights
    return [(bids[at], level) for start, end, level in _ironed(virtual, weights) for at in (start, end)]


def _of_a_density(prior: Prior, selling: bool) -> _Points:
    """Return the points of a density's score. The mean virtual value between two quantiles is put at their middle."""
    (shares, bids), points = grid_of(prior), []
    totals, weights = bids * (shares - 1 if selling else shares), np.diff(shares)
    for start, end, level in _ironed(np.diff(totals) / weights, weights):
        if end == start + 1:
            points.append(((bids[start] + bids[end]) / 2, level))
        else:
            points += [(bids[start], level), (bids[end], level)]
    return _without_straight_corners(
        [_extended(points[1], points[0], bids[0]), *points, _extended(points[-2], points[-1], bids[-1])]
    )


def _ironed(virtual: Floats, weights: Floats) -> list[tuple[int, int, float]]:
    """Return each ironed range of the bids, as the positions of its two ends and its virtual value."""
    fitted = optional("scipy.optimize", "scipy", "myerson").isotonic_regression(virtual, weights=weights)
    return [(start, end, fitted.x[start]) for start, end in pairwise(fitted.blocks)]


def _extended(far: tuple[float, float], near: tuple[float, float], bid: float) -> tuple[float, float]:
    slope = (near[1] - far[1]) / (near[0] - far[0]) if near[0] != far[0] else 0
    return bid, near[1] + slope * (bid - near[0])


def _without_straight_corners(points: _Points) -> _Points:
    """Return the points without those in line with their neighbours, so that a uniform prior gets exactly one line."""
    kept = points[:1]
    for point, following in pairwise(points[1:]):
        is_a_jump = following[0] == kept[-1][0] or point[0] in (kept[-1][0], following[0])
        if is_a_jump or not math.isclose(
            _extended(kept[-1], following, point[0])[1], point[1], abs_tol=1e-9 * following[0], rel_tol=1e-9
        ):
            kept.append(point)
    return [*kept, points[-1]]


def _in_short_decimals(points: _Points, places: int) -> Score:
    """Return a score with points and slopes in short decimals, which keeps many scores' common denominator small."""
    wanted = [(round(Fraction(bid), places), round(Fraction(score), places)) for bid, score in points]
    exact = wanted[:1]
    for (_, wanted_before), (bid, score) in pairwise(wanted):
        start, reached = exact[-1]
        rise = max(score - reached, Fraction(0)) if score > wanted_before else Fraction(0)
        if bid > start:
            exact.append((bid, reached + round(rise / (bid - start), _SLOPE_PLACES) * (bid - start)))
        elif len(exact) == 1:
            exact = [(bid, reached + rise)]
        elif rise:
            exact.append((bid, reached + rise))
    return Score(exact)
