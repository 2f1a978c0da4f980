"""A role that a column can play, with the headings that give it."""

import re
from collections.abc import Callable, Sequence
from typing import Any

import attrs

from mechkit.readers.tables.headings import MONEY, folded, main_words, named_columns, only, words
from mechkit.readers.tables.table import Cells
from mechkit.registry.reader import ReadOptions

_ASIDES = frozenset("is flag y n yn yes no in amount value price eur usd gbp chf".split())  # noqa: SIM905


def gist(heading: object) -> str:
    """Return a heading folded, and without units and hints such as "(EUR)" or "Y/N"."""
    return "".join(word for word in main_words(heading) if word not in _ASIDES)


@attrs.frozen
class Role:
    """What a column is for. `--column NAME=COLUMN` gives it, and so does one of its folded `headings`.

    `aliases` are other names for it in `--column`. With `by_gist`, units and hints in a heading do not matter. Several
    headings that fit are an error, unless the `first_will_do`. A column whose heading's words match `lookalike`, and
    whose cells all pass `looks_right`, stops the run until the user says whether it is meant.
    """

    name: str
    headings: tuple[str, ...] = ()
    aliases: tuple[str, ...] = attrs.field(default=(), kw_only=True)
    by_gist: bool = attrs.field(default=False, kw_only=True)
    first_will_do: bool = attrs.field(default=False, kw_only=True)
    lookalike: str = attrs.field(default="", kw_only=True)
    looks_right: Callable[[str], object] = attrs.field(default=bool, kw_only=True)

    def among(self, headings: Sequence[str]) -> str | None:
        """Return the heading that gives this role, if one does. The role's own name comes first."""
        for key in (folded, gist) if self.by_gist else (folded,):
            if found := [each for name in self.headings for each in headings if key(each) == name]:
                own = [each for each in found if key(each) == self.name]
                return found[0] if self.first_will_do else only(own or found, self.name)
        return None

    def resembles(self, heading: str) -> bool:
        return bool(self.lookalike and re.search(self.lookalike, words(heading)))

    def is_in(self, cells: Cells, options: ReadOptions) -> bool:
        """Return whether a row of headings has a column for this role, be it one that the user has named."""
        names, named = list(map(str, cells)), named_columns(options.columns)
        if self.name in named and named[self.name] is None:
            return False
        is_named = self.name in named and folded(named[self.name]) in map(folded, names)
        return is_named or self.among(names) is not None


ID, NAME = Role("id", ("id",)), Role("name", ("name",), first_will_do=True)
OWNER = Role("owner", ("owner",), by_gist=True)
RESERVE = Role(
    "reserve",
    ("reserve", "reserveprice", "reserves", "reservation"),
    by_gist=True,
    lookalike=rf"\b(reserv\w*|ceiling|max(imum)? ?{MONEY}|{MONEY} ?(cap|max|maximum|limit))\b",
    looks_right=re.compile(r"\W*\d").match,
)
OF_EVERY_TABLE = (Role("bid"), ID, NAME, OWNER, RESERVE, Role("side"))


def renamed_columns(options: ReadOptions) -> dict[str, Any]:
    """Return what the user has named of a table of bidders, other than its roles: the columns of its mechanism."""
    roles = {role.name for role in OF_EVERY_TABLE}
    return {name: heading for name, heading in named_columns(options.columns).items() if name not in roles}
