"""One HTML page that holds everything it needs. Users' text reaches it as data alone, never as markup."""

import json
from fractions import Fraction
from importlib import resources
from string import Template
from typing import Any

import mechkit
from mechkit import UNBOUNDED, Award, Limit, Outcome, Picture
from mechkit.text import cell_text, facts, order_book, owner_records, readable, remarks, words_for

_SCRIPTS = ("curve.js", "table.js", "owners.js", "page.js")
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
        "price": None if price is None else [f"{float(price):,.7g}", float(price)],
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
    return {
        "title": f"{picture.title} by {outcome.mechanism}",
        # An indented line is a row of a list, which a type shows in its picture.
        "facts": [fact for fact in facts(outcome) if not fact[0].startswith(" ")],
        "notes": [*remarks(outcome), *picture.notes],
        "words": words,
        "owners": [
            [str(owner), agents, *map(_amount, amounts)]
            for owner, agents, *amounts in (record.values() for record in owner_records(outcome))
        ],
        "headings": list(columns),
        "agents": [
            _agent(outcome, award)
            | {
                "label": problem_type.label(problem, at),
                "cells": [cell_text(cells[at]) for cells in columns.values()],
            }
            for at, award in enumerate(outcome.awards)
        ],
        "picture": picture.data,
    }


def _agent(outcome: Outcome, award: Award) -> dict[str, Any]:
    agent, curve = award.agent, None if award.payment is None else award.bare_curve
    return {
        "id": str(agent.id),
        "name": agent.name,
        "owner": "" if agent.owner is None else str(agent.owner),
        "side": agent.side if outcome.two_sided else "",
        "buys": award.selling,
        "bid": _amount(agent.bid),
        "rivals": [[str(offer.owner), readable(offer.bid)] for offer in agent.rivals],
        "reserve": _amount(agent.reserve),
        "workload": _work(award.workload),
        "obliged": _work(award.obliged),
        "floor": 0 if outcome.pay_obliged else _work(award.unpaid_workload),
        "payment": _amount(award.payment),
        "overpayment": _amount(outcome.surpluses[agent.id] if curve else None),
        "monopolist": award.monopolist,
        "offScale": _is_off_scale(award),
        "start": curve and float(curve.start),
        "lowest": curve and _work(curve.workloads[0]),
        "smooth": bool(curve and curve.area_error),
        "steps": curve
        and [
            [_amount(at), _work(after)]
            for at, after in zip(curve.thresholds, curve.workloads[1:], strict=True)
        ],
    }


def _work(workload: Fraction | int) -> int | float:
    return int(workload) if workload.denominator == 1 else float(f"{float(workload):.6g}")


def _amount(value: Limit | None) -> list[Any] | None:
    """Return an amount as text to show, and a float to draw and sort by, which is null if unbounded."""
    return None if value is None else [readable(value), None if value == UNBOUNDED else float(value)]


@mechkit.hookimpl
def register_writers() -> list[mechkit.Writer]:
    return [mechkit.Writer("html", to_html, ".html", "The report, with a picture of the problem or a chart.")]
