"""The HTML report, in a real browser."""

import os
import shutil

import attrs
import networkx as nx
import pytest
from playwright.sync_api import expect, sync_playwright

import mechkit
from mechkit import generate
from tests.support import SAMPLE


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if path is None:
        (pytest.fail if os.environ.get("MECHKIT_NEEDS_BROWSER") else pytest.skip)(
            "needs Chromium on the PATH"
        )
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--disable-background-networking"])


@pytest.fixture
def opened(browser, tmp_path):
    """Opens an outcome's report, which must raise no error and ask for nothing but itself."""
    page, troubles = browser.new_page(offline=True), []
    page.on("pageerror", troubles.append)
    page.on("console", troubles.append)
    page.on("request", lambda request: request.url.endswith("report.html") or troubles.append(request.url))

    def show(outcome):
        outcome.save(tmp_path / "report.html")
        page.goto((tmp_path / "report.html").as_uri())
        return page

    yield show
    page.close()
    assert troubles == []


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
        assert page.locator("#rows tr").first.locator("td").nth(3).inner_text() == str(extreme(auction.bids))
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
    expect(page.locator("#agent-facts")).to_contain_text("its owner gets 17")


def test_a_sale_has_a_buyers_words(opened):
    highest = mechkit.first_stage(lambda network, bids: {max(range(len(bids)), key=bids.__getitem__)})
    page = opened(mechkit.run(mechkit.compose(highest, selling=True), SAMPLE))
    expect(page.locator("#curve-text")).to_have_text(
        "The shaded area is what it pays. It wins 1 from a bid of 7."
    )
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
    expect(page.locator("#curve-text")).to_contain_text("would fall to 0 above 35")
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
