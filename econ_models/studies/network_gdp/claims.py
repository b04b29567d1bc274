"""What makes each of the paper's claims true in one run."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from scipy.stats import binom

from econ_models.evaluation.verdicts import Part


def enough_edges(named: int, edge_probability: float) -> int:
    """The least number of the named edges that chance gives at most one time in ten."""
    return int(binom.isf(0.1, named, edge_probability)) + 1


def parts(paper: Mapping[str, Any], named: int, edge_probability: float) -> dict[str, list[Part]]:
    over_ar, (low, high) = 100 * paper["gain_over_ar"], paper["gain_over_var"]
    gain, least = "GNAR's gain over the {} (%)", enough_edges(named, edge_probability)
    over_var = Part.size("The gain is 81% or 89%", "gain over VAR", gain.format("VAR"), 100 * high)
    return {
        "beats_ar": [
            Part.size("The gain is about 36%", "gain over AR", gain.format("AR"), over_ar)
        ],
        "beats_var": [
            replace(
                over_var, above=75 * low, below=math.inf
            ),  # either reading of the digit will do
            Part(
                "The VAR is the worse rival", "VAR over AR", "The VAR's error ÷ the AR's", above=1
            ),
        ],
        "local_better": [
            Part(
                "Local alphas do better", "local over global", "Local error ÷ global error", below=1
            )
        ],
        "winning_model": [
            Part(
                "GNAR(2,[1,1]) wins",
                "rank",
                "Its rank among the 16 models",
                below=1.5,
                published=1,
                direction=(0, 3.5),
            )
        ],
        "meaningful_graph": [
            Part(
                "The paper's edges come back",
                "named edges",
                "Named edges in our winning graph",
                above=least - 0.5,
                published=named,
            )
        ],
    }
