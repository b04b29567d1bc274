"""The rules of release 30887d4, under the path that it gave them."""

import numpy as np
import pytest

from econ_models.publish import rules


@pytest.mark.parametrize(
    ("ruling", "verdict"),
    [
        (rules.beats(0.9, 0.9, 0.09), "holds"),
        (rules.beats(0.9, 0.9, 0.11), "partly"),
        (rules.beats(1.1, 0.9, 0.01), "partly"),
        (rules.beats(1.0, 1.1, 0.5), "fails"),
        (rules.beats(np.nan, 0.9, 0.5), "untestable"),
        (rules.size(0.28, 0.36), "holds"),
        (rules.size(0.5, 0.36), "partly"),
        (rules.size(-0.1, 0.36), "fails"),
        (rules.pattern([1, 1, 1, 0]), "holds"),
        (rules.pattern([1, 1, 0, 0]), "partly"),
        (rules.pattern([1, 0, 0]), "fails"),
        (rules.decision(0.04, True), "holds"),
        (rules.decision(0.04, False), "partly"),
        (rules.decision(0.2, True), "fails"),
        (rules.chosen([1, 1, 9]), "holds"),
        (rules.chosen([1, 3, 9]), "partly"),
        (rules.chosen([1, 4, 9]), "fails"),
        (rules.weakest(rules.pattern([1]), rules.pattern([1, 0])), "partly"),
    ],
)
def test_verdicts(ruling, verdict):
    assert ruling.verdict == verdict
