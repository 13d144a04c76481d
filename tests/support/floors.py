"""Small random floors that combine breaks, limits, nights and updates, and the laws that their plans obey."""

import itertools
from types import SimpleNamespace

import numpy as np
import pytest

from solver.problem import Problem
from tests.support.plans import SERVICE, assert_change_adds_up, discrete, identity


def random_floor(seed, model, days=1):
    rng = np.random.default_rng(seed)

    def sometimes(value, chance=0.3):
        return value if rng.random() < chance else None

    def given(**fields):
        return {name: value for name, value in fields.items() if value is not None}

    lunch = {"name": "lunch", "minutes": int(rng.choice([60, 120])), "after_minutes": 120}
    lunch |= {"latest_after_minutes": int(rng.choice([180, 240])), "paid": bool(rng.random() < 0.4)}
    rest = {"name": "rest", "minutes": 60, "after_minutes": 360}
    full = given(name="full", min_minutes=480, max_minutes=540, wage_per_hour=10, breaks=[lunch, rest])
    full |= given(start_every_minutes=60 if days == 1 else 180, min_agents=sometimes(2, 0.15))
    part = given(name="part", min_minutes=180, max_minutes=180, wage_per_hour=12, part_time=True)
    part |= given(start_every_minutes=60 if days == 1 else 180, max_agents_per_shift=sometimes(4, 0.2))
    hours = 10 if days == 1 else 24 * days
    busyness = np.sort(rng.uniform(0.5, 1.5, 4)).round(2)
    return {
        "forecast": {
            "start": "08:00" if days == 1 else "00:00",
            "interval_minutes": 60,
            "calls": rng.uniform(30, 130, hours).round().tolist(),
            "handle_time_seconds": 300,
            "busyness": discrete(busyness.tolist(), rng.dirichlet(np.full(4, 3)).tolist()),
            "persistence": float(rng.choice([1, 0.7])),
            "cyclic": days > 1 and bool(rng.random() < 0.5),
        },
        "service": SERVICE | given(shrinkage=sometimes(0.1)),
        "shift_catalog": {
            "templates": [full, part],
            "limits": given(
                max_agents=sometimes(18 if days == 1 else 45),
                seats=sometimes(13),
                max_part_time_share=sometimes(0.3),
            ),
        },
        "model": model,
        "update": given(
            at=f"{rng.integers(10, 13)}:00",
            add_cost_per_hour=float(rng.choice([11, 15])),
            release_refund_per_hour=float(rng.choice([4, 9])),
            bands=None if model["kind"] == "worst_case" else 3,
            every_day=days > 1,
            notice_minutes=sometimes(60),
            min_add_minutes=sometimes(120),
            max_agents_added=sometimes(3),
            move_break_cost=sometimes(1.5),
        ),
    }


def minute_of_looks(looks):
    """A stand-in for `time` on which a minute passes when it has been looked at this often."""
    ticks = itertools.count()
    return SimpleNamespace(monotonic=lambda: 60 * next(ticks) / looks)


def assert_rules_make_sense(request, result):
    """Checked from the answer alone, as a supervisor would."""
    for policy in result.update_policies:
        one_day = request | {"update": request["update"] | {"day": policy.day, "every_day": False}}
        hours = [sum(rule.agents_per_interval) for rule in policy.rules]
        assert hours == sorted(hours)
        for rule in policy.rules:
            assert_change_adds_up(one_day, result.schedule, result.agents_per_interval, rule)
            assert not set(map(_whole_shift, rule.add)) & set(map(_whole_shift, rule.release))
            assert rule.update_cost == pytest.approx(_cost_by_hand(one_day, result.schedule, policy, rule))


def _whole_shift(change):
    return change.shift, change.shift_start, change.shift_day, change.shift_minutes


def _minute(day, clock):
    return day * 1440 + int(clock[:2]) * 60 + int(clock[3:])


def _cost_by_hand(request, schedule, policy, rule):
    """The paid hours of each shift from the change on, before and after it, and the breaks that moved."""
    update, since = Problem(**request).update, _minute(policy.day, policy.effective_from)
    kinds = {each["name"]: each for each in request["shift_catalog"]["templates"]}
    planned, placed = ({identity(each): each for each in entries} for entries in (schedule, rule.breaks))

    def paid_hours(key, agents, entry):
        name, start, day, minutes = key
        begins = _minute(day, start)
        total = agents * (begins + minutes - max(begins, since))
        for pause in kinds[name].get("breaks", []):
            if pause.get("paid", True):
                continue
            for taken in (each for each in entry.breaks if each.name == pause["name"]) if entry else ():
                first = _minute(taken.day, taken.start)
                total -= taken.agents * max(first + taken.minutes - max(first, since), 0)
        return total / 60

    cost = 0
    for changes, sign, price in (
        (rule.add, 1, update.add_cost_per_hour),
        (rule.release, -1, update.release_refund_per_hour),
    ):
        for change in changes:
            key = _whole_shift(change)
            before = planned[key].agents if key in planned else 0
            after = paid_hours(key, before + sign * change.agents, placed.get(key))
            cost += price * (after - paid_hours(key, before, planned.get(key)))
    return cost + update.move_break_cost * moved_breaks(schedule, rule, since)[0]


def moved_breaks(schedule, rule, since):
    """Of the scheduled agents who stay: the breaks that move, and all that have not begun."""
    planned, moved, ahead = {identity(each): each for each in schedule}, 0, 0
    for entry in (each for each in rule.breaks if identity(each) in planned):
        for name in {each.name for each in entry.breaks}:
            old, new = (
                {
                    each.start: each.agents
                    for each in own.breaks
                    if each.name == name and _minute(each.day, each.start) >= since
                }
                for own in (planned[identity(entry)], entry)
            )
            staying = min(sum(old.values()), sum(new.values()))
            moved += staying - sum(min(agents, new.get(start, 0)) for start, agents in old.items())
            ahead += staying
    return moved, ahead


def share_of_breaks_moved(result):
    """Over all rules, each weighted by its chance."""
    counts = sum(
        rule.probability
        * np.array(moved_breaks(result.schedule, rule, _minute(policy.day, policy.effective_from)))
        for policy in result.update_policies
        for rule in policy.rules
    )
    return counts[0] / max(counts[1], 1e-9)
