"""What the headings of columns, and the names of attributes, usually mean."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

from mechkit.errors import InputError, listing, unknown_name

_PLAIN_ENDS = [
    ("source", "target"),
    ("from", "to"),
    ("start", "end"),
    ("origin", "destination"),
    ("tail", "head"),
    ("src", "dst"),
]
_ENDS = [
    ("u", "v"),
    *(
        (one + suffix, other + suffix)
        for one, other in _PLAIN_ENDS
        for suffix in ("", "node", "vertex", "id", "nodeid")
    ),
    *(
        (noun + one, noun + other)
        for noun in ("node", "vertex")
        for one, other in ("12", "ab", "uv", ("from", "to"))
    ),
]
ARC_ENDS = ("initnode", "termnode")
"""TNTP's. Under these every row is one-way."""
_RARER_ENDS = [("fnode", "tnode"), ("anode", "bnode"), ARC_ENDS]
LOOSE_ENDS = _PLAIN_ENDS[1:4]
"""On a map these often hold cross streets, house numbers or dates."""
END_WORDS = [*_PLAIN_ENDS, ("u", "v"), ("1", "2"), ("a", "b"), ("f", "t")]

_MEANINGS = {
    "id": ("id", "edgeid", "linkid"),
    "required": ("required", "isrequired", "req", "mandatory", "compulsory", "obligatory"),
    "reserve": ("reserve", "reserveprice", "reserves", "reservation"),
    "owner": ("owner",),
    "name": ("name", "street", "streetname", "road", "roadname", "trail"),
    "geometry": ("geometry", "wkt", "geom", "thegeom", "wktgeom", "wktgeometry", "shape"),
    "node": ("id", "node", "nodeid", "vertex", "vertexid", "osmid", "name"),
    "lon": ("lon", "lng", "long", "longitude"),
    "lat": ("lat", "latitude"),
    "x": ("x", "easting"),
    "y": ("y", "northing"),
}
ROLES = ("u", "v", "bid", "directed", "reverse-cost", *_MEANINGS)
AXES = (("lon", "lat"), ("x", "y"))
_FIRST_WILL_DO = ("name", "node", "geometry")
_ASIDES = {
    "is",
    "flag",
    "y",
    "n",
    "yn",
    "yes",
    "no",
    "in",
    "amount",
    "value",
    "price",
    "eur",
    "usd",
    "gbp",
    "chf",
}
_WITH_ASIDES = ("required", "reserve", "owner", "lon", "lat")

# The patterns below are matched against a heading's words, which have single spaces between them.
_MONEY = r"(bid|offer|quote|cost|price)s?"
_BID = re.compile(rf"\b({_MONEY}|(weight|length|distance)s?|dist)\b")
_LOOKALIKES = {
    "required": re.compile(r"\b(requi\w*|reqd?|mandatory|compulsory|obligatory|must\w*|optional)\b"),
    "reserve": re.compile(rf"\b(reserv\w*|ceiling|max(imum)? ?{_MONEY}|{_MONEY} ?(cap|max|maximum|limit))\b"),
}
_MEASURED = re.compile(r"\b(shape|st|geom) ?length")
_WAY_BACK = {
    "reverse": "",
    "rev": "",
    "backward": "forward",
    "back": "",
    "bwd": "fwd",
    "tf": "ft",
    "ba": "ab",
}
"""The word that marks the cost of the way back, with its counterpart for the way there."""


def folded(heading: object) -> str:
    """Without case, spacing and punctuation."""
    return "".join(filter(str.isalnum, str(heading).casefold()))


@lru_cache(maxsize=1024)
def words(heading: str) -> str:
    return " ".join(re.findall(r"[^\W\d_]+|\d+", re.sub("(?<=[a-z])(?=[A-Z])", " ", heading).casefold()))


def gist(heading: object) -> str:
    """Folded, and without units and hints such as "(EUR)" or "Y/N"."""
    plain = re.sub(r"\(.*?\)|\[.*?\]", " ", str(heading))
    return "".join(word for word in words(plain).split() if word not in _ASIDES)


def named(wanted: object, headings: Sequence[str], what: str = "column") -> str:
    """The heading that the user has named: exactly, loosely, or by its number from 1."""
    text = str(wanted)
    found = [each for each in headings if each == text] or [
        each for each in headings if folded(each) == folded(text)
    ]
    if not found and what == "column" and is_position(text) and int(text) <= len(headings):
        return headings[int(text) - 1]
    if not found:
        raise unknown_name(what, wanted, dict.fromkeys(filter(None, headings)))
    return _only(found, text)


def is_position(wanted: object) -> bool:
    return bool(re.fullmatch(r"[1-9][0-9]?", str(wanted).strip()))


def meaning(role: str, headings: Sequence[str]) -> str | None:
    """The heading that plays a role such as "reserve". The plain table's own name comes first."""
    for key in (folded, gist) if role in _WITH_ASIDES else (folded,):
        if found := [each for name in _MEANINGS[role] for each in headings if key(each) == name]:
            own = [each for each in found if key(each) == role]
            return found[0] if role in _FIRST_WILL_DO else _only(own or found, role)
    return None


def spellings(role: str) -> tuple[str, ...]:
    return _MEANINGS[role]


def lookalikes(role: str, headings: Iterable[str]) -> list[str]:
    return [each for each in headings if role in _LOOKALIKES and _LOOKALIKES[role].search(words(each))]


def end_pairs(headings: Iterable[object]) -> list[tuple[str, str]]:
    present = set(map(folded, headings))
    pairs = [pair for pair in _ENDS if present.issuperset(pair)]
    return (
        pairs[:1] if ("u", "v") in pairs else pairs or [each for each in _RARER_ENDS if present >= set(each)]
    )


def way_there(heading: str, headings: Sequence[str]) -> str | None:
    """For the cost of the way back, such as `reverse_cost`, the column of the way there. "" if it has none."""
    parts = re.sub(r"^(r|rev|reverse)(?=cost)", "reverse ", words(heading)).split()
    marker = next((word for word in parts if word in _WAY_BACK), None)
    if marker is None or not _BID.search(" ".join(parts)):
        return None
    twins = [
        "".join(other if word == marker else word for word in parts)
        for other in (_WAY_BACK[marker], "", "forward")
    ]
    return next((each for twin in twins for each in headings if folded(each) == twin), "")


def bid_candidates(headings: Sequence[str], with_measured: bool = True) -> list[str]:
    """Without `with_measured`, a GIS program's own length is left out: it may be in degrees or in feet."""
    own = [each for each in headings if folded(each) == "bid"]
    found = [
        each
        for each in headings
        if _BID.search(words(each))
        and gist(each) not in _MEANINGS["reserve"]
        and not way_there(each, headings)
        and (with_measured or not _MEASURED.search(words(each)))
    ]
    plain = [each for each in found if each not in lookalikes("reserve", found)]
    return own or [each for each in found if gist(each) in ("bid", "bids")] or plain or found


def _only(found: list[str], role: str) -> str:
    if len(found) > 1:
        remedy = (
            "Rename or remove all but one" if len(set(found)) == 1 else "Name one with --column ROLE=COLUMN"
        )
        raise InputError(f"there are several columns for {role}: {listing(found)}. {remedy}")
    return found[0]
