"""The classic markets, which need no network: sales, tenders, auctions of positions and double auctions."""

import mechkit
from mechkit_markets.efficient import double_uniform, double_vcg, efficient_trades
from mechkit_markets.mean_price import mcafee, mcafee_trades
from mechkit_markets.merit import cheapest_first, merit_order
from mechkit_markets.other_payments import (
    first_price,
    last_accepted,
    merit_order_pay_as_bid,
    merit_order_uniform,
    midpoint_price,
    pay_as_bid,
    uniform_price,
)
from mechkit_markets.passed_over import passed_over
from mechkit_markets.reduction import reduced_trades, trade_reduction
from mechkit_markets.slots import best_slots, positions
from mechkit_markets.tender import lowest_bid, lowest_bids
from mechkit_markets.vickrey import highest_bids, highest_orders, second_price

__all__ = [
    "best_slots",
    "cheapest_first",
    "double_uniform",
    "double_vcg",
    "efficient_trades",
    "highest_bids",
    "highest_orders",
    "last_accepted",
    "lowest_bid",
    "lowest_bids",
    "mcafee",
    "mcafee_trades",
    "merit_order",
    "midpoint_price",
    "pay_as_bid",
    "positions",
    "reduced_trades",
    "second_price",
    "trade_reduction",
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
        mcafee,
        trade_reduction,
        double_vcg,
        double_uniform,
    ]


@mechkit.hookimpl
def register_payment_rules() -> list[mechkit.PaymentRule]:
    return [pay_as_bid, uniform_price, last_accepted, midpoint_price]


@mechkit.hookimpl
def register_table_checks() -> list[mechkit.TableCheck]:
    return [passed_over]
