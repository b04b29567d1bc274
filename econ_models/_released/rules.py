"""Verdicts from a single run, for `Chapter.judge`. `evaluation.verdicts` judges a whole grid."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

VERDICTS = ("holds", "partly", "fails", "untestable")


@dataclass(frozen=True)
class Ruling:
    verdict: str
    rule: str


def _rule(holds: Any, partly: Any, rule: str) -> Ruling:
    return Ruling("holds" if holds else "partly" if partly else "fails", rule)


def untestable(reason: str) -> Ruling:
    return Ruling("untestable", reason)


def beats(design_ratio: float, rolling_ratio: float, pvalue: float) -> Ruling:
    """A beats B. The ratios are A's error over B's; `pvalue` is one-sided, at rolling origins."""
    if np.isnan(design_ratio) or np.isnan(rolling_ratio):
        return untestable("There is too little data to score both methods.")
    return _rule(
        design_ratio < 1 and rolling_ratio < 1 and pvalue < 0.10,
        design_ratio < 1 or rolling_ratio < 1,
        "Holds if the error is lower in the paper's design, and at rolling origins with one-sided "
        "p < 0.10; partly if it is lower in either.",
    )


def size(ours: float, published: float | Sequence[float]) -> Ruling:
    """A size, measured from zero. Of several readings of the paper, any may match."""
    if np.isnan(ours):
        return untestable("There is too little data to measure it.")
    readings = np.atleast_1d(published)
    return _rule(
        (np.abs(ours - readings) <= np.abs(readings) / 4).any(),
        (ours * readings > 0).any(),
        "Holds within a quarter of the published size; partly if only the direction agrees.",
    )


def pattern(agree: Any) -> Ruling:
    """A pattern over cells, given whether each one agrees."""
    cells = np.asarray(agree, dtype=bool)
    if not cells.size:
        return untestable("The data gives none of the cases that the claim is about.")
    return _rule(
        cells.mean() >= 0.75,
        cells.mean() >= 0.5,
        "Holds if three quarters of the cases agree; partly if half do.",
    )


def decision(pvalue: float, published_rejects: bool) -> Ruling:
    """A test's outcome."""
    if np.isnan(pvalue):
        return untestable("The test cannot be computed on this data.")
    same = {level: (pvalue < level) == published_rejects for level in (0.01, 0.05, 0.10)}
    return _rule(
        same[0.05],
        any(same.values()),
        "Holds if the test decides the same at 5%; partly if it does at 1% or 10%.",
    )


def chosen(*ranks: Sequence[int]) -> Ruling:
    """Which model is chosen, given its rank (1 is first) over seeds, or origins, or both."""
    return _rule(
        any(np.mean(np.asarray(each) == 1) > 0.5 for each in ranks),
        any(np.mean(np.asarray(each) <= 3) > 0.5 for each in ranks),
        "Holds if it is chosen in most seeds or origins; partly if it is in the top three in most.",
    )


def weakest(*parts: Ruling) -> Ruling:
    """A claim of several parts is as strong as its weakest part."""
    if len(parts) == 1:
        return parts[0]
    order = ("fails", "untestable", "partly", "holds")
    verdict = min((part.verdict for part in parts), key=order.index)
    rules = " ".join(dict.fromkeys(part.rule for part in parts))
    return Ruling(verdict, f"The weakest of {len(parts)} parts decides. {rules}")
