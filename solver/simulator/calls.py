"""All that is random about some days. Drawn once, it can be given to one plan after another."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats, Ints, ints


@dataclass(frozen=True)
class Calls:
    """The calls of independent days, in order of arrival.

    Times are seconds on one clock, on which each day begins where the one before ends.
    """

    counts: Ints
    """By day and interval."""
    interval_seconds: float
    arrivals: Floats
    handle_times: Floats
    deadlines: Floats
    """When each caller hangs up; infinity for one who never does."""


def draw_calls(
    counts: Ints,
    handle_seconds: Floats,
    interval_seconds: float,
    patience_seconds: float | None,
    generator: np.random.Generator,
    lognormal_cv: float | None = None,
) -> Calls:
    """Place the calls of each day (row) and interval at random within it, around its mean handle time.

    Handle times are exponential, unless they are to be lognormal with this coefficient of variation.
    """
    cells = np.arange(counts.size).repeat(counts.ravel())
    total = len(cells)
    arrivals = generator.random(total)
    arrivals += cells
    arrivals.sort()
    arrivals *= interval_seconds
    if lognormal_cv is None:
        handle_times = generator.standard_exponential(total)
    else:
        log_sd = np.sqrt(np.log1p(lognormal_cv**2))
        handle_times = generator.lognormal(-(log_sd**2) / 2, log_sd, total)
    handle_times *= np.full(counts.shape, handle_seconds).take(cells)
    if patience_seconds is None:
        deadlines = np.full(total, np.inf)
    else:
        deadlines = arrivals + generator.exponential(patience_seconds, total)
    return Calls(counts, interval_seconds, arrivals, handle_times, deadlines)


def on_the_phones(agents: Ints, presence: Floats, rounding: Floats) -> Ints:
    """Shrinkage leaves parts of agents. A uniform number for each day rounds them, so the mean is right."""
    return ints(np.floor(agents * presence + rounding[:, None] * (1 - 1e-9) + 1e-9))
