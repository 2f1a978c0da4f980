"""Greedy set cover (Chvátal, 1979). Each agent owns a set, and the cheapest for each new element is taken next."""

import mechkit


def random_sets(rng, size):
    sets = [set(rng.sample(range(8), rng.randint(1, 4))) for _ in range(size)]
    return mechkit.Auction(sets, [rng.randint(1, 20) for _ in sets])


@mechkit.first_stage(generator=random_sets)
def greedy_cover(sets, bids):
    chosen, missing = set(), set().union(*sets)
    while missing:
        useful = [agent for agent, own in enumerate(sets) if own & missing]
        best = min(useful, key=lambda agent: bids[agent] / len(sets[agent] & missing))
        chosen.add(best)
        missing -= sets[best]
    return chosen


mechanism = mechkit.compose(greedy_cover, name="set-cover", ratio="1 + ln n")

if __name__ == "__main__":
    print(mechkit.run(mechanism, mechkit.Auction([{1, 2}, {2, 3}, {3}, {1, 2, 3}], [4, 5, 1, 9])))
