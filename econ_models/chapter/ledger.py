"""What a grid's runs add to a claim's entry in results.json."""

import math
from collections import Counter
from collections.abc import Iterable
from typing import Any

import pandas as pd

from econ_models.chapter.results import packed
from econ_models.evaluation.grid import Choice
from econ_models.evaluation.lasting import Advantage
from econ_models.evaluation.verdicts import Part, Verdict, depends_on

_FOR_THE_EXPLORER = ("measure", "unit", "log", "absence", "margin")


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
            "bounds": _ends(found.part.above, found.part.below),
            "right_way": _ends(*found.part.direction or (found.part.above, found.part.below)),
            **{key: getattr(found.part, key) for key in _FOR_THE_EXPLORER},
            "published": None if found.part.published is None else float(found.part.published),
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
            options[other.word].append(named)
    leads = {"holds": "it would hold", "fails": "it would fail", "partly": "it would hold in part"}
    reasons = [
        f"{leads.get(word, 'we could not tell')} with only {' or '.join(named)}"
        for word, named in options.items()
        if named
    ]
    if verdict.word == "partly" and verdict.agreement <= 0.25:
        weak = [found.part for found in verdict.parts if found.agreement <= 0.25]
        sizes = dict.fromkeys(_size(runs[part.measure].median(), part) for part in weak)
        said = " and ".join(sizes).replace(" times the published size and at ", " and ")
        reasons.insert(0, f"the right direction, {said}")
    elif verdict.word == "partly" and not reasons:
        reasons = [f"true in {verdict.agreement:.0%} of runs, and no one choice decides it"]
    grid = packed(runs[list({part.measure: 0 for part in parts})])
    asked = {choice.name: choice for choice in runs.attrs.get("choices", [])}
    return {
        "depends_on": list(moving),
        "reason": "; ".join(reasons),
        "choices": [_choice(name, each, asked.get(name)) for name, each in grid["choices"].items()],
        "grid": grid,
    }


def _choice(name: str, options: list, asked: Choice | None) -> dict[str, Any]:
    """The options that were run. The first is the closest, unless the chapter names another."""
    reasons = {str(option): why for option, why in asked.options.items()} if asked else {}
    return {
        "name": name,
        "question": asked.question if asked else name,
        "options": [
            {"option": o, "reason": " ".join(reasons.get(str(o), "").split())} for o in options
        ],
        "closest": options[0],
    }


def _ends(*ends: float) -> list[float | None]:
    return [float(end) if math.isfinite(end) else None for end in ends]


def _size(median: float, part: Part) -> str:
    none = [end for end in part.direction or () if math.isfinite(end)]
    sized = len(none) == 1 and math.isfinite(part.above - part.below)
    if not sized or part.published is None or part.published in none:
        return "but not as strongly as published"
    return f"at {(median - none[0]) / (part.published - none[0]):.2g} times the published size"


def tally(cases: Iterable[Advantage]) -> str:
    """Why a claim lasts or does not, in a few words."""
    words = Counter(case.word for case in cases)
    holding, failing, total = words["holds"], words["fails"], words.total()
    close = any(
        abs(count / total - boundary) < 0.1
        for count, boundary in [(holding, 0.25), (holding, 0.75), (failing, 0.75)]
        if total
    )
    return f"it holds in {holding} of {total} cases, and fails in {failing}" + close * (
        ", a close call"
    )


def _number(value: float) -> float | None:
    return None if math.isnan(value) else value


def _rule(part: Part) -> str:
    low, high = f"{part.above:.3g}", f"{part.below:.3g}"
    bounds = f"above {low}" if math.isinf(part.below) else f"between {low} and {high}"
    bounds = f"below {high}" if math.isinf(part.above) else bounds
    return f"true in a run where {part.rule or f'“{part.unit}” is {bounds}'}"
