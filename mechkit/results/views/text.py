"""Users' text on its way to a terminal or into XML."""

import re
from collections.abc import Iterable, Sequence


def printable(text: object) -> str:
    """Return text with control characters spelt out, so that a name cannot move the cursor or start a line."""
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in str(text))


def table(rows: Iterable[Sequence[object]], right: Iterable[int] = (), indent: str = "") -> list[str]:
    """Return rows as aligned lines. The columns in `right` are set flush right."""
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    aligns = [">" if column in set(right) else "<" for column in range(len(widths))]
    return [
        indent
        + "  ".join(
            f"{cell:{align}{width}}" for cell, align, width in zip(row, aligns, widths, strict=True)
        ).rstrip()
        for row in cells
    ]


def xml_safe(text: str) -> str:
    """Return text with the characters that XML cannot hold spelt out."""
    return re.sub(
        "[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]", lambda match: printable(match[0]), text
    )
