import pytest

from benchmarks import instances
from tests.support.plans import discrete, refusal

SHIFT = {"name": "a", "start": "08:00", "minutes": 120, "cost": 90}
TEMPLATE = {"name": "t", "min_minutes": 120, "max_minutes": 240, "wage_per_hour": 20}
SINGLE = instances.example("single-shift")["model"]


def shifts(*changes, **limits):
    return {
        "shift_catalog": {"shifts": [SHIFT | each for each in changes], "templates": [], "limits": limits}
    }


def template(**changes):
    return {"shift_catalog": {"templates": [TEMPLATE | changes]}}


def pause(after, minutes=30, **more):
    return {"after_minutes": after, "minutes": minutes} | more


@pytest.mark.parametrize(
    ("changes", "pointer", "words"),
    [
        ({"forecast": {"calls": [1, -1]}}, "/forecast/calls/1", "-1 is too small"),
        ({"forecast": {"calls": ["1"]}}, "/forecast/calls/0", "without quotes"),
        ({"forecast": {"start": "8:00"}}, "/forecast/start", "HH:MM"),
        ({"forecast": {"handle_time_seconds": [300]}}, "/forecast/handle_time_seconds", "8 intervals"),
        ({"forecast": {"busyness": {"kind": "beta"}}}, "/forecast/busyness/kind", "gamma"),
        ({"forecast": {"busyness": discrete([1, 2], [0.5, 0.2])}}, "/forecast/busyness/probabilities", "0.7"),
        ({"forecast": {"calls": [1] * 2100}}, "/forecast/calls", "44 days"),
        ({"forecast": {"calls": [0, 0, 0, 5]}}, "/update/at", "No calls are expected"),
        ({"forecast": {"closed_hours": [{"start": "11:00", "end": "12:00"}]}}, "/forecast/calls/6", "closed"),
        (
            {"forecast": {"closed_hours": [{"start": "11:40", "end": "08:00"}]}},
            "/forecast/calls/7",
            "part of",
        ),
        (
            {"forecast": {"calls": [1e6] * 8}, "service": {"max_occupancy": 0.1}},
            "/forecast/calls/0",
            "500,000",
        ),
        ({"forecast": {"handle_time_seconds": 900_000, "calls": [9000] * 8}}, "/forecast/calls/0", "500,000"),
        ({"service": {"targt": 0.9}}, "/service/targt", "Did you mean target?"),
        ({"service": {"max_abandon_rate": 0.1}}, "/service/max_abandon_rate", "patience_seconds"),
        ({"service": {"shrinkage": [0.1]}}, "/service/shrinkage", "one per interval"),
        ({"update": {"at": "09:40"}}, "/update/at", "09:30 or 10:00"),
        ({"update": {"at": "08:00"}}, "/update/at", "08:30 or later"),
        ({"update": {"at": "12:00"}}, "/update/at", "outside the forecast"),
        ({"update": {"notice_minutes": 150}}, "/update/notice_minutes", "day is over"),
        ({"update": {"release_refund_per_hour": 22}}, "/update/release_refund_per_hour", "at most 20"),
        ({"update": {"band_edges": [1]}}, "/update/band_edges", "Both"),
        ({"model": {"interval_weights": [1]}}, "/model/interval_weights", "8 intervals"),
        ({"model": SINGLE}, "/shift_catalog", "single_shift"),
        (shifts({"start": "08:02"}), "/shift_catalog/shifts/0/start", "none is planned below"),
        (shifts({"minutes": 101}), "/shift_catalog/shifts/0/minutes", "intervals of 1 minute,"),
        (shifts({}, {}), "/shift_catalog/shifts/1/name", "also offered"),
        (shifts({"breaks": [pause(120)]}), "/shift_catalog/shifts/0/breaks/0/after_minutes", "outside"),
        (
            shifts({"breaks": [pause(30, 14)]}),
            "/shift_catalog/shifts/0/breaks/0/minutes",
            "5-minute parts",
        ),
        (shifts({"min_agents": 3, "max_agents": 2}), "/shift_catalog/shifts/0/min_agents", "max_agents"),
        (shifts({"min_agents": 3}, max_agents=2), "/shift_catalog/limits/max_agents", '"a" call for 3'),
        (shifts({"min_agents": 3}, seats=2), "/shift_catalog/limits/seats", "3 at 08:00"),
        (
            shifts({"min_agents": 1}, {"name": "b", "min_agents": 1}, max_distinct_shifts=1),
            "/shift_catalog/limits/max_distinct_shifts",
            "2 shifts",
        ),
        (
            shifts({"min_agents": 1, "part_time": True}, max_part_time_share=0.5),
            "/shift_catalog/limits/max_part_time_share",
            "part-time",
        ),
        (template(weekdays=["mon"]), "/shift_catalog/templates/0/weekdays", "first_date"),
        (shifts({"weekdays": ["mon"], "day": 1}), "/shift_catalog/shifts/0/day", "weekdays"),
        (shifts({"weekdays": ["monday"]}), "/shift_catalog/shifts/0/weekdays/0", "'mon'"),
        ({"forecast": {"first_date": "9999-12-31"}}, "/forecast/first_date", "too late"),
        (template(min_minutes=300, max_minutes=300), "/shift_catalog/templates/0", "fits"),
        (
            template(breaks=[pause(0, latest_after_minutes=60), pause(60)]),
            "/shift_catalog/templates/0/breaks/1/after_minutes",
            "apart",
        ),
    ],
)
def test_a_fault_names_its_field_and_a_remedy(changes, pointer, words):
    request = instances.example("small-centre")
    for part, fields in changes.items():
        request[part] |= fields
    fault = refusal(request)
    assert fault.pointer == pointer
    assert words in fault.detail


@pytest.mark.parametrize(
    ("model", "words"),
    [
        ({"back_office_hours": discrete([9e6], [1])}, "given in hours"),
        (
            {
                "method": "cvar",
                "back_office_hours": {"kind": "gamma", "mean": 50, "sd": 5, "scenarios": 10_000},
            },
            "at most 5,000 values",
        ),
    ],
)
def test_back_office_work_that_is_too_large_is_refused(model, words):
    fault = refusal(instances.single_shift(**model))
    assert fault.pointer == "/model/back_office_hours"
    assert words in fault.detail


def test_an_engine_that_cannot_take_the_model_is_refused_by_name():
    fault = refusal(instances.example("shortfall-limit", solver={"engine": "glop"}))
    assert (fault.pointer, fault.detail[:33]) == ("/solver/engine", "glop cannot solve shortfall_limit")
