"""The public problem of every routing mechanism. It holds no bids."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any, ClassVar

import attrs

from mechkit.core.values.bids import Bids
from mechkit.errors import InputError
from mechkit.graphs import exporting
from mechkit.graphs.backend import Backend
from mechkit.graphs.graph import Graph, as_tuple

Point = tuple[float, float]


@attrs.frozen
class Edge:
    """An edge from vertex `u` to vertex `v`, by their positions. Edge i belongs to agent i."""

    u: int
    v: int
    directed: bool = attrs.field(default=False, converter=bool)
    required: bool = attrs.field(default=False, converter=bool)


def _sorted_once(vertices: Iterable[int]) -> tuple[int, ...]:
    return tuple(sorted(set(vertices)))


@attrs.frozen
class Network:
    """A mixed multigraph. `vertices` holds the user's own names; everything else uses positions."""

    __problem_type__: ClassVar[str] = "network"

    vertices: tuple[Hashable, ...] = attrs.field(converter=as_tuple)
    edges: tuple[Edge, ...] = attrs.field(converter=as_tuple)
    start: int | None = attrs.field(default=None, kw_only=True)
    """The vertex at which the tour must begin."""
    end: int | None = attrs.field(default=None, kw_only=True)
    """The vertex at which the tour must finish. By default it returns to where it began."""
    visit: tuple[int, ...] = attrs.field(default=(), kw_only=True, converter=_sorted_once)
    """Further vertices that the tour must pass through."""
    coordinates: Sequence[Point | None] = attrs.field(default=(), kw_only=True, eq=False, repr=False)
    """Each vertex's (x, y), if any are known. They serve for drawing alone."""
    shapes: Sequence[Sequence[Point]] = attrs.field(default=(), kw_only=True, eq=False, repr=False)
    """Each edge's course from `u` to `v`, if any is not straight."""
    geographic: bool = attrs.field(default=False, kw_only=True, eq=False, repr=False)
    """Whether points are known to be (longitude, latitude)."""
    _backend: Backend | None = attrs.field(default=None, kw_only=True, eq=False, repr=False)

    def __attrs_post_init__(self) -> None:
        if self.start is None and self.end is not None:
            raise InputError("--end needs --start")

    @property
    def backend(self) -> Backend:
        """The graph algorithms that this run has chosen."""
        if self._backend is None:
            raise InputError("the network has no backend yet: call network.on(mechkit.backend())")
        return self._backend

    def on(self, backend: Backend) -> "Network":
        return attrs.evolve(self, backend=backend)

    @cached_property
    def graph(self) -> Graph:
        return Graph(len(self.vertices), [(edge.u, edge.v) for edge in self.edges])

    @cached_property
    def two_way(self) -> tuple[int, ...]:
        """The undirected edges."""
        return tuple(index for index, edge in enumerate(self.edges) if not edge.directed)

    @cached_property
    def arcs(self) -> Graph:
        """The network as a directed graph: each edge from `u` to `v`, and then each of `two_way` backwards."""
        ends = self.graph.ends
        return Graph(self.graph.size, [*ends, *(ends[edge][::-1] for edge in self.two_way)])

    @cached_property
    def arc_edges(self) -> tuple[int, ...]:
        """The edge of each of `arcs`."""
        return (*range(len(self.edges)), *self.two_way)

    @cached_property
    def required(self) -> tuple[int, ...]:
        return tuple(index for index, edge in enumerate(self.edges) if edge.required)

    @property
    def stops(self) -> tuple[int, ...]:
        """The vertices that the tour must pass: `start`, `end` and `visit` together."""
        return _sorted_once(vertex for vertex in (self.start, self.end, *self.visit) if vertex is not None)

    @property
    def open_ends(self) -> tuple[int, ...]:
        """The start and the end if they differ. A closed tour has none."""
        return () if self.start is None or self.end in (None, self.start) else (self.start, self.end)

    def to_networkx(self, bids: Bids, merge: Callable[[list[Any]], Any] | None = None) -> Any:
        """Return a networkx multigraph over the vertices' positions. Each edge has `agent`, `bid` and `weight`.

        The weight is `bids.tie_broken`'s. If any edge is one-way the graph is directed, and a two-way edge is two arcs.
        `merge`, such as `min`, `max` or `sum`, makes one edge of parallel ones, for algorithms that take no
        multigraph. That edge lists its `agents`, and after `min` or `max` has the `agent` that it stands for.
        """
        return exporting.to_networkx(*self._exported, bids, merge)

    def to_igraph(self, bids: Bids) -> Any:
        """Return an igraph graph like `to_networkx`'s. Its `weight` is the bid as a float, so payments are searched."""
        return exporting.to_igraph(*self._exported, bids)

    @property
    def _exported(self) -> tuple[Graph, Sequence[int], bool]:
        is_mixed = len(self.two_way) < len(self.edges)
        return (self.arcs, self.arc_edges, True) if is_mixed else (self.graph, range(len(self.edges)), False)

    def restricted(self, edges: Iterable[int]) -> "Network":
        """Return the network of these edges alone, with vertices in order of appearance, as their table would read.

        Stops that none of them touches are dropped.
        """
        edges = list(edges)
        kept = [self.edges[index] for index in edges]
        touched = list(dict.fromkeys(vertex for edge in kept for vertex in (edge.u, edge.v)))
        renumbered = {old: new for new, old in enumerate(touched)}
        return attrs.evolve(
            self._with_stops_moved(renumbered),
            vertices=[self.vertices[vertex] for vertex in touched],
            shapes=self.shapes and [self.shapes[index] for index in edges],
            coordinates=self.coordinates and [self.coordinates[vertex] for vertex in touched],
            edges=[attrs.evolve(edge, u=renumbered[edge.u], v=renumbered[edge.v]) for edge in kept],
        )

    def simpler(self) -> Iterator[tuple["Network", list[int]]]:
        """Yield simpler networks and the edges kept, to shrink a witness: delete edges, blocks first, or contract."""
        everything = list(range(len(self.edges)))
        block = len(everything)
        while block := block // 2:
            for start in range(0, len(everything), block):
                kept = everything[:start] + everything[start + block :]
                yield self.restricted(kept), kept
        for index, gone in enumerate(self.edges):
            merged = {vertex: vertex for vertex in range(len(self.vertices))} | {gone.v: gone.u}
            edges = [attrs.evolve(edge, u=merged[edge.u], v=merged[edge.v]) for edge in self.edges]
            kept = everything[:index] + everything[index + 1 :]
            yield attrs.evolve(self._with_stops_moved(merged), edges=edges).restricted(kept), kept

    def _with_stops_moved(self, places: dict[int, int]) -> "Network":
        start, end = (None if vertex is None else places.get(vertex) for vertex in (self.start, self.end))
        visit = [places[vertex] for vertex in self.visit if vertex in places]
        return attrs.evolve(self, start=start, end=None if start is None else end, visit=visit)

    def named_stops(self) -> dict[str, Any]:
        """Return the `start`, `end` and `visit` that are set, by the user's names, as `mechkit.read` takes them."""
        ends = {"start": self.start, "end": self.end}
        named = {role: self.vertices[vertex] for role, vertex in ends.items() if vertex is not None}
        return named | ({"visit": [self.vertices[vertex] for vertex in self.visit]} if self.visit else {})

    def undirected(self) -> "Network":
        return attrs.evolve(self, edges=[attrs.evolve(edge, directed=False) for edge in self.edges])

    def describe(self, edge: int) -> str:
        u, v = self.graph.ends[edge]
        return f"the edge from {self.vertices[u]!r} to {self.vertices[v]!r}"
