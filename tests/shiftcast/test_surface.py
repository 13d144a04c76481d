"""What `import shiftcast` offers, and how its calls refuse wrong types."""

import inspect
import pickle
import subprocess
import sys
import typing
from importlib.metadata import version

import pytest

import shiftcast
import solver
from tests.support.api import TINY_RUN, TINY_RUN_COST


def test_every_call_and_model_of_the_solver_is_offered():
    for module in (solver, solver.problem):
        for name in module.__all__:
            assert getattr(shiftcast, name) is getattr(module, name)
    everything = {}
    exec("from shiftcast import *", everything)
    assert {*solver.__all__, *solver.problem.__all__, "read_history"} <= everything.keys() & set(
        dir(shiftcast)
    )
    assert shiftcast.__version__ == version("shiftcast")
    assert not hasattr(shiftcast, "slove")


WITHOUT_EXTRAS = f"""
import sys
sys.modules.update(pandas=None, matplotlib=None)
import shiftcast
assert "solver" not in sys.modules
shiftcast.read_history(b"date,time,calls\\n2026-03-02,08:00,5\\n2026-03-02,08:30,7\\n")
problem = shiftcast.Problem(**{TINY_RUN})
assert "solver" in sys.modules and "numba" not in sys.modules
result = shiftcast.solve(problem)
assert "<table>" in result._repr_html_()
for call in (result.to_frame, result.plot):
    try:
        call()
    except ImportError as error:
        print(error)
assert not {{"app", "fastapi", "sqlalchemy", "dbos"}} & set(sys.modules)
"""


@pytest.mark.slow
def test_the_library_needs_neither_the_service_nor_the_extra():
    ended = subprocess.run([sys.executable, "-c", WITHOUT_EXTRAS], capture_output=True, text=True)
    assert ended.returncode == 0, ended.stderr
    assert "pip install pandas" in ended.stdout
    assert "pip install matplotlib" in ended.stdout


@pytest.mark.parametrize("wrong", [{"forecast": {}}, "run.json", None, 3], ids=repr)
@pytest.mark.parametrize("name", solver.__all__)
def test_a_wrong_type_is_refused_by_the_name_of_its_argument(name, wrong):
    call = getattr(shiftcast, name)
    required = [each for each in inspect.signature(call).parameters.values() if each.default is each.empty]
    for tried in required:
        arguments = {each.name: _an_instance(each.annotation) for each in required if each is not tried}
        with pytest.raises(TypeError, match=rf"{name}\(\): `{tried.name}` must be an? \w+"):
            call(**arguments, **{tried.name: wrong})


def test_the_refusal_says_what_to_do():
    problem = shiftcast.Problem(**TINY_RUN)
    result = shiftcast.solve(problem=problem, progress=None)
    assert result.objective == TINY_RUN_COST
    with pytest.raises(TypeError, match=r"not a dict. Make one with Problem\(\*\*fields\)"):
        solver.solve(TINY_RUN)
    with pytest.raises(TypeError, match="`progress` must be a function or None, not a bool"):
        solver.solve(problem, True)
    with pytest.raises(TypeError, match=r"not a Result\. Pass it as `result`"):
        solver.decide(result, problem, shiftcast.Counts(calls=[1]))
    with pytest.raises(TypeError, match=r"Simulation.of_run\(\): `problem` must be a Problem"):
        shiftcast.Simulation.of_run(result, problem)
    with pytest.raises(TypeError, match="read_history"):
        solver.fit_forecast("calls.csv", shiftcast.FitRequest(date="2026-03-02"))


@pytest.mark.parametrize("name", solver.__all__)
def test_a_call_travels_to_another_process_by_its_name(name):
    assert pickle.loads(pickle.dumps(getattr(solver, name))) is getattr(solver, name)


def _an_instance(annotation):
    return (typing.get_args(annotation) or [annotation])[0].model_construct()
