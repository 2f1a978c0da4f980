"""Resolving a mechanism for an auction, with the oracles, the plan and the payment rule that the user asks for."""

from fractions import Fraction
from functools import partial

import attrs

from mechkit.core.composition.algorithm import Composition
from mechkit.core.mechanisms.changing import planned_on
from mechkit.core.mechanisms.mechanism import Mechanism
from mechkit.core.mechanisms.resolving import Resources, resolve
from mechkit.core.values.auction import Auction
from mechkit.core.values.roster import Roster
from mechkit.core.values.traders import require_one_side, require_sides
from mechkit.core.values.workloads import Workloads
from mechkit.errors import InputError, notice
from mechkit.graphs.backend import Backend
from mechkit.preparing.options import Options
from mechkit.readers.measures import Measures
from mechkit.registry import choosing
from mechkit.registry.reader import ReadOptions


def resolved(mechanism: Mechanism, auction: Auction, options: Options, measures: Measures) -> Composition:
    suited = choosing.suited_oracles(auction.problem, choosing.named_oracles(options.oracles))
    if options.plan_by is not None:
        mechanism = planned_on(mechanism, options.plan_by)
    ids, every_id = ([agent.id for agent in each.agents] for each in (auction, measures.reading.auction))
    if mechanism.two_sided:
        require_sides(auction.agents, mechanism.name)
    roster = Roster(
        ids,
        partial(measures.column, auction),
        every_id,
        options.terms.precision,
        sides=[agent.side for agent in auction.agents] if mechanism.two_sided else (),
        has_reserves=options.terms.reserve is not None
        or all(each.reserve is not None for each in auction.agents),
    )
    resources = Resources(suited, roster)
    rule = resolve(mechanism, auction.problem, options.settings, options.terms.seed or 0, resources)
    if rule.two_sided != mechanism.two_sided:
        raise InputError(
            f"{mechanism.name} becomes two-sided by its variant, so compose it with two_sided=True"
        )
    if not rule.two_sided:
        roles = measures.reading.roles
        require_one_side(auction, rule.side, rule.name, roles.column("side") if roles else None)
    elif options.terms.by_owner:
        raise InputError(
            f"{rule.name} cannot pay by owner, since it is two-sided. Each order is priced on its own"
        )
    if options.payment_rule and rule.not_truthful:
        notice(f"--payment-rule has no effect: {rule.name} gives no payments")
    # It is set last, since a variant could exchange the mechanism's.
    return attrs.evolve(rule, own_payment_rule=options.payment_rule) if options.payment_rule else rule


class Resolver:
    """The `Attempt` that a problem type is given. It keeps the last rule, so that none is resolved twice."""

    def __init__(self, mechanism: Mechanism, options: Options, measures: Measures) -> None:
        self.mechanism, self.measures, self._options = mechanism, measures, options
        self.options: ReadOptions = options.reading
        self._last: tuple[Auction, Composition] | None = None

    def rule_for(self, auction: Auction) -> Composition:
        if self._last is None or self._last[0] is not auction:
            self._last = auction, resolved(self.mechanism, auction, self._options, self.measures)
        return self._last[1]

    def backend(self) -> Backend:
        chosen = self._options.backend
        return choosing.backend(chosen) if isinstance(chosen, str) else chosen

    def check(self, auction: Auction, planned: bool = False) -> None:
        if not planned:
            self.rule_for(auction)
            return
        ids = [agent.id for agent in auction.agents]
        any_figures = Roster(ids, lambda *_: [Fraction(1)] * len(ids))
        resources = Resources(choosing.suited_oracles(auction.problem, []), any_figures)
        resolve(planned_on(self.mechanism, "any"), auction.problem, self._options.settings, 0, resources)

    def obliged(self, auction: Auction) -> Workloads:
        return self.rule_for(auction).obliged(auction.problem, len(auction.agents))
