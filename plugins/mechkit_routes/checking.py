"""Whether a route is closed, legal and complete. This reads the finished tour, and uses no code of the planner."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import Any

from mechkit import Tour


def faults(
    tour: Tour, required: Iterable[Hashable], streets: Mapping[Any, Any], depot: Hashable, both_sides: bool
) -> Iterator[str]:
    """Yield what is wrong with a tour. `streets` gives, by id, each street's `u`, `v` and whether it is `directed`."""
    if len(tour.nodes) != len(tour.edges) + 1 or tour.nodes[0] != tour.nodes[-1]:
        yield "is not closed"
    elif depot is not None and tour.nodes[0] != depot:
        yield "does not begin at the depot"
    passes = Counter(zip(tour.edges, tour.nodes, tour.nodes[1:], strict=False))
    for id, here, there in passes:
        street = streets[id]
        if {here, there} != {street.u, street.v}:
            yield f"goes from {here!r} to {there!r} by the street {id!r}, which does not join them"
        elif street.directed and here != street.u:
            yield f"goes the wrong way along the one-way street {id!r}"
    for id in required:
        street = streets[id]
        along, against = (id, street.u, street.v), (id, street.v, street.u)
        if not (passes[along] or passes[against]):
            yield f"misses the street {id!r}"
        elif both_sides and not street.directed and not Counter([along, against]) <= passes:
            yield f"serves only one side of the street {id!r}"
