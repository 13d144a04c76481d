import math
import os
import re
import signal
from contextlib import suppress

import pytest
from playwright.sync_api import expect

from tests.app.pages.support import (
    FORECAST,
    MARKUP,
    RUN,
    answer,
    box,
    check_page,
    check_words,
    fill_in,
    press,
    section,
    shown_resource,
    tile,
)
from tests.support.api import TINY_RUN
from tests.support.plans import dated_days

PRICED = {"understaffing_cost_per_hour": 100}
TEAM = {
    "wage_per_hour": 15,
    "overtime_per_hour": 20,
    "back_office_hours": {"kind": "normal", "mean": 20, "sd": 2},
}
KINDS = {
    "cover on a certain day": {
        "model": {"kind": "cover"},
        "update": None,
        "forecast": FORECAST | {"busyness": None},
    },
    "worst case": {
        "model": {"kind": "worst_case", "busyness_min": 0.7, "busyness_max": 1.3, "pieces": 3} | PRICED,
        "update": RUN["update"] | {"bands": None, "estimator": "square_root"},
    },
    "shortfall limit": {
        "model": {
            "kind": "shortfall_limit",
            "max_shortfall_share": 0.05,
            "ambiguity": {"kind": "relative", "radius": 1},
        },
        "update": None,
    },
    "global service level": {
        "model": {"kind": "global_service_level", "max_expected_shortfall": 0.05},
        "update": None,
    },
    "single shift": {
        "model": {"kind": "single_shift", "method": "stochastic"} | TEAM | PRICED,
        "shift_catalog": None,
        "update": None,
    },
}
WEEK = {
    "name": MARKUP * 7,
    "forecast": {
        "start": "00:00",
        "interval_minutes": 30,
        "required_agents": [
            round(40 - 30 * math.cos(each * math.pi / 24)) + each % 5 for each in range(7 * 48)
        ],
        "cyclic": True,
    },
    "shift_catalog": {
        "shifts": [
            {
                "name": "=1+1" + "W" * (100 if half_hour == 3 else 0),
                "day": day,
                "start": f"{half_hour // 2:02}:{half_hour % 2 * 30:02}",
                "minutes": 360,
                "cost": 120,
                "min_agents": 7,
                "breaks": [{"name": MARKUP, "minutes": 30, "after_minutes": 180}],
            }
            for day in range(7)
            for half_hour in range(48)
        ]
    },
    "model": {"kind": "cover"},
}


def shifts(page):
    return page.get_by_role("table", name="Shifts").get_by_role("rowheader")


def show(page, server, request):
    run = server.succeeded(request)
    page.goto(f"{server.url}/#/runs/{run['id']}")
    return run


def test_a_run_shows_its_result_at_its_released_address(page, server, http):
    run = show(page, server, RUN)
    result, expected = run["result"], run["result"]["expected"]
    expect(page.get_by_role("heading", level=1)).to_have_text(MARKUP)
    expect(tile(page, "Pay")).to_have_text(f"{expected['wages'] + expected['update_cost']:,.0f}")
    expect(tile(page, "Days on target")).to_have_text(f"{expected['chance_of_meeting_target']:.0%}")
    expect(shifts(page)).to_have_text([MARKUP] * len(result["schedule"]))
    check_page(page)
    busiest = result["update_policy"]["rules"][-1]
    row = page.get_by_role("table", name="Rules").get_by_role("row").last
    expect(row).to_contain_text(f"{busiest['calls_from']} or more")
    row.get_by_text(f"Call in {sum(each['agents'] for each in busiest['add'])} agents").first.click()
    expect(row.get_by_role("listitem")).to_have_count(len(busiest["add"]))
    expect(section(page, "More").get_by_role("img")).to_have_count(2)

    section(page, "The day").locator(".plot").press("End")
    readout = section(page, "The day").get_by_role("status")
    expect(readout).to_contain_text(re.compile(f"11:00.*On duty {result['agents_per_interval'][-1]}"))

    press(page, "Export")
    with page.expect_download() as download:
        answer(page, "Download")
    assert download.value.path().read_bytes().startswith(b"PK")

    press(page, "Compare with other ways to plan")
    rows = section(page, "Cost against service").locator("tbody tr")
    expect(rows).to_have_count(7)
    own = shown_resource(page, http)["result"]["candidates"][0]
    expect(rows.first).to_contain_text(f"{own['service_level']['mean']:.1%}")
    check_page(page, with_axe=False)


@pytest.mark.slow
def test_every_model_is_shown(page, server):
    for name, changes in KINDS.items():
        show(page, server, RUN | changes | {"name": name})
        expect(page.get_by_role("heading", level=1)).to_have_text(name)
        assert page.get_by_role("button", name="Put in service").count() == bool(changes["update"])
        page.get_by_text("How good the plan").click()
        expect(section(page, "More")).to_contain_text("Quality of the plan")
        check_words(page)


@pytest.mark.slow
def test_a_week_of_required_agents_is_shown_day_by_day(page, server):
    schedule = show(page, server, WEEK)["result"]["schedule"]
    press(page, "Day 6")
    page.reload()
    expect(shifts(page)).to_have_count(sum(each["day"] == 6 for each in schedule))
    expect(section(page, "Each day")).to_contain_text(f"{MARKUP} 0")
    check_page(page, with_axe=False)


@pytest.mark.slow
def test_an_edited_day_keeps_its_breaks_and_stands_beside_the_plan(page, server, http):
    request = dated_days(3, update=True)
    lunch = {"name": "Lunch", "minutes": 30, "after_minutes": 60, "latest_after_minutes": 120}
    request["shift_catalog"]["templates"][0]["breaks"] = [lunch]
    before = show(page, server, request)["result"]["schedule"]
    first = next(each for each in before if each["day"] == 2)
    press(page, "Wed 13 May")
    press(page, "Edit these shifts")
    dialog = page.get_by_role("dialog")
    end = box(dialog, "End: Shifts, row 1").input_value()
    fill_in(dialog, {"End: Shifts, row 1": "23:00", "Agents: Shifts, row 1": str(first["agents"] + 3)})
    press(dialog, "Save and see the effect")
    expect(dialog).to_contain_text(re.compile("Row 1, End: .* on Wed 13 May 2026. The nearest"))
    answer(page, "Save and see the effect", {"End: Shifts, row 1": end})
    wages = section(page, "Side by side").get_by_role("row", name=re.compile("^Wages"))
    expect(wages.get_by_role("cell").last).to_have_text(f"+{3 * first['cost']:,.0f}")
    [changed] = (each for each in shown_resource(page, http)["result"]["schedule"] if each not in before)
    taken = {each["start"]: each["agents"] for each in changed["breaks"]}
    assert sum(taken.values()) == first["agents"] + 3
    assert all(taken[each["start"]] >= each["agents"] for each in first["breaks"])


@pytest.mark.slow
def test_a_run_without_a_plan_says_why(page, server):
    impossible = {
        "model": {"kind": "shortfall_limit", "max_shortfall_share": 0},
        "shift_catalog": RUN["shift_catalog"] | {"limits": {"max_agents": 1}},
    }
    failed = server.ended(server.submit(RUN | impossible))
    page.goto(f"{server.url}/#/runs/{failed['id']}")
    expect(page.get_by_role("alert")).to_contain_text("This plan failed")
    check_words(page)
    page.goto(f"{server.url}/#/runs/run_0")
    expect(page.get_by_role("alert")).to_contain_text("run_0")
    show(page, server, TINY_RUN | {"forecast": TINY_RUN["forecast"] | {"required_agents": [0, 0]}})
    expect(section(page, "The day")).to_contain_text("Nobody is scheduled")
    check_page(page, with_axe=False)


@pytest.mark.slow
def test_a_run_shows_progress_and_can_be_cancelled(page, server, http):
    solver = server.freeze_solver()
    try:
        page.goto(f"{server.url}/#{server.submit(RUN).removeprefix('/v1')}")
        expect(page.get_by_role("progressbar")).to_be_visible()
        press(page, "Cancel")
        expect(page.locator("main")).to_contain_text("This plan was cancelled.")
    finally:
        with suppress(ProcessLookupError):  # Cancelling ends it.
            os.kill(solver, signal.SIGCONT)
    assert shown_resource(page, http)["status"] == "cancelled"
