"""`orders`: from the routes and their award to a work order for each winning firm."""

import os
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import groupby

import attrs

import mechkit
from mechkit import UNBOUNDED, InputError, Outcome, ReadOptions, notice
from mechkit.tables import Table, amount, folded, is_blank, matching, numbers_in
from mechkit.text import cell_text, listing, printable, readable, table
from mechkit_lots import by_bidder, by_lot
from mechkit_routes.folders import Files, file_stems, write_folder
from mechkit_routes.plan import Plan, Route, load_plan
from mechkit_routes.tender_files import lengths_of, route_files


@attrs.frozen
class WorkOrder:
    """The `routes` that a firm has won, and its `payment` for one round of them all."""

    firm: str
    routes: tuple[Route, ...]
    payment: Fraction


def orders(
    plan: Plan | str | os.PathLike[str],
    award: Outcome | str | os.PathLike[str],
    *,
    output: str | os.PathLike[str] | None = None,
) -> list[WorkOrder]:
    """Return a work order for each winning firm, and write them to the folder `output`.

    The plan and the award are objects, or their JSON files. Raises `InputError` if they contradict each other.
    """
    plan = plan if isinstance(plan, Plan) else load_plan(plan)
    award = award if isinstance(award, Outcome) else mechkit.load(award)
    _require_to_agree(plan, award)
    _require_the_buyers_reserves(plan, award)
    found = []
    for firm, share in by_bidder(award).items():
        won = {lot for lot, offers in by_lot(share).items() if any(offers.workloads.values())}
        if won and share.total_payment in (None, UNBOUNDED):
            raise InputError(
                f"the award has no finite payment for {firm!r}. Run it with payments and a --reserve"
            )
        if won:
            own = tuple(route for route in plan.lots if route.lot in won)
            found.append(WorkOrder(firm, own, Fraction(share.total_payment or 0)))
    given = {route.lot for order in found for route in order.routes}
    if not given:
        raise InputError("the award gives no lot to a firm with a name")
    if idle := [route.lot for route in plan.lots if route.lot not in given]:
        notice(f"warning: no firm has won these lots, so nobody serves them: {listing(idle, len(idle))}")
    if output is not None:
        write_folder(output, _files(plan, found))
    return found


def _require_to_agree(plan: Plan, award: Outcome) -> None:
    if award.selling or award.two_sided:
        raise InputError(f"{award.mechanism} sells, and a tender buys. Award the lots with lowest-bid")
    lengths, shares = {route.lot: route.length for route in plan.lots}, by_lot(award)
    if unknown := [lot for lot in shares if lot not in lengths]:
        raise InputError(f"the award has lots that the plan lacks: {listing(unknown)}")
    for lot, share in shares.items():
        if [work for work in share.workloads.values() if work] not in ([], [1]):
            raise InputError(f"the award does not give lot {lot!r} once and whole to one firm")
    is_stated = False
    for lot, share in shares.items():
        for agent in share.auction.agents:
            for heading in matching("length", list(agent.attributes)):
                if is_blank(cell := agent.attributes[heading]):
                    continue
                is_stated = True
                if not _could_mean(cell, lengths[lot]):
                    raise InputError(
                        f"the bids for lot {lot!r} are for a route of length {cell}, "
                        f"but the plan's has {readable(lengths[lot])}. They answer another plan's form"
                    )
    if not is_stated:
        notice("warning: the award records no lengths, so check that the firms filled in this plan's form")


def _require_the_buyers_reserves(plan: Plan, award: Outcome) -> None:
    """Refuse a reserve other than the one that the terms give for the plan. A sole bidder's form could have set it."""
    terms, shares = award.provenance.get("terms", {}), by_lot(award)
    rate, per = terms.get("reserve"), folded(terms.get("reserve_per") or "")
    for route in (each for each in plan.lots if each.lot in shares):
        figures = {"": Fraction(1)} | {folded(name): each for name, each in lengths_of(route).items()}
        agents = shares[route.lot].auction.agents
        for reserve in {agent.reserve for agent in agents if agent.reserve is not None}:
            if rate is None or per not in figures:
                notice("warning: the reserves come from the table of bids, so check that no firm wrote them")
                return
            due = Fraction(rate) * figures[per]
            if not 0 <= due - reserve < Fraction(1, 10 ** int(terms["precision"])):
                raise InputError(
                    f"lot {route.lot!r} was awarded under a reserve of {readable(reserve)}, but the terms and the "
                    f"plan give {readable(due)}. A form has changed a length, or has a reserve of its own"
                )


def _could_mean(cell: object, length: Fraction) -> bool:
    """Return whether a form's cell states this length under either decimal mark. A firm may have rounded it."""
    for mark in ".,":
        with suppress(InputError):
            ((figure,),) = numbers_in(Table(["x"], [""], [[cell]], ","), ["x"], ReadOptions(decimal=mark))
            if abs(amount(figure) - length) <= min(Fraction(1, 2), length / 200):
                return True
    return False


def _files(plan: Plan, found: list[WorkOrder]) -> Files:
    firms = file_stems("order", (order.firm for order in found))
    lots = file_stems("lot", (route.lot for route in plan.lots))
    files: Files = {}
    for order in found:
        lines = [
            f"Work order for {order.firm}",
            f"Lots: {', '.join(route.lot for route in order.routes)}",
            f"Payment: {cell_text(order.payment)}, for one whole round of each of these lots",
        ]
        if plan.both_sides:
            lines.append("A two-way street is served once in each direction.")
        for route in order.routes:
            files |= (own := route_files(route, lots[route.lot]))
            lines += ["", *_directions(route), f"See also {' and '.join(own)}."]
        files[f"{firms[order.firm]}.txt"] = "".join(f"{printable(line)}\n" for line in lines)
    return files


def _directions(route: Route) -> Iterator[str]:
    """Yield a route as text, with one line for the steps that follow each other along a street."""
    yield f"Lot {route.lot}: length {readable(route.length)}, of which {readable(route.served)} is served"
    yield f"It begins and ends at the node {route.tour.nodes[0]}."
    rows, done = [("step", "street", "work", "length", "to the node")], 0
    for (name, work), group in groupby(
        route.steps, lambda step: (step.street.name or f"(street {step.street.id})", step.work)
    ):
        lengths = [step.street.length for step in group]
        rows.append(
            (str(done + 1), name, work, readable(sum(lengths)), route.tour.nodes[done + len(lengths)])
        )
        done += len(lengths)
    yield from table(rows, right=[0, 3], indent="  ")
