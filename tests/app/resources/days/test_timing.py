"""The clock and the rules of timing, at moments that a test cannot wait for."""

from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.resources import samples
from app.resources.days.clock import instant
from app.resources.days.plan import DatedPlan
from app.resources.days.tables import CheckpointRecord, DayRecord
from app.resources.days.timing import TOO_LATE, Decide, ReportMissingActuals, Wait, next_step
from solver.problem import Decision, Problem
from solver.problem.timeline import minute_of

DUE = datetime(2027, 6, 1, 9, 30, tzinfo=UTC)
CHANGES = [
    ("Europe/Paris", date(2027, 3, 28)),
    ("Europe/Paris", date(2027, 10, 31)),
    ("America/Santiago", date(2024, 9, 7)),
    ("Australia/Lord_Howe", date(2024, 10, 6)),
    ("Pacific/Apia", date(2011, 12, 29)),
]


def plan_for(forecast=(), zone="UTC", on=date(2027, 6, 1), **update):
    parts = {"forecast": samples.FORECAST | dict(forecast), "update": samples.RUN["update"] | update}
    return DatedPlan(Problem.model_validate(samples.RUN | parts), None, on, ZoneInfo(zone))


def after(seconds):
    return DUE + timedelta(seconds=seconds)


def step(seconds, actuals, plan=None, sent=-100, further=(), **state):
    """What a day with the default grace period calls for, so many seconds after its update was due."""
    plan = plan or plan_for()
    update = CheckpointRecord(position=3, due_at=DUE, **{"status": "scheduled"} | state)
    others = [
        CheckpointRecord(position=each, due_at=plan.start_of(each), status="scheduled") for each in further
    ]
    day = DayRecord(
        grace_seconds=60, actuals=actuals, actuals_updated_at=after(sent), checkpoints=[update, *others]
    )
    found = next_step(plan, day, after(seconds))
    return found and found[1]


@pytest.mark.parametrize(
    ("on", "clock", "utc"),
    [
        ("2027-03-27", "09:30", "2027-03-27T08:30Z"),
        ("2027-03-28", "09:30", "2027-03-28T07:30Z"),
        ("2027-03-28", "02:30", "2027-03-28T01:00Z"),  # Skipped, so at the jump.
        ("2027-10-31", "02:30", "2027-10-31T00:30Z"),  # Shown twice, so the first time.
        ("2027-10-31", "09:30", "2027-10-31T08:30Z"),
    ],
)
def test_paris_across_daylight_saving(on, clock, utc):
    assert instant(
        date.fromisoformat(on), minute_of(clock), ZoneInfo("Europe/Paris")
    ) == datetime.fromisoformat(utc)


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.sampled_from(CHANGES), st.integers(0, 200) | st.integers(1400, 1600))
def test_an_instant_is_the_first_at_which_the_clock_has_reached_the_time(change, minute):
    zone, midnight = ZoneInfo(change[0]), datetime(*change[1].timetuple()[:3])
    wall = midnight + timedelta(minutes=minute)
    moment = wall.replace(tzinfo=UTC) - timedelta(hours=15)
    while moment.astimezone(zone).replace(tzinfo=None) < wall:
        moment += timedelta(minutes=1)
    assert instant(change[1], minute, zone) == moment


def test_a_later_day_of_the_run_is_placed_after_the_clock_change():
    week = {"start": "00:00", "interval_minutes": 240, "calls": [100] * 18}
    plan = plan_for(week, "Europe/Paris", date(2027, 3, 27), at="08:00", day=2)
    assert plan.start_of(plan.times.counted.stop) == datetime(2027, 3, 29, 6, tzinfo=UTC)
    assert plan.uncounted([1] * 13, 14) == [13]
    assert not plan.can_estimate([1] * 12, 14)


def test_skipped_intervals_need_no_count_and_shorten_no_notice():
    night = plan_for({"start": "01:00"}, "Europe/Paris", date(2027, 3, 28), at="01:30", notice_minutes=60)
    assert night.uncounted([1, 1], 5) == [4]
    assert night.earliest_change(1, night.start_of(1)) == night.start_of(1) + timedelta(hours=1)


def test_complete_counts_are_decided_when_due_and_not_before():
    assert step(-1, [1, 1, 1]) is None
    assert step(0, [0, 0, 0]) == Decide(late=False, actionable_from=DUE)
    assert step(0, [None, 1, 1], plan_for({"calls": [0] + [100] * 7})) == Decide(False, DUE)
    assert step(5, [1, 1, 1], status="decided") is None


def test_missing_counts_get_the_grace_period():
    waiting = {"status": "waiting", "waiting_until": after(60)}
    assert step(1, [1, 1]) == Wait(after(60))
    assert step(59, [1, 1], **waiting) is None
    assert step(41, [1, 1, 1], sent=40, **waiting) == Decide(False, DUE)
    assert step(61, [1, 1], **waiting) == Decide(False, DUE)
    assert (
        step(61, [], **waiting) == step(61, [None, None, None, 9], **waiting) == ReportMissingActuals(False)
    )


def test_the_grace_period_starts_over_after_downtime():
    assert step(600, []) == step(600, [1], status="waiting", waiting_until=after(60)) == Wait(after(660))
    assert step(661, [1], status="waiting", waiting_until=after(660)) == Decide(True, after(661))


def test_a_late_update_keeps_the_notice_or_is_missed():
    plan = plan_for(notice_minutes=45)
    assert step(1, [1, 1, 1], plan) == Decide(False, after(3600))
    assert step(600, [1, 1, 1], plan) == Decide(True, after(3600))
    assert step(1200, [1, 1, 1], plan) == Decide(True, after(1200 + 2700))
    assert step(105 * 60 - 1, [1, 1, 1], plan).late
    assert step(105 * 60, [1, 1, 1], plan) == TOO_LATE


def test_a_decision_is_worth_sending_until_its_last_change_ends():
    times = {"start": "09:30", "day": 0, "minutes": 60, "shift_start": "08:00", "shift_day": 0}
    change = times | {"shift": "day", "agents": 1, "shift_minutes": 150}
    decision = Decision(add=[change], release=[], agents_per_interval=[], update_cost=0, busyness=1)
    assert plan_for().last_change(decision) == after(3600)


def test_counts_reported_missing_get_a_second_chance_while_it_helps():
    missing = {"status": "actuals_missing", "event_id": "event_1"}
    assert step(65, [], **missing) is None
    assert step(65, [1, 1, 1], sent=64, **missing) == Decide(True, after(65))
    assert step(65, [1], **missing) == Wait(after(125))
    assert step(150 * 60, [1, 1, 1], **missing) is None


def test_the_next_checkpoint_ends_the_grace_period():
    minutes = plan_for({"start": "09:27", "interval_minutes": 1})
    assert step(60, [1], minutes, further=[4], status="waiting", waiting_until=after(90)) == Decide(
        False, DUE
    )
