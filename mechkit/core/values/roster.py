"""What is public about the agents."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any, NoReturn

import attrs

from mechkit.errors import InputError, counted, listing


def _no_column(name: str, purpose: str) -> NoReturn:
    raise InputError(f"{purpose} needs the column {name!r}, which only a run can give it")


@attrs.frozen
class Roster:
    """Their ids in order. `column` gives a public figure of each, by its name and by the option that needs it."""

    ids: Sequence[Hashable]
    column: Callable[[str, str], Sequence[Fraction]] = _no_column

    def one_each(self, given: Mapping[Any, Any] | Iterable[Any], what: str) -> list[Any]:
        """From a mapping by id, or from a list in the agents' order."""
        if not isinstance(given, Mapping):
            listed = list(given)
            if len(listed) != len(self.ids):
                raise InputError(
                    f"there are {counted(len(listed), what)} for {counted(len(self.ids), 'agent')}"
                )
            return listed
        by_text = {str(name): value for name, value in given.items()}
        if missing := [name for name in self.ids if str(name) not in by_text]:
            raise InputError(f"there is no {what} for {counted(len(missing), 'agent')}: {listing(missing)}")
        return [by_text[str(name)] for name in self.ids]
