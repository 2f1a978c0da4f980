"""`myerson`: a mechanism that sees ironed virtual values in place of the bids."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from random import Random
from typing import Any

import attrs
import numpy as np

from mechkit import (
    Auction,
    Columns,
    FirstStage,
    Mechanism,
    Prior,
    Priors,
    Roster,
    Score,
    as_mechanism,
    scored,
)
from mechkit_myerson.virtual import virtual_scores

__all__ = ["myerson"]

_AUDITED_PLACES = 3


def myerson(mechanism: str | Mechanism | FirstStage, priors: Any, /, **options: Any) -> Mechanism:
    """Myerson's auction: the mechanism sees each bid's ironed virtual value or, if it buys, its virtual cost.

    A prior is a frozen `scipy.stats` distribution, or a sample of past bids. `priors` is one for all agents, a list
    in their order, or a mapping by id. The `options` are those of `compose`. A buyer whose virtual value is negative
    cannot win. The virtual values approximate the prior's, but the mechanism that is returned is exactly truthful.
    It takes no negative bids, since a prior's values below 0 count as 0.

    Returns a `Mechanism`. Raises `InputError` if a prior is neither of those.

    Examples:
        >>> import mechkit
        >>> from scipy.stats import uniform
        >>> optimal = myerson("second-price", [uniform(0, 1), uniform(0, 2)])
        >>> float(mechkit.run(optimal, {"a": 0.9, "b": 1.2}).payments["a"])
        0.7
    """
    inner, believed = as_mechanism(mechanism), Priors.of(priors)
    usual = {"name": f"myerson({inner.name})", "generator": partial(_drawn, inner.generator, believed)}
    return scored(inner, _VirtualScores(believed), from_zero=True, **usual | options)


@attrs.frozen(eq=False)
class _VirtualScores:
    priors: Priors
    _known: dict[tuple[frozenset[Prior], bool, int], dict[Prior, Score]] = attrs.Factory(dict)

    def __call__(self, roster: Roster, selling: bool) -> list[Score]:
        priors = self.priors.of_agents(roster)
        key = frozenset(priors), selling, roster.precision
        if key not in self._known:
            self._known[key] = virtual_scores(set(priors), selling, roster.precision)
        return [self._known[key][prior] for prior in priors]


def _drawn(usual: Callable[[Random, int], Auction] | None, priors: Priors, rng: Random, size: int) -> Auction:
    """Return an auction for the audit: one of the mechanism's own problems, with bids drawn from the priors."""
    size = len(priors.ids) or size
    auction = usual(rng, size) if usual else Auction(Columns(), [0] * size)
    ids = priors.ids or [agent.id for agent in auction.agents]
    if len(ids) != len(auction.agents):
        return auction  # the mechanism will refuse it, and the audit draws another
    agents = []
    for agent, name, prior in zip(auction.agents, ids, priors.of_agents(Roster(ids)), strict=True):
        bid = Fraction(prior.quantiles(np.array([rng.random()]))[0])
        agents.append(attrs.evolve(agent, id=name, bid=round(bid, _AUDITED_PLACES)))
    return attrs.evolve(auction, agents=agents)
