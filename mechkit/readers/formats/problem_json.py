"""An auction over any problem, as JSON: `{"format": 1, "problem": ..., "agents": [{"id": ..., "bid": ...}]}`.

A problem that JSON would change (tuples, sets, numbers as keys) stands under `problem_literal`, as a Python literal.
`problem_type` may name the type that restores it.
"""

import json
from pathlib import Path

from mechkit.core.stages.blame import blaming
from mechkit.core.values.auction import Agent, Auction
from mechkit.errors import InputError
from mechkit.readers.formats.json_text import json_text
from mechkit.registry.known_types import type_named
from mechkit.registry.plain_data import MALFORMED, decoded
from mechkit.registry.reader import ReadOptions

FORMAT = 1


def read_problem_json(path: Path, options: ReadOptions) -> Auction:
    try:
        text = json_text(path, options.encoding)
        document = json.loads(text)
        if not isinstance(document, dict) or not {"problem", "problem_literal"} & set(document):
            raise InputError('expected an object with "problem" and "agents"')
        if document.get("format", FORMAT) != FORMAT:
            raise InputError(f"format {document['format']!r} is not one that this mechkit reads")
        problem = decoded(document, "problem")
        if "problem_type" in document:
            problem_type = type_named(str(document["problem_type"]))
            with blaming(problem_type):
                problem = problem_type.restore(problem)
        rows = json.loads(text, parse_float=str).get("agents")  # as text, bids keep all their digits
    except InputError:
        raise
    except MALFORMED as error:
        raise InputError(f"it is malformed: {error}") from None
    if not isinstance(rows, list) or not all(isinstance(row, dict) for row in rows):
        raise InputError('"agents" must be a list of objects, each with a "bid"')
    bid = options.bid or "bid"
    agents = [
        Agent(
            str(row.get("id", at)),
            0 if options.bids is not None else row.get(bid),
            row.get("reserve"),
            None if row.get("owner") is None else str(row["owner"]),
            place=f"agent {at}",
            attributes=row,
            side=row["side"] if row.get("side") in ("buy", "sell") else None,
        )
        for at, row in enumerate(rows, 1)
    ]
    return Auction(problem, agents)
