"""Deliberately wrong mechanisms. The file also serves as a `--plugin` script."""

import itertools
from collections import Counter
from fractions import Fraction

import attrs
import networkx as nx

import mechkit
from mechkit import UNBOUNDED, Piece, compose
from mechkit.core.oracles import newton, two_solves
from mechkit.core.payments.formula import threshold_payment
from mechkit_gtsp import mst
from mechkit_mcpp import in_out_degree
from mechkit_mcpp.balancing import BalancingFlow
from mechkit_tours import odd_vertices, path_matching


def after(first, name, second=path_matching, **options):
    return compose(first, odd_vertices, second, name=name, **options)


def like(stage, name, **changes):
    return lambda function: attrs.evolve(stage, function=function, name=name, **changes)


@like(mst, "path-tree", minimises_cost=False)
def path_tree(network, bids):
    return {
        edge
        for edge in network.backend.nearest_sources(network.graph, bids.tie_broken, [0]).edge
        if edge >= 0
    }


@like(in_out_degree, "stock-flow")
def stock_flow(network, bids):
    program = BalancingFlow.of(network, [1] * len(bids))
    flow = program.solve(network.on(mechkit.backend("networkx")), bids.integers)
    return [1 + extra for extra in program.added(flow)]


@like(mst, "half-tree")
def half_tree(network, bids):
    return [workload / 2 for workload in mst(network, bids).workloads]


@like(mst, "dearest-tree", minimises_cost=False)
def dearest_tree(network, bids):
    return set(
        network.backend.spanning_forest(network.graph, [max(bids.integers) - bid for bid in bids.integers])
    )


@like(mst, "crashes-on-zero")
def crashes_on_zero(network, bids):
    return mst(network, bids) if 1 / min(bids) else None


@like(path_matching, "paths-in-row-order", minimises_cost=False)
def paths_in_row_order(instance, bids):
    """Pairs the terminals as they come, so two paths can share an edge."""
    graph, edges = instance.network.graph, []
    for source, vertex in instance.terminals.reshape(-1, 2).tolist():
        paths = instance.network.backend.nearest_sources(graph, bids.tie_broken, [source])
        while vertex != source:
            edges.append(paths.edge[vertex])
            vertex = sum(graph.ends[edges[-1]]) - vertex
    return edges


@like(path_matching, "dearest-join", minimises_cost=False)
def dearest_join(instance, bids):
    return path_matching(instance, mechkit.Bids(tuple(max(bids.integers) - bid for bid in bids.integers)))


def complete_metric_graph(rng, size):
    ends = list(itertools.combinations(range(5), 2))
    network = mechkit.Network(range(5), [mechkit.Edge(*pair) for pair in ends])
    return mechkit.Auction(network, [rng.randint(10, 20) for _ in ends])


@mechkit.first_stage(stable=False, generator=complete_metric_graph)
def christofides(network, bids):
    graph = nx.Graph([(u, v, {"weight": bids.integers[at]}) for at, (u, v) in enumerate(network.graph.ends)])
    cycle = nx.approximation.christofides(graph)
    return Counter(network.graph.ends.index(tuple(sorted(step))) for step in itertools.pairwise(cycle))


def one_unit_high(stage, network, bids, solved):
    pieces = newton.function(stage, network, bids, solved)
    return lambda agent, start: [Piece(piece.until + 1, piece.solution) for piece in pieces(agent, start)]


def wrong_replacement(stage, network, bids, solved):
    def pieces(agent, start):
        *earlier, last = newton.function(stage, network, bids, solved)(agent, start)
        alone = mechkit.Workloads.of({agent: last.solution.workloads[agent]}, len(bids))
        return [*earlier, Piece(UNBOUNDED, mechkit.Solution(alone) if earlier else last.solution)]

    return pieces


def shifted(name, shift):
    @mechkit.oracle(serves=path_matching, name=name)
    def oracle(*solved):
        return lambda *question: two_solves.function(*solved)(*question) + shift

    return after(mst, name, oracles=[oracle])


unstable = after(path_tree, "unstable")
no_tie_rule = after(stock_flow, "no-tie-rule")
fractional = after(half_tree, "fractional")
rising_first = after(dearest_tree, "rising-first")
crashing = after(crashes_on_zero, "crashing")
edge_twice = after(mst, "edge-twice", paths_in_row_order)
rising_second = after(mst, "rising-second", dearest_join)
shortcuts = compose(christofides, name="shortcuts")
first_off = after(mst, "first-off", oracles=[mechkit.oracle(serves=mst)(one_unit_high)])
replacement_off = after(mst, "replacement-off", oracles=[mechkit.oracle(serves=mst)(wrong_replacement)])
second_off = shifted("second-off", -1)
second_a_hair_off = shifted("second-a-hair-off", Fraction(1, 10**6))
pay_your_bid = after(mst, "pay-your-bid", payment_rule=lambda claim: claim.bid * claim.paid_workload)
entry_fee = after(mst, "entry-fee", payment_rule=lambda claim: threshold_payment(claim) - 1)
no_join = after(
    mst, "no-join", mechkit.second_stage(lambda instance, bids: [], name="nothing", minimises_cost=True)
)


def tree_by(name, weigh, alone=False, **claims):
    """A spanning tree under weights that are wrong now and then."""

    def stage(network, bids):
        weights = [weigh(bids, edge) for edge in range(len(bids))]
        return set(network.backend.spanning_forest(network.graph, weights))

    first = like(mst, name, **{"minimises_cost": False} | claims)(stage)
    return mechkit.compose(first) if alone else after(first, name)


def two_fractions(bids):
    return sum(bid.denominator > 1 for bid in bids) > 1


narrow_window = tree_by("narrow-window", lambda bids, edge: 0 if 7.1 < bids[edge] < 7.4 else bids[edge])
large_only = tree_by(
    "large-only", lambda bids, edge: -bids[edge] if len(bids) >= 16 else bids[edge], alone=True
)
thirty_only = tree_by(
    "thirty-only", lambda bids, edge: -bids[edge] if len(bids) >= 30 else bids[edge], alone=True
)
fractions_only = tree_by(
    "fractions-only", lambda bids, edge: -bids[edge] if two_fractions(bids) else bids[edge]
)
by_denominator = tree_by(
    "by-denominator", lambda bids, edge: (bids[edge], edge if bids.denominator < 3 else -edge)
)
in_floats = tree_by("in-floats", lambda bids, edge: float(bids[edge]), minimises_cost=True)
