"""Rules and shorthands that the tests of proofs share."""

from fractions import Fraction
from itertools import combinations

import mechkit
from mechkit_proofs import prove


def proof_of(function, agents=3, problem=None, selling=False, optimum=None, limit=5000, **declared):
    mechanism = mechkit.compose(mechkit.first_stage(function, **declared), selling=selling)
    auction = mechkit.Auction(problem, [1] * agents)
    return prove(mechanism, auction, optimum=optimum, limit=limit, progress=False)


def bidders(count):
    return mechkit.Auction(None, [1] * count)


def cheapest(bids):
    return min(range(len(bids)), key=bids.__getitem__)


def greedy_cover(sets, bids):
    chosen, missing = set(), set().union(*sets)
    while useful := [agent for agent, own in enumerate(sets) if own & missing]:
        best = min(useful, key=lambda agent: bids[agent] / len(sets[agent] & missing))
        chosen, missing = chosen | {best}, missing - sets[best]
    return chosen


def covers(sets):
    subsets = (each for size in range(len(sets) + 1) for each in combinations(range(len(sets)), size))
    return [each for each in subsets if set().union(*(sets[at] for at in each)) == set().union(*sets)]


def cheapest_cover(sets, bids):
    return set(min(covers(sets), key=bids.total))


OPTIMAL_COVER = mechkit.compose(mechkit.first_stage(cheapest_cover, minimises_cost=True))


def assert_refutes(proof, workloads, buys=False):
    """Check the witness against the plain function, which gives a list of workloads."""
    assert proof.verdict == "refuted"
    agent, (low, high) = proof.witness.position, ([*bids] for bids, _ in proof.witness.profiles)
    assert [at for at in range(len(low)) if low[at] != high[at]] == [agent]
    assert low[agent] < high[agent]
    assert all(type(bid) is Fraction for bid in (*low, *high))
    before, after = workloads(low)[agent], workloads(high)[agent]
    assert before > after if buys else before < after
