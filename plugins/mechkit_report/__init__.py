"""One HTML page that holds everything it needs. Users' text reaches it as data alone, never as markup."""

import json
from collections.abc import Hashable, Iterator
from fractions import Fraction
from importlib import resources
from string import Template
from typing import Any

import mechkit
from mechkit import UNBOUNDED, Award, Outcome, Picture
from mechkit.text import cell_text, facts, order_book, owner_records, remarks, words_for
from mechkit_report.figures import amount, work

_SCRIPTS = ("canvas.js", "keyboard.js", "search.js", "curve.js", "table.js", "owners.js", "page.js")
_CHART = '<canvas id="map" role="img" aria-label="Payments against bids. The table lists the same figures."></canvas>'
_ORDER_BOOK = (
    '<div id="book-legend"></div>'
    '<canvas id="map" role="img" aria-label="Supply against demand. The table lists the same bids."></canvas>'
)
_OFF_SCALE = 1000  # a price this many times the size of a bid would leave nothing else to be seen


def to_html(outcome: Outcome) -> str:
    picture = outcome.problem_type.picture(outcome) or _chart(outcome)
    data = json.dumps(_data(outcome, picture), separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
    script = "\n".join([picture.script or _text("marks.js"), *map(_text, _SCRIPTS)])
    return Template(_text("page.html")).substitute(
        style=_text("style.css"), picture=picture.html, script=script, data=data
    )


def _text(name: str) -> str:
    return (resources.files(__name__) / name).read_text(encoding="utf-8")


def _chart(outcome: Outcome) -> Picture:
    """Return the picture for a type of problem that has none of its own."""
    if not outcome.two_sided:
        return Picture(_CHART, script=_text("axes.js") + _text("chart.js"))
    return Picture(
        _ORDER_BOOK,
        script=_text("axes.js") + _text("order_book.js"),
        data=[_book(outcome, side) for side in ("buy", "sell")],
        title="Trades and payments",
    )


def _book(outcome: Outcome, side: str) -> dict[str, Any]:
    """Return one side's steps, best bid first, with the quantity that it trades and its average price."""
    book = order_book(outcome, side)
    awards = [outcome.awards[at] for at, _ in book]
    traded = sum(award.workload for award in awards)
    payments = [award.payment for award in awards if award.payment is not None]
    price = None
    if traded and len(payments) == len(awards) and UNBOUNDED not in payments:
        price = Fraction(sum(payments)) / traded
    return {
        "side": side,
        "steps": [[at, float(quantity)] for at, quantity in book],
        "traded": float(traded),
        "price": amount(price),
        "isPriceDrawn": price is not None and not any(map(_is_off_scale, awards)),
    }


def _is_off_scale(award: Award) -> bool:
    """Return whether a buyer pays the lowest bid that the mechanism takes, and that lies far below its own."""
    if not award.selling or award.payment is None or award.agent.reserve is not None:
        return False
    far_below = -_OFF_SCALE * max(Fraction(1), abs(award.agent.bid))
    curve = award.bare_curve
    return curve.start < far_below and curve.workloads[0] > award.unpaid_workload and award.payment < 0


def _data(outcome: Outcome, picture: Picture) -> dict[str, Any]:
    problem_type, problem, words = outcome.problem_type, outcome.auction.problem, words_for(outcome)
    columns = problem_type.columns(problem) if picture.columns is None else picture.columns
    words["noun"] = words["bidder"] if problem_type.noun == mechkit.ProblemType.noun else problem_type.noun
    words["obliged_work"] = problem_type.obliged_work
    words["jointly"] = words["jointly"].format(agents=f"{problem_type.noun}s")
    required = problem_type.columns(problem).get("required", [False] * len(outcome.awards))
    joint = {agent: each.surplus for each in outcome.owners or () for agent in each.agents}
    return {
        "title": f"{picture.title} by {outcome.mechanism}",
        # An indented line is a row of a list, which a type shows in its picture.
        "facts": [fact for fact in facts(outcome) if not fact[0].startswith(" ")],
        "notes": [*remarks(outcome), *picture.notes],
        "words": words,
        "ownerHeadings": [
            f"{words['noun']}s",
            "bid",
            "payment",
            words["surplus"],
            f"set by the {words['reserve']}",
        ],
        "owners": list(_owners(outcome)),
        "headings": list(columns),
        "agents": [
            _agent(outcome, award)
            | {
                "required": bool(required[at]),
                "ownerSurplus": amount(joint.get(award.agent.id)),
                "label": problem_type.label(problem, at),
                "cells": [cell_text(cells[at]) for cells in columns.values()],
            }
            for at, award in enumerate(outcome.awards)
        ],
        "picture": picture.data,
    }


def _owners(outcome: Outcome) -> Iterator[dict[str, Any]]:
    offers: dict[Hashable, list[int]] = {}
    for at, agent in enumerate(outcome.auction.agents):
        for offer in agent.offers:
            offers.setdefault(agent.id if offer.owner is None else offer.owner, []).append(at)
    for owner, count, *amounts in (record.values() for record in owner_records(outcome)):
        result = "won" if amounts[1] else "lost"
        cells = [work(count), *map(amount, amounts)]
        yield {"name": str(owner), "result": result, "cells": cells, "agents": offers[owner]}


def _agent(outcome: Outcome, award: Award) -> dict[str, Any]:
    agent, curve = award.agent, None if award.payment is None else award.bare_curve
    return {
        "id": str(agent.id),
        "name": agent.name,
        "owner": "" if agent.owner is None else str(agent.owner),
        "side": agent.side if outcome.two_sided else "",
        "buys": award.selling,
        "bid": amount(agent.bid),
        "rivals": [[str(offer.owner), amount(offer.bid)] for offer in agent.rivals],
        "reserve": amount(agent.reserve),
        "workload": work(award.workload),
        "obliged": work(award.obliged),
        "floor": work(0 if outcome.pay_obliged else award.unpaid_workload),
        "payment": amount(award.payment),
        "chartPayment": amount(award.payment),
        "result": "won" if award.workload else "lost",
        "overpayment": amount(outcome.surpluses[agent.id] if curve else None),
        "monopolist": award.monopolist,
        "offScale": _is_off_scale(award),
        "start": curve and float(curve.start),
        "lowest": curve and work(curve.workloads[0]),
        "smooth": bool(curve and curve.area_error),
        "steps": curve
        and [
            [amount(at), work(after)] for at, after in zip(curve.thresholds, curve.workloads[1:], strict=True)
        ],
    }


@mechkit.hookimpl
def register_writers() -> list[mechkit.Writer]:
    return [mechkit.Writer("html", to_html, ".html", "The report, with a picture of the problem or a chart.")]
