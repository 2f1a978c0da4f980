"""Symmetric TSPLIB instances, as complete graphs. Written by hand so as to refuse a short or huge file early."""

import math
import re
from collections.abc import Callable, Sequence
from itertools import combinations
from pathlib import Path

from mechkit import Agent, Auction, InputError, ReadOptions
from mechkit.files import check_count, ends_in_mid_line, read_text
from mechkit.tables import amount
from mechkit.text import unknown_name
from mechkit_benchmarks.numbered import (
    numbered_lines,
    require_own_bids,
    vertex_name,
    vertex_names,
    whole_number,
)
from mechkit_networks import EdgeRow, build, coordinate

Place = Sequence[float]
Lines = list[tuple[str, list[str]]]
_SECTIONS = ("NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION", "DISPLAY_DATA_SECTION")


def _degrees(value: float) -> float:
    """Return a GEO coordinate in degrees. That format writes degrees before the point and minutes after it."""
    return int(value) + 5 * (value - int(value)) / 3


def _geographic(one: Place, other: Place) -> int:
    # The published optima depend on these very constants, and on rounding up.
    (lat1, lon1), (lat2, lon2) = (
        [3.141592 * _degrees(part) / 180 for part in place] for place in (one, other)
    )
    across = math.cos(lon1 - lon2)
    cosine = ((1 + across) * math.cos(lat1 - lat2) - (1 - across) * math.cos(lat1 + lat2)) / 2
    return int(6378.388 * math.acos(max(-1, min(1, cosine))) + 1)


def _gaps(one: Place, other: Place) -> list[float]:
    return [abs(a - b) for a, b in zip(one, other, strict=True)]


def _squares(one: Place, other: Place) -> float:
    """Return the squared distance, added up as TSPLIB does. `math.dist` and `sum` would round some halves otherwise."""
    total = 0.0
    for a, b in zip(one, other, strict=True):
        total += (a - b) * (a - b)
    return total


_DISTANCES: dict[str, Callable[[Place, Place], int]] = {
    "EUC": lambda one, other: int(math.sqrt(_squares(one, other)) + 0.5),
    "CEIL": lambda one, other: math.ceil(math.sqrt(_squares(one, other))),
    "MAN": lambda one, other: int(sum(_gaps(one, other)) + 0.5),
    "MAX": lambda one, other: int(max(_gaps(one, other)) + 0.5),
    "ATT": lambda one, other: math.ceil(math.sqrt(_squares(one, other) / 10)),
    "GEO": _geographic,
}
_ROWS: dict[str, Callable[[int, int], range]] = {"FULL_MATRIX": lambda row, size: range(size)}
for _names, _columns in {
    ("UPPER_ROW", "LOWER_COL"): lambda row, size: range(row + 1, size),
    ("LOWER_ROW", "UPPER_COL"): lambda row, size: range(row),
    ("UPPER_DIAG_ROW", "LOWER_DIAG_COL"): lambda row, size: range(row, size),
    ("LOWER_DIAG_ROW", "UPPER_DIAG_COL"): lambda row, size: range(row + 1),
}.items():
    _ROWS |= dict.fromkeys(_names, _columns)


def read_tsplib(path: Path, options: ReadOptions) -> Auction:
    require_own_bids(options)
    header, sections = _split(read_text(path, options.encoding, names_matter=False))
    size, kind = whole_number(header.get("DIMENSION", ""), "DIMENSION"), header.get("EDGE_WEIGHT_TYPE", "")
    names, metric = vertex_names(size), re.sub("_[23]D$", "", kind)
    drawn = sections.get("DISPLAY_DATA_SECTION")
    points = None if drawn is None else _places(drawn, size, 2, "DISPLAY_DATA_SECTION")
    if kind == "EXPLICIT":
        costs = _matrix(sections.get("EDGE_WEIGHT_SECTION", []), header.get("EDGE_WEIGHT_FORMAT", ""), size)
    elif metric in _DISTANCES:
        places = _places(
            sections.get("NODE_COORD_SECTION", []),
            size,
            3 if kind == f"{metric}_3D" != "GEO_3D" else 2,
            "NODE_COORD_SECTION",
        )
        costs = [_DISTANCES[metric](one, other) for one, other in combinations(places, 2)]
        points = (
            [(_degrees(lon), _degrees(lat)) for lat, lon in places] if metric == "GEO" else points or places
        )
    else:
        raise unknown_name(
            "EDGE_WEIGHT_TYPE",
            kind,
            ["EXPLICIT", "EUC_2D", "EUC_3D", "CEIL_2D", "MAN_2D", "MAX_2D", "ATT", "GEO"],
        )
    pairs = enumerate(zip(combinations(names, 2), costs, strict=True), 1)
    rows = (EdgeRow(u, v, Agent(str(number), cost)) for number, ((u, v), cost) in pairs)
    coordinates = {name: (point[0], point[1]) for name, point in zip(names, points or (), strict=False)}
    return build(rows, names, coordinates, geographic=metric == "GEO")


def _split(text: str) -> tuple[dict[str, str], dict[str, Lines]]:
    header: dict[str, str] = {}
    sections: dict[str, Lines] = {}
    current = None
    for number, line in numbered_lines(text):
        key, colon, value = (part.strip() for part in line.upper().partition(":"))
        if key == "EOF":
            return header, sections
        if key in _SECTIONS:
            current = sections.setdefault(key, [])
        elif colon:
            header[key] = value
            _check_header(key, value)
        elif current is not None and not line[0].isalpha():
            current.append((f"line {number}", line.split()))
        else:
            raise InputError(f"line {number}: {line[:40]!r} is no part of a symmetric TSP that mechkit reads")
    if ends_in_mid_line(text):
        raise InputError("it ends in the middle of a line, and without EOF. Is it cut short?")
    return header, sections


def _check_header(key: str, value: str) -> None:
    if key == "TYPE" and value.split()[:1] != ["TSP"]:
        raise InputError(f"its TYPE is {value!r}, and only the symmetric TSP is read")
    if key == "DIMENSION":
        check_count(
            math.comb(whole_number(value, key), 2), f"edges in the complete graph of its {value} cities"
        )


def _places(lines: Lines, size: int, axes: int, section: str) -> list[Place]:
    places = {}
    for place, words in lines:
        if len(words) != axes + 1:
            raise InputError(f"{place}: expected a city's number and {axes} coordinates. Is it cut short?")
        places[vertex_name(words[0], size, place)] = [
            coordinate(word, f"{place}: a coordinate") for word in words[1:]
        ]
    if not len(lines) == len(places) == size:
        raise InputError(
            f"{section} has {len(lines):,} lines for {len(places):,} of {size:,} cities. Is it cut short?"
        )
    return [places[name] for name in vertex_names(size)]


def _matrix(lines: Lines, form: str, size: int) -> list[object]:
    if form not in _ROWS:
        raise unknown_name("EDGE_WEIGHT_FORMAT", form, _ROWS)
    cells = [(row, column) for row in range(size) for column in _ROWS[form](row, size)]
    words = [(place, word) for place, line in lines for word in line]
    if len(words) != len(cells):
        raise InputError(
            f"the matrix has {len(words):,} numbers where {form} needs {len(cells):,}. Is it cut short?"
        )
    costs: dict[tuple[int, int], object] = {}
    for (row, column), (place, word) in zip(cells, words, strict=True):
        if row != column:
            cost = amount(word, f"{place}: a distance")
            if costs.setdefault((min(row, column), max(row, column)), cost) != cost:
                raise InputError(
                    f"{place}: the matrix is not symmetric between cities {column + 1} and {row + 1}"
                )
    return [costs[pair] for pair in combinations(range(size), 2)]
