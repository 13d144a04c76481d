"""Fits to invented histories, against their known truth."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import ValidationError

import solver
from app.resources import samples
from solver.problem import FitRequest, History, HistoryDay, Problem
from tests.support.fits import assert_near, codes, edited, effects, fit, refusal
from tests.support.histories import Centre, day

STEADY = Centre(day_sd=0.03)
WEEK = (1.2, 1, 1, 0.95, 0.9, 0.4, 0.3)


@pytest.fixture(scope="module")
def forecast():
    history = Centre(calls=400, day_sd=0.1, wander_sd=0.2, hours=(9, 12)).history(42)
    return fit(history, 42, handle_time_seconds=None).forecast


def test_a_small_centre_gets_its_profile_weekday_and_handle_times():
    centre = Centre(calls=500, day_sd=0.05)
    fitted = fit(centre.history(42), 42, handle_time_seconds=None)
    assert_near(fitted, centre.mean(42), 0.08)
    assert effects(fitted)["weekday"] == pytest.approx(0.2, abs=0.08)
    assert fitted.forecast.handle_time_seconds == pytest.approx(centre.seconds(), rel=0.08)
    assert fitted.warnings == []


def test_poisson_noise_is_not_uncertainty_of_the_rate():
    fits = [fit(Centre(calls=500).history(182, seed), 182) for seed in range(5)]
    # A day's count varies by 4%, and an interval's by 18%. What is left is the error of the estimates.
    assert np.median([each.fit.uncertainty.day_sd for each in fits]) < 0.02
    assert np.median([each.fit.uncertainty.interval_sd for each in fits]) < 0.03
    fitted = fits[0]
    assert fitted.fit.uncertainty.morning_carry_over < 0.1
    accuracy = fitted.fit.accuracy
    assert accuracy.interval_error == pytest.approx(accuracy.unavoidable_interval_error, rel=0.08)
    assert effects(fitted).keys() <= {"weekday", "recent_days"}


@pytest.mark.parametrize("weeks", [2, 3, 4])
def test_a_short_steady_history_gives_a_steady_forecast(weeks):
    days = [HistoryDay(date=day(number), start="08:00", calls=[50] * 8) for number in range(7 * weeks)]
    found = fit(History(interval_minutes=60, days=days), 7 * weeks).fit
    assert found.total_calls == pytest.approx(400, rel=0.005)
    assert found.uncertainty.day_sd < 0.03


def test_planning_for_counts_adds_the_poisson_variance():
    forecast = fit(Centre(calls=2000).history(91), 91, plan_for_counts=True).forecast
    assert np.square(forecast.error_factors).sum(axis=0) * forecast.calls == pytest.approx(1, rel=0.1)


@pytest.mark.parametrize(("day_sd", "wander_sd"), [(0.15, 0), (0.05, 0.15)])
def test_the_uncertainty_and_what_the_morning_says_match_the_truth(day_sd, wander_sd):
    centre = Centre(day_sd=day_sd, wander_sd=wander_sd)
    history, rates = centre.draw(365)
    fitted = fit(history, 365)
    errors = np.log([rate / centre.mean(number) for number, rate in rates.items()])
    weights = centre.mean(365)
    early, late = (np.average(errors[:, part], 1, weights[part]) for part in (slice(6), slice(6, None)))
    unsure = fitted.fit.uncertainty
    assert unsure.interval_sd == pytest.approx(np.hypot(day_sd, wander_sd), rel=0.15)
    assert unsure.morning_carry_over == pytest.approx(np.polyfit(early, late, 1)[0], abs=0.15)
    assert fitted.fit.accuracy.days_within_80_band == pytest.approx(0.8, abs=3 * np.sqrt(0.16 / 60))


def test_the_bands_hold_on_new_days_of_small_centres():
    centre, scores = Centre(calls=500, day_sd=0.1, memory=0.4), []
    for seed in range(20):
        history, rates = centre.draw(43, seed)
        fitted = fit(history, 42).fit
        scores.append(np.log(rates[42].sum() / fitted.total_calls) / fitted.uncertainty.day_sd)
    # Three standard errors.
    assert np.mean(scores) == pytest.approx(0, abs=3 / np.sqrt(20))
    assert np.std(scores) == pytest.approx(1, abs=3 / np.sqrt(40))


def test_yesterday_counts_if_errors_last_and_less_for_a_later_day():
    centre = Centre(calls=20_000, day_sd=0.15, memory=0.85)
    history, rates = centre.draw(200)
    tomorrow, later = fit(history, 200), fit(history, 221)
    yesterday = rates[199].sum() / centre.mean(199).sum()
    assert tomorrow.fit.total_calls == pytest.approx(centre.mean(200).sum() * yesterday**0.85, rel=0.05)
    busier = fit(replace(centre, factors={199: 1.15}).history(200), 200)
    assert busier.fit.total_calls / tomorrow.fit.total_calls == pytest.approx(1.15**0.85, abs=0.05)
    assert tomorrow.fit.uncertainty.day_sd == pytest.approx(0.15 * np.sqrt(1 - 0.85**2), rel=0.2)
    assert later.fit.uncertainty.day_sd > 1.4 * tomorrow.fit.uncertainty.day_sd


@pytest.mark.parametrize(
    ("centre", "effect"),
    [
        (Centre(day_sd=0.03, growth=0.004), "trend"),
        (Centre(day_sd=0.03, shift=(140, 1.5)), "level_shift"),
        (Centre(day_sd=0.03, factors=dict.fromkeys((28, 56, 86, 116, 147), 1.25)), "turn_of_month"),
    ],
)
def test_a_real_effect_is_found_and_followed(centre, effect):
    fitted = fit(centre.history(147), 147)
    assert effects(fitted)[effect] > 0.1
    assert_near(fitted, centre.mean(147) * centre.factors.get(147, 1), 0.06)


def test_the_time_of_year_is_found_in_two_years():
    centre = Centre(
        day_sd=0.03, factors={n: np.exp(0.3 * np.cos(2 * np.pi * n / 365.25)) for n in range(800)}
    )
    fitted = fit(centre.history(640), 730)
    assert_near(fitted, centre.mean(730) * centre.factors[730], 0.06)
    assert codes(fitted) == ["far_ahead"]


def test_wild_days_move_nothing():
    fitted = fit(Centre(day_sd=0.03, factors={9: 5, 21: 0.1, 53: 3}).history(56), 56)
    assert fitted.fit.unusual_days == [day(9), day(21), day(53)]
    assert_near(fitted, STEADY.mean(56), 0.04)
    assert fitted.fit.uncertainty.day_sd < 0.06
    assert codes(fitted) == ["last_day_unusual"]


def test_spikes_outages_gaps_and_a_cut_last_day_move_nothing():
    def spoil(number, calls):
        changed = {14: [*calls[:5], 9000, *calls[6:]], 35: [0] * 6 + calls[6:], 39: calls[:5]}
        return changed.get(number, [None] * 8 + calls[8:] if number % 4 == 0 else calls)

    fitted = fit(edited(STEADY.history(42), spoil), 42)
    assert_near(fitted, STEADY.mean(42), 0.05)
    assert fitted.fit.uncertainty.interval_sd < 0.06
    assert fitted.fit.unusual_days == []


def test_longer_opening_hours_are_followed():
    history = edited(STEADY.history(84), lambda number, calls: calls if number >= 63 else calls[:16])
    fitted = fit(history, 84)
    assert fitted.forecast.calls[16:] == pytest.approx(STEADY.mean(84)[16:], rel=0.2)


def test_closed_days_are_left_out_and_the_rush_after_them_is_learnt():
    closed = (9, 24, 45, 64, 80)
    rush = Centre(day_sd=0.03, factors={number + 1: 1.3 for number in closed}).history(86)
    history = edited(rush, lambda n, calls: None if n in closed[:2] else [0] * 20 if n in closed else calls)
    after = fit(history, 87, holidays=[day(86)])
    assert after.fit.closed_days == [day(number) for number in closed]
    assert_near(after, 1.3 * STEADY.mean(87), 0.06)
    assert_near(fit(history, 87), STEADY.mean(87), 0.06)


def test_an_open_holiday_is_forecast_from_the_earlier_ones():
    history = Centre(day_sd=0.03, factors={10: 0.4, 36: 0.4}).history(56)
    assert_near(fit(history, 56, holidays=[day(10), day(36), day(56)]), 0.4 * STEADY.mean(56), 0.08)
    assert codes(fit(history, 56, holidays=[day(56)])) == ["holiday_not_seen"]


def test_each_weekday_has_its_own_hours_and_profile():
    centre = Centre(day_sd=0.03, weekdays=WEEK[:6])
    saturday = fit(centre.history(56), 61)
    assert (saturday.forecast.start, len(saturday.forecast.calls)) == ("10:00", 12)
    assert_near(saturday, centre.mean(61)[4:16], 0.06)
    assert fit(centre.history(56), 61, start="08:00").forecast.calls[:4] == [0] * 4


def test_a_centre_that_never_closes_can_be_forecast_across_midnight():
    centre = Centre(day_sd=0.03, weekdays=WEEK, hours=(0, 24))
    history = centre.history(60)
    assert_near(fit(history, 62), centre.mean(62), 0.07)
    night = fit(history, 60, start="18:00", end="06:00", interval_minutes=60)
    assert_near(night, np.append(centre.mean(60)[36:], centre.mean(61)[:12]).reshape(-1, 2).sum(axis=1), 0.12)


def test_only_earlier_days_are_used():
    history = Centre(day_sd=0.1, wander_sd=0.1).history(70)
    earlier = History(interval_minutes=30, days=history.days[:25])
    assert fit(history, 35, handle_time_seconds=None) == fit(earlier, 35, handle_time_seconds=None)


def test_a_short_history_is_said_to_be_short():
    fitted = fit(STEADY.history(3), 3)
    assert codes(fitted) == ["short_history", "weekday_not_seen"]
    assert fitted.fit.uncertainty.day_sd > 0.1
    assert fitted.fit.accuracy is None


@pytest.mark.parametrize(
    ("number", "options", "pointer", "words"),
    [
        (2, {}, "/date", "too short"),
        (27, {}, "/date", "Sunday"),
        (28, {"start": "08:10"}, "/start", "Use 08:00"),
        (28, {"start": "19:00"}, "/start", "18:00"),
        (28, {"start": "20:00", "end": "22:00"}, "/start", "other hours"),
        (28, {"start": "08:00", "end": "11:30", "interval_minutes": 60}, "/end", "Use 11:00"),
        (28, {"interval_minutes": 45}, "/interval_minutes", "multiple of 30"),
    ],
)
def test_what_cannot_be_forecast_is_refused(number, options, pointer, words):
    fault = refusal(STEADY.history(28), number, **options)
    assert fault.pointer == pointer
    assert words in fault.detail


@pytest.mark.parametrize(
    "model",
    [
        {"kind": "cover"},
        {"kind": "worst_case", "understaffing_cost_per_hour": 100, "busyness_min": 0.8, "busyness_max": 1.2},
        {"kind": "shortfall_limit", "max_shortfall_share": 0.02},
        {
            "kind": "shortfall_limit",
            "max_shortfall_share": 0.02,
            "ambiguity": {"kind": "relative", "radius": 0.2},
        },
        {"kind": "global_service_level", "max_expected_shortfall": 0.02},
        {
            "kind": "single_shift",
            "method": "robust",
            "wage_per_hour": 20,
            "overtime_per_hour": 30,
            "back_office_hours": {"kind": "normal", "mean": 5, "sd": 1},
            "understaffing_cost_per_hour": 100,
        },
    ],
    ids=lambda model: model["kind"],
)
def test_every_model_accepts_a_fitted_forecast(model, forecast):
    assert forecast.error_factors
    catalog = None if model["kind"] == "single_shift" else samples.SHIFT_CATALOG
    problem = Problem(
        forecast=forecast,
        service=samples.SERVICE,
        shift_catalog=catalog,
        model=model,
        solver={"relative_gap": 0.05},
    )
    assert solver.solve(problem).expected.service_level > 0.6


COUNTS = st.none() | st.sampled_from([0, 0, 0.01, 1, 2, 30, 31, 5000, 1e9])


@st.composite
def odd_histories(draw):
    minutes, days = draw(st.sampled_from([7, 30, 240])), []
    for number in sorted(
        draw(st.sets(st.integers(0, draw(st.sampled_from([6, 20, 500]))), min_size=3, max_size=16))
    ):
        calls = draw(st.lists(COUNTS, min_size=1, max_size=6))
        seconds = draw(st.lists(COUNTS, min_size=len(calls), max_size=len(calls)))
        start = draw(st.sampled_from(["00:00", "08:00", "08:00", "20:00"]))
        days.append(HistoryDay(date=day(number), start=start, calls=calls, handle_time_seconds=seconds))
    return History(interval_minutes=minutes, days=days)


@pytest.mark.filterwarnings("error")
@settings(max_examples=40, deadline=None, derandomize=True, database=None)
@given(
    odd_histories(),
    st.sampled_from([1, 7, 10_000]),
    st.sampled_from([{}, {"start": "08:00", "end": "08:00"}, {"end": "12:00"}, {"handle_time_seconds": 60}]),
    st.sampled_from([{}, {"days": 1}, {"days": 9, "country": "DE"}, {"days": 2, "interval_minutes": 1}]),
)
def test_any_history_gives_a_forecast_or_a_refusal_of_the_request(history, ahead, hours, days):
    options = {"handle_time_seconds": None} | hours | days
    number = (history.days[-1].date - day(0)).days + ahead
    try:
        fitted = fit(history, number, **options)
    except ValidationError:
        fault = refusal(history, number, **options)
        assert fault.pointer[1:] in FitRequest.model_fields
    else:
        assert fitted.fit.uncertainty.calls_low <= fitted.fit.uncertainty.calls_high
        assert min(fitted.forecast.calls) >= 0
