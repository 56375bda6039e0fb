"""The page in Chromium."""

import io
import re
import shutil
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import dant
import numpy as np
import pytest
from commands import run
from dant.model.generator import generate
from morning import replanned
from PIL import Image
from playwright.sync_api import expect, sync_playwright
from routers import MockRouter, Reply, town, town_file
from samples import NAMES
from timed_day import SPLIT, timed_plan

CHROMIUM = shutil.which("chromium")
needs_chromium = pytest.mark.system(found=CHROMIUM, reason="Chromium is not installed")
DESKTOP, PHONE = {"width": 1400, "height": 850}, {"width": 360, "height": 740}
HOSTILE = "\"'><img src=x onerror=window.hacked=1></script><script>window.hacked=1</script>$$x$$"


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=CHROMIUM,
            args=["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
        )


@pytest.fixture
def opened(browser):
    """Opens a plan. Afterwards, its page must have made no error, and no request but for tiles."""
    problems, contexts = [], []

    def open_(plan, size=DESKTOP, tiles=None):
        dant.write("plan.html", plan, tiles=tiles and tiles + "/{z}/{x}/{y}.png")
        address = Path("plan.html").absolute().as_uri()
        allowed = address, "blob:", tiles or address
        contexts.append(browser.new_context(viewport=size))
        page = contexts[-1].new_page()
        page.on("console", lambda line: line.type == "error" and problems.append(line.text))
        page.on("pageerror", lambda error: problems.append(error))
        page.on(
            "request",
            lambda request: request.url.startswith(allowed) or problems.append(request.url),
        )
        page.goto(address)
        page.wait_for_function("window.Bokeh?.documents[0]?.is_idle")
        return page

    yield open_
    for context in contexts:
        assert context.pages[0].evaluate("window.hacked") is None
        context.close()
    assert problems == []


@pytest.fixture
def day(router):
    """On roads, with users' text in every place, a break, a wait and a stop that is left out."""
    columns = town(6) | {
        "id": NAMES,
        "name": [HOSTILE] * 7,
        "address": ["javascript:window.hacked=1", *[HOSTILE] * 6],
        HOSTILE: [HOSTILE] * 7,
        "service": [0, *[10] * 6],
        "window": ["07:00-18:00", "08:00-08:10", "10:00-11:00", *[""] * 4],
        "skills": [*[""] * 6, HOSTILE],
    }
    fleet = {"name": [HOSTILE], "driver": [HOSTILE + "2"], "count": [2], "skills": ["ramp"]}
    fleet |= {"break": [20], "break window": ["09:00-09:10"]}
    instance = dant.read(columns, fleet=fleet, roads=router.url)
    return dant.check(instance, [[1, 2, 3, 4], [5]])


def data(page, name):
    return page.evaluate(
        "name => Object.fromEntries(Object.entries(model(name).data).map(([k, v]) => [k, [...v]]))",
        name,
    )


def select(page, route):
    page.locator("#routes tbody td:first-child").nth(route).click(position={"x": 9, "y": 9})
    expect(page.locator("#routes tbody tr").nth(route)).to_have_class("selected")


def overflows(page, selector):
    return page.locator(selector).evaluate("node => node.scrollWidth > innerWidth")


@pytest.mark.parametrize("size", ["small", "large"])
@needs_chromium
def test_a_selected_route_is_highlighted_and_listed(opened, result, size):
    plan = result if size == "small" else dant.solve(generate(30_000, 1), rounds=0)
    page = opened(plan)
    before = page.locator("#map").screenshot()
    for index in range(2):
        select(page, index)
        assert page.evaluate("model('routes').selected.indices") == [index]
        shown = page.locator("#stops tbody td:nth-child(2)").all_inner_texts()
        assert shown == [str(visit.id) for visit in plan.trips[index].visits]
    assert page.locator("#map").screenshot() != before


@pytest.mark.parametrize("size", [DESKTOP, PHONE], ids=["desktop", "phone"])
@needs_chromium
def test_a_dispatcher_sees_totals_reasons_numbers_direction_and_the_timeline(opened, day, size):
    page = opened(day, size)
    km = sum(trip.distance for trip in day.trips)
    expect(page.locator(".facts")).to_contain_text(f"distance {km:.1f} km")
    expect(page.locator(".facts")).to_contain_text(re.compile(r"on duty \d h \d\d min"))
    expect(page.locator("#unserved li")).to_contain_text("-5: no vehicle has")
    expect(page.locator("#credit")).to_have_text("© OpenStreetMap contributors")
    expect(page.locator("#scale")).to_have_text(re.compile(r"\d+ k?m"))

    select(page, 0)
    numbers, stops = data(page, "numbers"), data(page, "stops")
    assert sorted(zip(numbers["text"], numbers["x"], strict=True)) == list(
        zip("1234", stops["x"][:4], strict=True)
    )
    page.wait_for_function("model('arrows').data.x.length > 3")
    # The mock's streets are a grid.
    assert np.allclose(np.sin(2 * np.array(data(page, "arrows")["angle"])), 0, atol=1e-6)

    second = page.locator("#stops tbody tr").nth(1)
    box = "node => [node.getBBox().x, node.getBBox().x + node.getBBox().width]"
    bars = {
        name: second.locator(f"path.{name}").evaluate(box)
        for name in ("driving", "break", "waiting", "service", "window")
    }
    assert bars["driving"][1] <= bars["break"][0] < bars["break"][1] < bars["service"][0]
    assert bars["waiting"][1] == bars["service"][0] == bars["window"][0]
    assert not overflows(page, "html")


@pytest.mark.parametrize("size", [DESKTOP, PHONE], ids=["desktop", "phone"])
@needs_chromium
def test_a_dispatcher_sees_the_parts_of_the_cost_late_stops_rests_and_traffic(opened, size):
    ids = ["depot", HOSTILE, "farm", "kiosk"]
    page = opened(timed_plan(ids=ids, attributes={"late": ["no"] * 4}, traffic=[(900, 2)]), size)
    expect(page.locator("#costs span")).to_have_text(SPLIT.split(", "))
    expect(page.locator("#times")).to_contain_text(f"late 1 stop, 10 min at {HOSTILE}")
    expect(page.locator("#routes td.overtime")).to_have_text("1 h 10 min")
    expect(page.locator("#routes .periods span")).to_have_text("\u00d72")
    assert data(page, "late")["x"] == [30]
    assert data(page, "rests")["x"] == pytest.approx([100, 60])

    select(page, 0)
    numbers = data(page, "numbers")
    fills = dict(zip(numbers["text"], numbers["fill"], strict=True))
    assert fills["1"] != fills["2"] == "white"
    expect(page.locator("#route-costs")).to_contain_text("lateness 20 (5%)")
    expect(page.locator("#stops tbody td.late")).to_have_text(["10 min", ""])
    first, second = page.locator("#stops tbody tr").all()
    box = "node => [node.getBBox().x, node.getBBox().x + node.getBBox().width]"
    window, late, service = (
        first.locator(f"path.{name}").evaluate(box) for name in ("window", "late", "service")
    )
    assert late == [window[1], service[0]]
    assert [second.locator(f"path.{name}").count() for name in ("late", "rest")] == [0, 1]
    assert not overflows(page, "html")
    page.locator("#stops h2 a").click()
    expect(page.locator("#vehicle-1 .late")).to_have_text("10 min late")


@needs_chromium
def test_arrows_point_the_way_of_the_route(opened):
    page = opened(dant.check(dant.Instance([(0, 0), (0, 9)], open_routes=True), [[1]]))
    select(page, 0)
    page.wait_for_function("model('arrows').data.x.length > 3")
    assert np.allclose(data(page, "arrows")["angle"], np.pi / 2)


@needs_chromium
def test_a_drivers_sheet_fits_a_phone_and_its_text_is_inert(opened, day):
    page = opened(day, PHONE)
    page.get_by_role("link", name="Drivers' sheets").click()
    page.locator("#drivers li a").first.click()
    sheet = page.locator("#vehicle-1")
    expect(sheet.locator("h1")).to_have_text(f"Vehicle 1: {HOSTILE}2, {HOSTILE}")
    expect(sheet.locator("li > b")).to_have_text(["leave", "1", "break", "2", "3", "4", "return"])
    expect(sheet.locator("li").nth(1)).to_contain_text(f"{HOSTILE} ({NAMES[1]}){HOSTILE}window 08")
    expect(page.locator("#vehicle-2")).to_be_hidden()
    assert not overflows(page, "#vehicle-1")
    button = sheet.get_by_role("link", name="Navigate").nth(1)
    assert button.bounding_box()["height"] >= 40
    (target,) = parse_qs(urlsplit(button.get_attribute("href")).query)["destination"]
    assert list(map(float, target.split(","))) == day.instance.coordinates[1].tolist()
    links = page.locator("a[href]").evaluate_all("all => all.map(a => a.getAttribute('href'))")
    known = "#", "https://www.google.com/maps/dir/?", "https://www.openstreetmap.org/copyright"
    assert [link for link in links if not link.startswith(known)] == []
    assert page.locator("img").count() == 0


@needs_chromium
def test_printing_gives_each_driver_a_page(opened):
    instance = dant.Instance([(node, 0) for node in range(1031)])
    page = opened(dant.check(instance, [[node] for node in range(1, 1031)]))
    for view, pages in ("vehicle-7", 1), ("drivers", 1030):
        page.evaluate(f"location.hash = '{view}'")
        assert len(re.findall(rb"/Type /Page\b", page.pdf())) == pages


@needs_chromium
def test_tiles_are_those_of_the_routes_and_only_with_the_option(opened):
    picture, asked = io.BytesIO(), []
    Image.new("RGB", (256, 256), "#00ff00").save(picture, "png")
    headers = ("Content-Type", "image/png"), ("Access-Control-Allow-Origin", "*")
    with MockRouter() as tiles:
        tiles.reply = lambda path: asked.append(path) or Reply(200, picture.getvalue(), headers)
        page = opened(dant.check(dant.read(town(3)), [[1, 2, 3]]), tiles=tiles.url)
        page.wait_for_load_state("networkidle")
        pixels = np.array(Image.open(io.BytesIO(page.locator("#map").screenshot())))
        expect(page.locator("#credit")).to_be_visible()
        page.goto("about:blank")
    assert (pixels[:, :, 1].astype(int) - pixels[:, :, 0] > 100).mean() > 0.5
    zoom, x, y = np.array([re.findall(r"\d+", path) for path in asked], dtype=float).T
    north = np.degrees(np.arctan(np.sinh(np.pi * (1 - 2 * y / 2**zoom))))
    assert np.median([north, 360 * x / 2**zoom - 180], axis=1) == pytest.approx([47, 9.5], abs=0.1)


@pytest.mark.parametrize(
    ("tiles", "name", "words"),
    [
        ("javascript:alert(1)//{z}{x}{y}", "plan.html", "starts with http"),
        ("https://tiles.invalid/{z}/{x}.png?key=s3cr", "plan.html", "needs {z}, {x} and {y}"),
        ("https://tiles.invalid/{z}/{x}/{y}.png", "plan.png", "only under the map of an .html"),
    ],
)
def test_tiles_that_cannot_work_are_refused(result, tiles, name, words):
    with pytest.raises(dant.InputError, match=re.escape(words)) as caught:
        dant.write(name, result, tiles=tiles)
    assert "s3cr" not in str(caught.value)


def test_the_commands_take_tiles_and_refuse_them_before_solving():
    tiles, day = ("--tiles", "https://{s}.tiles.invalid/{z}/{x}/{y}.png"), town_file(3)
    assert "-o plan.html" in run("solve", day, *tiles, status=2).stderr
    assert "latitude" in run("solve", *tiles, "-o", "a.html", status=2).stderr
    run("solve", day, "--capacity=9", *tiles, "-o", "a.html", "-o", "a.sol")
    run("report", day, "a.sol", "--capacity=9", *tiles, "-o", "b.html")
    for name in "a.html", "b.html":
        assert "https://a.tiles.invalid/{Z}/{X}/{Y}.png" in Path(name).read_text()


@pytest.mark.filterwarnings("ignore::dant.InputWarning")
@pytest.mark.parametrize("size", [DESKTOP, PHONE], ids=["desktop", "phone"])
@needs_chromium
def test_a_day_that_was_planned_anew_shows_its_past_and_its_changes_in_words(opened, size):
    page = opened(replanned(customer=HOSTILE + "{}"), size)
    expect(page.locator("#progress")).to_contain_text("replanned from 08:45, with 5 stops done")
    expect(page.locator("#stranded li").first).to_have_text(f"n3: on vehicle 2 ({HOSTILE}n3)")
    expect(page.locator("#routes .present")).to_have_text("now 08:45")
    expect(page.locator("#routes tbody path.now")).to_have_count(4)
    expect(page.locator("#routes tbody tr").nth(1)).to_contain_text("out of service")
    assert (len(data(page, "done")["x"]), len(data(page, "gained")["x"])) == (5, 1)
    select(page, 0)
    expect(page.locator("#stops mark")).to_have_text(["done", "next"])
    select(page, 3)
    expect(page.locator("#stops mark")).to_have_text(["new"])
    assert not overflows(page, "html")
    page.goto(page.url + "#vehicle-2")
    expect(page.locator("#vehicle-2 .news li")).to_have_text(
        [f"{HOSTILE}{id_} ({id_})" for id_ in ("n3", "n4")]
    )


@needs_chromium
def test_a_drivers_own_page_fits_a_phone_and_needs_nothing_else(browser, day):
    dant.write("own/{vehicle}.html", day)
    path, requests = min(Path("own").iterdir()).absolute(), []
    with browser.new_context(viewport=PHONE) as context:
        page = context.new_page()
        page.on("request", lambda request: requests.append(request.url))
        page.goto(path.as_uri())
        expect(page.locator("h1")).to_contain_text(HOSTILE)
        expect(page.get_by_role("link", name="Navigate")).to_have_count(6)
        assert page.locator("script, img").count() == 0 and not overflows(page, "html")
    assert requests == [path.as_uri()]
