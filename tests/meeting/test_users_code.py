"""Where a user's stage meets our solves: caches, machine integers, imports, exits and interrupts."""

import random
import subprocess
import sys
from fractions import Fraction
from functools import partial
from random import Random

import numpy as np
import pytest

import mechkit
from mechkit import Auction, compose, first_stage
from mechkit.core.tracing.interval import interval_above
from mechkit.core.values.amounts import well_inside
from tests.support import SAMPLE


@pytest.mark.parametrize(("bids", "right"), [([4, 1], Fraction(8, 3)), ([5, 1], Fraction(10, 3))])
def test_a_trial_bid_does_not_wrap_round_in_machine_integers(bids, right):
    stage = first_stage(lambda _, bids: {int(np.argmin(np.array(bids.integers) * [2, 3]))})
    award = mechkit.run(compose(stage), Auction(None, bids), reserve=12).awards[1]
    assert abs(award.payment - right) <= award.payment_error < Fraction(1, 10**6)


def two_cheapest(offered, price):
    return sorted(offered, key=price)[:2]


def remembering():
    last = {}

    def stage(offered, bids):
        if last.get("key") != (offered, bids):
            last.update(key=(offered, bids), value=two_cheapest(offered, bids.__getitem__))
        return last["value"]

    return stage


def tolerant(offered, bids):
    def price(agent):
        try:
            return Fraction(bids[agent])
        except TypeError:
            return 0

    return two_cheapest(offered, price)


@pytest.mark.parametrize("second", [remembering(), tolerant])
def test_a_traced_range_is_confirmed_at_both_ends(second):
    first = first_stage(lambda _, bids: {min([0, 3], key=bids.__getitem__)})
    mechanism = compose(
        first, mechkit.create_instance(lambda _, solution: [0, 1, 2]), mechkit.second_stage(second)
    )
    assert list(mechkit.run(mechanism, Auction(None, [1, 3, 9, 20]), reserve=50).payments.values()) == [
        29,
        9,
        0,
        0,
    ]


def test_a_traced_bid_that_a_stage_kept_is_a_plain_number_afterwards():
    kept = []

    @first_stage
    def logging(problem, bids):
        kept.append(bids[0])
        return {min(range(2), key=bids.__getitem__)}

    assert mechkit.run(compose(logging), Auction(None, [3, 5])).oracles == ("trace",)
    assert any(type(bid) is not Fraction for bid in kept)
    assert all(float(bid) >= 0 and repr(bid) and hash(bid) == hash(bid + 0) for bid in kept)


def test_a_dense_join_is_the_same_when_it_is_traced():
    def join(graph, bids):
        return mechkit.backend().min_join(graph, bids.integers, [0, 1])

    for seed in range(40):
        rng = Random(seed)
        size = rng.randint(2, 4)
        graph = mechkit.Graph(size, [(0, 1), *(tuple(rng.sample(range(size), 2)) for _ in range(7 * size))])
        bids, agent = mechkit.Bids.of(rng.randint(0, 3) for _ in graph.ends), rng.randrange(len(graph.ends))
        stretch = interval_above(partial(join, graph), bids, agent, Fraction(rng.randint(0, 3)))
        assert stretch.result == join(graph, bids.replace(agent, well_inside(stretch.low, stretch.high)))


def test_the_audit_covers_a_dense_network_at_every_bid(file):
    network = file("u,v,bid\n" + "".join(f"x,y,{bid}\n" for bid in (0, 0, 2, 0, 2, 0, 3, 2, 3, 1, 2, 1, 0)))
    report = mechkit.audit("mcpp-lottery", network, agents=["2"], checks=lambda name: name == "monotone")
    assert (report.covered, report.untraced) == (1, "")


FIRST_IMPORT = """
import mechkit
solves = []

@mechkit.first_stage
def stage(problem, bids):
    import {module}
    solves.append(1)
    return {{0}}

mechkit.run(mechkit.compose(stage), mechkit.Auction(None, [1]), payments=False)
print(len(solves))
"""


@pytest.mark.parametrize(("module", "solves"), [("numpy.random", 1), ("draws_once", 2)])
def test_a_first_import_is_not_taken_for_chance(module, solves, file, tmp_path):
    file("import random\nTOKEN = random.random()\n", "draws_once.py")
    script = file(FIRST_IMPORT.format(module=module), "script.py")
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True)
    assert int(done.stdout) == solves


@pytest.mark.parametrize("draw", [random.random, np.random.random])
def test_a_random_part_is_refused_whichever_way_the_lot_falls(draw):
    random.seed(0)
    np.random.seed(0)
    rogue, steady = first_stage(lambda _, bids: {int(2 * draw())}), first_stage(lambda _, bids: {0})
    with pytest.raises(mechkit.ContractError, match="two answers"):
        mechkit.run(
            mechkit.lottery({steady: "999/1000", rogue: "1/1000"}), Auction(None, [1, 2]), payments=False
        )


STOPPING = """
import sys
import mechkit

@mechkit.first_stage(generator=lambda rng, size: mechkit.Auction(None, range(1, size + 1)))
def quitter(problem, bids):
    if {when}:
        {how}
    return {{min(range(len(bids)), key=bids.__getitem__)}}

alone = mechkit.compose(quitter, name="alone")
inside = mechkit.sum_of([quitter], name="inside")
"""


@pytest.mark.parametrize("when", ["True", "min(bids) > 0 and max(bids) > 10"])
@pytest.mark.parametrize("name", ["alone", "inside"])
def test_a_stage_that_exits_is_named_and_the_status_is_2(when, name, cli, file):
    script = file(STOPPING.format(when=when, how="sys.exit(0)"), "stage.py")
    auction = file('{"problem": null, "agents": [{"bid": 9}]}', "auction.json")
    for command in (
        ("run", name, auction),
        ("explain", name, auction, "1"),
        ("audit", name),
        ("audit", name, auction),
        ("compare", auction, name),
    ):
        result = cli(*command, "--plugin", script)
        assert (result.exit_code, "first stage 'quitter' called sys.exit(0)" in result.output) == (2, True), (
            command
        )


def test_an_exit_in_a_worker_is_named_too(cli, file):
    script = file(STOPPING.format(when="max(bids) > 10", how="sys.exit(0)"), "stage.py")
    result = cli(
        "run",
        "alone",
        file('{"problem": null, "agents": [{"bid": 9}]}', "a.json"),
        "--plugin",
        script,
        "--jobs",
        2,
    )
    assert (result.exit_code, "'quitter' called sys.exit(0)" in result.stderr) == (2, True)


@pytest.mark.parametrize("command", ["run", "audit"])
def test_ctrl_c_says_which_stage_was_running(command, cli, file):
    script = file(STOPPING.format(when="True", how="raise KeyboardInterrupt"), "stage.py")
    result = cli(command, "inside", SAMPLE, "--plugin", script)
    assert (result.exit_code, result.stderr) == (130, "interrupted while first stage 'quitter' was running\n")
