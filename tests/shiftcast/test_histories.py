import datetime
import io
import warnings

import numpy as np
import pandas as pd
import pytest
from pydantic import ValidationError

import shiftcast

TEXT = "date,time,queue,calls,aht\n" + "".join(
    f"2026-03-{day},{time},{queue},{calls},{300 + calls}\n"
    for day in (23, 24)
    for time, calls in (("08:00", 10), ("08:30", 20), ("09:00", 30))
    for queue in ("Café", "Sales")
)
STARTS = pd.DatetimeIndex([f"2026-03-{day} {at}" for day in (27, 30) for at in ("08:00", "08:30", "09:00")])
CALLS = [10, 20, 30, 40, 50, 60]

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def counts(history):
    return {f"{day.date} {day.start}": day.calls for day in history.days}


def test_every_kind_of_source_gives_the_same_history(tmp_path):
    path = tmp_path / "calls.csv"
    path.write_text(TEXT, encoding="cp1252")
    expected = shiftcast.read_history(TEXT.encode(), queues=["Café"])
    assert counts(expected) == {"2026-03-23 08:00": [10, 20, 30], "2026-03-24 08:00": [10, 20, 30]}
    with path.open("rb") as binary, path.open(encoding="cp1252") as text:
        frame = pd.read_csv(io.StringIO(TEXT))
        for source in (path, str(path), binary, text, io.StringIO(TEXT), frame, frame.sample(frac=1)):
            assert shiftcast.read_history(source, queues="Café") == expected
        assert not binary.closed
    assert shiftcast.read_history(expected.to_frame()) == expected
    assert shiftcast.read_history(path).days[0].calls == [20, 40, 60]


@pytest.mark.parametrize(
    ("source", "options"),
    [
        (pd.DataFrame({"calls": CALLS}, STARTS), {}),
        (pd.Series(CALLS, STARTS), {}),
        (pd.Series(CALLS, STARTS.to_period("30min")), {}),
        (pd.DataFrame({"start": STARTS, "calls": CALLS}).set_index("start", drop=False), {}),
        # The clocks change between the two days.
        (pd.Series(CALLS, STARTS.tz_localize("Europe/Paris")), {}),
        (
            pd.Series(CALLS, STARTS.tz_localize("Europe/Paris").tz_convert("UTC")),
            {"timezone": "Europe/Paris"},
        ),
        (
            pd.Series(CALLS, STARTS.tz_localize("Asia/Tokyo").tz_convert("Europe/Paris")),
            {"timezone": "Asia/Tokyo"},
        ),
        (pd.DataFrame({"date": STARTS.normalize(), "time": STARTS - STARTS.normalize(), "calls": CALLS}), {}),
        (pd.Series(CALLS, [STARTS.date, STARTS.time]), {}),
        (pd.Series(CALLS, [STARTS.date, STARTS.time]).unstack(), {}),
        (pd.DataFrame({"queue": "a", "calls": CALLS}, STARTS).set_index("queue", append=True), {}),
    ],
)
def test_a_dataframe_keeps_its_times(source, options):
    before = source.copy()
    history = shiftcast.read_history(source, **options)
    assert counts(history) == {"2026-03-27 08:00": CALLS[:3], "2026-03-30 08:00": CALLS[3:]}
    assert source.equals(before)


@pytest.mark.parametrize("dtype", ["float64", "Float64", "object"])
def test_gaps_stay_unknown_and_durations_become_seconds(dtype):
    calls = pd.Series([1.125, np.nan, 3.125, 4.125, 5.125, 6.125], STARTS, dtype=dtype)
    handle_times = pd.to_timedelta([301.5, None, 59.9999, 3700, 300, 300], unit="s")
    history = shiftcast.read_history(pd.DataFrame({"calls": calls, "aht": handle_times}))
    assert history.days[0].calls == [1.125, None, 3.125]
    assert history.days[0].handle_time_seconds == pytest.approx([301.5, None, 60])
    assert history.days[1].handle_time_seconds[0] == pytest.approx(3700)


def test_a_frame_of_single_calls_is_counted():
    starts = pd.Timestamp("2026-03-02 08:00:07.25") + pd.to_timedelta(np.arange(60) * 59, unit="s")
    frame = pd.DataFrame({"call_start": starts, "talk_time": datetime.timedelta(minutes=4)})
    [day] = shiftcast.read_history(frame, interval_minutes=30).days
    assert (day.calls, day.handle_time_seconds) == ([31, 29], [240, 240])


def test_the_readers_warnings_reach_the_caller():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        shiftcast.read_history(pd.Series(CALLS, STARTS.tz_localize("UTC")))
    [warning] = (each for each in caught if each.message.code == "times_in_utc")
    assert (warning.category, warning.filename) == (shiftcast.HistoryWarning, __file__)


@pytest.mark.parametrize(
    ("source", "options", "error", "message"),
    [
        (None, {}, TypeError, "`source` must be a path"),
        ({"calls": [1]}, {}, TypeError, "not dict"),
        (TEXT, {}, ValueError, "StringIO"),
        ("no-such.csv", {}, FileNotFoundError, "no-such.csv"),
        (TEXT.encode(), {"time_zone": "UTC"}, TypeError, "Did you mean `timezone`"),
        (TEXT.encode(), {"queues": 3}, TypeError, "`queues`"),
        (TEXT.encode(), {"queues": []}, ValueError, "`queues` is empty"),
        (TEXT.encode(), {"queues": ["Support"]}, ValidationError, "Support"),
        (TEXT.encode(), {"date_order": "upwards"}, ValidationError, "date_order"),
        (pd.DataFrame(), {}, ValidationError, "(?i)empty|no "),
    ],
    ids=lambda value: type(value).__name__,
)
def test_a_mistake_is_named(source, options, error, message):
    with pytest.raises(error, match=message):
        shiftcast.read_history(source, **options)
