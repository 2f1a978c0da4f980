"""Rows under headings, wherever they came from."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain, islice, repeat
from numbers import Number
from typing import Any, TypeAlias

import attrs

from mechkit.errors import InputError, counted, listing, notice
from mechkit.readers.limits import at_most, check_count
from mechkit.readers.tables.cells import Unusable, is_blank, is_prose, is_total, lacks_value, quoted

Cells: TypeAlias = Sequence[Any]
Line: TypeAlias = tuple[int, Cells]

_MOST_TITLE_ROWS = 50
_COMMENT_MARKS = ("#", "%")


class LayoutError(InputError):
    """The file has no table with such headings."""


@attrs.frozen
class Layout:
    """The table that a reader looks for. `wanted` says in words which headings `is_header` accepts.

    `is_bare` accepts the first row of a table without headings, whose columns then go by their numbers.
    Of several sheets that have the headings, one that `is_best` is meant.
    `numbered` has the numbers, from 1, by which the user has named columns.
    """

    is_header: Callable[[Cells], object]
    wanted: str
    is_bare: Callable[[Cells], object] = lambda cells: False
    hint: Callable[[Cells], str] = lambda cells: ""
    is_best: Callable[[Cells], object] = lambda cells: True
    numbered: frozenset[int] = attrs.field(default=frozenset(), kw_only=True)

    def refusal(self, first_row: Cells) -> LayoutError:
        found = listing((str(cell)[:30] for cell in first_row if not lacks_value(cell)), 12) or "nothing"
        return LayoutError(
            f"no row of headings has {self.wanted}. The first row holds: {found}{self.hint(first_row)}"
        )


@attrs.frozen
class Table:
    """Rows under headings. Each has its place and a cell for each heading. `delimiter` is empty unless it was text.

    `key` is the heading of the format's own ids, if it has them, and `sheet` the name of the sheet or layer.
    """

    headings: list[str]
    places: list[str]
    rows: Sequence[Cells]
    delimiter: str = ""
    key: str = ""
    sheet: str = ""

    @cached_property
    def _columns(self) -> dict[str, Cells]:
        return dict(reversed(list(zip(self.headings, zip(*self.rows, strict=True), strict=False))))

    def cells(self, heading: str) -> Cells:
        """Return a column's cells unchecked, for a look at one that may not be used."""
        return self._columns.get(heading, ())

    def column(self, heading: str) -> Cells:
        cells = self.cells(heading)
        if not self.delimiter and Unusable in set(map(type, cells)):
            row = next(row for row, cell in enumerate(cells) if isinstance(cell, Unusable))
            raise InputError(f"{self.places[row]}: {heading} {cells[row].why}")
        return cells

    def records(self, without: Collection[str]) -> list[dict[str, Any]]:
        records = list(map(dict, map(zip, repeat(self.headings), self.rows)))
        for heading in without:
            for record in records:
                del record[heading]
        return records

    def only(self, rows: Iterable[int]) -> "Table":
        rows = list(rows)
        return attrs.evolve(
            self, places=[self.places[row] for row in rows], rows=[self.rows[row] for row in rows]
        )

    def quoted(self, row: int) -> str:
        return _quoted(self.rows[row])


def top_of(lines: Iterable[Line]) -> Iterator[Line]:
    return islice(_filled(lines), _MOST_TITLE_ROWS)


def headings_in(lines: Iterable[Line], layout: Layout) -> Cells | None:
    """Return the row near the top of these numbered lines that has the layout's headings, if one does."""
    top = list(top_of(lines))
    return None if (at := header_in(top, layout)) is None else top[at][1]


def header_in(top: Sequence[Line], layout: Layout) -> int | None:
    return next((at for at, (_, cells) in enumerate(top) if layout.is_header(cells)), None)


def bare_row_in(top: Sequence[Line], layout: Layout) -> int | None:
    """Return the index of the first row of a table without headings, or None. Only comments may stand above it."""
    at = next((at for at, (_, cells) in enumerate(top) if not str(cells[0]).startswith(_COMMENT_MARKS)), None)
    return at if at is not None and layout.is_bare(_trimmed(top[at][1])) else None


def table_of(lines: Iterable[Line], layout: Layout, delimiter: str = "", unit: str = "line") -> Table:
    """Return the table in these lines, less empty rows and title rows. Only in text must a row have all its cells."""
    stream = _filled(lines)
    top = list(top_of(stream))
    if (at := header_in(top, layout)) is not None:
        header, body = top[at][1], top[at + 1 :]
        if (
            header[0] in _COMMENT_MARKS
            and body
            and len(_trimmed(body[0][1])) < len(header)
            and delimiter in (" ", "\t")
        ):
            header = header[1:]  # as in "# u v weight"
    elif (at := bare_row_in(top, layout)) is not None:
        header, body = [str(number + 1) for number in range(len(_trimmed(top[at][1])))], top[at:]
        notice(
            "the table has no headings, so its first row counts like the others, and its columns go by their numbers"
        )
    else:
        raise layout.refusal(top[0][1] if top else ())
    if at:
        first = " ".join(str(cell) for cell in top[0][1] if not lacks_value(cell))
        notice(f"skipped {counted(at, 'row')} above the headings, starting with {first[:60]!r}")
    headings = ["" if lacks_value(cell) else str(cell).strip() for cell in header]
    for number in layout.numbered:
        if any(len(cells) >= number and not is_blank(cells[number - 1]) for _, cells in body):
            headings += [""] * (number - len(headings))
    headings = with_numbers(headings, layout.numbered)
    while not headings[-1]:
        headings.pop()
    places, rows, width = [], [], len(headings)
    for number, (line, cells) in enumerate(at_most(chain(body, stream)), 1):
        places.append(f"row {number} ({unit} {line})")
        if len(cells) != width:
            if delimiter:
                _check_width(places[-1], cells, width, max(width, len(header)), delimiter)
            cells = [*cells[:width], *[None] * (width - len(cells))]
        rows.append(cells)
    check_count(len(rows), "rows")
    return Table(headings, places, rows, delimiter)


def with_numbers(headings: list[str], numbered: Collection[int]) -> list[str]:
    """Head each of the `numbered` columns by its number, if it has no heading or shares it with another."""
    return [
        str(number)
        if number in numbered and str(number) not in headings and (not heading or headings.count(heading) > 1)
        else heading
        for number, heading in enumerate(headings, 1)
    ]


def _check_width(place: str, cells: Cells, width: int, with_blanks: int, delimiter: str) -> None:
    if len(cells) < width and (is_total(cells[0]) or (len(_trimmed(cells)) == 1 and is_prose(cells[0]))):
        return  # a total or a note, on which the table's roles decide
    if len(cells) < width or not all(map(is_blank, cells[with_blanks:])):
        why = "Is the file cut short?" if len(cells) < width else f"Is a {delimiter!r} in a cell not quoted?"
        raise InputError(f"{place} has {counted(len(cells), 'cell')}, but there are {width} columns. {why}")
    if not all(map(is_blank, cells[width:])):
        raise InputError(f"{place} has a value in a column without a heading")


def _quoted(cells: Cells) -> str:
    return quoted(
        ", ".join(str(cell) for cell in cells if isinstance(cell, str | Number) and not is_blank(cell))
    )


def _trimmed(cells: Cells) -> Cells:
    return cells[: max(at for at, cell in enumerate(cells) if not is_blank(cell)) + 1]


def _filled(lines: Iterable[Line]) -> Iterator[Line]:
    for line in lines:
        first = line[1] and line[1][0]
        if (type(first) is str and first.isalnum()) or not all(map(is_blank, line[1])):
            yield line
