"""Replays the calls of three real centres: the pay saved at equal service, and whether promises are kept.

    python -m benchmarks.bank_backtest BANK_FILE TECHNION_FILE [--only pay|promise] [--steering none|once]

The bank is `bank_calls` from the R package fpp3 (Weinberg, Brown and Stroud, 2007) as CSV, whole and with
each call kept with a chance of 0.09. The Technion's file has the half-hourly calls and talk times of an
Israeli bank in 1999 (Guedj and Mandelbaum). Neither is part of this project.
"""

import argparse
import datetime
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

import solver
from app.commands.terminal import table
from solver.arrays import Floats, floats, ints
from solver.problem import Backtest, BacktestResult, History
from solver.problem.backtest import DayReplay
from solver.reading.options import ReadOptions
from solver.reading.reader import read_history
from solver.studies.backtesting.equal_service import at_the_miss, resamples

DAYS, DAYS_AHEAD, MISS, THINNED = 60, 14, 0.02, 0.09
PRICES = (35, 55, 100)
BUFFERS = [-0.1, -0.05, 0, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.6]
CHANCES = (0.7, 0.9)
SHIFTS = {"name": "day", "min_minutes": 240, "max_minutes": 540, "length_every_minutes": 60}
CHOICES = {
    "service": {"target": 0.8, "within_seconds": 20},
    "shift_catalog": {"templates": [SHIFTS | {"wage_per_hour": 20}]},
    "interval_minutes": 30,
    "days_ahead": DAYS_AHEAD,
    "solver": {"relative_gap": 0.005},  # Ten times as fast, for thousands of plans.
}
UPDATE = {
    "notice_minutes": 30,
    "add_cost_per_hour": 24,
    "min_add_minutes": 120,
    "release_refund_per_hour": 10,
}
STEERING = {
    "none": None,
    "once": UPDATE | {"at": "10:00", "bands": 5},
    "hourly": UPDATE | {"at": "08:00", "every_minutes": 60, "bands": 3},
}


@dataclass(frozen=True)
class Centre:
    name: str
    history: History
    options: dict[str, Any]

    def backtest(self, steering: str, model: dict[str, Any], buffers: list[float]) -> BacktestResult:
        request = CHOICES | self.options | {"update": STEERING[steering], "model": model, "buffers": buffers}
        first = self.history.days[-DAYS].date
        return solver.backtest(Backtest(**request, history=self.history, first_date=first))


def centres(bank_file: Path, technion_file: Path) -> Iterator[Centre]:
    bank, technion = (
        read_history(each.read_bytes(), ReadOptions()).history() for each in (bank_file, technion_file)
    )
    options = {"start": "07:00", "end": "21:00", "handle_time_seconds": 300, "country": "US"}
    yield Centre("Bank", bank, options)
    generator = np.random.default_rng(0)
    thinned = [
        day.model_copy(update={"calls": generator.binomial(ints(day.calls), THINNED).tolist()})
        for day in bank.days
    ]
    yield Centre(f"Bank x {THINNED}", bank.model_copy(update={"days": thinned}), options)
    # Its week is Sunday to Thursday, and August is missing.
    last = datetime.date(1999, 7, 29)
    days = [day for day in technion.days if day.date <= last and day.date.weekday() not in (4, 5)]
    options = {"start": "07:00", "end": "24:00", "country": "IL"}
    yield Centre("Technion", technion.model_copy(update={"days": days}), options)


def pay_at_the_miss(plans: list[list[DayReplay]]) -> Floats:
    """For plans from lean to safe: on the days as they were, and then on each resample of them."""
    pay = floats([[day.pay for day in each] for each in plans])
    miss = floats([[day.service_level_shortfall for day in each] for each in plans])
    if not miss.mean(axis=1).min() <= MISS <= miss[0].mean():
        raise SystemExit(f"The misses {miss.mean(axis=1).round(3)} do not bracket {MISS}.")
    samples = [np.arange(pay.shape[1]), *resamples(pay.shape[1])]
    return floats(
        [at_the_miss(MISS, miss[:, days].mean(axis=1), pay[:, days].mean(axis=1)) for days in samples]
    )


def pay_saved(centre: Centre, steering: str) -> tuple[str, ...]:
    models = [{"kind": "expected_cost", "understaffing_cost_per_hour": price} for price in PRICES]
    results = [centre.backtest(steering, model, BUFFERS * (model is models[0])) for model in models]
    rivals = [[day.erlang_c[number] for day in results[0].days] for number in range(len(BUFFERS))]
    own = [[day.model for day in result.days] for result in results]
    saved, *resampled = 1 - pay_at_the_miss(own) / pay_at_the_miss(rivals)
    return centre.name, f"{saved:.1%}", f"{np.std(resampled, ddof=1):.1%}"


def promise_kept(centre: Centre, steering: str, chance: float) -> tuple[str, ...]:
    promise = centre.backtest(steering, {"kind": "service_chance", "chance": chance}, []).promise
    assert promise is not None
    shares = (chance, promise.promised, promise.achieved, promise.standard_error)
    return centre.name, *(f"{each:.1%}" for each in shares)


def main() -> None:
    parser = argparse.ArgumentParser(description="Replay the calls of three real centres.")
    parser.add_argument("bank", type=Path)
    parser.add_argument("technion", type=Path)
    parser.add_argument("--only", choices=["pay", "promise"])
    parser.add_argument("--steering", choices=STEERING, default="hourly")
    arguments = parser.parse_args()
    all_three, steering = list(centres(arguments.bank, arguments.technion)), arguments.steering
    if arguments.only != "promise":
        rows = [pay_saved(centre, steering) for centre in all_three]
        print(*table([("", "Pay saved at equal service", "Standard error"), *rows]), sep="\n")
    if arguments.only != "pay":
        rows = [promise_kept(centre, steering, chance) for centre in all_three for chance in CHANCES]
        print(*table([("", "Asked", "Promised", "Achieved", "Standard error"), *rows]), sep="\n")
    print(f"{time.process_time():.0f} s of processor time.")


if __name__ == "__main__":
    main()
