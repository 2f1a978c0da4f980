"""Operators, payment rules, checks and commands that a plugin brings."""

import json
from fractions import Fraction
from itertools import product

import attrs
import pytest

import mechkit
from tests.support import SAMPLE, integral

BIDS = mechkit.Auction(None, [3, 5, 8])


def best_of(*among, selling=False):
    best = max if selling else min
    stage = mechkit.first_stage(lambda _, bids: {best(among, key=bids.__getitem__)}, name=f"best{among}")
    return mechkit.compose(stage, selling=selling, assemble=lambda *_: among)


@attrs.frozen
class Discounted(mechkit.Operator):
    """Its part sees one agent's bid at a share of what it is."""

    agent: int
    share: Fraction

    def combine(self, problem, bids, run):
        seen = [bid * self.share if at == self.agent else bid for at, bid in enumerate(bids)]
        return run(self.parts[0], seen)


class Coin(mechkit.Operator):
    picks_one = draws_lots = True

    def combine(self, problem, bids, run):
        return self.rng().choice(self.parts)


@pytest.mark.parametrize(("selling", "winner", "price"), [(False, "2", 6), (True, "3", 3)])
def test_an_operator_may_run_its_part_on_other_bids(selling, winner, price):
    mechanism = mechkit.compose(Discounted([best_of(0, 1, 2, selling=selling)], 1, Fraction(1, 2)))
    outcome = mechkit.run(mechanism, BIDS)
    assert outcome.total_payment == outcome.payments[winner]
    assert (outcome.total_payment, outcome.award(winner).payment_error) == (price, 0)
    assert mechkit.audit(mechanism, BIDS, budget=1).passed


def test_its_fields_reach_the_checkpoint(tmp_path):
    def run(share):
        mechanism = mechkit.compose(Discounted([best_of(0, 1, 2)], 2, share))
        return mechkit.run(mechanism, BIDS, checkpoint=tmp_path / "kept")

    assert run(Fraction(1)) == run(Fraction(1))
    with pytest.raises(mechkit.InputError, match="other input or options"):
        run(Fraction(9, 10))


def test_it_draws_from_the_public_seed_and_passes_on_the_solution():
    coin = mechkit.compose(Coin([best_of(0, 1), best_of(1, 2)]))
    outcomes = [mechkit.run(coin, BIDS, seed=seed) for seed in range(12)]
    assert {(each.solution, each.total_payment) for each in outcomes} == {((0, 1), 5), ((1, 2), 8)}
    assert (outcomes[5].seed, outcomes[5]) == (5, mechkit.run(coin, BIDS, seed=5))


def test_it_takes_tours_by_name():
    coin, auction = mechkit.compose(Coin(["gtsp", "double-tree"])), mechkit.generate.streets(9, seed=1)
    outcome = mechkit.run(coin, auction, reserve=400, seed=1)
    assert outcome.tour
    agent = max(range(len(auction.agents)), key=lambda at: outcome.awards[at].workload)
    award = outcome.awards[agent]
    area = integral(coin, auction, agent, award.agent.bid, 400, 1, seed=1)
    assert award.payment == award.agent.bid * award.workload + area


def faulty(**members):
    members.setdefault("combine", lambda self, problem, bids, run: run(self.parts[0]))
    return mechkit.compose(type("Faulty", (mechkit.Operator,), members)([best_of(0, 1, 2)]))


@pytest.mark.parametrize(
    ("members", "complaint"),
    [
        ({"combine": lambda self, *_: self.parts[0]}, "picks_one = True"),
        ({"combine": lambda self, *_: self.rng()}, "draws_lots = True"),
        ({"combine": lambda *_: [1, 0, 0], "picks_one": True}, "must return a part"),
        ({"combine": lambda self, _, bids, run: run(self.parts[0], [0.5, 1, 2])}, "no floats"),
        ({"combine": lambda *_: [1]}, "workload"),
        ({"curve": lambda *_: [(5, 1)]}, "must reach to UNBOUNDED"),
        ({"curve": lambda *_: [(5, 1), (4, 0)]}, "rising bids"),
        ({"curve": lambda *_: [(5.1, 1)]}, "must be an int, a Fraction"),
    ],
)
def test_a_faulty_operator_pays_nobody(members, complaint):
    with pytest.raises(mechkit.ContractError, match=complaint):
        mechkit.run(faulty(**members), BIDS)


def test_the_audit_finds_a_wrong_curve_and_a_wrong_operator():
    late = faulty(curve=lambda _, curves: [(max(curves.start, 6), 1), (mechkit.UNBOUNDED, 0)])
    assert mechkit.audit(late, BIDS, budget=1).failures[0].check == "a1-oracle:from-parts"
    reverse = faulty(combine=lambda self, problem, bids, run: [1 - work for work in run(self.parts[0])])
    assert mechkit.audit(reverse, BIDS, budget=1).failures[0].check == "monotone"


@pytest.mark.parametrize(("rule", "paid"), [("pay-as-bid", 10 + 7), ("uniform-price", 3 + 3)])
def test_a_payment_rule_goes_by_name(rule, paid, cli, file, tmp_path):
    table, units = file("name,bid\na,10\nb,7\nc,3\n"), ("--set", "units=2")
    result = cli("run", "second-price", table, *units, "--payment-rule", rule, "-o", tmp_path / "o.json")
    assert f"Payment rule     {rule}" in result.stdout
    assert ("not truthful" in result.stdout) == (rule == "pay-as-bid")
    loaded = mechkit.load(tmp_path / "o.json")
    assert (loaded.total_payment, loaded.payment_rule) == (paid, rule)
    named = mechkit.compose("second-price", payment_rule=rule)
    assert mechkit.run(named, table, settings={"units": 2}).total_payment == paid


@pytest.mark.parametrize("stops", [{}, {"start": "mill", "end": "church"}])
def test_no_variant_drops_it(stops):
    outcome = mechkit.run("gtsp", SAMPLE, ignore_directions=True, payment_rule="pay-as-bid", **stops)
    assert outcome.total_payment == outcome.cost
    assert "own bid sets its price" in outcome.not_truthful


def test_a_uniform_price_serves_a_network():
    outcome = mechkit.run("mst", SAMPLE, ignore_directions=True, payment_rule="uniform-price")
    best_loser = min(award.agent.bid for award in outcome.awards if not award.workload)
    assert set(outcome.payments.values()) == {0, best_loser}


def test_the_audit_refutes_it_and_replays_that(cli):
    result = cli("audit", "second-price", "--payment-rule", "pay-as-bid", "--budget", 1, "--json")
    replay = json.loads(result.stdout)["replay"]
    assert (result.exit_code, cli(*replay.split()[1:]).exit_code) == (1, 1)
    assert (
        "--payment-rule pay-as-bid"
        in mechkit.audit("second-price", budget=1, payment_rule="pay-as-bid").command()
    )


def test_it_is_refused_by_owner_and_by_a_wrong_name():
    with pytest.raises(mechkit.InputError, match="cannot pay by owner"):
        mechkit.run("second-price", {"a": 2, "b": 1}, by_owner=True, payment_rule="pay-as-bid")
    with pytest.raises(mechkit.InputError, match="Did you mean 'pay-as-bid'"):
        mechkit.run("second-price", {"a": 2, "b": 1}, payment_rule="pay-as-bit")


@pytest.mark.parametrize(("selling", "reserve"), list(product([False, True], [None, 8])))
def test_a_sweep_shows_what_a_run_gives(selling, reserve):
    mechanism, compared = best_of(0, 1, 2, selling=selling), []

    def as_in_a_run(sweep):
        for bid in sweep.tried():
            auction = sweep.auction.with_bids(sweep.auction.bids.replace(sweep.agent, bid))
            if (awards := sweep.awards(bid)) is None:
                assert bid > reserve
                continue
            outcome = mechkit.run(mechanism, auction, precision=30)
            if outcome.auction.bids == auction.bids:
                assert (tuple(awards), sweep.solution(bid)) == (outcome.awards, outcome.solution)
                assert list(sweep.workloads(bid)) == list(outcome.workloads.values())
                compared.append(bid)
                yield True

    mechkit.register(mechkit.Check("as-in-a-run", "it agrees", as_in_a_run, costly=True))
    assert mechkit.audit(mechanism, BIDS, reserve=reserve).findings["as-in-a-run"].status == "passed"
    assert len(compared) > 10


def never_the_last(sweep):
    for bid in sweep.tried():
        yield mechkit.Fault("the last one wins", (bid,)) if sweep.workloads(bid)[-1] else True


def test_a_check_fails_on_its_own_account_with_a_small_witness():
    mechkit.register(mechkit.Check("last", "the last never wins", never_the_last, takes=dict))
    report = mechkit.audit("first-price", {"name": list("abcde"), "bid": [50, 40, 30, 20, 10]}, budget=1)
    assert [each.check for each in report.failures] == ["truthful", "last"]
    assert len(report.findings["last"].witness.auction.agents) == 1
    assert "last" not in mechkit.audit(best_of(0, 1), BIDS, budget=1).findings


def test_a_check_without_a_telling_case_is_vacuous():
    mechkit.register(mechkit.Check("idle", "nothing", lambda sweep: [False]))
    assert "VACUOUS  idle" in str(mechkit.audit(best_of(0, 1), BIDS, budget=1))


@pytest.mark.parametrize(
    ("cases", "complaint"),
    [(lambda sweep: 1 / 0, "failed with ZeroDivisionError"), (lambda _: ["no"], "must yield")],
)
def test_a_faulty_check_gives_no_verdict(cases, complaint):
    mechkit.register(mechkit.Check("mine", "anything", cases))
    with pytest.raises(mechkit.ContractError, match=f"the check 'mine' {complaint}"):
        mechkit.audit(best_of(0, 1), BIDS, budget=1)


COMMANDS = """
import click
import mechkit
from mechkit.cli import input_command, mechanism_options, take_mechanism

@input_command("bill")
@click.argument("arguments", nargs=-1)
@mechanism_options
def bill(arguments, **options):
    "Print the total."
    mechanism, (path,) = take_mechanism(arguments, options)
    click.echo(mechkit.run(mechanism, path, **options).total_payment)

@click.command()
def run():
    click.echo("mine")
"""


def test_a_command_has_the_options_and_the_errors_of_the_kernels(cli, file):
    script = ("--plugin", file(COMMANDS, "commands.py"))
    wanted = mechkit.run("mcpp", SAMPLE, reserve=20, start="mill").total_payment
    assert cli("bill", "mcpp", SAMPLE, "--reserve", 20, "--start", "mill", *script).stdout == f"{wanted}\n"
    result = cli(*script, "bill", "mcpp", "missing.csv")
    assert (result.exit_code, "error: missing.csv" in result.stderr) == (2, True)
    assert "Print the total." in cli("plugins", *script).stdout
    assert "No such command" in cli("bill").stderr


def test_no_command_replaces_one_of_the_kernels(cli, file):
    result = cli("run", "mcpp", SAMPLE, "--plugin", file(COMMANDS, "commands.py"))
    assert result.stdout.startswith("Mechanism")
    assert "command 'run' is not used" in result.stderr


def test_a_parts_feasibility_counts_only_if_its_result_is_kept():
    class Kept(mechkit.Operator):
        picks_one = True

        def combine(self, problem, bids, run):
            return run(self.parts[0], bids)

    class Trimmed(mechkit.Operator):
        def combine(self, problem, bids, run):
            return [0, *list(run(self.parts[0]))[1:]]

    network = mechkit.generate.streets(6)
    for operator, status in ((Kept, "passed"), (Trimmed, "vacuous")):
        report = mechkit.audit(
            mechkit.compose(operator(["cpp"])), network, checks="feasible".__eq__, budget=1
        )
        assert report.findings["feasible"].status == status
    assert mechkit.run(mechkit.compose(Kept(["cpp"])), network, payments=False).tour


def test_no_parameter_of_an_operator_is_lost():
    @attrs.frozen
    class Seeded(Coin):
        seed: int

        def combine(self, problem, bids, run):
            return self.parts[self.seed]

    class ByHand(Coin):
        def __init__(self, parts, **fields):
            super().__init__(parts, **fields)

    parts = [best_of(0, 1), best_of(1, 2)]
    assert mechkit.run(mechkit.compose(Seeded(parts, 1)), BIDS).total_payment == 8
    shadowing = attrs.make_class("Shadowing", ["steps"], bases=(Coin,), frozen=True)
    for operator, complaint in (
        (ByHand(parts), "not by __init__"),
        (shadowing(parts, 1), "a member 'steps' already"),
        (Seeded(parts, [1]), "immutable"),
    ):
        with pytest.raises(mechkit.InputError, match=complaint):
            mechkit.compose(operator)


def test_a_rule_in_floats_pays_decimals(tmp_path):
    options = {"settings": {"units": 2}, "output": tmp_path / "o.json"}
    mechkit.run("second-price", {"a": 9, "b": 7}, payment_rule=lambda claim: 0.1 * claim.workload, **options)
    assert mechkit.load(tmp_path / "o.json").total_payment == Fraction(1, 5)
    with pytest.raises(mechkit.ContractError, match="no amount"):
        mechkit.run("second-price", {"a": 9, "b": 7}, payment_rule=lambda claim: float("nan"))


def test_a_check_is_shown_no_payment_that_a_run_by_owner_would_not_make():
    def cheap(sweep):
        if awards := sweep.awards(sweep.own_bid):
            yield sum(award.payment for award in awards) <= 10 or mechkit.Fault("too dear", 1.5)

    mechkit.register(mechkit.Check("cheap", "it pays at most 10", cheap))
    table = {"name": list("abc"), "owner": list("AAB"), "bid": [3, 4, 50], "capacity": [1, 1, 1]}
    for by_owner, status in ((False, "passed"), (True, "vacuous")):
        report = mechkit.audit("merit-order", table, settings={"demand": 1}, by_owner=by_owner, budget=1)
        assert report.findings["cheap"].status == status
    dear = mechkit.audit("merit-order", table, settings={"demand": 2}, budget=1)
    assert dear.findings["cheap"].witness.fault.bids == (Fraction(3, 2),)


def test_a_plugins_table_check_sees_what_a_run_and_an_audit_pass_over():
    def refuse_penalties(use):
        if use.passed_over.get("penalty") == (0, 4) and use.found == {"capacity": "capacity"}:
            raise mechkit.InputError(f"{use.mechanism.name} would leave out the penalties")

    mechkit.register(mechkit.TableCheck("penalties", refuse_penalties))
    table = {"bid": [3, 5], "capacity": [2, 2], "penalty": [0, 4]}
    for command in (mechkit.run, mechkit.audit):
        with pytest.raises(mechkit.InputError, match="merit-order would leave out the penalties"):
            command("merit-order", table, settings={"demand": 1})
