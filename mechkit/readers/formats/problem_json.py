"""An auction over any problem, as JSON: `{"format": 1, "problem": ..., "agents": [{"id": ..., "bid": ...}]}`.

A problem that JSON would change (tuples, sets, numbers as keys) stands under `problem_literal`, as a Python literal.
"""

import ast
import dataclasses
import json
from pathlib import Path
from typing import Any

import attrs

from mechkit.core.values.auction import Agent, Auction
from mechkit.errors import InputError
from mechkit.readers.formats.json_text import json_text
from mechkit.registry.reader import ReadOptions

FORMAT = 1
_MALFORMED = (ValueError, TypeError, SyntaxError, RecursionError, MemoryError)


def read_problem_json(path: Path, options: ReadOptions) -> Auction:
    try:
        text = json_text(path, options.encoding)
        document = json.loads(text)
        if not isinstance(document, dict) or not {"problem", "problem_literal"} & set(document):
            raise InputError('expected an object with "problem" and "agents"')
        if document.get("format", FORMAT) != FORMAT:
            raise InputError(f"format {document['format']!r} is not one that this mechkit reads")
        problem = (
            document["problem"] if "problem" in document else ast.literal_eval(document["problem_literal"])
        )
        rows = json.loads(text, parse_float=str).get("agents")  # as text, bids keep all their digits
    except InputError:
        raise
    except _MALFORMED as error:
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
        )
        for at, row in enumerate(rows, 1)
    ]
    return Auction(problem, agents)


def stored_problem(problem: Any) -> dict[str, Any]:
    """The problem's entry in the file, refused unless it would read back the same."""
    import cattrs

    plain = cattrs.unstructure(problem) if _is_record(type(problem)) else problem
    for key, encode, decode in (
        ("problem", json.dumps, json.loads),
        ("problem_literal", repr, ast.literal_eval),
    ):
        try:
            text = encode(plain)
            if rebuilt_problem(decode(text), type(problem)) == problem:
                return {key: plain if key == "problem" else text}
        except _MALFORMED:
            continue
    raise InputError(
        f"a {type(problem).__name__} cannot be saved: use plain values, or an annotated attrs class or dataclass"
    )


def rebuilt_problem(problem: Any, wanted: type) -> Any:
    """Plain data as the attrs class or dataclass that the first stage takes."""
    if not (type(problem) is dict and _is_record(wanted)):
        return problem
    import cattrs

    try:
        return cattrs.structure(problem, wanted)
    except Exception as error:  # cattrs passes on whatever a field's type raises
        raise InputError(
            f"the problem is no {wanted.__name__}: {'; '.join(cattrs.transform_error(error))}"
        ) from None


def _is_record(kind: type) -> bool:
    return attrs.has(kind) or dataclasses.is_dataclass(kind)
