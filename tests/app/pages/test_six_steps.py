"""A planner's week from start to end, in a small centre where it is mid-morning."""

import datetime
import re

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.app.pages.support import (
    MARKUP,
    answer,
    box,
    check_page,
    check_words,
    expect_fault,
    fill_in,
    hurry,
    paste,
    press,
    section,
    shown_resource,
    tile,
    written,
    zone_in_which_it_is,
)

HOURLY_CALLS = {8: 20, 9: 30, 10: 34, 11: 32, 12: 28, 13: 28, 14: 26, 15: 24, 16: 20}
PAST_DAYS, ODD_DAYS_AGO = 35, 12
NAMES = [MARKUP, *(f"Agent {number:02}" for number in range(2, 15))]


class Week:
    def __init__(self, page, http):
        self.page, self.http = page, http
        self.zone, self.today = zone_in_which_it_is(10)
        self.generator = np.random.default_rng(3)

    def day(self, after):
        return self.today + datetime.timedelta(after)

    def stored(self):
        return self.http.get("/v1" + re.search(r"/centres/\w+", self.page.url)[0]).json()

    def go_to(self, step):
        self.page.get_by_role("navigation", name="Steps").get_by_role("link", name=step).click()

    def drop(self, days_ago):
        """Drop an export whose true calls are under a heading that nothing would take for them."""
        lines, total = ["Date,Time,Calls,Lines,Average handle time"], 0
        for ago in days_ago:
            level = 3 if ago == ODD_DAYS_AGO else self.generator.lognormal(0, 0.12)
            for hour, usual in HOURLY_CALLS.items():
                calls = self.generator.poisson(level * usual)
                lines.append(f"{self.day(-ago)},{hour:02}:00,1,{calls},300")
                total += calls
        files = self.page.evaluate_handle(
            "(text) => { const d = new DataTransfer(); d.items.add(new File([text], 'a.csv')); return d }",
            "\n".join(lines),
        )
        self.page.locator(".drop").dispatch_event("drop", {"dataTransfer": files})
        return total

    def set_up(self):
        page = self.page
        expect(box(page, "On")).to_have_value("nine days in ten")
        fill_in(page, {"Name": MARKUP, "Time zone": self.zone, "Answer": "120"})
        press(page, "Set up the centre")
        expect_fault(page, "Answer", r"99\.9 or less")
        expect(box(page, "Answer")).to_be_focused()
        check_page(page)
        box(page, "Answer").fill("80")
        page.keyboard.press("Enter")

    def calls(self):
        page = self.page
        total = self.drop(range(PAST_DAYS, 1, -1))
        expect(page.locator(".lead")).to_contain_text(f"{(PAST_DAYS - 1) * len(HOURLY_CALLS)} calls on")
        box(page, "Column of calls offered").select_option("Lines")
        expect(page.locator(".lead")).to_contain_text(f"{total:,} calls on {PAST_DAYS - 1} days")
        press(page, "Add these calls")
        odd = written(self.day(-ODD_DAYS_AGO))
        expect(section(page, "Day by day").locator(".chart .mark")).not_to_have_count(0)
        press(page, f"Leave out: {odd}")
        expect(page.get_by_role("row", name=odd)).to_contain_text("Use again")

        yesterday = self.drop([1])
        expect(page.locator(".lead")).to_have_text(f"{yesterday} calls on 1 day, {written(self.day(-1))}.")
        check_page(page)
        press(page, "Add these calls")
        expect(tile(page, "Calls")).to_have_text(f"{total + yesterday:,}")

    def forecast(self):
        page = self.page
        self.go_to("Forecast")
        days = page.get_by_role("table", name="Forecast days").locator("tbody tr")
        paste(box(page, "Name: Campaigns, row 1"), f"Mailing\t{written(self.day(1))}\t30%")
        press(page, "Save and forecast again")
        expect(days.nth(1)).to_contain_text("Mailing +30%")
        days.nth(2).get_by_role("button").click()
        answer(page, "Save the override", {"The centre is": "Closed"})
        expect(days.nth(2)).to_contain_text(re.compile("Closed.*Overridden"))
        expect(section(page, "The weeks ahead").locator(".chart .band")).to_be_visible()
        check_page(page)

    def people(self):
        page = self.page
        self.go_to("People and shifts")
        fill_in(page, {"Starts every: Shift types, row 1": "60", "Lasts: Breaks, row 1": "60"})
        box(page, "Latest: Breaks, row 1").fill("6")
        press(page, "Save shift types")
        expect(section(page, "Shift types").get_by_role("alert").filter(has_text="Row 1")).to_be_visible()
        expect(box(page, "Latest: Breaks, row 1")).to_be_focused()
        box(page, "Latest: Breaks, row 1").fill("4")
        press(page, "Save shift types")
        expect(section(page, "Shift types")).to_contain_text("Saved.")

        rows = [f"{written(self.day(1)) if name == NAMES[1] else ''}\t{name}" for name in NAMES]
        paste(box(page, "Name: Agents, row 1"), "\r\n".join(["Leave\tName", *rows, ""]))
        press(page, "Save team")
        expect(section(page, "Team")).to_contain_text("Saved.")
        page.reload()
        expect(box(page, "Leave: Agents, row 2")).to_have_value(written(self.day(1))[4:])
        expect(box(page, "Latest: Breaks, row 1")).to_have_value("4")
        check_page(page)

    def plan(self):
        page = self.page
        self.go_to("Plan")
        hurry(page, "histories/*/forecasts", {"days": 3})
        page.get_by_text("time to search").first.click()
        fill_in(page, {"From": written(self.today), "First check at": "10:10", "Time to search": "10"})
        # A further check might fall due while the test runs.
        box(page, "Then every").clear()
        press(page, "Make the plan")
        expect_fault(page, "First check at", "10:00 or 11:00")
        box(page, "First check at").fill("10")
        press(page, "Make the plan")
        expect(section(page, "Roster")).to_be_visible()
        roster = shown_resource(page, self.http)
        asked = self.http.get(f"/v1/rosters/{roster['id']}/input").json()
        assert (asked["model"]["kind"], asked["model"]["chance"]) == ("service_chance", 0.9)
        assert (asked["update"]["notice_minutes"], asked["update"]["min_add_minutes"]) == (60, 120)
        shown = int(tile(page, "Days on target").inner_text().strip(">%"))
        assert abs(shown - 100 * roster["result"]["promise"]["chance"]) <= 1
        expect(section(page, "The week").locator("tbody tr").nth(2)).to_contain_text("Closed")
        expect(page.locator(".roster .until")).to_have_count(len(roster["result"]["assignments"]))
        check_page(page)
        return roster

    def edit(self, roster):
        page, grid = self.page, section(self.page, "Roster")
        grid.get_by_role("button", name=re.compile(f"^{NAMES[1]}, .*: Leave")).click()
        answer(page, "Change", {"Shift type": "Day", "Start": "9", "End": "13"})
        expect(grid).to_contain_text("Pay +80, paid hours +4")
        expect(grid.locator(".warning")).to_contain_text(re.compile(f"{NAMES[1]} works .* on leave"))
        press(page, "Save as a new plan")
        wages = section(page, "Side by side").get_by_role("row", name=re.compile("^Wages"))
        expect(wages.get_by_role("cell").last).to_have_text("+80")
        expect(grid.locator(".broken")).not_to_have_count(0)
        press(page, "Delete")
        answer(page, "Delete")
        page.get_by_role("link", name=roster["name"], exact=True).click()

    def cover_for_someone(self, roster):
        page, last = self.page, roster["result"]["assignments"][-1]
        name, date = NAMES[int(last["agent"][1:]) - 1], written(datetime.date.fromisoformat(last["date"]))
        press(page, "Someone is away")
        answer(page, "Plan anew", {"Agent": name, "From": date})
        expect(page.get_by_role("button", name=f"{name}, {date[:-5]}: Leave")).to_be_visible()
        page.get_by_role("link", name=roster["name"], exact=True).click()
        expect(page.get_by_role("heading", level=1)).to_have_text(roster["name"])

    def copy_export_and_serve(self, roster):
        page = self.page
        press(page, "Copy and change")
        answer(page, "Plan the copy", {"Calls": "20"})
        expect(page.get_by_role("heading", level=1)).to_have_text(f"{roster['name']}, calls +20%")
        calls = page.get_by_role("table", name="Assumptions").locator("tbody td")
        expect(calls).to_have_count(2)
        more, usual = (int(text.replace(",", "")) for text in calls.all_inner_texts())
        assert abs(more - 1.2 * usual) <= 2
        press(page, "Rename")
        answer(page, "Rename", {"Name": "A busy week"})
        expect(page.get_by_role("heading", level=1)).to_have_text("A busy week")

        page.get_by_role("link", name=roster["name"], exact=True).click()
        expect(page.get_by_role("heading", level=1)).to_have_text(roster["name"])
        press(page, "Export")
        with page.expect_download() as download:
            answer(page, "Download", {"File": "CSV: a row for each shift"})
        assert NAMES[2] in download.value.path().read_text(encoding="utf-8-sig")
        press(page, "Put in service")
        answer(page, "Put in service")

    def steer(self):
        page = self.page
        expect(page.get_by_role("heading", level=1)).to_have_text(f"Today, {written(self.today)}")
        paste(box(page, "Calls at 08:00"), "Calls\tAHT\r\n1019998\t5:10\r\n1019998\t305\r\n")
        press(page, "Save counts")
        page.get_by_role("button", name="Correct it: 1,019,998 calls at 08:00").click()
        expect(tile(page, "Calls counted")).to_have_text("None yet")
        paste(page.locator(":focus"), "45, 62")
        press(page, "Save counts")
        expect(tile(page, "Calls counted")).to_have_text("107")
        expect(page.locator("main")).not_to_contain_text("Held back")

        advice = section(page, "What to do now")
        expect(advice).to_contain_text("From the check at 10:00")
        days = self.http.get(f"/v1/centres/{self.stored()['id']}/days").json()["items"]
        assert len(days) == 2
        [day] = (each for each in days if each["date"] == str(self.today))
        day = self.http.get(f"/v1/days/{day['id']}").json()
        assert (day["actuals"][8:], day["handle_time_seconds"][8:]) == ([45, 62], [310, 305])
        called = {NAMES[int(each["agent"][1:]) - 1] for each in day["update"]["decision"]["agent_changes"]}
        named = set(advice.locator("li > b").all_text_contents())
        assert named
        assert named <= called
        check_page(page)

    def pay(self):
        page = self.page
        self.go_to("Did it pay?")
        fill_in(page, {"Replay the last": "1 week"})
        hurry(page, "backtests", {"last_date": str(self.day(-7)), "buffers": [0, 0.5]})
        press(page, "Replay")
        expect(section(page, "Cost against service")).to_be_visible()
        result = shown_resource(page, self.http)["result"]
        check_page(page)
        self.go_to("Did it pay?")
        expect(section(page, "Promised against achieved")).to_be_visible()
        expect(tile(page, "Pay for a day")).to_have_text(f"{result['model']['pay']:,.0f}")
        expect(page.locator(".tiles")).to_contain_text(f"{result['promise']['promised']:.0%} promised")
        expect(tile(page, "Pay at equal service")).to_be_visible()

        # The first release stored only total costs.
        released = {"result": result | {"promise": None, "equal_service": None}}
        page.route("**/v1/backtests/backtest_*", lambda route: route.fulfill(json=released), times=1)
        page.reload()
        expect(tile(page, "Mean cost of a day")).to_have_text(f"{result['model']['total_cost']:,.0f}")
        check_words(page)

    def delete(self):
        centre = self.stored()
        filed = [f"/v1/centres/{centre['id']}/{kind}" for kind in ("jobs", "days")]
        ids = [each["id"] for path in filed for each in self.http.get(path).json()["items"]]
        self.page.get_by_role("link", name="Centres").click()
        press(self.page, f"Delete: {MARKUP}")
        answer(self.page, "Delete")
        paths = [f"{each.partition('_')[0]}s/{each}" for each in (*ids, centre["id"], centre["team_id"])]
        paths.append(f"histories/{centre['history_id']}")
        assert {self.http.get(f"/v1/{path}").status_code for path in paths} == {404}


@pytest.mark.slow
def test_a_planner_does_the_whole_week(page, server, http):
    requested = []
    page.on("request", lambda request: requested.append(request.url))
    forecasts = http.get("/v1/forecasts?limit=1").json()
    page.goto(server.url)
    week = Week(page, http)
    week.set_up()
    week.calls()
    week.forecast()
    week.people()
    roster = week.plan()
    week.edit(roster)
    week.cover_for_someone(roster)
    week.copy_export_and_serve(roster)
    week.steer()
    week.pay()
    week.delete()
    assert http.get("/v1/forecasts?limit=1").json() == forecasts
    assert [url for url in requested if not url.removeprefix("blob:").startswith(server.url)] == []
