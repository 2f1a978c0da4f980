"""What the headings of a network's columns, and the names of its attributes, usually mean."""

from collections.abc import Iterable, Sequence
from itertools import product
from typing import Any

from mechkit.tables import MARKS, Role, RoleFinder, Roles, folded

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
"""TNTP's headings for the ends. Under these every row is one-way."""
_RARER_ENDS = [("fnode", "tnode"), ("anode", "bnode"), ARC_ENDS]
LOOSE_ENDS = _PLAIN_ENDS[1:4]
"""The headings for ends that often hold cross streets, house numbers or dates instead."""
_END_WORDS = [*_PLAIN_ENDS, ("u", "v"), ("1", "2"), ("a", "b"), ("f", "t"), ("fr", "to")]

EDGE_ID = Role("id", ("id", "edgeid", "linkid"))
STREET = Role("name", ("name", "street", "streetname", "road", "roadname", "trail"), first_will_do=True)
REQUIRED = Role(
    "required",
    ("required", "isrequired", "req", "mandatory", "compulsory", "obligatory"),
    by_gist=True,
    lookalike=r"\b(requi\w*|reqd?|mandatory|compulsory|obligatory|must\w*|optional)\b",
    looks_right=MARKS.__contains__,
)
GEOMETRY = Role(
    "geometry", ("geometry", "wkt", "geom", "thegeom", "wktgeom", "wktgeometry", "shape"), first_will_do=True
)
NODE = Role("node", ("id", "node", "nodeid", "vertex", "vertexid", "osmid", "name"), first_will_do=True)
LEVEL = Role(
    "level",
    (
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
)
AXES = (
    (
        Role("lon", ("lon", "lng", "long", "longitude"), by_gist=True),
        Role("lat", ("lat", "latitude"), by_gist=True),
    ),
    (Role("x", ("x", "easting")), Role("y", ("y", "northing"))),
)
ROLES = (
    *map(Role, ("u", "v", "reverse-cost", "along", "from-level", "to-level")),
    Role("directed", aliases=("direction", "oneway")),
    *(REQUIRED, GEOMETRY, NODE, LEVEL, *AXES[0], *AXES[1]),
)


def ends_of(roles: RoleFinder | Roles) -> list[str]:
    """Return the columns of an edge's two ends, if the table has them."""
    return [*roles.taken.get("u", ()), *roles.taken.get("v", ())]


def end_pairs(headings: Iterable[object]) -> list[tuple[str, str]]:
    present = set(map(folded, headings))
    pairs = [pair for pair in _ENDS if present.issuperset(pair)]
    if ("u", "v") in pairs:
        return pairs[:1]
    return pairs or [each for each in _RARER_ENDS if present.issuperset(each)]


def of_both_ends(headings: Iterable[Any], roles: Sequence[Role], ends: Sequence[str] = ()) -> list[str]:
    """Return columns such as x1, y1, x2, y2 or F_ZLEV, T_ZLEV: each role at the first end, then each at the second."""
    by_folded = {folded(heading): heading for heading in headings}

    def column(end: str, role: Role) -> str:
        keys = (key for word in role.headings for key in (end + word, word + end))
        return next((by_folded[key] for key in keys if key in by_folded), "")

    named = [list(map(folded, ends))] if ends else []
    for pair in [*named, *_END_WORDS]:
        found = [column(end, role) for end, role in product(pair, roles)]
        if all(found):
            return found
    return []
