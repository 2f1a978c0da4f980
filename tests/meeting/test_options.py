"""`run`, `compare` and `audit` take the same options, and ignore none in silence."""

import json

import pytest

import mechkit
from mechkit import Auction
from tests.support import SAMPLE

COMMANDS = {
    "run": lambda name, **options: mechkit.run(name, SAMPLE, **options),
    "compare": lambda name, **options: mechkit.compare(SAMPLE, name, **options),
    "audit": lambda name, **options: mechkit.audit(name, SAMPLE, budget=0.05, **options),
    "audit without a file": lambda name, **options: mechkit.audit(name, budget=0.05, **options),
}


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"by_ownr": True}, "Did you mean 'by_owner'"),
        ({"encodng": "utf-8"}, "Did you mean 'encoding'"),
        ({"zzz": 1}, "unknown option 'zzz'"),
        ({"time_limit": 5}, "is a setting of mcpp-exact"),
        ({"settings": {"time_limt": 5}}, "Did you mean 'time_limit'"),
        ({"oracles": ["tree-swaps"]}, "serves no stage"),
        ({"oracles": "newtn"}, "Did you mean 'newton'"),
        ({"jobs": 0}, "whole number from 1"),
        ({"reserve": "much"}, "is not a number"),
    ],
)
def test_a_wrong_option_is_always_refused(command, options, complaint):
    with pytest.raises(mechkit.InputError, match=complaint):
        COMMANDS[command]("mcpp-exact", **options)


@pytest.mark.parametrize("command", list(COMMANDS)[1:])
@pytest.mark.parametrize("option", ["checkpoint", "output"])
def test_only_run_writes_files(command, option, tmp_path):
    with pytest.raises(mechkit.InputError, match=f"takes no {option}"):
        COMMANDS[command]("mcpp", **{option: tmp_path / "file.json"})


def test_an_audit_names_the_options_that_it_cannot_use(cli, caplog):
    assert "no effect" not in cli("audit", "mst", "--budget", 0.1).stderr
    mechkit.audit("mst", budget=0.1, jobs=2, encoding="cp1250")
    assert ("option jobs has no effect" in caplog.text, "option encoding has no" in caplog.text) == (
        True,
        True,
    )
    assert "need a FILE" in cli("audit", "mst", "--bids", SAMPLE).stderr


@pytest.mark.parametrize("selling", [False, True])
def test_generated_auctions_get_the_reserve(selling):
    def unfair_at_four(claim):
        return claim.bid * claim.workload if claim.reserve == 4 else honest.payment_rule(claim)

    pick = max if selling else min
    stage = mechkit.first_stage(
        lambda _, bids: {pick(range(len(bids)), key=bids.__getitem__)},
        generator=lambda rng, size: Auction(None, [rng.randint(1, 9) for _ in range(size)]),
    )
    honest = mechkit.compose(stage, selling=selling)
    assert mechkit.audit(honest, reserve=4, budget=0.5, timed=False).passed
    unfair = mechkit.compose(stage, selling=selling, payment_rule=unfair_at_four)
    witness = mechkit.audit(unfair, reserve=4, budget=0.5, timed=False).findings["truthful"].witness
    assert {agent.reserve for agent in witness.auction.agents} == {4}
    assert mechkit.run(unfair, witness.auction).priced  # a run accepts the witness


def test_compare_takes_oracles_and_agents(cli):
    rows = mechkit.compare(
        SAMPLE, "mcpp", "cpp", ignore_directions=True, oracles="two-solves", agents=iter(["high-street"])
    )
    assert [(row.outcome.oracles[1], row.outcome.priced) for row in rows] == [("two-solves", 1)] * 2
    usual, generic = (
        cli("compare", SAMPLE, "mcpp", "--json", *more).stdout for more in ([], ["--oracle", "generic"])
    )
    assert json.loads(generic)["mechanisms"][0]["finite_payment"] > 0
    assert usual == generic
    assert "serves no stage" in cli("compare", SAMPLE, "mcpp", "--oracle", "tree-swaps").stderr
