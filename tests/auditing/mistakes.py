"""Rules that look monotone and are not. Each fails in few random auctions.

python -m tests.auditing.mistakes    says on how many of six seeds the default audit refutes each.
"""

import time
from itertools import product

import mechkit
from mechkit import Auction
from tests.core.stages import fptas, random_knapsack


def random_sets(rng, size):
    sets = [set(rng.sample(range(8), rng.randint(1, 4))) for _ in range(size)]
    return Auction(sets, [rng.randint(1, 20) for _ in sets])


def random_coverage(rng, size):
    auction = random_sets(rng, size)
    return Auction((auction.problem, rng.randint(10, 60)), auction.bids)


def random_items(rng, size):
    sizes = [rng.randint(1, 9) for _ in range(size)]
    return Auction((sizes, max(sum(sizes) // 2, max(sizes))), [rng.randint(1, 100) for _ in sizes])


def share_or_single(problem, bids):
    """The better of Singer's proportional share and the best single item, where value is what is covered.

    With additive values it is monotone: a winner's lower bid then leaves the share as it is.
    """
    sets, budget = problem
    shared, covered = set(), set()
    while useful := [seller for seller, own in enumerate(sets) if own - covered]:
        seller = min(useful, key=lambda seller: bids[seller] / len(sets[seller] - covered))
        if bids[seller] * len(covered | sets[seller]) > budget * len(sets[seller] - covered):
            break
        shared.add(seller)
        covered |= sets[seller]
    affordable = [seller for seller, bid in enumerate(bids) if bid <= budget]
    single = max(affordable, key=lambda seller: len(sets[seller]), default=None)
    return {single} if single is not None and len(sets[single]) > len(covered) else shared


def greedy_cover(sets, bids):
    chosen, missing = [], set().union(*sets)
    while missing:
        useful = [agent for agent, own in enumerate(sets) if own & missing]
        chosen.append(min(useful, key=lambda agent: bids[agent] / len(sets[agent] & missing)))
        missing -= sets[chosen[-1]]
    return chosen


def is_needless(sets, agent, chosen):
    return sets[agent] <= set().union(*(sets[other] for other in chosen if other != agent))


def cover_then_prune(sets, bids):
    chosen = set(greedy_cover(sets, bids))
    for agent in sorted(chosen, key=lambda agent: (-bids[agent], agent)):
        if is_needless(sets, agent, chosen):
            chosen.remove(agent)
    return chosen


def cover_then_swap(sets, bids):
    chosen = set(greedy_cover(sets, bids))
    for old, new in product(sorted(chosen), range(len(bids))):
        if (
            old in chosen
            and new not in chosen
            and bids[new] < bids[old]
            and is_needless(sets, old, chosen | {new})
        ):
            chosen ^= {old, new}
    return chosen


def pack_then_exchange(bundles, bids):
    winners, sold = set(), set()
    for buyer in sorted(range(len(bids)), key=lambda buyer: -bids[buyer] / len(bundles[buyer])):
        if not bundles[buyer] & sold:
            winners.add(buyer)
            sold |= bundles[buyer]
    for buyer in range(len(bids)):
        blocking = {other for other in winners if bundles[other] & bundles[buyer]}
        if bids[buyer] > bids.total(blocking):
            winners = winners - blocking | {buyer}
    return winners


def fill_then_swap(problem, bids):
    """Fill a knapsack greedily, then swap one item for a more valuable one for as long as any fits."""
    sizes, room = problem
    winners = set()
    for buyer in sorted(range(len(bids)), key=lambda buyer: -bids[buyer] / sizes[buyer]):
        if sizes[buyer] <= room:
            winners.add(buyer)
            room -= sizes[buyer]
    while swaps := [
        (old, new)
        for old, new in product(sorted(winners), range(len(bids)))
        if new not in winners and sizes[new] - sizes[old] <= room and bids[new] > bids[old]
    ]:
        old, new = swaps[0]
        winners ^= {old, new}
        room += sizes[old] - sizes[new]
    return winners


def packing_scheme(problem, bids):
    """The textbook scheme for a packing knapsack, which rounds by the largest bid."""
    sizes, room = problem
    unit = max(bids) / (2 * len(bids)) or 1
    best = {0: (0, ())}
    for buyer, size in enumerate(sizes):
        worth = int(bids[buyer] / unit)
        for used, (value, chosen) in list(best.items()):
            if used + size <= room and value + worth > best.get(used + size, (-1,))[0]:
                best[used + size] = value + worth, (*chosen, buyer)
    return set(max(best.values(), key=lambda entry: entry[0])[1])


def random_machines(rng, size):
    return Auction([rng.randint(1, 9) for _ in range(size)], [rng.randint(1, 9) for _ in range(3)])


def longest_job_first(jobs, bids):
    loads = [0] * len(bids)
    for job in sorted(jobs, reverse=True):
        loads[min(range(len(bids)), key=lambda machine: (loads[machine] + job) * bids[machine])] += job
    return loads


MISTAKES = {
    rule.__name__: mechkit.compose(mechkit.first_stage(rule, generator=generator), selling=selling)
    for rule, generator, selling in [
        (fptas, random_knapsack, False),
        (packing_scheme, random_items, True),
        (share_or_single, random_coverage, False),
        (cover_then_prune, random_sets, False),
        (cover_then_swap, random_sets, False),
        (fill_then_swap, random_items, True),
        (pack_then_exchange, random_sets, True),
        (longest_job_first, random_machines, False),
    ]
}

if __name__ == "__main__":
    for name, mechanism in MISTAKES.items():
        began = time.process_time()
        reports = [mechkit.audit(mechanism, seed=seed, timed=False) for seed in range(6)]
        seconds = (time.process_time() - began) / 6
        refuted = sum(bool(report.findings["monotone"].witness) for report in reports)
        solves = [report.broad_solves for report in reports]
        print(f"{name}: {refuted} of 6, {seconds:.1f} s of CPU each; broad solves {solves}", flush=True)
