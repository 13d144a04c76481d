"""Replays a North American bank's calls, and sets the time to fit a day beside the time to solve it.

    python -m benchmarks.bank_backtest bank_calls_2003.csv

The file is `bank_calls` from the R package fpp3 (Weinberg, Brown and Stroud, 2007) as CSV, with a column of
dates and times and one of calls. It is not part of this project.
"""

import argparse
import statistics
import time
from pathlib import Path

import solver
from app.commands.terminal import progress_bar, table
from solver.problem import Backtest, FitRequest, History, Problem
from solver.reading.options import ReadOptions
from solver.reading.reader import read_history

MOST_OVER_PERFECT, LEAST_DAYS_MET = 0.12, 0.88
HOURS = {"start": "07:00", "end": "21:00", "interval_minutes": 30, "handle_time_seconds": 300}
WHOLE_HOURS = {"length_every_minutes": 60}
CHOICES = {
    "service": {"target": 0.8, "within_seconds": 20},
    "shift_catalog": {
        "templates": [
            {"name": "short", "min_minutes": 240, "max_minutes": 300, "wage_per_hour": 2.2, **WHOLE_HOURS},
            {"name": "long", "min_minutes": 360, "max_minutes": 540, "wage_per_hour": 2, **WHOLE_HOURS},
        ]
    },
    "model": {"kind": "expected_cost", "understaffing_cost_per_hour": 20},
    "update": {"at": "10:00", "add_cost_per_hour": 2.4, "release_refund_per_hour": 1},
}


def seconds_to_fit_and_solve(history: History) -> tuple[float, float]:
    """Medians over the last days, whose fits have the most history to read."""
    fitting, solving = [], []
    for day in history.days[-7:]:
        began = time.perf_counter()
        forecast = solver.fit_forecast(history, FitRequest(date=day.date, **HOURS)).forecast
        fitted = time.perf_counter()
        solver.solve(Problem(forecast=forecast, **CHOICES))
        fitting.append(fitted - began)
        solving.append(time.perf_counter() - fitted)
    return statistics.median(fitting), statistics.median(solving)


def main() -> None:
    parser = argparse.ArgumentParser(description="Replay a bank's calls.")
    parser.add_argument("file", type=Path)
    parser.add_argument("--days", nargs=2, type=int, default=(101, 164), metavar=("FIRST", "LAST"))
    arguments = parser.parse_args()
    history = read_history(arguments.file.read_bytes(), ReadOptions()).history()
    first, last = (history.days[number - 1].date for number in arguments.days)
    request = {"history": history, "first_date": first, "last_date": last, **HOURS, **CHOICES}
    with progress_bar() as report:
        result = solver.backtest(Backtest(**request), report)
        for_counts = solver.backtest(Backtest(**request, plan_for_counts=True, buffers=[]), report).model
    models = [result.model, for_counts.model_copy(update={"name": "the same with plan_for_counts"})]

    rows = [("", "Cost a day", "Over perfect information", "Days that met 80/20")]
    for each in (*models, *result.erlang_c, result.perfect_information):
        met = f"{each.days_met_target} of {result.days_replayed}, {each.share_of_days_met_target:.1%}"
        rows.append((each.name, f"{each.total_cost:,.0f}", f"{each.share_over_perfect_information:.2%}", met))
    print(f"{first} to {last}", *table(rows), sep="\n")
    print(
        f"Goals: at most {MOST_OVER_PERFECT:.0%} over perfect information, {LEAST_DAYS_MET:.0%} of days met."
    )
    for each in models:
        cost = "reached" if each.share_over_perfect_information <= MOST_OVER_PERFECT else "MISSED"
        days = "reached" if each.share_of_days_met_target >= LEAST_DAYS_MET else "MISSED"
        print(f"  {each.name}: cost {cost}, days {days}")
    fitting, solving = seconds_to_fit_and_solve(history)
    print(f"A day takes {fitting:.2f} s to fit and {solving:.2f} s to solve: ratio {fitting / solving:.2f}.")


if __name__ == "__main__":
    main()
