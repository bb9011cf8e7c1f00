"""Finds things on the HTML page, which Playwright has open."""

import pytest

expect = pytest.importorskip("playwright.sync_api").expect


def card(area, name):
    return area.locator(f'a.card[data-name="{name}"]')


def group(page, side, kind, field=""):
    return page.locator(f'#{side} .group[data-kind="{kind}"][data-field="{field}"]')


def names(area):
    return area.locator("a.card").evaluate_all("cards => cards.map((card) => card.dataset.name)")


def assert_chosen(page, name):
    expect(page.locator("a.chosen")).to_have_attribute("data-name", name)


def find(page, text, box="#search"):
    page.fill(box, text)
    page.press(box, "Enter")
