"""On a server as it is deployed: with a key, and a webhook that it may reach."""

import datetime
import re

import pytest
from playwright.sync_api import expect

from tests.app.pages.support import (
    FORECAST,
    RUN,
    answer,
    box,
    check_page,
    expect_fault,
    fill_in,
    hurry,
    press,
    section,
    shown_resource,
    submitted,
    tile,
    written,
)
from tests.support.receiver import LOOPBACK, Receiver
from tests.support.server import Server


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    own = Server(tmp_path_factory.mktemp("keyed"), webhook_allow=LOOPBACK).start()
    try:
        own.key = own.create_key("planner")
        own.http.headers["Authorization"] = f"Bearer {own.key}"
        yield own
    finally:
        own.kill()


def enter_key(page, key):
    box(page, "API key").fill(key)
    page.keyboard.press("Enter")


@pytest.mark.slow
def test_the_page_asks_for_a_key_and_keeps_it(page, server):
    page.goto(server.url)
    enter_key(page, "wrong")
    expect_fault(page, "API key", "unknown or revoked")
    enter_key(page, server.key)
    expect(section(page, "Set up a centre")).to_be_visible()
    page.goto(f"{server.url}/#/runs/{server.succeeded(RUN)['id']}")
    page.reload()
    press(page, "Export")
    with page.expect_download() as download:
        answer(page, "Download", {"File": "CSV: a row for each shift"})
    assert download.value.path().read_text(encoding="utf-8-sig").startswith("shift,")
    press(page, "Forget key")
    press(page, "Not now")
    expect(page.get_by_role("alert")).to_contain_text("needs an API key")


@pytest.mark.slow
def test_one_click_loads_an_invented_centre_which_can_be_planned_by_skill(page, server):
    """This comes before any webhook, since a server that has one puts nothing invented in service."""
    first_day_only = RUN["update"] | {"at": "10:00"}
    quick = {"model": {"kind": "cover"}, "update": first_day_only, "solver": {"relative_gap": 0.2}}
    hurry(page, "rosters", quick)
    page.emulate_media(color_scheme="dark")
    page.goto(server.url)
    enter_key(page, server.key)
    press(page, "Load an invented centre")
    expect(page.locator(".heading").first).to_contain_text("In service")
    expect(page.get_by_role("button", name="Put in service")).to_have_count(0)
    [replay] = server.http.get("/v1/backtests").json()["items"]
    server.http.post(f"/v1/backtests/{replay['id']}/cancel").raise_for_status()
    [first_day] = (day["date"] for day in server.http.get("/v1/days").json()["items"])
    page.get_by_role("link", name="Today").click()
    expect(box(page, "Calls at 09:30")).to_have_value(re.compile(r"\d+"))
    check_page(page)

    page.get_by_role("link", name="Plan", exact=True).click()
    fill_in(page, {"From": written(datetime.date.fromisoformat(first_day) + datetime.timedelta(7))})
    fill_in(page, {"For": "1 day", "Queues": "By skill"})
    request = submitted(page, "rosters", "Make the plan")
    assert [(each["name"], "forecast_id" in each) for each in request["queues"]] == [
        ("Sales", True),
        ("Support", True),
    ]
    assert [each["name"] for each in request["groups"]] == ["Sales", "Support", "Both"]
    team = server.http.get(f"/v1/teams/{request['team_id']}").json()
    assert {shift["date"] for agent in team["agents"] for shift in agent["worked_before"]} == {first_day}


@pytest.mark.slow
def test_a_day_in_service_takes_counts_and_shows_its_update_and_deliveries(page, server):
    # The day began two hours ago, so its update is due as soon as it has the counts.
    began = datetime.datetime.now(datetime.UTC) - datetime.timedelta(hours=2)
    first, second, third = (f"{began + datetime.timedelta(hours=each):%H:%M}" for each in range(3))
    run = server.succeeded(
        RUN | {"forecast": FORECAST | {"start": first}, "update": RUN["update"] | {"at": third}}
    )
    with Receiver() as receiver:
        receiver.register(server.http, "day.update")
        page.goto(f"{server.url}/#/runs/{run['id']}")
        enter_key(page, server.key)
        press(page, "Put in service")
        box(page, "Date").fill(f"{began:%Y-%m-%d}")
        box(page, "Time zone").fill("Pariss")
        page.keyboard.press("Enter")
        expect_fault(page, "Time zone", "Europe/Paris")
        box(page, "Time zone").fill("UTC")
        page.keyboard.press("Enter")
        expect(tile(page, "Calls counted")).to_have_text("None yet")

        # A count that another system sends while the planner types is kept.
        day_id = shown_resource(page, server.http)["id"]
        box(page, f"Calls at {second}").fill("300")
        server.http.put(f"/v1/days/{day_id}/actuals", json={"calls": [170]}).raise_for_status()
        press(page, "Save counts")
        expect(tile(page, "Calls counted")).to_have_text("470")
        expect(box(page, f"Calls at {first}")).to_have_value("170")

        [sent] = receiver.wait_for(day_id)
        added = sum(each["agents"] for each in sent.event["data"]["add"])
        expect(section(page, "What to do now")).to_contain_text(f"Call in {added} agents")
        expect(section(page, "Sent to other systems")).to_contain_text("The receiver answered 204")
        check_page(page, with_axe=False)
        press(page, "Send again")
        receiver.wait_for(day_id, count=2)

    page.clock.set_fixed_time(began + datetime.timedelta(hours=5))
    expect(section(page, "What to do now")).to_contain_text(f"from the check at {third} are over")
    expect(section(page, "What to do now").locator(".warning")).to_have_count(0)

    box(page, f"Calls at {third}").fill("90000")
    press(page, "Save counts")
    press(page, f"It is right: 90,000 calls at {third}")
    expect(tile(page, "Calls counted")).to_have_text("90,470")

    press(page, "Take out of service")
    answer(page, "Take out of service")
    expect(section(page, "What to do now")).to_contain_text("out of service")
    page.get_by_role("link", name="Centres").click()
    page.get_by_text("Days in service").click()
    expect(section(page, "All recent work")).to_contain_text("Cancelled")
