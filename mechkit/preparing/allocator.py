"""A resolved allocation rule, as plugins see it."""

from collections.abc import Iterator
from fractions import Fraction

import attrs

from mechkit.core.composition.algorithm import Composition
from mechkit.core.composition.rule import Rule
from mechkit.core.operators.chance import draws, is_random
from mechkit.core.operators.scoring import lowest_bid
from mechkit.core.values.auction import Auction
from mechkit.core.values.bids import Bids
from mechkit.core.values.domain import Domain
from mechkit.core.values.workloads import Solution, Workloads


@attrs.frozen(eq=False, repr=False)
class Allocator:
    """A mechanism's allocation rule on the problem of `auction`, as a function of the bids that its stages see.

    The fields describe the mechanism that runs, after any variant. `buyers` says for each agent whether it buys.
    """

    _rule: Composition
    auction: Auction
    name: str
    domain: Domain
    buyers: tuple[bool, ...]
    ratio: Fraction | str | None
    solves: str
    minimises_cost: bool
    has_second_stage: bool
    is_continuous: bool
    is_random: bool
    pays_thresholds: bool

    def first(self, bids: Bids) -> Solution:
        """Return the first stage's solution."""
        return self._rule.first(self.auction.problem, bids)

    def workloads(self, bids: Bids, first: Solution | None = None) -> Workloads:
        """Return the workloads. Pass the first stage's solution at these bids, if it is known."""
        return self._rule.complete(self.auction.problem, bids, first or self.first(bids)).workloads

    def draws(self) -> "list[tuple[Fraction, Allocator]]":
        """Return the rule under each draw of its lotteries, with its chance, or [] if they cannot be listed."""
        return [(chance, allocator_of(rule, self.auction)) for chance, rule in draws(self._rule)]

    def parts(self) -> "list[Allocator]":
        """Return the mechanisms inside it, at any depth, that see bids."""
        return [allocator_of(part, self.auction) for part in dict.fromkeys(_parts_of(self._rule))]


def allocator_of(rule: Composition, auction: Auction) -> Allocator:
    domain = rule.domain
    return Allocator(
        rule,
        auction,
        rule.name,
        domain=Domain(max(domain.low, lowest_bid(rule)), domain.high, domain.step),
        buyers=tuple(rule.side.of(agent).selling for agent in auction.agents),
        ratio=rule.ratio,
        solves=rule.solves,
        minimises_cost=rule.minimises_cost,
        has_second_stage=rule.second is not None,
        is_continuous=rule.first.continuous,
        is_random=is_random(rule),
        pays_thresholds=not (rule.has_own_payment_rule or rule.not_truthful),
    )


def _parts_of(rule: Rule) -> Iterator[Composition]:
    if isinstance(rule, Composition) and rule.first.plan:
        return
    for part in rule.parts:
        if isinstance(part, Composition):
            yield part
        yield from _parts_of(part)
