"""The HTML report by keyboard, on paper, on a phone and in the dark."""

import io
import itertools
import math
import re

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect
from pypdf import PdfReader

import mechkit
from mechkit import generate
from tests.results.reports import KINDS, by_owner, lots, network, one_sided, two_sided

PHONE = {"viewport": {"width": 390, "height": 800}, "has_touch": True, "is_mobile": True}
LONG = "The Amalgamated Northern Generating Company " + "x" * 60

# Draws the canvas anew, and returns each level text on it with its box.
WRITTEN = """() => {
  const [{ pen }, texts] = [map.canvas, []];
  pen.fillText = (text, x, y) => {
    const size = pen.measureText(text);
    const [left, right] = [x - size.actualBoundingBoxLeft, x + size.actualBoundingBoxRight];
    const [top, bottom] = [y - size.actualBoundingBoxAscent, y + size.actualBoundingBoxDescent];
    const isLevel = Math.abs(pen.getTransform().b) < 1e-9;
    if (isLevel) texts.push({ text, x, y, left, right, top, bottom, align: pen.textAlign });
  };
  map.canvas.drawNow();
  delete pen.fillText;
  return texts;
}"""

# Counts the pixels of a named colour, within 12 pixels of a place.
PIXELS = """([name, [x, y]]) => {
  const copy = new OffscreenCanvas(24, 24).getContext("2d");
  copy.drawImage(map.canvas.element, 12 - Math.round(x), 12 - Math.round(y));
  const { data } = copy.getImageData(0, 0, 24, 24);
  const wanted = map.canvas.colour(name).match(/\\w\\w/g).map((hex) => parseInt(hex, 16));
  const isWanted = (at) => [...wanted, 255].every((part, k) => Math.abs(data[at + k] - part) < 12);
  return data.filter((_, at) => at % 4 === 0 && isWanted(at)).length;
}"""


def settle(page):
    page.evaluate(
        "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(() => setTimeout(done, 30))))"
    )


def place_of(page, position):
    """Return where an agent is drawn: its point, or the middle of its edge or step."""
    settle(page)
    agent = f"report.agents[{position}]"
    return page.evaluate(f"map.onScreen({agent}.line ? middleOf({agent}) : {agent})")


def has_colour(page, position, colour):
    return page.evaluate(PIXELS, [colour, place_of(page, position)]) > 0


def is_in_sight(page, position):
    (x, y), box = place_of(page, position), page.locator("#map").bounding_box()
    return 0 <= x <= box["width"] and 0 <= y <= box["height"]


def span(page):
    """Return a distance on the map in pixels, by which to measure a zoom."""
    return math.dist(place_of(page, 0), place_of(page, 5))


def chosen(page):
    return page.evaluate("report.agents.indexOf(table.chosen)")


def plants(names, bids, capacities, demand, owners=None, **options):
    table = {"name": names, "bid": bids, "capacity": capacities} | ({"owner": owners} if owners else {})
    return mechkit.run("merit-order", table, settings={"demand": demand}, **options)


def long_names():
    names = [f"{LONG} plant {letter}" for letter in "ABC"]
    owners = [f"{LONG} {ending}" for ending in ("East", "West", "North")]
    return plants(names, [10, 30, 50], [12345.67, 30000, 90000], 40000, owners, by_owner=True)


def with_picture(picture):
    class Shelves(mechkit.ProblemType):
        name, problem = "shelf", list

        def picture(self, outcome):
            return picture

    mechkit.register(Shelves())
    cheaper = mechkit.compose(mechkit.first_stage(lambda _, bids: {int(bids[1] < bids[0])}), name="cheaper")
    return mechkit.run(cheaper, mechkit.Auction(["tall", "wide"], {"a": 3, "b": 5}))


@pytest.mark.parametrize("kind", KINDS)
def test_axe_finds_no_fault_in_either_theme(opened, kind):
    page = opened(kind())
    for theme, width in (("light", 1280), ("dark", 1280), ("dark", 390)):
        page.emulate_media(color_scheme=theme)
        page.set_viewport_size({"width": width, "height": 720})
        found = Axe().run(page, options={"resultTypes": ["violations"], "preload": False})
        assert found.violations_count == 0, found.generate_report()
        assert "color-contrast" in {rule["id"] for rule in found.response["passes"]}


@pytest.mark.parametrize("kind", [by_owner, two_sided])
def test_tab_reaches_every_control_and_shows_the_focus(opened, kind):
    page = opened(kind())
    controls = page.locator("canvas, #curve-text, tbody tr, a, button:enabled, input, select").filter(
        visible=True
    )
    for control in controls.all():
        page.keyboard.press("Tab")
        assert control.evaluate(
            "(it) => [it === document.activeElement, getComputedStyle(it).outlineStyle]"
        ) == [True, "solid"]


def test_the_browsers_own_keys_are_left_to_it(opened):
    page = opened(by_owner())
    page.evaluate(
        "taken = []; addEventListener('keydown', (event) => event.defaultPrevented && taken.push(event.key))"
    )
    for control in ("#map", "#owner-rows tr", "#rows tr"):
        for key in ("Control+c", "Control+f", "Control+-", "Control+0", "PageDown", "Shift+Tab", "Enter"):
            page.locator(control).first.press(key)
    assert page.evaluate("taken") == ["Enter"] * 3


def test_keys_move_the_map_and_pick_its_edges(opened):
    page = opened(network())
    (x, y), before = place_of(page, 0), span(page)
    page.focus("#map")
    for key in ("ArrowRight", "ArrowDown"):
        page.keyboard.press(key)
    assert place_of(page, 0) == pytest.approx([x - 40, y - 40])
    for key, times in (("+", 1.5), ("-", 1), ("-", 1 / 1.5), ("0", 1)):
        page.keyboard.press(key)
        assert span(page) == pytest.approx(before * times)
    seen = []
    for _ in network().awards:
        page.keyboard.press("n")
        seen.append(chosen(page))
    assert sorted(seen) == list(range(len(network().awards)))
    page.keyboard.press("p")
    assert chosen(page) == seen[-2]
    page.evaluate("map.view.centre = middleOf(report.agents[3])")
    page.keyboard.press("Enter")
    assert chosen(page) == 3
    page.press("#step", "ArrowRight")
    page.press("#forward", "Space")
    expect(page.locator("#step-text")).to_contain_text("Step 2 of")


@pytest.mark.parametrize("kind", [one_sided, two_sided])
def test_keys_reach_every_agent_on_a_chart(opened, kind):
    page, seen = opened(kind()), []
    for _ in kind().awards:
        page.press("#map", "ArrowRight")
        seen.append(chosen(page))
    assert sorted(seen) == list(range(len(kind().awards)))
    page.press("#map", "ArrowLeft")
    assert chosen(page) == seen[-2]


def test_an_owners_row_leaves_its_own_offers_until_all_are_asked_for(opened):
    page = opened(
        plants(["a", "b", "c"], [1, 2, 3], [5, 5, 50], 8, ["Birch", "Birchwood", "Ash"], by_owner=True)
    )
    page.locator("#owner-rows tr", has=page.get_by_text("Birch", exact=True)).press("Enter")
    expect(page.locator("#rows td:first-child")).to_have_text(["a"])
    expect(page.locator("#only")).to_contain_text("Birch")
    page.press("#show-all", "Enter")
    expect(page.locator("#rows tr")).to_have_count(3)
    expect(page.locator("#only")).to_be_hidden()
    expect(page.locator("#filter")).to_be_focused()


def printed(page):
    """Return the text of a print on A4, and the instructions that draw its first page."""
    pages = PdfReader(io.BytesIO(page.pdf(format="A4"))).pages
    return "\n".join(each.extract_text() for each in pages), pages[0].get_contents().get_data()


def test_a_print_has_every_owner_and_winner_with_its_payment(opened):
    names, owners = [f"plant{at}" for at in range(130)], [f"owner{at}" for at in range(130)]
    outcome = plants(names, list(range(1, 131)), [7] * 130, 7 * 120, owners, by_owner=True)
    page = opened(outcome)
    page.fill("#filter", "plant3")
    text, _ = printed(page)
    assert str(outcome.total_payment) in text
    assert sorted(re.findall(r"^owner\d+", text, re.MULTILINE)) == sorted(owners)
    assert sorted(re.findall(r"^(plant\d+) owner.* 847 \d+$", text, re.MULTILINE)) == sorted(names[:120])
    expect(page.locator("#rows tr")).to_have_count(11)


def test_a_print_has_the_whole_map_in_light_colours_and_no_controls(opened):
    _, plain = printed(opened(by_owner()))
    page = opened(by_owner(), color_scheme="dark", **PHONE)
    for control in ("#owner-rows tr", "#zoom-in", "#zoom-in", "#forward"):
        page.locator(control).last.click()
    before = place_of(page, 0)
    text, drawn = printed(page)
    assert drawn == plain
    assert drawn.split().count(b"S") >= len(by_owner().awards)  # a stroke for each edge
    assert not re.search("Fit|Play|Colour by|Find|Skip|arrow keys|Step 1", text)
    assert place_of(page, 0) == pytest.approx(before)


@pytest.mark.parametrize("kind", [*KINDS, long_names])
def test_every_amount_is_within_a_phone_a_sheet_of_paper_and_a_desktop(opened, kind):
    page = opened(kind())
    for media, width in (("screen", 390), ("print", 688), ("screen", 1000)):
        page.emulate_media(media=media)
        page.set_viewport_size({"width": width, "height": 800})
        rights = page.locator("td").evaluate_all(
            "(cells) => cells.map((cell) => cell.getBoundingClientRect().right)"
        )
        assert 0 < max(rights) <= width
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        assert page.locator("td").evaluate_all(
            "(cells) => cells.every((cell) => cell.scrollWidth <= cell.clientWidth + 1)"
        )
        expect(page.locator('#rows [data-heading="payment"]').first).to_be_visible()


def test_a_phone_shows_the_payment_of_a_row_that_is_tapped(opened):
    page = opened(network(), **PHONE | {"viewport": {"width": 390, "height": 660}})
    page.locator("#rows tr", has_text="high-street").tap()
    expect(page.locator("#agent-title")).to_have_text("Edge high-street")
    expect(page.locator("#agent-facts")).to_be_in_viewport(ratio=0.99)


def test_a_pinch_zooms_the_map_and_picks_nothing(opened):
    page = opened(network(), **PHONE)
    page.locator("#map").scroll_into_view_if_needed()
    before, picked, box = span(page), chosen(page), page.locator("#map").bounding_box()
    screen = page.context.new_cdp_session(page)
    for event, apart in (("touchStart", 40), ("touchMove", 60), ("touchMove", 80)):
        fingers = [{"x": 195 + side * apart, "y": box["y"] + 200} for side in (-1, 1)]
        screen.send("Input.dispatchTouchEvent", {"type": event, "touchPoints": fingers})
    screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    assert span(page) == pytest.approx(2 * before)
    assert chosen(page) == picked


def test_the_wheel_zooms_in_proportion_to_its_turn(opened):
    page = opened(network())
    page.hover("#map")
    before = span(page)
    for _ in range(20):
        page.mouse.wheel(0, -5)
    assert 1.1 < span(page) / before < 1.5
    page.mouse.wheel(0, 100)
    assert span(page) == pytest.approx(before)


def test_the_chosen_street_stays_in_sight(opened):
    page = opened(by_owner())
    page.locator("#rows tr", has=page.get_by_text("s17", exact=True)).click()
    street, before = chosen(page), span(page)
    for _ in range(4):
        page.click("#zoom-in")
    assert is_in_sight(page, street)
    page.hover("#map", position={"x": 20, "y": 300})
    page.mouse.wheel(0, -600)
    assert is_in_sight(page, street)
    for width in (390, 1400):
        page.set_viewport_size({"width": width, "height": 720})
        assert is_in_sight(page, street)
    assert span(page) > 10 * before


def test_a_search_ignores_accents_and_marks_the_map(opened, file):
    streets = "u,v,bid,name\na,b,1,Rue de l'Église\nb,c,2,Łódź Straße\nc,a,3,Eglise Road\n"
    page = opened(mechkit.run("cpp", file(streets)))
    for typed, found in (("eglise", [0, 2]), ("ÉGLISE R", [2]), ("lodz strasse", [1]), ("", [])):
        page.fill("#filter", typed)
        expect(page.locator("#rows tr")).to_have_count(len(found) or 3)
        assert [at for at in range(3) if has_colour(page, at, "match")] == found


@pytest.mark.parametrize(("kind", "name"), [(one_sided, "coal"), (two_sided, "bakery")])
def test_a_search_marks_the_chart(opened, kind, name):
    page = opened(kind())
    page.fill("#filter", name)
    agents = kind().auction.agents
    assert [agent.id for at, agent in enumerate(agents) if has_colour(page, at, "match")] == [name]


def test_names_that_differ_at_the_end_look_different_on_a_chart(opened):
    texts = [label["text"] for label in opened(long_names()).evaluate(WRITTEN)]
    assert sorted(text[-7:] for text in texts if "plant" in text) == ["plant A", "plant B", "plant C"]


def assert_legible(labels, width):
    for label in labels:
        assert 0 <= label["left"] < label["right"] <= width, label
    for a, b in itertools.combinations(labels, 2):
        is_beside = a["right"] <= b["left"] or b["right"] <= a["left"]
        assert is_beside or a["bottom"] <= b["top"] or b["bottom"] <= a["top"], (a, b)


def crowded():
    return plants([f"generator {at}" for at in range(9)], [100 + at for at in range(9)], [1] * 9, 8)


@pytest.mark.parametrize("kind", [crowded, two_sided, network])
def test_labels_do_not_overprint(opened, kind):
    page = opened(kind(), **PHONE)
    labels = page.evaluate(WRITTEN)
    assert len(labels) > 5
    assert_legible(labels, page.locator("#map").bounding_box()["width"])


@pytest.mark.parametrize("bid", [30000, 12345.67, 3e-4, 2e-9, -30000, -0.007, 4e14])
def test_each_label_of_an_axis_is_whole_and_stands_at_its_value(opened, bid):
    stage = mechkit.first_stage(domain=mechkit.Domain(low=-(10**6)))(lambda _, bids: {int(bids[1] < bids[0])})
    page = opened(
        mechkit.run(mechkit.compose(stage), mechkit.Auction(None, {"a": bid, "b": bid * 2})), **PHONE
    )
    labels = [label for label in page.evaluate(WRITTEN) if re.search(r"\d", label["text"])]
    assert_legible(labels, page.locator("#map").bounding_box()["width"])
    for align, axis in (("center", 0), ("right", 1)):
        ticks = [label for label in labels if label["align"] == align]
        assert len(ticks) >= 2
        for tick in ticks:
            value = float(tick["text"].replace(",", ""))
            place = page.evaluate("(value) => map.place(value, value)", value)[axis]
            assert place == pytest.approx(tick["xy"[axis]], abs=6)


@pytest.mark.parametrize("kind", [network, one_sided, two_sided])
def test_the_page_and_its_canvas_follow_a_change_of_theme(opened, kind):
    page = opened(kind())
    for theme, is_dark in (("light", False), ("dark", True)):
        page.emulate_media(color_scheme=theme)
        card = page.locator("#picture").evaluate("(card) => getComputedStyle(card).backgroundColor")
        assert (int(re.findall(r"\d+", card)[0]) < 60) == is_dark
        assert has_colour(page, chosen(page), "chosen")


def test_the_tables_of_lots_follow_the_theme_and_scroll_by_keyboard(opened):
    page = opened(lots(), color_scheme="dark")
    expect(page.locator("#picture")).not_to_have_css("background-color", "rgb(255, 255, 255)")
    page.keyboard.press("Tab")
    page.keyboard.press("End")
    expect(page.locator("#picture table").first.locator("tr").last).to_be_in_viewport()


def test_the_map_outlines_the_required_streets(opened):
    page, edges = opened(by_owner()), by_owner().auction.problem.edges
    expect(page.locator("#legend")).to_contain_text("required")
    page.evaluate("map.arrows = () => {}; map.canvas.redraw()")  # arrows have the outline's colour
    assert [has_colour(page, at, "text") for at in range(len(edges))] == [edge.required for edge in edges]


def test_the_map_colours_a_joint_winner_by_its_owners_overpayment(opened):
    page, outcome = opened(by_owner()), by_owner()
    page.select_option("#colouring", "overpayment")
    expect(page.locator("#legend")).to_contain_text("owner's joint overpayment")
    labels = dict(
        page.evaluate("map.layers.flatMap(({ label, edges }) => edges.map(({ id }) => [id, label]))")
    )
    for owner in outcome.owners:
        for edge in owner.agents:
            is_overpaid = outcome.workloads[edge] and owner.surplus
            assert labels[edge] == (f"up to {owner.surplus}" if is_overpaid else "none")


def test_a_joint_winner_is_charted_off_the_scale_of_payments(opened):
    page = opened(
        plants(["a", "b", "c", "d"], [1, 2, 3, 4], [5, 5, 5, 50], 12, ["A", "A", "C", "D"], by_owner=True)
    )
    top = page.evaluate("map.place(0, Infinity)[1]")
    assert [place_of(page, at)[1] < top for at in range(4)] == [True, True, False, False]
    assert "No payment of its own:" in [label["text"] for label in page.evaluate(WRITTEN)]


def test_a_plugins_marks_take_keys_and_matches_and_stay_on_white(opened):
    boxes = "".join(f'<rect data-agent="{at}" x="{50 * at}" width="40" height="40"/>' for at in range(2))
    page = opened(with_picture(mechkit.Picture(f"<svg>{boxes}</svg>")), color_scheme="dark")
    for key in ("Tab", "Tab", "Enter"):
        page.keyboard.press(key)
    expect(page.locator("rect.chosen")).to_have_attribute("data-agent", "1")
    page.fill("#filter", "a")
    expect(page.locator("rect.match")).to_have_attribute("data-agent", "0")
    expect(page.locator("#picture")).to_have_css("background-color", "rgb(255, 255, 255)")
    expect(page.locator("#picture")).to_have_css("color", "rgb(28, 36, 48)")


def test_a_plugins_script_need_not_know_of_keys_or_searches(opened):
    script = """function drawPicture(card, report, pick) {
      card.querySelector("b").onclick = () => pick(report.agents[1]);
      return (agent) => (card.querySelector("i").textContent = agent.id);
    }"""
    page = opened(with_picture(mechkit.Picture('<b data-agent="1">wide</b><i></i>', script=script)))
    page.fill("#filter", "a")
    page.press("#picture b", "Enter")
    expect(page.locator("#picture i")).to_have_text("b")


@pytest.mark.slow
def test_a_map_of_35000_edges_is_searched_and_picked_from(opened):
    outcome = mechkit.run("mst", generate.rural(35_500), payments=False)
    assert len(outcome.awards) >= 35_000
    page = opened(outcome)
    page.fill("#filter", "34567")
    page.press("#map", "n")
    assert outcome.awards[chosen(page)].agent.id == "34567"
    for _ in range(8):
        page.press("#map", "+")
    assert has_colour(page, chosen(page), "match")
