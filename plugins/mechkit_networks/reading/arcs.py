"""Input that lists a street twice. As two arcs they may become one edge, with one owner."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from itertools import compress
from operator import attrgetter
from typing import Any

import attrs

from mechkit import Agent, InputError, ReadOptions, notice
from mechkit.text import counted, listing
from mechkit_networks.reading.builder import EdgeRow

_MOST_RIVALS = 16


def by_equal_bids(
    rows: list[EdgeRow], options: ReadOptions, unsettled: Collection[Hashable] | None = None
) -> list[EdgeRow]:
    """Merge opposite arcs with the same bid, reserve and owner into one street, if the input says no more of them.

    `unsettled` holds the ids of those arcs, unless all are.
    """

    def terms(row: EdgeRow) -> Hashable:
        is_settled = row.u == row.v or (unsettled is not None and row.agent.id not in unsettled)
        return None if is_settled else (row.agent.bid, row.agent.reserve, row.agent.owner)

    if (unsettled is not None and not unsettled) or options.keep_arcs:
        return rows
    merged, pairs = _merge_opposites(rows, terms)
    notice(
        f"directed input: {counted(len(pairs), 'pair')} of opposite arcs with equal bids became two-way edges, "
        f"each with one owner; {counted(sum(row.directed for row in merged), 'arc')} stayed one-way. "
        "If these are owners' own bids, pass --keep-arcs, so that they cannot shape the network"
    )
    return merged


def is_osmnx(attributes: Collection[str]) -> bool:
    return "osmid" in attributes and ("oneway" in attributes or "reversed" in attributes)


def by_street(rows: list[EdgeRow], bid: str | None) -> list[EdgeRow]:
    """Merge the two arcs of each two-way street of OSMnx, which share its ways. No bid has a say in the pairing."""
    public = [name for name in ("length", "name", "key") if name != bid]

    def ways(row: EdgeRow) -> Hashable:
        found = frozenset(re.findall(r"\d+", str(row.agent.attributes.get("osmid"))))
        return None if row.directed or not found else found

    def mismatch(one: EdgeRow, other: EdgeRow) -> list[bool]:
        return [
            one.agent.owner != other.agent.owner,
            list(one.shape) != list(other.shape)[::-1],
            # Lengths summed in opposite orders differ in their last digits.
            *(
                str(one.agent.attributes.get(name))[:9] != str(other.agent.attributes.get(name))[:9]
                for name in public
            ),
        ]

    merged, pairs = _merge_opposites(rows, ways, mismatch)
    notice(
        f"OSMnx graph: {counted(len(pairs), 'pair')} of arcs became two-way edges; "
        f"{counted(sum(row.directed for row in merged), 'street')} stayed one-way"
    )
    say_higher_counts(
        [one.agent.id for one, other in pairs if 10**6 * abs(one.agent.bid - other.agent.bid) > one.agent.bid]
    )
    return merged


def with_loops_once(rows: list[EdgeRow]) -> list[EdgeRow]:
    """Merge the two arcs of each two-way loop, which OSMnx's undirected graphs still hold."""
    merged, pairs = _merge_opposites(
        rows, lambda row: frozenset(row.shape) if row.u == row.v and row.shape and not row.directed else None
    )
    if pairs:
        notice(
            f"OSMnx graph: {counted(len(pairs), 'loop')} listed once for each direction became one edge each"
        )
    return merged


def say_higher_counts(streets: Sequence[Hashable]) -> None:
    """Give a notice, if there are any such streets, that their two arcs differ in their bid and the higher counts."""
    if streets:
        notice(f"where a street's two arcs differ in their bid, the higher counts: {listing(streets)}")


def warn_of_repeats(rows: Sequence[EdgeRow]) -> None:
    """Give a notice of edges that look like one street listed twice. Other parallel streets are valid."""
    earlier: defaultdict[tuple[Hashable, Hashable], list[EdgeRow]] = defaultdict(list)
    found: defaultdict[str, list[EdgeRow]] = defaultdict(list)
    pairs = list(map(attrgetter("u", "v"), rows))
    counts = Counter(pairs)
    suspects = counts.keys() & map(attrgetter("v", "u"), rows)
    suspects.update(pair for pair in (counts if len(counts) < len(rows) else ()) if counts[pair] > 1)
    crowded = list(compress(rows, map(suspects.__contains__, pairs)))
    are_mirrored = 2 * sum(row.u != row.v and (row.v, row.u) in counts for row in crowded) > len(rows)
    for row in crowded:
        same, back = (earlier[ends][:_MOST_RIVALS] for ends in ((row.u, row.v), (row.v, row.u)))
        if any((other.directed, other.agent.bid) == (row.directed, row.agent.bid) for other in same):
            found["repeat an earlier one"].append(row)
        elif not row.directed and any(
            not other.directed and (are_mirrored or other.agent.bid == row.agent.bid) for other in back
        ):
            found["are two-way, and the opposite of an earlier one"].append(row)
        earlier[row.u, row.v].append(row)
    for how, repeats in found.items():
        notice(
            f"of the edges, {len(repeats):,} {how}, first {repeats[0].agent.place}. Each counts as a further street "
            "with a rival owner: remove it if it is the same street, or mark both as one-way"
        )


def _merge_opposites(
    rows: Iterable[EdgeRow],
    identity: Callable[[EdgeRow], Hashable],
    mismatch: Callable[[EdgeRow, EdgeRow], Any] = lambda one, other: 0,
) -> tuple[list[EdgeRow], list[tuple[EdgeRow, EdgeRow]]]:
    """Merge opposite arcs of one `identity`, the best match first. None marks a row that stays as it is.

    The earlier arc gives the id, and the later one's still finds the edge. Returns the rows, and the pairs merged.
    """
    merged: list[EdgeRow] = []
    pairs = []
    waiting: defaultdict[Hashable, list[int]] = defaultdict(list)
    for row in rows:
        key = identity(row)
        if key is not None and (rivals := waiting[row.v, row.u, key]):
            index = min(rivals[:_MOST_RIVALS], key=lambda rival: mismatch(merged[rival], row))
            rivals.remove(index)
            first = merged[index]
            agent = attrs.evolve(joint(first.agent, row.agent), alias=row.agent.id)
            merged[index] = attrs.evolve(
                first, agent=agent, directed=False, required=first.required or row.required
            )
            pairs.append((first, row))
        else:
            waiting[row.u, row.v, key].append(len(merged))
            merged.append(row)
    return merged, pairs


def joint(one: Agent, other: Agent) -> Agent:
    """Return one street's agent from those of its two arcs: the higher bid, and the lower reserve."""
    if None not in (one.owner, other.owner) and one.owner != other.owner:
        raise InputError(
            f"{one.place} and {other.place} are one street, but have the owners {one.owner!r} and {other.owner!r}"
        )
    reserves = [each.reserve for each in (one, other) if each.reserve is not None]
    owner = other.owner if one.owner is None else one.owner
    return attrs.evolve(one, bid=max(one.bid, other.bid), reserve=min(reserves, default=None), owner=owner)
