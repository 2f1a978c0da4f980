"""An outcome as a workbook. No user's text can become a formula."""

import io
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import mechkit
from mechkit import Outcome
from mechkit.text import (
    as_rows,
    cell_text,
    facts,
    optional,
    owner_records,
    payment_records,
    remarks,
    xml_safe,
)

_EXCEL_DIGITS = 15


def _sheets_of(outcome: Outcome) -> dict[str, Sequence[Sequence[Any]]]:
    """Return an outcome's tables by title. Each begins with its headings, but for the last, which is the summary."""
    sheets: dict[str, Sequence[Sequence[Any]]] = {}
    if outcome.owners:
        sheets["Owners"] = as_rows(owner_records(outcome))
    sheets["Payments"] = as_rows(payment_records(outcome))
    sheets |= outcome.problem_type.sheets(outcome)
    return sheets | {"Summary": [*facts(outcome), *(("Note", remark) for remark in remarks(outcome))]}


def to_workbook(outcome: Outcome) -> bytes:
    openpyxl = optional("openpyxl", "excel", "a workbook")
    book = openpyxl.Workbook(write_only=True)
    for title, rows in _sheets_of(outcome).items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = None if title == "Summary" else "A2"
        for column, cells in enumerate(zip(*rows[:200], strict=True), 1):
            width = min(60, 3 + max(len(cell_text(cell)) for cell in cells))
            sheet.column_dimensions[openpyxl.utils.get_column_letter(column)].width = width
        for row in rows:
            sheet.append([_typed(openpyxl.cell.WriteOnlyCell(sheet), value) for value in row])
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def _typed(cell: Any, value: Any) -> Any:
    """Fill and return a cell. A number with more digits than Excel keeps is written as text, so that none is lost."""
    text = cell_text(value)
    if isinstance(value, int | Fraction) and len(text.replace(".", "").strip("-0")) <= _EXCEL_DIGITS:
        cell.value = int(text) if value.denominator == 1 else float(text)
    elif text:
        cell.value = xml_safe(text)
        cell.data_type = "s"  # or openpyxl takes a leading = for a formula
    return cell


def _require_openpyxl(auction: mechkit.Auction) -> None:
    optional("openpyxl", "excel", "a workbook")


@mechkit.hookimpl
def register_writers() -> list[mechkit.Writer]:
    summary = "The payments, the tour and the summary, as a workbook."
    return [mechkit.Writer("xlsx", to_workbook, ".xlsx", summary, _require_openpyxl)]
