"""What a plugin needs of the table reader. `docs/problem-types.md` says how the names work together."""

from mechkit.core.values.amounts import amount
from mechkit.core.values.auction import SIDES
from mechkit.plain import is_instance
from mechkit.readers.bidder_table import bidders_in, roles_of_bidders
from mechkit.readers.formats.tabular import inputs_in, is_table, named_sheet, read_table, wanted_sheets
from mechkit.readers.roles.bidders import BIDDER
from mechkit.readers.roles.doubts import codes_in
from mechkit.readers.roles.finder import RoleFinder, Roles
from mechkit.readers.roles.offers import filled, offers_in
from mechkit.readers.roles.prices import could_be_a_price, is_label, is_plainly_a_price, is_price, reversed_by
from mechkit.readers.roles.role import RESERVE, Role, gist
from mechkit.readers.roles.rows import bids_cannot_choose, rows_meeting
from mechkit.readers.roles.sides import is_headed_as_side
from mechkit.readers.tables.cells import MARKS, Unusable, declines, is_blank, quoted, spelling
from mechkit.readers.tables.conditions import conditions
from mechkit.readers.tables.headings import (
    COST,
    MONEY,
    folded,
    is_headed,
    is_position,
    main_words,
    matching,
    named_columns,
    named_heading,
    words,
)
from mechkit.readers.tables.names import key_of, unified, warn_of_twins
from mechkit.readers.tables.numerals import is_number, numbers_in, without_currency
from mechkit.readers.tables.table import Cells, Layout, LayoutError, Table, headings_in, table_of

__all__ = [  # noqa: RUF022, since they are grouped by topic
    "Cells", "Layout", "LayoutError", "Table", "Unusable", "headings_in", "is_table", "named_sheet",
    "read_table", "table_of", "wanted_sheets", "inputs_in", "roles_of_bidders", "bidders_in",
    "RESERVE", "Role", "RoleFinder", "Roles", "filled", "named_columns", "offers_in",
    "COST", "MONEY", "folded", "gist", "is_position", "main_words", "matching", "named_heading", "words",
    "BIDDER", "SIDES", "is_headed", "is_headed_as_side",
    "could_be_a_price", "is_label", "is_plainly_a_price", "is_price", "reversed_by",
    "MARKS", "amount", "codes_in", "declines", "is_blank", "is_instance", "is_number", "numbers_in", "quoted",
    "spelling", "without_currency",
    "key_of", "unified", "warn_of_twins", "bids_cannot_choose", "conditions", "rows_meeting",
]  # fmt: skip
