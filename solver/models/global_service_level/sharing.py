"""Neighbouring bands may share a rule, which makes the programs smaller and the plan a little dearer."""

from collections.abc import Iterator

import numpy as np

from solver.arrays import Floats, Ints, ints
from solver.demand.bands import Bands
from solver.models.blocks.costs import UNREACHED
from solver.models.blocks.layout import Layout
from solver.models.global_service_level.base_program import Setting

# Rules × the intervals that an update can change.
_FIRST_CELLS, _MOST_CELLS = 200, 4_000
GROWTH = 4


def sharings(bands: Bands) -> Iterator[Ints]:
    """The rule of each band, for ever more rules. A band that is never reached has none of its own."""
    corrections = Layout.of(bands.scenarios.problem, peak=0).corrections
    width, chances = sum(len(np.r_[each.intervals]) for each in corrections), bands.probabilities
    reached = chances > UNREACHED
    if width <= 0 or reached.sum() * width > 1.5 * _FIRST_CELLS:
        yield np.zeros(bands.count, dtype=np.int64)
    if width <= 0:
        return
    own = ints(np.maximum(np.cumsum(reached) - 1, 0))
    # Rare bands lie far apart, so they are merged less than their chances alone would have it.
    weights = np.sqrt(chances) * reached
    position: Floats = (np.cumsum(weights) - weights / 2) / weights.sum()
    count = max(_FIRST_CELLS // width, 2)
    while 1.5 * count < reached.sum():
        yield ints(np.unique(ints(position[reached] * count), return_inverse=True)[1][own])
        count *= GROWTH
        if min(count, reached.sum()) * width > _MOST_CELLS:
            return
    yield own


def has_every_rule(setting: Setting, bands: Bands) -> bool:
    return bool(
        setting.workforce.settled.all() or len(setting.cell_of) == (bands.probabilities > UNREACHED).sum()
    )
