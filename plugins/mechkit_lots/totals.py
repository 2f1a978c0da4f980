"""The share of each lot, and of each bidder, in an outcome."""

from collections.abc import Collection, Sequence
from typing import Any

import attrs

from mechkit import Auction, InputError, Outcome, OwnerAward
from mechkit.text import words_for


@attrs.frozen
class Lots:
    """The problem of an outcome in lots: the column's `heading`, and each agent's lot and bidder, if it names one."""

    heading: str
    lots: tuple[str, ...]
    bidders: tuple[str | None, ...]

    def only(self, agents: Collection[int]) -> "Lots":
        return Lots(
            self.heading, tuple(self.lots[at] for at in agents), tuple(self.bidders[at] for at in agents)
        )


def by_lot(outcome: Outcome) -> dict[str, Outcome]:
    """Return each lot's share of the outcome, with its own `cost`, `total_payment` and so on.

    If a firm that bid for a lot is paid for several lots together, that lot's `total_payment` is None.
    """
    return _shares(outcome, _lots_of(outcome).lots)


def by_bidder(outcome: Outcome) -> dict[str, Outcome]:
    """Return each bidder's share of the outcome, over all lots. An offer with an owner counts for that owner."""
    return _shares(outcome, _lots_of(outcome).bidders)


def _lots_of(outcome: Outcome) -> Lots:
    if not isinstance(outcome.auction.problem, Lots):
        raise InputError("this outcome has no lots: run the mechanism with lots=COLUMN")
    return outcome.auction.problem


def _shares(outcome: Outcome, names: Sequence[str | None]) -> dict[str, Outcome]:
    positions: dict[str, list[int]] = {}
    for at, name in enumerate(names):
        if name is not None:
            positions.setdefault(name, []).append(at)
    owners: dict[str | None, list[OwnerAward]] = {}
    for paid in outcome.owners or ():
        # A payment for offers in several lots belongs to none of them.
        if len(within := {names[outcome.auction.position(agent)] for agent in paid.agents}) == 1:
            owners.setdefault(within.pop(), []).append(paid)
    return {
        name: attrs.evolve(
            outcome,
            auction=Auction(
                _lots_of(outcome).only(agents),
                tuple(outcome.auction.agents[at] for at in agents),
                sources=outcome.auction.sources,
            ),
            awards=tuple(outcome.awards[at] for at in agents),
            owners=None if outcome.owners is None else tuple(owners.get(name, ())),
            solution=None,
            expected_cost=None,
        )
        for name, agents in positions.items()
    }


def total_records(outcome: Outcome) -> dict[str, list[dict[str, Any]]]:
    """Return a record for each lot under "lots", and for each bidder under "bidders". An unknown payment is None."""
    lots = []
    for name, share in by_lot(outcome).items():
        lots.append({"lot": name, **_totals(share)})
        if share.two_sided:
            lots[-1] |= {"gains_from_trade": share.gains_from_trade, "budget_surplus": share.budget_surplus}
    bidders = [{"bidder": name, **_totals(share)} for name, share in by_bidder(outcome).items()]
    return {"lots": lots, "bidders": bidders}


def _totals(share: Outcome) -> dict[str, Any]:
    totals: dict[str, Any] = {"offers": len(share.awards)}
    if not share.two_sided:
        workload = sum(award.workload for award in share.awards)
        return totals | {"workload": workload, "cost": share.cost, "total_payment": share.total_payment}
    for side, units, money in (("buy", "bought", "paid"), ("sell", "sold", "received")):
        awards = [award for award in share.awards if award.agent.side == side]
        totals[units] = sum(award.workload for award in awards)
        totals[money] = None if share.total_payment is None else sum(award.payment or 0 for award in awards)
    return totals


def heading_of(key: str, outcome: Outcome) -> str:
    """Return what people call a figure of the records. For buyers, the cost is the value of what they win."""
    return {"cost": words_for(outcome)["total"], "total_payment": "payments"}.get(key, key.replace("_", " "))
