"""The whole bootstrap against the plain loops, which are timed on three predictors."""

import runpy
from collections.abc import Iterator

import numpy as np
import pandas as pd

import econ_models as em
from benchmarks.timing import Row, measure
from econ_models import sources
from econ_models.evaluation.multistep.pairs import RULES


def run(scale: int) -> Iterator[Row]:
    plain = runpy.run_path(str(sources.ROOT / "tests/fixtures/multistep/plain.py"))["ratio"]
    rng = np.random.default_rng(0)
    y, x = pd.Series(rng.normal(size=74)), pd.DataFrame(rng.normal(size=(74, 80 * scale)))
    em.direct_vs_iterated(y, x[[0]], bootstrap=2)
    cases = [(x[i].to_numpy(), 1, rule, h) for i in range(3) for rule in RULES for h in range(1, 5)]
    peer = measure(lambda: [plain(y.to_numpy(), *case) for case in cases]).seconds / 3
    ours = measure(lambda: [em.direct_vs_iterated(y, x, None, rule, 33, 500) for rule in RULES])
    task = f"Bootstrap, {x.shape[1]} predictors x 500 x 4 rules"
    yield Row(task, ours, "`plain.py`", peer * x.shape[1] * 500)
