"""What openpyxl does not tell of a sheet that it reads row by row. Its other mode holds every cell in memory."""

import re
from collections import defaultdict
from zipfile import ZipFile

import attrs
from defusedxml.ElementTree import iterparse

from mechkit.files import check_cells, check_count

_CHUNK = 2**22
_TITLE_ROWS = 51
_ROW_END = re.compile(rb"</(?:\w+:)?row>")


def check_size(archive: ZipFile, part: str) -> None:
    """Refuse a sheet with too many rows or cells. Counting in the raw text takes seconds, and parsing minutes."""
    rows = cells = 0
    with archive.open(part) as stream:
        while chunk := stream.read(_CHUNK):
            rows += sum(b"v>" in row or b"is>" in row for row in _ROW_END.split(chunk)[:-1])
            cells += chunk.count(b"</c>") + chunk.count(b":c>")
            check_count(rows - _TITLE_ROWS, "rows")
            check_cells(cells)


@attrs.frozen
class Markup:
    """A sheet's markup, by row from 1 and column from 0. A merge is its first and last column, and its bottom row."""

    hidden: set[int] = attrs.Factory(set)
    merges: dict[int, list[tuple[int, int, int]]] = attrs.Factory(lambda: defaultdict(list))
    uncomputed: dict[int, list[int]] = attrs.Factory(lambda: defaultdict(list))

    @classmethod
    def of(cls, archive: ZipFile, part: str) -> "Markup":
        from openpyxl.utils import coordinate_to_tuple, range_boundaries

        # A program that cannot calculate may store 0, and ask the spreadsheet to calculate on opening.
        books = (archive.read(name) for name in archive.namelist() if name.endswith("workbook.xml"))
        is_stale = any(re.search(rb'fullCalcOnLoad="(1|true)"', book) for book in books)
        found, number = cls(), 0
        with archive.open(part) as stream:
            for _, element in iterparse(stream):
                tag = element.tag.rpartition("}")[2]
                if tag == "mergeCell":
                    left, top, right, bottom = range_boundaries(element.get("ref"))
                    found.merges[top or 1].append((left - 1, right - 1, bottom or 2**20))
                elif tag == "row":
                    number, column = int(element.get("r", number + 1)), 0
                    if element.get("hidden") in ("1", "true"):
                        found.hidden.add(number)
                    for cell in element if element.find("*/{*}f") is not None else ():
                        column = coordinate_to_tuple(cell.get("r"))[1] if cell.get("r") else column + 1
                        value = cell.findtext("{*}v")
                        has_value = value is not None and (value or cell.get("t") == "str")
                        if cell.find("{*}f") is not None and (not has_value or (is_stale and value == "0")):
                            found.uncomputed[number].append(column - 1)
                    element.clear()
        return found
