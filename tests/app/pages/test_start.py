import os
import signal

from playwright.sync_api import expect

from tests.app.pages.support import MARKUP, check_page, expect_fault, press, section, shown_resource, tile
from tests.support.histories import Centre, as_csv


def choose_file(page, name, text):
    page.get_by_label("history file").set_input_files(
        {"name": name, "mimeType": "text/csv", "buffer": text.encode()}
    )


def test_faults_stand_beside_their_fields_until_an_example_is_solved(page, server, http):
    requested = []
    page.on("request", lambda request: requested.append(request.url))
    page.goto(server.url)
    page.get_by_label("Calls answered").fill("120")
    press(page, "Solve")
    expect_fault(page, "Calls answered", r"99\.9")
    expect(page.get_by_label("Calls answered")).to_be_focused()
    page.get_by_label("Calls answered").fill("90")
    page.get_by_label("Count calls until").fill("10:10")
    press(page, "Solve")
    expect_fault(page, "Count calls until", "Use 10:00 or 10:30")
    check_page(page)

    press(page, "A day with breaks")
    page.get_by_label("Wage").fill("17.5")
    page.keyboard.press("Enter")
    expect(section(page, "Shifts")).to_contain_text("Break 1")
    expect(page.get_by_role("heading", level=1)).to_be_focused()
    run = shown_resource(page, http)
    asked = http.get(f"/v1/runs/{run['id']}/input").json()
    assert (asked["service"]["target"], asked["update"]) == (0.9, None)
    assert asked["shift_catalog"]["templates"][0]["wage_per_hour"] == 17.5

    page.go_back()
    expect(page.get_by_label("Wage")).to_have_value("17.5")
    expect(section(page, "Recent runs").get_by_role("link").first).to_have_text("A day with breaks")
    assert [url for url in requested if not url.startswith(server.url)] == []


def test_a_history_is_read_fitted_solved_and_backtested(page, server, http):
    page.goto(server.url)
    choose_file(page, "empty.csv", "Nothing to see\n")
    expect(page.locator("form .notice.error, form [aria-invalid=true]")).to_be_visible()

    history = Centre(calls=400, day_sd=0.1, hours=(8, 12)).history(19)
    choose_file(page, f"{MARKUP}.csv", as_csv(history, handle_times=False))
    expect(page.get_by_label("Date to plan")).to_have_value("2026-01-26")
    expect(page.get_by_label("Handle time")).to_have_value("300")
    page.get_by_label("Date to plan").fill("2026-01-01")
    expect_fault(page, "Date to plan", "2026-01-01")
    page.get_by_label("Date to plan").fill("2026-01-27")
    expect(page.locator("form")).to_contain_text("Tuesday 2026-01-27")
    check_page(page)
    press(page, "Solve")
    expect(page.get_by_role("heading", level=1)).to_contain_text(f"{MARKUP}.csv, 2026-01-27")
    press(page, "Put in service")
    expect(page.get_by_label("Date", exact=True)).to_have_value("2026-01-27")

    page.go_back()
    expect(page.get_by_role("dialog")).to_have_count(0)
    press(page, "Backtest on past days")
    expect(section(page, "Day by day")).to_be_visible()
    result = shown_resource(page, http)["result"]
    expect(tile(page, "Mean pay")).to_have_text(f"{result['model']['pay']:,.0f}")
    expect(section(page, "Cost against service").locator(".chart circle")).to_have_count(
        len(result["erlang_c"]) + 2
    )
    check_page(page)


def test_a_dropped_file_with_ambiguous_dates_asks_for_their_order(page, server):
    page.goto(server.url)
    rows = [f"0{day}/0{month}/2026,{hour}:00,50" for day in (3, 4) for month in (3, 4) for hour in (10, 11)]
    transfer = page.evaluate_handle(
        "(text) => { const d = new DataTransfer(); d.items.add(new File([text], 'a.csv')); return d }",
        "\n".join(["Date,Time,Calls", *rows]),
    )
    page.locator(".drop").dispatch_event("drop", {"dataTransfer": transfer})
    expect_fault(page, "Order of dates", "dmy")
    page.get_by_label("Order of dates").select_option("dmy")
    expect(page.locator("form")).to_contain_text("400 calls on 4 days")
    page.get_by_label("Other options").fill("duplicates=sum, layout=round")
    page.keyboard.press("Tab")
    expect_fault(page, "Other options", "round")


def test_a_run_shows_progress_and_can_be_cancelled(page, server, http):
    page.goto(server.url)
    solver = server.freeze_solver()
    try:
        press(page, "Solve")
        expect(page.get_by_role("progressbar")).to_be_visible()
        press(page, "Cancel")
        expect(page.locator("main")).to_contain_text("This run was cancelled.")
    finally:
        if solver in server.solver_pids():
            os.kill(solver, signal.SIGCONT)
    assert shown_resource(page, http)["status"] == "cancelled"
