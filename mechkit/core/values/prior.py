"""A prior: the distribution from which a bidder's true value or cost is thought to come."""

import math
import numbers
from collections.abc import Hashable, Iterable, Mapping, Sequence
from decimal import Decimal
from functools import cached_property
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from mechkit import plain
from mechkit.core.values.amounts import MAX_DIGITS, amount
from mechkit.core.values.roster import Roster
from mechkit.errors import InputError

Floats = NDArray[np.float64]


@attrs.frozen(eq=False)
class Prior:
    """A `distribution` of scipy's, or else a sorted `sample`. No bid is negative, so what lies below 0 counts as 0."""

    distribution: Any = None
    sample: Sequence[Any] = ()

    @classmethod
    def of(cls, given: Any) -> "Prior":
        if _is_distribution(given):
            try:
                middle = cls(given).values_at(np.array([0.5]))
            except (TypeError, ValueError):
                middle = np.array([np.nan])
            if middle.shape != (1,) or not np.isfinite(middle[0]):
                raise InputError(
                    "a prior must be one distribution with valid parameters, such as stats.gamma(2)"
                )
            return cls(given)
        if not _is_sample(given):
            raise InputError(
                f"a prior must be a frozen scipy.stats distribution or a sample of past bids, not {given!r:.60}"
            )
        sample = plain.cells(given)
        if not all(each is not None and each == each and 0 <= each < math.inf for each in sample):
            raise InputError("a sample of past bids must hold finite numbers from 0, and no empty cell")
        amount(max(sample), "the largest of a sample of past bids")
        return cls(sample=sorted(sample))

    def values_at(self, shares: Floats) -> Floats:
        """Return for each share the least value that at least this share of values do not exceed. It may be below 0."""
        if self.sample:
            return np.asarray(np.quantile(self._sample_in_floats, shares, method="inverted_cdf"))
        inverse = getattr(self.distribution, "ppf", None) or self.distribution.icdf
        try:
            with np.errstate(over="ignore"):
                return np.asarray(inverse(shares), float)
        except RuntimeError as error:
            raise InputError(f"scipy cannot find a quantile of a prior: {error}") from error

    def quantiles(self, shares: Floats) -> Floats:
        return self.as_bids(self.values_at(shares))

    def as_bids(self, values: NDArray[Any]) -> Floats:
        """Return a distribution's values from 0, and an atom such as 5 + 19.99 without the error of that sum."""
        bids: Floats = np.maximum(
            values if values.dtype == float else np.array(plain.cells(values), float), 0
        )
        if not (bids < 10.0**MAX_DIGITS).all():
            raise InputError(
                f"a prior has values of more than {MAX_DIGITS} digits, or ones that are no numbers"
            )
        if self.sample or not self.is_discrete:
            return bids
        atoms, places = np.unique(bids, return_inverse=True)
        short = np.array([float(f"{atom:.15g}") for atom in atoms])
        return np.asarray(np.where(abs(short - atoms) <= 2 * np.spacing(atoms), short, atoms)[places])

    @cached_property
    def is_discrete(self) -> bool:
        """Whether the prior has only atoms. scipy's newer classes all have a `pdf`; their discrete base is private."""
        if any(base.__name__ == "DiscreteDistribution" for base in type(self.distribution).__mro__):
            return True
        return not hasattr(getattr(self.distribution, "dist", self.distribution), "pdf")

    @cached_property
    def _sample_in_floats(self) -> Floats:
        return np.array(self.sample, float)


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

        by_id = plain.by_id(given)
        entries = list(given) if by_id is None else dict(by_id)  # this keeps each alive
        if not entries:
            raise InputError("there are no priors")
        if isinstance(entries, dict):
            return cls(None, {name: once(entry) for name, entry in entries.items()})
        return cls(None, list(map(once, entries)))

    @property
    def ids(self) -> list[Hashable]:
        """The agents' ids, if the priors alone say who the agents are, and otherwise an empty list."""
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
    return all(each is None or isinstance(each, numbers.Real | Decimal) for each in plain.cells(given))
