# %% [markdown]
# # The contest: which method should I use?
#
# Each paper tries its method against a few rivals, on one series and one short sample. Here all five meet, together with the
# standard methods, on many series at once. If you have to forecast prices, money or output next week, which should you use?

# %% jupyter={"source_hidden": true}
# Imports
import numpy as np
import pandas as pd

import econ_models as em
from econ_models.chapter import Chapter, Count, Natural, plots, say
from econ_models.studies import contest as study

# %% tags=["parameters"] jupyter={"source_hidden": true}
# A file of your own, whose series take the place of both panels.
data: str | None = None
# How to read that file; flags such as --sheet and --columns fill this in.
file_options: dict = {}
# The country, by name or code, or the column of your file, to single out; none is Iran, or your first column.
focus: str | None = None
# How many origins to forecast from; none is 30, or fewer if your file is short. [quick: 12]
origins: Count | None = None
# Refit every so many origins; 1 is the most thorough and the slowest. [quick: 12]
refit: Count = 6
# How many random graphs GNAR searches; beside a stand-in, at most 500. [quick: 100]
graphs: Count = 10_000
# The longest horizon.
steps: Count = 3
# The most series of each panel, at even steps down its list; none is all, or 12 beside a stand-in. [quick: 3]
most_series: Count | None = None
# The seed of the random graphs and starts.
seed: Natural = 0
# Cut the experiments down, for a class or a test.
quick: bool = False

# %% jupyter={"source_hidden": true}
# Check the settings
chapter = Chapter("contest", globals())

# %% [markdown] tags=["answer"] figure="ranking" holds="list(here.index[here.upper < 1]) == [median] and world.upper[median] < 1 and (here.upper[papers] >= 1).all() and (world.upper[papers] >= 1).all() and min(picking.values()) > 1"
# **Use a simple autoregression, or better, the median of several methods.** On the typical one of {eval}`len(ratios)` Iranian series, that median has errors {eval}`1 - here.ratio[median]:.0%` below
# the autoregression's. It is the only entrant that clearly beats the autoregression there, and it does so on the world's growth rates too. None of the papers' methods does, in either panel,
# though most are only a few percent behind. Choosing each series' past winner does worse than taking the median.

# %% [markdown] tags=["otherwise"]
# On the typical one of {eval}`count(len(ratios), "series", "series")` in the panel “{eval}`economy`”, the least error is that of **{eval}`here.index[0]`**. It is {eval}`versus(here.ratio.min())` an autoregression's. A test cannot tell
# {eval}`results[economy]["In the 90% set"].sum()` of the {eval}`len(here)` methods from the best.

# %% [markdown]
# **After this chapter you can** rank many methods over many series without letting one accident decide, read a model confidence
# set, and choose a method for a new series. The [primer](primer.ipynb) explains origins, backtests and the tests.
#
# ## The data
#
# We call a set of series a *panel*. A series enters if it has 26 values before the first origin, and no gap from there to the end.

# %% [markdown] tags=["book"]
# There are two panels. The first is the annual growth of real GDP, country by country. The second is quarterly series of one economy, which we forecast as they are published, with their trends and seasons.
# Iran's are dated by its Jalali calendar, in which 1369 began in 1990.

# %% jupyter={"source_hidden": true}
# Load the panels
source = chapter.load("iran_macro", frequency="W")
growth = None if chapter.own else chapter.load("world_growth", main=False)
most = most_series or (12 if chapter.stand_in else None)
graphs = min(graphs, 500) if chapter.stand_in else graphs
chosen = study.choose(source, growth, chapter.stand_in, origins, steps, most, focus)
panels, economy, home = chosen.entered, chosen.economy, next(iter(chosen.entered))
spans = {name: f"{each.index[0]} to {each.index[-1]}" for name, each in panels.items()}
spans[economy] = chapter.span(panels[economy])
rows = {n: (chosen.offered[n].shape[1], each.shape[1], spans[n]) for n, each in panels.items()}
caption = f"We forecast from each of the last {chosen.origins} periods, 1 to {steps} periods ahead."
caption += f" To save time, only about {most} series of each panel enter." * bool(most)
chapter.table(pd.DataFrame(rows, ["Series", "Entered", "Data"]).T, "panels", caption, summary=True)

# %% [markdown]
# ## The entrants
#
# Each paper enters with its own method, at the reading that its chapter finds closest to the paper.
#
# | Source | Methods |
# |---|---|
# | Simple rivals | the mean; the last value; the same period last year; an autoregression (AR) with its order by BIC |
# | Standard software | exponential smoothing (ETS), which averages the past with fading weights; the Theta method, which adds half of the trend to that |
# | `econ-models forecast` | its default, which combines a few standard methods |
# | [Networks](network_gdp.ipynb) | GNAR, an AR that also uses each series' neighbours, on the best of many random graphs |
# | [Fuzzy methods](fuzzy_growth.ipynb) | ARIMA(1,0,2); its fuzzy version, with the paper's programme; ANFIS, a network of fuzzy rules |
# | [Neural network](neural_inflation.ipynb) | the best of 100 early-stopped starts, with five lags and five units, or two of each on under 50 periods |
# | [Direct or iterated](direct_iterated.ipynb) | both methods, with the median of the other series as the predictor; a direct AR without it |
# | [Robust VARMA](robust_varma.ipynb) | the robust estimator, for each series together with that median; the same for each series alone, as an ARMA |
# | Combinations | the mean and the median of all the forecasts above |
# | The past winner | for each series and origin, whichever of all these has had the least error so far |
#
# The papers' methods need a stationary series. So where its past calls for it, a series in levels is first logged, freed of its
# seasonal means and differenced, and the forecast is turned back into its own units. GNAR has no intercept, so for it we also subtract each such series' mean. The mean of the methods leaves out any forecast that is wildly
# far from the others, as a forecaster would.
#
# Every method is estimated afresh once in {eval}`count(refit, "origin")`. In between, it uses the latest data with the old estimates.


# %%
def hold(name, refit):
    panel, levels = panels[name], name == economy
    models = study.entrants(len(panel) - chosen.origins, chosen.season(name), levels, seed)
    models[study.DEFAULT] = em.Combination(floor=levels)
    across, jobs = not chapter.own, chapter.workers  # your series may have nothing in common
    run = em.contest(
        panel, models, chosen.origins, steps, refit, across, seed, jobs, levels, graphs
    )
    return study.Ranking(run, positive=((panel.min() > 0) & levels).to_numpy(), seed=seed)


rankings = {name: hold(name, refit) for name in panels}
ranking = rankings[economy]

# %% [markdown]
# ## How to rank them
#
# It seems natural to average every error. But one method that explodes once, or one country at war, would then decide the contest.
# So we go in two steps. For each series, we divide a method's mean absolute error by the AR's. We then take the *median* of these ratios
# over the series. A ratio of 0.95 says that on the typical series, the method's errors are 5% smaller than the AR's.

# %%
totals = np.nansum(ranking.errors, axis=(0, 1))  # over origins and horizons: series by method
totals = pd.DataFrame(totals, panels[economy].columns, ranking.methods)
ratios = totals.div(totals["AR"].replace(0, np.nan), axis=0)

assert np.allclose(ratios.median().sort_values(), ranking.table.ratio)

# %% [markdown]
# Errors in a positive series of levels are measured in logs, so that its largest years do not decide. A method that makes no forecast is charged the worst error of those that do.
#
# To see how firm the ranking is, we draw the series and blocks of origins again at random, and rank again. That gives each ratio an 80% interval, and a method *clearly beats* the AR if its whole interval is below one. We also give the
# *model confidence set*: the methods that cannot be told from the best, at the 10% level. It looks one step ahead only, and averages over the series, with each error capped at five times the AR's usual one. So it need not follow the ranking.

# %% jupyter={"source_hidden": true}
# Figure and table: the ranking
order = list(ranking.table.index[::-1])
figure, axes = plots.panels(len(panels), height=5, sharey=True, sharex=True)
for axis, (name, each) in zip(axes, reversed(rankings.items()), strict=True):
    ratio, lower, upper = each.table.reindex(order).to_numpy().T
    colours = [
        plots.RED if m in (study.DEFAULT, *study.COMBINATIONS) else plots.BLUE for m in order
    ]
    axis.hlines(order, lower, upper, colours)
    axis.scatter(ratio, order, c=colours, zorder=3)
    axis.plot(np.where(ratio > 1.4, 1.385, np.nan), order, ">", color=plots.GREY)
    axis.axvline(1, color=plots.GREY, linewidth=0.8)
    axis.set(title=name, xlabel="Error ÷ the AR's, median series")
    axis.set_xlim(min(0.8, np.nanmin(lower) - 0.02), 1.4)
caption = "Each method against the AR, with an 80% interval. Left of the line is better. Combinations are orange, and a triangle is off the scale."
chapter.figure(figure, "ranking", caption, alt="A dot and a bar for each method, most near one.")
results = {name: each.results() for name, each in rankings.items()}
for number, (name, table) in reversed(list(enumerate(results.items(), 1))):
    digits = dict.fromkeys(table, 0) | {"Median series": 2, "Worst series": 1}
    caption = f"{name}: errors over the AR's, best first."
    chapter.table(table, f"results_{number}", caption, digits, True, folded=name != economy)
here, world, median = ranking.table, rankings[home].table, study.COMBINATIONS[1]
near = [
    "GNAR",
    "Fuzzy ARIMA",
    "Neural network",
    "Direct, with predictor",
    "Iterated, with predictor",
]
papers, worst = [*near, "ANFIS", "Robust VARMA"], ratios.max()
covers = results[economy]["80% interval covers (%)"]

# %% [markdown] holds="list(here.index[here.upper < 1]) == [median] and worst[median] < 1.6 and world.upper[study.COMBINATIONS].max() < 1 and here.ratio[near].between(0.99, 1.07).all() and here.lower[['ANFIS', 'Robust VARMA']].min() > 1 and here.ratio['Robust ARMA'] < 1.05 and worst['ANFIS'] > 20 and covers[median] < 77"
# The plain AR is hard to beat. On Iran's series only the **median of all the methods** does so clearly, and by just {eval}`1 - here.ratio[median]:.0%`. It is ahead of the AR on
# {eval}`(ratios[median] < 1).mean():.0%` of the series, and on its worst series it is {eval}`worst[median] - 1:.0%` behind. On the world's growth rates, both the mean and the median of the methods clearly beat the AR.
#
# On Iran's series, GNAR, the fuzzy ARIMA, the neural network, and the direct and iterated forecasts are all within {eval}`here.ratio[near].max() - 1:.0%` of the AR. ANFIS and the robust VARMA are further behind. That is no verdict on
# their papers. The VARMA was made for hundreds of weeks of two related prices, and here it has a few dozen quarters and a partner of our choosing. On each series alone, the same estimator has a ratio of {eval}`here.ratio["Robust ARMA"]:.2f`.
# The column for the worst series shows why we did not rank by a mean. On one series, ANFIS's error is {eval}`worst["ANFIS"]:,.0f` times the AR's.
#
# We also gave each method an interval that is built from its own earlier errors, and is meant to hold 80% of the outcomes. In Iran the median's hold only {eval}`covers[median]:.0f`%. The scored years include the sanctions and the
# devaluation of 1391, and earlier errors were a poor guide to those.

# %% [markdown] tags=["otherwise"]
# The methods that clearly beat the AR here are: {eval}`listing(here.index[here.upper < 1]) or "none"`. The table also says how often an interval that is built from each method's own earlier errors holds the outcome. It is meant to hold 80%.

# %% [markdown]
# ### Does it matter how often we refit?
#
# A method with many coefficients might gain more than its rivals from fresh estimates. To check, we hold the contest again on the last panel of Table 1, with twice as long between the fits.

# %%
seldom = hold(economy, 2 * refit).table.ratio
contenders = here.index[here.ratio < 1.1]
moved = (seldom - here.ratio)[contenders].abs()

# %% [markdown] holds="seldom.idxmin() == median and moved.max() < 0.04"
# The median of the methods still comes first. Among the {eval}`len(contenders)` methods within 10% of the AR, the typical ratio moves by {eval}`moved.median():.3f`, and none by more than {eval}`moved.max():.3f`. That can reorder
# neighbours, as their overlapping intervals already warn, and changes none of our conclusions.

# %% [markdown] tags=["otherwise"]
# Then *{eval}`seldom.idxmin()`* comes first. Among the methods within 10% of the AR, no ratio moves by more than {eval}`moved.max():.3f`.

# %% [markdown]
# ## Prices, money and output
#
# A ranking over all the series might hide a method that suits one kind of them. So we split that last panel by its groups.

# %% jupyter={"source_hidden": true}
# Tables: the groups, and some single series
groups = study.groups_of(chosen, chapter.companion())
by_group = ratios.groupby(groups).median().T.loc[here.index]
table = by_group.rename(columns=lambda group: f"{group} ({(groups == group).sum()})")
caption = "Errors over the AR's, for the median series of each group. The number of series is in brackets."
chapter.table(table, "groups", caption, 2, summary=True)
named = {"cpi": "CPI", "m2": "M2", "real_gdp_1383": "Real GDP"}
named |= {"usd_market": "Market dollar", "stock_index": "Stock index"}
alone = ratios.filter(named, axis=0).rename(named).T.loc[here.index]
if alone.size:
    chapter.table(
        alone, "three_series", "The same for single series.", 2, summary=True, folded=True
    )

# %% [markdown] holds="by_group.loc[median, ['Prices', 'Money']].max() < 0.98 and (by_group[['Prices', 'Money']].rank().loc[median] <= 3).all() and by_group.Prices['Theta'] > 1.1 and by_group['Financial assets']['Last value'] < 1 < alone.loc['Last value', ['Market dollar', 'Stock index']].min()"
# For prices and for money, the median of the methods is again at or near the top, with ratios of {eval}`by_group.Prices[median]:.2f` and {eval}`by_group.Money[median]:.2f`. The Theta method, which is level with the AR overall, has {eval}`by_group.Prices["Theta"]:.2f` for prices. It
# projects only half of the past trend, and so underpredicts them.
#
# The small groups are too small for advice, and the financial assets show why. The last value seems to win there. But it owes that to two administered prices, the official dollar and the interest rate, which stand still for years. On the two market prices it loses, with
# {eval}`alone["Market dollar"]["Last value"]:.2f` for the dollar and {eval}`alone["Stock index"]["Last value"]:.2f` for stocks.

# %% [markdown] tags=["otherwise"]
# The best method in a group of a few series may well be there by luck.

# %% [markdown]
# ## One series alone
#
# Most forecasters care about one series, and are tempted to hold the contest on that alone.

# %% jupyter={"source_hidden": true}
# Table: the contest on one series
own = rankings[home].ratios().loc[chosen.focus].sort_values()
table = own.to_frame("Error ÷ the AR's")
table["Rank in the panel"] = world.ratio.rank(method="min").astype("Int64")
table["In the 90% set"] = in_set = rankings[home].confidence_set(chosen.focus).included
caption = f"{chosen.subject}, in the panel “{home}”, best first."
chapter.table(table, "one_series", caption, 2, summary=True, folded=True)
picking = {
    n: (r.ratios()[study.PICKING] / r.ratios()[median]).median() for n, r in rankings.items()
}

# %% [markdown] holds="in_set.mean() > 0.6 and min(picking.values()) > 1"
# For {eval}`chosen.subject`'s annual growth, *{eval}`own.index[0]`* has the least error, but {eval}`in_set.sum()` of the {eval}`len(in_set)` methods cannot be told from the best. With {eval}`chosen.origins` errors, a ranking is mostly luck.
#
# That is why it does not pay to follow the past winner. On the typical Iranian series, its error is {eval}`versus(picking[economy])` that of always taking the median of the
# methods. On the typical country's growth, it is {eval}`versus(picking[home])` it.

# %% [markdown] tags=["otherwise"]
# For {eval}`chosen.subject`, *{eval}`own.index[0]`* has the least error, but {eval}`in_set.sum()` of the {eval}`len(in_set)` methods cannot be told from the best. On the typical series of that panel, following the past winner gives an error
# {eval}`versus(picking[home])` that of the median of the methods.

# %% [markdown] tags=["book"]
# ## Advice
#
# For quarterly series like Iran's, up to three quarters ahead, start with an autoregression on the growth rate, with the seasons taken out. Accept another method only if it beats that. If you can run several methods,
# take their median, and not the one that did best last year. And expect intervals from past errors to be broken more often than they promise.
#
# The contest has limits. Its methods run at fixed settings, and it says nothing about daily prices or long horizons. The Iranian series end in 1395, before the
# devaluations of later years, and they have been revised since they were first published. Many of them move together, so our intervals may be too narrow. A specialist who knows why a series moves may do better.
# The default of `forecast` is our own method, and we developed it with these prices in view. Its place here is therefore not a clean test.

# %% [markdown]
# ## Run it on your data
#
# The first command refits at every origin. The second forecasts the series in a file of [your own](../own_data.md), with intervals.
#
# ```text
# econ-models run contest -p refit 1 --out thorough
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
# **2. Compute.** Does the ranking in the first half of the origins predict the second half's? `ranking.ratios(rows)` gives each series' ratios at the origins numbered
# `rows`, in the last panel. Find the rank correlation between the halves for each series, and average it. Then keep only the methods whose `ranking.table.ratio` is below 1.1.

# %% tags=["solution"]
early, late = (ranking.ratios(half) for half in np.array_split(np.arange(chosen.origins), 2))
serious = ranking.table.index[ranking.table.ratio < 1.1]
everyone = early.corrwith(late, axis=1, method="spearman").mean()
among_good = early[serious].corrwith(late[serious], axis=1, method="spearman").mean()
say(f"""
It is {everyone:.2f} with every method, and {among_good:.2f} among the {len(serious)} serious ones. It is easy to tell a hopeless method from a good one, and much harder to tell the good ones apart.
""")

# %% [markdown]
# **3. Change an assumption.** In the same panel, `ranking.ratios(power=2)` gives ratios of squared errors. Rank the methods by their *mean* over the series. Which falls most from its place in `ranking.table`?

# %% tags=["solution"]
fall = ranking.ratios(power=2).mean().rank() - ranking.table.ratio.rank()
say(
    f"*{fall.idxmax()}* falls most, by {fall.max():.0f}. A mean of squares is decided by rare large misses."
)

# %% [markdown]
# **4. Explore.** Enter a method of your own, with its settings fixed before you see any result.
#
# <details><summary>A way in</summary>
#
# Add it to `models` in the function `hold`, for example `em.Mean(window=10)`. If you try several
# settings, keep the last origins aside, and look at them once.
#
# </details>
#
# ## References
#
# - Hansen, P. R., Lunde, A. and Nason, J. M. (2011). The model confidence set. *Econometrica* 79(2).
# - Hyndman, R. J. and Koehler, A. B. (2006). Another look at measures of forecast accuracy. *International
#   Journal of Forecasting* 22(4).

# %% jupyter={"source_hidden": true}
# Put the main numbers in results.json, fill in the answer at the top, and close the run
for number, (name, each) in enumerate(rankings.items(), 1):
    mase = each.run.scaled_errors().groupby(["step", "series"]).mean().mean()
    mase.index = mase.index.str.lower().str.replace(",", "").str.replace(" ", "_")
    numbers = {"series": panels[name].shape[1], "best_over_ar": each.table.ratio.min()}
    numbers["picking_over_median"] = picking[name]
    chapter.values(
        **mase.add_prefix(f"mase_{number}_"), **pd.Series(numbers).add_suffix(f"_{number}")
    )
chapter.values(focus_best_over_ar=own.min())
chapter.finish()
