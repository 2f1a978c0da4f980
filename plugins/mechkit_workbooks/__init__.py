"""Excel workbooks. This module registers their reader, and `writing` their writer."""

import mechkit
from mechkit_workbooks.reading import is_workbook, workbook_table


@mechkit.hookimpl
def register_readers() -> list[mechkit.Reader]:
    summary = "A table, in a workbook."
    return [
        mechkit.TableReader(
            "xlsx", workbook_table, (".xlsx", ".xlsm", ".xls"), summary, is_workbook, is_general=True
        )
    ]
