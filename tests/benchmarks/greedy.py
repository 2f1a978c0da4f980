"""All payments of two greedy rules, against the textbook's reruns: python -m tests.benchmarks.greedy [AGENTS]

The textbook runs the rule again without each winner. Here it gets the same three functions, a lazy heap and exact
fractions. Its time is extrapolated from a sample of winners, whose prices must equal mechkit's.
"""

import heapq
import sys
import time
from fractions import Fraction
from random import Random

import mechkit
from mechkit_greedy import greedy

SAMPLE = 15


def knapsack(rng, agents):
    """Return a sale in which about a fifth of the buyers win."""
    sizes = [rng.randint(1, 100) for _ in range(agents)]
    functions = (
        lambda sizes: 3 * len(sizes),
        lambda sizes, left, agent: sizes[agent] if sizes[agent] <= left else 0,
        lambda sizes, left, agent: left - sizes[agent],
    )
    return sizes, functions, True


def set_cover(rng, agents):
    """Return a purchase of sets with 5 to 15 elements, of which there are half as many as sets."""
    sets = [frozenset(rng.sample(range(agents // 2), rng.randint(5, 15))) for _ in range(agents)]

    def cover(sets, uncovered, agent):
        uncovered -= sets[agent]
        return uncovered

    functions = (
        lambda sets: set(range(len(sets) // 2)),
        lambda sets, uncovered, agent: len(sets[agent] & uncovered),
        cover,
    )
    return sets, functions, False


def textbook_price(problem, functions, selling, bids, winner):
    start, weight, add = functions
    state, sign = start(problem), -1 if selling else 1
    weights = {agent: weight(problem, state, agent) for agent in range(len(bids)) if agent != winner}
    heap = [(Fraction(sign * bids[agent], each), agent, each) for agent, each in weights.items() if each]
    heapq.heapify(heap)
    bounds = []
    while heap and (own := weight(problem, state, winner)):
        rank, agent, before = heapq.heappop(heap)
        if (now := weight(problem, state, agent)) == before:
            bounds.append(rank * own)
            state = add(problem, state, agent)
        elif now:
            heapq.heappush(heap, (Fraction(sign * bids[agent], now), agent, now))
    if weight(problem, state, winner):
        return 0 if selling else mechkit.UNBOUNDED
    return sign * max(bounds)


def measure(make, agents):
    rng = Random(0)
    problem, functions, selling = make(rng, agents)
    bids = [rng.randint(1, 1000) for _ in range(agents)]
    mechanism = greedy(*functions, lazy=True, selling=selling)
    began = time.process_time()
    outcome = mechkit.run(mechanism, mechkit.Auction(problem, bids), jobs=1, progress=False)
    ours = time.process_time() - began
    winners = [agent for agent, workload in enumerate(outcome.workloads.values()) if workload]
    payments, sample = list(outcome.payments.values()), rng.sample(winners, min(SAMPLE, len(winners)))
    began = time.process_time()
    for winner in sample:
        assert textbook_price(problem, functions, selling, bids, winner) == payments[winner]
    textbook = (time.process_time() - began) * len(winners) / len(sample)
    print(
        f"{make.__name__}: {agents:,} agents, {len(winners):,} winners, {ours:.1f} s of CPU, "
        f"the textbook {textbook:.0f} s, ratio {textbook / ours:.1f}"
    )


if __name__ == "__main__":
    for each in (knapsack, set_cover):
        measure(each, int(sys.argv[1]) if sys.argv[1:] else 10_000)
