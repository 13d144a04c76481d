"""From the changes in each band to an update policy."""

from collections.abc import Sequence

import numpy as np

from solver.arrays import Floats, floats
from solver.demand.bands import Bands
from solver.demand.signal import first_counts
from solver.models.blocks.listing import read_adjustment
from solver.models.blocks.workforce import Workforce
from solver.problem.result import Caution
from solver.problem.schedule import Adjustment, UpdatePolicy, UpdateRule

UNREACHED = 1e-9
"""A band this unlikely tells a model nothing about what to do in it."""


def read_policy(workforce: Workforce, values: Floats, bands: Bands) -> UpdatePolicy | None:
    """A band that the forecast rules out takes the rule of the nearest one that it does not."""
    if workforce.layout.update is None:
        return None
    reached = np.flatnonzero(bands.probabilities > UNREACHED)
    nearest = [int(reached[np.abs(reached - band - 0.1).argmin()]) for band in range(bands.count)]
    return policy_from([read_adjustment(workforce, values, band) for band in nearest], bands)


def policy_from(adjustments: Sequence[Adjustment], bands: Bands) -> UpdatePolicy:
    problem = bands.scenarios.problem
    update, times, timeline = problem.update, problem.update_times, problem.forecast.timeline
    assert update is not None
    assert times is not None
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


def shared_rules(rules: int, bands: int) -> Caution:
    return Caution(
        code="shared_rules",
        detail=f"The {bands} bands share {rules} different rules, as the search did no better with more in "
        "the time it had. Ask for fewer update.bands, or raise solver.time_limit_seconds.",
    )
