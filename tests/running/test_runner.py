"""A `Runner` gives what `run` gives."""

import inspect
import pickle
from fractions import Fraction
from random import Random

import pytest

import mechkit
from mechkit import InputError, Runner


@pytest.mark.parametrize("name", ["second-price", "first-price", "lowest-bid"])
def test_an_open_auction_pays_as_a_new_run_does_at_any_bids(name):
    options, rng = {"precision": 1, "reserve": 20 if name == "lowest-bid" else 5}, Random(0)
    runner = Runner.of(Runner.choose([name]), "a tool", **options)
    auction = runner.open(runner.mechanisms[0], runner.read({"a": 1, "b": 2, "c": 3}))
    for _ in range(20):
        bids = [Fraction(rng.randrange(2000), 100) for _ in "abc"]
        expected = mechkit.run(name, dict(zip("abc", bids, strict=True)), **options)
        assert auction.at(bids).outcome().awards == expected.awards
        assert auction.at(bids).totals() == (expected.cost, expected.total_payment, expected.overpayment)


def test_lots_are_run_whole_or_refused(file):
    path, chosen = file("lot,bidder,bid\nx,a,3\nx,b,2\ny,a,9\ny,b,5\n"), Runner.choose(["second-price"])
    with pytest.raises(InputError, match="a tool takes one auction at a time"):
        Runner.of(chosen, "a tool", lots="lot")
    runner = Runner.of(chosen, "a tool", may_split=True, lots="lot")
    (run,) = runner.prepare(path)
    assert run.outcome().total_payment == 7
    with pytest.raises(InputError, match="this input was split"):
        run.totals()
    with pytest.raises(InputError, match="does not work with --lots"):
        runner.open(chosen[0], mechkit.Reading(mechkit.read({"a": 1})))


def test_compare_has_the_defaults_of_run():
    of_run, of_compare = (inspect.signature(each).parameters for each in (mechkit.run, mechkit.compare))
    shared = of_run.keys() & of_compare.keys()
    assert {"backend", "precision"} < shared
    assert [name for name in shared if of_run[name].default != of_compare[name].default] == []


def test_a_simulation_survives_pickling():
    result = mechkit.simulate("second-price", [[1, 2]] * 2, draws=5)
    assert repr(pickle.loads(pickle.dumps(result))) == repr(result)
