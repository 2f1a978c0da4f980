"""The bids at which a prior is looked at: its atoms, or a grid of quantiles that is fine where revenue is at stake."""

from collections import Counter, defaultdict
from contextlib import suppress
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from mechkit import InputError, Prior
from mechkit.tables import amount

_EVEN = np.linspace(0, 1, 501)
_TAIL = _EVEN[1] * 0.7 ** np.arange(1, 22)
"""Towards an end that is unbounded, the shares shrink to about 10^-6."""

_FAR_TAIL = _TAIL[-1] * 0.5 ** np.arange(1, 21)
"""The shares that continue `_TAIL` to about 10^-12. They are used as far as a price there would earn something."""

_STAKE = 1e-4
"""A range is split while its width times its probability exceeds this share of the best price's revenue."""

_FINEST_SHARE, _MOST_POINTS = 1e-14, 20_000

Floats = NDArray[np.float64]


def grid_of(prior: Prior) -> tuple[Floats, Floats]:
    """Return rising shares of a density, and its quantiles at those."""
    low, high = prior.distribution.support()
    below = _EVEN[:1] if np.isfinite(low) else _TAIL[::-1]
    shares = np.concatenate([below, _EVEN[1:-1], _EVEN[-1:] if np.isfinite(high) else 1 - _TAIL])
    bids = prior.quantiles(shares)
    if not np.isfinite(high):
        shares, bids = _with_the_far_tail(prior, shares, bids)
    while len(shares) < _MOST_POINTS:
        is_coarse = np.diff(bids) * np.diff(shares) > _STAKE * _best_revenue(shares, bids)
        coarse = np.flatnonzero(is_coarse & (np.diff(shares) > _FINEST_SHARE))
        if not len(coarse):
            break
        middles = (shares[coarse] + shares[coarse + 1]) / 2
        shares, bids = (
            np.insert(shares, coarse + 1, middles),
            np.insert(bids, coarse + 1, prior.quantiles(middles)),
        )
    return shares, np.maximum.accumulate(bids)


def _best_revenue(shares: Floats, bids: Floats) -> float:
    return float(np.max(bids * (1 - shares)))


def _with_the_far_tail(prior: Prior, shares: Floats, bids: Floats) -> tuple[Floats, Floats]:
    with suppress(ValueError):  # not every distribution can be inverted so far out
        far = prior.quantiles(1 - _FAR_TAIL)
        if len(earning := np.flatnonzero(far * _FAR_TAIL > _STAKE * _best_revenue(shares, bids))):
            count = earning[-1] + 1
            return np.concatenate([shares, 1 - _FAR_TAIL[:count]]), np.concatenate([bids, far[:count]])
    return shares, bids


def atoms_of(prior: Prior, precision: int) -> dict[Fraction, float]:
    """Return each atom with its weight, in rising order. It is exact, but for the rounding that a bid gets too."""
    weights: dict[Fraction, float] = defaultdict(float)
    for atom, weight in Counter(prior.sample).items() if prior.sample else _listed_atoms(prior):
        if weight > 0:
            weights[round(amount(atom, "a prior's value"), precision)] += weight
    return dict(sorted(weights.items()))


def _listed_atoms(prior: Prior) -> list[tuple[float, float]]:
    """Return a distribution's atoms with their weights. If they are too many, its quantiles stand for the rest."""
    distribution = prior.distribution
    table = getattr(distribution, "dist", distribution)
    if hasattr(table, "xk"):  # it was made from a table of values, which `loc` may have shifted
        shift = distribution.support()[0] - table.xk[0]
        values = table.xk + shift if shift else table.xk
        return list(zip(prior.as_bids(values).tolist(), table.pk.tolist(), strict=True))
    low, high = distribution.support()
    values = _quantiles_found(
        prior, np.concatenate([_TAIL, _EVEN[1 : None if np.isfinite(high) else -1], 1 - _TAIL])
    )
    first = low if np.isfinite(low) else values[0]
    if values[-1] - first < _MOST_POINTS:
        values = np.concatenate([values, prior.as_bids(np.arange(first, values[-1]))])
    values = np.unique(values)
    # With a fractional `loc`, an atom's float may lie just below the atom.
    shares = np.maximum.accumulate(distribution.cdf(values + 8 * np.spacing(np.maximum(values, 1))))
    weights = np.diff([0, *shares[:-1], 1])
    return list(zip(values.tolist(), weights.tolist(), strict=True))


def _quantiles_found(prior: Prior, shares: Floats) -> Floats:
    """Return the distinct quantiles in order, without those of a heavy tail at which scipy's search fails."""
    try:
        return np.unique(prior.quantiles(shares))
    except InputError as error:
        if not isinstance(error.__cause__, RuntimeError):
            raise
    if len(shares) == 1:
        return shares[:0]
    return np.union1d(*(_quantiles_found(prior, half) for half in np.array_split(shares, 2)))
