"""The rural postman problem (section 5), and its special case with required vertices alone."""

import mechkit
from mechkit_rpp.mechanism import connector, rpp, rpp_open
from mechkit_rpp.one_way import planned_workloads
from mechkit_rpp.oracle import path_swaps, steiner_swaps
from mechkit_rpp.steiner import steiner_tree, steiner_tsp

__all__ = [
    "connector",
    "path_swaps",
    "planned_workloads",
    "rpp",
    "rpp_open",
    "steiner_swaps",
    "steiner_tree",
    "steiner_tsp",
]


@mechkit.hookimpl
def register_first_stages() -> list[mechkit.FirstStage]:
    return [connector, steiner_tree]


@mechkit.hookimpl
def register_mechanisms() -> list[mechkit.Mechanism]:
    return [rpp, rpp_open, steiner_tsp]


@mechkit.hookimpl
def register_oracles() -> list[mechkit.Oracle]:
    return [path_swaps, steiner_swaps]
