import math
import re

import pytest
from playwright.sync_api import expect

from tests.app.pages.support import FORECAST, MARKUP, RUN, check_page, press, section, shown_resource, tile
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


def show(page, server, request):
    run = server.succeeded(request)
    page.goto(f"{server.url}/#/runs/{run['id']}")
    return run


def test_a_run_shows_its_result_and_is_studied_once(page, server, http):
    run = show(page, server, RUN)
    result = run["result"]
    expect(page.get_by_role("heading", level=1)).to_have_text(MARKUP)
    expect(tile(page, "Expected cost")).to_have_text(f"{result['expected']['total_cost']:,.0f}")
    expect(tile(page, "Chance of")).to_have_text(f"{result['expected']['chance_of_meeting_target']:.0%}")
    expect(section(page, "Shifts").get_by_role("rowheader")).to_have_text([MARKUP] * len(result["schedule"]))
    expect(page.locator(".warning p")).to_contain_text([each["detail"] for each in result["warnings"]])
    busiest, row = result["update_policy"]["rules"][-1], section(page, "The update").get_by_role("row").last
    expect(row).to_contain_text(f"{busiest['calls_from']} or more")
    row.get_by_text(f"Add {sum(each['agents'] for each in busiest['add'])} agents").click()
    expect(row.get_by_role("listitem")).to_have_count(len(busiest["add"]))
    expect(section(page, "Good days and bad days").get_by_role("img")).to_have_count(2)

    # The saving, found another way: a cover run for 10% more calls, tried on many more days.
    buffered = FORECAST | {"calls": [1.1 * each for each in FORECAST["calls"]], "busyness": None}
    cover = server.succeeded(RUN | KINDS["cover on a certain day"] | {"forecast": buffered})["result"]
    trial = {"run_id": run["id"], "schedule": cover["schedule"], "days": 50_000, "seed": 1}
    rival = server.succeeded(trial, "/v1/simulations")["result"]
    cost = rival["total_cost"]["mean"]
    expect(page.locator(".lead")).to_contain_text("less than Erlang C with a 10% buffer")
    saving = tile(page, "Saving").inner_text()
    assert float(saving) == pytest.approx(cost - result["expected"]["total_cost"], abs=0.01 * cost)
    amount, direction = re.search(r"in pay alone, ([\d.]+) (more|less)", page.inner_text("main")).groups()
    saved = rival["wages"]["mean"] - result["expected"]["wages"] - result["expected"]["update_cost"]
    assert float(amount) * (1 if direction == "less" else -1) == pytest.approx(saved, abs=0.01 * cost)
    check_page(page)

    def newest_jobs():
        return [http.get(f"/v1/{kind}?limit=1").json() for kind in ("runs", "simulations", "comparisons")]

    before = newest_jobs()
    page.reload()
    expect(tile(page, "Saving")).to_have_text(saving)
    assert newest_jobs() == before

    section(page, "Agents on duty").locator(".plot").press("End")
    readout = section(page, "Agents on duty").get_by_role("status")
    expect(readout).to_contain_text(re.compile(f"11:00.*Scheduled {result['agents_per_interval'][-1]}"))

    with page.expect_download() as download:
        press(page, "Download CSV")
    assert download.value.path().read_bytes() == http.get(f"/v1/runs/{run['id']}/schedule.csv").content
    with page.expect_download() as download:
        press(page, "Download XLSX")
    assert download.value.path().read_bytes().startswith(b"PK")

    press(page, "Compare")
    rows = section(page, "Cost against service").locator("tbody tr")
    expect(rows).to_have_count(7)
    own = shown_resource(page, http)["result"]["candidates"][0]
    expect(rows.first).to_contain_text(f"{own['total_cost']['mean']:,.0f}{own['service_level']['mean']:.1%}")
    check_page(page)


def test_every_model_is_shown(page, server):
    for name, changes in KINDS.items():
        show(page, server, RUN | changes | {"name": name})
        expect(page.get_by_role("heading", level=1)).to_have_text(name)
        expect(tile(page, "against Erlang C")).not_to_have_text("…")
        assert "Erlang C with a 10% buffer" in page.locator(".lead").inner_text(), name
        assert section(page, "The update").count() == bool(changes["update"])
        check_page(page)


def test_a_week_of_required_agents_is_shown_day_by_day(page, server):
    schedule = show(page, server, WEEK)["result"]["schedule"]
    assert len(schedule) > 200
    press(page, "Day 6")
    expect(section(page, "Shifts").get_by_role("rowheader")).to_have_count(
        sum(each["day"] == 6 for each in schedule)
    )
    expect(section(page, "Shifts")).to_contain_text(f"{MARKUP} 0")
    check_page(page)
    expect(section(page, "Agents on duty").get_by_role("rowheader").last).to_have_text("Day 6, 23:30")


def test_a_dated_week_on_a_finer_grid_shows_every_days_policy(page, server):
    request = dated_days(3, update=True)
    request["shift_catalog"]["templates"][0]["start_every_minutes"] = 30
    run = show(page, server, request)
    last = run["result"]["update_policies"][-1]
    update, on_duty = section(page, "The update at 10:00 each day"), section(page, "Agents on duty")
    update.get_by_role("button", name="Wed 13 May").click()
    expect(update.get_by_role("row").last).to_contain_text(f"{last['rules'][-1]['calls_from']} or more")
    expect(section(page, "Shifts").get_by_role("button")).to_have_count(3)
    expect(page.locator(".lead")).to_contain_text("Erlang C with a 10% buffer")
    check_page(page)
    expect(on_duty.locator("svg text", has_text="May")).to_have_text([f"{day} May" for day in range(11, 15)])
    fewest, most = (last["rules"][each]["agents_per_interval"][2 * 48 + 25] for each in (0, -1))
    expect(on_duty.get_by_role("row", name="Wed 13 May, 12:30")).to_contain_text(f"{fewest}\u2013{most}")
    with page.expect_download() as download:
        press(page, "Download CSV")
    assert download.value.suggested_filename == f"2026-05-11_2026-05-13_{run['id']}.csv"


def test_a_run_without_a_plan_says_why(page, server):
    impossible = {
        "model": {"kind": "shortfall_limit", "max_shortfall_share": 0},
        "shift_catalog": RUN["shift_catalog"] | {"limits": {"max_agents": 1}},
    }
    failed = server.ended(server.submit(RUN | impossible))
    page.goto(f"{server.url}/#/runs/{failed['id']}")
    expect(page.get_by_role("alert")).to_contain_text(failed["error"]["detail"])
    page.goto(f"{server.url}/#/runs/run_0")
    expect(page.get_by_role("alert")).to_contain_text("run_0")
    show(page, server, TINY_RUN | {"forecast": TINY_RUN["forecast"] | {"required_agents": [0, 0]}})
    expect(section(page, "Shifts")).to_contain_text("Nobody is scheduled")
    check_page(page)
