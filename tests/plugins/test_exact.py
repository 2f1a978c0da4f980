"""The integer programs, against brute force and published optima."""

import sys
from fractions import Fraction
from random import Random

import attrs
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mechkit
from mechkit.testing import check_mechanism
from mechkit_exact import TimeLimitError, highs, tour_program
from mechkit_exact.scaling import MAX_TOTAL
from tests.brute_force import assert_walk, goals, optimum
from tests.support import SAMPLE, auction_of, optima, rebid, routes, shared

PROBLEMS = ("gtsp", "rpp", "mcpp", "steiner-tsp")
each_problem = pytest.mark.parametrize("problem", PROBLEMS)


def best(problem, auction):
    network = auction.problem
    return optimum(auction, **goals(problem, network), start=network.start, end=network.end)


@each_problem
@given(data=st.data())
def test_tour_is_optimal(problem, data):
    auction = data.draw(routes(f"{problem}-exact", most_vertices=7))
    outcome = mechkit.run(f"{problem}-exact", auction, payments=False)
    assert_walk(outcome, **goals(problem, auction.problem), closed=not auction.problem.open_ends)
    assert (outcome.cost, outcome.ratio) == (best(problem, auction), 1)


@each_problem
@settings(max_examples=25)
@given(data=st.data())
def test_payments_are_those_of_vcg(problem, data):
    auction = data.draw(routes(f"{problem}-exact", most_vertices=5, most_extra=4))
    reserve = data.draw(st.sampled_from([None, 9, 12]))
    assert_vcg(problem, auction, mechkit.run(f"{problem}-exact", auction, reserve=reserve), reserve)


def assert_vcg(problem, auction, outcome, reserve, huge=10**6):
    for agent, award in enumerate(outcome.awards):
        # What the optimum rises by when the agent bids the reserve, less the rise of its obliged work.
        at_top, beyond = (
            best(problem, rebid(auction, agent, bid)) - outcome.cost - award.obliged * (bid - award.agent.bid)
            for bid in (reserve or huge, 2 * huge)
        )
        unbounded = reserve is None and beyond > at_top
        assert outcome.surpluses[award.agent.id] == (mechkit.UNBOUNDED if unbounded else at_top)


@each_problem
@settings(max_examples=25)
@given(data=st.data())
def test_one_unit_decides_among_bids_at_the_limit(problem, data):
    auction = data.draw(routes(f"{problem}-exact", most_vertices=7, tops=(1, 2)))
    scale = MAX_TOTAL // (1 + int(sum(auction.bids))) - 40
    auction = auction.with_bids([bid * scale + data.draw(st.integers(0, 3)) for bid in auction.bids])
    assert mechkit.run(f"{problem}-exact", auction, payments=False).cost == best(problem, auction)


@pytest.mark.parametrize(
    "bid", [10**30 + 1, Fraction(2) + Fraction(1, 10**30), Fraction(2) - Fraction(1, 10**30)]
)
def test_one_huge_or_fine_bid_is_never_rounded(bid):
    auction = auction_of([(0, 1, 1), (1, 2, 1), (2, 0, bid)])
    outcome = mechkit.run("gtsp-exact", auction, precision=30)
    assert outcome.cost == best("gtsp", auction)
    assert_vcg("gtsp", auction, outcome, None, huge=10**40)


@each_problem
@settings(max_examples=12)
@given(data=st.data())
def test_a_few_bids_with_many_digits_stop_no_payment(problem, data):
    auction = data.draw(routes(f"{problem}-exact", most_vertices=4, most_extra=3))
    for _ in range(3):
        odd = data.draw(st.sampled_from(["123456789.123457", "1.000000000001", "0.999999999999", "7e13"]))
        auction = rebid(auction, data.draw(st.integers(0, len(auction.agents) - 1)), odd)
    outcome = mechkit.run(f"{problem}-exact", auction, precision=12)
    assert outcome.cost == best(problem, auction)
    assert_vcg(problem, auction, outcome, None, huge=10**20)


def test_bids_that_all_have_many_digits_are_still_solved_exactly():
    rng, network = Random(1), mechkit.generate.grid(2, 4)
    auction = network.with_bids([10**12 * rng.randint(1, 9) + rng.randint(0, 10**6) for _ in network.agents])
    assert mechkit.run("gtsp-exact", auction, payments=False).cost == best("gtsp", auction)


def test_bids_with_too_many_digits_are_refused_by_row(file, cli):
    rows = "".join(f"{at},{(at + 1) % 120},{10**13 + at + 1}\n" for at in range(120))
    result = cli("run", "gtsp-exact", file("u,v,bid\n" + rows))
    assert result.exit_code == 2
    assert "too many digits for an exact solver" in result.stderr
    assert "row 1 (line 2)" in result.stderr


@pytest.mark.parametrize("problem", ["gtsp", "rpp", "steiner-tsp"])
@settings(max_examples=30)
@given(data=st.data())
def test_one_way_edges_are_obeyed_optimally(problem, data):
    auction = data.draw(routes(f"{problem}-exact", most_vertices=5, most_extra=6))
    edges = [attrs.evolve(edge, directed=data.draw(st.booleans())) for edge in auction.problem.edges]
    auction = attrs.evolve(auction, problem=attrs.evolve(auction.problem, edges=edges))
    wanted = goals(problem, auction.problem)
    with_stops = wanted | {"vertices": [*wanted["vertices"], *auction.problem.stops]}
    try:
        optimum(auction, **with_stops)
    except IndexError:  # no closed walk takes them all in
        with pytest.raises(mechkit.InputError, match="not strongly connected"):
            mechkit.run(f"{problem}-exact", auction)
        return
    outcome = mechkit.run(f"{problem}-exact", auction, reserve=12)
    assert_walk(outcome, **wanted, closed=not auction.problem.open_ends)
    assert outcome.cost == best(problem, auction)
    assert_vcg(problem, auction, outcome, 12)


@pytest.mark.parametrize(
    ("problem", "stops"), [("gtsp", []), ("rpp", []), ("steiner-tsp", ["--visit", "a,b"])]
)
def test_an_approximate_mechanism_points_to_its_twin_for_one_way_edges(problem, stops, file, cli):
    result = cli("run", problem, file("u,v,bid,directed,required\na,b,1,1,1\nb,a,2,1,0\n"), *stops)
    assert result.exit_code == 2
    assert f"use {problem}-exact to obey them" in result.stderr


@each_problem
@pytest.mark.usefixtures("deep_search_only")
@pytest.mark.slow
def test_exact_mechanism_passes_the_audit(problem):
    check_mechanism(f"{problem}-exact", budget=2.25)


@pytest.mark.parametrize(
    ("mechanism", "name"),
    [("rpp-exact", f"carp/egl-{name}-A.dat") for name in ("e1", "e3")]
    + [("mcpp-exact", f"mcpp_corberan/{name}") for name in ("MA0537", "MB0537")]
    + [("gtsp-exact", f"tsplib/{name}.tsp") for name in ("burma14", "gr17", "bays29", "dantzig42", "att48")]
    + [("cpp", f"carp/{name}.dat") for name in ("gdb1", "gdb14", "10A", "egl-e1-A", "egl-g1-A")],
)
def test_published_optimum_is_met(mechanism, name):
    problem = mechanism.removesuffix("-exact").replace("gtsp", "tsp").upper()
    (published,) = (row["optimum"] for row in optima(name) if row["problem"] == problem)
    assert mechkit.run(mechanism, shared(f"public/{name}"), payments=False).cost == int(published)


def test_a_time_limit_gives_an_error_and_no_result(cli, tmp_path):
    with pytest.raises(TimeLimitError):
        mechkit.run("gtsp-exact", mechkit.generate.streets(2000), settings={"time_limit": 0.05})
    result = cli("run", "mcpp-exact", SAMPLE, "--time-limit", "1e-9", "-o", tmp_path / "out.json")
    assert (result.exit_code, result.stdout, list(tmp_path.iterdir())) == (2, "", [])
    assert "no tour was proved optimal within the time limit" in result.stderr


@pytest.mark.parametrize("seconds", ["0", "-1", "soon", "nan"])
def test_a_bad_time_limit_is_refused(seconds, cli):
    result = cli("run", "mcpp-exact", SAMPLE, "--time-limit", seconds)
    assert result.exit_code == 2
    assert "positive number of seconds" in result.stderr


def test_a_relaxation_that_the_solver_gives_up_on_does_no_harm(monkeypatch):
    expected, solve = mechkit.run("gtsp-exact", SAMPLE, ignore_directions=True), highs.Program._solve

    def only_whole(program, bound):
        if bound != "mip_dual_bound":
            raise mechkit.ContractError("HiGHS stopped with: Unknown")
        return solve(program, bound)

    monkeypatch.setattr(highs.Program, "_solve", only_whole)
    assert mechkit.run("gtsp-exact", SAMPLE, ignore_directions=True).surpluses == expected.surpluses


def test_a_gap_is_an_error(monkeypatch):
    whole = highs.Program.whole

    def with_gap(program):
        found = whole(program)
        return highs.Optimum(found.values, found.bound - 1)

    monkeypatch.setattr(tour_program.Program, "whole", with_gap)
    with pytest.raises(mechkit.ContractError, match="left a gap"):
        mechkit.run("mcpp-exact", SAMPLE)


@pytest.mark.parametrize("command", ["run", "audit"])
def test_the_missing_extra_is_named(command, cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "highspy", None)
    result = cli(command, "mcpp-exact", *[SAMPLE][: command == "run"])
    assert result.exit_code == 2
    assert "mechkit-truthful[exact]" in result.stderr


def test_workers_give_the_same_payments():
    one, two = (mechkit.run("mcpp-exact", SAMPLE, jobs=jobs, settings={"time_limit": 60}) for jobs in (1, 2))
    assert one.awards == two.awards
