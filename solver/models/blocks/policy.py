"""From the changes in each band to an update policy."""

from collections.abc import Sequence

from solver.arrays import floats
from solver.demand.bands import Bands
from solver.demand.signal import first_counts
from solver.problem.schedule import Adjustment, UpdatePolicy, UpdateRule


def policy_from(adjustments: Sequence[Adjustment], bands: Bands) -> UpdatePolicy:
    problem = bands.scenarios.problem
    update, timeline = bands.update, problem.forecast.timeline
    assert update is not None
    times = update.times(timeline)
    expected_calls = float(floats(problem.forecast.calls)[times.counted].sum())
    edges = [0.0, *bands.edges.tolist(), None]
    counts = first_counts(bands.edges, expected_calls)
    fewest, most = [0, *counts.tolist()], [*(counts - 1).tolist(), None]
    if update.estimator != "ratio":
        fewest = most = [None] * bands.count
    rules = [
        UpdateRule(
            **dict(adjustment),
            busyness_from=edges[band],
            busyness_to=edges[band + 1],
            calls_from=fewest[band],
            calls_to=most[band],
            probability=min(float(bands.probabilities[band]), 1.0),
        )
        for band, adjustment in enumerate(adjustments)
    ]
    return UpdatePolicy(
        at=update.at,
        day=timeline.day(times.counted.stop),
        effective_from=timeline.clock(times.effective),
        expected_calls=expected_calls,
        rules=rules,
    )
