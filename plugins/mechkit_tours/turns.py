"""The same traversals in an order that a driver can follow: no turning back along an edge where that can be helped.

A walk pairs each arrival at a vertex with a departure. Pairs are first exchanged within each vertex until its
U-turns are as few as its workloads allow, which may cut the walk into closed trails. Further exchanges join those.
A trail without one-way edges can be turned round, and then joining never adds a U-turn (Kotzig, 1968). So on an
undirected network the result is the best there is. Trails that both have one-way edges may cost one to join.
"""

from collections import defaultdict
from itertools import combinations, islice

from mechkit import Network

Step = tuple[int, int, int]
"""One traversal: the vertex left, the vertex reached, the edge."""

_WAY_BACK = -1


def with_fewest_u_turns(network: Network, walk: list[Step]) -> list[Step]:
    if not walk:
        return walk
    start, end = walk[0][0], walk[-1][1]
    turns = _Turns(network, walk if start == end else [(end, start, _WAY_BACK), *walk])
    if not turns.straighten():
        return walk
    turns.join_trails()
    closed = turns.walk()
    if start != end:
        return closed[1:]
    first = next(at for at, step in enumerate(closed) if step[0] == start)
    return closed[first:] + closed[:first]


class _Turns:
    """The turns of a closed walk. Step i has the ends 2i and 2i + 1, and `_mate` pairs those that meet at a vertex."""

    def __init__(self, network: Network, closed: list[Step]) -> None:
        self._steps, ends = closed, 2 * len(closed)
        self._mate = [(end + (1 if end % 2 else -1)) % ends for end in range(ends)]
        self._turned = [False] * len(closed)
        self._one_way = [edge == _WAY_BACK or network.edges[edge].directed for _, _, edge in closed]
        self._ends_at = defaultdict(list)
        for step, (here, there, _) in enumerate(closed):
            self._ends_at[here].append(2 * step)
            self._ends_at[there].append(2 * step + 1)

    def straighten(self) -> bool:
        """Remove U-turns by exchanges within each vertex, and return whether any was removed."""
        changed = False
        for end in range(1, len(self._mate), 2):
            if self._is_u_turn(end, self._mate[end]):
                for other in self._arrivals(self._steps[end >> 1][1]):
                    if self._added(end, other) < 0:
                        self._exchange(end, other)
                        changed = True
                        break
        return changed

    def join_trails(self) -> None:
        trail_of: dict[int, _Trail] = {}
        for step in range(len(self._steps)):
            if step not in trail_of:
                steps = self._from(step)
                trail = _Trail(steps, not any(self._one_way[each] for each in steps))
                trail_of |= dict.fromkeys(steps, trail)
        allowed = 0
        while len(trail_of[0].steps) < len(self._steps):
            vertices = (vertex for vertex, ends in self._ends_at.items() if len(ends) > 2)
            joined = [self._join_at(vertex, trail_of, allowed) for vertex in vertices]
            allowed = 0 if any(joined) and not allowed else allowed + 1

    def _join_at(self, vertex: int, trail_of: dict[int, "_Trail"], allowed: int) -> bool:
        joined, arrivals = False, self._arrivals(vertex)
        for pair in islice(
            combinations(arrivals, 2), 4 * len(arrivals)
        ):  # at a hub, a few against all will do
            one, other = (end if self._is_arrival(end) else self._mate[end] for end in pair)
            small, large = trail_of[one >> 1], trail_of[other >> 1]
            if small is large:
                continue
            if len(small.steps) > len(large.steps):
                one, other, small, large = other, one, large, small
            if self._added(one, other) > 0 and (small.can_turn or large.can_turn):
                for step in (small if small.can_turn else large).steps:
                    self._turned[step] ^= True
                one, other = (end if self._is_arrival(end) else self._mate[end] for end in (one, other))
            if self._added(one, other) <= allowed:
                self._exchange(one, other)
                large.steps += small.steps
                large.can_turn &= small.can_turn
                trail_of |= dict.fromkeys(small.steps, large)
                joined = True
        return joined

    def walk(self) -> list[Step]:
        steps = ((self._steps[step], self._turned[step]) for step in self._from(0))
        return [(v, u, edge) if turned else (u, v, edge) for (u, v, edge), turned in steps]

    def _from(self, first: int) -> list[int]:
        steps = [first]
        while (step := self._mate[2 * steps[-1] + (not self._turned[steps[-1]])] >> 1) != first:
            steps.append(step)
        return steps

    def _is_arrival(self, end: int) -> bool:
        return end % 2 != self._turned[end >> 1]

    def _arrivals(self, vertex: int) -> list[int]:
        return list(filter(self._is_arrival, self._ends_at[vertex]))

    def _is_u_turn(self, arrival: int, departure: int) -> bool:
        u, v, edge = self._steps[arrival >> 1]
        return u != v and edge == self._steps[departure >> 1][2]

    def _added(self, one: int, other: int) -> int:
        """How many more U-turns there are if two arrivals exchange their departures."""
        own, others = self._mate[one], self._mate[other]
        after = self._is_u_turn(one, others) + self._is_u_turn(other, own)
        return after - self._is_u_turn(one, own) - self._is_u_turn(other, others)

    def _exchange(self, one: int, other: int) -> None:
        mate = self._mate
        mate[one], mate[other] = mate[other], mate[one]
        mate[mate[one]], mate[mate[other]] = one, other


class _Trail:
    def __init__(self, steps: list[int], can_turn: bool) -> None:
        self.steps, self.can_turn = steps, can_turn
