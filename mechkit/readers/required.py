"""Required edges, chosen by their attributes."""

import re

import attrs
import numpy as np

from mechkit.core.values.auction import Agent, Auction
from mechkit.errors import InputError, counted, listing, notice
from mechkit.graphs.checks import network_of
from mechkit.readers import headings
from mechkit.readers.cells import Unusable, is_blank
from mechkit.readers.names import key_of
from mechkit.readers.options import log_of
from mechkit.registry.reader import ReadOptions


def with_required(auction: Auction, options: ReadOptions) -> Auction:
    """The conditions replace whatever the file marks as required."""
    network, chosen = network_of(auction, "--required"), set()
    names = list(dict.fromkeys(["id", *(str(name) for agent in auction.agents for name in agent.attributes)]))
    for condition in [options.required] if isinstance(options.required, str) else options.required:
        key, equals, text = condition.partition("=")
        if not equals:
            raise InputError(
                f"--required takes ATTRIBUTE=VALUE, such as highway=residential, not {condition!r}"
            )
        name, wanted = (
            headings.named(key.strip(), names, "attribute"),
            {key_of(part).casefold() for part in [text, *text.split(",")]},
        )
        if name == log_of(options).bid_column:
            notice(
                f"warning: --required looks at {name!r}, which holds the bids. An owner can then decide what is "
                "required, and the payments are not truthful. Choose by a public column, or join the bids with --bids"
            )
        values = [_values(agent, name) for agent in auction.agents]
        matching = {index for index, own in enumerate(values) if own & wanted}
        if not matching:
            raise InputError(
                f"no edge has {condition}. Its values are: {listing(sorted(set().union(*values)), 12)}"
            )
        chosen |= matching
    replaced = f", in place of the {len(network.required):,} that the input marks" if network.required else ""
    notice(f"--required chose {len(chosen):,} of {counted(len(network.edges), 'edge')}{replaced}")
    edges = [attrs.evolve(edge, required=index in chosen) for index, edge in enumerate(network.edges)]
    return attrs.evolve(auction, problem=attrs.evolve(network, edges=edges))


def _values(agent: Agent, name: str) -> set[str]:
    """OSMnx gives a street that it merged from several a list of values, and writes that as text."""
    value = agent.id if name == "id" else agent.attributes.get(name)
    if isinstance(value, Unusable):
        raise InputError(f"{agent.place}: {name} {value.why}")
    if isinstance(value, str) and value.startswith("[") and value.endswith("]"):
        value = [item.strip("'\"") for item in re.findall(r"'[^']*'|\"[^\"]*\"|[^,\s]+", value[1:-1])]
    return {
        key_of(item).casefold()
        for item in (value if isinstance(value, list | tuple | set | np.ndarray) else [value])
        if not is_blank(item)
    }
