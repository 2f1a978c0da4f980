"""Records as CSV and as a workbook. No user's text can become a formula."""

import csv
import io
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from mechkit.core.values.amounts import UNBOUNDED, decimal_text, show
from mechkit.extras import optional
from mechkit.readers.tables.cells import defused
from mechkit.results.settlement import Settlement
from mechkit.results.views.summary import facts, remarks
from mechkit.results.views.tables import (
    TOUR_COLUMNS,
    Record,
    form_records,
    owner_records,
    payment_records,
    tour_records,
)
from mechkit.results.views.text import xml_safe

_EXCEL_DIGITS = 15

Rows = list[Sequence[Any]]


def payment_rows(outcome: Settlement) -> Rows:
    return _rows(payment_records(outcome))


def form_rows(outcome: Settlement) -> Rows:
    return _rows(form_records(outcome))


def _rows(records: list[Record]) -> Rows:
    return [list(records[0]), *(list(record.values()) for record in records)]


def tour_rows(outcome: Settlement) -> Rows:
    return [TOUR_COLUMNS, *(list(record.values()) for record in tour_records(outcome))]


def to_csv(rows: Iterable[Sequence[Any]], delimiter: str = ",") -> str:
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows([defused(_text(cell)) for cell in row] for row in rows)
    return text.getvalue()


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return str(int(value))
    if isinstance(value, Fraction):
        return decimal_text(value)
    return (
        ""
        if value is None
        else show(value)
        if isinstance(value, float) and value == UNBOUNDED
        else str(value)
    )


def to_workbook(outcome: Settlement) -> bytes:
    openpyxl = optional("openpyxl", "excel", "a workbook")
    sheets = {"Payments": payment_rows(outcome)}
    if outcome.owners:
        sheets = {"Owners": _rows(owner_records(outcome))} | sheets
    if outcome.tour:
        sheets["Tour"] = tour_rows(outcome)
    sheets["Summary"] = [*facts(outcome), *(("Note", remark) for remark in remarks(outcome))]
    book = openpyxl.Workbook(write_only=True)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = None if title == "Summary" else "A2"
        for column, cells in enumerate(zip(*rows[:200], strict=True), 1):
            width = min(60, 3 + max(len(_text(cell)) for cell in cells))
            sheet.column_dimensions[openpyxl.utils.get_column_letter(column)].width = width
        for row in rows:
            sheet.append([_typed(openpyxl.cell.WriteOnlyCell(sheet), value) for value in row])
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def _typed(cell: Any, value: Any) -> Any:
    """A number with more digits than Excel keeps is written as text, so that none is lost."""
    text = _text(value)
    if isinstance(value, int | Fraction) and len(text.replace(".", "").strip("-0")) <= _EXCEL_DIGITS:
        cell.value = int(text) if value.denominator == 1 else float(text)
    elif text:
        cell.value = xml_safe(text)
        cell.data_type = "s"  # or openpyxl takes a leading = for a formula
    return cell
