"""The memory that a benchmark reports, for made-up processes of known size."""

import runpy
from pathlib import Path
from threading import Event
from types import SimpleNamespace

import psutil

TIMING = Path(__file__).parents[1] / "benchmarks" / "timing.py"


class Process:
    def __init__(self, megabytes):
        self.memory_info = lambda: SimpleNamespace(rss=megabytes * 1e6)


def test_a_worker_counts_but_a_fleeting_copy_of_its_parent_does_not(monkeypatch):
    parent, worker, copy = Process(500), Process(200), Process(500)
    samples, sampled = [[worker], [worker, copy], [worker]], Event()

    def children(recursive):
        if samples:
            return samples.pop(0)
        sampled.set()
        return []

    parent.children = children
    monkeypatch.setattr(psutil, "Process", lambda: parent)
    measure = runpy.run_path(str(TIMING))["measure"]
    assert measure(lambda: sampled.wait(30)).megabytes == 700
