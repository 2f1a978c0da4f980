"""The exact twin of each approximate mechanism: the same goals and obliged work, at ratio 1, on mixed networks too."""

from collections.abc import Callable, Iterable
from functools import partial
from random import Random

import attrs
import numpy as np

import mechkit
from mechkit import Auction, Bids, Mechanism, Network
from mechkit_exact.cuts import Demand
from mechkit_exact.highs import DEFAULT_TIME_LIMIT, highspy, seconds_of
from mechkit_exact.scaling import solve_exactly
from mechkit_exact.tour_program import cheapest_tour, max_workload
from mechkit_gtsp import gtsp
from mechkit_mcpp import mcpp
from mechkit_rpp import rpp, steiner_tsp
from mechkit_tours import walk


def optimal_tour(
    twin: Mechanism,
    vertices: Callable[[Network], Iterable[int]],
    network: Network,
    bids: Bids,
    seconds: float = DEFAULT_TIME_LIMIT,
) -> list[int]:
    """The workloads of the cheapest tour of the twin's obliged edges, these vertices and the stops."""
    demand = _demand(twin, vertices, network)
    if (tour := solve_exactly(partial(cheapest_tour, demand, seconds=seconds), bids)) is None:
        raise mechkit.ContractError("HiGHS found no tour, although there is one")
    return tour


def _demand(twin: Mechanism, vertices: Callable[[Network], Iterable[int]], network: Network) -> Demand:
    obliged = twin.first.obliged_workloads(network, len(network.edges)).array > 0
    needed = np.zeros(network.graph.size, bool)
    needed[[*vertices(network), *network.stops, *network.graph.array[obliged].ravel()]] = True
    return Demand(network, obliged, needed)


def _check(twin: Mechanism, vertices: Callable[[Network], Iterable[int]], network: Network) -> None:
    """Run the twin's input check, but accept one-way edges if round trips join all the needed vertices."""
    if len(network.two_way) < len(network.edges):
        needed = _demand(twin, vertices, network).needed
        mechkit.require_strongly_connected(network, None if needed.all() else np.flatnonzero(needed).tolist())
    twin.check_problem(network.undirected())


def _sometimes_mixed(twin: Mechanism, rng: Random, size: int) -> Auction:
    assert twin.generator
    auction, share = twin.generator(rng, size), rng.choice([0, 0.4])
    edges = [
        attrs.evolve(edge, directed=edge.directed or rng.random() < share) for edge in auction.problem.edges
    ]
    return attrs.evolve(auction, problem=attrs.evolve(auction.problem, edges=edges))


def with_time_limit(
    mechanism: Mechanism, network: Network, time_limit: float | str | None = None
) -> Mechanism:
    highspy()  # its absence is no fault for an audit to find
    if time_limit is None:
        return mechanism
    function = partial(mechanism.first.function, seconds=seconds_of(time_limit))
    return attrs.evolve(mechanism, first=attrs.evolve(mechanism.first, function=function))


def exact(twin: Mechanism, vertices: Callable[[Network], Iterable[int]] = lambda network: ()) -> Mechanism:
    # Among equal tours HiGHS chooses as it likes. That is not stable, but changes nobody's surplus.
    stage = attrs.evolve(
        twin.first,
        function=partial(optimal_tour, twin, vertices, seconds=DEFAULT_TIME_LIMIT),  # bound, so no setting
        name=f"{twin.name}-exact",
        stable=False,
        effort=15,
        max_workload=max_workload,
        check=partial(_check, twin, vertices),
        generator=partial(_sometimes_mixed, twin),
    )
    return mechkit.compose(
        stage,
        summary=f"The optimum of {twin.name} by integer programming, with VCG payments.",
        ratio=1,
        citation="the lower bound that HiGHS proves in each run",
        assemble=walk,
        feasible=twin.feasible,
        solves=twin.solves,
        variant=with_time_limit,
        effort_settings=["time_limit"],
    )


gtsp_exact = exact(gtsp, lambda network: range(network.graph.size))
rpp_exact = exact(rpp)
mcpp_exact = exact(mcpp)
steiner_tsp_exact = exact(steiner_tsp)
