"""Whole builds, as a user runs them, with and without compiled kernels."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.timing import Row, measure
from econ_models.chapter.notebooks import chapters


def run(scale: int) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as scratch:

        def timed(task: str, cache: str, *words: str, out: str) -> Row:
            settings = {"NUMBA_CACHE_DIR": f"{scratch}/{cache}", "ECON_MODELS_DATA": scratch}
            command = [sys.executable, "-m", "econ_models", *words, "--out", f"{scratch}/{out}"]
            work = partial(subprocess.run, command, env=os.environ | settings, check=True)
            return Row(task, measure(partial(work, capture_output=True)))

        yield timed("`build`, first time", "a", "build", out="full")
        yield timed("`build`, nothing changed", "a", "build", out="full")
        yield timed("`build --quick`, first time", "b", "build", "--quick", out="quick")
        yield timed("`build --quick`, compiled", "b", "build", "--quick", out="again")
        for chapter in chapters():
            row = timed(f"`run {chapter}`", "a", "run", chapter, out=chapter)
            inside = json.loads(Path(scratch, chapter, "results.json").read_bytes())["seconds"]
            yield row._replace(note=f"{inside:.0f} s after Python has started")
    program = [sys.executable, "-c", "import econ_models"]
    yield Row("`import econ_models`", measure(partial(subprocess.run, program, check=True), 5))
