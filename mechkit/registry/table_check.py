"""A check of a table of bidders against the columns that a mechanism reads."""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

import attrs

from mechkit.core.mechanisms.mechanism import Mechanism


@attrs.frozen(kw_only=True)
class ColumnUse:
    """What a run of the `mechanism` makes of a table's public columns.

    `found` has the heading of each declared column that the table has, and `missing` the names of the others.
    `passed_over` has the cells of the columns that nothing is known to read, and `beside_the_bids` those of a table of
    `--bids`. `named` has the roles and columns that the user named, and `settled` those that need no column any more.
    """

    mechanism: Mechanism
    found: Mapping[str, str]
    missing: Sequence[str]
    passed_over: Mapping[str, Sequence[Any]]
    beside_the_bids: Mapping[str, Sequence[Any]]
    named: Collection[str]
    settled: Collection[str]


@attrs.frozen
class TableCheck:
    """`check(use)` runs before a table of bidders is priced or audited. It gives notices, or raises `InputError`."""

    name: str
    check: Callable[[ColumnUse], None]
    summary: str = ""
