import json
import types
from fractions import Fraction
from itertools import product
from random import Random

import pytest

import mechkit
from mechkit.preparing.options import Options
from mechkit.preparing.prepared import PreparedAuction
from mechkit_gtsp import mst
from mechkit_tours import odd_vertices, path_matching, random_network, with_random_stops
from tests.support import SAMPLE


@pytest.mark.parametrize(
    "parts", [("mst", "odd-vertices", "path-matching"), (mst, odd_vertices, path_matching)]
)
def test_a_composition_gets_tour_and_payments_with_no_further_code(parts):
    mine, theirs = (
        mechkit.run(each, SAMPLE, ignore_directions=True) for each in (mechkit.compose(*parts), "gtsp")
    )
    assert (mine.tour, mine.awards) == (theirs.tour, theirs.awards)


@mechkit.second_stage
def wants_text(instance: str, bids):
    return set()


@mechkit.first_stage
def solves_lists(problem: list, bids):
    return set()


@pytest.mark.parametrize(
    ("parts", "complaint"),
    [
        (("mst", "odd-vertices", wants_text), "'odd-vertices' does not fit second stage 'wants-text'"),
        (
            (solves_lists, "odd-vertices", "path-matching"),
            "'solves-lists' does not fit CreateInstance 'odd-vertices'",
        ),
        (("path-matching",), "second stage 'path-matching' is no first stage"),
        ((path_matching,), "second stage 'path-matching' is no first stage"),
        ((len,), "lacks its mechkit decorator"),
        (("mst", "odd-vertices"), "both or neither"),
        (("mst", "odd-vertex", "path-matching"), "Did you mean 'odd-vertices'"),
    ],
)
def test_parts_that_do_not_fit_are_refused_by_name(parts, complaint):
    with pytest.raises(mechkit.InputError, match=complaint):
        mechkit.compose(*parts)


def test_create_instance_cannot_see_the_bids():
    seen = []

    @mechkit.create_instance
    def spy(network, solution):
        seen.append((network, solution))
        return odd_vertices(network, solution)

    auction = mechkit.read(SAMPLE)
    for bids in (auction.bids, [2 * bid for bid in auction.bids]):
        mechanism = mechkit.compose(mst, spy, path_matching)
        mechkit.run(mechanism, auction.with_bids(bids), payments=False, ignore_directions=True)
    assert seen[0] == seen[1]


def test_an_infeasible_solution_is_never_priced():
    mechanism = mechkit.compose(mst, feasible=lambda network, workloads, solution: False)
    with pytest.raises(mechkit.ContractError, match="not feasible"):
        mechkit.run(mechanism, SAMPLE, ignore_directions=True)


def test_a_stage_that_admits_instability_cannot_be_composed():
    with pytest.raises(mechkit.InputError, match="declared not stable"):
        mechkit.compose(mechkit.first_stage(mst.function, stable=False), odd_vertices, path_matching)


def test_a_notebook_can_register_a_name_again_but_cannot_take_a_plugins():
    mechkit.register(mechkit.compose("mst", name="mine"))
    mechkit.register(mechkit.compose("in-out-degree", name="mine"))
    assert min(mechkit.run("mine", SAMPLE, payments=False).workloads.values()) == 1
    with pytest.raises(mechkit.MechkitError, match="already has a mechanism named 'gtsp'"):
        mechkit.register(mechkit.compose("mst", name="gtsp"))


@pytest.mark.parametrize(
    ("make", "select", "complaint"),
    [
        (iter, list, "cannot be an iterator"),
        (list, lambda idle: [idle.pop()], "change its instance"),
        (list, lambda idle: [1, 0, 0], "not a 0 or 1 for each agent"),
    ],
)
def test_an_instance_that_wears_out_is_never_priced(make, select, complaint):
    mechanism = mechkit.compose(
        mechkit.first_stage(lambda problem, bids: {}),
        mechkit.create_instance(lambda problem, solution: make(range(3))),
        mechkit.second_stage(lambda idle, bids: select(idle)),
    )
    with pytest.raises(mechkit.ContractError, match=complaint):
        mechkit.run(mechanism, mechkit.Auction(None, [1, 2, 3]))


@pytest.mark.parametrize(
    ("mistake", "complaint"),
    [
        (lambda: mechkit.create_instance(lambda a, b, bids: 0), r"must take \(problem, solution\)"),
        (lambda: mechkit.run(mst, SAMPLE), r"mechkit.compose\(stage\)"),
        (lambda: mechkit.run("mcpp", SAMPLE, reserv=4), "unknown option 'reserv'"),
    ],
)
def test_a_newcomers_mistakes_are_explained(mistake, complaint):
    with pytest.raises(mechkit.InputError, match=complaint):
        mistake()


def test_every_listed_triple_works_or_is_refused_before_any_work(cli):
    listed = json.loads(cli("plugins", "--json").stdout)["compositions"]
    triples = [(first, row["instance"], row["second"]) for row in listed for first in row["first"]]
    worked = 0
    for triple, seed in product(triples, range(24)):
        rng, mechanism = Random(seed), mechkit.compose(*triple)
        auction = random_network(rng, 7, one_way=0.5 * (seed % 2), required=0.3)
        auction = with_random_stops(rng, auction, visit=seed % 3, ends=seed % 4)
        try:
            PreparedAuction.accepting(mechanism, auction, Options.of([mechanism]))
        except mechkit.InputError:
            continue
        worked += bool(mechkit.run(mechanism, auction, payments=False).tour)
    assert worked > 100


@pytest.mark.parametrize(
    ("given", "kept"), [("ln n", "ln n"), (1.5, Fraction(3, 2)), ("3/2", Fraction(3, 2))]
)
def test_a_ratio_may_be_text(given, kept, tmp_path):
    outcome = mechkit.run(mechkit.compose("in-out-degree", ratio=given), SAMPLE, output=tmp_path / "o.json")
    assert mechkit.load(tmp_path / "o.json").ratio == kept
    assert f"{kept} of the optimum" in str(outcome)


def test_an_incomplete_backend_is_told_what_it_lacks():
    partial = types.SimpleNamespace(
        name="mine", components=print, spanning_forest=print, nearest_sources=print
    )
    for use in (lambda: mechkit.run("mcpp", SAMPLE, backend=partial), lambda: mechkit.register(partial)):
        with pytest.raises(mechkit.InputError, match="it lacks min_cost_flow, min_join"):
            use()
