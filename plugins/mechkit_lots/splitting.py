"""From one input to an auction for each lot, with the settings and the seed of that lot."""

import hashlib
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import partial
from typing import Any

import attrs

import mechkit
from mechkit import Auction, Columns, InputError, Reading, ReadOptions, Split, Subauction, notice
from mechkit.tables import (
    filled,
    is_blank,
    is_number,
    key_of,
    matching,
    named_columns,
    named_heading,
    warn_of_twins,
)
from mechkit.text import cell_text, collecting_notices, listing
from mechkit_lots.limits import LENGTH, MAX_LENGTH, MAX_LOTS, headed, limits_in, stated, warn_of_limits
from mechkit_lots.names import Names
from mechkit_lots.totals import Lots


def seed_of(seed: int, lot: str) -> int:
    """Return the seed from which a lot draws. With one seed for all, every lot's lottery would fall the same way."""
    return int.from_bytes(hashlib.sha256(f"{seed}/{lot}".encode(errors="replace")).digest()[:6])


def split_into_lots(
    read: Callable[[ReadOptions], Reading], options: ReadOptions, settings: Mapping[str, Any], seed: int
) -> Split:
    if options.bids is not None:
        raise InputError("--lots does not work with --bids: put the bids in the table that names the lots")
    given = options["lots"]
    wanted = list(map(str, given if isinstance(given, list | tuple) else [given]))
    if len(set(wanted)) > 1:
        raise InputError(f"--lots takes one column, but got {listing(wanted)}. Add a column that joins them")
    # A name may come again in another lot, so the rows are read under their numbers, and named afterwards.
    numbered = attrs.evolve(options, columns={**named_columns(options.columns), "id": None})
    reading = read(numbered)
    whole = reading.auction
    if isinstance(whole.problem, mechkit.Network):
        raise InputError(
            "--lots is for a table of bidders. A network is one auction, since its edges share their vertices. "
            "To run a part of it, choose the edges with --where"
        )
    for agent in whole.agents:
        if agent.rivals:
            raise InputError(f"{agent.place} has rival offers, but --lots needs a row for each offer")
    columns = _columns_of(whole) if reading.public is None else reading.public
    heading, lots = _lot_of_each_row(reading, columns, wanted[0])
    names = Names(reading.roles, reading.joined, heading, options) if reading.roles else None
    from_columns = _columns_of_settings(settings, columns)
    members: dict[str, list[int]] = {}
    for row, lot in enumerate(lots):
        members.setdefault(lot, []).append(row)
    warn_of_twins(members, "lot")

    bidders = _bidders(whole, names)
    limits, of_limits = limits_in(columns, whole.agents, bidders), headed(columns, MAX_LOTS, MAX_LENGTH)
    if of_limits and options.where and reading.roles:
        # A firm may have written its limit in a row that --where leaves out.
        with collecting_notices():
            every = read(attrs.evolve(numbered, where=()))
            firms = _bidders(
                every.auction, Names(every.roles, every.joined, heading, options) if every.roles else None
            )
        limits = limits_in(every.public or Columns(), every.auction.agents, firms)
    is_form = of_limits or headed(columns, "bid_is_for")
    lengths = stated(columns, LENGTH, whole.agents, lots, "lot") if is_form else {}
    if any(name == MAX_LENGTH for name, _ in limits) and (unknown := sorted(members.keys() - lengths)):
        raise InputError(f"{MAX_LENGTH} needs each lot's {LENGTH}, but there is none for {listing(unknown)}")
    if limits and str(settings.get("units", 1)) != "1":
        raise InputError("with firms' limits, each lot goes to one firm, so units must be 1")
    offers = zip(whole.agents, bidders, lots, strict=True)
    made = [(firm, lot) for agent, firm, lot in offers if agent.id not in reading.declined]
    warnings = (*reading.warnings, *warn_of_limits(columns, limits, lengths, made))
    # The terms are published before any firm states a limit, so a form takes a time limit even if it needs none.
    settings = dict(settings)
    time_limit = settings.pop("time_limit", None) if is_form else None

    subauctions, used = [], (*from_columns.values(), *of_limits)
    for lot, rows in members.items():
        public = Columns({name: tuple(cells[row] for row in rows) for name, cells in columns.items()})
        try:
            agents = names.agents(whole.agents, rows) if names else tuple(whole.agents[row] for row in rows)
            own = {name: _constant(whole, columns, each, rows) for name, each in from_columns.items()}
            problem = _problem_of(whole, public, rows)
            auction = attrs.evolve(whole, problem=problem, agents=agents, withdrawn=None)
        except InputError as error:
            raise InputError(f"lot {lot!r}: {error}") from None
        declined = set()
        for row, agent in zip(rows, agents, strict=True):
            if whole.agents[row].id in reading.declined or (names and row in names.estimates):
                declined.add(agent.id)
        own_reading = attrs.evolve(
            reading,
            auction=auction,
            warnings=warnings,
            declined=frozenset(declined),
            public=None if reading.public is None else public,
        )
        subauctions.append(Subauction(lot, own_reading, rows, {**settings, **own}, seed_of(seed, lot), used))
    together = None
    if limits:
        from mechkit_lots.together import within_limits  # late, since it brings in the plugins for networks

        together = partial(within_limits, limits, lengths, time_limit)
    problem = Lots(heading, tuple(lots), bidders)
    return Split(problem, subauctions, "lot", together, may_be_empty=["lowest-bid"])


def _bidders(auction: Auction, names: Names | None) -> tuple[str | None, ...]:
    """Return for whom each row counts: its owner, or else its own name."""
    bidders = []
    for row, agent in enumerate(auction.agents):
        named = agent.id if names is None else names.bidders[row] if names.bidders else None
        bidder = named if agent.owner is None else agent.owner
        bidders.append(None if bidder is None else str(bidder))
    return tuple(bidders)


def _columns_of(auction: Auction) -> Columns:
    """Return the problem's columns: those of its entries that have a cell for each agent."""
    if not isinstance(auction.problem, Mapping):
        return Columns()
    return Columns(
        {
            name: cells
            for name, cells in auction.problem.items()
            if isinstance(cells, Collection)
            and not isinstance(cells, str | Mapping | set | frozenset)
            and len(cells) == len(auction.agents)
        }
    )


def _lot_of_each_row(reading: Reading, columns: Columns, wanted: str) -> tuple[str, list[str]]:
    """Return the heading of the lots' column, and each row's lot as text."""
    roles = reading.roles
    heading = named_heading(wanted, roles.table.headings if roles else list(columns), "column for --lots:")
    if roles and heading == roles.column("bid"):
        raise InputError(f"--lots needs a public column, but {heading!r} holds the bids")
    cells = filled(roles.table, heading, ", so the row is in no lot") if roles else columns[heading]
    for agent, cell in zip(reading.auction.agents, cells, strict=True):
        if is_blank(cell):
            raise InputError(f"{agent.place}: {heading} is missing, so it is in no lot")
    return heading, [key_of(cell) for cell in cells]


def _columns_of_settings(settings: Mapping[str, Any], columns: Columns) -> dict[str, str]:
    """Return the heading that each setting names, if it names one. A number is never taken for a heading."""
    found = {}
    for name, value in settings.items():
        if isinstance(value, str) and not is_number(value) and matching(value, list(columns)):
            found[name] = named_heading(value, list(columns))
            notice(f"each lot's {name} is taken from the column {found[name]!r}")
    return found


def _constant(whole: Auction, columns: Columns, heading: str, rows: Sequence[int]) -> Any:
    """Return the one value that a column has in a lot."""
    cells, first = columns[heading], rows[0]
    for row in rows:
        if is_blank(cells[row]):
            raise InputError(f"{whole.agents[row].place}: {heading} is missing, and a setting needs it")
        if cells[row] != cells[first]:
            raise InputError(
                f"a setting needs one {heading} for the whole lot, but {whole.agents[first].place} has "
                f"{cell_text(cells[first])} and {whole.agents[row].place} has {cell_text(cells[row])}"
            )
    return cells[first]


def _problem_of(whole: Auction, public: Columns, rows: Sequence[int]) -> Any:
    """Return the problem of these rows alone. One that is no table must have a type that can take agents out."""
    if isinstance(whole.problem, Mapping):
        return public if isinstance(whole.problem, Columns) else {**whole.problem, **public}
    types = {each.problem: each for each in mechkit.registered("problem type").values()}
    nearest = next((types[base] for base in type(whole.problem).__mro__[:-1] if base in types), None)
    others = frozenset(range(len(whole.agents))).difference(rows)
    return (nearest or mechkit.ProblemType()).without(whole.problem, others)
