"""The format that CARPLIB and Corberán, Plana and Sanchis share: a Spanish header, then lists of edges."""

import re
from pathlib import Path

from mechkit import Agent, Auction, InputError, ReadOptions, notice
from mechkit.files import check_count, read_text
from mechkit.tables import amount
from mechkit_benchmarks.numbered import (
    numbered_lines,
    require_own_bids,
    vertex_name,
    vertex_names,
    whole_number,
)
from mechkit_networks import EdgeRow, Point, build, coordinate

_FORBIDDEN = 99999999
_EDGE = re.compile(
    r"\(\s*(\d+)\s*,\s*(\d+)\s*\)\s*coste\s+(\S+)(?:\s+demanda\s+(\S+)|\s+(\S+))?", re.IGNORECASE
)
_LISTS = {"LISTA_ARISTAS_REQ": "ARISTAS_REQ", "LISTA_ARISTAS_NOREQ": "ARISTAS_NOREQ"}

Line = tuple[str, str]


def read_arc_routing(path: Path, options: ReadOptions) -> Auction:
    require_own_bids(options)
    text = read_text(path, options.encoding, names_matter=False)
    header, sections = _split(text)
    size = _count(header, "VERTICES")
    vertices, is_capacitated = vertex_names(size), "CAPACIDAD" in header
    rows: list[EdgeRow] = []
    for section, count in _LISTS.items():
        promised, lines = _count(header, count), sections.get(section, [])
        if len(lines) != promised:
            raise InputError(
                f"{section} has {len(lines):,} edges, but {count} promises {promised:,}. Is it cut short?"
            )
        for place, line in lines:
            rows.append(_row(place, line, len(rows) + 1, size, count == "ARISTAS_REQ", not is_capacitated))
    if is_capacitated:
        if not header.get("DEPOSITO"):
            raise InputError("it is cut short: the closing DEPOSITO line is missing")
        notice("read as a rural postman problem: the demands, the capacity and the depot are ignored")
    points = _coordinates(sections["COORDENADAS"], size) if "COORDENADAS" in sections else None
    return build(rows, vertices, points)


def _split(text: str) -> tuple[dict[str, str], dict[str, list[Line]]]:
    header: dict[str, str] = {}
    sections: dict[str, list[Line]] = {}
    current = None
    for number, line in numbered_lines(text):
        key, colon, value = (part.strip() for part in line.upper().partition(":"))
        if key in _LISTS or key.startswith("COORDENADAS"):
            current = key.split()[0]
            if current in sections:
                raise InputError(f"line {number}: {current} comes a second time")
            sections[current] = []
        elif current in _LISTS if line[0] == "(" else current == "COORDENADAS" and line[0].isdigit():
            sections[current or ""].append((f"line {number}", line))
        elif colon:
            header.setdefault(key, value)
        elif line[0] != "=" and current != "COORDENADAS":  # free text follows the coordinates
            raise InputError(f"line {number}: expected an edge or a header, not {line[:40]!r}")
    return header, sections


def _count(header: dict[str, str], key: str) -> int:
    if key not in header:
        raise InputError(f"the header lacks {key}")
    count = whole_number(header[key], key)
    check_count(count, key)
    return count


def _row(place: str, line: str, number: int, size: int, required: bool, has_two_costs: bool) -> EdgeRow:
    match = _EDGE.fullmatch(line)
    if not match or bool(match[5]) != has_two_costs:
        form = "( U, V) coste THERE BACK" if has_two_costs else "( U, V) coste COST"
        raise InputError(f"{place}: expected `{form}`, not {line[:50]!r}. Is it cut short?")
    u, v = (vertex_name(word, size, place) for word in match.group(1, 2))
    there, back = (amount(cost, f"{place}: the cost") for cost in (match[3], match[5] or match[3]))
    if (there == back) == (_FORBIDDEN in (there, back)):
        why = (
            "forbids both directions"
            if there == back
            else "costs differently in its two directions, but an owner has one bid"
        )
        raise InputError(f"{place}: the edge {why}")
    if there == _FORBIDDEN:
        u, v, there, back = v, u, back, there
    agent = Agent(str(number), there, place=place, attributes={"demand": match[4]} if match[4] else {})
    return EdgeRow(u, v, agent, directed=back == _FORBIDDEN, required=required)


def _coordinates(lines: list[Line], size: int) -> dict[str, Point]:
    points = {}
    for place, line in lines[:size]:
        vertex, x, y = [*line.split(), "", ""][:3]
        points[vertex_name(vertex, size, place)] = (
            coordinate(x, f"{place}: x"),
            coordinate(y, f"{place}: y"),
        )
    if len(points) != size:
        raise InputError(f"it has coordinates for {len(points):,} of {size:,} vertices. Is it cut short?")
    return points
