"""One style for every figure, and the few kinds of plot that several chapters draw."""

import math
from collections.abc import Container
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator, NullLocator

from econ_models.data.periods import PER_YEAR, UNIT, calendar_of, frequency_of, year_and_part
from econ_models.models.linear import autocorrelations

# Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
BLUE, RED, GREEN = "#0072B2", "#D55E00", "#009E73"
ORANGE, PINK, SKY = "#E69F00", "#CC79A7", "#56B4E9"
INK, GREY = "#222222", "#999999"
MARKERS = "os^Dvx"
WIDTH = 7.5

STYLE = {
    "axes.prop_cycle": plt.cycler(color=[BLUE, RED, GREEN, ORANGE, PINK, SKY]),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlesize": 10,
    "figure.constrained_layout.use": True,
    "figure.figsize": (WIDTH, 3.4),
    "font.size": 9.5,
    "legend.frameon": False,
    "lines.linewidth": 1.4,
    "lines.markersize": 4,
    "text.parse_math": False,  # a series named $x$ is a name
}


def panels(count: int, columns: int = 2, height: float = 2.8, **shared: Any) -> tuple[Figure, list]:
    """A figure as wide as the page, with `count` axes; `height` is that of one row."""
    columns = min(columns, count)
    rows = math.ceil(count / columns)
    figure, axes = plt.subplots(
        rows, columns, figsize=(WIDTH, height * rows), squeeze=False, **shared
    )
    for unused in axes.flat[count:]:
        unused.remove()
    return figure, list(axes.flat[:count])


def years(data: pd.Series | pd.DataFrame) -> np.ndarray:
    """The periods as fractional years of the data's own calendar."""
    if not isinstance(data.index, pd.PeriodIndex):
        return data.index.to_numpy()
    frequency, jalali = frequency_of(data.index), calendar_of(data) == "jalali"
    if frequency[-1] in "DW":
        days = data.index.asfreq("D", "end").asi8
        return 1970 + days / 365.2425 - jalali * (621 + 79 / 365)
    year, part = year_and_part(data.index, calendar_of(data))
    return year + (part - 1) / PER_YEAR[frequency[-1]]


def time_label(data: pd.Series | pd.DataFrame) -> str:
    """The label of an axis of `years`, which names the Jalali calendar if the data is in it."""
    if not isinstance(data.index, pd.PeriodIndex):
        return "Period"
    return "Jalali year" if calendar_of(data) == "jalali" else "Year"


def line(axis: Axes, series: pd.Series, *style: Any, **options: Any) -> None:
    """A series against time."""
    axis.plot(years(series), series.to_numpy(), *style, **options)
    axis.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    axis.ticklabel_format(axis="x", useOffset=False)
    axis.set_xlabel(time_label(series))


def band(axis: Axes, lower: pd.Series, upper: pd.Series, **options: Any) -> None:
    """Shade the area between two series."""
    axis.fill_between(years(lower), lower, upper, **{"alpha": 0.2, "linewidth": 0, **options})


def log_scale(axis: Axes, which: str = "y") -> None:
    """A logarithmic axis with plain numbers."""
    axis.set(**{f"{which}scale": "log"})
    ticks = getattr(axis, f"{which}axis")
    low, high = sorted(ticks.get_view_interval())
    if high < 3000 * low:
        ticks.set_major_locator(FixedLocator(_round_numbers(low, high)))
    ticks.set_minor_locator(NullLocator())
    ticks.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))


def _round_numbers(low: float, high: float) -> list[float]:
    """Ticks for a logarithmic axis: the roundest numbers that keep their distance."""
    decades = 10.0 ** np.arange(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    ticks: list[float] = []
    for step in (1, 2, 5, 3, 1.5, 7, 4, 8, 1.2, 9, 6, 2.5, 1.1, 1.3, 9.5, 1.05):
        for tick in sorted(step * decades, key=lambda each: abs(math.log(each))):
            clear = all(abs(math.log(tick / t)) > math.log(high / low) / 7 for t in ticks)
            ticks += [tick] * bool(low <= tick <= high and clear)
    return sorted(ticks)


def legend_above(figure: Figure, axis: Axes, columns: int = 6) -> None:
    """One panel's legend, above the whole figure."""
    figure.legend(*axis.get_legend_handles_labels(), loc="outside upper center", ncols=columns)


def correlogram(series: pd.Series, lags: int) -> Figure:
    """The ACF and PACF, with the 95% band of white noise. Pairs that touch a gap are left out."""
    lags = min(lags, series.count() // 2 - 1)
    total, partial = autocorrelations(series.to_numpy(), lags)
    figure, axes = panels(2, height=2.4, sharey=True)
    for axis, values, name in zip(axes, [total, partial], ["ACF", "PACF"], strict=True):
        limit = 1.96 / math.sqrt(series.count())
        axis.axhspan(-limit, limit, color=GREY, alpha=0.25, linewidth=0)
        axis.bar(range(1, lags + 1), values[1:], width=0.5)
        axis.set(title=name, xlabel=f"Lag ({UNIT[frequency_of(series.index)]}s)")
        axis.locator_params(axis="x", integer=True)
    axes[0].set_ylabel("Correlation")
    return figure


def layers(columns: dict[str, list[str]], one_to_one: Container[int] = ()) -> Figure:
    """A network, left to right. A layer links to all of the next, unless it is in `one_to_one`."""
    figure, axis = plt.subplots(figsize=(WIDTH, 2.8))
    heights = [np.arange(len(nodes))[::-1] - (len(nodes) - 1) / 2 for nodes in columns.values()]
    for i, nodes in enumerate(columns.values()):
        for height, node in zip(heights[i], nodes, strict=True):
            box = {"boxstyle": "round,pad=0.45", "facecolor": SKY, "linewidth": 0}
            axis.text(i, height, node, ha="center", va="center", bbox=box, fontsize=8.5)
            for after in heights[i + 1] if i + 1 < len(heights) else []:
                if i not in one_to_one or after == height:
                    axis.plot([i, i + 1], [height, after], color=GREY, linewidth=0.8)
    axis.set_xticks(range(len(columns)), list(columns))
    axis.set(yticks=[], frame_on=False)
    axis.tick_params(length=0)
    axis.margins(0.08, 0.2)
    return figure
