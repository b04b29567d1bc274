# %% [markdown]
# # A forecast of your series
#
# The methods of *Forecasts on Trial* and some simple rivals were run on your series as if in real time.
# The one with the least error so far makes the forecast.

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import pandas as pd

import econ_models as em
from econ_models.chapter import plots
from econ_models.chapter.core import Chapter
from econ_models.chapter.parameters import Count, Natural
from econ_models.chapter.prose import count, p_text, plain, problems, say, versus
from econ_models.data.periods import UNIT, frequency_of
from econ_models.data.selection import after_last_gap, one_series, select_span
from econ_models.errors import listing
from econ_models.studies.outlook import PROCEDURE

# %% tags=["parameters", "hide-input"]
# The file with your series; none is Iran's annual growth, as an example.
data: str | None = None
# How to read that file; flags such as --sheet and --columns fill this in.
reading: dict = {}
# How many periods ahead.
steps: Count = 4
# The first period to use; none is the data's first.
start: str | None = None
# The last period to use; none is the data's last.
end: str | None = None
# The most origins to test at; half of the series is always kept to fit on. [quick: 12]
origins: Count = 40
# Refit every so many origins. [quick: 12]
refit: Count = 4
# The seed of the network's starts.
seed: Natural = 0
# Cut the backtest down.
quick: bool = False

# %%
chapter = Chapter("forecast", globals())
series = select_span(one_series(chapter.load("iran_growth")), start, end)
if frequency_of(series.index) == "D" and series.count() <= (series.index[-1] - series.index[0]).n:
    series = chapter.aggregate(series, "W")  # some days have no quote
whole, series = series, after_last_gap(series)
if len(series) < len(whole):
    chapter.notice(
        "A gap",
        f"There is no value for {chapter.label(series.index[0] - 1)}, so only {chapter.span(series)} is used.",
    )
result = em.outlook(series, steps, origins, refit, seed, chapter.jobs)

# %% [markdown]
# ## The forecast

# %%
period, ahead = UNIT[frequency_of(series.index)], result.forecasts
joined = pd.concat([pd.DataFrame(series.iloc[-1], series.index[-1:], ahead.columns), ahead])
joined.attrs = series.attrs
figure, axis = plt.subplots()
plots.line(axis, series.iloc[-max(8 * steps, 30) :], color=plots.INK, label="Data")
plots.line(axis, joined.forecast, color=plots.BLUE, label="Forecast")
for level, shade in [("80%", 0.3), ("95%", 0.15)]:
    if ahead[f"lower {level}"].notna().any():
        plots.band(
            axis,
            joined[f"lower {level}"],
            joined[f"upper {level}"],
            color=plots.BLUE,
            alpha=shade,
            label=f"{level} interval",
        )
axis.set_ylabel(series.name)
plots.legend_above(figure, axis)
chapter.figure(
    figure,
    "fan_chart",
    f"{series.name}, forecast by: {result.method}.",
    alt="The series, continued by a forecast within widening bands.",
)
chapter.table(
    ahead,
    "forecasts",
    "The forecasts. An interval is left empty when there are too few past errors for it.",
    4 if series.abs().max() < 10 else 2,
)
chapter.record(**{f"forecast_{step}": value for step, value in enumerate(ahead.forecast, 1)})

# %% [markdown]
# ## Is it really better than the simple methods?
#
# The winner of a contest flatters itself. So we test the whole procedure, *Best so far*, which chooses at
# each origin from the errors known by then, passing over a forecast that is wildly far from the others.

# %%
errors = result.errors
simple = [name for name in ("Mean", "Last value", "Same period last year", "AR") if name in errors]


def against(rival):
    both = errors[[PROCEDURE, rival]].dropna()
    by_origin = both.abs().groupby("origin").mean()
    horizon = max(min(steps, len(by_origin) // 3), 1)
    test = em.diebold_mariano(by_origin[PROCEDURE], by_origin[rival], horizon, 1, "less")
    return by_origin[PROCEDURE].mean() / by_origin[rival].mean(), test.pvalue


tests = pd.DataFrame({rival: against(rival) for rival in simple}, ["ratio", "p"]).T
beaten, hardest = tests.index[tests.p < 0.1], tests.ratio.fillna(1).idxmax()
chapter.record(ratio_to_best_simple=tests.ratio[hardest], pvalue_best_simple=tests.p[hardest])
chapter.record(
    **{f"coverage_{level[:2]}": value for level, value in result.coverage.covered.items()}
)
held = [
    f"the {level} intervals held {row.covered:.0%} of {count(row.scored, 'outcome')}"
    for level, row in result.coverage.iterrows()
    if row.scored
]
say(f"""
The forecast of *{plain(series.name)}* uses **{result.method}**{", itself one of the simple methods" * (result.method in simple)}.
Over {count(len(result.picks), "origin")}, the procedure was
**{"really better than every simple method" if len(beaten) == len(simple) else "not clearly better than " + listing(tests.index.difference(beaten))}**,
at the 10% level. Its error was {versus(tests.ratio[hardest])} that of the best of them, *{hardest}*
({p_text(tests.p[hardest])}).

Each interval is built from the procedure's earlier errors at that horizon.
{f"In the backtest, {listing(held)}." if held else "The series is too short to check their coverage."}
They assume that the future will be as hard to forecast as those {period}s were.
""")

# %%
unit = 100 if result.relative else 1
table = (unit * errors.abs()).groupby("step").mean().T
table = (
    table[sorted({1, (steps + 1) // 2, steps})]
    .add_prefix("h = ")
    .assign(All=(unit * errors.abs()).mean())
)
table["Times chosen"] = result.picks.value_counts().reindex(table.index).astype("Int64")
table["p, procedure is better"] = tests.p
chapter.table(
    table.sort_values("All"),
    "methods",
    f"Mean absolute errors in the backtest, in {'percent (log points)' if result.relative else 'the units of the series'}.",
)
say(f"""
Except for those that copy or average past values, each method works on the series after logs, seasonal
means and a difference, where its own fitting sample calls for them. {problems(result.contest)}
""")

# %%
chapter.finish()
