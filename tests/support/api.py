"""A request that solves at once, and checks on error answers."""

from prometheus_client.parser import text_string_to_metric_families

TINY_RUN = {
    "forecast": {"start": "08:00", "interval_minutes": 60, "required_agents": [2, 3]},
    "shift_catalog": {"shifts": [{"name": "early", "start": "08:00", "minutes": 120, "cost": 10}]},
    "model": {"kind": "cover"},
}
TINY_RUN_COST = 30


def problem(response, status):
    """Check that the answer is a problem document with this status, and return it."""
    assert response.status_code == status, response.text
    assert response.headers["Content-Type"] == "application/problem+json"
    document = response.json()
    assert document["status"] == status
    assert document["detail"]
    return document


def fault(response):
    """The first fault of a 422."""
    return problem(response, 422)["errors"][0]


def metric(http, name, **labels):
    """The sum of the samples of this metric that have these labels."""
    response = http.get("/metrics")
    assert response.status_code == 200, response.text
    samples = (each for family in text_string_to_metric_families(response.text) for each in family.samples)
    return sum(each.value for each in samples if each.name == name and labels.items() <= each.labels.items())


def holds(now, then):
    """Whether all that was stored is still there. New fields may have joined it."""
    if isinstance(then, dict):
        return all(name in now and holds(now[name], value) for name, value in then.items())
    if isinstance(then, list):
        return len(now) == len(then) and all(map(holds, now, then))
    return now == then
