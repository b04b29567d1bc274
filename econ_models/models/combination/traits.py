"""What a series is like: whether it has seasons, and whether it moves in proportion to its size."""

from typing import NamedTuple, Self

import numpy as np
from scipy.special import fdtrc


class Traits(NamedTuple):
    """`season` is 1 if the series shows none. A `relative` series is modelled in logs or ratios."""

    season: int
    relative: bool

    @classmethod
    def of(cls, y: np.ndarray, season: int) -> Self:
        relative = _is_relative(y, season)
        return cls(season if _is_seasonal(np.log(y) if relative else y, season) else 1, relative)

    def factors(self, y: np.ndarray) -> np.ndarray:
        """Each season's factor, or its shift, in the order of the first rows of `y`."""
        m, z = self.season, np.log(y) if self.relative else y
        if len(z) >= 2 * m + 1:
            weights = np.convolve(np.ones(m), np.ones(2 - m % 2))
            gaps = z[m // 2 : len(z) - m // 2] - np.convolve(z, weights / weights.sum(), "valid")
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

    def remove(self, y: np.ndarray, factors: np.ndarray) -> np.ndarray:
        repeated = np.resize(factors, len(y))
        return y / repeated if self.relative else y - repeated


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


def compounds(y: np.ndarray, season: int) -> bool:
    """Whether a positive series grows as prices do under inflation: in nearly every year, by a
    factor of two in all, and lately still quickly. A straight trend falls behind that."""
    lag = season if len(y) > 2 * season else 1
    growth = np.log(y[lag:] / y[:-lag])
    lately = growth[-max(len(growth) // 3, 1) :].mean()
    # A few good years are common, and seldom go on; a few years of high inflation do.
    convincing = (lag > 1 and len(growth) >= 30) or growth.mean() > (
        0.12 if len(growth) >= 30 else 0.22
    )
    steady = np.mean(growth > 0) >= 0.85 and lately > min(
        0.8 * growth.mean(), 0.08 if lag > 1 else 0.15
    )
    return bool(convincing and steady and y[-1] > 2 * y[0])
