"""The simulation as a kind of job."""

import solver
from app.jobs.kind import JobKind
from solver.problem import Simulation, SimulationResult

KIND = JobKind(
    name="simulation",
    path="/v1/simulations",
    input_model=Simulation,
    result_model=SimulationResult,
    work=solver.simulate,
)
