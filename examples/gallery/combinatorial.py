"""A combinatorial auction with VCG payments. Each buyer wants one public bundle, and CP-SAT picks the best set."""

from ortools.sat.python import cp_model

import mechkit


def random_bundles(rng, size):
    bundles = [set(rng.sample(range(8), rng.randint(1, 3))) for _ in range(size)]
    return mechkit.Auction(bundles, [rng.randint(100, 9999) / 100 for _ in bundles])


@mechkit.first_stage(minimises_cost=True, generator=random_bundles)
def winner_determination(bundles, bids):
    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    wins = [model.new_bool_var(f"buyer {buyer}") for buyer in range(len(bids))]
    for good in set().union(*bundles):
        model.add_at_most_one(win for win, bundle in zip(wins, bundles, strict=True) if good in bundle)
    model.maximize(sum(bid * win for bid, win in zip(bids.integers, wins, strict=True)))
    if solver.solve(model) != cp_model.OPTIMAL:
        raise RuntimeError("CP-SAT proved no optimum")
    return [solver.value(win) for win in wins]


mechanism = mechkit.compose(winner_determination, name="combinatorial", selling=True, ratio=1)

if __name__ == "__main__":
    print(mechkit.run(mechanism, mechkit.Auction([{1, 2}, {1}, {2}, {2, 3}], [10.5, 6.25, 5.75, 7.1])))
