# %% [markdown]
# # The contest: which method should I use?
#
# Each paper tries its method against a few rivals on one short sample. Here all five meet, together with
# the standard methods, on the growth of every country with a long record and on a large set of US series.
# Nothing is tuned to any series.

# %% tags=["hide-input"]
import numpy as np
import pandas as pd

import econ_models as em
from econ_models.chapter import plots
from econ_models.chapter.core import Chapter
from econ_models.chapter.parameters import Count, Natural
from econ_models.chapter.prose import count, plain, problems, say, versus
from econ_models.data.countries import country_name
from econ_models.data.preparation import by_transformation_code
from econ_models.data.selection import long_series, select_span
from econ_models.errors import check_choice, listing
from econ_models.evaluation import real_time
from econ_models.models.automatic import season_of
from econ_models.studies.contest import COMBINATIONS, entrants

# %% tags=["parameters", "hide-input"]
# A file of your own, whose series take the place of both panels.
data: str | None = None
# How to read that file; flags such as --sheet and --columns fill this in.
reading: dict = {}
# The country, or the column of your file, to single out; none is Iran, or your first column.
focus: str | None = None
# How many origins to forecast from. Raise it to widen the contest.
origins: Count = 14
# Refit every so many origins; 1 is the most thorough and the slowest. [quick: 14]
refit: Count = 7
# The longest horizon.
steps: Count = 3
# The most series of each panel, at even steps down its list. [quick: 6]
most_series: Count = 1000
# The seed of the random graphs and starts.
seed: Natural = 0
# Cut the experiments down, for a class or a test.
quick: bool = False

# %% tags=["remove-input"]
chapter = Chapter("contest", globals())
chapter.answer_here()

# %% [markdown]
# **After this chapter you can** compare many methods over many series, read a model confidence set, and
# build an interval from past errors. The [primer](primer.ipynb) explains scaled errors and the tests.
#
# ## The data
#
# By default, the first panel is annual growth of real GDP. The second is quarterly US series, each logged and
# differenced as its source advises. A series enters if it has 26 values before the first origin, and no
# gap from there to the end.

# %%
source = chapter.load("world_growth", frequency="W")
if chapter.own:
    panels = {"Your series": select_span(source, None, None)}
else:
    us = chapter.load("us_macro", main=False).loc[:"2025Q3"]
    codes = chapter.load("us_macro_series", main=False).fred_md_tcode
    panels = {"World growth": source, "US economy": by_transformation_code(us, codes)}
if origins < steps + 5:
    raise em.InputError(f"{steps} steps need at least {steps + 5} origins. Raise `origins`.")

offered = {name: panel.shape[1] for name, panel in panels.items()}
panels = {name: long_series(panel, 26 + origins) for name, panel in panels.items()}
home = next(iter(panels))
focus = focus or (panels[home].columns[0] if chapter.own else "IRN")
check_choice("series with enough data", focus, panels[home].columns)
for name, panel in panels.items():
    picked = panel.columns[np.linspace(0, panel.shape[1] - 1, most_series).astype(int)]
    panels[name] = panel.loc[:, panel.columns.isin([*picked, focus])]

# %% tags=["hide-input"]
table = pd.DataFrame(
    [
        (offered[n], p.shape[1], chapter.span(p), chapter.span(p.iloc[-origins:]))
        for n, p in panels.items()
    ],
    index=list(panels),
    columns=["Series", "Entered", "Data", "Outcomes scored"],
)
chapter.table(table, "panels", "The panels.")

# %% [markdown]
# ## The entrants
#
# | From | Methods |
# |---|---|
# | Simple rivals | the mean; the last value; an AR with its order by BIC |
# | Standard software | exponential smoothing (ETS) and Theta, from statsmodels |
# | [Networks](network_gdp.ipynb) | GNAR, on the best of 100 random graphs |
# | [Fuzzy methods](fuzzy_growth.ipynb) | ARIMA(1,0,1); its fuzzy version; ANFIS |
# | [Neural network](neural_inflation.ipynb) | the best of 20 early-stopped starts, with two lags and two units on a short series |
# | [Direct or iterated](direct_iterated.ipynb) | a direct AR; both methods with the median of the other series as the predictor |
# | [Robust VARMA](robust_varma.ipynb) | RSB with the exact map, for an ARMA(1,1) of each series |
# | Combinations | the mean and the median of all the forecasts above |
#
# Series differ in units, so each absolute error is divided by that series' mean absolute change before the
# first origin. The mean of such errors is the MASE. Most of the methods have no formula for an interval, so
# all get the same rule: of its $k$ *earlier* absolute errors, the 80% interval reaches as far as the one of
# rank $0.8\,(k + 1)$, rounded up. With few errors that is the largest, so the rule errs on the wide side.

# %%
runs = {}
for name, panel in panels.items():
    models = entrants(len(panel) - origins, season_of(panel.index), levels=chapter.own, seed=seed)
    across = not chapter.own
    runs[name] = em.contest(panel, models, origins, steps, refit, across, seed, chapter.jobs)

scaled = {name: run.scaled_errors() for name, run in runs.items()}
mase = {name: errors.groupby(["step", "series"]).mean() for name, errors in scaled.items()}

# %% [markdown]
# ## Results
#
# A method *wins* a series when it has the least error there, over all horizons. The confidence set is for
# the one-step error, averaged over the series at each origin, since they share their shocks.

# %% tags=["hide-input"]
tables = {}
for number, (name, run) in enumerate(runs.items(), 1):
    by_series = mase[name].groupby("series").mean()
    winners = by_series.eq(by_series.min(axis=1), axis=0)
    table = mase[name].groupby("step").mean().T.add_prefix("MASE, h = ")
    table["Median series"] = by_series.median()
    table["Wins (%)"] = 100 * winners.div(winners.sum(axis=1), axis=0).mean()
    losses = scaled[name].xs(1, level="step").groupby("origin").mean()
    table["In the 90% set"] = em.model_confidence_set(losses, seed=seed).included
    table["Covered (%)"] = 100 * run.table(real_time.covered(run.errors, 0.8)).mean()
    table["Seconds"] = run.seconds
    tables[name] = table = table.loc[by_series.mean().sort_values().index]
    digits = dict.fromkeys(table, 2) | {"Wins (%)": 0, "Covered (%)": 0, "Seconds": 1}
    chapter.table(
        table,
        f"results_{number}",
        f"{name}: {count(len(by_series), 'series', 'series')}, best first. Seconds are for all of them on one core.",
        digits,
    )
    overall, wild = by_series.mean(), (scaled[name].drop(columns=COMBINATIONS) > 100).sum()
    wild = wild[wild > wild.min()]
    exploded = listing(f"{times} of {method}" for method, times in wild.items())
    chapter.record(
        **{
            f"mase_{number}_{m.lower().replace(',', '').replace(' ', '_')}": v
            for m, v in overall.items()
        }
    )
    chapter.record(
        **{
            f"series_{number}": len(by_series),
            f"best_over_ar_{number}": overall.min() / overall["AR"],
        }
    )
    say(f"""
    The least error belongs to *{table.index[0]}*, {versus(overall.min() / overall["AR"])} the AR's. No method
    wins more than {table["Wins (%)"].max():.0f}% of the series. At one step, the best is
    *{table.iloc[:, 0].idxmin()}*, and the confidence set holds {table["In the 90% set"].sum()} of the {len(table)}. The 80%
    intervals cover {table["Covered (%)"].min():.0f}% to {table["Covered (%)"].max():.0f}% of the outcomes.
    {f"Some iterated forecasts explode, with scaled errors above 100: {exploded}. A mean of forecasts is more exposed to these than a median." if exploded else ""}

    {problems(run)} We score the {len(scaled[name]):,} of {np.isfinite(run.actual).sum():,} outcomes that every
    method forecast.
    """)

# %%
relative = {name: each.groupby("series").mean() for name, each in mase.items()}
relative = {
    name: each.div(each["AR"], axis=0).drop(columns="AR") for name, each in relative.items()
}
order = list(relative[home].median().sort_values(ascending=False).index)
figure, axes = plots.panels(len(runs), height=4.4, sharey=True, sharex=True)
for axis, (name, ratios) in zip(axes, relative.items(), strict=True):
    low, middle, high = ratios.reindex(columns=order).quantile([0.25, 0.5, 0.75]).to_numpy()
    axis.errorbar(middle, order, xerr=[middle - low, high - middle], fmt="o")
    axis.axvline(1, color=plots.GREY, linewidth=0.8)
    axis.set(title=name, xlabel="Error over the AR's", xlim=(min(0.7, *low), 1.7))
    axis.plot(np.where(middle > 1.7, 1.68, np.nan), order, ">", color=plots.RED)
chapter.figure(
    figure,
    "relative_errors",
    "Each method against the AR: the median series, and the middle half of the series. Left of the line is better, and a triangle is off the scale.",
    alt="A dot and a bar for each method, most of them near one.",
)

# %% [markdown]
# ## One series alone
#
# With a single series there are few errors, and the ranking is mostly luck. Compare it with the panel's.

# %% tags=["hide-input"]
subject = country_name(focus)
if focus in mase[home].index.unique("series"):
    alone = mase[home].xs(focus, level="series")
    table = alone.T.add_prefix("MASE, h = ")
    table["Rank in the panel"] = pd.Series(range(1, len(table) + 1), tables[home].index)
    losses = scaled[home].xs((1, focus), level=["step", "series"])
    table["In the 90% set"] = em.model_confidence_set(losses, seed=seed).included
    table = table.loc[alone.mean().sort_values().index]
    chapter.table(table, "one_series", f"{subject}, best first.", 2)
    chapter.record(focus_best_over_ar=alone.mean().min() / alone.mean()["AR"])
    about_focus = f"""For {plain(subject)}, *{table.index[0]}* does best, and {table["In the 90% set"].sum()} of the {len(table)} methods cannot be told from the best."""
else:
    about_focus = f"Some method could not forecast {plain(subject)}, so it is not scored."
say(about_focus)

# %% [markdown]
# ## Should you pick the past winner?
#
# It is tempting to choose, for each series, the method that has done best so far. We do that at every
# origin, from the errors known by then, and compare it with always taking the median of the methods.

# %%
picking = {}
for name, run in runs.items():
    errors = np.abs(run.errors) / run.scale.to_numpy()[:, None]
    chosen = np.full(errors.shape, np.nan)
    for k in range(errors.shape[2]):
        picks = real_time.choices(errors[:, :, k], np.isfinite(run.forecasts[:, 0, k]), default=-1)
        chosen[:, :, k] = errors[np.arange(origins), :, k, picks][..., None]
    picking[name] = (
        run.table(chosen).loc[scaled[name].index].mean().iloc[0]
        / scaled[name][COMBINATIONS[1]].mean()
    )

# %% tags=["remove-input"]
chapter.record(**{f"picking_over_median_{k}": value for k, value in enumerate(picking.values(), 1)})
say(
    " ".join(
        f"{name}: picking gives an error {versus(ratio)} the median's."
        for name, ratio in picking.items()
    )
)
lines = [
    f"""- {name}: **{table.index[0]}** has the least error of {len(table)}. Picking each series' past winner gives an
    error **{versus(picking[name])}** that of always taking the median forecast."""
    for name, table in tables.items()
]
chapter.answer("\n".join(" ".join(line.split()) for line in [*lines, f"- {about_focus}"]))

# %% [markdown]
# The contest has limits. Its methods run at fixed, modest settings and are refitted only now and then,
# except the two with a predictor, which are cheap enough to refit at every origin and so have an edge. Its
# origins are few and recent, and the data has been revised since. A specialist with one series may do better.
#
# ## Run it on your data
#
# The first command widens the contest. The second runs it on one series of [your own](../own_data.md), and
# writes forecasts with intervals.
#
# ```text
# econ-models run contest -p origins 24 -p refit 2 --out wide
# econ-models forecast cpi.xlsx --steps 12 --out outlook
# ```
#
# ## Exercises
#
# **1. Derive.** Two unbiased forecasts have the same error variance $\sigma^2$ and correlation $\rho$. Find
# the error variance of their mean.
#
# <details><summary>Solution</summary>
#
# It is $(\sigma^2 + \sigma^2 + 2\rho\sigma^2)/4 = \sigma^2 (1 + \rho)/2$, which is below $\sigma^2$ unless
# $\rho = 1$. Averaging helps most when the methods err in different ways.
#
# </details>
#
# **2. Compute.** Does the ranking of the methods in the first half of the origins predict the second half's,
# series by series?

# %% tags=["solution"]
errors = scaled[home].xs(1, level="step")
late = errors.index.get_level_values("origin") >= runs[home].origins[origins // 2]
early_ranks, late_ranks = (
    errors[rows].groupby("series").mean().rank(axis=1) for rows in (~late, late)
)
say(f"The rank correlation averages {early_ranks.corrwith(late_ranks, axis=1).mean():.2f}.")

# %% [markdown]
# **3. Change an assumption.** Score by squared errors. Which methods lose most?

# %% tags=["solution"]
fall = (scaled[home] ** 2).mean().rank() - scaled[home].mean().rank()
say(
    f"*{fall.idxmax()}* falls most, by {count(fall.max(), 'place')}. Squares punish rare large misses."
)

# %% [markdown]
# **4. Explore.** Enter a method of your own, with its settings fixed before you see any result.
#
# <details><summary>A way in</summary>
#
# Add it to the dictionary that `entrants` returns, for example `em.Mean(window=10)`. If you try several
# settings, keep the last origins aside, and look at them once.
#
# </details>
#
# ## References
#
# - Hansen, P. R., Lunde, A. and Nason, J. M. (2011). The model confidence set. *Econometrica* 79(2).
# - Hyndman, R. J. and Koehler, A. B. (2006). Another look at measures of forecast accuracy. *International
#   Journal of Forecasting* 22(4).

# %%
chapter.finish()
