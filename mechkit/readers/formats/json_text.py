"""The limits that every JSON file must keep."""

import re
from pathlib import Path

import numpy as np

from mechkit.errors import InputError
from mechkit.readers.files import read_text
from mechkit.readers.limits import MAX_NESTING, check_cells

_STRING = re.compile(r'"[^"\\]*+(?:\\.[^"\\]*+)*+"?')


def json_text(path: Path, encoding: str | None) -> str:
    text = read_text(path, encoding)
    check_cells(text.count(",") + text.count("["))
    # The second count leaves out the brackets in strings, which takes far longer.
    if _depth(text) > MAX_NESTING and (depth := _depth(_STRING.sub("", text))) > MAX_NESTING:
        raise InputError(f"its brackets are nested {depth:,} deep, where the limit is {MAX_NESTING}")
    return text


def _depth(text: str) -> int:
    codes = np.frombuffer(text.encode(errors="replace"), np.uint8)
    opening, closing = (np.isin(codes, list(brackets)) for brackets in (b"[{", b"]}"))
    return int(np.where(opening[opening | closing], 1, -1).cumsum().max(initial=0))
