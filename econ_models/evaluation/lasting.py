"""Does an advantage last? A ratio of losses outside the paper's design, with an interval."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import stdtr, stdtrit

from econ_models.errors import InputError, check_choice, check_count
from econ_models.evaluation.accuracy import paired
from econ_models.evaluation.comparison import cosine_terms, cosine_variance, variance_of_mean
from econ_models.evaluation.power import Power, resampled_power

LEVEL = 0.10


@dataclass(frozen=True)
class Advantage:
    """One method's mean loss over a rival's. Below one, the method is the better.

    Attributes:
        ratio: The ratio itself.
        lower: The lower end of its 80% interval. Each end is a one-sided test at 10%.
        upper: The upper end, which is infinite if the data cannot bound the ratio.
        pvalue: One-sided, for the claim that the ratio is below one.
        periods: How many periods it rests on.
        published: The ratio that the paper reports, if any.
        test: The chance and power of the test, at that ratio.
    """

    ratio: float
    lower: float
    upper: float
    pvalue: float
    periods: int
    published: float | None = None
    test: Power | None = None

    @property
    def word(self) -> str:
        """`holds` if p < 0.10; `fails` if half the published advantage is ruled out."""
        if self.pvalue < LEVEL:
            return "holds"
        return "fails" if self.lower > (1 + (self.published or 1)) / 2 else "untestable"


def advantage(
    losses: Any,
    rival_losses: Any,
    horizon: int = 1,
    published: float | None = None,
    trials: int = 400,
    seed: int = 0,
    tried: int = 1,
    variance: str = "bartlett",
) -> Advantage:
    """Compare two series of losses, such as squared errors, on the periods that both have.

    The interval holds each ratio r for which the Diebold-Mariano test, with Bartlett weights, does
    not tell `losses` from r times `rival_losses` (Fieller's method). Given the `published` ratio,
    chance and power come from blocks of the same losses, rescaled to a ratio of one and to that.

    If this is one of several comparisons that were `tried`, the p-value and the interval allow for
    them all (Bonferroni). `variance="cosine"` is for a long horizon on a short sample, where
    Bartlett's test says yes too often. It needs twice as many periods as the horizon.

    >>> rival = np.random.default_rng(0).chisquare(1, 200)
    >>> em.advantage(0.7 * rival + 0.1, rival, published=0.75).word
    'holds'
    """
    check_count("horizon", horizon)
    check_count("tried", tried)
    check_choice("variance", variance, ("bartlett", "cosine"))
    both = _both(losses, rival_losses)
    if (both < 0).any() or np.isinf(both).any():
        raise InputError("A loss is negative or infinite. Pass squared or absolute errors.")
    if (count := len(both)) < horizon + 3 or not both.any(axis=0).all():
        return Advantage(math.nan, math.nan, math.nan, math.nan, count, published)
    ratio = float(both[:, 0].mean() / both[:, 1].mean())
    test = _Test(partial(variance_of_mean, horizon=horizon), count - 1, tried)
    if variance == "cosine":
        test = _Test(partial(cosine_variance, horizon=horizon), cosine_terms(count, horizon), tried)
    if not test.freedom:
        return Advantage(ratio, 0, math.inf, math.nan, count, published)
    level = both / both.mean(axis=0)
    lower, upper = map(float, test.interval(level))

    def passes(samples: np.ndarray, size: float) -> np.ndarray:
        return test.pvalue(samples, size) < LEVEL

    power = None
    if published is not None:
        power = resampled_power(both, passes, published, trials, seed, horizon=horizon)
    pvalue = float(test.pvalue(level, ratio))
    return Advantage(ratio, ratio * lower, ratio * upper, pvalue, count, published, power)


def panel_advantage(
    losses: Any,
    rival_losses: Any,
    published: float | None = None,
    equally: bool = True,
    seed: int = 0,
) -> Advantage:
    """`advantage` for losses by period and series. Series share shocks, so a period counts once.

    `equally` first divides each series' losses by their mean under the two methods.

    >>> rival = np.random.default_rng(0).uniform(1, 2, (20, 3))
    >>> round(em.panel_advantage(0.8 * rival, rival).ratio, 2)
    0.8
    """
    pair = [np.asarray(each, float).reshape(len(each), -1) for each in (losses, rival_losses)]
    if pair[0].shape != pair[1].shape:
        raise InputError("The two tables of losses must have the same periods and series.")
    both = ~np.isnan(pair[0] + pair[1])
    own, rival = (np.where(both, each, 0) for each in pair)
    size = (own + rival).sum(axis=0) / np.maximum(both.sum(axis=0), 1) if equally else 1.0
    size, counts = np.where(size > 0, size, 1), np.where(both.any(axis=1), both.sum(axis=1), np.nan)
    own, rival = ((each / size).sum(axis=1) / counts for each in (own, rival))
    return advantage(own, rival, published=published, seed=seed)


def does_it_last(cases: Iterable[Advantage]) -> str:
    """One word for a claim, from its cases: each reading at each horizon, period or country.

    It `holds` if three quarters of them hold, and `fails` if three quarters fail. It holds `partly`
    if more than a quarter hold. Otherwise it is `untestable`, which pages show as "cannot tell".

    >>> rival = np.random.default_rng(0).chisquare(1, 200)
    >>> em.does_it_last(em.advantage(k * rival + 0.1, rival, published=0.7) for k in (0.6, 1.2))
    'partly'
    """
    words = [case.word for case in cases]
    for word in ("holds", "fails"):
        if words and 4 * words.count(word) >= 3 * len(words):
            return word
    return "partly" if 4 * words.count("holds") > len(words) else "untestable"


def table_of_cases(cases: Mapping[tuple, Advantage], names: Any = None) -> pd.DataFrame:
    """Each case's `ratio` and `word`, and its test's `chance` and `power`, indexed by its key."""
    tests = [(c.test.chance, c.test.power) if c.test else (np.nan,) * 2 for c in cases.values()]
    found = [(c.ratio, c.word, *test) for c, test in zip(cases.values(), tests, strict=True)]
    index = pd.MultiIndex.from_tuples(cases, names=names)
    return pd.DataFrame(found, index, ["ratio", "word", "chance", "power"]).sort_index()


def short_test(
    losses: Any,
    rival_losses: Any,
    periods: int,
    published: float,
    trials: int = 1000,
    seed: int = 0,
) -> Power:
    """Chance and power of simply seeing who has the lower loss over a few `periods`."""

    def wins(samples: np.ndarray, size: float) -> np.ndarray:
        return samples.mean(axis=0) @ [size, -1] < 0

    return resampled_power(_both(losses, rival_losses), wins, published, trials, seed, size=periods)


def _both(losses: Any, rival_losses: Any) -> np.ndarray:
    """Two columns, on the periods that have both."""
    both = np.column_stack(paired(losses, rival_losses))
    return both[~np.isnan(both).any(axis=1)]


class _Test(NamedTuple):
    """A t test of equal losses. `pairs` is (period, method) or (period, trial, method)."""

    variance: Callable[[np.ndarray], Any]
    freedom: int
    tried: int

    def pvalue(self, pairs: np.ndarray, scale: float) -> np.ndarray:
        gaps = pairs @ [min(scale, 1e100), -1]  # the square of an exploded loss would overflow
        gap, variance = gaps.mean(axis=0), self.variance(gaps)
        pvalue = stdtr(self.freedom, gap / np.sqrt(np.maximum(variance, 1e-14)))
        # Where the two move as one, the gap is certain.
        certain = np.where(abs(gap) < 1e-7, np.nan, gap > 0)
        return np.where(variance < 1e-14, certain, np.minimum(self.tried * pvalue, 1))

    def interval(self, pairs: np.ndarray) -> tuple[float, float]:
        """For losses whose means are both one, the r with (1 - r)^2 <= t^2 var(a - r b)."""
        a, b, apart = self.variance(pairs @ [[1, 0, 1], [0, 1, -1]])
        t = stdtrit(self.freedom, LEVEL / self.tried)
        aa, ab, bb = 1 - t**2 * np.array([a, (a + b - apart) / 2, b])
        root = math.sqrt(max(ab**2 - aa * bb, 0))
        return (aa / (ab + root) if aa > 0 else 0.0), ((ab + root) / bb if bb > 0 else math.inf)
