"""Which rows count. Totals, units and notes are no bids, and `--where` keeps only some of the rest."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from mechkit.errors import InputError, counted, notice
from mechkit.readers.tables import headings
from mechkit.readers.tables.cells import are_all_words, is_prose, is_total, lacks_value
from mechkit.readers.tables.conditions import Condition
from mechkit.readers.tables.numerals import CURRENCY, is_number
from mechkit.readers.tables.table import Table

_UNIT = re.compile(
    rf"-+|[(\[].*[)\]]|(in )?({CURRENCY.pattern}|k?m|ft|mi|met(er|re)s|feet|miles)(\s*(/|per ).*)?"
)
_NOTHING_BUT_A_TOTAL = re.compile(
    r"((sub|grand|page)[- ]?)?(totals?|sum)( (for|of|bid|price|amount|excl|incl|in)\b.*| ?\(.*\))?:?",
    re.IGNORECASE,
)
_ESTIMATE = re.compile(
    r"(the )?((engineer|architect|consultant|owner|buyer|client|agency|government|department|city|county|state|dot"
    r"|independent|official|internal|our|own|pre tender|project|cost|budget|eng|engr)( ?s)? )*"
    r"(estimated?( (of )?(cost|price|value))?|opinion of probable (construction )?costs?)|(engineer|eng|engr)( ?s)? est"
)
_MOST_QUOTED = 5


def without_asides(
    table: Table, keys: Sequence[str], is_known: Callable[[Any], object] | None = None
) -> Table:
    """Return the table without totals, units and notes. A real row has its `keys` filled, or a key that `is_known`."""
    suspects = {0} if table.rows else set()
    for key in keys:
        cells = table.cells(key)
        if is_known or key in cells or not are_all_words(cells):
            suspects.update(
                row
                for row, cell in enumerate(cells)
                if lacks_value(cell)
                or (isinstance(cell, str) and cell == key)
                or (is_known and not is_known(cell))
            )
    asides = [row for row in sorted(suspects) if _is_aside(table, row, keys, is_known)]
    if not asides:
        return table
    quotes = [f"{table.quoted(row)} in {table.places[row]}" for row in asides[:_MOST_QUOTED]]
    if len(asides) > _MOST_QUOTED:
        quotes.append(f"and {len(asides) - _MOST_QUOTED:,} more")
    notice(f"skipped {counted(len(asides), 'row')} of totals, units or notes: {'; '.join(quotes)}")
    return table.only(sorted(set(range(len(table.rows))).difference(asides)))


def estimates_in(table: Table, names: Iterable[str]) -> set[int]:
    """Return the rows in which one of these columns names the buyer's own estimate, as if that were a bidder."""
    found: set[int] = set()
    for heading in names:
        cells = table.cells(heading)
        texts = {cell for cell in cells if isinstance(cell, str) and re.search("(?i)est|opinion", cell)}
        if estimates := {text for text in texts if _ESTIMATE.fullmatch(" ".join(headings.main_words(text)))}:
            found.update(row for row, cell in enumerate(cells) if isinstance(cell, str) and cell in estimates)
    return found


def is_no_total(cell: Any) -> bool:
    return not _NOTHING_BUT_A_TOTAL.fullmatch(str(cell))


def _is_aside(table: Table, row: int, keys: Sequence[str], is_known: Callable[[Any], object] | None) -> bool:
    filled = [cell for cell in table.rows[row] if not lacks_value(cell)]
    own = [cell for key in keys if not lacks_value(cell := table.cells(key)[row])]
    has_numbers = any(map(is_number, filled))
    if is_known and own:
        return not is_known(own[0]) and (not has_numbers or any(map(is_total, filled)))
    if len(filled) > 1 and filled == list(filter(None, table.headings)) and not has_numbers:
        return True  # the headings again, on a new page
    if row == 0 and filled and all(isinstance(cell, str) and _UNIT.fullmatch(cell) for cell in filled):
        return len(own) < len(keys) or len(filled) > len(keys)
    if len(own) == len(keys):
        return False
    is_bare_sum = row == len(table.rows) - 1 and row > 1 and not own and len(filled) == 1 and has_numbers
    is_note = len(filled) == 1 and is_prose(filled[0])
    return is_note or is_bare_sum or (all(map(is_total, own)) and _is_labelled_a_total(table.rows[row], own))


def _is_labelled_a_total(cells: Sequence[Any], keys: list[Any]) -> bool:
    """Return whether a row is labelled as a total. Elsewhere than at the row's head, "Total Paving" is a firm."""
    if keys or is_total(cells[0]):
        return True
    return any(isinstance(cell, str) and _NOTHING_BUT_A_TOTAL.fullmatch(cell) for cell in cells)


def rows_meeting(
    conditions: Iterable[Condition], cells_of: Callable[[str], Sequence[Any]], places: Sequence[str]
) -> list[int]:
    """Return the rows that meet the conditions on every column. Of several values for one column, a row needs one."""
    kept = set(range(len(places)))
    wanted: dict[str, set[int]] = {}
    for condition in conditions:
        rows = condition.rows(cells_of(condition.column), places)
        if condition.is_negated:
            kept &= rows
        else:
            wanted.setdefault(headings.folded(condition.column), set()).update(rows)
    kept = kept.intersection(*wanted.values())
    if not kept:
        raise InputError("no row meets all the conditions of --where")
    notice(f"--where kept {len(kept):,} of {counted(len(places), 'row')}")
    return sorted(kept)


def bids_cannot_choose(heading: str) -> InputError:
    return InputError(
        f"--where cannot look at {heading!r}, which holds the bids: a bid must not decide which rows count"
    )
