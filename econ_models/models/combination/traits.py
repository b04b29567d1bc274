"""What a series is like: whether it has seasons, and whether it moves in proportion to its size."""

from typing import NamedTuple, Self

import numpy as np
from scipy.special import fdtrc


class Traits(NamedTuple):
    """`season` is 1 if the series shows none. A `relative` series is modelled in logs or ratios."""

    season: int
    relative: bool

    @classmethod
    def of(cls, y: np.ndarray, season: int, relative: bool = False) -> Self:
        relative = relative or _is_relative(y, season)
        return cls(season if _is_seasonal(np.log(y) if relative else y, season) else 1, relative)

    def factors(self, y: np.ndarray) -> np.ndarray:
        """Each season's factor, or its shift, in the order of the first rows of `y`."""
        m, z = self.season, np.log(y) if self.relative else y
        if len(z) >= 2 * m + 1:
            gaps = z[m // 2 : len(z) - m // 2] - _yearly_average(z, m)
            shifts = _means(gaps, m, first=m // 2)
            # Noise makes the seasons look further apart than they are (James and Stein).
            noise = (
                np.var(gaps - np.resize(np.roll(shifts, -(m // 2)), len(gaps)))
                * m
                / (len(gaps) - m)
            )
            shifts = shifts * max(1 - noise / (shifts.var() or 1), 0)
        else:  # too short for a moving average
            changes = _means(np.diff(z), m, first=1)
            shifts = np.cumsum(changes - changes.mean())
        if self.relative:
            return np.exp(shifts) / np.exp(shifts).mean()
        return shifts - shifts.mean()

    def moving_factors(self, y: np.ndarray, kept: float) -> np.ndarray:
        """Each period's factor or shift, from its season in every year. A year counts `kept` times
        as much as the next nearer one, so 1 gives a fixed pattern."""
        m, fixed = self.season, self.factors(y)
        if m == 1 or len(y) <= 2 * m:
            return fixed
        z, time = np.log(y) if self.relative else y, np.arange(len(y))
        shifts = np.resize(np.log(fixed) if self.relative else fixed, len(y))
        apart = np.abs(time[:, None] - time)
        weights = np.where(apart % m, 0, kept ** (apart // m))
        weights /= weights.sum(axis=1, keepdims=True)
        for _ in range(2):  # the ends of the trend need the seasons, and the seasons the trend
            rest = z - shifts
            first, last = rest[:m].mean(), rest[-m:].mean()
            beyond = (last - first) / (len(y) - m) * (np.arange(m // 2) + (m + 1) / 2)
            gaps = z - _yearly_average(np.r_[first - beyond[::-1], rest, last + beyond], m)
            shifts = weights @ gaps
        share = np.mean(np.sum(weights[-m:] ** 2, axis=1))  # of one year's noise in a late factor
        noise = np.var(gaps - shifts) * share / max(1 - share, 0.3)
        shifts *= max(1 - noise / (shifts[-m:].var() or 1), 0)
        return np.exp(shifts) if self.relative else shifts

    def restore(self, y: np.ndarray, factors: np.ndarray) -> np.ndarray:
        return self.remove(y, 1 / factors if self.relative else -factors)

    def remove(self, y: np.ndarray, factors: np.ndarray) -> np.ndarray:
        repeated = np.resize(factors, len(y))
        return y / repeated if self.relative else y - repeated


def _yearly_average(values: np.ndarray, season: int) -> np.ndarray:
    weights = np.convolve(np.ones(season), np.ones(2 - season % 2))
    return np.convolve(values, weights / weights.sum(), "valid")


def _means(values: np.ndarray, season: int, first: int = 0) -> np.ndarray:
    seasons = (first + np.arange(len(values))) % season
    return np.bincount(seasons, values, season) / np.bincount(seasons, minlength=season)


def _is_relative(y: np.ndarray, season: int) -> bool:
    """Positive, and neither near zero for a time, as an interest rate can be, nor clearly better
    described by changes than by growth rates."""
    if y.min() <= 0:
        return False
    lag = season if len(y) > 2 * season else 1
    level, growth = np.convolve(y, np.ones(lag), "valid"), np.log(y[lag:] / y[:-lag])
    if level.max() > 10 * level.min() and abs(growth.mean()) < 0.6 * growth.std():
        return False
    if not growth.std() or not (spread := np.std(y[lag:] - y[:-lag])):
        return not growth.std()
    # Twice the log-likelihood by which plain changes beat growth rates.
    lead = 2 * len(growth) * (np.log(growth.std() / spread) + np.log(y[lag:]).mean())
    return bool(lead < 4)


def _is_seasonal(z: np.ndarray, season: int) -> bool:
    """By an F test on the seasons' mean changes, or by the autocorrelation a year apart."""
    changes = np.diff(z) - np.diff(z).mean()
    if season == 1 or (free := len(changes) - season) < 3 or not changes.any():
        return False
    left = changes - np.resize(_means(changes, season), len(changes))
    with np.errstate(divide="ignore"):
        ratio = (changes @ changes / (left @ left) - 1) * free / (season - 1)
    if fdtrc(season - 1, free, ratio) < 0.01:
        return True
    if len(z) < 3 * season:
        return False
    time = np.arange(len(z))
    rest = z - np.polyval(np.polyfit(time, z, 1), time)
    acf = np.array([rest[k:] @ rest[:-k] for k in range(1, season + 1)]) / (rest @ rest)
    return bool(acf[-1] > 1.645 * np.sqrt((1 + 2 * acf[:-1] @ acf[:-1]) / len(z)))


def compounds(y: np.ndarray, season: int, prices: bool = False) -> bool:
    """Whether a series rises as prices do under inflation, which a straight trend falls behind.

    A firm's sales or a young industry also grow fast for a time, and then stop. Under inflation
    prices seldom fall, and the rate of their rise persists. Known `prices` need only have risen.
    """
    if y.min() <= 0 or len(y) < 4:
        return False
    lag = season if len(y) > 2 * season else 1
    yearly = np.log(y[lag:] / y[:-lag]) * season / lag
    rate, lately, rising = yearly.mean(), yearly[-len(yearly) // 3 :].mean(), np.mean(yearly > 0)
    if rate < 0.05 or rising < 0.8 or prices:
        return bool(rate >= 0.05 and rising >= 0.8)
    if lag == 1:  # a few good years are common, and seldom go on
        fast = rate > 0.12 if len(yearly) >= 30 else rate > 0.22 and lately > 0.8 * rate
        return bool(rising > 0.95 and fast)
    traits = Traits.of(y, season, relative=True)
    growth = np.diff(np.log(traits.remove(y, traits.factors(y))))
    swings, seldom_falls = growth - growth.mean(), np.mean(growth >= 0)
    persists = swings[1:] @ swings[:-1] > 0.1 * swings @ swings
    steady = seldom_falls > 0.9 and min(rate, lately) > 0.11
    return bool(steady or (persists and seldom_falls > 0.65 and rate > 0.1))
