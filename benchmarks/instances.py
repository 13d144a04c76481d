"""Requests built from the parameters in Liao's thesis, and a large invented week."""

import json
from pathlib import Path

import numpy as np
from scipy import stats

EXAMPLES = Path(__file__).parent.parent / "examples"


def example(name, **changes):
    return json.loads((EXAMPLES / f"{name}.json").read_text()) | changes


def gamma_grid(shape, scale, low, high, count):
    """Equidistant values with normalised gamma densities."""
    values = np.linspace(low, high, count)
    density = stats.gamma.pdf(values, shape, scale=scale)
    return {
        "kind": "discrete",
        "values": values.tolist(),
        "probabilities": (density / density.sum()).tolist(),
    }


def single_shift(scenarios=200, work=600, price=300, **model):
    """Section 3.4.1."""
    request = example("single-shift")
    request["forecast"]["busyness"]["scenarios"] = scenarios
    hours = {"kind": "normal", "mean": work, "sd": work / 10, "scenarios": 100}
    request["model"] |= {"back_office_hours": hours, "understaffing_cost_per_hour": price, **model}
    return request


def hospital_update(scenarios=200):
    """Section 4.5.1, with 21 bands."""
    request = example("hospital-update")
    request["forecast"]["busyness"] = gamma_grid(25, 0.04, 0.35, 2.1, scenarios)
    request["update"]["band_edges"] = np.linspace(0.55, 1.69, 20).round(2).tolist()
    return request


def shortfall_limit(kind=None, radius=0.0, shape=4, hours=30.1925, scenarios=41):
    """Section 5.4.1. Shapes 2, 4 and 6 are its sets A, B and C."""
    request = example(
        "shortfall-limit", model={"kind": "shortfall_limit", "max_shortfall_agent_hours": hours}
    )
    request["forecast"]["busyness"] = gamma_grid(shape, 1, 0, 12, scenarios)
    if kind:
        request["model"]["ambiguity"] = {"kind": kind, "radius": radius}
    return request


def week():
    """672 quarter-hours round the clock, about 500 agents at the peak, and three templates with windows."""
    hour = np.arange(96) / 4
    shape = 0.06 + np.exp(-(((hour - 10.5) / 2.6) ** 2)) + 0.8 * np.exp(-(((hour - 15.5) / 3) ** 2))
    calls = np.outer([1, 0.93, 0.9, 0.88, 0.85, 0.5, 0.4], shape).ravel()

    def template(name, shortest, longest, wage, *breaks):
        windows = [
            {"minutes": minutes, "after_minutes": first, "latest_after_minutes": last, "paid": minutes < 30}
            for minutes, first, last in breaks
        ]
        return {
            "name": name,
            "min_minutes": shortest,
            "max_minutes": longest,
            "wage_per_hour": wage,
            "breaks": windows,
        }

    return {
        "forecast": {
            "start": "00:00",
            "interval_minutes": 15,
            "calls": (calls * 1450 / calls.max()).round(1).tolist(),
            "handle_time_seconds": 300,
            "cyclic": True,
            "busyness": {"kind": "gamma", "mean": 1, "sd": 0.12, "scenarios": 50},
        },
        "service": {"target": 0.8, "within_seconds": 20},
        "shift_catalog": {
            "templates": [
                template("full", 480, 540, 20, (15, 75, 150), (30, 180, 300), (15, 360, 435)),
                template("six-hour", 360, 390, 21, (15, 60, 120), (30, 165, 255)),
                template("part", 240, 270, 22, (15, 90, 165)),
            ]
        },
        "model": {"kind": "expected_cost", "understaffing_cost_per_hour": 80},
        "solver": {"relative_gap": 0.01},
    }
