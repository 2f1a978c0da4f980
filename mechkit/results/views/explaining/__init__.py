"""Why someone gets its payment, in plain words."""

import textwrap
from collections.abc import Hashable, Iterator

from mechkit.core.payments.owners import holdings
from mechkit.errors import UnknownNameError, unknown_name
from mechkit.results.settlement import Settlement
from mechkit.results.views.explaining.buyer import BuyerStory
from mechkit.results.views.explaining.owner import BuyingOwnerStory, OwnerStory
from mechkit.results.views.explaining.seller import SellerStory
from mechkit.results.views.text import printable

_INDENTS = {" ": "    ", "-": "  "}
"""By a paragraph's first character, that of its later lines."""


def explanation(outcome: Settlement, name: Hashable) -> str:
    lines: list[str] = []
    for paragraph in map(printable, _paragraphs(outcome, name)):
        if lines and not paragraph.startswith(" "):
            lines.append("")
        indent = _INDENTS.get(paragraph[0], "")
        lines += textwrap.wrap(
            paragraph, 100, subsequent_indent=indent, break_on_hyphens=False, break_long_words=False
        )
    return "\n".join(lines)


def _paragraphs(outcome: Settlement, name: Hashable) -> Iterator[str]:
    pricer = outcome._live_pricer()
    agents = [outcome.auction.position(name)] if outcome.owners is None else _held_by(outcome, name)
    of_agent, of_owner = (BuyerStory, BuyingOwnerStory) if outcome.selling else (SellerStory, OwnerStory)
    if len(agents) > 1:
        yield from of_owner(outcome, pricer, agents[0]).paragraphs(agents)
    else:
        yield from of_agent(outcome, pricer, agents[0]).paragraphs()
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
