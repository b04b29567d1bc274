"""results.json: reading it, writing it, and finding where two runs differ."""

import json
import math
import re
from importlib.metadata import version
from pathlib import Path
from platform import python_version
from typing import Any

from econ_models import __version__
from econ_models.errors import InputError

FORMAT = 3
_PACKAGES = ("numpy", "scipy", "pandas", "statsmodels", "arch", "numba")


def versions() -> dict[str, str]:
    return {"python": python_version(), "econ-models": __version__} | {
        name: version(name) for name in _PACKAGES
    }


def write_results(path: Path, results: dict[str, Any]) -> None:
    text = json.dumps(results, indent=1, ensure_ascii=False, allow_nan=False)
    run = r'(?ms)^    \{\n     "reading": .*?^    \}'  # of a grid, which gets one line
    text = re.sub(run, lambda found: "    " + re.sub(r"\n *", " ", found[0].lstrip()), text)
    path.write_text(text + "\n", encoding="utf-8", newline="\n")


def packed(runs: Any) -> dict[str, Any]:
    """A grid's runs, small enough to travel in a notebook or a record. Options are numbered."""
    names = [name for name in runs.index.names if name not in ("seed", None)]
    levels = {name: runs.index.get_level_values(name).factorize() for name in names}
    seeds = runs.index.get_level_values("seed") if "seed" in runs.index.names else [0] * len(runs)
    rows = zip(
        *(codes for codes, _ in levels.values()), seeds, *runs.to_numpy(float).T, strict=True
    )
    options = {name: each.tolist() for name, (_, each) in levels.items()}
    return {
        "choices": json.loads(json.dumps(options, default=str)),
        "measures": list(runs),
        "runs": [",".join(map(_shortened, row)) for row in rows],
    }


def _shortened(number: float) -> str:
    """Eight digits, unless they make a round number, which could be a claim's boundary."""
    text = f"{number:.8g}"
    return repr(float(number)) if len(text) < 7 and float(text) != number else text


def unpacked(results: dict[str, Any]) -> dict[str, Any]:
    """With each claim's grid as results.json has it: a row for each run."""

    def row(line: str, choices: dict[str, list], measures: list[str]) -> dict[str, Any]:
        *codes, seed = map(int, (numbers := line.split(","))[: len(choices) + 1])
        values = [x if math.isfinite(x := float(n)) else None for n in numbers[len(choices) + 1 :]]
        return {
            "reading": {name: choices[name][k] for name, k in zip(choices, codes, strict=True)},
            "seed": seed,
            "measures": dict(zip(measures, values, strict=True)),
        }

    claims = [
        claim | {"grid": [row(line, grid["choices"], grid["measures"]) for line in grid["runs"]]}
        if isinstance(grid := claim.get("grid"), dict)
        else claim
        for claim in results["claims"]
    ]
    return results | {"claims": claims}


def read_results(path: Path) -> dict[str, Any]:
    """A run's results. Given a folder, the results.json in it."""
    path = path / "results.json" if path.is_dir() else path
    try:
        results = json.loads(path.read_bytes())
        if results.get("format", FORMAT) > FORMAT:
            raise InputError(f"{path} was written by a newer econ-models. Upgrade to read it.")
        well_formed = (
            isinstance(results["chapter"], str)
            and all(v is None or isinstance(v, int | float) for v in results["values"].values())
            and all({"id", "verdict"} <= claim.keys() for claim in results["claims"])
        )
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    except (json.JSONDecodeError, UnicodeError, KeyError, TypeError, AttributeError):
        well_formed = False
    if not well_formed:
        raise InputError(f"{path} is not a results.json. `econ-models run` writes one.")
    if results.get("format", 1) == 1:  # it judged one run, and did not ask whether a claim lasts
        results["claims"] = [{"agreement": None, "lasts": None} | c for c in results["claims"]]
    return results


def differences(a: dict[str, Any], b: dict[str, Any], tolerance: float = 1e-6) -> list[str]:
    """The values that differ by more than the relative `tolerance`, and the verdicts that do."""
    if a["chapter"] != b["chapter"]:
        raise InputError(f"These are runs of different chapters: {a['chapter']}, {b['chapter']}.")
    if not 0 <= tolerance < math.inf:
        raise InputError(f"The tolerance must be zero or a positive number, not {tolerance}.")
    fields = {"verdict": "", "stand_in_verdict": " (stand-in)"}
    if min(a.get("format", 1), b.get("format", 1)) > 1:
        fields |= {"lasts": " (lasts)", "stand_in_lasts": " (lasts, stand-in)"}
        fields |= {"agreement": " (agreement)"}
    if min(a.get("format", 1), b.get("format", 1)) > 2:
        fields |= {"depends_on": " (depends on)"}
    first, second = (
        {c["id"] + fields[key]: c[key] for c in run["claims"] for key in fields if key in c}
        for run in (a, b)
    )
    values = changes("value", a["values"], b["values"], tolerance)
    return values + changes("verdict", first, second, tolerance)


def setup_differences(a: dict[str, Any], b: dict[str, Any]) -> list[str]:
    """What could explain a difference: parameters, data and versions."""
    data = [{item["name"]: item["sha256"][:12] for item in run.get("data", [])} for run in (a, b)]
    return [
        *changes("parameter", a.get("parameters", {}), b.get("parameters", {})),
        *changes("data", data[0], data[1]),
        *changes("version", a.get("versions", {}), b.get("versions", {})),
    ]


def changes(kind: str, a: dict, b: dict, tolerance: float = 0) -> list[str]:
    lines = []
    for name in {**a, **b}:
        x, y = a.get(name, "absent"), b.get(name, "absent")
        numeric = isinstance(x, int | float) and isinstance(y, int | float)
        # Rounding noise around zero is no difference at any relative tolerance.
        noise = min(tolerance, 1e-12)
        if not (math.isclose(x, y, rel_tol=tolerance, abs_tol=noise) if numeric else x == y):
            lines.append(f"{kind} {name}: {x} -> {y}")
    return lines
