"""What can be refused at submission, beyond the fields' own checks."""

from solver.arrays import floats
from solver.demand.bands import bands_for
from solver.demand.distributions import Outcomes
from solver.demand.generation import at_busyness, scenarios_for
from solver.demand.scenarios import Scenarios
from solver.problem.models import WorstCase
from solver.problem.problem import Problem
from solver.queueing.calculator import check_load
from solver.shifts.catalog import expand
from solver.shifts.limits import check_limits
from solver.shifts.remainders import check_update


def checked_scenarios(problem: Problem) -> Scenarios:
    forecast, model, catalog = problem.forecast, problem.model, problem.shift_catalog
    scenarios = scenarios_for(problem)
    if forecast.calls is not None:
        check_load(scenarios.peak_load, "/forecast/calls")
    if isinstance(model, WorstCase):
        busiest = at_busyness(problem, Outcomes(floats([model.busyness_max]), floats([1])))
        check_load(busiest.peak_load, "/forecast/calls")
    if catalog is not None:
        shifts = expand(catalog, forecast)
        check_limits(shifts, catalog.limits, forecast.timeline)
        if problem.update:
            rules = model.pieces + 1 if isinstance(model, WorstCase) else bands_for(scenarios).count
            check_update(shifts, forecast.timeline, problem.update, rules)
    return scenarios
