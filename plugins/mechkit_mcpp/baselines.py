"""Section 6.1: better approximations than Mixed2 that are not monotone, so that no payments make them truthful."""

from collections.abc import Callable, Collection
from functools import partial

import mechkit
from mechkit import Bids, Network
from mechkit_mcpp.balancing import BalancingFlow
from mechkit_mcpp.even_parity import even_parity
from mechkit_mcpp.generators import network_against_mixed2
from mechkit_mcpp.mechanism import in_out_degree
from mechkit_tours import every_edge, is_tour, odd_vertices, orient_for_balance, path_matching, walk

_TIE_RANGE = 2**12


def _join_weights(bids: Bids, free: Collection[int]) -> list[int]:
    """Return the join's weights, with a tie rule, since here the choice among equal joins changes the tour's cost.

    As in the paper's example, the join that is cheaper at the real bids wins. After that comes a short form of
    the usual second cost, which keeps the numbers within machine integers.
    """
    second = [
        (bid if edge in free else 0) * _TIE_RANGE + 1 + tied % _TIE_RANGE
        for edge, (bid, tied) in enumerate(zip(bids.integers, bids.tie_broken, strict=True))
    ]
    scale = sum(second)
    return [(0 if edge in free else bid) * scale + second[edge] for edge, bid in enumerate(bids.integers)]


def even_then_balanced(network: Network, bids: Bids, free: Collection[int] = ()) -> list[int]:
    """Mixed1: EvenDegree, with the `free` edges priced at zero, then InOutDegree and EvenParity."""
    weights = _join_weights(bids, free)
    odd = odd_vertices(network, mechkit.Solution(mechkit.Workloads.of(every_edge(network), len(bids))))
    copies = every_edge(network)
    for edge in network.backend.min_join(network.graph, weights, odd.terminals.tolist()):
        copies[edge] += 1
    program = BalancingFlow.of(network, copies)
    extra = even_parity(program, program.solve(network, bids.tie_broken))
    return [present + added for present, added in zip(copies, extra, strict=True)]


def _mixed2(network: Network, bids: Bids, balanced: mechkit.Solution) -> list[int]:
    join = path_matching(odd_vertices(network, balanced), bids)
    return list(balanced.workloads.plus(dict.fromkeys(join, 1)))


def better_of_both(network: Network, bids: Bids) -> list[int]:
    mixed2 = _mixed2(network, bids, in_out_degree(network, bids))
    return min(even_then_balanced(network, bids), mixed2, key=bids.cost)


def better_with_modified_mixed1(network: Network, bids: Bids) -> list[int]:
    balanced = in_out_degree(network, bids)
    oriented, _ = orient_for_balance(network, balanced.workloads)
    modified = even_then_balanced(network, bids, free={edge for _, _, edge in oriented})
    return min(modified, _mixed2(network, bids, balanced), key=bids.cost)


def _baseline(
    algorithm: Callable[[Network, Bids], list[int]], name: str, summary: str, ratio: str, citation: str
) -> mechkit.Mechanism:
    stage = mechkit.first_stage(
        algorithm, name=name, stable=False, obliged=every_edge, check=mechkit.require_strongly_connected
    )
    return mechkit.compose(
        stage,
        summary=summary,
        ratio=ratio,
        citation=citation,
        assemble=walk,
        solves="mcpp",
        feasible=is_tour,
        generator=network_against_mixed2,
        not_truthful=(
            "it is not monotone, so an owner can get more work by bidding higher, and no payments make it "
            f"truthful. `mechkit audit {name}` finds an example"
        ),
    )


_FREDERICKSON = "Frederickson, J. ACM 26(3), 1979"

mixed1 = _baseline(
    partial(even_then_balanced, free=()),
    "mixed1",
    "Mixed postman: parity first, then balance.",
    "2",
    _FREDERICKSON,
)
frederickson = _baseline(
    better_of_both, "frederickson", "The better of Mixed1 and Mixed2.", "5/3", _FREDERICKSON
)
raghavachari_veerasamy = _baseline(
    better_with_modified_mixed1,
    "raghavachari-veerasamy",
    "The better of Modified Mixed1 and Mixed2.",
    "3/2",
    "Raghavachari and Veerasamy, SIAM J. Discrete Math. 12(4), 1999",
)
