"""Lots that firms' limits tie together, against brute force."""

import itertools
from fractions import Fraction
from random import Random

import pytest

import mechkit
from mechkit import UNBOUNDED, InputError
from mechkit.text import collecting_notices
from mechkit_exact import TimeLimitError
from mechkit_lots import by_bidder, by_lot

pytest.importorskip("highspy")

PRICES = [
    ["0", "1", "2", "no bid"],
    ["0", "0.1", "0.2", "0.3", "2.75", "4", "7.000001", "no bid"],
    ["1", "1", "1", "2"],
]
LENGTHS = {"N": "10.5", "S": "20", "E": "12"}
BIDS = {
    "A": {"N": "100", "S": "190", "E": "no bid"},
    "B": {"N": "120", "S": "235", "E": "130"},
    "C": {"N": "125", "S": "no bid", "E": "140"},
}


def form(lengths, bids, limits):
    """Return the merged forms. A firm's limits, a pair, stand in its first row."""
    rows = []
    for firm, own in bids.items():
        for number, (lot, length) in enumerate(lengths.items()):
            most = limits.get(firm, ("", "")) if number == 0 else ("", "")
            rows.append([lot, length, length, "0", "the whole route, once", firm, own[lot], *most])
    headings = "lot length length_served length_only_driven bid_is_for owner bid max_lots max_length"
    return dict(zip(headings.split(), map(list, zip(*rows, strict=True)), strict=True))


def run(table, rate=None, mechanism="lowest-bid", **options):
    if rate is not None:
        options |= {"reserve": rate, "reserve_per": "length", "drop_above_reserve": True}
    return mechkit.run(mechanism, table, lots="lot", jobs=1, **options)


def fits(lots, lengths, limit):
    count, length = limit
    if count and len(lots) > int(count):
        return False
    return not length or sum(Fraction(lengths[lot]) for lot in lots) <= Fraction(length)


def best(lengths, bids, limits, rate):
    """Return the least cost and the first award with it, from each lot to its firm or None."""
    lots, found = sorted(lengths), (UNBOUNDED, None)
    choices = []
    for lot in lots:
        offers = [(firm, Fraction(own[lot])) for firm, own in bids.items() if own[lot] != "no bid"]
        choices.append(offers if rate is None else [*offers, (None, rate * Fraction(lengths[lot]))])
    for chosen in itertools.product(*choices):
        award = {lot: firm for lot, (firm, _) in zip(lots, chosen, strict=True)}
        cost = sum(price for _, price in chosen)
        if cost < found[0] and all(fits(won(award, firm), lengths, limits[firm]) for firm in limits):
            found = cost, award
    return found


def won(award, firm):
    return [lot for lot in award if award[lot] == firm]


def award_of(outcome):
    return {
        lot: next((each.agent.owner for each in share.awards if each.workload), None)
        for lot, share in by_lot(outcome).items()
    }


def random_case(seed, most_lots=4):
    rng = Random(seed)
    prices = rng.choice(PRICES)
    lots = rng.sample("NSEW", rng.randint(2, most_lots))
    lengths = {lot: rng.choice(["0.1", "0.2", "0.3", "1", "2.5"]) for lot in lots}
    bids = {firm: {lot: rng.choice(prices) for lot in lots} for firm in rng.sample("ABCD", rng.randint(2, 4))}
    limits = {
        firm: (rng.choice(["", "0", "1", "2"]), rng.choice(["", "", "0.3", "1.2", "3"])) for firm in bids
    }
    limits[next(iter(bids))] = (rng.choice("12"), "")
    return lengths, bids, limits, rng.choice([None, None, 2, 10, 40])


def with_offers(lengths, bids, rate):
    def counts(bid, lot):
        return bid != "no bid" and (rate is None or Fraction(bid) <= rate * Fraction(lengths[lot]))

    return {lot: lengths[lot] for lot in lengths if any(counts(own[lot], lot) for own in bids.values())}


def check_against_brute_force(lengths, bids, limits, rate):
    table, lengths = form(lengths, bids, limits), with_offers(lengths, bids, rate)
    cost, award = best(lengths, bids, limits, rate)
    if not lengths or award is None:
        with pytest.raises(InputError, match="no award fits" if lengths else "every offer is withdrawn"):
            run(table, rate)
        return
    outcome = run(table, rate)
    assert award_of(outcome) == award
    assert outcome.cost == sum(Fraction(bids[firm][lot]) for lot, firm in award.items() if firm)
    paid = {firm: share.total_payment for firm, share in by_bidder(outcome).items()}
    for firm, own in bids.items():
        without, _ = best(lengths, {each: bids[each] for each in bids if each != firm}, limits, rate)
        assert paid.get(firm, 0) == without - cost + sum(Fraction(own[lot]) for lot in won(award, firm))
    assert outcome.total_payment == sum(paid.values())


@pytest.mark.parametrize("seed", range(40))
def test_the_award_its_ties_and_the_payments_are_those_of_brute_force(seed):
    check_against_brute_force(*random_case(seed))


def check_that_no_lie_gains(lengths, bids, limits, rate, firm, prices):
    """Try all bids on a grid with several limits. A firm cannot do an award beyond its true limits."""

    def profit(own, limit):
        told = bids | {firm: own}
        try:
            outcome = run(form(lengths, told, limits | {firm: limit}), rate)
        except InputError as error:
            if "no award fits" not in str(error):
                raise
            return 0
        lots, share = won(award_of(outcome), firm), by_bidder(outcome).get(firm)
        if not fits(lots, lengths, limits[firm]) or any(bids[firm][lot] == "no bid" for lot in lots):
            return 0
        return (share.total_payment if share else 0) - sum(Fraction(bids[firm][lot]) for lot in lots)

    honest = profit(bids[firm], limits[firm])
    assert 0 < honest < UNBOUNDED
    lies = itertools.product(itertools.product(prices, repeat=len(lengths)), [("", ""), ("1", ""), ("", "1")])
    assert max(profit(dict(zip(lengths, own, strict=True)), limit) for own, limit in lies) == honest


@pytest.mark.parametrize(
    ("rivals", "rate"),
    [
        ({"B": {"N": "3", "S": "4"}}, 5),  # A cannot be done without
        ({"B": {"N": "3", "S": "4"}, "C": {"N": "6", "S": "5"}}, None),
    ],
)
@pytest.mark.parametrize("true_limit", [("1", ""), pytest.param(("", ""), marks=pytest.mark.slow)])
def test_no_joint_lie_about_bids_limits_or_no_bid_gains(rivals, rate, true_limit):
    limits = {"A": true_limit} | dict.fromkeys(rivals, ("1", ""))
    bids = {"A": {"N": "1", "S": "3.5"}} | rivals
    check_that_no_lie_gains({"N": "1", "S": "2"}, bids, limits, rate, "A", ["0", "3.5", "5", "no bid"])


def test_a_length_just_above_the_limit_does_not_fit():
    lengths = {"N": "1000000.000001", "S": "2000000"}
    bids = {"A": {"N": "1", "S": "1"}, "B": {"N": "5", "S": "6"}}
    assert award_of(run(form(lengths, bids, {"A": ("", "3000000")}))) == {"N": "B", "S": "A"}
    assert award_of(run(form(lengths, bids, {"A": ("", "3000000.000001")}))) == {"N": "A", "S": "A"}


def test_bids_with_many_digits_are_compared_exactly():
    bids = {
        "A": {"N": "1.000001", "S": "1.000003"},
        "B": {"N": "90000000.000002", "S": "90000000.000003"},
        "C": {"N": "90000000.000001", "S": "90000000.000004"},
    }
    check_against_brute_force({"N": "1", "S": "1"}, bids, dict.fromkeys(bids, ("1", "")), None)


def test_forms_without_limits_are_cleared_lot_by_lot():
    with collecting_notices() as notices:
        outcome = run(form(LENGTHS, BIDS, {}), 12)
    assert outcome.owners is None
    assert {lot: share.total_payment for lot, share in by_lot(outcome).items()} == {
        "N": 120,
        "S": 235,
        "E": 140,
    }
    assert all("columns taken" in each or "for want of a bid" in each for each in notices)


def test_the_outcome_is_shown_saved_and_explained_by_firm(tmp_path):
    outcome = run(form(LENGTHS, BIDS, {"A": ("1", "")}), 12)
    assert [name for name, work in outcome.workloads.items() if work] == ["S/A", "N/B", "E/B"]
    for suffix in ("json", "html", "csv", "xlsx"):
        outcome.save(tmp_path / f"award.{suffix}")
    for each in (outcome, mechkit.load(tmp_path / "award.json")):
        assert {firm: share.total_payment for firm, share in by_bidder(each).items()} == {
            "A": 235,
            "B": 265,
            "C": 0,
        }
        assert {lot: share.cost for lot, share in by_lot(each).items()} == {"N": 120, "S": 190, "E": 130}
        assert all(share.total_payment is None for share in by_lot(each).values())
        assert "workload 2, cost 250, payments 265" in str(each)
    assert "250 + 15 = 265" in outcome.explain("B")
    assert "may still gain" not in outcome.explain("B")
    assert outcome.explain("N/B").startswith("Agent N/B bids 120, and gets 1 unit.")
    assert outcome.explain("N/B").endswith(outcome.explain("B"))
    assert outcome.curve("S/A").thresholds == (215,)
    assert outcome.plot().get_ylabel() == "cost"


def test_with_a_reserve_a_lot_that_does_not_fit_is_left_and_named():
    table = form(LENGTHS, BIDS, {"A": ("1", ""), "B": ("1", ""), "C": ("0", "")})
    with pytest.raises(InputError, match=r"no award fits.*'E', 'N', 'S'.*'A' has max_lots 1"):
        run(table)
    with collecting_notices() as notices:
        outcome = run(table, 12)
    assert outcome.solution == {"N": {"shortfall": 1}}
    assert any("nobody is awarded 1 lot ('N')" in each for each in notices)


def test_the_error_names_only_the_lots_that_cannot_fit():
    with pytest.raises(
        InputError,
        match=r"1 lot \('S'\) cannot take that much: 'A' has max_length 15, 'B' has max_length 19\.",
    ):
        run(form(LENGTHS, BIDS, {"A": ("", "15"), "B": ("", "19"), "C": ("2", "")}))


@pytest.mark.parametrize(
    ("column", "row", "cell", "message"),
    [
        ("max_lots", 1, "2", "firm 'A' must have one max_lots, but row 1.* has 1 and row 2.* has 2"),
        ("max_lots", 3, "1.5", "row 4.*whole number"),
        ("max_lots", 3, "two", "row 4.*max_lots"),
        ("max_length", 3, "-1", "row 4.*negative"),
        ("length", 3, "1", "lot 'N' must have one length"),
    ],
)
def test_a_bad_figure_is_refused_with_its_place(column, row, cell, message):
    table = form(LENGTHS, BIDS, {"A": ("1", "")})
    table[column][row] = cell
    with pytest.raises(InputError, match=message):
        run(table)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"mechanism": "second-price"}, "second-price cannot keep the firms' limits"),
        ({"payment_rule": "pay-as-bid"}, "cannot pay by owner"),
        ({"settings": {"units": 2}}, "units must be 1"),
    ],
)
def test_what_cannot_keep_a_limit_refuses_it(options, message):
    with pytest.raises(InputError, match=message):
        run(form(LENGTHS, BIDS, {"A": ("1", "")}), **options)


def test_a_limit_counts_under_another_spelling_and_in_a_row_that_is_left_out():
    table = form({"E": "12"} | LENGTHS, BIDS, {"A": ("", "25")})
    table["Max length (km)"] = table.pop("max_length")
    assert award_of(run(table))["N"] == award_of(run(table, where="lot!=E"))["N"] == "B"


@pytest.mark.parametrize("heading", ["max_lot", "maximum lots", "lot limit", "max_lenght", "max km", "limit"])
def test_a_heading_that_nearly_names_a_limit_gets_a_notice(heading):
    table = form(LENGTHS, BIDS, {"A": ("1", "")})
    table[heading] = table.pop("max_lots")
    with collecting_notices() as notices:
        run(table)
    assert any(f"{heading!r} is not read as a firm's limit" in each for each in notices)


def test_limits_without_lots_get_a_notice():
    with collecting_notices() as notices:
        mechkit.run("lowest-bid", form(LENGTHS, BIDS, {"A": ("1", "")}), where="lot=N")
    assert any("kept only by lowest-bid with --lots" in each for each in notices)


def test_compare_and_chosen_agents_keep_the_limits():
    table = form(LENGTHS, BIDS, {"A": ("1", "")})
    assert "440" in str(mechkit.compare(table, ["lowest-bid"], lots="lot"))
    assert [(each.owner, each.payment) for each in run(table, agents=["S/A"]).owners] == [("A", 235)]


@pytest.mark.parametrize("bid", ["no bid", "9999"])
@pytest.mark.parametrize(("limits", "paid"), [({}, 120 + 235), ({"A": ("1", "")}, 235 + 125)])
def test_a_lot_without_an_offer_is_named_and_the_others_are_awarded(bid, limits, paid, caplog):
    table = form({"E": "12"} | LENGTHS, {firm: own | {"E": bid} for firm, own in BIDS.items()}, limits)
    outcome = run(table, 12)
    assert (list(by_lot(outcome)), outcome.total_payment) == (["N", "S"], paid)
    for text in (caplog.text, str(outcome)):
        assert "nobody is awarded 1 lot ('E')" in text
    assert str(paid) in str(
        mechkit.compare(table, ["lowest-bid"], lots="lot", reserve=240, drop_above_reserve=True)
    )


def test_a_demand_that_nobody_serves_still_stops_the_run():
    rows = {"hour": [1, 2], "owner": ["gas"] * 2, "bid": [5, "no bid"], "capacity": [5, 5]}
    with pytest.raises(InputError, match="lot '2': every offer is withdrawn"):
        mechkit.run("merit-order", rows, lots="hour", settings={"demand": 4})


@pytest.mark.parametrize(("limit", "named"), [("11.9", ["'B'"]), ("12", [])])
def test_a_length_limit_below_all_of_a_firms_lots_gets_a_warning(limit, named):
    bids = BIDS | {"B": BIDS["B"] | {"N": "no bid"}}
    outcome = run(form(LENGTHS, bids, {"B": ("", limit)}), 12)
    assert [each.split(" can win nothing")[0] for each in outcome.warnings] == named


def test_a_time_limit_gives_an_error_and_no_unproved_award(caplog):
    rng = Random(1)
    lengths = {f"L{lot}": rng.randint(5000, 30000) for lot in range(40)}
    bids = {firm: {lot: rng.randint(97, 103) * lengths[lot] for lot in lengths} for firm in "ABCDEFGHIJ"}
    table = form(lengths, bids, dict.fromkeys(bids, ("", sum(lengths.values()) // 8)))
    with pytest.raises(TimeLimitError, match="no award was proved optimal within the time limit of 1e-06 s"):
        run(table, settings={"time_limit": 1e-6})
    assert "can take minutes" in caplog.text


@pytest.mark.parametrize(("limits", "cost"), [({}, 420), ({"A": ("1", "")}, 440)])
def test_a_form_takes_a_time_limit_whether_or_not_a_firm_has_limits(limits, cost):
    assert run(form(LENGTHS, BIDS, limits), settings={"time_limit": "60"}).cost == cost
