"""The plugin that brings the two formats that any problem can use."""

import re

from mechkit.readers.formats.delimited import delimited_table
from mechkit.readers.formats.problem_json import read_problem_json
from mechkit.registry.hookspecs import hookimpl
from mechkit.registry.reader import Reader, TableReader


@hookimpl
def register_readers() -> list[Reader]:
    is_json = re.compile(rb'\s*\{\s*"').match
    return [
        TableReader("csv", delimited_table, (".csv", ".tsv"), "A table, as text.", is_general=True),
        Reader(
            "json",
            read_problem_json,
            (".json",),
            "Any problem, with its agents' bids.",
            is_json,
            is_general=True,
        ),
    ]
