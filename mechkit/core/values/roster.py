"""What is public about the agents."""

from collections.abc import Callable, Hashable, Sequence
from fractions import Fraction
from typing import Any, NoReturn

import attrs

from mechkit import plain
from mechkit.core.values.amounts import DEFAULT_PRECISION
from mechkit.errors import InputError, counted, listing


def _no_column(name: str, purpose: str) -> NoReturn:
    raise InputError(f"{purpose} needs the column {name!r}, which only a run can give it")


@attrs.frozen
class Roster:
    """The agents' ids in order. `column` gives a public figure of each, by its name and the option that needs it.

    `in_the_input` has the ids of those who have withdrawn too, so that a list for the input's rows still fits.
    Their bids have `precision` decimal places. `sides` has each one's side if the market has two, and
    `has_reserves` says whether every one of them has a reserve.
    """

    ids: Sequence[Hashable]
    column: Callable[[str, str], Sequence[Fraction]] = _no_column
    in_the_input: Sequence[Hashable] = ()
    precision: int = DEFAULT_PRECISION
    sides: Sequence[str | None] = ()
    has_reserves: bool = False

    def one_each(self, given: Any, what: str) -> list[Any]:
        """Return one value for each agent, from a mapping by id or a list in their order. A Series may be either."""
        if (by_id := plain.by_id(given, self.ids)) is None:
            listed = plain.cells(given)
            if len(listed) == len(self.ids):
                return listed
            if len(listed) != len(self.in_the_input):
                raise InputError(
                    f"there are {counted(len(listed), what)} for {counted(len(self.ids), 'agent')}"
                )
            by_id = dict(zip(self.in_the_input, listed, strict=True))
        by_text = {str(name): value for name, value in by_id.items()}
        if missing := [name for name in self.ids if str(name) not in by_text]:
            raise InputError(f"there is no {what} for {counted(len(missing), 'agent')}: {listing(missing)}")
        return [by_text[str(name)] for name in self.ids]
