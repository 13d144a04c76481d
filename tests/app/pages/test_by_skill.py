"""A centre with two queues."""

import pytest
from playwright.sync_api import expect

from tests.app.pages.support import (
    answer,
    box,
    check_page,
    fill_in,
    hurry,
    open_step,
    paste,
    press,
    section,
    shown_resource,
    tile,
)
from tests.support.centres import UPDATE, two_queues
from tests.support.histories import day

SCHEDULE = [{"shift": "day", "group": "both", "start": "08:00", "minutes": 180, "agents": 12}]

pytestmark = pytest.mark.slow


def test_counts_are_taken_by_queue_and_stay_so_when_another_plan_takes_over(page, server, http, centre):
    request = two_queues(first_date="2031-05-12") | {"update": UPDATE, "schedule": SCHEDULE}
    old, new = (server.succeeded(request)["id"] for _ in range(2))
    for run in (old, new):
        http.put(f"{centre}/jobs/{run}")
    http.post(f"/v1/runs/{old}/days", json={"timezone": "UTC"}).raise_for_status()
    open_step(page, server, centre, "today")
    page.get_by_text("support", exact=True).click()
    fill_in(page, {"Calls of sales at 08:00": "32", "Calls of support at 08:00": "60"})
    press(page, "Save counts")
    expect(tile(page, "Calls counted")).to_have_text("92")

    open_step(page, server, centre, f"runs/{new}")
    expect(page.get_by_role("table", name="Skill groups").get_by_role("rowheader")).to_have_count(3)
    check_page(page, with_axe=False)
    press(page, "Put in service")
    answer(page, "Put in service")
    expect(box(page, "Calls of sales at 08:00")).to_have_value("32")
    [served] = http.get("/v1/days", params={"run_id": new}).json()["items"]
    counts = http.get(f"/v1/days/{served['id']}").json()["actuals_by_queue"]
    assert {each["name"]: each["calls"] for each in counts} == {"sales": [32], "support": [60]}


def test_skill_groups_are_set_up_and_replayed(page, server, http, centre):
    rows = [
        f"{day(number)},{hour}:00,{queue},{30 + (number * hour) % 7},300"
        for number in range(35)
        for hour in (10, 11)
        for queue in ("Sales", "Support")
    ]
    export = "\n".join(["Date,Time,Queue,Calls,Average handle time (seconds)", *rows])
    history = http.post("/v1/histories", content=export).json()
    parts = {name: two_queues()[name] for name in ("shift_catalog", "model")}
    http.patch(centre, json={"history_id": history["id"]} | parts).raise_for_status()
    open_step(page, server, centre, "people")
    box(page, "Answer: Queues, row 2").fill("70")
    paste(box(page, "Skill group: Skill groups, row 1"), "Sellers\tsales\nBoth\tSupport, Sales")
    press(page, "Save queues and skills")
    expect(section(page, "Queues and skills")).to_contain_text("Saved.")

    open_step(page, server, centre, "pay")
    fill_in(page, {"Replay the last": "1 week", "Queues": "By skill"})
    hurry(page, "backtests", {"first_date": history["last_date"], "solver": {"time_limit_seconds": 20}})
    press(page, "Replay")
    expect(page.get_by_role("table", name="Ways to pool").get_by_role("rowheader")).to_have_count(3)
    replay = shown_resource(page, http)
    asked = http.get(f"/v1/backtests/{replay['id']}/input").json()
    assert [each["service"]["target"] for each in asked["queues"]] == [0.8, 0.7]
    assert [each["queues"] for each in asked["groups"]] == [["Sales"], ["Support", "Sales"]]
    pay = {each["pooling"]: each["pay"] for each in replay["result"]["poolings"]}
    saved = 1 - pay["groups"] / pay["separate_pools"]
    expect(tile(page, "Pay with shared skills")).to_contain_text(f"{abs(saved):.1%}")
    check_page(page, with_axe=False)
