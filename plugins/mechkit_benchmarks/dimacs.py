"""The shortest-path format of the 9th DIMACS Challenge: `p sp VERTICES ARCS`, then `a TAIL HEAD LENGTH`."""

from pathlib import Path

from mechkit import Agent, Auction, InputError, ReadOptions
from mechkit.files import check_count, read_text, warn_of_open_end
from mechkit_benchmarks.numbered import (
    numbered_lines,
    require_own_bids,
    vertex_name,
    vertex_names,
    whole_number,
)
from mechkit_networks import EdgeRow, build, by_equal_bids, require_costs


def read_dimacs(path: Path, options: ReadOptions) -> Auction:
    require_own_bids(options)
    text = read_text(path, options.encoding, names_matter=False)
    lines = [(f"line {number}", line.split()) for number, line in numbered_lines(text) if line[0] != "c"]
    if not lines or lines[0][1][:2] != ["p", "sp"] or len(lines[0][1]) != 4:
        raise InputError("after the comments, expected the line `p sp VERTICES ARCS`")
    size, promised = (whole_number(word, f"{lines[0][0]}: a count") for word in lines[0][1][2:])
    check_count(promised, "edges")
    vertices, rows = vertex_names(size), []
    for number, (place, fields) in enumerate(lines[1:], 1):
        if len(fields) != 4 or fields[0] != "a":
            raise InputError(f"{place}: expected `a TAIL HEAD LENGTH`, not {' '.join(fields)[:40]!r}")
        u, v = (vertex_name(word, size, place) for word in fields[1:3])
        agent = Agent(str(number), fields[3], place=place, attributes={"length": fields[3]})
        rows.append(EdgeRow(u, v, agent, directed=True))
    if len(rows) != promised:
        raise InputError(f"it has {len(rows):,} arcs, but its header promises {promised:,}. Is it cut short?")
    require_costs(row.agent for row in rows)
    warn_of_open_end(text)
    return build(by_equal_bids(rows, options), vertices)
