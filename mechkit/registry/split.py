"""An input that holds several independent auctions, as a problem type hands it to a run."""

from __future__ import annotations

import json
from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import attrs

if TYPE_CHECKING:
    from mechkit.core.mechanisms.mechanism import Mechanism
    from mechkit.core.values.auction import Auction
    from mechkit.readers.reading import Reading


@attrs.frozen
class Subauction:
    """One of an input's independent auctions. `rows` has its agents' positions in the whole input.

    Its `settings` and its `seed` replace those of the run. `setting_columns` has the headings of the columns from
    which settings were taken, so that those count as used.
    """

    name: str
    reading: Reading
    rows: Sequence[int]
    settings: Mapping[str, Any]
    seed: int
    setting_columns: Sequence[str] = ()

    def qualified(self, name: Hashable) -> str:
        """Return an agent's or an owner's name in the whole. Quotes keep "a/b" with "c" apart from "a" with "b/c"."""
        is_plain = "/" not in self.name and '"' not in self.name
        return f"{self.name if is_plain else json.dumps(self.name, ensure_ascii=False)}/{name}"


@attrs.frozen
class Split:
    """The `subauctions` of an input, and the `problem` of their joint outcome. `noun` is what messages call one.

    If they are not independent, `together` takes the mechanism and the offers that count, and returns a mechanism and
    an auction that clear them at once. Agents that it appends stand for the auctioneer, and stay out of the outcome.
    Under the mechanisms named in `may_be_empty`, an auction with no offer left gets a warning and stops no other.
    """

    problem: Any
    subauctions: Sequence[Subauction]
    noun: str
    together: Callable[[Mechanism, Auction], tuple[Mechanism, Auction]] | None = None
    may_be_empty: Collection[str] = ()
