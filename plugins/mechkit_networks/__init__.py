"""Networks as a type of problem: how they are read, repaired, stored and drawn.

The names below are for the plugins that read or write further formats of networks.
"""

import mechkit
from mechkit_networks.pictures.courses import course, drawn_courses, has_coordinates
from mechkit_networks.problem_type import Networks
from mechkit_networks.reading.agents import is_one_way_by_default
from mechkit_networks.reading.arcs import by_equal_bids, joint, say_higher_counts
from mechkit_networks.reading.attributed import network_of_graph
from mechkit_networks.reading.builder import EdgeRow, Point, build, require_costs
from mechkit_networks.reading.cells import coordinate, flag
from mechkit_networks.reading.directions import direction_columns
from mechkit_networks.reading.edge_table import network_of_table
from mechkit_networks.reading.graph import AttributedGraph, Link, are_streets
from mechkit_networks.reading.keys import Keys
from mechkit_networks.reading.map_table import MapTable, table_of_records
from mechkit_networks.reading.prices import take_bid
from mechkit_networks.reading.projection import DEGREES, are_in_range
from mechkit_networks.reading.quantities import is_measure, is_quantity
from mechkit_networks.reading.vocabulary import EDGE_ID, REQUIRED
from mechkit_networks.repairs import edge_listing
from mechkit_networks.tours import tour_records

__all__ = [
    "DEGREES",
    "EDGE_ID",
    "REQUIRED",
    "AttributedGraph",
    "EdgeRow",
    "Keys",
    "Link",
    "MapTable",
    "Point",
    "are_in_range",
    "are_streets",
    "build",
    "by_equal_bids",
    "coordinate",
    "course",
    "direction_columns",
    "drawn_courses",
    "edge_listing",
    "flag",
    "has_coordinates",
    "is_measure",
    "is_one_way_by_default",
    "is_quantity",
    "joint",
    "network_of_graph",
    "network_of_table",
    "require_costs",
    "say_higher_counts",
    "table_of_records",
    "take_bid",
    "tour_records",
]


@mechkit.hookimpl
def register_problem_types() -> list[mechkit.ProblemType]:
    return [Networks()]
