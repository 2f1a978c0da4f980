"""The vertices that the user names: where the tour starts and ends, and what it must visit."""

from collections.abc import Hashable, Iterable, Iterator
from typing import Any

import attrs

from mechkit import Auction, InputError, Network, ReadOptions
from mechkit.tables import key_of
from mechkit.text import unknown_name


def with_stops(auction: Auction, options: ReadOptions) -> Auction:
    """Return the auction with the start, end and visits that the options give, each in place of the network's own."""
    one_name = isinstance(options.visit, str) or not isinstance(options.visit, Iterable)
    visit = [name for name in ([options.visit] if one_name else options.visit) if name is not None]
    ends = {role: name for role in ("start", "end") if (name := getattr(options, role)) is not None}
    if not (ends or visit):
        return auction
    network = auction.problem
    names = _Names(network)
    changes: dict[str, Any] = {role: names.position(name, role) for role, name in ends.items()}
    if visit:
        changes["visit"] = [names.position(name, "visit") for entry in visit for name in names.split(entry)]
    return attrs.evolve(auction, problem=attrs.evolve(network, **changes))


class _Names:
    """The vertices by name. Commands and files give text, so 7 and "7" find each other unless both exist."""

    def __init__(self, network: Network) -> None:
        self._exact = {name: position for position, name in enumerate(network.vertices)}
        self._as_text = {str(name): position for name, position in self._exact.items()}
        self._as_meant = {key_of(name): position for name, position in self._exact.items()}

    def position(self, name: Hashable, role: str) -> int:
        if not isinstance(name, Hashable):
            raise InputError(f"--{role} takes a vertex's name, not {name!r}")
        position = self._exact.get(name, self._as_text.get(str(name), self._as_meant.get(key_of(name))))
        if position is None:
            raise unknown_name(f"vertex for --{role}:", name, self._exact)
        return position

    def split(self, entry: Hashable) -> Iterator[Hashable]:
        """Yield the names in an entry. Text is a list with commas, unless the whole of it is a name."""
        if isinstance(entry, str) and key_of(entry) not in self._as_meant:
            yield from (part if part in self._as_text else part.strip() for part in entry.split(","))
        else:
            yield entry
