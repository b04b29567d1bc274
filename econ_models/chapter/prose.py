"""Sentences whose numbers, and whose verdicts in words, follow the data."""

import math
import re
from textwrap import dedent
from typing import Any

from IPython.display import Markdown, display

from econ_models.errors import listing as listing

_LETTER = "[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]"
# A number belongs to the name if more of the name, or the end of the phrase, follows it.
_RIGHT_TO_LEFT = re.compile(rf"{_LETTER}(?:[\d \u200c]*{_LETTER})*(?: ?\d+(?=[,.:;)”] |$))?")


def say(text: str) -> None:
    """Show computed Markdown. The site hides a cell that does nothing else."""
    display(Markdown(paragraphs(text)))


def paragraphs(text: str) -> str:
    return minus_signs(dedent(text).strip())


def minus_signs(text: str) -> str:
    return re.sub(r"(?<=[\s(*])-(?=\d)", "−", text)


def capitalised(text: Any) -> str:
    """Unlike `str.capitalize`, it leaves the other letters alone."""
    return str(text)[:1].upper() + str(text)[1:]


def isolated(markup: str) -> str:
    """Each right-to-left name in an element of its own, where it cannot reorder the sentence."""
    return _RIGHT_TO_LEFT.sub(r"<bdi>\g<0></bdi>", markup)


class Inert(str):
    """Markdown that is already safe."""


def inert(text: str) -> str:
    """Like `plain`, for the middle of a sentence, where only these marks can start markup."""
    marks = r"[\\`*_{}\[\]<>&$#|~@]"
    return isolated(re.sub(marks, lambda mark: plain(mark[0]), " ".join(text.split())))


def plain(text: Any) -> str:
    """A name from the data, made safe inside `say`: it cannot become markup, a role or maths."""
    safe = re.sub(r"[!-/:-@\[-`{-~]", lambda m: f"&#{ord(m[0])};", " ".join(str(text).split()))
    return Inert(isolated(safe.replace("&#36;", "<span>&#36;</span>")))


def versus(ratio: float) -> str:
    """An error ratio in words that can be followed by the rival: '12% below'."""
    if math.isnan(ratio):
        return "not comparable with"
    if abs(ratio - 1) < 0.005:
        return "about the same as"
    if ratio >= 3:
        return f"{ratio:,.1f} times"
    return f"{abs(ratio - 1):.0%} {'below' if ratio < 1 else 'above'}"


def p_text(pvalue: float) -> str:
    """A p-value as it stands in a sentence: 'p = 0.042'."""
    if math.isnan(pvalue):
        return "no test is possible"
    if pvalue > 0.99:
        return "p > 0.99"
    return "p < 0.001" if pvalue < 0.001 else f"p = {pvalue:.{3 if pvalue < 0.12 else 2}f}"


def interval(found: Any) -> str:
    """An `advantage` with its interval: '0.92 (80% interval 0.85 to 1.03)'."""
    if math.isnan(found.ratio):
        return "not measurable"
    ends = f"from {found.lower:.2f} up"
    ends = ends if math.isinf(found.upper) else f"{found.lower:.2f} to {found.upper:.2f}"
    return f"{found.ratio:.2f} (80% interval {ends})"


def median_and_range(runs: Any, by: Any, digits: int = 2) -> Any:
    """A grid's columns as text, 'median (least to most)', in a row for each value of `by`."""
    groups = runs.groupby(level=by, sort=False)
    middle, low, high = (
        groups.agg(how).map(lambda value: f"{value:.{digits}f}".replace("-", "−"))
        for how in ("median", "min", "max")
    )
    text = middle + (" (" + low + " to " + high + ")").where(low != high, "")
    return text.mask(middle == "nan")


def count(number: Any, noun: str, plural: str | None = None) -> str:
    """A number with its noun: '1 run' or '1,200 runs'."""
    return f"{int(number):,} {noun if number == 1 else plural or noun + 's'}"


def problems(backtest: Any) -> str:
    """What went wrong in a backtest, if anything did."""
    sentences = []
    for rows, what in ((backtest.failures, "failed"), (backtest.warnings, "gave a warning")):
        counts = rows.drop_duplicates(["model", "origin", "series"]).model.value_counts()
        if len(counts):
            named = listing(f"{number:,} by {name}" for name, number in counts.items())
            commonest = plain(rows.cause.mode()[0].split(". ")[0].rstrip("."))
            sentences.append(
                f"The fit {what} for some forecasts: {named}. The commonest cause is “{commonest}”."
            )
    return " ".join(sentences) or "No fit failed."
