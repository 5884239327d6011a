"""The decorator for loops that numba compiles, and the cache they share."""

import hashlib
import shutil
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np

Array = np.ndarray[Any, Any]
Function = TypeVar("Function", bound=Callable[..., Any])


def _cache_folder() -> Path:
    """A folder named after every kernel's source.

    numba only notices a change to a kernel's own file, not to the kernels it calls, so after an
    update it would go on running stale code.
    """
    package = Path(__file__).parents[1]
    digest = hashlib.sha256()
    for path in sorted(package.rglob("*.py")):
        source = path.read_bytes()
        if b"@kernel" in source:
            digest.update(source)
    parent = Path(numba.config.CACHE_DIR or package / "__pycache__")
    folder = parent / f"kernels-{digest.hexdigest()[:12]}"
    if not numba.config.CACHE_DIR:
        for stale in set(parent.glob("kernels-*")) - {folder}:
            shutil.rmtree(stale, ignore_errors=True)
    return folder


_CACHE = _cache_folder()


def kernel(function: Function) -> Function:
    """Compile on first use and cache on disk. Division by zero gives inf or NaN, as in NumPy."""
    theirs = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(_CACHE)
    try:
        return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))
    finally:
        numba.config.CACHE_DIR = theirs
