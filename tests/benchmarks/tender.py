"""Tenders with rival firms and a planned tour: python -m tests.benchmarks.tender

Each firm bids on 70% of the streets, at 1.1 to 1.6 for each unit of length. The reserve is 3 for each unit.
"""

from fractions import Fraction
from random import Random
from statistics import mean

import attrs

import mechkit
from mechkit import generate
from tests.benchmarks.corners import report
from tests.benchmarks.speed import apart, city, timed, warm_up
from tests.support import MECHANISMS

TERMS = {"reserve": 3, "reserve_per": "length", "jobs": 1, "progress": False}
BY_FIRM = {"plan_by": "length", "by_owner": True, **TERMS}


def with_firms(auction, count, seed=0):
    rng, agents = Random(seed), []
    for agent in auction.agents:
        length = max(agent.bid, 1)
        firms = [firm for firm in range(count) if rng.random() < 0.7] or [rng.randrange(count)]
        (owner, bid), *rivals = [
            (f"firm {firm}", length * Fraction(rng.randint(110, 160), 100)) for firm in firms
        ]
        agents.append(
            mechkit.Agent(agent.id, bid, owner=owner, rivals=dict(rivals), attributes={"length": length})
        )
    return attrs.evolve(auction, agents=agents)


def seconds(mechanism, **options):
    warm_up()
    auction = with_firms(city("chicago", mechanism), 10)
    return timed(lambda: mechkit.run(mechanism, auction, **BY_FIRM, **options))[1]


def costs_and_payments():
    print(
        f"\n{'five firms':18} {'planned over unplanned cost':>28} {'payments over bids':>20} {'proven ratio':>13}"
    )
    for name in ("piedmont", "manhattan"):
        for mechanism in MECHANISMS:
            auction = with_firms(city(name, mechanism), 5)
            planned = mechkit.run(mechanism, auction, pay_obliged=True, **BY_FIRM)
            unplanned = mechkit.run(mechanism, auction, payments=False, **TERMS)
            excess, markup = (
                float(each - 1)
                for each in (planned.cost / unplanned.cost, planned.total_payment / planned.cost)
            )
            print(
                f"{name:10}{mechanism:8} {excess:28.2%} {markup:20.1%} {float(planned.ratio):13.2f}",
                flush=True,
            )


def against_the_optimum(towns=30):
    ratios = []
    for seed in range(towns):
        town, rng = generate.mixed(60, seed, density=0.9), Random(seed)
        edges = [attrs.evolve(edge, required=rng.random() < 0.3) for edge in town.problem.edges]
        auction = with_firms(attrs.evolve(town, problem=attrs.evolve(town.problem, edges=edges)), 5, seed)
        planned = mechkit.run("rpp", auction, plan_by="length", payments=False).cost
        ratios.append(float(planned / mechkit.run("rpp-exact", auction, payments=False).cost))
    print(
        f"\nplanned rpp over rpp-exact, {towns} one-way towns: mean {mean(ratios):.3f}, most {max(ratios):.3f}"
    )


def main():
    for mechanism in MECHANISMS:
        whole, tour = (apart(seconds, mechanism, payments=each) for each in (True, False))
        report(f"{mechanism}, chicago, ten firms paid by owner: against its tour", whole, tour, 15)
    costs_and_payments()
    against_the_optimum()


if __name__ == "__main__":
    main()
