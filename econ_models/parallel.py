"""Independent tasks through joblib, with progress and with seeds that ignore the worker count."""

import multiprocessing
import os
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from functools import cache, partial
from numbers import Integral
from typing import Any, TypeVar

import numpy as np
from joblib import Parallel, delayed, effective_n_jobs, parallel_config
from joblib.parallel import get_active_backend
from threadpoolctl import ThreadpoolController
from tqdm import tqdm

from econ_models.errors import InputError, check_count

T = TypeVar("T")
_WORTH_PROCESSES_SECONDS = 10
_LOG_SECONDS = 10


def task_rng(seed: int, *task: int) -> np.random.Generator:
    """The generator of one numbered task, spawned from `seed`."""
    check_count("seed", seed, least=0)
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=task))


def progress(items: Iterable[T], label: str, total: int | None = None) -> Iterable[T]:
    """A progress bar on stderr, once the work has taken two seconds. A log gets plain lines."""
    if shows_bars():
        return tqdm(items, label, total, delay=2, mininterval=1, leave=False, ascii=True)
    return _logged(items, label, total)


def shows_bars() -> bool:
    """In a terminal or a notebook. A kernel that a command started is told of that command's."""
    if told := os.environ.get("ECON_MODELS_BARS"):
        return told == "1"
    return bool(sys.stderr) and (
        sys.stderr.isatty() or "ipykernel.iostream" in type(sys.stderr).__module__
    )


def _logged(items: Iterable[T], label: str, total: int | None) -> Iterator[T]:
    started = last = time.perf_counter()
    for done, item in enumerate(items, 1):
        if (now := time.perf_counter()) - last > _LOG_SECONDS:
            layout = "{desc}: {n_fmt}/{total_fmt} [{elapsed}<{remaining}]"
            print(
                tqdm.format_meter(done, total, now - started, prefix=label, bar_format=layout),
                file=sys.stderr,
            )
            last = now
        yield item


def run_tasks(
    function: Callable[[Any], T],
    tasks: Sequence[Any],
    label: str,
    jobs: int | None = None,
    threads: bool = False,
) -> list[T]:
    """`function` of each task, in order. Set `threads` for compiled work that releases the GIL."""
    if jobs == 0:
        raise InputError("`jobs` cannot be 0. Give a number of workers, or -1 for every core.")
    if jobs is not None and (isinstance(jobs, bool) or not isinstance(jobs, Integral)):
        raise InputError(f"`jobs` must be a whole number, or -1 for every core, not {jobs!r}.")
    with one_blas_thread():
        return list(progress(_results(function, tasks, jobs, threads), label, len(tasks)))


def one_blas_thread() -> Any:
    """More would fight the workers for cores, reorder sums, and gain nothing on small matrices."""
    return _controller().limit(limits=1)


@cache
def _controller() -> ThreadpoolController:
    import scipy.linalg  # noqa: F401 - it brings a BLAS of its own

    return ThreadpoolController()


def _results(function: Callable, tasks: Sequence[Any], jobs: int | None, threads: bool) -> Iterator:
    work = partial(_single_threaded, function)
    if _on_cluster():
        yield from Parallel(-1, return_as="generator")(delayed(work)(task) for task in tasks)
        return
    done, started = 0, time.perf_counter()
    # Processes take seconds to start, so "every core" starts them only for work that repays it.
    while (
        jobs == -1 and not threads and done < len(tasks) and not multiprocessing.active_children()
    ):
        spent = time.perf_counter() - started
        if done and spent > 0.5 and spent * (len(tasks) - done) / done > _WORTH_PROCESSES_SECONDS:
            break
        yield function(tasks[done])
        done += 1
    if len(rest := tasks[done:]) < 2 or effective_n_jobs(jobs) == 1:
        yield from map(function, rest)
    else:
        pool = Parallel(jobs, prefer="threads" if threads else None, return_as="generator")
        yield from pool(delayed(function if threads else work)(task) for task in rest)


def _on_cluster() -> bool:
    return type(get_active_backend()[0]).__name__ == "DaskDistributedBackend"


def _single_threaded(function: Callable[[Any], T], task: Any) -> T:
    """What a task starts in its turn stays on its worker, and is not sent round the cluster."""
    with (
        one_blas_thread(),
        parallel_config("sequential") if _on_cluster() else nullcontext(),
    ):
        return function(task)


@contextmanager
def cluster(address: str | None) -> Iterator[None]:
    """Send every search, bootstrap, Monte Carlo and backtest in the block to a Dask scheduler.

    Each worker needs this version of the package. With no address, nothing changes.
    """
    if not address:
        yield
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs Dask: pip install "dask[distributed]".') from None
    try:
        client = Client(address, timeout=10)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {address}: {error}") from None
    with client, parallel_config(backend="dask"):
        yield
