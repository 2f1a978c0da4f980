"""Why someone gets its payment, in plain words."""

import textwrap
from collections.abc import Hashable, Iterator

from mechkit.core.payments.owners import holdings
from mechkit.core.payments.pricer import Pricer
from mechkit.errors import UnknownNameError, unknown_name
from mechkit.results.settlement import Settlement
from mechkit.results.views.explaining.buyer import BuyerStory
from mechkit.results.views.explaining.owner import OwnerStory
from mechkit.results.views.explaining.seller import SellerStory
from mechkit.results.views.text import printable


def explanation(outcome: Settlement, pricer: Pricer, name: Hashable) -> str:
    lines: list[str] = []
    for paragraph in map(printable, _paragraphs(outcome, pricer, name)):
        lines += [""] * (bool(lines) and not paragraph.startswith(" "))
        indent = "    " if paragraph.startswith(" ") else "  " * paragraph.startswith("-")
        lines += textwrap.wrap(
            paragraph, 100, subsequent_indent=indent, break_on_hyphens=False, break_long_words=False
        )
    return "\n".join(lines)


def _paragraphs(outcome: Settlement, pricer: Pricer, name: Hashable) -> Iterator[str]:
    agents = [outcome.auction.position(name)] if outcome.owners is None else _held_by(outcome, name)
    if len(agents) > 1:
        yield from OwnerStory(outcome, pricer, agents[0]).paragraphs(agents)
    else:
        yield from (BuyerStory if outcome.selling else SellerStory)(outcome, pricer, agents[0]).paragraphs()
    if outcome.seed is not None:
        yield f"This is for the draw from the seed {outcome.seed}, in which no bid has a say."


def _held_by(outcome: Settlement, name: Hashable) -> list[int]:
    """The agents of the owner of that name, or else of whoever holds the agent of that name."""
    held = [agents for _, agents in holdings(outcome.auction)]
    owners = {
        str(owner): agents
        for agents in held
        if (owner := outcome.auction.agents[agents[0]].owner) is not None
    }
    if str(name) in owners:
        return owners[str(name)]
    try:
        position = outcome.auction.position(name)
    except UnknownNameError:
        raise unknown_name(
            "owner or agent", name, [*owners, *(each.id for each in outcome.auction.agents)]
        ) from None
    return next(agents for agents in held if position in agents)
