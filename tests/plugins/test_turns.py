"""U-turns, against the best order of the same traversals."""

from collections import Counter
from functools import cache
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

import mechkit
from mechkit import generate
from tests.brute_force import assert_walk
from tests.support import routes


def u_turns(tour):
    steps = list(zip(tour.nodes, tour.nodes[1:], tour.edges, strict=False))
    around = steps + steps[:1] * (tour.nodes[0] == tour.nodes[-1])
    return sum(one[2] == other[2] and one[0] != one[1] for one, other in pairwise(around))


def fewest_u_turns(outcome):
    network, tour = outcome.auction.problem, outcome.tour
    start, end = (network.vertices.index(tour.nodes[at]) for at in (0, -1))
    moves = [(edge.u, edge.v, index) for index, edge in enumerate(network.edges)]
    moves += [(v, u, index) for u, v, index in moves if not network.edges[index].directed]

    @cache
    def rest(here, first, last, left):
        if not any(left):
            return (start == end and first == last is not None) if here == end else 99
        options = [99]
        for u, v, edge in moves:
            if u == here and left[edge]:
                taken, fewer = None if u == v else edge, (*left[:edge], left[edge] - 1, *left[edge + 1 :])
                options.append((edge == last) + rest(v, taken if first == -1 else first, taken, fewer))
        return min(options)

    return rest(start, -1, None, tuple(outcome.workloads.values()))


@pytest.mark.parametrize("mechanism", ["cpp", "rpp", "gtsp", "double-tree"])
@given(data=st.data())
def test_an_undirected_tour_has_the_fewest_u_turns(mechanism, data):
    outcome = mechkit.run(mechanism, data.draw(routes(mechanism)), payments=False)
    assert_walk(outcome, closed=not outcome.auction.problem.open_ends)
    assert u_turns(outcome.tour) == fewest_u_turns(outcome)


@given(data=st.data())
def test_a_small_mixed_tour_has_the_fewest_u_turns(data):
    outcome = mechkit.run("mcpp", data.draw(routes("mcpp")), payments=False)
    assert_walk(outcome)
    assert u_turns(outcome.tour) == fewest_u_turns(outcome)


def test_a_postman_turns_only_at_dead_ends():
    auction = generate.streets(600, density=0.7)
    degrees = Counter(vertex for ends in auction.problem.graph.ends for vertex in ends)
    assert u_turns(mechkit.run("cpp", auction, payments=False).tour) == list(degrees.values()).count(1) > 0
