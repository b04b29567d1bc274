# %% [markdown]
# # Direct or iterated: how should one look a year ahead?
#
# To forecast inflation four quarters ahead, one can fit a model for that horizon, or run a one-quarter
# model forward. Barakchian and Atrianfar compare the two for Iran with 80 predictors, using only what
# had been published at each date. They find that direct forecasts win at short horizons and iterated
# ones at long horizons. Does that hold, and is either better than a simple average?

# %% tags=["hide-input"]
import warnings

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import econ_models as em
from econ_models.chapter import plots, rules
from econ_models.chapter.core import Chapter
from econ_models.chapter.parameters import Count, Natural
from econ_models.chapter.prose import count, say, versus
from econ_models.data import seasonal
from econ_models.data.preparation import prepare_panel, recipes_for
from econ_models.data.selection import check_frequency, covers, one_series, select_span
from econ_models.errors import check_choice, listing
from econ_models.studies.direct_iterated import audit

# %% tags=["parameters", "hide-input"]
# A file of your own, with a price index and predictors, in levels, by quarter or finer.
data: str | None = None
# How to read that file; flags such as --sheet and --columns fill this in.
reading: dict = {}
# The price index; none is the column called cpi.
target: str | None = None
# The groups of predictors to use; none is all of them.
groups: list[str] | None = None
# Publication lags in quarters, by group or series, over those of the data's companion file.
publication_lags: dict = {}
# The first quarter; none is the paper's, or else the data's first.
start: str | None = None
# The last quarter; none is the paper's, or else the data's last.
end: str | None = None
# How many of the last quarters to score; none is 33, or 45% of a shorter sample.
evaluate_last: Count | None = None
# Whether to adjust the series for seasonality.
adjust: bool = True
# The bootstrap's replications for each rule. [quick: 40]
bootstrap: Count = 500
# How many predictors to prepare again at each origin. [quick: 1]
real_time_predictors: Count = 10
# Simulated panels for each row of the size and power study. [quick: 10]
trials: Count = 300
# The seed of the bootstrap and the simulations.
seed: Natural = 0
# Cut the experiments down, for a class or a test.
quick: bool = False

# %% tags=["remove-input"]
chapter = Chapter("direct_iterated", globals())
paper = chapter.published
chapter.answer_here()

# %% [markdown]
# **After this chapter you can** build both kinds of multi-step forecast, handle series that are
# published late, and test a difference between methods with a bootstrap. The [primer](primer.ipynb)
# explains stationarity, origins and horizons.
#
# ## The data
#
# The paper uses quarterly series from 1369Q1 to 1387Q3 (1990 to 2008). The target is inflation at an
# annual rate, $y_t = 400 \ln(P_t / P_{t-1})$. Each predictor is deflated if it is a sum of money, logged,
# adjusted for seasonality, and differenced until an augmented Dickey-Fuller (ADF) test rejects a unit
# root. Revisions are ignored.

# %%
levels = chapter.load("iran_macro", frequency="Q")
check_frequency(levels, "Q")
prices = one_series(
    levels, target or ("CPIAUCSL" if chapter.stand_in else None), "cpi", "-p target"
)
recipes = recipes_for(levels, chapter.companion(), publication_lags)

papers_dates = not (chapter.own or chapter.stand_in) and covers(prices, "1990Q2", "2008Q4")
usual = slice("1990Q2", "2008Q4") if papers_dates else slice("2025Q3" if chapter.stand_in else None)
span = prices.loc[None if start else usual.start : None if end else usual.stop]
span = select_span(span, start, end, at_least=36).index

for group in groups or []:
    check_choice("group", group, recipes.group.unique())
wanted = recipes.group.isin(groups or recipes.group) | (recipes.index == prices.name)
if wanted.sum() < 2:
    raise em.InputError("There is no predictor beside the price index. Add a column or a group.")
levels = levels.loc[span, wanted]

inflation, predictors, done = prepare_panel(levels, prices.name, recipes, adjust)
lags = recipes.publication_lag.to_dict()
scored = evaluate_last or max(min(33, int(0.45 * len(span)), len(span) - 28), 8)

# %% tags=["hide-input"]
if not papers_dates:
    chapter.other_sample("1369Q1 to 1387Q3", inflation)
with warnings.catch_warnings(action="ignore", category=em.ModelWarning):  # the table says it
    unusable = em.direct_vs_iterated(inflation, predictors, lags, "fixed0", scored).left_out
done["left out"] = done["left out"].astype(object).fillna(unusable)
predictors = predictors.drop(columns=unusable.index)

figure, axis = plt.subplots(figsize=(plots.WIDTH, 2.8))
plots.line(
    axis,
    400 * np.log(levels[prices.name]).diff(),
    color=plots.GREY,
    linewidth=0.8,
    label="Before adjustment",
)
plots.line(axis, inflation, label="The target")
axis.axvline(
    plots.years(inflation)[-scored], color=plots.INK, linestyle=":", label="First quarter scored"
)
axis.set_ylabel("Inflation (% a year)")
plots.legend_above(figure, axis)
chapter.figure(
    figure,
    "inflation",
    f"Inflation in {'the United States' if chapter.stand_in else prices.name}, {chapter.span(inflation)}.",
    alt="The raw and the adjusted series against time.",
)

used = recipes.loc[predictors.columns].groupby("group").publication_lag
ours = pd.DataFrame(
    {"Series": used.size(), "Lag": used.agg(lambda each: listing(sorted(set(each))))}
)
theirs = pd.DataFrame(paper["groups"], ["Published series", "Published lag"], dtype=object).T
table = (
    ours.astype(object).join(theirs, how="outer", sort=False).convert_dtypes().rename_axis("Group")
)
chapter.table(
    table,
    "groups",
    "The predictors by group, with publication lags in quarters: the paper's Table 1.",
    summary=True,
)
table = recipes.loc[done.index, ["group", "publication_lag"]].rename(
    columns={"publication_lag": "lag"}
)
table = table.join(done.astype({"differences": "Int64"})).fillna({"left out": ""})
chapter.table(
    table.rename_axis("series"),
    "series",
    "What was done to each series, after the paper's appendix.",
    2,
    summary=True,
)
chapter.record(predictors=predictors.shape[1], quarters_scored=scored)
how = {
    "X-11": "the Census Bureau's X-11",
    "STL": "STL, because the Census Bureau's X-11 does not run on this machine",
}
say(f"""
This run uses {count(predictors.shape[1], "predictor")}, and leaves out {done["left out"].count()} for the
reasons in the table. A series that is not always positive is not logged.
{f"Seasonal adjustment is by {how[seasonal.method()]}." if adjust else "Nothing is seasonally adjusted."}
""")

# %% [markdown]
# ## The method
#
# At the origin $t$ the forecaster knows inflation up to $t - l_1$, and one predictor $x$ up to $t - l_2$.
# The *direct* method fits a regression for each horizon $h$:
#
# $$
# y_{t+h} = a + \sum_{j=0}^{p} b_j\, y_{t-l_1-j} + \sum_{j=0}^{q} g_j\, x_{t-l_2-j} + e_{t+h}.
# $$
#
# The *iterated* method fits two one-step equations, for $y_{t+1}$ and $x_{t+1}$, each on a constant,
# $y_t, \dots, y_{t-p}$ and $x_t, \dots, x_{t-q}$. It fills the unpublished quarters, the *ragged edge*,
# with their forecasts, and goes on to $t + h$. So even $h = 1$ is $l_1 + 1$ steps past the last known
# inflation, and the methods differ there too.
#
# Iteration is the more precise if the one-step model is right, and compounds its error if it is wrong.
# More lags make it more nearly right, so the paper tries four rules: $p = q = 0$; $p = q = 3$; and each
# from 0 to 3 by AIC or by the stricter SIC (also called BIC), chosen afresh at every origin.
#
# For a small example, suppose that $y$ truly depends on its values one and four quarters before, and
# that we fit one lag only.

# %%
shocks = np.random.default_rng(seed).normal(size=2000)
simulated = np.zeros(len(shocks))
for t in range(4, len(shocks)):
    simulated[t] = 0.3 * simulated[t - 1] + 0.5 * simulated[t - 4] + shocks[t]
simulated = pd.Series(simulated)

example = {}
for order in (1, 4):
    for name in ("Direct", "Iterated"):
        fit = em.AR(order, direct=name == "Direct").fit(simulated.iloc[:1000]).apply(simulated)
        errors = {f"h = {h}": (simulated - fit.fitted_ahead(h)).iloc[1000:] for h in range(1, 5)}
        example[count(order, "lag"), name] = (pd.DataFrame(errors) ** 2).mean()
chapter.table(
    pd.DataFrame(example).T,
    "worked_example",
    "Mean squared errors on simulated data, with too few lags and with enough.",
    2,
    summary=True,
)

# %% [markdown]
# ### The bootstrap
#
# For each predictor we divide the direct method's mean squared forecast error (MSFE) by the iterated
# one's, and summarise these ratios by their quartiles and mean. Is a ratio below one more than chance?
# After Marcellino, Stock and Watson (2006), the null is that the one-step equation for $y$ is the truth:
#
# 1. Fit that equation on the whole sample, once for each predictor, and collect the residuals.
# 2. They are nearly the same shocks, so describe them by four common factors and a remainder.
# 3. Draw new factors and remainders, and regenerate one $y$ for each predictor, keeping the actual $x$.
# 4. Run the whole comparison again. The p-value is the share of replications with a lower statistic.
#
# ## Replication

# %%
names = {"fixed0": "Fixed 0", "sic": "SIC", "aic": "AIC", "fixed3": "Fixed 3"}
runs = {
    name: em.direct_vs_iterated(
        inflation, predictors, lags, rule, scored, bootstrap, seed, jobs=chapter.jobs
    )
    for rule, name in names.items()
}
ratios = pd.concat({name: run.statistics for name, run in runs.items()})
pvalues = pd.concat({name: run.pvalues for name, run in runs.items()})

# %% tags=["hide-input"]
published, published_p = (
    pd.DataFrame(
        [paper[kind][name][stat] for name, stat in ratios.index], ratios.index, ratios.columns
    )
    for kind in ("ratios", "pvalues")
)


def with_p(ratios, pvalues):
    return ratios.map("{:.3f}".format) + pvalues.map(" ({:.3f})".format)


for rule, name in names.items():
    both = {
        "Ours": with_p(ratios, pvalues).loc[name],
        "Published": with_p(published, published_p).loc[name],
    }
    chapter.table(
        pd.concat(both).add_prefix("h = "),
        f"ratios_{rule}",
        f"{name}: direct over iterated MSFE, with the bootstrap's p-value; one of the paper's Tables 2 to 5.",
        summary=True,
    )
    chapter.record(
        **{f"median_{rule}_h{h}": value for h, value in ratios.loc[name, "median"].items()}
    )
    chapter.record(
        **{f"pvalue_{rule}_h{h}": value for h, value in pvalues.loc[name, "median"].items()}
    )

# %%
figure, axes = plots.panels(8, columns=4, height=2.3, sharey=True, sharex=True)
for column, statistic in enumerate(runs["SIC"].statistics.index):
    for axis, table, source in zip(
        axes[column::4], [ratios, published], ["Ours", "Published"], strict=True
    ):
        for name, marker in zip(runs, plots.MARKERS, strict=False):
            axis.plot(table.loc[name, statistic], marker=marker, label=name)
        axis.axhline(1, color=plots.GREY, linewidth=0.8)
        axis.set(title=f"{source}: {statistic}", xticks=ratios.columns)
figure.supxlabel("Horizon (quarters)", size="medium")
figure.supylabel("Direct over iterated MSFE", size="medium")
plots.legend_above(figure, axes[0])
chapter.figure(
    figure,
    "ratios",
    "Each statistic against the horizon: the paper's Figures 1 to 4. Below one, direct is better.",
    alt="Eight panels with a line for each lag rule; ours are above the published ones.",
)

# %%
median_msfe = {name: run.msfe.groupby(level=0).median() for name, run in runs.items()}
sic_over_aic = median_msfe["SIC"] / median_msfe["AIC"]
figure, axis = plt.subplots(figsize=(plots.WIDTH, 2.6))
for (method, row), marker in zip(sic_over_aic.iterrows(), plots.MARKERS, strict=False):
    axis.plot(row, marker=marker, label=method.title())
axis.axhline(1, color=plots.GREY, linewidth=0.8)
axis.set(xlabel="Horizon (quarters)", ylabel="MSFE, SIC over AIC", xticks=ratios.columns)
plots.legend_above(figure, axis)
chapter.figure(
    figure,
    "sic_over_aic",
    "The median MSFE under SIC over that under AIC: the paper's Figure 5.",
    alt="Two lines against the horizon.",
)

# %% [markdown]
# ## Audit
#
# ### Does either method beat a simple rival?
#
# A ratio between two methods does not say that either is any good. We set both against an
# autoregression and the mean of the last four known quarters, and try the average of all the predictors'
# forecasts. The lags are chosen by SIC.

# %%
delay = lags[prices.name]
rivals = {"AR": em.AR(4, select="bic"), "Mean of four quarters": em.Mean(window=4)}
simple = em.backtest(rivals, inflation, inflation.index[-scored - 4 - delay], 4 + delay).forecasts

forecasts = runs["SIC"].forecasts
average = forecasts.groupby(["horizon", "period"])[["direct", "iterated", "actual"]].mean()
losses, p_beats = {}, {}
for h in ratios.columns:
    rows = simple[simple.step == h + delay]
    errors = pd.DataFrame(
        {name: (r.actual - r.forecast).to_numpy()[-scored:] for name, r in rows.groupby("model")}
    )
    for method in ("direct", "iterated"):
        errors[f"Average {method}"] = (average.actual - average[method]).loc[h].to_numpy()
    losses[h] = pd.concat([(errors**2).mean(), median_msfe["SIC"][h].rename("Median {}".format)])
    p_beats[h] = {
        n: em.diebold_mariano(errors[n], errors["AR"], h + delay, alternative="less").pvalue
        for n in errors
    }
over_ar = pd.DataFrame(losses) / pd.DataFrame(losses).loc["AR"]

# %% tags=["hide-input"]
table = pd.concat(
    {"MSFE over the AR's, h =": over_ar, "p, beats the AR, h =": pd.DataFrame(p_beats)}, axis=1
)
chapter.table(
    table.drop("AR"),
    "rivals",
    "The median predictor, the average forecast and a simple mean, against the AR.",
    2,
    summary=True,
)
overall, tested = over_ar.mean(axis=1), pd.DataFrame(p_beats).drop("AR")
chapter.record(
    **{f"over_ar_{name.lower().replace(' ', '_')}": v for name, v in overall.drop("AR").items()}
)
say(f"""
Over the four horizons, the median predictor's error is {versus(overall["Median direct"])} the AR's by the
direct method, and {versus(overall["Median iterated"])} it by iteration. The lowest error belongs to
*{overall.idxmin()}*.
""")

# %% [markdown]
# ### Is it really real time?
#
# Seasonal adjustment is a two-sided filter, and the ADF test saw the whole sample. Both thus carry later
# quarters into earlier forecasts. We redo them at every origin, for the target and for predictors taken at
# even steps down the list. The outcomes stay the same, so only the forecaster's knowledge changes.

# %%
few = predictors.columns[
    np.unique(np.linspace(0, predictors.shape[1] - 1, real_time_predictors).astype(int))
]
origins = sorted(forecasts.origin.unique())
vintages = audit.real_time_forecasts(
    levels[[prices.name, *few]], prices.name, recipes, origins, list(names), adjust, chapter.jobs
)

compared = {}
for rule, name in names.items():
    both = runs[name].forecasts.merge(
        vintages[vintages.rule == rule],
        on=["predictor", "origin", "period"],
        suffixes=("", " real"),
    )
    squares = both.filter(regex="direct|iterated").sub(both.actual, axis=0) ** 2
    msfe = squares.groupby([both.horizon, both.predictor]).mean()
    compared[name, "Ratio, whole sample"] = msfe["direct"] / msfe["iterated"]
    compared[name, "Ratio, real time"] = msfe["direct real"] / msfe["iterated real"]
    compared[name, "Direct MSFE, real over whole"] = msfe["direct real"] / msfe["direct"]
compared = pd.DataFrame(compared).groupby("horizon").median().T

# %% tags=["hide-input"]
chapter.table(
    compared.add_prefix("h = "),
    "real_time",
    f"Medians over {count(len(few), 'predictor')}, prepared once or at each origin.",
    2,
    summary=True,
)
whole, real, cost = (compared.xs(row, level=1) for row in compared.index.unique(1))
flips = ((whole < 1) != (real < 1)).sum().sum()
chapter.record(real_time_cost=cost.mean(axis=None), real_time_flips=flips)
say(f"""
Prepared in real time, the direct forecasts' error is on average {versus(cost.mean(axis=None))} what it was.
The winning method changes in {flips} of the {whole.size} cases. The outcomes come from the whole-sample
adjustment, which favours the forecasts that share it.
""")

# %% [markdown]
# ### Can the bootstrap be trusted?
#
# A test at 5% should reject a true null 5% of the time, its *size*, and a false one often, its *power*. We
# simulate panels as long as the paper's, first from an AR(1), and then with a moving-average term that a
# short one-step model misses.

# %%
laws = {"Size: AR(1)": ([0.5], []), "Power: ARMA(1,1)": ([0.95], [-0.65])}
rejections = pd.DataFrame(
    {
        (law, names[rule]): audit.bootstrap_rejections(
            ar, ma, rule, trials, seed=seed, jobs=chapter.jobs
        )
        for law, (ar, ma) in laws.items()
        for rule in ("fixed0", "sic")
    }
).T

# %% tags=["hide-input"]
error = np.sqrt(rejections * (1 - rejections) / trials)
table = (100 * rejections).map("{:.0f}".format) + (100 * error).map(" ({:.1f})".format)
chapter.table(
    table.add_prefix("h = "),
    "size_and_power",
    f"Percent of {trials} simulated panels in which the median ratio has p < 0.05, with its standard error.",
    summary=True,
)
size, power = (rejections.loc[law].mean(axis=None) for law in laws)
chapter.record(on_data=False, bootstrap_size=size, bootstrap_power=power)
say(
    f"On average it rejects a true null {size:.1%} of the time, and this false one {power:.0%} of the time."
)

# %% [markdown]
# ## Verdicts
#
# Each claim is a pattern over the cells of the tables. Unless it is about all four statistics, we read
# it on the median and the mean. The same rule is applied to the paper's own tables, for comparison.


# %% tags=["hide-input"]
def cases(ratios, pvalues):
    """For each claim and each of its parts, whether each cell agrees."""
    centre = ratios.loc[:, ["median", "mean"], :]
    short, long = ["Fixed 0", "SIC"], centre.loc[["Fixed 3", "AIC"]].stack()
    steps = np.diff([centre.loc[name][[1, 2]] for name in runs], axis=0)
    return {
        "horizon": [ratios[4] > ratios[1]],
        "short_lags": [
            ((ratios < 1) & (pvalues < 0.05)).loc[short, [1, 2]],
            centre.loc[short, [3, 4]] > 1,
        ],
        "long_lags": [long.drop([("AIC", "median", 2), ("AIC", "mean", 2)]) > 1],
        "order": [steps > 0],
        "zigzag": [ratios.drop("Fixed 3").diff(axis=1)[[2, 4]] < 0],
    }


def tally(parts):
    return listing(f"{np.sum(np.asarray(part))} of {np.size(part)}" for part in parts)


own_tables = cases(published, published_p)
for claim, parts in cases(ratios, pvalues).items():
    ruling = rules.weakest(*map(rules.pattern, parts))
    chapter.judge(
        claim,
        ruling,
        f"{'For its two parts, ' * (len(parts) > 1)}{tally(parts)} cases agree; in the paper's own tables, {tally(own_tables[claim])}.",
    )

expected = np.array([[True, True, False, False], [False, False, True, True]])
agree = (sic_over_aic != 1) & ((sic_over_aic < 1) == expected)
chapter.judge("criteria", rules.pattern(agree), f"{tally([agree])} cases agree.")
chapter.verdicts()

# %% [markdown]
# ## What the paper leaves open
#
# - **The data.** We lack its 80 series, and above all its national accounts and housing groups. Another
#   set of predictors gives other quartiles.
# - **Deflators.** It builds separate ones for the government's accounts. We use the target's price index.
# - **Comparing lags.** It does not say on which rows. We compare all candidates on those of the largest.
# - **The last quarter.** Its data is said to end in 1387Q2, yet it scores 1387Q3. We include that quarter.
# - **ADF and X-11.** It gives no settings. We test at 5% with a constant and up to four lags by BIC, and
#   adjust the logs additively. A series that starts late takes the others' mean residual, before its
#   start, when the bootstrap's factors are found.
# - **A misprint.** It gives the AIC median at $h = 3$ as 1.1095. We read 1.095.
#
# Seasonal adjustment is the choice that is most likely to matter.

# %%
other_inflation, other_predictors, _ = prepare_panel(
    levels[[prices.name, *predictors]], prices.name, recipes, not adjust
)
with warnings.catch_warnings(action="ignore", category=em.ModelWarning):
    other = {
        name: em.direct_vs_iterated(other_inflation, other_predictors, lags, rule, scored)
        for rule, name in names.items()
    }
medians = ratios.xs("median", level=1)
other = pd.DataFrame({name: run.ratios.median() for name, run in other.items()}).T
table = pd.concat(
    {
        "Adjusted, h =": medians if adjust else other,
        "Not adjusted, h =": other if adjust else medians,
    },
    axis=1,
)
chapter.table(
    table, "adjustment", "The median ratio, with and without seasonal adjustment.", 2, summary=True
)

# %%
chapter.answer(f"""
- Under SIC, the median direct error is **{versus(medians[1]["SIC"])}** the iterated one at one quarter, and
  **{versus(medians[4]["SIC"])}** it at four. The paper has {versus(published[1]["SIC", "median"])} and
  {versus(published[4]["SIC", "median"])}.
- The median predictor's direct forecasts have an error **{versus(overall["Median direct"])}** a plain AR's, and
  the average of all of them one **{versus(overall["Average direct"])}** it. A rival beats the AR with p < 0.10 in
  {(tested < 0.1).sum().sum()} of {tested.size} tests.
- For {count(len(few), "predictor")} prepared in real time, the direct errors are **{versus(cost.mean(axis=None))}** those of the
  paper's design.
""")

# %% [markdown]
# ## Run it on your data
#
# Pass a table of levels in [your own file](../own_data.md). A second file beside it, such as
# `macro_series.csv` for `macro.xlsx`, can give each series its group and publication lag.
#
# ```text
# econ-models run direct_iterated --data macro.xlsx -p target CPI --out mine
# ```
#
# For today's forecasts, leave the unpublished cells empty and call `em.forecast_ragged`. Here we hide
# what would be unpublished in the sample's last quarter.

# %%
last = inflation.index[-1]
known = pd.concat([inflation, predictors], axis=1).apply(
    lambda s: s.where(s.index <= last - lags[s.name])
)
today = em.forecast_ragged(known[prices.name], known[predictors.columns], rule="sic")
chapter.table(
    today.groupby("period").mean(),
    "today",
    "Forecasts of inflation (% a year), averaged over the predictors.",
    1,
)

# %% [markdown]
# ## Exercises
#
# **1. Derive.** Fit one lag to a stationary series with mean zero and autocorrelations $\rho_h$. In a
# large sample, what slope does each method use at horizon $h$, and when do they agree?
#
# <details><summary>Solution</summary>
#
# The direct slope is $\rho_h$, and the iterated one is $\rho_1^h$. The iterated MSFE exceeds the direct
# one by $(\rho_h - \rho_1^h)^2 \operatorname{var}(y)$, which is zero at every horizon only for an AR(1).
# In a small sample iteration can still win, because it estimates one slope from more rows.
#
# </details>
#
# **2. Compute.** How many terms do AIC and SIC keep in the one-step equation for inflation?

# %% tags=["solution"]
kept = {
    name: runs[name].lags.xs("y", level="equation").sum(axis=1).mean() for name in ("AIC", "SIC")
}
say(f"Of eight, AIC keeps {kept['AIC']:.1f} on average, and SIC {kept['SIC']:.1f}.")

# %% [markdown]
# **3. Change an assumption.** Let everything be published at once. What happens to the ratio at $h = 1$?

# %% tags=["solution"]
with warnings.catch_warnings(action="ignore", category=em.ModelWarning):
    at_once = em.direct_vs_iterated(inflation, predictors, dict.fromkeys(lags, 0), "fixed0", scored)
say(
    f"The median ratio is {at_once.ratios[1].median():.3f}: the two methods are then one regression."
)

# %% [markdown]
# **4. Explore.** Does the mean of a direct and an iterated forecast beat both?
#
# <details><summary>A way in</summary>
#
# `runs["SIC"].forecasts` has both for every predictor and origin. Compare MSFEs by horizon. Then try
# weights that follow each method's past errors, using only the errors that were known at the origin.
#
# </details>
#
# ## References
#
# - Barakchian, S. M. and Atrianfar, H. (accepted 1394/2016). A comparison of the performances of the direct
#   and iterated methods in real time forecasting of inflation in Iran. In Persian.
# - Marcellino, M., Stock, J. H. and Watson, M. W. (2006). A comparison of direct and iterated multistep AR
#   methods for forecasting macroeconomic time series. *Journal of Econometrics* 135.

# %%
chapter.finish()
