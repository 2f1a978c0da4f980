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
from mechkit_incentives.ceilings import ceiling_between, ceiling_beyond
from mechkit_incentives.results import Regret, Regrets, utility

_REFUSED = ("by_owner", "lots", "drop_above_reserve", "checkpoint", "output")
_FOR_EACH_RUN = ("backend", "pay_obliged", "payment_rule", "plan_by", "seed", "oracles", "settings")
_PLACES = 30
_SAMPLES = 16
_FAR = Fraction(10**99)
"""Nearly the largest bid that a run takes."""


def regret(mechanism: str | Mechanism, auction: Any, **options: Any) -> Regrets:
    """Return, by id, each agent's best lie and what it gains, if the given bids are true and the others keep theirs.

    The options are those of `run`, and `agents` picks the agents. Each result has `bid`, `gain`, `error`,
    `attained` and `exact`. No lie gains more than `gain + error`, unless the payment rule has an exception wholly
    between the bids tried: a payment counts as linear or monotone where it is so at those bids. Therefore, under any
    other rule than the threshold formula, a gain of 0 is never called exact.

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
    """The search for one agent's best lie. It stays `exact` as long as every piece of its curve proves linear.

    `ceiling` is the most that a bid on a linear piece can gain, or `UNBOUNDED` once a run has gone against the curve.
    `curved` holds the ends of the other pieces, and `tried` the award at each bid that was run.
    """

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
        self.ceiling: Limit = Fraction(0)
        self.curved: list[tuple[Fraction, Limit]] = []
        self.tried: dict[Fraction, Award] = {}
        self.reach = 2 * self.curve.tolerance  # an end may be a rival's bid beside a searched threshold
        self.pays_thresholds = mechanism.payment_rule is attrs.fields(
            Mechanism
        ).payment_rule.default and not (outcome.payment_rule or outcome.not_truthful)
        domains = list(_domains(mechanism))
        self.step = max((domain.step for domain in domains if domain.step), default=None)
        self.grain = self.step or Fraction(1, 10**_PLACES)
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
        found += self._try([end for end in ends if not end % self.grain])
        best = max(found, key=lambda each: (each.gain, each.attained))
        exact = self.exact and (best.gain > 0 or self.pays_thresholds)
        return attrs.evolve(best, exact=exact, error=Fraction(0) if exact else self._error(best.gain))

    def _error(self, gain: Limit) -> Limit:
        """Return how much more than this a lie could gain."""
        if gain == UNBOUNDED:
            return Fraction(0)
        if self.pays_thresholds:  # by the theorem, only the payments' errors can be gained
            most = UNBOUNDED if gain else self.ceiling
        else:
            pieces = [(self.lowest, self.highest)] if self.curve.area_error else self.curved
            most = max([*(self._most_on(*piece) for piece in pieces), self.ceiling])
            most = max(most, *map(self._gain, self.tried.values()))
        errors = (award.payment_error for award in (self.truth, *self.tried.values()))
        return most + self.truth.payment_error + max(errors) - gain

    def _most_on(self, low: Fraction, high: Limit) -> Limit:
        """Return a bound on the gain of the bids on a piece that is not linear."""
        low, high = max(low - self.reach, self.lowest), min(high + self.reach, self.highest)
        # The lies nearest to the ends leave no bid outside the samples.
        nearest = [(low // self.grain + 1) * self.grain]
        if high != UNBOUNDED:
            nearest.append((math.ceil(high / self.grain) - 1) * self.grain)
        self._try(nearest)
        bids, value = sorted(bid for bid in self.tried if low < bid < high), self.agent.bid
        awards = [self.tried[bid] for bid in bids]
        gaps = [at for at in range(len(bids) - 1) if bids[at + 1] - bids[at] > self.grain]
        most = [ceiling_between(awards, at, value) for at in gaps]
        if awards and high == UNBOUNDED:
            most.append(ceiling_beyond(awards, value, bool(self.curve.area_error)))
        return max(most, default=-UNBOUNDED) - utility(self.truth, value)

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
        first = ((low + self.reach) // margin + 1) * margin
        last = (math.ceil((top - self.reach) / margin) - 1) * margin
        if first > last:
            if self.reach and self.curve(low) not in (
                self.curve(max(low - self.reach, self.lowest)),
                self.curve(top),
            ):
                self.curved.append((low, high))  # no neighbour has its workload
            return []

        def at(share: Fraction) -> Fraction:
            return round((first + (last - first) * share) / unit) * unit

        if self.curve.area_error:  # each run takes an integral, and no piece is linear
            return self._try([at(Fraction(1, 2))])
        tried = self._try([at(Fraction(1, 2)), first, at(Fraction(3, 14)), at(Fraction(5, 7)), last])
        slope = self._slope(tried)
        if slope is None:
            self.exact = False
            self.curved.append((low, high))
            return tried + self._try([at(Fraction(share, _SAMPLES)) for share in range(1, _SAMPLES)])
        if slope > 0 and high == UNBOUNDED:
            far = self._try([_FAR // unit * unit])
            if far and self.has_exact_curve and self._slope([*tried, *far]) == slope:
                return [Regret(UNBOUNDED, UNBOUNDED, approach="below")]
            self.exact, self.ceiling = False, UNBOUNDED  # the rule may have a cap, or take no such bid
            return tried + far
        if not slope or (self.step and not self.reach):
            return tried
        end, approach = (top, "below") if slope > 0 else (low, "above")
        limit = self._gain(self.tried[Fraction(tried[0].bid)]) + slope * (end - tried[0].bid)
        self.ceiling = max(self.ceiling, limit + abs(slope) * self.reach)
        return tried if self.reach else [Regret(end, limit, approach=approach)]

    def _try(self, bids: list[Fraction]) -> list[Regret]:
        """Return what each bid is sure to gain, after the errors of both payments are taken off."""
        found = []
        for bid in dict.fromkeys(bids):
            try:
                award = self._award(bid)
            except InputError:  # a stage may refuse a bid, such as one with too many digits
                self.exact, self.ceiling = False, UNBOUNDED
                continue
            if award.agent.bid != bid or (bid not in self.curve.thresholds and self._is_off_the_curve(award)):
                self.exact, self.ceiling = False, UNBOUNDED
            self.tried[award.agent.bid] = award
            sure = self._gain(award) - award.payment_error - self.truth.payment_error
            found.append(Regret(award.agent.bid, sure))
        return found

    def _gain(self, award: Award) -> Limit:
        return utility(award, self.agent.bid) - utility(self.truth, self.agent.bid)

    def _slope(self, tried: list[Regret]) -> Fraction | None:
        """Return the slope of the line through the gains at these bids, or None if they lie on none."""
        gains = {each.bid: self._gain(self.tried[Fraction(each.bid)]) for each in tried}
        if not gains or UNBOUNDED in map(abs, gains.values()):
            return None
        slopes = {Fraction((gains[right] - gains[left]) / (right - left)) for left, right in pairwise(gains)}
        return None if len(slopes) > 1 else next(iter(slopes), Fraction(0))

    def _is_off_the_curve(self, award: Award) -> bool:
        bid = award.agent.bid
        return self.has_exact_curve and self.lowest < bid < self.highest and award.workload != self.curve(bid)

    def _award(self, bid: Fraction) -> Award:
        auction = self.auction.with_bids(self.auction.bids.replace(self.position, bid))
        quietly: dict[str, Any] = {
            "agents": [self.agent.id],
            "precision": _PLACES,
            "jobs": 1,
            "progress": False,
        }
        return mechkit.run(self.mechanism, auction, **quietly, **self.options).awards[self.position]


def _domains(mechanism: Mechanism) -> Iterator[Domain]:
    yield from (stage.domain for stage in mechanism.stages if stage.domain)
    for part in mechanism.parts:
        yield from _domains(part)
