"""The queue, call by call, in three steps: draw the calls, answer them, and tally what happened.

Only the second step knows how calls are routed. numba takes half a second and 100 MB to load, so the modules
of `compiled` are imported when calls are first followed, and by nothing outside this package.
"""

from solver.simulator.calls import Calls, draw_calls, on_the_phones
from solver.simulator.following import Tallies, follow, load

__all__ = ["Calls", "Tallies", "draw_calls", "follow", "load", "on_the_phones"]
