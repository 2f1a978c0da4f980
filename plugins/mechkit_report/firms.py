"""The table of owners: a row for every firm that was named with an offer."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from mechkit import UNBOUNDED, Limit, Outcome, OwnerAward
from mechkit.text import words_for
from mechkit_explain import Firm
from mechkit_report.accounts import Accounts
from mechkit_report.figures import amount, work


def owner_headings(outcome: Outcome) -> list[str]:
    words = words_for(outcome)
    return ["offers", "bid", "payment", words["surplus"], f"set by the {words['reserve']}"]


def owner_rows(accounts: Accounts, results: list[str]) -> Iterator[dict[str, Any]]:
    """Yield the rows. `results` has a word for each agent. The bid is for the work that the payment covers."""
    outcome, agents = accounts.outcome, accounts.outcome.auction.agents
    for firm in accounts.stored.firms.values():
        held = {at: results[at] for at in firm.held}
        own = held | {
            at: "lost a tie" if each.bid == agents[at].bid else "lost" for at, each in firm.lost.items()
        }
        own |= {
            at: each.reason for each in firm.dropped if (at := accounts.positions.get(each.id)) is not None
        }
        words = [*own.values(), *(each.reason for each in firm.dropped)]
        offers = len(firm.held) + len(firm.lost) + sum(each.bid is not None for each in firm.dropped)
        yield {
            "name": firm.name,
            "result": next((word for word in ("won", "obliged", "lost a tie") if word in words), words[0]),
            "cells": [work(offers), *map(amount, _totals(outcome, firm, accounts.stored.owner_awards))],
            "agents": list(own),
            # A row's own result is that of its best offer, so any other says whose it is.
            "results": [word if at in held else f"{firm.name}: {word}" for at, word in own.items()],
            **accounts.of_firm(firm),
        }


def _totals(outcome: Outcome, firm: Firm, joint: dict[Any, OwnerAward]) -> list[Limit | None]:
    """Return the firm's bid, payment, surplus and the part that reserves set, or None for what is not known."""
    awards = [outcome.awards[at] for at in firm.held]
    is_priced = outcome.priced and all(each.payment is not None or each.agent.id in joint for each in awards)
    if not is_priced or len({each.selling for each in awards}) > 1:  # what it pays and is paid have no sum
        return [None] * 4
    parts: list[tuple[Limit, ...]] = []
    for paid in {id(each): each for award in awards if (each := joint.get(award.agent.id))}.values():
        parts.append((paid.bid, paid.payment, paid.surplus, paid.at_reserve))
    for award in awards:
        if award.payment is not None and award.agent.id not in joint:
            bid = award.agent.bid * (award.workload if outcome.pay_obliged else award.paid_workload)
            surplus = outcome.surpluses[award.agent.id]
            parts.append((bid, award.payment, surplus, award.at_reserve(outcome.pay_obliged)))
    *totals, fixed = (sum((part[at] for part in parts), Fraction(0)) for at in range(4))
    # The reserves' part is that of threshold payments.
    return [*totals, None if UNBOUNDED in totals or outcome.not_truthful else fixed]
