"""Numbers as people write them: decimal commas, grouped thousands, a currency. Nothing is guessed."""

import numbers
import re

from mechkit.errors import InputError, listing, notice
from mechkit.readers.tables.cells import is_blank
from mechkit.readers.tables.table import Cells, Table
from mechkit.registry.reader import ReadOptions

_CODES = (
    "EUR USD GBP CHF JPY CNY CAD AUD NZD SEK NOK DKK ISK PLN CZK HUF RON BGN TRY UAH INR BRL MXN ARS CLP COP ZAR "
    "KRW SGD HKD"
)
CURRENCY = re.compile(
    rf"(?:US|CA?|AU?|NZ|R|HK|S)?\$|[€£¥₹₩₺₴]|(?<![A-Za-z])(?i:{'|'.join(_CODES.split())}|euros?|kr\.?|zł|kč)(?![A-Za-z])"
)
_AT_AN_END = re.compile(rf"^({CURRENCY.pattern})\s*|\s*({CURRENCY.pattern})$")
_STANDS_FOR = {
    "€": "EUR",
    "EURO": "EUR",
    "EUROS": "EUR",
    "£": "GBP",
    "₹": "INR",
    "US$": "USD",
    "ZŁ": "PLN",
    "KČ": "CZK",
}
_SHARED_SIGNS = {"$": "USD CAD AUD NZD MXN ARS CLP COP SGD HKD", "¥": "JPY CNY", "KR": "SEK NOK DKK ISK"}
_NEEDS_CLEANING = re.compile(r"[^\d.,+-]")
_SPACES = "[ '\u2019\u00a0\u202f\u2009]"
_FORMS = {
    mark: re.compile(
        rf"[+-]?(\d*|[1-9]\d{{0,2}}((\{other}|{_SPACES})\d{{3}})+)(\{mark}\d*)?([eE][+-]?\d+)?", re.ASCII
    )
    for mark, other in (".,", ",.")
}


def numbers_in(
    table: Table, headings: list[str], options: ReadOptions, are_public: bool = True
) -> list[Cells]:
    """Return these columns with numbers spelt the plain way. What is no number is left for the caller to refuse.

    Unless they `are_public`, the first holds bids. Those can contradict a decimal mark, but never settle one.
    """
    columns = [without_currency(table.column(heading)) for heading in headings]
    if all(set(map(type, column)) == {str} and "".join(column).isdigit() for column in columns):
        return columns
    # Each distinct text that is more than digits, with the row in which it first stands.
    texts = [
        {
            cell: row
            for row, cell in reversed(list(enumerate(column)))
            if isinstance(cell, str) and not cell.isdigit()
        }
        for column in columns
    ]
    if not any(texts):
        return columns
    found = sorted((row, at, text) for at, rows in enumerate(texts) for text, row in rows.items())
    cells = [_Cell(table.places[row], text, are_public or at > 0) for row, at, text in found]
    mark = options.decimal or _decimal_mark(cells, table.delimiter)
    for cell in cells:
        if cell.marks and mark not in cell.marks:
            raise InputError(
                f"{cell.place}: {cell.text!r} does not have {mark!r} as its decimal mark, as the table should. "
                "Spell all numbers alike; --decimal names the mark"
            )
    plain = {cell.text: _plain(cell.text, mark) for cell in cells if cell.marks}
    return [
        [plain.get(cell, cell) if isinstance(cell, str) else cell for cell in column] for column in columns
    ]


class _Cell:
    def __init__(self, place: str, text: str, is_public: bool) -> None:
        self.place, self.text, self.is_public = place, text, is_public
        self.marks = [mark for mark, form in _FORMS.items() if form.fullmatch(text)]
        """The decimal marks under which it is a number."""


def has_currency(cell: object) -> bool:
    return isinstance(cell, str) and bool(_AT_AN_END.search(cell.strip())) and is_number(cell)


def is_number(cell: object) -> bool:
    """Return whether a cell is a number under either decimal mark."""
    if not isinstance(cell, str):
        return isinstance(cell, numbers.Number) and not isinstance(cell, bool) and not is_blank(cell)
    text = _bare(cell)
    return any(map(str.isdigit, text)) and any(form.fullmatch(text) for form in _FORMS.values())


def _bare(cell: str) -> str:
    return _AT_AN_END.sub("", cell.strip()).replace("\u2212", "-")


def without_currency(column: Cells) -> Cells:
    """Return the cells without signs of a currency, and refuse a mix of currencies."""
    if not _NEEDS_CLEANING.search("".join([cell for cell in column if isinstance(cell, str)])):
        return column
    texts = {cell for cell in column if isinstance(cell, str)}
    signs = {match[1] or match[2] for text in texts for match in _AT_AN_END.finditer(text.strip())}
    meant = {_STANDS_FOR.get(sign.upper(), sign.upper().rstrip(".")) for sign in signs}
    meant -= {sign for sign, codes in _SHARED_SIGNS.items() if meant.intersection(codes.split())}
    if len(meant) > 1:
        raise InputError(f"one column has amounts in several currencies: {listing(sorted(signs))}")
    bare = {text: _bare(text) for text in texts}
    return [bare[cell] if isinstance(cell, str) else cell for cell in column]


def _decimal_mark(cells: list[_Cell], delimiter: str) -> str:
    certain = [cell for cell in cells if len(cell.marks) == 1]
    doubtful = [cell for cell in cells if len(cell.marks) == 2 and ("." in cell.text or "," in cell.text)]
    settling = [cell for cell in certain if cell.is_public or not doubtful]
    if settling or not doubtful:
        return settling[0].marks[0] if settling else "."
    # A point is the plain table's own mark. Only semicolons suggest a country where it groups thousands.
    is_contested = delimiter == ";" or any(cell.marks == [","] for cell in certain)
    cell = next((cell for cell in doubtful if "," in cell.text), doubtful[0])
    doubt = f"{cell.place}: {cell.text!r} could be {_plain(cell.text, '.')} or {_plain(cell.text, ',')}"
    if is_contested or "," in cell.text:
        raise InputError(f"{doubt}. Name the decimal mark with --decimal . or --decimal ,")
    if delimiter != "," and not certain:
        notice(f"{doubt}, and was read as the first. If points group thousands here, pass --decimal ,")
    return "."


def _plain(text: str, mark: str) -> str:
    return re.sub(f"{_SPACES}|[{'.,'.replace(mark, '')}]", "", text).replace(",", ".")
