"""Forms that are tables of bidders, such as those of a tender by lot, read as one input."""

from collections.abc import Hashable, Iterator, Sequence
from fractions import Fraction
from typing import Any

import attrs

from mechkit import InputError, Reading, ReadOptions
from mechkit.tables import (
    Roles,
    bidders_in,
    is_blank,
    key_of,
    main_words,
    matching,
    named_columns,
    roles_of_bidders,
)
from mechkit.text import cell_text
from mechkit_networks import is_measure
from mechkit_offers.agreement import is_rounded
from mechkit_offers.forms import refuse_a_reserve, together


def read_forms(sources: Sequence[Any], options: ReadOptions) -> Reading:
    """Read the forms as one table. Its rows go by lot and then by owner, so the files' order settles no tie."""
    forms, roles = together(sources, _roles_of, options, with_other_columns=True)
    table, lots = roles.table, lots_in(roles, options)
    owners = list(map(key_of, table.cells(roles.column("owner") or "")))
    ids = table.cells(roles.column("id") or "") or owners
    # Padding puts lot 2 before lot 10.
    keys = [
        (lot.zfill(20) if lot.isdigit() else lot, lot, owner, key_of(id))
        for lot, owner, id in zip(lots, owners, ids, strict=True)
    ]
    first_rows: dict[tuple[str, ...], int] = {}
    for row, key in enumerate(keys):
        if (first := first_rows.setdefault(key, row)) != row:
            what = f" for lot {lots[row]!r}" if lots[row] else ""
            advice = "" if lots[row] else ". If the forms have a row for each lot, pass --lots COLUMN"
            raise InputError(
                f"{table.places[row]}: a bid of {owners[row]!r}{what} is already in {table.places[first]}{advice}"
            )
    table = table.only(first_rows[key] for key in sorted(keys))
    roles = attrs.evolve(roles, table=table, listed=table)
    reading = bidders_in(roles, options)
    return attrs.evolve(
        reading, joined=tuple(forms), unfit_for_reserves=dict(_disagreements(reading, roles, options))
    )


def refuse_a_lone_forms_reserve(roles: Roles, options: ReadOptions) -> None:
    """Refuse a reserve in a table that has the form's column `bid_is_for`, or is one firm's bids for routes."""
    owners = {key_of(cell) for cell in roles.listed.cells(roles.column("owner") or "") if not is_blank(cell)}
    is_for_routes = options.further.get("lots") and any(map(is_length, roles.free))
    if matching("bid_is_for", roles.table.headings) or (is_for_routes and len(owners) == 1):
        refuse_a_reserve(roles)


def _roles_of(source: Any, options: ReadOptions) -> Roles:
    roles = roles_of_bidders(source, options)
    roles.say_doubts()
    if roles.column("bid") != "bid":
        roles.say_what_was_taken()
    if not roles.column("id") and roles.column("owner") and "id" not in named_columns(options.columns):
        return attrs.evolve(roles, taken={**roles.taken, "id": roles.taken["owner"]})
    return roles


def offers_for_lots(reading: Reading, options: ReadOptions) -> Iterator[tuple[Hashable, Hashable, Fraction]]:
    """Yield the lot, the owner and the bid of each row, if it is a table of bidders that states the lots' lengths."""
    if reading.roles and any(map(is_length, reading.public or ())):
        for lot, agent in zip(lots_in(reading.roles, options), reading.auction.agents, strict=True):
            yield lot, agent.owner, agent.bid


def lots_in(roles: Roles, options: ReadOptions) -> list[str]:
    """Return each row's lot. Without `--lots`, all rows are in one that has no name."""
    given = options.further.get("lots") or ()
    for name in given if isinstance(given, list | tuple) else [given]:
        for heading in matching(str(name), roles.table.headings):
            return ["" if is_blank(cell) else key_of(cell) for cell in roles.table.cells(heading)]
    return [""] * len(roles.table.rows)


def is_length(heading: str) -> bool:
    """Return whether a heading is that of a lot's length, and not of a firm's limit on it."""
    return is_measure(heading) and not {"max", "maximum", "min", "minimum"}.intersection(main_words(heading))


def _disagreements(
    reading: Reading, roles: Roles, options: ReadOptions
) -> Iterator[tuple[tuple[str, str], str]]:
    """Yield the heading and place of each figure that one form could set, and why. Refuse lengths that differ."""
    places, owners = roles.table.places, roles.table.cells(roles.column("owner") or "")
    members: dict[str, list[int]] = {}
    for row, lot in enumerate(lots_in(roles, options)):
        members.setdefault(lot, []).append(row)
    for heading, figures in (reading.public or {}).items():
        cells = roles.table.cells(heading)
        for lot, (first, *others) in members.items():
            what, why = f"{heading!r} of lot {lot!r}" if lot else repr(heading), ""
            if figures[first] is not None and all(owners[row] == owners[first] for row in others):
                why = f"only {places[first]} states the {what}. Add it to another form, with 'no bid'"
            for row in (row for row in others if figures[row] != figures[first]):
                one, other = (f"{places[at]} has {cell_text(cells[at]) or 'none'}" for at in (first, row))
                why = f"the forms disagree on the {what}: {one}, and {other}"
                is_stated = figures[row] is not None and figures[first] is not None
                is_alike = is_rounded(cells[row], cells[first]) or is_rounded(cells[first], cells[row])
                if is_length(heading) and is_stated and not is_alike:
                    raise InputError(why)
            if why:
                yield (heading, places[first]), why
