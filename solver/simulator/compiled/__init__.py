"""Loops that numba compiles. They are handed their arrays, as allocating takes most of the time to compile.

numba renews a cached function only when its own file changes, so a loop and its helpers share a file.
"""

from collections.abc import Callable
from typing import TypeVar, cast

import numba

FunctionT = TypeVar("FunctionT", bound=Callable[..., object])


def compiled(function: FunctionT) -> FunctionT:
    """Cached in NUMBA_CACHE_DIR, or beside the source, or in a read-only install in the user's cache."""
    try:
        return cast(FunctionT, numba.njit(cache=True, nogil=True)(function))
    except RuntimeError:  # None of them can be written to, so each process compiles for itself.
        return cast(FunctionT, numba.njit(nogil=True)(function))
