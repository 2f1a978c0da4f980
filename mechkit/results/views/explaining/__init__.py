"""Why someone gets its payment, in plain words."""

from __future__ import annotations

import textwrap
from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import TYPE_CHECKING

from mechkit.errors import UnknownNameError, counted, listing, unknown_name
from mechkit.results.prices import Prices
from mechkit.results.views.explaining import rivals
from mechkit.results.views.explaining.buyer import BuyerExplanation
from mechkit.results.views.explaining.owner import BuyingOwnerExplanation, OwnerExplanation
from mechkit.results.views.explaining.seller import SellerExplanation
from mechkit.results.views.text import printable

if TYPE_CHECKING:
    from mechkit.results.outcome import Outcome

_MOST_TOLD = 12
_INDENTS = {" ": "    ", "-": "  "}
"""The indent of a paragraph's later lines, by its first character."""


def explanation(outcome: Outcome, pricer: Prices, name: Hashable, bidder: str | None = None) -> str:
    """Explain an agent or an owner. `bidder` is the firm to speak of, if only a larger outcome knows it."""
    return _wrapped(_paragraphs(outcome, pricer, name, bidder))


def explanation_in_lots(
    outcome: Outcome, name: Hashable, explain: Callable[[Hashable, str | None], str]
) -> str:
    """Explain an offer of an outcome in lots, or each offer of a bidder. `explain(offer, bidder)` does so for one."""
    bidders = outcome.problem_type.columns(outcome.auction.problem).get("bidder", ())
    own = [award for award, bidder in zip(outcome.awards, bidders, strict=False) if str(bidder) == str(name)]
    if not own or name in outcome.workloads:
        return explain(name, None)
    won = [award for award in own if award.workload]
    result = f"won with {listing(rivals.with_name(award.agent) for award in won)}" if won else "won nothing"
    agents = [award.agent for award in sorted(own, key=lambda award: not award.workload)]
    paid = list(dict.fromkeys(each.owner if outcome.owners and each.owner else each.id for each in agents))
    parts = [_wrapped([f"{name} made {counted(len(own), 'offer')}, and {result}."])]
    parts += [explain(each, str(name)) for each in paid[:_MOST_TOLD]]
    if rest := paid[_MOST_TOLD:]:
        parts.append(_wrapped([f"That leaves {listing(rest)}. Explain one of those to see how it fared."]))
    return "\n\n".join(parts)


def _wrapped(paragraphs: Iterable[str]) -> str:
    lines: list[str] = []
    for paragraph in map(printable, paragraphs):
        if lines and not paragraph.startswith(" "):
            lines.append("")
        indent = _INDENTS.get(paragraph[0], "")
        lines += textwrap.wrap(
            paragraph, 100, subsequent_indent=indent, break_on_hyphens=False, break_long_words=False
        )
    return "\n".join(lines)


def _paragraphs(outcome: Outcome, pricer: Prices, name: Hashable, bidder: str | None) -> Iterator[str]:
    firm, asked = _meant(outcome, name)
    if outcome.owners is None:
        agents = asked
    else:
        agents = next((held for _, held in outcome.auction.holdings if set(asked) & set(held)), [])
    of_agent, of_owner = (
        (BuyerExplanation, BuyingOwnerExplanation)
        if any(outcome.awards[at].selling for at in agents)
        else (SellerExplanation, OwnerExplanation)
    )
    if len(agents) == 1:
        yield from of_agent(outcome, pricer, agents[0], bidder or firm).paragraphs()
    elif not agents:
        yield f"{firm} won nothing."
    elif outcome.owners is None:
        won = listing(rivals.with_name(outcome.auction.agents[at]) for at in agents)
        yield f"{firm} has the best bid for {won}. Each is paid on its own: explain one to see how."
    else:
        yield from of_owner(outcome, pricer, agents[0]).paragraphs(agents)
    if firm is None:
        yield from rivals.of_an_agent(outcome.auction.agents[asked[0]])
    else:
        yield from rivals.of_a_firm(outcome, firm)
    if outcome.not_truthful:
        yield f"These payments are not truthful: {outcome.not_truthful}."
    if outcome.seed is not None:
        yield f"This is for the draw from the seed {outcome.seed}, in which no bid has a say."


def _meant(outcome: Outcome, name: Hashable) -> tuple[str | None, list[int]]:
    """Return the owner of that name with its agents, or else no owner and the agent of that name.

    Where a name is both, it is the one that is paid.
    """
    auction = outcome.auction
    owners = {
        str(owner): held
        for owner, held in auction.holdings
        if not held or auction.agents[held[0]].owner is not None
    }
    if outcome.owners is None or str(name) not in owners:
        try:
            return None, [auction.position(name)]
        except UnknownNameError:
            if not owners:
                raise
    if str(name) not in owners:
        raise unknown_name("owner or agent", name, [*owners, *(each.id for each in auction.agents)])
    return str(name), owners[str(name)]
