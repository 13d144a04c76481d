"""Steady-state queues with Poisson arrivals and exponential handle times.

Loads are in Erlangs and times in mean handle times. Arguments are arrays of one shape, with
at least one server and a positive load; `measures` deals with the other cases.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit, gammainc, gammaincc, gammaln

from solver.arrays import Floats

# Beyond this many standard deviations the incomplete gamma function underflows or loses digits,
# and a continued fraction of this depth has converged.
_TAIL_SDS = 4
_DEPTH = 40


@dataclass(frozen=True)
class Measures:
    service_level: Floats
    wait_probability: Floats
    average_wait: Floats
    abandon_rate: Floats
    occupancy: Floats


def erlang_b(servers: Floats, load: Floats) -> Floats:
    """The share of calls that find every server busy and are lost."""
    return np.exp(_log_erlang_b(servers, load))


def wait_probability(servers: Floats, load: Floats, blocking: Floats) -> Floats:
    """Erlang C from Erlang B, for more servers than load."""
    return servers * blocking / (servers - load + load * blocking)


def erlang_c(servers: Floats, load: Floats, within: Floats) -> Measures:
    """Callers who wait for ever: (2.3) and (2.4). With too few servers, nobody is answered in time."""
    stable = servers > load
    waits = np.ones_like(load)
    waits[stable] = wait_probability(servers[stable], load[stable], erlang_b(servers[stable], load[stable]))
    spare = np.maximum(servers - load, 0)
    wait = np.divide(waits, spare, out=np.full_like(load, np.inf), where=stable)
    level = 1 - waits * np.exp(-spare * within)
    return Measures(level, waits, wait, np.zeros_like(load), np.minimum(load / servers, 1))


def erlang_a(servers: Floats, load: Floats, within: Floats, patience: Floats) -> Measures:
    """Callers who hang up after an exponential patience (Palm's M/M/n+M).

    With x services and y arrivals per patience, `_log_queue_mass` is the chance of a queue of any
    length relative to that of all servers just busy. A caller who has to wait would, if patient, wait v
    with a density proportional to exp(y(1 − e^−v) − xv), and is still there then with chance e^−v.
    """
    services, arrivals, deadline = servers * patience, load * patience, within / patience
    log_blocking = np.minimum(_log_erlang_b(servers, load), -1e-300)
    log_mass = _log_queue_mass(services, arrivals)
    waits = expit(log_mass + log_blocking - np.log(-np.expm1(log_blocking)))

    def served_after(time: Floats) -> Floats:
        decay = -arrivals * np.expm1(-time) - (services + 1) * time
        later_mass = _log_queue_mass(services + 1, arrivals * np.exp(-time))
        return np.exp(decay + later_mass - log_mass) * services / (services + 1)

    abandons = waits * np.clip(1 - served_after(np.zeros_like(load)), 0, 1)
    level = np.clip(1 - abandons - waits * served_after(deadline), 0, 1)
    occupancy = np.minimum(load * (1 - abandons) / servers, 1)
    return Measures(level, waits, abandons * patience, abandons, occupancy)


def _log_erlang_b(servers: Floats, load: Floats) -> Floats:
    """The Poisson mass over the Poisson distribution function, in logarithms so that nothing overflows."""
    result = np.empty_like(load)
    swamped = load - servers > _TAIL_SDS * np.sqrt(load)
    n, a = servers[~swamped], load[~swamped]
    result[~swamped] = n * np.log(a) - a - gammaln(n + 1) - np.log(gammaincc(n + 1, a))
    if swamped.any():
        n, a = servers[swamped], load[swamped]
        tail = np.zeros_like(a)
        for depth in range(_DEPTH, 0, -1):
            tail = depth * np.maximum(n - depth + 1, 0) / (a - n + 2 * depth + tail)
        result[swamped] = np.log((a - n + tail) / a)
    return result


def _log_queue_mass(services: Floats, arrivals: Floats) -> Floats:
    """log Σ_j y^j / ((x + 1) ··· (x + j)), for x services and y arrivals."""
    result = np.empty_like(arrivals)
    light = (services - arrivals > _TAIL_SDS * np.sqrt(arrivals)) | (arrivals == 0)
    x, y = services[~light], arrivals[~light]
    result[~light] = np.log(gammainc(x, y)) + y - x * np.log(y) + gammaln(x + 1)
    x, y = services[light], arrivals[light]
    tail = np.zeros_like(y)
    for depth in range(_DEPTH, 0, -1):
        tail = depth * y / (x - y + depth + tail)
    result[light] = np.log(x / (x - y + tail))
    return result
