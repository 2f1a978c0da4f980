"""What a firm is told, and what it is promised."""

import json
from importlib import resources

import jsonschema
import pandas as pd
import pytest

import mechkit

ROADS = pd.DataFrame(
    {
        "id": ["ab", "bc", "ac"],
        "u": list("aba"),
        "v": list("bcc"),
        "name": ["High St", "Mill Rd", "Quay"],
        "length": 1,
    }
)
OFFERS = pd.DataFrame(
    [("ab", "Ash", 3), ("ab", "Cedar", 8), ("bc", "Birch", 4), ("ac", "Birch", 6), ("ac", "Ash", 7)],
    columns=["id", "owner", "bid"],
)


def told(name, **terms):
    return " ".join(mechkit.run("mst", ROADS, bids=OFFERS, reserve=9, **terms).explain(name).split())


@pytest.mark.parametrize("by_owner", [False, True])
def test_a_firm_hears_of_itself_and_of_streets_by_name(by_owner):
    ash, birch, cedar = (told(firm, by_owner=by_owner) for firm in ("Ash", "Birch", "Cedar"))
    assert ash.startswith("Ash bids 3 for ab (High St, a - b)")
    assert "For ac (Quay) it bid 7" in ash
    assert "'bc (Mill Rd)', 'ac (Quay)'" in birch
    assert cedar.startswith("Cedar won nothing.")
    assert "For ab (High St) it bid 8" in cedar
    assert "agent" not in (ash + birch + cedar).lower()


def test_nobody_is_promised_more_than_holds():
    assert "no other bid would earn it more" in told("Ash", by_owner=True)
    assert "no other" not in told("Ash")
    assert "Ash has other offers" in told("ab")
    assert "may still gain by withdrawing offers that have no rival: 'bc (Mill Rd)'." in told(
        "Birch", by_owner=True
    )
    as_bid = told("Ash", payment_rule="pay-as-bid")
    assert "not truthful" in as_bid
    assert "highest bid at which" not in as_bid


@pytest.mark.parametrize("heading", ["owner", "bidder", "name"])
@pytest.mark.parametrize("by_owner", [False, True])
def test_a_firm_hears_of_each_of_its_lots(heading, by_owner):
    bids = {"north": [5, 7, 9], "south": [6, 4, 8]}
    rows = [(lot, *offer) for lot in bids for offer in zip(["Ash", "Birch", "Cedar"], bids[lot], strict=True)]
    table = pd.DataFrame(rows, columns=["lot", heading, "bid"])
    outcome = mechkit.run("lowest-bid", table, lots="lot", by_owner=by_owner)
    birch = outcome.explain("Birch")
    assert birch.startswith("Birch made 2 offers, and won with 'south/Birch'.")
    assert birch.index("Birch bids 4") < birch.index("Payment: 6.") < birch.index("Birch bids 7")
    assert "Agent" not in birch
    assert outcome.explain("Cedar").startswith("Cedar made 2 offers, and won nothing.")


@pytest.mark.parametrize(("by_owner", "explanations"), [(False, 3), (True, 2)])
def test_offers_that_are_paid_together_are_explained_once(by_owner, explanations):
    table = pd.DataFrame({"lot": list("nnnss"), "owner": list("AABAB"), "bid": [1, 2, 3, 4, 5]})
    outcome = mechkit.run("lowest-bid", table, lots="lot", by_owner=by_owner)
    assert outcome.explain("A").count("This is in lot") == explanations


def test_the_command_explains_a_dropped_offer_and_an_untruthful_rule(cli, file):
    table = file("name,bid\na,3\nb,5\ndear,50\n")
    terms = ("--reserve", "9", "--drop-above-reserve")
    said = cli("explain", "lowest-bid", table, "dear", *terms).stdout
    assert "dear bid 50, which is above the reserve of 9, so that offer was dropped." in said
    assert (
        "not truthful"
        in cli("explain", "lowest-bid", table, "a", *terms, "--payment-rule", "pay-as-bid").stdout
    )


def test_dropped_offers_are_stored_and_change_nothing_else(tmp_path):
    outcome = mechkit.run("mst", ROADS, bids=OFFERS, reserve="7.5")
    assert outcome.auction.dropped == (mechkit.DroppedOffer("ab", "High St", "Cedar", 8, 7.5),)
    assert outcome.payments == mechkit.run("mst", ROADS, bids=OFFERS.drop(1), reserve="7.5").payments
    outcome.save(tmp_path / "outcome.json")
    schema = json.loads((resources.files("mechkit") / "outcome.schema.json").read_text())
    jsonschema.validate(json.loads((tmp_path / "outcome.json").read_text()), schema)
    assert mechkit.load(tmp_path / "outcome.json").auction.dropped == outcome.auction.dropped


def test_a_firm_is_not_said_to_have_won_a_street_that_is_not_used():
    assert "Birch has the best bid for ac (Quay), 6, but it is not used." in told("ac")
    assert "Not used: 'ac (Quay)'" in told("Birch")


def test_a_firm_hears_of_its_offer_in_a_lot_that_nobody_is_awarded():
    table = {"lot": ["n", "n", "s"], "owner": ["Ash", "Birch", "Cedar"], "bid": [1, 2, 50]}
    outcome = mechkit.run("lowest-bid", table, lots="lot", reserve=9, drop_above_reserve=True)
    assert "Cedar bid 50 for s/Cedar, which is above the reserve of 9" in outcome.explain("Cedar")
