"""The run as a kind of job."""

import solver
from app.jobs.kind import JobKind
from solver.problem import Problem, Result

KIND = JobKind(name="run", path="/v1/runs", input_model=Problem, result_model=Result, work=solver.solve)
