"""What a grid's runs add to a claim's entry in results.json."""

import math
from collections import Counter
from collections.abc import Iterable
from typing import Any

import pandas as pd

from econ_models.chapter.results import packed
from econ_models.evaluation.lasting import Advantage
from econ_models.evaluation.verdicts import Part, Verdict, depends_on


def fields(verdict: Verdict) -> dict[str, Any]:
    """What a grid's runs say of a claim."""
    parts = [
        {
            "part": found.part.label,
            "rule": _rule(found.part),
            "verdict": found.word(),
            "agreement": _number(found.agreement),
            "direction": _number(found.direction) if found.part.direction else None,
            "chance": found.part.test and found.part.test.chance,
            "power": found.part.test and found.part.test.power,
        }
        for found in verdict.parts
    ]
    return {
        "rule": " ".join(f"{part['part']}: {part['rule']}." for part in parts),
        "verdict": verdict.word,
        "agreement": _number(verdict.agreement),
        "close_call": verdict.close,
        "runs": verdict.runs,
        "failed_runs": verdict.failed,
        "parts": parts,
    }


def grounds(runs: pd.DataFrame, verdict: Verdict) -> dict[str, Any]:
    """What the verdict depends on, the same in a few words, and the runs themselves."""
    parts = [found.part for found in verdict.parts]
    moving = depends_on(runs, parts)
    options: dict[str, list[str]] = {"holds": [], "fails": [], "untestable": [], "partly": []}
    for name, each in moving.items():
        for option, other in each.items():
            named = f"“{option}”" if isinstance(option, str) else f"{name} = {option}"
            share = f" ({other.agreement:.0%} of runs)" * (other.word == "partly")
            options[other.word].append(named + share)
    leads = {"untestable": "we cannot tell", "partly": "it holds in part"}
    reasons = [
        f"{leads.get(word, 'it ' + word)} with {' or '.join(named)}"
        for word, named in options.items()
        if named
    ]
    if verdict.word == "partly" and verdict.agreement <= 0.25:
        weak = next(found.part for found in verdict.parts if found.agreement == verdict.agreement)
        reasons.insert(0, f"the right direction, {_size(runs[weak.measure].median(), weak)}")
    elif verdict.word == "partly" and not reasons:
        reasons = [f"true in {verdict.agreement:.0%} of runs, and no one choice decides it"]
    return {
        "depends_on": list(moving),
        "reason": "; ".join(reasons),
        "grid": packed(runs[list({part.measure: 0 for part in parts})]),
    }


def _size(median: float, part: Part) -> str:
    none = [end for end in part.direction or () if math.isfinite(end)]
    sized = len(none) == 1 and math.isfinite(part.above - part.below)
    if not sized or part.published is None or part.published in none:
        return "but not as strongly as published"
    return f"at {(median - none[0]) / (part.published - none[0]):.2g} times the published size"


def tally(cases: Iterable[Advantage]) -> str:
    """Why a claim lasts or does not, in a few words."""
    words = Counter(case.word for case in cases)
    return f"it holds in {words['holds']} of {words.total()} cases, and fails in {words['fails']}"


def _number(value: float) -> float | None:
    return None if math.isnan(value) else value


def _rule(part: Part) -> str:
    low, high = f"{part.above:.3g}", f"{part.below:.3g}"
    bounds = f"above {low}" if math.isinf(part.below) else f"between {low} and {high}"
    bounds = f"below {high}" if math.isinf(part.above) else bounds
    return f"true in a run where {part.rule or f'“{part.unit}” is {bounds}'}"
