"""Several returned forms as one table. Each is read on its own, so that none has a say in how another is read."""

import os
from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any

import attrs

from mechkit import InputError, ReadOptions, notice
from mechkit.files import collecting_notices, naming
from mechkit.tables import (
    RoleFinder,
    Roles,
    Table,
    folded,
    is_blank,
    is_number,
    key_of,
    numbers_in,
    without_currency,
)
from mechkit.text import counted, listing


def together(
    sources: Sequence[Any],
    roles_of: Callable[[Any, ReadOptions], Roles],
    options: ReadOptions,
    with_other_columns: bool = False,
) -> tuple[list[Roles], Roles]:
    """Return the roles of each form, and those of one table of all their rows, in which each role heads its column."""
    options = attrs.evolve(options, files=(*options.files, *sources))  # a named column may be in only some
    names = _names_of(sources)
    forms, rows, places = [], [], []
    headings: dict[str, str] = {}
    form_of: dict[str, str] = {}
    for name, source in sorted(zip(names, sources, strict=True), key=lambda pair: pair[0]):
        with naming(name), collecting_notices() as notices:
            form = roles_of(source, options)
            refuse_a_reserve(form)
            firm = _firm_of(form)
            if key_of(firm) in form_of:
                raise InputError(f"{firm!r} also has the form {form_of[key_of(firm)]}, and may have only one")
            form_of[key_of(firm)] = name
            columns = _columns_of(form, firm, options, with_other_columns)
        for text in notices:
            notice(f"{name}: {text}")
        forms.append(form)
        if list(form.applied) != list(forms[0].applied):
            raise InputError(f"--where names a column that only one of {min(names)} and {name} has")
        if bool(form.column("side")) != bool(forms[0].column("side")):
            one, other = (name, min(names)) if form.column("side") else (min(names), name)
            raise InputError(f"{one} has a column of sides, which {other} lacks. Try --column side=none")
        keys = [headings.setdefault(folded(heading) or heading, heading) for heading in columns]
        rows += [dict(zip(keys, cells, strict=True)) for cells in zip(*columns.values(), strict=True)]
        places += [f"{name}, {place}" for place in form.table.places]
    with naming("the forms' bids"):
        without_currency([cell for form in forms for cell in form.table.cells(form.column("bid") or "")])
    taken = {role: [headings[folded(role)]] for form in forms for role in form.taken}
    table = Table(list(headings.values()), places, [list(map(row.get, headings.values())) for row in rows])
    finder = RoleFinder(table, options)
    finder.skip_estimates(["owner"])  # on its own, the buyer's estimate passes for a trial run
    table = finder.table
    free = [heading for heading in table.headings if [heading] not in taken.values()]
    numbers = range(1, len(table.rows) + 1)
    return forms, Roles(table, table, numbers, taken, free, (), frozenset(), forms[0].applied)


def refuse_a_reserve(form: Roles) -> None:
    """Refuse a reserve on a form. A lot's only bidder is paid the reserve, so it would name its own payment."""
    if heading := form.column("reserve"):
        raise InputError(
            f"a firm's form must not set a reserve, but this has the column {heading!r}. "
            "--column reserve=none ignores it, and --reserve sets the buyer's own"
        )


def _names_of(sources: Sequence[Any]) -> list[str]:
    """Return what messages call each form, and refuse a file that comes twice."""
    names, seen = [], set()
    for number, source in enumerate(sources, 1):
        if not isinstance(source, str | os.PathLike):
            names.append(f"table {number}")
            continue
        names.append(os.fspath(source))
        if os.path.realpath(source) in seen:
            raise InputError(f"the form {names[-1]} is given twice")
        seen.add(os.path.realpath(source))
    return names


def _columns_of(
    form: Roles, firm: Any, options: ReadOptions, with_other_columns: bool
) -> dict[str, Sequence[Any]]:
    """Return a form's columns, with each role's under its name, and with numbers that no longer need a decimal mark."""
    table = form.table
    roles = {role: headings[0] for role, headings in form.taken.items()}
    # A column that was denied a role here must not get it because it has that role in another form.
    reserved = {"bid", "reserve", "owner", "side", *map(folded, roles)}
    others = [heading for heading in form.free if with_other_columns and folded(heading) not in reserved]
    further = [heading for role, heading in roles.items() if role not in ("id", "name", "owner", "bid")]
    figures = [heading for heading in (*further, *others) if any(map(is_number, table.cells(heading)))]
    cells = {heading: table.cells(heading) for heading in table.headings}
    for group, are_public in ((figures, True), ([roles["bid"]], False)):
        for heading, plain in zip(group, numbers_in(table, group, options, are_public), strict=True):
            cells[heading] = list(map(_exact, table.cells(heading), plain))
    cells[roles["owner"]] = [firm] * len(table.rows)
    return {role: cells[heading] for role, heading in roles.items()} | {each: cells[each] for each in others}


def _exact(cell: Any, plain: Any) -> Any:
    if not (isinstance(cell, str) and is_number(cell)):
        return cell
    return plain if plain.isdigit() else Decimal(plain)


def _firm_of(form: Roles) -> Any:
    """Return the one firm that a form names. Under a second name, it could state a rival's limits or feign a rival."""
    heading = form.column("owner") or ""
    named = {key_of(cell): cell for cell in form.listed.cells(heading) if not is_blank(cell)}
    if not named:
        raise InputError(
            "it does not say whose bids these are. Write the firm's name in a column headed owner, "
            "or name that column with --column owner=COLUMN"
        )
    firm, *others = named.values()
    if others:
        raise InputError(
            f"a form is one firm's, but this names {listing(named.values())}. "
            "If you merged it yourself, merge the other forms into it too"
        )
    if blank := sum(map(is_blank, form.table.column(heading))):
        notice(
            f"{heading!r} is empty in {counted(blank, 'row')}, taken to be of {firm!r}, the form's only firm"
        )
    return firm
