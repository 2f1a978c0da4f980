"""The HTML report, in a real browser."""

from itertools import combinations

import attrs
import networkx as nx
import pytest
from playwright.sync_api import expect

import mechkit
from mechkit import generate
from tests.support import ROOT, SAMPLE, auction_of


def picture(page):
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    return page.evaluate("document.getElementById('map').toDataURL()")


def click_on_map(page, position):
    picture(page)
    ends = page.evaluate(f"report.agents[{position}].line.slice(0, 2).map((point) => map.onScreen(point))")
    page.click("#map", position={axis: (a + b) / 2 for axis, a, b in zip("xy", *ends, strict=True)})


def test_clicking_an_edge_shades_its_payment(opened):
    outcome = mechkit.run(
        "gtsp", SAMPLE, ignore_directions=True, reserve=20, nodes=SAMPLE.with_name("village-nodes.csv")
    )
    page = opened(outcome)
    for position, award in enumerate(outcome.awards):
        click_on_map(page, position)
        expect(page.locator("#agent-title")).to_have_text(f"Edge {award.agent.id}")
        if award.workload:
            corners = [
                tuple(map(float, pair.split(","))) for pair in page.get_attribute(".paid", "points").split()
            ]
            area = (
                sum(x * b - a * y for (x, y), (a, b) in zip(corners, corners[1:] + corners[:1], strict=True))
                / 2
            )
            (left, bottom), (_, top) = corners[:2]
            bid_width = float(page.locator(".mark").first.get_attribute("x1")) - left
            assert area / (bid_width * (bottom - top)) == pytest.approx(
                award.payment / (award.agent.bid * award.workload)
            )


def test_the_tour_steps_and_the_map_recolours(opened):
    outcome = mechkit.run("mcpp", SAMPLE)
    page = opened(outcome)
    pictures = {picture(page)}
    page.select_option("#colouring", "overpayment")
    expect(page.locator("#legend")).to_contain_text("unbounded")
    pictures.add(picture(page))
    for step in range(3):
        page.click("#forward")
        expect(page.locator("#step-text")).to_contain_text(
            "from {} to {}".format(*outcome.tour.nodes[step : step + 2])
        )
        pictures.add(picture(page))
    assert len(pictures) == 5
    page.click("#play")
    expect(page.locator("#step-text")).to_contain_text("Step 5 of", timeout=30_000)


def test_a_citys_table_sorts_pages_and_filters(opened):
    auction = generate.bids(generate.rural(4800), high=10**6)
    page = opened(
        mechkit.run(
            "rpp",
            attrs.evolve(auction, problem=attrs.evolve(auction.problem, coordinates=())),
            payments=False,
        )
    )
    for extreme in (max, min):
        page.click("th >> text=bid")
        assert page.locator("#rows tr").first.locator("[data-heading=bid]").inner_text() == str(
            extreme(auction.bids)
        )
    page.click("#page-forward")
    expect(page.locator("#page-text")).to_have_text(f"51 to 100 of {len(auction.agents)}")
    page.fill("#filter", "4321")
    page.locator("#rows td:first-child", has_text="4321").click()
    expect(page.locator("#agent-title")).to_have_text("Edge 4321")
    assert page.locator("#rows tr").count() < 10


def test_names_stay_text(opened):
    name = "</script><!--<img src=x onerror=alert(1)> $data"
    page = opened(
        mechkit.run("gtsp", nx.MultiGraph([(name, "b", {"bid": 1, "name": name}), ("b", "b", {"bid": 0})]))
    )
    expect(page.locator("#agent-title")).to_contain_text(name)
    assert page.locator("img").count() == 0


def test_owners_are_listed_as_text_and_lead_to_their_edges(opened, file):
    name = "<img src=x onerror=alert(1)>"
    network = file(f"u,v,bid,owner\na,b,1,{name}\nb,c,2,{name}\nc,a,9,Birch\nc,d,3,Birch\nd,a,7,\n")
    page = opened(mechkit.run("mst", network, by_owner=True, reserve=10))
    expect(page.locator("#owner-rows tr").first.locator("td")).to_have_text(
        [name, "won", "2", "3", "17", "14", "10"]
    )
    expect(page.locator("#facts")).to_contain_text("competition 14, the reserve 10")
    page.locator("#owner-rows tr").first.click()
    expect(page.locator("#rows tr")).to_have_count(2)
    page.locator("#rows tr").first.click()
    expect(page.locator("#agent-facts")).to_contain_text("its owner gets 17")


def test_a_sale_has_a_buyers_words(opened):
    highest = mechkit.first_stage(lambda network, bids: {max(range(len(bids)), key=bids.__getitem__)})
    page = opened(mechkit.run(mechkit.compose(highest, selling=True), SAMPLE))
    expect(page.locator("#curve-text")).to_contain_text("The shaded area is what it pays. Buyer farm-track")
    expect(page.locator("#curve-text")).to_contain_text("Below 7 it would win 0 in place of 1")
    assert "overpayment" not in page.inner_text("body").lower()


def test_a_table_of_bidders_has_a_chart_on_which_a_click_shows_the_curve(opened):
    table = {"name": ["<b>hydro</b>", "coal", "gas"], "bid": [20, 25, 35], "capacity": [50.5, 30, 90]}
    page = opened(mechkit.run("merit-order", table, settings={"demand": 60}))
    expect(page.locator("#agent-title")).to_have_text("Agent <b>hydro</b>")
    expect(page.locator("#tour")).to_be_hidden()
    before = picture(page)
    x, y = page.evaluate("map.onScreen(report.agents[1])")
    page.click("#map", position={"x": x, "y": y})
    expect(page.locator("#agent-title")).to_have_text("Agent coal")
    expect(page.locator("#agent-facts")).to_contain_text("332.5")
    expect(page.locator("#curve-text")).to_contain_text("Above 35 its workload would fall from 9.5 to 0")
    expect(page.locator("#rows tr")).to_have_count(3)
    assert picture(page) != before


def test_the_report_names_the_runner_up_and_finds_what_a_firm_lost(opened, file):
    ring, bids = (
        "id,u,v,length\nab,a,b,1\nbc,b,c,1\nca,c,a,1\n",
        "id,Ash,Birch,<Cedar>\nab,3,5,8\nbc,4,6,\nca,7,6,\n",
    )
    page = opened(mechkit.run("cpp", file(ring), bids=file(bids, "bids.csv"), by_owner=True))
    page.locator("#owner-rows tr", has_text="<Cedar>").click()
    expect(page.locator("#rows tr")).to_have_count(1)
    page.locator("#rows tr").click()
    expect(page.locator("#agent-title")).to_have_text("Edge ab")
    expect(page.locator("#agent-facts")).to_contain_text("Runner-upBirch at 5Other bids<Cedar> at 8")


def test_a_plugins_picture_needs_no_script_to_be_clicked(opened):
    class Shelves(mechkit.ProblemType):
        name, problem, noun = "shelf", list, "box"

        def columns(self, problem):
            return {"label": problem}

        def picture(self, outcome):
            boxes = (f'<rect data-agent="{at}" x="{50 * at}" width="40" height="40"/>' for at in range(2))
            return mechkit.Picture(f'<svg width="100" height="40">{"".join(boxes)}</svg>', title="Shelf")

    mechkit.register(Shelves())
    cheaper = mechkit.compose(mechkit.first_stage(lambda _, bids: {int(bids[1] < bids[0])}), name="cheaper")
    page = opened(mechkit.run(cheaper, mechkit.Auction(["<i>tall</i>", "wide"], {"a": 3, "b": 5})))
    expect(page.locator("#title")).to_have_text("Shelf by cheaper")
    expect(page.locator("#rows")).to_contain_text("<i>tall</i>")
    expect(page.locator("rect.chosen")).to_have_attribute("data-agent", "0")
    page.click('[data-agent="1"]')
    expect(page.locator("#agent-title")).to_have_text("Box b")
    expect(page.locator("rect.chosen")).to_have_attribute("data-agent", "1")


def market(rows, **options):
    """Return the outcome of a double auction, on rows of a name, a side, a bid and a quantity."""
    table = dict(zip(("name", "side", "bid", "quantity"), map(list, zip(*rows, strict=True)), strict=True))
    return mechkit.run("double-vcg", table, **options)


def orders(shift=0):
    buyers = [("<img src=x>", "buy", 10, 3), ("mill", "buy", 8, 4), ("farm", "buy", 3, 5)]
    sellers = [("wind", "sell", 1, 5), ("coal", "sell", 4, 4), ("gas", "sell", 9, 6)]
    return [(name, side, bid + shift, quantity) for name, side, bid, quantity in buyers + sellers]


def one_winner(bids, selling, low=-(10**9)):
    best = max if selling else min
    stage = mechkit.first_stage(domain=mechkit.Domain(low=low))(
        lambda _, bids: {best(range(len(bids)), key=bids.__getitem__)}
    )
    return mechkit.run(mechkit.compose(stage, selling=selling, name="best"), mechkit.Auction(None, bids))


def click_on_chart(page, position):
    picture(page)
    x, y = page.evaluate(f"map.onScreen(report.agents[{position}])")
    page.click("#map", position={"x": x, "y": y})


def shaded_amount(page, award):
    """Return the signed area that is drawn, measured by the distances from 0 to the bid and to the workload."""
    corners = [tuple(map(float, pair.split(","))) for pair in page.get_attribute(".paid", "points").split()]
    area = sum(x * b - a * y for (x, y), (a, b) in zip(corners, corners[1:] + corners[:1], strict=True)) / 2
    (zero, bottom), top = corners[0], min(y for _, y in corners)
    bid_width = float(page.locator(".mark").first.get_attribute("x1")) - zero
    amount = area / (bid_width * (bottom - top)) * float(award.agent.bid * award.workload)
    return -amount if award.selling else amount  # a buyer's outline runs the other way round


@pytest.mark.parametrize("shift", [0, -6, -20])
def test_a_step_of_supply_or_demand_shows_its_agent_on_its_own_side(opened, shift):
    outcome = market(orders(shift))
    page = opened(outcome)
    for position, award in enumerate(outcome.awards):
        click_on_chart(page, position)
        role, words = ("Buyer", "is what it pays") if award.selling else ("Seller", "is the payment")
        expect(page.locator("#agent-title")).to_have_text(f"{role} {award.agent.id}")
        expect(page.locator("#rows .chosen td").nth(1)).to_have_text(award.agent.side)
        if award.workload:
            text = page.inner_text("#curve-text")
            assert words in text
            assert shaded_amount(page, award) == pytest.approx(float(award.payment))
            if shift != -6:
                assert ("counted as negative" in text) == (shift < 0)
    assert page.locator("img").count() == 0


def test_the_order_book_has_the_quantities_and_each_sides_average_price(opened):
    page = opened(market(orders()))
    assert page.evaluate("[...map.steps.values()]") == [[0, 3], [3, 7], [7, 12], [0, 5], [5, 9], [9, 15]]
    # The buyers pay 11 and 14 for 7 units, and the sellers get 32 and 16.
    expect(page.locator("#book-legend")).to_contain_text("buyers pay 25/7")
    expect(page.locator("#book-legend")).to_contain_text("sellers get 48/7")


@pytest.mark.parametrize(("side", "missing"), [("buy", "supply"), ("sell", "demand")])
def test_an_order_book_may_have_an_empty_side(opened, side, missing):
    page = opened(market([row for row in orders() if row[1] == side]))
    expect(page.locator("#book-legend")).to_contain_text(f"There is no {missing}.")
    assert "average" not in page.inner_text("#book-legend")


def test_a_step_can_be_picked_among_ten_thousand(opened):
    rows = [(f"t{at}", ("buy", "sell")[at % 2], at - 2000, 1 + at % 7) for at in range(10_000)]
    page = opened(market(rows, payments=False))
    click_on_chart(page, 8000)
    role, name = page.inner_text("#agent-title").split()
    assert role == "Buyer"
    assert abs(int(name[1:]) - 8000) < 50


@pytest.mark.parametrize(("selling", "winner"), [(False, 0), (True, 2)])
def test_the_charts_extend_to_negative_bids_and_payments(opened, selling, winner):
    outcome = one_winner({"a": -30, "b": -20, "c": -5}, selling)
    page = opened(outcome)
    assert page.evaluate("map.ranges") == [[-31.5, 1.5], [-21, 1]]
    expect(page.locator("#rows td").first).to_have_text(outcome.awards[winner].agent.id)
    click_on_chart(page, winner)
    expect(page.locator("#curve-text")).to_contain_text("to the left of 0 counted as negative")
    assert shaded_amount(page, outcome.awards[winner]) == pytest.approx(-20)


def test_a_price_at_a_remote_lowest_bid_is_left_off_the_charts(opened):
    page = opened(one_winner({"alone": 5}, selling=True))
    assert page.evaluate("map.ranges[1][0]") > -10
    expect(page.locator("#curve-text")).to_contain_text("off the chart")
    assert page.locator(".paid").count() == 0


def test_a_price_at_a_near_lowest_bid_is_shaded(opened):
    outcome = one_winner({"alone": 5}, selling=True, low=-50)
    assert shaded_amount(opened(outcome), outcome.awards[0]) == pytest.approx(-50)


def test_no_area_is_shaded_if_another_rule_sets_the_payment(opened):
    page = opened(mechkit.run("second-price", {"bid": [3, 8]}, payment_rule="pay-as-bid"))
    expect(page.locator("#curve-text")).to_contain_text("none is shaded")
    assert page.locator(".paid").count() == 0


BIDS = {"a": 10, "b": 7, "c": 3}
TENDER = ROOT / "examples" / "tender"
LOTS = {
    "lot": ["north"] * 3 + ["south"] * 3,
    "owner": ["Ash", "Birch", "Cedar"] * 2,
    "bid": [5, 7, 30, 4, 6, 40],
}
PLANTS = {"name": list("abc"), "owner": ["Ash", "Ash", "Birch"], "bid": [1, 2, 9], "capacity": [5, 5, 20]}


def tender(**terms):
    terms |= {"required": "swept=yes", "plan_by": "length", "reserve": 3, "reserve_per": "length"}
    return mechkit.run("rpp", TENDER / "borough.geojson", bids=TENDER / "offers.csv", **terms)


def pick(page, name, among="#rows"):
    """Click the row of this name, and return what the page then says."""
    page.locator(f"{among} tr").filter(has=page.locator(f'td:first-child:text-is("{name}")')).click()
    return " ".join(page.inner_text("#curve-text").split())


def column(page, heading, among="#rows"):
    names, cells = (
        page.locator(f"{among} {each}").all_inner_texts()
        for each in ("td:first-child", f"[data-heading='{heading}']")
    )
    return dict(zip(names, cells, strict=True))


KINDS = {
    "reserve": lambda: mechkit.run("second-price", BIDS, reserve=8),
    "own rule": lambda: mechkit.run("first-price", BIDS),
    "joint": lambda: mechkit.run("merit-order", PLANTS, settings={"demand": 8}, by_owner=True),
    "tender": lambda: tender(by_owner=True, pay_obliged=True),
    "rivals": tender,
    "two-sided": lambda: market(orders()),
    "lots": lambda: mechkit.run("lowest-bid", LOTS, lots="lot", reserve=20, drop_above_reserve=True),
    "limits": lambda: mechkit.run("lowest-bid", LOTS | {"max_lots": [1] * 6}, lots="lot"),
}


@pytest.mark.parametrize("kind", KINDS)
def test_the_page_says_what_explain_says(opened, kind):
    outcome = KINDS[kind]()
    page = opened(outcome)
    said = page.evaluate("""() => {
        const after = (act) => (item) => (act(item), [item.id ?? item.name, byId("curve-text").textContent]);
        return [...report.agents.map(after(choose)), ...report.owners.map(after(chooseOwner))];
    }""")
    assert len(said) >= len(outcome.awards)
    for name, text in said:
        assert " ".join(text.split()).endswith(" ".join(outcome.explain(name).split()))


def test_another_rules_payment_has_its_own_words(opened):
    page = opened(mechkit.run("first-price", BIDS))
    text = pick(page, "a")
    assert "charges 10. That is its own bid" in text
    assert "not truthful" in text
    assert "shaded area" not in text
    assert page.locator(".paid").count() == 0


def test_an_area_that_is_nearly_the_payment_is_not_shaded(opened):
    assert opened(mechkit.run("first-price", {"a": 1_000_001, "b": 1_000_000})).locator(".paid").count() == 0


@pytest.mark.parametrize(
    ("terms", "said", "unsaid"),
    [
        ({}, "without end, so the payment has no bound", "area is the payment"),
        ({"reserve": 9}, "The reserve sets all of that", "unbounded"),
        ({"payment_rule": "pay-as-bid"}, "none is shaded", "can bound its payment"),
    ],
)
def test_a_monopolist_is_told_what_bounds_its_payment(opened, terms, said, unsaid):
    text = pick(opened(mechkit.run("lowest-bid", {"alone": 4}, **terms)), "alone")
    assert "It is a monopolist" in text
    assert said in text
    assert unsaid not in text


def test_a_floor_that_sets_the_price_is_named(opened):
    outcome = KINDS["reserve"]()
    page = opened(outcome)
    text = pick(page, "a")
    assert "Below 8 it would win 0 in place of 1. That is its reserve" in text
    assert "at any bid" not in text
    assert shaded_amount(page, outcome.awards[0]) == pytest.approx(8)


def test_a_joint_payment_is_the_owners_and_not_zero(opened):
    page = opened(KINDS["joint"]())
    assert "Payment: 11 + 61 = 72." in pick(page, "a")  # without Ash, 8 units would cost 9 each
    assert column(page, "payment") == {"a": "joint", "b": "joint", "c": "0"}
    assert page.evaluate("report.agents.map((agent) => agent.ownerSurplus[1])") == [61, 61, 0]


@pytest.mark.parametrize("capacity", ["12345.67", "30000"])
def test_a_workload_keeps_its_digits(opened, capacity):
    table = {"name": ["a", "b"], "bid": [1, 2], "capacity": [capacity, 90_000]}
    page = opened(mechkit.run("merit-order", table, settings={"demand": 40_000}))
    pick(page, "a")
    assert column(page, "workload")["a"] == capacity
    label = page.locator("#curve text").get_by_text(capacity, exact=True)
    assert label.bounding_box()["x"] > page.locator("#curve").bounding_box()["x"]


def test_a_lost_tie_and_the_required_streets_are_marked(opened):
    outcome = tender(by_owner=True)
    page = opened(outcome)
    edges = zip(outcome.awards, outcome.auction.problem.edges, strict=True)
    assert column(page, "required") == {award.agent.id: "yes" * edge.required for award, edge in edges}
    assert {name for name, word in column(page, "result").items() if word == "won"} == {
        award.agent.id for award in outcome.awards if award.workload
    }
    pick(page, "Cedar", "#owner-rows")
    assert column(page, "result")["s7"] == "Cedar: lost a tie"
    assert "whose name comes first and so wins the tie" in pick(page, "s7")
    page.click("#show-all")
    assert "Cedar" not in column(page, "result")["s7"]


@pytest.mark.parametrize("mechanism", ["second-price", "lowest-bid"])
def test_a_tie_between_rows_is_named(opened, mechanism):
    page = opened(mechkit.run(mechanism, {"a": 5, "b": 5}))
    assert column(page, "result") == {"a": "won", "b": "lost a tie"}
    assert "it lost a tie to 'a'" in pick(page, "b")


@pytest.mark.parametrize("by_owner", [False, True])
@pytest.mark.parametrize("is_loaded", [False, True])
def test_every_firm_has_a_row_its_own_offers_and_a_reason(opened, file, tmp_path, by_owner, is_loaded):
    roads = file("id,u,v,length\nab,a,b,1\nbc,b,c,1\nca,c,a,1\nfar,c,a,1\n")
    rows = "ab,Birch,3 bc,Birchwood,4 bc,Birch,5 ca,Idle,8 ab,Dear,50 far,Dearer,60 ab,Shy,no_bid"
    bids = file("id,owner,bid\n" + rows.replace(" ", "\n").replace("_", " "), "bids.csv")
    outcome = mechkit.run("mst", roads, bids=bids, reserve=9, drop_above_reserve=True, by_owner=by_owner)
    if is_loaded:
        outcome.save(tmp_path / "outcome.json")
        outcome = mechkit.load(tmp_path / "outcome.json")
    page = opened(outcome)
    assert column(page, "payment", "#owner-rows")["Birch"] == "8"
    for firm, result, streets, reason in [
        ("Birch", "won", {"ab", "bc"}, "For bc it bid 5, which is 1 above"),
        ("Birchwood", "won", {"bc"}, "Payment: 5."),
        ("Idle", "not used", {"ca"}, "gets 0 units"),
        ("Dear", "above the reserve", {"ab"}, "Dear bid 50 for ab, which is above the reserve of 9"),
        ("Dearer", "above the reserve", set(), "Dearer bid 60 for far, which is above the reserve of 9"),
        ("Shy", "no bid", {"ab"}, "Shy made no bid for ab."),
    ]:
        assert reason in pick(page, firm, "#owner-rows")
        assert set(column(page, "result")) == streets
        assert column(page, "result", "#owner-rows")[firm] == result


@pytest.mark.parametrize(("mechanism", "way"), [("second-price", "above 10"), ("lowest-bid", "below 3")])
def test_a_loser_sees_the_bid_at_which_it_would_win(opened, mechanism, way):
    page = opened(mechkit.run(mechanism, BIDS))
    assert f"with a bid {way}." in pick(page, "b")
    heights = {pair.split(",")[1] for pair in page.get_attribute("#curve .steps", "points").split()}
    assert len(heights) == 2
    expect(page.locator("#curve text").get_by_text(way.split()[1], exact=True)).to_be_visible()


@pytest.mark.parametrize("why", ["more than 400", "loaded from a file", "did not compute"])
def test_a_page_that_solves_nothing_says_so_and_gives_the_command(opened, tmp_path, why):
    bids = {"a b": 1, "top": 999} | {f"n{at}": 0 for at in range(398 if why == "more than 400" else 0)}
    outcome = mechkit.run("second-price", bids, payments=why != "did not compute")
    if why == "loaded from a file":
        outcome.save(tmp_path / "outcome.json")
        outcome = mechkit.load(tmp_path / "outcome.json")
    page = opened(outcome)
    text = pick(page, "a b")
    assert why in text
    assert text.endswith("mechkit explain second-price FILE 'a b'")
    expect(page.locator("#curve")).to_be_hidden()


def test_a_stage_that_fails_at_a_bid_that_nobody_made_costs_no_report(opened):
    @mechkit.first_stage
    def fussy(_, bids):
        if bids[1] < 2:
            raise ValueError("too low")
        return {int(bids[1] < bids[0])}

    text = pick(opened(mechkit.run(mechkit.compose(fussy), mechkit.Auction(None, {"a": 3, "b": 5}))), "b")
    assert "the mechanism failed at another bid" in text


def test_no_labels_overprint_with_eight_positions(opened):
    bids = {f"b{at}": 1000.25 + at * at for at in range(10)}
    page = opened(mechkit.run("positions", bids, settings={"rates": "1,.99,.97,.5,.49,.3,.02,.01"}))
    pick(page, "b9")
    boxes = [each.bounding_box() for each in page.locator("#curve text").all()]
    assert len(boxes) > 6
    for one, other in combinations(boxes, 2):
        assert any(
            one[at] + one[size] <= other[at] or other[at] + other[size] <= one[at]
            for at, size in (("x", "width"), ("y", "height"))
        )


def test_a_script_that_knows_only_its_own_data_still_draws(opened):
    script = """function drawPicture(card, report, pick) {
        card.firstElementChild.onclick = () => pick(report.agents[report.picture.second]);
        return (agent) => (card.firstElementChild.textContent = agent.id);
    }"""

    class Drawn(mechkit.ProblemType):
        name, problem = "drawn", list

        def picture(self, outcome):
            return mechkit.Picture("<b></b>", script=script, data={"second": 1})

    mechkit.register(Drawn())
    cheaper = mechkit.compose(mechkit.first_stage(lambda _, bids: {int(bids[1] < bids[0])}))
    page = opened(mechkit.run(cheaper, mechkit.Auction([], [mechkit.Agent("a", 3, owner="Ash"), 5])))
    pick(page, "Ash", "#owner-rows")
    page.click("#picture b")
    expect(page.locator("#picture b")).to_have_text("2")


@pytest.mark.parametrize(("name", "count"), [("gtsp", 0), ("rpp", 1), ("cpp", 3)])
def test_what_is_required_depends_on_the_mechanism(name, count, opened):
    triangle = auction_of([(0, 1, 1, False, True), (1, 2, 1), (2, 0, 1)])
    page = opened(mechkit.run(name, triangle, reserve=9))
    assert page.evaluate("report.agents.filter((agent) => agent.required).length") == count
