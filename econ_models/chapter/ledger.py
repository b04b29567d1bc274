"""What a grid's runs add to a claim's entry in results.json."""

import math
from typing import Any

from econ_models.evaluation.verdicts import Part, Verdict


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


def _number(value: float) -> float | None:
    return None if math.isnan(value) else value


def _rule(part: Part) -> str:
    low, high = f"{part.above:.3g}", f"{part.below:.3g}"
    bounds = f"above {low}" if math.isinf(part.below) else f"between {low} and {high}"
    bounds = f"below {high}" if math.isinf(part.above) else bounds
    return f"true in a run where “{part.unit}” is {bounds}"
