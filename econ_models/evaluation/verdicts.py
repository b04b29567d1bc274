"""Does a claim replicate? The same rule for every paper, from the share of runs that agree."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pandas as pd

from econ_models.errors import check_choice
from econ_models.evaluation.power import Power

WEAKEST_FIRST = ("fails", "untestable", "partly", "holds")


@dataclass(frozen=True)
class Part:
    """One statement that is true or false in each run. A claim is a list of them.

    Args:
        label: What it says, in a few words.
        measure: The column of the runs that decides it.
        unit: What that column holds, for an axis.
        above: It is true where the measure is above this
        below: and below this.
        published: The paper's own value of the measure, if it gives one.
        direction: For a size, the wider range in which at least its direction is right.
        log: Whether the measure is best drawn on a logarithmic axis, as a ratio is.
        test: Its simulated chance and power.
        absence: Whether it says that a test finds nothing, which a weak test always will.
        margin: How near a boundary its share of runs must be to make a close call.
        rule: When it is true, in words, if the bounds alone would not say so plainly.
    """

    label: str
    measure: str
    unit: str
    above: float = -math.inf
    below: float = math.inf
    published: float | None = None
    direction: tuple[float, float] | None = None
    log: bool = False
    test: Power | None = None
    absence: bool = False
    margin: float = 0.1
    rule: str = ""

    @classmethod
    def size(cls, label: str, measure: str, unit: str, published: float, none: float = 0) -> Self:
        """True within a quarter of the published effect. `none` is the value that means no effect,
        so pass 1 for a ratio."""
        reach = abs(published - none) / 4
        direction = (none, math.inf) if published > none else (-math.inf, none)
        return cls(label, measure, unit, published - reach, published + reach, published, direction)

    def tested(self, test: Power) -> Self:
        """The same part, with its simulated chance and power."""
        return replace(self, test=test)

    def true(self, values: pd.Series) -> pd.Series:
        return (self.above < values) & (values < self.below)


@dataclass(frozen=True)
class PartVerdict:
    """`agreement` is the share of runs in which the part is true; `direction` that for its sign."""

    part: Part
    agreement: float
    direction: float

    def word(self, shift: float = 0) -> str:
        """The verdict, or what it would be if the shares were larger by `shift`."""
        if math.isnan(self.agreement):
            return "untestable"
        # Rounded, since three readings of four must make exactly three quarters.
        share, direction = (round(each + shift, 9) for each in (self.agreement, self.direction))
        test = self.part.test
        if test and self.part.absence and test.chance > 0.5 and share > 0.25:
            return "untestable"
        if share >= 0.75:
            return "holds"
        if test and test.power < 0.5 and share <= max(0.25, test.chance) and direction < 0.75:
            return "untestable"
        return "partly" if share > 0.25 or direction >= 0.75 else "fails"


@dataclass(frozen=True)
class Verdict:
    """A claim takes the word, and the agreement, of its weakest part."""

    parts: Sequence[PartVerdict]
    runs: int
    failed: int

    @property
    def word(self) -> str:
        return weakest(part.word() for part in self.parts)

    @property
    def agreement(self) -> float:
        shares = [part.agreement for part in self.parts if part.word() == self.word]
        return min(shares, key=lambda share: (math.isnan(share), share))

    @property
    def close(self) -> bool:
        """Whether shares that differ by their margin would give another word."""
        shifted = (weakest(p.word(way * p.part.margin) for p in self.parts) for way in (-1, 1))
        return any(word != self.word for word in shifted)


def weakest(words: Iterable[str]) -> str:
    return min(words, key=WEAKEST_FIRST.index)


def judge(runs: pd.DataFrame, parts: Sequence[Part]) -> Verdict:
    """`holds` if true in three quarters of a grid's runs or more, `fails` in a quarter or less.

    Between those it is `partly`, as is a size that has only its direction right in three quarters.
    A part whose test has power under a half, and finds no more than chance would, is `untestable`.
    So is the claim that such a test finds nothing, unless it plainly does find something.
    """
    found = []
    for part in parts:
        check_choice("measure", part.measure, runs.columns)
        values = runs[part.measure].dropna()
        low, high = part.direction or (part.above, part.below)
        right_way = (low < values) & (values < high)
        found.append(PartVerdict(part, share(part.true(values)), share(right_way)))
    lacking = runs[[part.measure for part in parts]].isna().any(axis=1)
    return Verdict(found, len(runs), int(lacking.sum()))


def share(flags: pd.Series) -> float:
    """The share of runs that are flagged, with each reading weighing the same."""
    if flags.empty:
        return np.nan
    index = flags.index
    if not isinstance(index, pd.MultiIndex):
        return float((flags if index.name == "seed" else flags.groupby(level=0).mean()).mean())
    reading = np.zeros(len(flags), int)
    for name, codes, options in zip(index.names, index.codes, index.levels, strict=True):
        if name != "seed":  # a quarter of the time of `groupby`, which a large grid feels
            reading = pd.factorize(reading * (len(options) + 1) + codes)[0]
    return float((np.bincount(reading, flags.to_numpy(float)) / np.bincount(reading)).mean())


def by_option(runs: pd.DataFrame, parts: Sequence[Part]) -> dict[str, dict[Any, Verdict]]:
    """For each option of each choice, the verdict if that option alone were kept."""
    runs = runs[list({part.measure: 0 for part in parts})]
    return {
        name: {option: judge(each, parts) for option, each in runs.groupby(level=name, sort=False)}
        for name in runs.index.names
        if name not in ("seed", None)
    }


def depends_on(runs: pd.DataFrame, parts: Sequence[Part]) -> dict[str, dict[Any, Verdict]]:
    """The choices of which one option alone would change a claim's word, with those options.

    >>> sign = em.Choice("sign", "Up or down?", {1: "One reason.", -1: "Another."})
    >>> runs = em.Grid([sign]).run(lambda sign: {"x": sign})
    >>> em.depends_on(runs, [em.Part("It rises", "x", "Change", above=0)])["sign"][-1].word
    'fails'
    """
    word = judge(runs, parts).word
    found = {
        name: {option: each for option, each in options.items() if each.word != word}
        for name, options in by_option(runs, parts).items()
    }
    return {name: options for name, options in found.items() if options}
