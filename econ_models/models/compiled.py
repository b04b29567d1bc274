"""The decorator of every compiled kernel."""

from collections.abc import Callable
from typing import Any

import numba
from numba.extending import register_jitable


def kernel(function: Callable[..., Any], reorder: bool = True) -> Callable[..., Any]:
    """Compile on first use, and cache on disk wherever there is a place to write.

    Sums may be reordered, which lets them use vector instructions; NaN keeps its meaning.
    numba notices edits only in a kernel's own file, so a kernel calls no kernel of another file.
    A first run waits for the compiler. Assigning one array to a slice of another costs it seconds,
    and so does sorting, or a constant that one kernel passes to another.
    """
    options = {
        "nogil": True,
        "error_model": "numpy",
        "fastmath": reorder and {"reassoc", "contract"},
        "no_cfunc_wrapper": True,
    }
    if function.__name__.startswith("_"):  # only kernels call it, so it needs no entry from Python
        return register_jitable(**options)(function)
    try:
        return numba.njit(cache=True, **options)(function)  # type: ignore[call-overload]
    except RuntimeError:
        return numba.njit(**options)(function)  # type: ignore[call-overload]


def exact_kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """A kernel whose arithmetic is done as written, so that it is the same on every processor."""
    return kernel(function, reorder=False)
