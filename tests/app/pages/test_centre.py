"""What the walk through the six steps leaves out."""

import copy
import datetime
import re

import pytest
from playwright.sync_api import expect

from app.resources.backtests.routes import SAMPLE as BACKTEST
from tests.app.pages.support import (
    RUN,
    answer,
    box,
    check_page,
    check_words,
    expect_fault,
    fill_in,
    open_step,
    paste,
    press,
    section,
    tile,
    written,
    zone_in_which_it_is,
)
from tests.support.histories import Centre, as_csv
from tests.support.morning_roster import BUSY, roster_from
from tests.support.plans import dated_days
from tests.support.server import eventually

pytestmark = pytest.mark.slow


def choose_file(page, label, text):
    page.get_by_label(label).set_input_files(
        {"name": "a.csv", "mimeType": "text/csv", "buffer": text.encode()}
    )


def test_ambiguous_dates_ask_for_their_order_and_missing_handle_times_for_one(page, server, http, centre):
    open_step(page, server, centre, "calls")
    rows = [f"0{day}/0{month}/2026,{hour}:00,50" for day in (3, 4) for month in (3, 4) for hour in (10, 11)]
    choose_file(page, "Drop files", "\n".join(["Date,Time,Calls", *rows]))
    expect_fault(page, "Order of dates", "Day first")
    expect(page.get_by_role("button", name="Add these calls")).to_be_hidden()
    box(page, "Order of dates").select_option("Day first")
    expect(page.locator(".lead")).to_contain_text("400 calls on 4 days")

    choose_file(page, "Drop files", as_csv(Centre(calls=400, hours=(8, 12)).history(19), handle_times=False))
    expect(page.locator(".lead")).to_contain_text("on 15 days")
    press(page, "Add these calls")
    page.get_by_role("link", name="Next: Forecast").click()
    expect(page.locator(".notice.error")).to_contain_text("handle time")
    fill_in(page, {"Handle time": "5:00", "Public holidays of": "Germany", "State or region": "zz"})
    press(page, "Save and forecast again")
    expect_fault(page, "Public holidays of", "ZZ")
    assert http.get(centre).json()["fit"] is None
    box(page, "State or region").fill("by")
    press(page, "Save and forecast again")
    expect(section(page, "Each day")).to_contain_text("Closed")
    # Closed weekends ask for nothing.
    assert not re.search("Saturday|Sunday", " ".join(page.locator(".warning").all_inner_texts()))
    assert http.get(centre).json()["fit"].items() >= {"country": "DE-BY", "handle_time_seconds": 300}.items()

    paste(box(page, "Name: Campaigns, row 1"), "Sale\t27 Jan 2026\t\nBig Sale\t27 Jan 2026\t30")
    press(page, "Save and forecast again")
    expect(page.locator("[data-unsaved]")).to_have_count(0)
    open_step(page, server, centre, "forecast?date=2026-01-26&days=7")
    expect(page.get_by_role("row", name="Tue 27 Jan")).to_contain_text("Big Sale +30%, Sale")


def test_a_large_team_is_pasted_mended_and_kept_whole(page, server, http, centre):
    first = {"id": "7", "name": "Agent 000", "contract": "Full", "worked_before": ["2026-03-02"]}
    team = http.post("/v1/teams", json={"contracts": [{"name": "Full"}], "agents": [first]}).json()
    http.patch(centre, json={"team_id": team["id"]})
    open_step(page, server, centre, "people")
    rows = [
        f"Agent {each:03}\tfull\t{'Nord' if each == 345 else 'Mon-Fri 8-14; Sat'}\tx" for each in range(500)
    ]
    paste(box(page, "Name: Agents, row 1"), "\n".join(["Employee\tContract\tAvailability\tShoe size", *rows]))
    expect(section(page, "Team")).to_contain_text("500 rows pasted. No column takes “Shoe size”.")
    assert page.get_by_role("table", name="Agents").locator("tbody tr").count() <= 25

    page.once("dialog", lambda question: question.dismiss())
    page.get_by_role("link", name="Next: Plan").click()
    expect(page).to_have_url(re.compile("/people$"))
    press(page, "Save team")
    expect(box(page, "Available: Agents, row 346")).to_be_focused()
    box(page, "Available: Agents, row 346").clear()
    page.get_by_text("Contracts", exact=True).click()
    box(page, "Contract: Contracts, row 1").fill("Full time")
    fill_in(page, {"Most hours a week: Contracts, row 1": "37:30"})
    press(page, "Save team")
    expect(section(page, "Team")).to_contain_text("Saved.")
    stored = http.get(f"/v1/teams/{team['id']}").json()
    assert stored["contracts"][0]["max_minutes_per_week"] == 2250
    assert [each["contract"] for each in stored["agents"]] == ["Full time"] * 500
    assert stored["agents"][0].items() >= (first | {"contract": "Full time"}).items()
    assert [tuple(each.values()) for each in stored["agents"][499]["available"]] == [
        (["mon", "tue", "wed", "thu", "fri"], "08:00", "14:00"),
        (["sat"], "00:00", "00:00"),
    ]


def test_a_team_file_fills_the_tables_and_is_stored_only_when_saved(page, server, http, centre):
    open_step(page, server, centre, "people")
    page.get_by_text("Replace the team from a file").click()
    choose_file(page, "Drop a team file", "Id,Name,Contract,Max hours per week\n7,Agent 07,Short,20\n")
    expect(box(page, "Name: Agents, row 1")).to_have_value("Agent 07")
    assert http.get(centre).json()["team_id"] is None
    page.get_by_text("Wishes", exact=True).click()
    paste(box(page, "Agent: Wishes, row 1"), "agent 07\t9 Mar 2026\tto be off")
    press(page, "Add an agent")
    page.keyboard.type("A slip")
    press(page, "Remove: Agents, row 2")
    press(page, "Save team")
    expect(section(page, "Team")).to_contain_text("Saved.")
    team = http.get(f"/v1/teams/{http.get(centre).json()['team_id']}").json()
    [agent] = team["agents"]
    assert (agent["id"], team["contracts"][0]["max_minutes_per_week"]) == ("7", 1200)
    assert agent["wishes"] == [{"date": "2026-03-09", "shift": None, "work": False, "cost": 50}]

    page.get_by_text("Contracts", exact=True).click()
    limits = box(page, "Most shifts of a type: Contracts, row 1")
    limits.fill("Long Day: 2, Day: 4")
    box(page, "Name: Shift types, row 1").fill("Early")
    page.keyboard.press("Tab")
    expect(limits).to_have_value("Long Day: 2, Early: 4")
    page.once("dialog", lambda question: question.accept())
    press(page, "Delete the team")
    answer(page, "Delete")
    expect(box(page, "Name: Agents, row 1")).to_have_value("")
    assert (http.get(centre).json()["team_id"], http.get(f"/v1/teams/{team['id']}").status_code) == (
        None,
        404,
    )


def test_a_roster_without_a_forecast_is_shown_with_its_unmet_wishes(page, server):
    wish = {"date": "2030-03-05", "work": False, "cost": 10}
    request = {
        "team": {
            "contracts": [{"name": "Any"}],
            "agents": [{"id": "A1", "contract": "Any", "wishes": [wish]}],
        },
        "shift_catalog": {
            "templates": [{"name": "Day", "min_minutes": 480, "max_minutes": 480, "wage_per_hour": 20}]
        },
        "cover": [{"shift": "Day", "date": "2030-03-05", "agents": 2, "under_cost": 500, "over_cost": 0}],
        "first_date": "2030-03-04",
        "days": 2,
    }
    page.goto(f"{server.url}/#/rosters/{server.succeeded(request, '/v1/rosters')['id']}")
    page.get_by_text("Wishes that are not met").first.click()
    expect(section(page, "The team").get_by_role("row", name="A1 Tue 5 Mar")).to_be_visible()
    check_page(page, with_axe=False)
    expect(page.get_by_role("row", name="Tue 5 Mar Day 1 8")).to_be_visible()
    expect(page.locator("main")).to_contain_text("on \u201cDay\u201d. Add agents")
    page.get_by_role("button", name="A1, Tue 5 Mar: Day").click()
    answer(page, "Change", {"Shift type": "Day off"})
    expect(section(page, "Roster")).to_contain_text("Pay \u2212160, paid hours \u22128")
    check_page(page, with_axe=False)


def test_a_plan_takes_its_dates_over_from_another_with_their_counts(page, server, http, centre):
    request = dated_days(2, update=True)
    closed = dated_days(2, closed=[1], update=True)
    for each in (request, closed):
        each["forecast"]["first_date"] = "2031-05-12"
    old, new = (server.succeeded(each)["id"] for each in (request, closed))
    for run in (old, new):
        http.put(f"{centre}/jobs/{run}")
    day = http.post(f"/v1/runs/{old}/days", json={"timezone": "UTC"}).json()["items"][0]
    http.put(f"/v1/days/{day['id']}/actuals", json={"calls": [0] * 8 + [7000], "confirmed": [8]})
    open_step(page, server, centre, f"runs/{new}")
    press(page, "Side by side")
    answer(page, "Show side by side")
    expect(page.get_by_role("table", name="Assumptions")).to_contain_text("Calls")
    press(page, "Put in service")
    expect(page.get_by_role("dialog")).to_contain_text("takes over 2 days")
    answer(page, "Put in service")
    expect(box(page, "Calls at 08:00")).to_have_value("7000")
    expect(tile(page, "Calls counted")).to_have_text("7,000")
    days = http.get(f"{centre}/days").json()["items"]
    assert {(each["run_id"], each["date"], each["status"]) for each in days} == {
        (old, "2031-05-12", "cancelled"),
        (old, "2031-05-13", "cancelled"),
        (new, "2031-05-12", "scheduled"),
    }


def test_a_roster_that_breaks_a_rule_with_what_its_days_changed_says_so_in_service(page, server, http):
    zone, today = zone_in_which_it_is(10)
    roster = roster_from(server, today)
    day = http.post(f"/v1/rosters/{roster['id']}/days", json={"timezone": zone}).json()["items"][0]
    http.put(f"/v1/days/{day['id']}/actuals", json={"calls": BUSY})
    decision = eventually(lambda: http.get(f"/v1/days/{day['id']}").json()["update"]["decision"])
    asked = decision["agent_changes"][0]["agent"]
    one_more = {"agent": asked, "date": str(today + datetime.timedelta(1)), "shift": "day"}
    edit = {"assignments": [*roster["result"]["assignments"], one_more]}
    edited = server.succeeded(edit, f"/v1/rosters/{roster['id']}/edits")
    page.goto(f"{server.url}/#/rosters/{edited['id']}")
    press(page, "Put in service")
    fill_in(page.get_by_role("dialog"), {"Time zone": zone})
    press(page.get_by_role("dialog"), "Put in service")
    warning = page.get_by_role("dialog", name="The roster is in service, but check it")
    expect(warning).to_contain_text(f"Invented Person {asked}")
    check_words(page)
    answer(page, "Go to the day")
    expect(page).to_have_url(re.compile("/days/"))


def test_a_replay_says_which_days_it_left_out(page, server):
    request = copy.deepcopy(BACKTEST)
    request["history"]["days"][-1]["calls"][0] = None
    page.goto(f"{server.url}/#/backtests/{server.succeeded(request, '/v1/backtests')['id']}")
    page.get_by_text("1 day left out").click()
    last = datetime.date.fromisoformat(request["history"]["days"][-1]["date"])
    expect(section(page, "Day by day").get_by_role("listitem").last).to_contain_text(written(last))
    check_page(page, with_axe=False)


def test_a_day_that_is_over_stands_beside_its_plan(page, server, http, centre):
    history = http.post("/v1/histories", content=as_csv(Centre(calls=400, hours=(8, 12)).history(5))).json()
    http.patch(centre, json={"history_id": history["id"]})
    run = server.succeeded(RUN)
    http.put(f"{centre}/jobs/{run['id']}")
    day = http.post("/v1/days", json={"run_id": run["id"], "date": "2026-03-09", "timezone": "UTC"}).json()
    http.put(f"/v1/days/{day['id']}/actuals", json={"calls": [130, 210]})
    open_step(page, server, centre, "pay")
    cells = page.get_by_role("row", name="Mon 9 Mar 2026").get_by_role("cell")
    expect(cells).to_contain_text(["340", "320", f"{run['result']['expected']['wages']:,.0f}"])
