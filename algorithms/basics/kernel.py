"""The decorator for loops that numba compiles."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np

from algorithms.basics.kernel_cache import cache_in, folder_for

Array = np.ndarray[Any, Any]
Function = TypeVar("Function", bound=Callable[..., Any])

CACHE = folder_for(Path(__file__).parents[1])


def kernel(function: Function) -> Function:
    """Compile on first use and cache on disk. Division by zero gives inf or NaN, as in NumPy."""
    compiled = numba.njit(nogil=True, error_model="numpy", forceinline=True)(function)
    compiled._cache = cache_in(CACHE, function)  # as `cache=True` does, but with our cache
    return cast(Function, compiled)
