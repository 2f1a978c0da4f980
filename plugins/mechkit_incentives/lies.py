"""Each agent's best lie, found piece by piece along its workload curve."""

import logging
import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from itertools import pairwise
from typing import Any

import attrs

import mechkit
from mechkit import UNBOUNDED, Award, Domain, InputError, Limit, Mechanism, Outcome
from mechkit_incentives.results import Regret, Regrets, utility

_REFUSED = ("by_owner", "lots", "drop_above_reserve", "checkpoint", "output")
_FOR_EACH_RUN = ("backend", "pay_obliged", "payment_rule", "plan_by", "seed", "oracles", "settings")
_PLACES = 30
_SAMPLES = 16
_FAR = Fraction(10**99)
"""Nearly the largest bid that a run takes."""


def regret(mechanism: str | Mechanism, auction: Any, **options: Any) -> Regrets:
    """Return, by id, each agent's best lie and what it gains, if the given bids are true and the others keep theirs.

    The options are those of `run`, and `agents` picks the agents. Each result has `bid`, `gain`, `attained` and
    `exact`. A gain that is not exact is a lower bound. A payment counts as linear between two neighbouring thresholds
    or bids if it is so at five bids there. That can miss a narrow exception, so under any other rule than the
    threshold formula a gain of 0 is never called exact.

    Raises `InputError` for `by_owner`, `lots`, rival offers, unbounded payments, and a mechanism without payments.

    Examples:
        >>> best = regret("first-price", {"north": 7, "south": 10})["south"]
        >>> best.bid, best.gain, best.attained
        (Fraction(7, 1), Fraction(3, 1), False)
    """
    for name in _REFUSED:
        if options.get(name):
            raise InputError(f"regret varies one bid at a time in one auction, so it does not take {name}")
    outcome = mechkit.run(mechanism, auction, **options)
    if any(agent.rivals for agent in outcome.auction.agents):
        raise InputError("regret does not work with rival offers, since a lie could change an agent's owner")
    priced = [at for at, award in enumerate(outcome.awards) if award.payment is not None]
    if not priced:
        why = outcome.not_truthful or "payments=False leaves them out"
        raise InputError(f"regret needs payments, and {outcome.mechanism} gives none: {why}")
    declared = mechkit.as_mechanism(mechanism)
    kept = {name: options[name] for name in _FOR_EACH_RUN if name in options}
    with _without_notices():  # the first run has given the notices
        return Regrets(outcome.auction, {at: _LieSearch(declared, kept, outcome, at).best() for at in priced})


@contextmanager
def _without_notices() -> Iterator[None]:
    logger, own_thread = logging.getLogger("mechkit"), threading.get_ident()

    def is_from_elsewhere(record: logging.LogRecord) -> bool:
        return record.thread != own_thread

    logger.addFilter(is_from_elsewhere)
    try:
        yield
    finally:
        logger.removeFilter(is_from_elsewhere)


class _LieSearch:
    """The search for one agent's best lie. It stays `exact` as long as every piece of its curve proves linear."""

    def __init__(
        self, mechanism: Mechanism, options: dict[str, Any], outcome: Outcome, position: int
    ) -> None:
        self.mechanism, self.options, self.auction, self.position = (
            mechanism,
            options,
            outcome.auction,
            position,
        )
        self.truth = outcome.awards[position]
        self.agent = self.truth.agent
        if self.truth.payment == UNBOUNDED:
            raise InputError(
                f"the payment of {self.agent.id!r} is unbounded, so it has no regret. Give a reserve"
            )
        self.curve = outcome.curve(self.agent.id)
        self.has_exact_curve = self.exact = not (self.curve.tolerance or self.curve.area_error)
        self.pays_thresholds = mechanism.payment_rule is attrs.fields(
            Mechanism
        ).payment_rule.default and not (outcome.payment_rule or outcome.not_truthful)
        domains = list(_domains(mechanism))
        self.step = max((domain.step for domain in domains if domain.step), default=None)
        self.lowest = max([self.curve.start, *(domain.least for domain in domains if domain.low)])
        self.highest: Limit = min((domain.most for domain in domains), default=UNBOUNDED)
        if self.agent.reserve is not None and not self.truth.selling:
            self.highest = min(self.highest, self.agent.reserve)

    def best(self) -> Regret:
        again = self._award(self.agent.bid)
        if (again.workload, again.payment) != (self.truth.workload, self.truth.payment):
            raise InputError(
                f"regret cannot repeat this run: {self.agent.id!r} gets another award the second time"
            )
        ends = self._ends()
        found = [Regret(self.agent.bid, Fraction(0))]
        for low, high in pairwise(ends):
            found += self._between(low, high)
        if self.highest == UNBOUNDED:
            found += self._between(ends[-1], UNBOUNDED)
        found += self._try([end for end in ends if not end % (self.step or Fraction(1, 10**_PLACES))])
        best = max(found, key=lambda each: (each.gain, each.attained))
        return attrs.evolve(best, exact=self.exact and (best.gain > 0 or self.pays_thresholds))

    def _ends(self) -> list[Fraction]:
        """Return the bids at which the workload changes or the payment is likely to bend, in rising order."""
        thresholds = list(self.curve.thresholds)
        if self.curve.area_error:  # a continuous workload is held as very many steps
            thresholds = thresholds[:: 1 + len(thresholds) // _SAMPLES]
        agents = [self.agent] if self.pays_thresholds else self.auction.agents
        stated = [each for agent in agents for each in (agent.bid, agent.reserve) if each is not None]
        beyond = 2 * max(map(abs, self.auction.bids)) + 1  # it keeps the samples dense among ordinary bids
        ends = {self.lowest, self.highest, Fraction(0), beyond, *thresholds, *stated} - {UNBOUNDED}
        return sorted(Fraction(end) for end in ends if self.lowest <= end <= self.highest)

    def _between(self, low: Fraction, high: Limit) -> list[Regret]:
        """Return the best lies strictly between two neighbouring ends."""
        top = low + 10**6 * (abs(low) + 1) * (self.step or 1) if high == UNBOUNDED else Fraction(high)
        unit = self.step or Fraction(10) ** (math.floor(math.log10(top - low)) - 5)
        margin = self.step or min(unit, Fraction(1, 10**6))
        first, last = (low // margin + 1) * margin, (math.ceil(top / margin) - 1) * margin
        if first > last:
            return []

        def at(share: Fraction) -> Fraction:
            return round((first + (last - first) * share) / unit) * unit

        if self.curve.area_error:  # each run takes an integral, and no piece is linear
            return self._try([at(Fraction(1, 2))])
        tried = self._try([at(Fraction(1, 2)), first, at(Fraction(3, 14)), at(Fraction(5, 7)), last])
        slope = _slope(tried) if self.has_exact_curve else None
        if slope is None:
            self.exact = False
            return tried + self._try([at(Fraction(share, _SAMPLES)) for share in range(1, _SAMPLES)])
        if slope > 0 and high == UNBOUNDED:
            far = self._try([_FAR // unit * unit])
            if far and _slope([*tried, *far]) == slope:
                return [Regret(UNBOUNDED, UNBOUNDED, approach="below")]
            self.exact = False  # the payment rule has a cap, or the stage takes no such bid
            return tried + far
        if self.step or not slope:
            return tried
        end, approach = (top, "below") if slope > 0 else (low, "above")
        return [Regret(end, tried[0].gain + slope * (end - tried[0].bid), approach=approach)]

    def _try(self, bids: list[Fraction]) -> list[Regret]:
        """Return what each bid is sure to gain, after the errors of both payments are taken off."""
        found = []
        for bid in dict.fromkeys(bids):
            try:
                award = self._award(bid)
            except InputError:  # a stage may refuse a bid, such as one with too many digits
                self.exact = False
                continue
            if award.agent.bid != bid or (bid not in self.curve.thresholds and self._is_off_the_curve(award)):
                self.exact = False
            gain = utility(award, self.agent.bid) - utility(self.truth, self.agent.bid)
            found.append(Regret(award.agent.bid, gain - award.payment_error - self.truth.payment_error))
        return found

    def _is_off_the_curve(self, award: Award) -> bool:
        bid = award.agent.bid
        return self.exact and self.lowest < bid < self.highest and award.workload != self.curve(bid)

    def _award(self, bid: Fraction) -> Award:
        auction = self.auction.with_bids(self.auction.bids.replace(self.position, bid))
        quietly: dict[str, Any] = {
            "agents": [self.agent.id],
            "precision": _PLACES,
            "jobs": 1,
            "progress": False,
        }
        return mechkit.run(self.mechanism, auction, **quietly, **self.options).awards[self.position]


def _slope(tried: list[Regret]) -> Fraction | None:
    """Return the slope of the line through these gains, or None if they lie on none."""
    if not tried or any(abs(each.gain) == UNBOUNDED for each in tried):
        return None
    first = tried[0]
    slopes = {
        Fraction((each.gain - first.gain) / (each.bid - first.bid)) for each in tried if each.bid != first.bid
    }
    return None if len(slopes) > 1 else next(iter(slopes), Fraction(0))


def _domains(mechanism: Mechanism) -> Iterator[Domain]:
    yield from (stage.domain for stage in mechanism.stages if stage.domain)
    for part in mechanism.parts:
        yield from _domains(part)
