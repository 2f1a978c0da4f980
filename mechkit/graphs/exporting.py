"""A network with its bids, as another library's graph. The libraries are imported on first use."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from mechkit.core.values.bids import Bids
from mechkit.graphs.graph import Graph

Ends = tuple[int, int]


def to_networkx(
    shape: Graph,
    agents: Sequence[int],
    is_directed: bool,
    bids: Bids,
    merge: Callable[[list[Any]], Any] | None,
) -> Any:
    import networkx as nx

    kinds = (nx.Graph, nx.DiGraph) if merge else (nx.MultiGraph, nx.MultiDiGraph)
    graph, weights = nx.empty_graph(shape.size, kinds[is_directed]), bids.tie_broken
    if merge is None:
        for (u, v), agent in zip(shape.ends, agents, strict=True):
            graph.add_edge(u, v, agent, agent=agent, bid=bids[agent], weight=weights[agent])
        return graph
    for (u, v), rivals in _parallel(shape, agents, is_directed):
        own = [weights[agent] for agent in rivals]
        weight = merge(own)
        data = {"agents": rivals, "bid": merge([bids[agent] for agent in rivals]), "weight": weight}
        graph.add_edge(u, v, **data, **({"agent": rivals[own.index(weight)]} if merge in (min, max) else {}))
    return graph


def _parallel(shape: Graph, agents: Sequence[int], is_directed: bool) -> Iterator[tuple[Ends, list[int]]]:
    groups: dict[Ends, list[int]] = {}
    for (u, v), agent in zip(shape.ends, agents, strict=True):
        group = groups.setdefault((u, v) if is_directed or u < v else (v, u), [])
        if agent not in group:
            group.append(agent)
    return iter(groups.items())


def to_igraph(shape: Graph, agents: Sequence[int], is_directed: bool, bids: Bids) -> Any:
    import igraph

    own = [bids[agent] for agent in agents]
    attributes = {"agent": list(agents), "bid": own, "weight": list(map(float, own))}
    return igraph.Graph(n=shape.size, edges=shape.ends, directed=is_directed, edge_attrs=attributes)
