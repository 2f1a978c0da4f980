"""Which column of a table of bids holds the prices. A form that comes back has other figures too."""

from mechkit import InputError
from mechkit.tables import (
    RESERVE,
    RoleFinder,
    Table,
    folded,
    gist,
    is_label,
    is_number,
    is_plainly_a_price,
    is_price,
)
from mechkit.text import listing
from mechkit_networks import is_measure, is_quantity

_LISTED_BY_A_RUN = {"workload", "obliged"}
_OTHERS_LISTED = {"u", "v", "directed", "required", "payment", "overpayment", "monopolist", "thresholds"}


def bid_candidates(finder: RoleFinder) -> list[str]:
    """Return the columns that could hold the bids. A returned form repeats each street's length, which is no price."""

    found = finder.prices()
    found = found or finder.prices(lambda heading: folded(heading) == "weight")
    if len(found) == 1 and not is_plainly_a_price(found[0]):
        # It may be an estimate or a total of metres, while the bids stand under a heading that is not known.
        found += [
            heading
            for heading in finder.free
            if heading not in found
            and could_be_bids(heading)
            and any(map(is_number, finder.table.cells(heading)))
        ]
    return found


def could_be_bids(heading: str) -> bool:
    return not (is_measure(heading) or is_quantity(heading) or is_label(heading) or _is_a_reserve(heading))


def _is_a_reserve(heading: str) -> bool:
    return gist(heading) in RESERVE.headings or RESERVE.resembles(heading)


def is_listed_by_a_run(table: Table) -> bool:
    return _LISTED_BY_A_RUN.issubset(table.headings)


def refuse_an_unfilled_list(finder: RoleFinder, bid: str, repeated: str | None) -> None:
    """Ask which column is the bid if prices were added to a run's list of edges, whose `bid` is that run's own.

    `repeated` is the network's own column that these bids repeat, if there is one.
    """
    is_a_list = is_listed_by_a_run(finder.table)
    if finder.options.bid is not None or not (is_a_list or repeated):
        return
    added = [
        heading
        for heading in finder.free
        if heading not in _LISTED_BY_A_RUN | _OTHERS_LISTED
        and (is_price(heading) or (repeated and not is_measure(heading)))
        and not heading.endswith(("_payment", "surplus"))
        and any(map(is_number, finder.table.cells(heading)))
        and finder.table.cells(heading) != finder.table.cells(bid)
    ]
    if added and (is_a_list or is_public(repeated or "")):
        why = f"repeats the network's {repeated!r}" if repeated else "is from an earlier run"
        raise InputError(
            f"{listing([bid, *added], 9)} could each be the bid, since {bid!r} {why}. "
            "Name one with --bid COLUMN, or bid= in Python"
        )


def is_public(heading: str) -> bool:
    return is_measure(heading) and not is_price(heading)
