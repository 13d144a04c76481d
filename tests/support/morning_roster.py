"""A roster of three mornings, with an update at 09:30 that can call one agent in."""

import datetime as dt

from app.resources import samples

ONE_DAY = dt.timedelta(1)
MORNING = [0] * 16 + [12, 16, 20, 20, 20, 16, 16, 12] + [0] * 24
BUSY = [round(1.7 * each) for each in MORNING[:19]]
CREW, SPARE = ["A1", "A2", "A3", "A4"], ["S1", "S2", "S3"]


def roster_from(server, today, **changes):
    """The crew works all three mornings. The others could come in on one of them, for one a day is asked."""
    dates = [str(today + day * ONE_DAY) for day in range(3)]
    agents = [{"id": each, "name": f"Invented Person {each}", "contract": each[0]} for each in CREW + SPARE]
    shift = {"name": "day", "min_minutes": 240, "max_minutes": 240, "wage_per_hour": 20}
    closed = [{"start": "12:00", "end": "08:00"}]
    forecast = {"first_date": dates[0], "start": "00:00", "calls": MORNING * 3, "closed_hours": closed}
    request = samples.RUN | {
        "team": {"contracts": [{"name": "A"}, {"name": "S", "max_days_per_week": 1}], "agents": agents},
        "forecast": samples.FORECAST | forecast,
        "shift_catalog": {"templates": [shift]},
        "update": samples.RUN["update"] | {"every_day": True, "bands": 3, "max_agents_added": 1},
        "assignments": [{"agent": agent, "date": date, "shift": "day"} for agent in CREW for date in dates],
    }
    return server.succeeded(request | changes, "/v1/rosters")
