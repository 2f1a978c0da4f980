"""An owner that withdraws some of its offers. An agent without an offer leaves the problem, which no bid can cause."""

from collections.abc import Collection, Hashable, Iterator, Sequence
from fractions import Fraction
from itertools import chain, combinations, zip_longest
from random import Random

import attrs

from mechkit.auditing.findings import Cases, Fault, end_on_exit
from mechkit.auditing.sweep import AgentSweep
from mechkit.core.values.amounts import UNBOUNDED, Limit, show
from mechkit.core.values.bidding import owners_of_several_offers, with_offers
from mechkit.errors import MechkitError, collecting_notices
from mechkit.preparing.prepared import PreparedAuction

_MOST_FOR_EVERY_SET = 6
_SHARE_OF_THE_BUDGET = 0.1
_SOLVES_TO_PREPARE = 2


def no_withdrawal_gains(sweep: AgentSweep, done: set[tuple[PreparedAuction, Hashable]]) -> Cases:
    """Try each owner that bids for the swept agent, unless it is `done` already in this auction."""
    owners, budget = owners_of_several_offers(sweep.auction), sweep.budget
    for owner in (offer.owner for offer in sweep.auction.agents[sweep.agent].offers):
        if owner is None or owner not in owners or (sweep.prepared, owner) in done:
            continue
        done.add((sweep.prepared, owner))
        limit = budget.spent + _SHARE_OF_THE_BUDGET * budget.quota / len(owners)
        honest = _profit(sweep, owner, ())
        if honest is None or honest.amount == UNBOUNDED:
            continue
        for withdrawn in _sets_to_try(sweep.prepared, owner):
            after = _profit(sweep, owner, withdrawn)
            if after and after.amount - honest.amount > after.error + honest.error:
                ids = ", ".join(repr(sweep.auction.agents[at].id) for at in withdrawn)
                text = (
                    f"the owner {owner!r} bids its true amounts, and its profit is {show(honest.amount)}. If it "
                    f"writes 'no bid' for {ids}, its profit is {show(after.amount)}"
                )
                gain = None if after.amount == UNBOUNDED else Fraction(after.amount - honest.amount)
                yield Fault(text, (), gain=gain)
            else:
                yield bool(after and after.has_paid_work)
            if budget.spent > limit:
                break


def _sets_to_try(prepared: PreparedAuction, owner: Hashable) -> list[tuple[int, ...]]:
    """Return by turns sets of the offers that have no rival, and of all whose withdrawal could change a run."""
    bidding, sole, contested = prepared.bidding, [], []
    for at, agent in enumerate(bidding.auction.agents):
        if agent.owner == owner and agent.rivals:
            contested.append(at)
        elif agent.owner == owner and not prepared.obliged[at]:
            sole.append(at)
        elif at in bidding.barred and any(each.owner == owner for each in prepared.auction.agents[at].offers):
            contested.append(at)  # the only losing offer that has a say in what the stages see
    turns = zip_longest(_subsets(sole), _subsets(sole + contested))
    return list(dict.fromkeys(tuple(sorted(each)) for each in chain.from_iterable(turns) if each))


def _subsets(offers: Sequence[int]) -> Iterator[Sequence[int]]:
    """Yield every subset of a few offers. Of many, yield the whole, each one alone, and random sets, most small."""
    count, rng = len(offers), Random(0)
    if count <= _MOST_FOR_EVERY_SET:
        yield from (each for size in range(count) for each in combinations(offers, size + 1))
        return
    yield offers
    for offer in rng.sample(offers, count):
        yield [offer]
        yield rng.sample(offers, 1 + int((count - 1) ** rng.random()))


@attrs.frozen
class _Profit:
    amount: Limit
    error: Fraction
    has_paid_work: bool


def _profit(sweep: AgentSweep, owner: Hashable, withdrawn: Collection[int]) -> _Profit | None:
    """Return the owner's true profit in a run without these offers of its own, or None if that run would stop."""
    agents, sole = list(sweep.auction.agents), set()
    for at in withdrawn:
        if others := [offer for offer in agents[at].offers if offer.owner != owner]:
            agents[at] = with_offers(agents[at], others, sweep.side)
        else:
            sole.add(at)
    for _ in range(_SOLVES_TO_PREPARE):
        sweep.budget.spend()
    try:
        with collecting_notices():
            run = attrs.evolve(sweep.prepared, auction=attrs.evolve(sweep.auction, agents=agents)).without(
                sole
            )
            pricer = run.pricer(AgentSweep(run, 0, (), sweep.budget, sweep.traits).pricing_rule)
            held = [at for at, agent in enumerate(run.bidding.auction.agents) if agent.owner == owner]
            price = pricer.owner_price(held)
            payment = pricer.owner_award(owner, held, price=price).payment
    except MechkitError as error:
        end_on_exit(error)
        return None
    awards = [pricer.unpriced(at) for at in held]
    worth = Fraction(sum(award.agent.bid * award.workload for award in awards))
    return _Profit(
        sweep.side.surplus(payment, worth), price.error, any(each.paid_workload for each in awards)
    )
