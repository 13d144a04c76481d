"""Pay at equal service: what Erlang C pays with the buffer at which it serves as well as the model.

Service is the mean amount by which a day misses the target. Unlike the share of days that meet it, that also
tells a near miss from a disaster, and varies far less by chance.
"""

from collections.abc import Mapping

import numpy as np

from solver.arrays import Floats, Ints, floats
from solver.problem.backtest import DayReplay, EqualService

_RESAMPLES = 400
# A forecast errs the same way for days on end, so days are resampled in runs of about a week.
_LONGEST_RUN, _FEWEST_RUNS = 5, 6


def at_equal_service(model: list[DayReplay], rivals: Mapping[float, list[DayReplay]]) -> EqualService | None:
    """For rivals by rising buffer. None unless one serves as well as the model, and a leaner one worse."""
    everyone = [model, *rivals.values()]
    pay = floats([[day.pay for day in each] for each in everyone])
    miss = floats([[day.service_level_shortfall for day in each] for each in everyone])
    mean_pay, mean_miss = pay.mean(axis=1), miss.mean(axis=1)
    if not rivals or not mean_miss[1:].min() <= mean_miss[0] <= mean_miss[1]:
        return None
    if not mean_miss[1] or not mean_pay[1:].all():
        return None
    rival_pay = at_the_miss(mean_miss[0], mean_miss[1:], mean_pay[1:])
    days = resamples(len(model))
    shares = [
        1 - paid[0] / at_the_miss(missed[0], missed[1:], paid[1:])
        for paid, missed in zip(pay[:, days].mean(axis=2).T, miss[:, days].mean(axis=2).T, strict=True)
    ]
    return EqualService(
        service_level_shortfall=mean_miss[0],
        buffer=at_the_miss(mean_miss[0], mean_miss[1:], floats(list(rivals))),
        pay=mean_pay[0],
        erlang_c_pay=rival_pay,
        share_saved=1 - mean_pay[0] / rival_pay,
        standard_error=np.std(shares, ddof=1) if len(model) > 1 else None,
    )


def at_the_miss(miss: float, misses: Floats, values: Floats) -> float:
    """Interpolate between plans from lean to safe, which have these misses and values.

    The miss falls ever more slowly with the buffer, so a straight line would overcharge the rival; its root
    is nearly straight. For no miss at all, the rival is given its last buffer that has one.
    """
    own, others = np.sqrt(miss), np.sqrt(misses)
    as_good = int(np.argmax(others <= own)) if others.min() <= own else len(others)
    if as_good in (0, len(others)) or not own:
        return float(values[max(as_good - 1, 0)])
    pair = [as_good, as_good - 1]
    return float(np.interp(own, others[pair], values[pair]))


def resamples(days: int) -> Ints:
    """The circular block bootstrap: rows of days."""
    run = int(np.clip(days // _FEWEST_RUNS, 1, _LONGEST_RUN))
    starts = np.random.default_rng(0).integers(days, size=(_RESAMPLES, -(-days // run), 1))
    return ((starts + np.arange(run)) % days).reshape(_RESAMPLES, -1)[:, :days]
