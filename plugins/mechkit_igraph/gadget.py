"""A solved T-join of a graph without bridges or loops, which can be edited and solved on from its duals."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from mechkit import ContractError
from mechkit_igraph.engine import NONE, Engine
from mechkit_igraph.far_edges import FarEdges
from mechkit_igraph.gadget_layout import MOST_NEIGHBOURS, Ints, lay_out
from mechkit_igraph.heap import heap_length
from mechkit_igraph.matching import state as fields
from mechkit_igraph.matching.editing import add_node
from mechkit_igraph.matching.focus import begin_exposing, end_exposing
from mechkit_igraph.matching.reading import read_matching, read_mate
from mechkit_igraph.matching.search import match_nodes
from mechkit_igraph.matching.state import State
from mechkit_igraph.matching.undoing import Kept, end_epoch

HEADROOM = 2**9
"""Times the total weight, this bounds every amount. Solving moves no potential by more than twice that total, and
toggling by 32 times at most. A move that takes one beyond 4 times is not kept."""

_MOST_TOGGLES = 256
_BATCH = 256
"""The number of nodes for each call of the kernel. Ctrl-C is heard between two calls."""


class Gadget:
    def __init__(
        self, engine: Engine, ends: Ints, weights: Sequence[int], odd: NDArray[np.bool_], far: FarEdges
    ) -> None:
        self._engine, self._ends, self._weights, self._odd = engine, ends, weights, odd
        self._layout = lay_out(ends, odd, far.vertices)
        self._far = far
        self._drift_limit = 32 * (sum(weights) + far.total)
        self._state = self._empty_state(spare=min(len(odd), _MOST_TOGGLES) + 2)
        self._mates = engine.numbers(len(self._state.nodes))
        self._kept: Kept | None = None
        nodes = len(self._layout.partner)
        for first in range(0, nodes, _BATCH):
            if self._match(first, min(first + _BATCH, nodes)) == NONE:
                raise ContractError("the matching solver found no way to a join that exists")

    def _empty_state(self, spare: int) -> State:
        engine, layout = self._engine, self._layout
        used = len(layout.partner)
        size = used + spare
        own, total = np.arange(size), size + size // 2 + 1
        every, far_row = np.arange(total), np.full(size, NONE)
        far_row[layout.far_ports] = np.arange(len(layout.far_ports))
        nodes = engine.records(
            size,
            fields.NODE,
            offset=0,
            touched=0,
            on_rim=0,
            group=own,
            far=far_row,
            weight=layout.weights(self._weights) + [0] * spare,
            partner=np.concatenate([layout.partner, np.full(spare, NONE)]),
            cellmate=np.concatenate([layout.cellmate, own[used:]]),
        )
        return State(
            nodes,
            engine.records(size, fields.GROUP, potential=0, label=fields.FREE, mark=0, blossom=own),
            engine.records(
                total, fields.BLOSSOM, dual=0, count=1, first=every, last=every, name=every, sibling=every + 1
            ),
            engine.records(
                1,
                fields.CLOCK,
                **dict.fromkeys(fields.CLOCK, 0)
                | {"spare_node": used, "spare_blossom": size, "focus": NONE, "exposing": NONE},
            ),
            engine.numbers(layout.far_ports),
            engine.amounts(self._far.doubled()),
            engine.numbers(size),
            engine.numbers(size),
            engine.numbers(total),
            # An edge is scanned once from each end and once from the rim. A blossom is freed and made inner once.
            engine.amounts(heap_length(2 * size * MOST_NEIGHBOURS + self._far.distances.size + 2 * total)),
            engine.amounts(heap_length(size * (MOST_NEIGHBOURS + 2))),
            engine.numbers(2 * size),
            engine.numbers(size),
            engine.numbers(2 * size),
            engine.records(len(layout.far_ports), fields.COLUMN),
            engine.numbers(len(layout.far_ports)),
        )

    def revert(self) -> None:
        """Undo the edits. Call this before the first edit too."""
        if self._kept is None:
            self._kept = Kept(*map(self._engine.copy, self._state[: len(Kept._fields)]))
        self._engine.kernel(end_epoch)(self._state, self._kept, False)

    def move_to(self, edge: int) -> None:
        """Revert, and change the duals so that searches near this edge are local. See `matching.focus`."""
        self.revert()
        port = int(self._layout.ports[edge, 0])
        if len(self._layout.far_ports) or not self._engine.kernel(begin_exposing)(self._state, port):
            return
        root, _ = self._add(port, as_partner=True, excluded=port)
        self._match(root, root + 1)
        drift = self._engine.kernel(end_exposing)(self._state, root)
        assert self._kept
        self._engine.kernel(end_epoch)(self._state, self._kept, 8 * drift <= self._drift_limit)

    def toggle(self, vertices: Sequence[int]) -> bool:
        """Change these vertices' parity, by a new node in each cell and a search a pair. Return False if too many."""
        if len(vertices) > _MOST_TOGGLES:
            return False
        added = [self._add(int(self._layout.member[vertex]))[0] for vertex in vertices]
        return not added or self._match(added[0], added[-1] + 1, self._drift_limit) != NONE

    def solved_afresh(self, toggled: Sequence[int]) -> "Gadget":
        odd = self._odd.copy()
        odd[list(toggled)] ^= True
        return Gadget(self._engine, self._ends, self._weights, odd, self._far)

    def uses(self, edge: int) -> bool:
        port, partner = self._layout.ports[edge].tolist()
        return bool(self._engine.kernel(read_mate)(self._state, port) == partner)

    def join(self) -> NDArray[np.bool_]:
        """Return a mask of the edges that the join uses."""
        self._engine.kernel(read_matching)(self._state, self._mates)
        ports = self._layout.ports
        used: NDArray[np.bool_] = np.asarray(self._mates)[ports[:, 0]] == ports[:, 1]
        return used

    def far_pairs(self) -> list[tuple[int, int]]:
        """Return the pairs of vertices that are joined through far edges."""
        self._engine.kernel(read_matching)(self._state, self._mates)
        home = dict(zip(self._layout.far_ports.tolist(), self._far.vertices.tolist(), strict=True))
        return [
            (home[port], home[mate])
            for port in home
            if port < (mate := int(self._mates[port])) and mate in home
        ]

    def flip(self, edge: int, is_used: bool, enough: int | None = None) -> int:
        """Return how much dearer the best join is that does the opposite with this edge, or `enough` if that is less.

        A new root takes one port out of the game, and a stand-in gets only that port's other choices: its cell
        if the edge was used, and its partner if not. One search then finds the cheapest alternating cycle.
        After this, only `revert` may follow.
        """
        port, partner = self._layout.ports[edge].tolist()
        root, root_dual = self._add(port, as_partner=True, excluded=port)
        _, dual = self._add(port, excluded=port) if is_used else self._add(partner, as_partner=True)
        known = root_dual + dual - 2 * self._weights[edge]  # the root's edge weighs what the port's does
        if enough is not None and enough > self._drift_limit:
            enough = None  # no join costs that much, and the number might not fit
        time = self._match(root, root + 1, NONE if enough is None else max(0, 2 * enough - known))
        if time != NONE:
            return (known + time) // 2
        if enough is None:
            raise ContractError("the matching solver found no cycle through an edge that is no bridge")
        return enough

    def _add(self, neighbour: int, as_partner: bool = False, excluded: int = NONE) -> tuple[int, int]:
        return self._engine.kernel(add_node)(self._state, neighbour, as_partner, excluded)

    def _match(self, first: int, end: int, limit: int = NONE) -> int:
        return self._engine.kernel(match_nodes)(self._state, first, end, self._engine.amounts([limit]))
