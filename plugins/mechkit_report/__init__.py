"""One HTML page that holds everything it needs. Users' text reaches it as data alone, never as markup."""

import json
import shlex
from fractions import Fraction
from importlib import resources
from string import Template
from typing import Any

import mechkit
from mechkit import UNBOUNDED, Outcome, Picture
from mechkit.text import cell_text, facts, order_book, remarks, words_for
from mechkit_report.accounts import Accounts
from mechkit_report.curve import drawing, is_off_scale
from mechkit_report.figures import amount, work
from mechkit_report.firms import owner_headings, owner_rows

_SCRIPTS = ("canvas.js", "keyboard.js", "search.js", "curve.js", "table.js", "owners.js", "page.js")
_CHART = '<canvas id="map" role="img" aria-label="Payments against bids. The table lists the same figures."></canvas>'
_ORDER_BOOK = (
    '<div id="book-legend"></div>'
    '<canvas id="map" role="img" aria-label="Supply against demand. The table lists the same bids."></canvas>'
)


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
        "isPriceDrawn": price is not None and not any(map(is_off_scale, awards)),
    }


def _data(outcome: Outcome, picture: Picture) -> dict[str, Any]:
    problem_type, problem, words = outcome.problem_type, outcome.auction.problem, words_for(outcome)
    columns = problem_type.columns(problem) if picture.columns is None else picture.columns
    words["noun"] = words["bidder"] if problem_type.noun == mechkit.ProblemType.noun else problem_type.noun
    # An input's own column would mislead, since a mechanism may require every edge, or none.
    required = [bool(award.obliged) for award in outcome.awards]
    if any(required) and not all(required):
        columns = {**columns, "required": ["yes" if each else "" for each in required]}
    accounts = Accounts(outcome)
    agents: list[dict[str, Any]] = [
        _agent(accounts, at)
        | {
            "required": required[at],
            "label": problem_type.label(problem, at),
            "cells": [cell_text(cells[at]) for cells in columns.values()],
        }
        for at in range(len(outcome.awards))
    ]
    return {
        "title": f"{picture.title} by {outcome.mechanism}",
        # An indented line is a row of a list, which a type shows in its picture.
        "facts": [fact for fact in facts(outcome) if not fact[0].startswith(" ")],
        "notes": [*remarks(outcome), *picture.notes],
        "words": words,
        "ownerHeadings": owner_headings(outcome),
        "owners": list(owner_rows(accounts, [agent["result"] for agent in agents])),
        "headings": list(columns),
        "agents": agents,
        "sentences": list(accounts.sentences),
        "command": f"mechkit explain {shlex.quote(outcome.mechanism)} FILE",
        "picture": picture.data,
    }


def _agent(accounts: Accounts, position: int) -> dict[str, Any]:
    outcome = accounts.outcome
    award, (account, told) = outcome.awards[position], accounts.of_agent(position)
    agent, (curve, caption) = award.agent, drawing(award, account.whole_curve, outcome.pay_obliged)
    owner = accounts.stored.owner_awards.get(agent.id)
    if caption:
        told["told"][:0] = accounts.numbers([caption])
    data: dict[str, Any] = {
        "id": str(agent.id),
        "name": agent.name,
        "owner": "" if agent.owner is None else str(agent.owner),
        "side": agent.side if outcome.two_sided else "",
        "buys": award.selling,
        "bid": amount(agent.bid),
        "rivals": [[str(offer.owner), amount(offer.bid)] for offer in agent.rivals],
        "reserve": amount(agent.reserve),
        "result": account.result,
        "workload": work(award.workload),
        "payment": amount(award.payment),
        "chartPayment": amount(award.payment),
        "overpayment": amount(None if award.payment is None else outcome.surpluses[agent.id]),
        "ownerSurplus": amount(owner.surplus if owner else None),
        "monopolist": award.monopolist,
    }
    # Most agents of a large input have none of these.
    rare: dict[str, Any] = {"curve": curve, "offScale": is_off_scale(award)}
    if owner and award.payment is None:
        rare["ownerPayment"] = amount(owner.payment)
    return data | told | {key: value for key, value in rare.items() if value}


@mechkit.hookimpl
def register_writers() -> list[mechkit.Writer]:
    return [mechkit.Writer("html", to_html, ".html", "The report, with a picture of the problem or a chart.")]
