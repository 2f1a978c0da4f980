"""Which column names the rows of a table of bidders."""

import re

from mechkit.readers.roles import vocabulary
from mechkit.readers.roles.casting import Casting
from mechkit.readers.tables.headings import main_words

_ROLE = r"(agent|bidder|buyer|seller|advertiser|participant|plant|generator|machine|customer|player)"
_ID = re.compile(rf"({_ROLE} )?id")
_NAME = re.compile(rf"({_ROLE} )?name")
_BIDDER = re.compile(_ROLE)


def could_name_rows(heading: object) -> bool:
    text = " ".join(main_words(heading))
    return any(pattern.fullmatch(text) for pattern in (_ID, _NAME, _BIDDER))


def take_id(casting: Casting) -> None:
    """A column of ids or of names, or else one of bidders, if those all differ. The owners have been taken."""
    if casting.named("id") is not None:
        return
    table, owner = casting.table, casting.column("owner")

    def fitting(pattern: re.Pattern[str]) -> list[str]:
        return [each for each in casting.free if pattern.fullmatch(" ".join(main_words(each)))]

    def all_differ(heading: str) -> bool:
        return len(set(map(str, table.cells(heading)))) == len(table.rows)

    bidders = [*([owner] if owner else []), *fitting(_BIDDER)]
    found = [*fitting(_ID), *fitting(_NAME), *filter(None, [table.key]), *filter(all_differ, bidders)]
    if found:
        casting.assign("id", found[0])
    if not owner and (repeating := [each for each in fitting(_BIDDER) if not all_differ(each)]):
        casting.assign("owner", repeating[0])
    if name := vocabulary.meaning("name", fitting(_NAME)):
        casting.assign("name", name)
