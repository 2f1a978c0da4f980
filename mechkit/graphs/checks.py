"""Input checks that routing mechanisms share."""

from collections import defaultdict
from collections.abc import Iterable

from mechkit.errors import InputError, UnfitError, counted
from mechkit.graphs.network import Network


class DisconnectedError(InputError):
    """The network falls apart. `largest` holds the vertices that `--largest-component` keeps."""

    after_a_withdrawal = "the network then falls apart"

    def __init__(self, message: str, largest: Iterable[int] = ()) -> None:
        super().__init__(message)
        self.largest = frozenset(largest)


class OneWayError(InputError):
    """The network has one-way edges, which the mechanism cannot obey."""


def require_undirected(network: Network) -> None:
    one_way = [index for index, edge in enumerate(network.edges) if edge.directed]
    if one_way:
        raise OneWayError(
            f"this mechanism needs an undirected network, but there {'is' if len(one_way) == 1 else 'are'} "
            f"{counted(len(one_way), 'one-way edge')}, such as {network.describe(one_way[0])}. "
            "Pass --ignore-directions to make every edge two-way"
        )


def require_closed(network: Network) -> None:
    """Raise `InputError` if the tour is asked to end away from its start."""
    if network.open_ends:
        raise UnfitError("gives closed tours only, so it cannot take --end")


def require_connected(network: Network, among: Iterable[int] | None = None) -> None:
    """Raise `DisconnectedError` unless all vertices, or those `among`, reach each other, whatever the directions."""
    labels = network.backend.components(network.graph)
    if among is None:
        _require_one(network, labels, set(labels), "the network is not connected: it has")
    else:
        needed = {labels[vertex] for vertex in among}
        _require_one(network, labels, needed, "the network is not connected: what is required lies in")


def require_strongly_connected(network: Network, among: Iterable[int] | None = None) -> None:
    """Raise `DisconnectedError` unless all vertices, or those `among`, reach each other along the directions."""
    labels = network.backend.components(network.arcs, strong=True)
    needed = set(labels) if among is None else {labels[vertex] for vertex in among}
    complaint = "it has" if among is None else "what is required lies in"
    _require_one(network, labels, needed, f"the network is not strongly connected: {complaint}")


def _require_one(network: Network, labels: list[int], needed: set[int], complaint: str) -> None:
    if len(needed) < 2:
        return
    members = defaultdict(list)
    for vertex, label in enumerate(labels):
        if label in needed:
            members[label].append(vertex)
    with_edges = {labels[u] for u, v in network.graph.ends if labels[u] == labels[v]}
    parts = sorted(members.values(), key=lambda part: (-len(part), labels[part[0]] not in with_edges))
    sizes = ", ".join(str(len(part)) for part in parts[:8]) + (", ..." if len(parts) > 8 else "")
    raise DisconnectedError(
        f"{complaint} {len(parts):,} components, of {sizes} vertices. For example, no round trip joins "
        f"{network.vertices[parts[1][0]]!r} to {network.vertices[parts[0][0]]!r}. "
        "Pass --largest-component to keep the largest",
        largest=parts[0],
    )
