"""The short summary that `mechkit run` prints."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import attrs

from mechkit.core.stages.blame import blaming
from mechkit.core.values.amounts import UNBOUNDED, Limit, readable, show, show_briefly, show_error
from mechkit.core.values.side import market_of
from mechkit.core.values.traders import net
from mechkit.core.values.work import show_work
from mechkit.errors import counted
from mechkit.results.views.text import printable, table

if TYPE_CHECKING:
    from mechkit.results.outcome import Outcome

_LARGEST, _OWNERS = 5, 20


def summary(outcome: Outcome) -> str:
    rows = largest_payments(outcome)
    amounts = range(1 if outcome.owners else len(rows[0]) - 3, len(rows[0]))
    largest = ["Largest payments", *table(rows, amounts, "  ")] if len(rows) > 1 else []
    blocks = [table(facts(outcome)), largest, list(remarks(outcome))]
    return "\n\n".join("\n".join(block) for block in blocks if block)


def facts(outcome: Outcome) -> Iterator[tuple[str, str]]:
    yield "Mechanism", outcome.mechanism + (f" (on {outcome.backend})" if outcome.backend else "")
    if outcome.seed is not None:
        yield "Seed", str(outcome.seed)
    if outcome.payment_rule:
        yield "Payment rule", outcome.payment_rule
    with blaming(outcome.problem_type):
        lines = [(str(heading), str(text)) for heading, text in outcome.problem_type.summary(outcome)]
    yield from lines
    if rounds := rounds_of(outcome):
        exits = [f"{each['dropped']} left at {readable(each['clock'])}" for each in rounds]
        shown = exits if len(exits) <= _LARGEST + 1 else [*exits[:3], "...", *exits[-2:]]
        yield "Clock", f"{counted(len(rounds), 'round')}: {', '.join(shown)}"
    if contested := sum(bool(agent.rivals) for agent in outcome.auction.agents):
        yield "Rival bids", f"for {contested:,} of {counted(len(outcome.awards), outcome.problem_type.noun)}"
    total, show = market_of(outcome).words.total, _printer(outcome)
    yield total.capitalize(), show(outcome.cost)
    if outcome.expected_cost is not None:
        yield f"Expected {total}", show(outcome.expected_cost)
    yield "Proven ratio", _proven_ratio(outcome)
    yield from _payment_facts(outcome)


def rounds_of(outcome: Outcome) -> list[dict[str, Any]]:
    """Return the rounds with agents' ids, if the solution lists dicts of a position `dropped` and an exact `clock`."""
    rounds, agents = outcome.solution, outcome.auction.agents
    if not isinstance(rounds, list) or not all(_is_round(each, len(agents)) for each in rounds):
        return []
    return [each | {"dropped": agents[each["dropped"]].id} for each in rounds]


def _is_round(row: object, agents: int) -> bool:
    if not isinstance(row, dict) or not isinstance(row.get("clock"), Fraction | int):
        return False
    return type(row.get("dropped")) is int and 0 <= row["dropped"] < agents


def _printer(outcome: Outcome) -> Callable[[Limit], str]:
    """Return a formatter that rounds if workloads are fractions, whose amounts are long, or payments are inexact."""
    is_rough = any(
        award.workload.denominator > 1 or award.payment_error for award in outcome.awards if award.workload
    )
    return show_briefly if is_rough else readable


def _proven_ratio(outcome: Outcome) -> str:
    words = market_of(outcome).words
    if outcome.ratio is None:
        return "none"
    if outcome.ratio == 1:
        text = f"1: the {words.total} {'are' if outcome.two_sided else 'is'} optimal"
        floors = ((each.agent.bid, each.agent.reserve) for each in outcome.awards if each.selling)
        if any(floor is not None and bid < floor for bid, floor in floors):
            text += ", without the bids below their floors"
        return text
    is_long = isinstance(outcome.ratio, Fraction) and outcome.ratio.denominator > 10
    bound = words.ratio_line.format(ratio=show(Fraction(outcome.ratio)) if is_long else outcome.ratio)
    return bound if outcome.seed is None else f"{bound}, in expectation"


def _payment_facts(outcome: Outcome) -> Iterator[tuple[str, str]]:
    if not outcome.priced:
        yield "Payments", "none: this algorithm is not truthful" if outcome.not_truthful else "not computed"
        return
    if outcome.two_sided:
        yield from _facts_of_both_sides(outcome)
        return
    finite, unbounded = outcome.finite_payment, outcome.amounts.count(UNBOUNDED)
    side, words, show = market_of(outcome), market_of(outcome).words, _printer(outcome)
    who = words.bidder if outcome.owners is None else "owner"
    text = f"{'unbounded; the finite ones come to ' if unbounded else ''}{show(finite)}, "
    text += f"{words.paid_to} {counted(len(outcome.amounts) - unbounded, who)}"
    if outcome.total_payment is None:
        text += f" (only {outcome.priced:,} of {len(outcome.awards):,} were priced)"
    yield "Payments", text
    if outcome.expected_total_payment is not None:
        yield "Expected payments", show(outcome.expected_total_payment)
    # The split is that of the threshold payments.
    if (
        finite
        and not outcome.not_truthful
        and any(award.agent.reserve is not None for award in outcome.awards)
    ):
        fixed = outcome.reserve_payment
        share = f" ({float(fixed / finite):.1%})" if 0 <= fixed <= finite else ""
        yield "Set by", f"competition {show(finite - fixed)}, the {words.reserve} {show(fixed)}{share}"
    surplus = outcome.overpayment
    bids = finite - side.sign * surplus
    share = f" ({float(surplus / bids):.1%})" if bids > 0 else ""
    yield words.surplus_heading, words.surplus_line.format(surplus=show(surplus) + share, bids=show(bids))
    monopolists = [str(agent) for agent in outcome.monopolists]
    if side.has_monopolists and (monopolists or outcome.owners is None):
        named = ", ".join(monopolists[:_LARGEST]) + (", ..." if len(monopolists) > _LARGEST else "")
        text = f"{counted(len(monopolists), who)}: {named}" if monopolists else "none"
        yield "Monopolists", text + (" (of those priced)" if outcome.total_payment is None else "")


def _facts_of_both_sides(outcome: Outcome) -> Iterator[tuple[str, str]]:
    show = _printer(outcome)
    for side, heading, who in (("buy", "Buyers pay", "buyer"), ("sell", "Sellers get", "seller")):
        own = [award for award in outcome.awards if award.agent.side == side and award.payment is not None]
        total = sum((award.payment for award in own if award.payment), Fraction(0))
        units = show_work(sum(award.workload for award in own), "unit")
        yield (
            heading,
            f"{show(total)}, for {units} of {counted(sum(bool(each.workload) for each in own), who)}",
        )
    if outcome.budget_surplus is None:
        yield "Budget surplus", f"unknown, as only {outcome.priced:,} of {len(outcome.awards):,} were priced"
        return
    yield "Budget surplus", show(outcome.budget_surplus)
    if outcome.expected_total_payment is not None:
        means = (award.expected_payment for award in outcome.awards)
        yield "Expected budget surplus", show(net(outcome.auction.agents, means))
    if UNBOUNDED not in outcome.amounts:
        yield market_of(outcome).words.surplus_heading, show(outcome.overpayment)


def largest_payments(outcome: Outcome) -> list[list[str]]:
    """Return a row of headings, and the largest finite payments."""
    noun, show = outcome.problem_type.noun, _printer(outcome)
    if outcome.owners:
        owners = sorted(
            (each for each in outcome.owners if each.payment not in (0, UNBOUNDED)),
            key=lambda each: -each.payment,
        )
        used = {award.agent.id for award in outcome.awards if award.workload}
        return [
            ["owner", f"{noun}s", "used", "bid", "payment"],
            *(
                [
                    str(each.owner),
                    str(len(each.agents)),
                    str(len(used.intersection(each.agents))),
                    show(each.bid),
                    show(each.payment),
                ]
                for each in owners[:_OWNERS]
            ),
        ]
    paid = [
        (award.payment, at)
        for at, award in enumerate(outcome.awards)
        if award.payment and award.payment != UNBOUNDED
    ]
    words = market_of(outcome).words
    rows = [[words.bidder, "side" if outcome.two_sided else noun, "bid", words.work, "payment"]]
    for payment, at in sorted(paid, key=lambda pair: -pair[0])[:_LARGEST]:
        award, label = outcome.awards[at], label_of(outcome, at)
        what = label and (award.agent.name or label)
        if outcome.two_sided:
            what = str(award.agent.side)
        rows.append(
            [str(award.agent.id), what, show(award.agent.bid), show_work(award.workload), show(payment)]
        )
    return rows if any(row[1] for row in rows[1:]) else [row[:1] + row[2:] for row in rows]


def label_of(outcome: Outcome, position: int) -> str:
    with blaming(outcome.problem_type):
        return str(outcome.problem_type.label(outcome.auction.problem, position))


def remarks(outcome: Outcome) -> Iterator[str]:
    for warning in outcome.warnings:
        yield f"WARNING: {printable(warning)}."
    if outcome.not_truthful:
        lead = "These payments are not truthful" if outcome.priced else "No payments"
        yield f"{lead}: {printable(outcome.not_truthful)}."
    if not outcome.priced:
        return
    if outcome.two_sided and (excess := net(outcome.auction.agents, outcome.workloads.values())):
        does = f"{'supplies' if excess > 0 else 'keeps'} {show_work(abs(excess), 'unit')}"
        yield f"The auctioneer {does} itself, since the two sides trade different amounts."
    if UNBOUNDED in outcome.amounts:
        yield "A monopolist wins at any bid. To bound its payment, set a ceiling on bids with --reserve X."
    if obliged := sum(bool(award.unpaid_workload) for award in outcome.awards):
        work = f"The obliged {outcome.problem_type.obliged_work} of {counted(obliged, outcome.problem_type.noun)}"
        if any(agent.rivals for agent in outcome.auction.agents):
            work += " without a rival bid"
        words = market_of(outcome).words
        yield f"{work} {words.obliged_paid if outcome.pay_obliged else words.obliged_unpaid}."
    bounded = (award for award in outcome.awards if award.workload and award.payment != UNBOUNDED)
    if error := max((award.payment_error for award in bounded), default=0):
        is_smooth = any(award.bare_curve.area_error for award in outcome.awards if award.workload)
        how = "Workloads were integrated numerically" if is_smooth else "Thresholds were found by search"
        yield f"{how}: each payment is within {show_error(Fraction(error))} of the exact one."


def words_for(outcome: Outcome) -> dict[str, str]:
    """Return what things are called on the outcome's side of the market."""
    return attrs.asdict(market_of(outcome).words)
