"""What the headings of columns, and the names of attributes, usually mean. Those of prices are in `prices.py`."""

import re
from collections.abc import Iterable, Sequence
from itertools import product
from typing import Any

from mechkit.readers.tables.headings import COST, MONEY, folded, main_words, only, words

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
"""These often hold cross streets, house numbers or dates."""
_END_WORDS = [*_PLAIN_ENDS, ("u", "v"), ("1", "2"), ("a", "b"), ("f", "t"), ("fr", "to")]

MEANINGS = {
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
    "level": (
        "z",
        "zlev",
        "zlevel",
        "level",
        "lev",
        "lvl",
        "elev",
        "elevation",
        "layer",
        "nodelevel",
        "gradeseparation",
    ),
}
ROLES = ("u", "v", "bid", "directed", "reverse-cost", "along", "from-level", "to-level", *MEANINGS)
AXES = (("lon", "lat"), ("x", "y"))
_FIRST_WILL_DO = ("name", "node", "geometry")
_ASIDES = frozenset("is flag y n yn yes no in amount value price eur usd gbp chf".split())  # noqa: SIM905
_WITH_ASIDES = ("required", "reserve", "owner", "lon", "lat")

# The patterns below are matched against a heading's words.
_LOOKALIKES = {
    "required": re.compile(r"\b(requi\w*|reqd?|mandatory|compulsory|obligatory|must\w*|optional)\b"),
    "reserve": re.compile(rf"\b(reserv\w*|ceiling|max(imum)? ?{MONEY}|{MONEY} ?(cap|max|maximum|limit))\b"),
}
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


def gist(heading: object) -> str:
    """Folded, and without units and hints such as "(EUR)" or "Y/N"."""
    return "".join(word for word in main_words(heading) if word not in _ASIDES)


def meaning(role: str, headings: Sequence[str]) -> str | None:
    """The heading that plays a role such as "reserve". The plain table's own name comes first."""
    for key in (folded, gist) if role in _WITH_ASIDES else (folded,):
        if found := [each for name in MEANINGS[role] for each in headings if key(each) == name]:
            own = [each for each in found if key(each) == role]
            return found[0] if role in _FIRST_WILL_DO else only(own or found, role)
    return None


def lookalikes(role: str, headings: Iterable[str]) -> list[str]:
    return [each for each in headings if role in _LOOKALIKES and _LOOKALIKES[role].search(words(each))]


def end_pairs(headings: Iterable[object]) -> list[tuple[str, str]]:
    present = set(map(folded, headings))
    pairs = [pair for pair in _ENDS if present.issuperset(pair)]
    if ("u", "v") in pairs:
        return pairs[:1]
    return pairs or [each for each in _RARER_ENDS if present.issuperset(each)]


def of_both_ends(headings: Iterable[Any], roles: Sequence[str], ends: Sequence[str] = ()) -> list[str]:
    """Columns such as x1, y1, x2, y2 or F_ZLEV, T_ZLEV: each role at the first end, and then each at the second."""
    by_folded = {folded(heading): heading for heading in headings}

    def column(end: str, role: str) -> str:
        keys = (key for word in MEANINGS[role] for key in (end + word, word + end))
        return next((by_folded[key] for key in keys if key in by_folded), "")

    named = [list(map(folded, ends))] if ends else []
    for pair in [*named, *_END_WORDS]:
        found = [column(end, role) for end, role in product(pair, roles)]
        if all(found):
            return found
    return []


def way_there(heading: str, headings: Sequence[str]) -> str | None:
    """For the cost of the way back, such as `reverse_cost`, the column of the way there. "" if it has none."""
    parts = re.sub(r"^(r|rev|reverse)(?=cost)", "reverse ", words(heading)).split()
    marker = next((word for word in parts if word in _WAY_BACK), None)
    if marker is None or not COST.search(" ".join(parts)):
        return None
    twins = [
        "".join(other if word == marker else word for word in parts)
        for other in (_WAY_BACK[marker], "", "forward")
    ]
    return next((each for twin in twins for each in headings if folded(each) == twin), "")
