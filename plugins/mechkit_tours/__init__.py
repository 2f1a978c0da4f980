"""What the tour mechanisms share: the odd-vertex instance, path matching and the Euler tour."""

import mechkit
from mechkit_tours.euler import circuit, closed_trails, euler_tour, orient_for_balance
from mechkit_tours.generators import random_network, with_random_stops
from mechkit_tours.join_oracle import warm_join
from mechkit_tours.joins import (
    JoinInstance,
    every_edge,
    is_tour,
    odd_vertices,
    passes_stops,
    path_matching,
    walk,
)
from mechkit_tours.open_routes import HOOGEVEEN, OpenRoute, open_ends
from mechkit_tours.rising import can_sense, changes_by_edge, has_sensitivity, pieces_from_changes, sensitivity
from mechkit_tours.turns import Step, with_fewest_u_turns

__all__ = [
    "HOOGEVEEN",
    "JoinInstance",
    "OpenRoute",
    "Step",
    "can_sense",
    "changes_by_edge",
    "circuit",
    "closed_trails",
    "euler_tour",
    "every_edge",
    "has_sensitivity",
    "is_tour",
    "odd_vertices",
    "open_ends",
    "orient_for_balance",
    "passes_stops",
    "path_matching",
    "pieces_from_changes",
    "random_network",
    "sensitivity",
    "walk",
    "warm_join",
    "with_fewest_u_turns",
    "with_random_stops",
]


@mechkit.hookimpl
def register_create_instances() -> list[mechkit.CreateInstance]:
    return [odd_vertices, open_ends]


@mechkit.hookimpl
def register_second_stages() -> list[mechkit.SecondStage]:
    return [path_matching]


@mechkit.hookimpl
def register_oracles() -> list[mechkit.Oracle]:
    return [warm_join]
