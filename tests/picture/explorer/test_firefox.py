"""The page, opened from a file in a stock Firefox."""

import shutil

import pytest

marionette_driver = pytest.importorskip("marionette_driver")

# Marionette's own profile turns off updates, telemetry and the like. These turn off the rest.
OFFLINE = {
    "browser.safebrowsing.downloads.enabled": False,
    "browser.safebrowsing.malware.enabled": False,
    "browser.safebrowsing.phishing.enabled": False,
    "network.dns.disabled": True,
    "network.prefetch-next": False,
    "network.proxy.type": 0,
    "network.trr.mode": 5,
}


@pytest.fixture
def firefox(tmp_path, monkeypatch):
    program = shutil.which("firefox-esr") or shutil.which("firefox")
    if program is None:
        pytest.skip("there is no Firefox")
    monkeypatch.setenv("HOME", str(tmp_path))
    log = str(tmp_path / "gecko.log")
    browser = marionette_driver.marionette.Marionette(
        bin=program, app="fxdesktop", port=0, headless=True, prefs=OFFLINE, gecko_log=log
    )
    try:
        browser.start_session()
        browser.timeout.implicit = 30
        yield browser
    finally:
        browser.cleanup()


@pytest.mark.slow
def test_a_compressed_page_searches_follows_links_and_goes_back(firefox, menu, tmp_path, monkeypatch):
    monkeypatch.setattr("ddllint.picture.explorer.document._MOST_PLAIN", 0)
    path = tmp_path / "g.html"
    menu.run("graph", "menu.ddl", "--output-file", path)

    def element(selector):
        return firefox.find_element("css selector", selector)

    firefox.navigate(path.as_uri())
    element("#search").send_keys("Night#plain.color", marionette_driver.keys.Keys.ENTER)
    element('a.chosen[data-name="#Night#plain"]')
    assert "bound to Night#Ink = 2" in element("#panel .origin").text
    element('#users a[data-name="#open"]').click()
    element('a.chosen[data-name="#open"]')
    firefox.go_back()
    element('a.chosen[data-name="#Night#plain"]')
    assert element("#panel .value").text == "2"
