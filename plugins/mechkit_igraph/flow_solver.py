"""The minimum-cost flow, and how it leaves an arc whose cost rises."""

from collections.abc import Sequence

from mechkit import Change, Graph, InfeasibleError
from mechkit_igraph import flow_kernel as kernel
from mechkit_igraph.engine import NONE, Plain, are_plain, choose_engine
from mechkit_igraph.heap import heap_length

_LOW_BITS = 64
"""A cost is split into two words here, as `Bids.tie_broken` holds the bid above this many bits of second cost."""
_HEADROOM = 16
"""Distances and prices stay within a dozen times the cost of a path."""
_BATCH = 256


class FlowSolver:
    def __init__(
        self,
        graph: Graph,
        costs: Sequence[int],
        capacities: Sequence[int],
        supplies: Sequence[int],
        compile_from: int,
    ) -> None:
        self._graph, self._costs = graph, costs
        split = costs if are_plain(costs) else ()
        high, low = [cost >> _LOW_BITS for cost in split], [cost % (1 << _LOW_BITS) for cost in split]
        longest = max(min(sum(part), graph.size * max(part, default=0)) for part in (high, low))
        fits = split and _HEADROOM * max(sum(map(abs, supplies)), *capacities) < 2**63
        engine = self._engine = choose_engine(
            len(costs) // 3, compile_from, _HEADROOM * longest if fits else None
        )
        if isinstance(engine, Plain):
            high, low = list(costs), [0] * len(costs)

        heads = [end for u, v in graph.ends for end in (v, u)]
        first, following = [NONE] * graph.size, []
        for arc in range(len(heads)):
            following.append(first[heads[arc ^ 1]])
            first[heads[arc ^ 1]] = arc
        signed = {
            name: [x for cost in part for x in (cost, -cost)] for name, part in (("high", high), ("low", low))
        }
        room = [x for capacity in capacities for x in (capacity, 0)]
        self._spare = self._flow = kernel.Flow(
            engine.records(len(heads), kernel.ARC, head=heads, following=following, room=room, **signed),
            engine.records(
                graph.size, kernel.VERTEX, excess=supplies, first=first, price_high=0, price_low=0, state=0
            ),
            engine.amounts(heap_length(len(heads))),
            engine.numbers(graph.size + 1),
            engine.numbers(graph.size + 1),
        )
        send = engine.kernel(kernel.send_excess)
        starts = range(0, graph.size, _BATCH)
        if sum(supplies) or not all(
            send(self._flow, start, min(start + _BATCH, graph.size)) for start in starts
        ):
            raise InfeasibleError("no flow meets the supplies")
        units = engine.numbers(len(costs))
        engine.kernel(kernel.read_flow)(self._flow, units)
        self.units: list[int] = Plain().numbers(units)

    def __call__(self, arc: int) -> list[Change]:
        """Return the changes as the arc's cost rises: each unit in turn takes the shortest way round the arc."""
        if not self.units[arc]:
            return []
        engine, (tail, head) = self._engine, self._graph.ends[arc]
        old = (None, None) if self._spare is self._flow else self._spare
        flow = self._spare = self._flow._replace(
            arcs=engine.copy(self._flow.arcs, old[0]), vertices=engine.copy(self._flow.vertices, old[1])
        )
        changes, path = [], engine.numbers(self._graph.size)
        for _ in range(self.units[arc]):
            engine.kernel(kernel.withdraw_unit)(flow, arc)
            if not engine.kernel(kernel.send_excess)(flow, tail, tail + 1):
                break
            steps = Plain().numbers(path[: engine.kernel(kernel.read_path)(flow, head, path)])
            uses = {step >> 1: -1 if step & 1 else 1 for step in steps}
            changes.append(
                Change(sum(self._costs[other] * use for other, use in uses.items()), uses | {arc: -1})
            )
        return changes
