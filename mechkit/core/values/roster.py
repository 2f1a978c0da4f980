"""What is public about the agents."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from fractions import Fraction
from typing import Any, NoReturn

import attrs

from mechkit.errors import InputError, counted, listing


def _no_column(name: str, purpose: str) -> NoReturn:
    raise InputError(f"{purpose} needs the column {name!r}, which only a run can give it")


@attrs.frozen
class Roster:
    """Their ids in order. `column` gives a public figure of each, by its name and by the option that needs it.

    `in_the_input` has the ids of those who have withdrawn too, so that a list for the input's rows still fits.
    """

    ids: Sequence[Hashable]
    column: Callable[[str, str], Sequence[Fraction]] = _no_column
    in_the_input: Sequence[Hashable] = ()

    def one_each(self, given: Any, what: str) -> list[Any]:
        """From a mapping by id, or from a list in the agents' order. A pandas Series may be either."""
        if not self._goes_by_id(given):
            listed = list(given)
            if len(listed) == len(self.ids):
                return listed
            if len(listed) != len(self.in_the_input):
                raise InputError(
                    f"there are {counted(len(listed), what)} for {counted(len(self.ids), 'agent')}"
                )
            given = dict(zip(self.in_the_input, listed, strict=True))
        by_text = {str(name): value for name, value in given.items()}
        if missing := [name for name in self.ids if str(name) not in by_text]:
            raise InputError(f"there is no {what} for {counted(len(missing), 'agent')}: {listing(missing)}")
        return [by_text[str(name)] for name in self.ids]

    def _goes_by_id(self, given: Any) -> bool:
        if isinstance(given, Mapping):
            return True
        if not hasattr(given, "items"):
            return False
        if given.index.name is not None or given.index.dtype.kind != "i":
            return True
        # Unnamed whole numbers may be what is left of a DataFrame's row numbers, which are not mechkit's.
        are_row_numbers = list(self.ids) == [str(row + 1) for row in range(len(self.ids))]
        return not are_row_numbers and set(map(str, self.ids)) <= set(map(str, given.index))
