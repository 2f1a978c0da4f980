"""One outcome for each kind of report."""

from functools import cache

import mechkit
from tests.support import SAMPLE

EXAMPLES = SAMPLE.parents[1]


@cache
def network():
    return mechkit.run("mcpp", SAMPLE, reserve=20, nodes=SAMPLE.with_name("village-nodes.csv"))


@cache
def one_sided():
    return mechkit.run("merit-order", EXAMPLES / "markets/plants.csv", settings={"demand": 100})


@cache
def two_sided():
    return mechkit.run("double-vcg", EXAMPLES / "markets/orders.csv")


@cache
def lots():
    offers = EXAMPLES / "day_ahead/offers.csv"
    return mechkit.run("merit-order", offers, lots="hour", settings={"demand": "load"})


@cache
def by_owner():
    return mechkit.run(
        "rpp",
        EXAMPLES / "tender/borough.geojson",
        required="swept=yes",
        bids=EXAMPLES / "tender/offers.csv",
        plan_by="length",
        by_owner=True,
        reserve=3,
        reserve_per="length",
        pay_obliged=True,
    )


KINDS = [network, one_sided, two_sided, lots, by_owner]
