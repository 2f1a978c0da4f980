"""The networks of Transportation Networks for Research: metadata in angle brackets, then one-way links."""

import re
from pathlib import Path

from mechkit import InputError, Reading, ReadOptions, notice
from mechkit.files import check_count, read_text
from mechkit.tables import Table
from mechkit_benchmarks.numbered import numbered_lines, whole_number
from mechkit_networks import network_of_table

# The format fixes the order, and the files word their headings as they like.
_COLUMNS = [
    "init_node",
    "term_node",
    "capacity",
    "length",
    "free_flow_time",
    "b",
    "power",
    "speed",
    "toll",
    "link_type",
]


def read_tntp(path: Path, options: ReadOptions) -> Reading:
    metadata: dict[str, str] = {}
    places, rows = [], []
    for number, line in numbered_lines(read_text(path, options.encoding, names_matter=False)):
        if entry := re.match(r"<(.*?)>\s*(\S*)", line):
            metadata[entry[1].upper()] = entry[2]
        elif not line.startswith("~"):
            cells = line.removesuffix(";").split()[: len(_COLUMNS)]
            rows.append(cells)
            places.append(f"line {number}")
            check_count(len(rows), "edges")
            if len(cells) < 4 or len(cells) != len(rows[0]):
                raise InputError(
                    f"line {number}: expected a link like the first, not {line[:40]!r}. Is it cut short?"
                )
            is_closed = line.endswith(";")
    if "NUMBER OF LINKS" not in metadata:
        raise InputError(
            "it lacks <NUMBER OF LINKS>: of TNTP's files, only the network (_net.tntp) can be read"
        )
    promised = whole_number(metadata["NUMBER OF LINKS"], "<NUMBER OF LINKS>")
    if len(rows) != promised or not rows:
        raise InputError(
            f"it has {len(rows):,} links, but its metadata promises {promised:,}. Is it cut short?"
        )
    if not is_closed:
        notice("the last link has no semicolon. That is harmless, unless the file was cut short there")
    if metadata.get("FIRST THRU NODE", "1") not in ("0", "1"):
        notice("the zones are read as junctions like any other, so a tour may pass through them")
    return network_of_table(Table(_COLUMNS[: len(rows[0])], places, rows, ","), options)
