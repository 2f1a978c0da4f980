"""The cheapest edges that part the first vertex from the last (Ford and Fulkerson, 1956), from networkx."""

import networkx as nx

import mechkit
from mechkit_tours import random_network


@mechkit.first_stage(
    minimises_cost=True, max_workload=1, check=mechkit.require_undirected, generator=random_network
)
def minimum_cut(network, bids):
    graph = network.to_networkx(bids, merge=sum)  # parallel edges are cut together
    _, (near, _) = nx.minimum_cut(graph, 0, len(graph) - 1, capacity="weight")
    return {agent for _, _, agents in nx.edge_boundary(graph, near, data="agents") for agent in agents}


def check(network):
    if len(network.vertices) < 2:
        raise mechkit.InputError("a cut needs two vertices")


mechanism = mechkit.compose(minimum_cut, name="min-cut", ratio=1, check=check)

if __name__ == "__main__":
    print(mechkit.run(mechanism, mechkit.generate.bids(mechkit.generate.grid(3, 3))))
