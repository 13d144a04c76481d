"""The replayed days, added up and put into words."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from solver.arrays import floats
from solver.problem.backtest import (
    Backtest,
    BacktestDay,
    BacktestResult,
    BufferedReplay,
    DayReplay,
    OverallReplay,
    Replay,
    SkippedDay,
)
from solver.problem.result import Caution
from solver.studies.backtesting.plans import ReplayedDay, baselines, price_of
from solver.studies.yardsticks import NOT_PRICED

_FEW_DAYS = 20
_BASES = {"weekday_average": "the weekday average", "fitted": "the fitted forecast"}


def summarise(backtest: Backtest, replayed: list[ReplayedDay], skipped: list[SkippedDay]) -> BacktestResult:
    days = [each.day for each in replayed]
    name = backtest.model.kind + (" with update" if backtest.update else "")
    model = _overall(name, [day.model for day in days], days)
    erlang_c = []
    for number, (basis, buffer) in enumerate(baselines(backtest)):
        own = [day.erlang_c[number] for day in days]
        extra = floats([each.total_cost - day.model.total_cost for each, day in zip(own, days, strict=True)])
        erlang_c.append(
            BufferedReplay(
                **dict(_overall(f"Erlang C on {_BASES[basis]} {buffer * 100:+.4g}%", own, days)),
                forecast=basis,
                buffer=buffer,
                extra_cost=extra.mean(),
                extra_cost_standard_error=extra.std(ddof=1) / np.sqrt(len(days)) if len(days) > 1 else None,
            )
        )
    return BacktestResult(
        summary=_in_words(model, erlang_c, len(days)),
        days_replayed=len(days),
        understaffing_cost_per_hour=price_of(backtest),
        model=model,
        erlang_c=erlang_c,
        perfect_information=_overall("perfect information", [day.perfect_information for day in days], days),
        days=days,
        skipped_days=skipped,
        warnings=list(_cautions(backtest, replayed, len(skipped))),
    )


def _overall(name: str, replays: list[DayReplay], days: list[BacktestDay]) -> OverallReplay:
    means = {field: np.mean([getattr(each, field) for each in replays]) for field in Replay.model_fields}
    means["service_level"] = np.average(
        [each.service_level for each in replays], weights=[day.calls for day in days]
    )
    least = np.mean([day.perfect_information.total_cost for day in days])
    met = sum(each.met_target for each in replays)
    return OverallReplay(
        **means,
        name=name,
        share_over_perfect_information=means["total_cost"] / least - 1 if least > 0 else None,
        days_met_target=met,
        share_of_days_met_target=met / len(days),
    )


def _in_words(model: OverallReplay, erlang_c: list[BufferedReplay], days: int) -> str:
    def outcome(replay: OverallReplay) -> str:
        over = replay.share_over_perfect_information
        against = "" if over is None else f" ({over:+.1%} against perfect information)"
        return (
            f"cost {replay.total_cost:,.0f} a day{against} and met the target on "
            f"{replay.share_of_days_met_target:.0%} of days."
        )

    sentences = [f"Over {days} days, {model.name} {outcome(model)}"]
    for basis in _BASES:
        if tried := [each for each in erlang_c if each.forecast == basis]:
            best = min(tried, key=lambda each: each.total_cost)
            sentences.append(f"{best.name}, the cheapest buffer in hindsight, {outcome(best)}")
    return " ".join(sentences)


def _cautions(backtest: Backtest, replayed: list[ReplayedDay], skipped: int) -> Iterator[Caution]:
    days = len(replayed)
    if not price_of(backtest):
        yield NOT_PRICED
    if days < _FEW_DAYS:
        yield Caution(
            code="few_days",
            detail=f"Only {days} days were replayed, so chance may decide which way to plan looks best. "
            f"Replay {_FEW_DAYS} or more.",
        )
    if not backtest.plan_for_counts and sum(each.mostly_chance for each in replayed) > days / 2:
        yield Caution(
            code="counts_are_noisy",
            detail="With so few calls an interval, chance moves the counts more than the forecast errs. "
            "Scoring on the counts then overstates understaffing, and favours large buffers. Read wages "
            "beside the days that met the target, or set plan_for_counts to plan for this score.",
        )
    if skipped:
        yield Caution(code="days_skipped", detail=f"{skipped} days were left out. `skipped_days` says why.")
    if unproven := sum(not each.proven for each in replayed):
        yield Caution(
            code="perfect_information_not_proven",
            detail=f"On {unproven} days time ran out before perfect information was proven optimal, so it "
            "may cost less than shown. Raise solver.time_limit_seconds.",
        )
    raised = [(each.day.date, caution) for each in replayed for caution in each.plan.warnings]
    for code, count in Counter(caution.code for _, caution in raised).items():
        date, first = next(pair for pair in raised if pair[1].code == code)
        yield Caution(code=code, detail=f"For the plans of {count} days, first {date}: {first.detail}")
