"""Stages as a new user writes them, with their inputs."""

import heapq
from fractions import Fraction
from random import Random

import networkx as nx

import mechkit


def set_cover(sets, bids):
    uncovered, chosen = set().union(*sets), set()
    while uncovered:
        useful = (index for index, members in enumerate(sets) if members & uncovered)
        best = min(useful, key=lambda index: bids[index] / len(sets[index] & uncovered))
        chosen.add(best)
        uncovered -= sets[best]
    return chosen


def lazy_set_cover(sets, bids):
    """The same, looking again only at the set that seems best."""
    uncovered, chosen = set().union(*sets), set()
    heap = [
        (bid / len(members), index, len(members))
        for index, (bid, members) in enumerate(zip(bids, sets, strict=True))
    ]
    heapq.heapify(heap)
    while uncovered:
        _, index, counted = heapq.heappop(heap)
        if (gain := len(sets[index] & uncovered)) == counted:
            chosen.add(index)
            uncovered -= sets[index]
        elif gain:
            heapq.heappush(heap, (bids[index] / gain, index, gain))
    return chosen


def random_sets(rng, size, elements=0):
    elements = elements or size
    sets = [frozenset(rng.sample(range(elements), rng.randint(1, min(elements, 12)))) for _ in range(size)]
    return mechkit.Auction(sets, [rng.randint(1, 1000 if size > 50 else 9) for _ in sets])


def by_density(sets, bids):
    """Set cover again, dividing by the bid."""
    uncovered, chosen = set().union(*sets), set()
    while uncovered:
        useful = (index for index, members in enumerate(sets) if members & uncovered)
        best = max(useful, key=lambda index: len(sets[index] & uncovered) / (bids[index] + 1))
        chosen.add(best)
        uncovered -= sets[best]
    return chosen


def kruskal(network, bids):
    return {data["agent"] for *_, data in nx.minimum_spanning_edges(network.to_networkx(bids))}


def dijkstra(network, bids):
    graph = network.to_networkx(bids, merge=min)
    return {
        graph.edges[step]["agent"] for step in nx.utils.pairwise(nx.dijkstra_path(graph, 0, len(graph) - 1))
    }


def cut(network, bids):
    graph = network.to_networkx(bids, merge=sum)
    _, (near, _) = nx.minimum_cut(graph, 0, len(graph) - 1, capacity="weight")
    return {agent for agent, (u, v) in enumerate(network.graph.ends) if (u in near) != (v in near)}


def matching(network, bids):
    graph = network.to_networkx(bids, merge=min)
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    return {graph.edges[pair]["agent"] for pair in nx.min_weight_matching(graph)}


def own_tie_rule(network, bids):
    weights = [bid * len(bids) + agent for agent, bid in enumerate(bids.integers)]
    return set(network.backend.spanning_forest(network.graph, weights))


def float_tree(network, bids):
    graph = network.to_igraph(bids)
    return set(graph.es[graph.spanning_tree(weights="weight", return_tree=False)]["agent"])


def fptas(problem, bids):
    """The textbook scheme for a covering knapsack, which rounds by the largest bid."""
    sizes, demand = problem
    unit = max(bids) / (2 * len(bids)) or Fraction(1)
    best = {0: (0, ())}
    for agent, size in enumerate(sizes):
        cost = int(bids[agent] / unit)
        for covered, (spent, chosen) in list(best.items()):
            key, offer = min(demand, covered + size), (spent + cost, (*chosen, agent))
            best[key] = min(best.get(key, offer), offer)
    return set(best[demand][1])


def random_knapsack(rng: Random, size):
    sizes = [rng.randint(1, 9) for _ in range(size)]
    return mechkit.Auction((sizes, sum(sizes) // 2), [rng.randint(1, 100) for _ in sizes])
