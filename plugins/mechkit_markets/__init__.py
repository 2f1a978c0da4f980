"""The classic markets, which need no network: a second-price auction, a merit order, and an auction of positions."""

import mechkit
from mechkit_markets.merit import cheapest_first, merit_order
from mechkit_markets.other_payments import (
    first_price,
    last_accepted,
    merit_order_pay_as_bid,
    merit_order_uniform,
    pay_as_bid,
    uniform_price,
)
from mechkit_markets.slots import best_slots, positions
from mechkit_markets.tender import lowest_bid, lowest_bids
from mechkit_markets.vickrey import highest_bids, highest_orders, second_price

__all__ = [
    "best_slots",
    "cheapest_first",
    "highest_bids",
    "highest_orders",
    "last_accepted",
    "lowest_bid",
    "lowest_bids",
    "merit_order",
    "pay_as_bid",
    "positions",
    "second_price",
    "uniform_price",
]


@mechkit.hookimpl
def register_mechanisms() -> list[mechkit.Mechanism]:
    return [
        second_price,
        lowest_bid,
        merit_order,
        positions,
        first_price,
        merit_order_pay_as_bid,
        merit_order_uniform,
    ]


@mechkit.hookimpl
def register_payment_rules() -> list[mechkit.PaymentRule]:
    return [pay_as_bid, uniform_price, last_accepted]
