"""A prior: the distribution from which a bidder's true value or cost is thought to come."""

import numbers
from collections.abc import Hashable, Iterable, Mapping
from decimal import Decimal
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from mechkit.core.values.roster import Roster
from mechkit.errors import InputError

Floats = NDArray[np.float64]


@attrs.frozen(eq=False)
class Prior:
    """A `distribution` of scipy's, or else a sorted `sample`. No bid is negative, so what lies below 0 counts as 0."""

    distribution: Any = None
    sample: Floats | None = None

    @classmethod
    def of(cls, given: Any) -> "Prior":
        if _is_distribution(given):
            prior = cls(given)
            try:
                middle = prior.quantiles(np.array([0.5]))
            except (TypeError, ValueError):
                middle = np.array([np.nan])
            if middle.shape != (1,) or not np.isfinite(middle[0]):
                raise InputError(
                    "a prior must be one distribution with valid parameters, such as stats.gamma(2)"
                )
            return prior
        if not _is_sample(given):
            raise InputError(
                f"a prior must be a frozen scipy.stats distribution or a sample of past bids, not {given!r:.60}"
            )
        sample = np.sort(np.array(list(given), float))
        if not (np.isfinite(sample).all() and sample[0] >= 0):
            raise InputError("a sample of past bids must hold finite numbers from 0, and no empty cell")
        return cls(sample=sample)

    def quantiles(self, shares: Floats) -> Floats:
        """For each share, the least bid such that so many of all bids are no higher."""
        if self.sample is not None:
            return np.asarray(np.quantile(self.sample, shares, method="inverted_cdf"))
        inverse = getattr(self.distribution, "ppf", None) or self.distribution.icdf
        return np.asarray(np.maximum(inverse(shares), 0), float)

    @property
    def is_discrete(self) -> bool:
        return not hasattr(getattr(self.distribution, "dist", self.distribution), "pdf")

    def shares(self, bids: Floats) -> Floats:
        """The distribution function."""
        if self.sample is not None:
            return np.searchsorted(self.sample, bids, side="right") / len(self.sample)
        return np.asarray(self.distribution.cdf(bids), float)


@attrs.frozen(eq=False)
class Priors:
    """One prior for `everyone`, or else one for `each` agent, in a list or by id."""

    everyone: Prior | None
    each: list[Prior] | dict[Hashable, Prior] = attrs.Factory(list)

    @classmethod
    def of(cls, given: Any) -> "Priors":
        if isinstance(given, str) or not isinstance(given, Iterable) or _is_sample(given):
            return cls(Prior.of(given))
        known: dict[int, Prior] = {}

        def once(entry: Any) -> Prior:
            if id(entry) not in known:
                known[id(entry)] = Prior.of(entry)
            return known[id(entry)]

        entries = dict(given.items()) if hasattr(given, "items") else list(given)  # this keeps each alive
        if not entries:
            raise InputError("there are no priors")
        if isinstance(entries, dict):
            return cls(None, {name: once(entry) for name, entry in entries.items()})
        return cls(None, list(map(once, entries)))

    @property
    def ids(self) -> list[Hashable]:
        """Of the agents, if the priors alone say who they are."""
        return (
            list(self.each) if isinstance(self.each, dict) else [str(at + 1) for at in range(len(self.each))]
        )

    def of_agents(self, roster: Roster) -> list[Prior]:
        return [self.everyone] * len(roster.ids) if self.everyone else roster.one_each(self.each, "prior")


def _is_distribution(given: Any) -> bool:
    return hasattr(given, "ppf") or hasattr(given, "icdf")


def _is_sample(given: Any) -> bool:
    if isinstance(given, str | Mapping) or not hasattr(given, "__len__") or not len(given):
        return False
    return all(isinstance(each, numbers.Real | Decimal) for each in given)
