"""Measuring time and memory, and the line that each benchmark reports."""

import threading
import time
from collections.abc import Callable
from typing import Any, NamedTuple

import psutil


class Timing(NamedTuple):
    seconds: float
    megabytes: float


class Row(NamedTuple):
    task: str
    ours: Timing
    peer: str = ""
    peer_seconds: float = float("nan")
    note: str = ""


def measure(work: Callable[[], Any], repeats: int = 1) -> Timing:
    """The median time, and the peak memory of this process with its children."""
    process, done, peak, times = psutil.Process(), threading.Event(), [0], []

    def watch() -> None:
        earlier = {process}
        while True:
            try:
                # A child that is just starting still shows its parent's memory as its own, so
                # it counts from its second sighting.
                family = {process, *process.children(recursive=True)}
                settled, earlier = family & earlier, family
                peak[0] = max(peak[0], sum(each.memory_info().rss for each in settled))
            except psutil.NoSuchProcess:
                pass
            if done.wait(0.1):
                return

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    done.set()
    watcher.join()
    return Timing(sorted(times)[len(times) // 2], peak[0] / 1e6)
