import pytest

from benchmarks import instances
from solver.problem import Forecast, Problem, ShiftCatalog
from solver.shifts.catalog import expand


def starts(start, hours, **template):
    forecast = Forecast(start=start, interval_minutes=60, required_agents=[1] * hours)
    catalog = ShiftCatalog(
        templates=[{"name": "t", "min_minutes": 120, "max_minutes": 120, "wage_per_hour": 1} | template]
    )
    return [forecast.timeline.minute(shift.start) // 60 for shift in expand(catalog, forecast)]


@pytest.mark.parametrize(("example", "count"), [("hospital-cover", 162), ("shortfall-limit", 17)])
def test_templates_give_as_many_shifts_as_the_thesis_counts(example, count):
    problem = Problem(**instances.example(example))
    assert len(expand(problem.shift_catalog, problem.forecast)) == count


@pytest.mark.parametrize(
    ("start", "hours", "template", "expected"),
    [
        ("08:00", 6, {"earliest_start": "06:00", "latest_start": "09:00"}, [8, 9]),
        ("08:00", 6, {"earliest_start": "06:00", "start_every_minutes": 120}, [8, 10, 12]),
        ("22:00", 8, {"latest_start": "01:00"}, [22, 23, 24, 25]),
        ("22:00", 8, {"earliest_start": "02:00"}, [26, 27, 28]),
        ("00:00", 48, {"earliest_start": "23:00", "latest_start": "00:00"}, [0, 23, 24]),
    ],
)
def test_start_windows(start, hours, template, expected):
    assert starts(start, hours, **template) == expected


def test_only_long_shifts_get_the_lunch_and_it_is_unpaid():
    lunch = {"minutes": 60, "after_minutes": 120, "paid": False, "min_shift_minutes": 240}
    template = {
        "name": "t",
        "min_minutes": 120,
        "max_minutes": 240,
        "wage_per_hour": 10,
        "latest_start": "08:00",
        "breaks": [lunch],
    }
    shifts = expand(
        ShiftCatalog(templates=[template]),
        Forecast(start="08:00", interval_minutes=60, required_agents=[1] * 4),
    )
    assert [(shift.cost, len(shift.windows)) for shift in shifts] == [(20, 0), (30, 0), (30, 1)]


@pytest.mark.parametrize(
    ("hours", "cyclic", "closed"),
    [
        ({"start": "22:00", "end": "01:00"}, False, [0, 22, 23, 24, 46, 47]),
        ({"start": "12:10", "end": "12:20", "day": 1}, False, [36]),
        ({"start": "22:30", "end": "01:30", "day": 1}, False, [46, 47]),
        ({"start": "22:30", "end": "01:30", "day": 1}, True, [0, 1, 46, 47]),
    ],
)
def test_no_shift_touches_closed_hours(hours, cyclic, closed):
    forecast = Forecast(
        start="00:00", interval_minutes=60, required_agents=[0] * 48, closed_hours=[hours], cyclic=cyclic
    )
    catalog = ShiftCatalog(
        templates=[{"name": "t", "min_minutes": 60, "max_minutes": 300, "wage_per_hour": 1}]
    )
    worked = {each % 48 for shift in expand(catalog, forecast) for each in range(shift.start, shift.end)}
    assert sorted(set(range(48)) - worked) == closed


def test_a_span_of_a_day_or_more_names_the_day_on_which_it_ends():
    timeline = Forecast(start="00:00", interval_minutes=60, required_agents=[0] * 72).timeline
    assert timeline.spans([1, *range(8, 60)]) == "01:00 on day 0 to 02:00, 08:00 on day 0 to 12:00 on day 2"
