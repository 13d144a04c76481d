"""Requests for the pages to show, and checks that hold on every page."""

import re

from playwright.sync_api import expect

MARKUP = "<img src=x onerror=alert(1)>"
FORECAST = {
    "start": "08:00",
    "interval_minutes": 60,
    "calls": [120, 200, 180, 140],
    "handle_time_seconds": 300,
    "busyness": {"kind": "gamma", "mean": 1, "sd": 0.2, "scenarios": 15},
}
RUN = {
    "name": MARKUP,
    "forecast": FORECAST,
    "service": {"target": 0.8, "within_seconds": 20},
    "shift_catalog": {
        "templates": [{"name": MARKUP, "min_minutes": 120, "max_minutes": 240, "wage_per_hour": 20}]
    },
    "model": {"kind": "expected_cost", "understaffing_cost_per_hour": 100},
    "update": {"at": "09:00", "add_cost_per_hour": 24, "release_refund_per_hour": 10, "bands": 3},
}

_UNLABELLED = """() => [...document.querySelectorAll("input, select, button, a, svg:not([aria-hidden])")]
    .filter((each) => !each.labels?.length && !each.ariaLabel && !each.textContent)
    .map((each) => each.outerHTML)"""


def press(page, name):
    page.get_by_role("button", name=name).click()


def section(page, name):
    return page.get_by_role("region", name=name)


def tile(page, label):
    return page.locator(".tile", has=page.locator("dt", has_text=label)).locator("strong")


def shown_resource(page, http):
    """What the API says about the resource that the page's address names."""
    return http.get("/v1" + page.url.partition("#")[2]).json()


def expect_fault(page, label, text):
    control = page.get_by_label(label)
    expect(control).to_have_attribute("aria-invalid", "true")
    expect(control).to_have_accessible_description(re.compile(text))


def check_page(page):
    """With all details open: nothing undefined, no user's markup, all labelled, and no wider than a phone."""
    page.evaluate("document.querySelectorAll('details').forEach((each) => (each.open = true))")
    page.set_viewport_size({"width": 360, "height": 740})
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    page.set_viewport_size({"width": 1280, "height": 800})
    assert not re.findall(r"NaN|undefined|\bnull\b|Infinity|\[object", page.locator("main").inner_html())
    assert page.locator("main img").count() == 0
    assert page.evaluate(_UNLABELLED) == []
