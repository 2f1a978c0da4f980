"""Names that people mean to be one, though they are spelt apart."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from typing import Any

from mechkit.errors import notice

Alike = Callable[[list[Hashable]], list[list[Hashable]]]
"""A function from names to the groups among them that nearly agree."""

_INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u200b\u200e\u200f\u2060\ufeff"))
_WHOLE = re.compile(r"(-?\d+)[.,]0+")


def key_of(name: object) -> str:
    """Return a key that is the same for names that differ in Unicode's forms, in white space, or as 1 and 1.0 do."""
    text = str(name)
    if text.isascii() and text.isalnum():
        return text
    text = " ".join(unicodedata.normalize("NFC", text.translate(_INVISIBLE)).split())
    return match[1] if (match := _WHOLE.fullmatch(text)) else text


def unified(names: Iterable[Hashable], what: str, alike: Alike | None = None) -> dict[Hashable, Hashable]:
    """Map each name with several spellings to the shortest of them. Others that come close get a notice."""
    distinct = list(dict.fromkeys(names))
    if _are_plain_numbers(distinct):
        return {}  # plain numbers have no twins, and large inputs are full of them
    twins = _groups(distinct, key_of)
    if twins:
        notice(f"these spellings were each taken for one {what}: {_listed(twins)}")
    plainest = {name: min(group, key=lambda each: len(str(each))) for group in twins for name in group}
    warn_of_twins((plainest.get(name, name) for name in distinct), what, alike)
    return plainest


def _are_plain_numbers(names: list[Any]) -> bool:
    if set(map(type, names)) != {str} or not ((digits := "".join(names)).isascii() and digits.isdigit()):
        return False
    return not re.search(",0[0-9]", ",".join(["", *names]))


def warn_of_twins(names: Iterable[Hashable], what: str, alike: Alike | None = None) -> None:
    """Give a notice of names that nearly agree. They stay apart, since A and a may be two, and so may 007 and 7."""

    def loosely(name: Hashable) -> str:
        return unicodedata.normalize("NFKC", key_of(name)).casefold().lstrip("0")

    distinct = list(dict.fromkeys(names))
    if twins := alike(distinct) if alike else _groups(distinct, loosely):
        notice(f"these names nearly agree, but each counts as a separate {what}: {_listed(twins)}")


def _groups(names: Iterable[Hashable], key: Callable[[Hashable], str]) -> list[list[Hashable]]:
    groups = defaultdict(list)
    for name in names:
        groups[key(name)].append(name)
    return [group for group in groups.values() if len(group) > 1]


def _listed(groups: list[list[Hashable]]) -> str:
    rest = f"; and {len(groups) - 5:,} more" if len(groups) > 5 else ""
    return "; ".join(" and ".join(map(repr, group)) for group in groups[:5]) + rest
