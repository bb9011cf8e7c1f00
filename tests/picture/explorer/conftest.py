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


@pytest.fixture(scope="package")
def browser():
    """The Chromium on PATH, or else Playwright's own, Chrome or Edge."""
    api = pytest.importorskip("playwright.sync_api")
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    choices = (
        [{"executable_path": program}] if program else [{}, {"channel": "chrome"}, {"channel": "msedge"}]
    )
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    with api.sync_playwright() as playwright:
        for choice in choices:
            try:
                browser = playwright.chromium.launch(**choice, args=FLAGS, chromium_sandbox=not is_root)
                break
            except api.Error:
                if program:
                    raise
        else:
            pytest.skip("there is no Chromium, Chrome or Edge; try `playwright install chromium`")
        yield browser
        browser.close()


@pytest.fixture(scope="package")
def tab(browser):
    """Tests share it, since a new one takes longer to open than most of them take."""
    return browser.new_page()


@pytest.fixture
def visit(tab, menu, monkeypatch, tmp_path):
    """Opens the page of a file, and afterwards checks that it neither failed nor loaded anything."""
    errors, requests = [], []
    listeners = {
        "pageerror": lambda error: errors.append(error),
        "request": lambda request: requests.append(request.url.partition("#")[0]),
    }
    for event, listener in listeners.items():
        tab.on(event, listener)
    tab.set_viewport_size({"width": 1400, "height": 800})
    tab.emulate_media(color_scheme="light")
    tab.mouse.move(0, 0)
    path = tmp_path / "g.html"

    def visit(*arguments, picture=False, project=menu, at=""):
        if picture and not (shutil.which("dot") or importlib.util.find_spec("pygraphviz")):
            pytest.skip("Graphviz is not installed")
        if not picture:
            monkeypatch.setattr("ddllint.cli.page.find_graphviz", lambda: None)
        project.run("graph", *arguments, "--output-file", path)
        if tab.url.startswith(path.as_uri()):
            tab.goto("about:blank")  # Otherwise only the fragment might change, and nothing be loaded.
        tab.goto(path.as_uri() + at)
        return tab

    yield visit
    for event, listener in listeners.items():
        tab.remove_listener(event, listener)
    assert errors == [] and set(requests) <= {path.as_uri()}
