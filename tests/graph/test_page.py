"""The HTML page, in headless Chromium."""

import importlib.util
import os
import shutil

import pytest

FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@pytest.fixture(scope="module")
def browser():
    api = pytest.importorskip("playwright.sync_api")
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if program is None:
        pytest.skip("chromium is not on PATH")
    if not (shutil.which("dot") or importlib.util.find_spec("pygraphviz")):
        pytest.skip("Graphviz is not installed")
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    with api.sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=program, args=FLAGS, chromium_sandbox=not is_root
        )
        yield browser
        browser.close()


@pytest.fixture
def visit(browser, menu):
    """Opens the page of a file, and afterwards checks that it neither failed nor loaded anything."""
    page, errors, requests = browser.new_page(), [], []
    page.on("pageerror", lambda error: errors.append(error))
    page.on("request", lambda request: requests.append(request.url))
    address = (menu.folder / "g.html").as_uri()

    def visit(name):
        menu.run("graph", name, "--output-file", "g.html")
        page.goto(address)
        return page

    yield visit
    page.close()
    assert (errors, requests) == ([], [address])


def node(page, name):
    return page.locator(f'xpath=//*[*[local-name()="title" and .="{name}"]]')


def marked(page, mark):
    return set(page.locator(f".node.{mark} > title").all_text_contents())


def test_a_click_shows_needs_users_and_details(visit):
    page = visit("menu.ddl")
    node(page, "#Night#plain").click()
    assert marked(page, "needed") == {"#Night#Ink"}
    assert marked(page, "affected") == {"#Night#Big#size", "#open", "#quit"}
    assert "#alone" in marked(page, "dim")
    type, value, source = page.locator("#panel pre").all_text_contents()
    assert (type, source) == ("Style", "Style plain = {};")
    assert '"color": 2' in value
    page.keyboard.press("Escape")
    assert marked(page, "dim") == set()


def test_findings_are_shown(visit):
    page = visit("broken.ddl")
    page.locator("#panel").get_by_text("#port").click()
    assert "warning[literal-overflow]" in page.locator(".finding").inner_text()


def test_a_filter_hides_edges_and_narrows_the_highlight(visit):
    page = visit("menu.ddl")
    node(page, "#Night#plain").click()
    page.get_by_label("points to").uncheck()
    assert page.locator(".edge.hidden").count() == 4
    assert marked(page, "affected") == {"#Night#Big#size"}


def test_search(visit):
    page = visit("menu.ddl")
    page.fill("#search", "ink")
    assert marked(page, "match") == {"#Day#Ink", "#Night#Ink"}
    page.press("#search", "Enter")
    assert marked(page, "selected") == {"#Day#Ink"}
    page.fill("#search", "Style.color")
    assert marked(page, "match") == {"types.ddl"}


def test_pan_zoom_and_fit(visit):
    page = visit("menu.ddl")
    box = node(page, "#open").bounding_box
    before = box()
    page.mouse.move(300, 300)
    page.mouse.down()
    page.mouse.move(360, 340)
    page.mouse.up()
    assert (box()["x"] - before["x"], box()["y"] - before["y"]) == pytest.approx((60, 40), abs=1)
    page.dispatch_event("#canvas", "wheel", {"deltaY": -400, "clientX": 300, "clientY": 300})
    assert box()["width"] > before["width"] * 2
    page.click("#fit")
    assert box() == pytest.approx(before, abs=1)


def test_text_stays_text(visit, awkward):
    page = visit("a&b; Я.ddl")
    assert page.title() == "a&b; Я.ddl"
    node(page, "#t").click()
    assert page.locator("#panel pre").last.text_content() == f"text t = '{awkward}';"
    node(page, "#u").click()
    assert '"{{script}}"' in page.locator("#panel pre").all_text_contents()
    assert page.locator("script").count() == 2
