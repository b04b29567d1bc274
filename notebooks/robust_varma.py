# %% [markdown]
# # Robust VARMA: does ignoring the spikes forecast gold and the dollar better?
#
# Prices can be calm for months, and then jump. A few such weeks can dominate an ordinary fit. A paper of about 2019 proposes a new
# estimator for models of several series that is *robust*: it gives little weight to observations that lie far from the rest, which
# are called *outliers*. Does it work, and does it forecast better?

# %% [markdown] tags=["book"]
# The paper tests its estimator on simulated data, and then on Tehran's prices of gold and the dollar. There it reports that the variance of the
# forecast errors falls by about a third. Are the forecasts really better, or is it only the estimate of their variance that is smaller?

# %% jupyter={"source_hidden": true}
# Imports
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
from scipy.signal import lfilter

import econ_models as em
from econ_models.chapter import Chapter, Count, Natural, listing, plots, say
from econ_models.studies import robust_varma as study

# %% tags=["parameters"] jupyter={"source_hidden": true}
# A file of your own, with two prices. The first takes gold's part and the second the dollar's.
data: str | None = None
# How to read that file; flags such as --sheet and --columns fill this in.
file_options: dict = {}
# The first date, which must be in the data; none is the paper's, or else the data's first.
start: str | None = None
# The last date of the study; none is the paper's, or else the data's last. Later data tests whether it lasts.
end: str | None = None
# How many times to difference the prices.
differences: Count = 2
# How many of the last periods to forecast; none is the paper's share, 46 in 246.
test_periods: Count | None = None
# The clean samples in each run of the Monte Carlo; with outliers it has a quarter as many. [quick: 6]
replications: Count = 100
# How many times to refit the models as they step through the later years. [quick: 3]
refits: Count = 24
# How many seeds each reading of the paper gets; a close call doubles them, and the later years get half. [quick: 1]
seeds: Count = 20
# The seed from which all the others are spawned.
seed: Natural = 0
# Cut the experiments down, for a class or a test.
quick: bool = False

# %% jupyter={"source_hidden": true}
# Check the settings, and read the paper's printed numbers
chapter = Chapter("robust_varma", globals())
paper, jobs = chapter.published, chapter.workers

# %% [markdown] tags=["answer"] figure="answer" holds="all(em.judge(simulated, parts[c]).word == 'holds' for c in ('outlier_mse', 'consistency')) and 0.6 < typical.clean < 1 and variance_runs.min(axis=None) > 0 and 0.1 < agreement.mean() < 0.6 and held['RSB'].max() < 50 < held['CMLE'].min() and em.does_it_last(cases.values()) == 'untestable' and (by_past[study.CLEANED] < 1).mean() > (by_past[study.AS_IT_IS] < 1).mean() > 0.5"
# **The paper's main contribution, its estimator, replicates.** With the weights that the paper recommends, it recovers the true model from simulated data with recording errors far better than the
# ordinary method does. On clean data it costs a little, as the paper says.
#
# Its use on the two prices is another matter. The robust fit reports a lower variance, but that is because it leaves the jumps out. Whether its forecasts are closer depends on how one reads the
# paper. In the next four years they more often are than not, above all if we also remove the jumps from their inputs, but that gain could be luck. One thing is firm. Under every reading, the 95% intervals that
# its variance implies are far too narrow. They hold {eval}`held["RSB"].min():.0f`% to {eval}`held["RSB"].max():.0f`% of the later outcomes, where the ordinary fit's hold about {eval}`held["CMLE"].mean():.0f`%.

# %% [markdown] tags=["otherwise"]
# We fit *{eval}`first`* and *{eval}`second`* together, by an ordinary method and by the robust one. The variance that the robust fit estimates is
# {eval}`versus(1 - lower.iloc[0] / 100)` the ordinary one's for the first price, and {eval}`versus(1 - lower.iloc[1] / 100)` it for the second. In true forecasts of
# {eval}`chapter.span(later.walk)`, its mean squared error is **{eval}`versus(mine[0].ratio)`** the ordinary fit's for the first, and **{eval}`versus(mine[1].ratio)`** it for the second.
# Its 95% intervals hold {eval}`held["RSB"].iloc[0]:.0f`% of those outcomes, and the ordinary fit's hold {eval}`held["CMLE"].iloc[0]:.0f`%.

# %% [markdown]
# **After this chapter you can** say why one outlier spoils a moving-average model, estimate a model by matching a simpler one,
# and decide whether a spike in your own data should be ignored. The [primer](primer.ipynb) explains autoregressions, moving
# averages and differencing.
#
# ## The data
#
# The study takes two prices, averages each by week, and standardises and differences them.

# %% jupyter={"source_hidden": true}
# Load and draw the prices
quotes = chapter.load("iran_gold_dollar")
sample = study.select(quotes, chapter.own, start, end, test_periods)
experiments, span = study.Experiments(sample, differences), sample.study
prices, changes, period = span.prices, experiments.changes, sample.period
first, second = prices.columns
if not sample.papers_dates:
    chapter.other_sample("July 2013 to April 2018", prices)

figure, axes = plots.panels(4, height=2.2, sharex=True)
for name, top, bottom in zip(prices, axes[:2], axes[2:], strict=True):
    plots.line(top, prices[name])
    plots.line(bottom, changes[name], linewidth=0.8)
    flagged = em.find_outliers(changes[name]).sizes.index
    plots.line(bottom, changes[name][flagged], "o", color=plots.RED)
    top.set(title=name, xlabel="")
    top.yaxis.set_major_formatter("{x:,.10g}")
axes[0].set_ylabel("Price" if chapter.own else "Turkish lira" if chapter.stand_in else "Rials")
axes[2].set_ylabel("Differences")
caption = "The two prices, and below them their differences, with the outliers marked."
chapter.figure(figure, "prices", caption, alt="Two price series above their spiky differences.")
if len(span.whole.dropna()) > len(prices) - len(span.filled):
    say(
        f"The data has a gap of more than {study.LONGEST_CLOSURE} {period}s, so we take the longest span without one."
    )
if len(span.filled):
    say(f"Filled by interpolation, and never scored: {listing(map(chapter.label, span.filled))}.")

# %% [markdown] holds="len(prices) == 246 and span.partial[-1] == prices.index[-1] and not len(span.filled)"
# The paper uses 246 weeks of Tehran's free-market prices of gold and the US dollar, from 28 July 2013 to 8 April 2018. It traces their outliers to the nuclear agreement
# of 2015, the change of government in 2017, and the US sanctions of 2018. An automatic search chose an ARIMA(1,2,3) for one price and an ARIMA(2,2,1) for the
# other. Both have two differences, so the paper models the change in the weekly change.
#
# We use the same source, tgju.org, and get {eval}`len(prices)` weeks too. In Iran's week, which ends on Friday, the last of them has only two days of quotes, and catches the start of
# the rial's collapse. Another {eval}`len(span.partial) - 1` weeks are cut short, mostly by holidays. We fit on all of them, and
# score a forecast of a partial week only where we say so.

# %% [markdown] tags=["otherwise"]
# This run has {eval}`count(len(prices), period)`, {eval}`chapter.span(prices)`. Of those, {eval}`len(span.partial)` have too few quotes to be scored.

# %% [markdown]
# ## The method
#
# ### What one outlier does
#
# The idea is easiest to see with one series that follows a *moving average*, $y_t = e_t - \theta\, e_{t-1}$. (This chapter keeps the paper's
# minus sign, where the primer has a plus.) The shocks $e_t$ are not observed. For any $\theta$, we recover them one after another from $e_t = y_t + \theta\, e_{t-1}$, starting at zero. The usual estimator,
# *conditional maximum likelihood* (CMLE), picks the $\theta$ that makes their squares smallest.

# %%
rng = np.random.default_rng(0)
clean = lfilter([1, -0.6], [1], rng.normal(size=1000))  # theta is 0.6
spoiled = clean.copy()
spoiled[20] += 30  # one recording error


def shocks_of(y, theta):
    return lfilter([1], [1, -theta], y)  # e[t] = y[t] + theta * e[t-1]


def cmle(y, candidates):
    return min(candidates, key=lambda theta: np.sum(shocks_of(y, theta)[1:] ** 2))


thetas = np.linspace(0, 0.9, 451)
print(f"clean: {cmle(clean, thetas):.2f}, with the outlier: {cmle(spoiled, thetas):.2f}")

# %% [markdown]
# One wrong value among a thousand has cut the estimate by more than half. It is not enough to drop that one row, because each shock is computed from
# the one before it, and so the error spreads.

# %% jupyter={"source_hidden": true}
# Figure: how one error spreads
figure, (axis,) = plots.panels(1, height=2.5)
axis.plot(shocks_of(clean, 0.6)[:36], "o-", color=plots.GREY, label="From the clean series")
axis.plot(shocks_of(spoiled, 0.6)[:36], "s--", color=plots.RED, label="With one wrong value")
axis.set(xlabel="Period", ylabel="Recovered shock")
plots.legend_above(figure, axis)
chapter.figure(
    figure,
    "damage",
    "Simulated data. One wrong value, in period 20, spoils the shocks after it too.",
    alt="A spike that decays over several periods.",
    folded=True,
)

# %% [markdown]
# ### A model that is easy to protect
#
# An autoregression has no such memory. If we regress $y_t$ on $y_{t-1}$, an outlier is in just two rows, and we can leave those out. We
# judge what is too large by the median size of the values, which the outlier cannot move.


# %%
def slope(y, robust=False):
    now, before = y[1:], y[:-1]
    limit = 4 * np.median(np.abs(y)) / 0.6745 if robust else np.inf  # four standard deviations
    keep = (np.abs(now) < limit) & (np.abs(before) < limit)
    return now[keep] @ before[keep] / (before[keep] @ before[keep])


target = slope(spoiled, robust=True)

# %% [markdown]
# ### Matching by simulation
#
# This *auxiliary* autoregression is the wrong model, but its slope still depends on $\theta$. So we can ask which $\theta$ would have produced
# the slope that we found. For each candidate we simulate a series 50 times as long as ours, always from the same draws. It has no outliers, so
# least squares will do. This is the paper's *robust simulation-based* estimator, RSB.

# %%
draws = rng.normal(size=50 * len(spoiled))
implied = np.array([slope(lfilter([1, -theta], [1], draws)) for theta in thetas])
rsb = thetas[np.argmin((implied - target) ** 2)]
print(f"RSB with the outlier: {rsb:.2f}")

# %% [markdown]
# The estimate is back near the truth. In this simple case there is a formula for the implied slope, $-\theta / (1 + \theta^2)$.
# We check the simulation against it, and both estimates against the book's library, `em`. The library's robust fit is more refined
# than ours, so that agreement is only close.

# %%
assert np.allclose(implied, -thetas / (1 + thetas**2), atol=0.01)

y = pd.Series(spoiled)
ordinary = em.VARMA(0, 1, constant=False).fit(y)
robust = em.VARMA(0, 1, "rsb", constant=False, auxiliary_lags=1).fit(y)
assert np.isclose(cmle(spoiled, thetas), ordinary.ma.item(), atol=0.002)
assert np.isclose(rsb, robust.ma.item(), atol=0.05)

# %% [markdown]
# ### The full estimator
#
# The paper's model is a *vector ARMA*, or VARMA, in which $Y_t$ holds both prices and the coefficients are $2 \times 2$ matrices:
#
# $$
# Y_t = \Phi\, Y_{t-1} + e_t - \Theta\, e_{t-1}, \qquad e_t \sim N(0, \Sigma).
# $$
#
# With one lag of each kind this is a VARMA(1,1), and without $\Phi$ it is a VMA(1). The estimator has the same three steps as ours.
#
# 1. **Fit a robust autoregression** with several lags to both series. The paper uses the *bounded MM* estimator of Muler and Yohai (2013).
#    Instead of dropping rows, it replaces an implausible value by its prediction, and it caps the loss from any one error.
# 2. **Simulate** the VARMA for a candidate $(\Phi, \Theta, \Sigma)$, and fit the same autoregression by least squares.
# 3. **Search** for the candidate whose autoregression is nearest to the data's. There are now more coefficients to match than parameters, so the
#    gaps must be weighted. The best weights favour the coefficients that are estimated most precisely.
#
# The paper also shows that RSB is normally distributed in large samples. The auxiliary estimates are normal in large samples, with covariance $V$, and RSB is a smooth function of them. If $D$
# holds the slopes of those estimates with respect to the VARMA's parameters, then under the best weights, $V^{-1}$, its covariance is about $(D' V^{-1} D)^{-1}$. That gives standard errors.
#
# ## Does it replicate?
#
# ### On simulated data
#
# The paper first tests its estimator in a *Monte Carlo* experiment, on many samples from a known model. It uses a VARMA(1,1) and a VMA(1), with
# $T$ = 200 and 400 periods. The data is either clean, or has five standard deviations added in every twentieth period. RSB's *efficiency* is CMLE's
# mean squared error in the parameters divided by its own, so above one RSB is the better.
#
# One such experiment could be lucky. So we repeat the whole of it many times, each time from a new *seed* for the random numbers, and call each repetition a *run*.

# %%
designs = study.designs(paper)  # two models, two lengths, with outliers and without
# A simulation says nothing about other prices, so their report makes do with fewer runs.
repeats = max(seeds // 4, 1) if chapter.own or chapter.stand_in else seeds


def monte_carlo(state, seed):
    cells = study.simulate(designs, state, replications, seed)
    return study.claims.Replications(cells).measures() | {"cells": cells}


repeated, cost = em.Grid([], repeats, seed), study.claims.clean_efficiency(paper)
on_clean = repeated.run(partial(monte_carlo, "clean"), [cost] * (repeats == seeds), jobs)
with_outliers = repeated.run(partial(monte_carlo, "outliers"), jobs=jobs)

# %% jupyter={"source_hidden": true}
# Table: all the runs together
sets = [*on_clean.cells, *with_outliers.cells]
cells = {key: study.pooled([each[key] for each in sets if key in each]) for key in designs}
simulated = on_clean[["clean"]].join(with_outliers[["lower", "sigma"]])
simulated["falls"] = (on_clean.falls + with_outliers.falls) / 2
its_runs = {"clean_efficiency": simulated} | dict.fromkeys(
    ["outlier_mse", "consistency"], simulated.dropna()
)
sizes = {key: len(each.errors.loc["RSB"]) for own in sets for key, each in own.items()}
parts = study.claims.Replications(cells, sizes).parts(paper, 10 * seeds, seed)
summary, by_parameter = study.tables.summary(cells), study.tables.by_parameter(cells)
caption = f"RSB's efficiency for Φ and Θ together. Each clean row has {len(on_clean)} runs of {replications} samples."
caption += f" Each with outliers has {repeats} runs of {min(sizes.values())}."
digits = dict.fromkeys(summary, 2) | {"Samples left out": 0, "Coverage (%)": 0}
chapter.table(summary, "efficiency", caption, digits, summary=True)
typical, few = simulated.median(), max(repeats * replications // 40, 4)
without, spiked = (summary.xs(state, level="Data") for state in ("clean", "outliers"))
coverage = summary["Coverage (%)"]
shorter = {key: each for key, each in designs.items() if key[::2] == ("VARMA", 200)}
equal = em.varma_monte_carlo(shorter, 2 * few, seed, jobs, weights="identity")
equal = study.tables.summary(equal)

# %% [markdown] holds="0.7 < typical.clean < 0.9 and em.judge(simulated, cost).close and spiked['By medians'].min() > 2 and typical.lower > 85 and typical.sigma > 20 and typical.falls > 85 and (spiked.filter(like='Adjusted').iloc[:, 0] > spiked.Efficiency).all() and coverage.mean() < 93.5 and equal['By medians']['VARMA', 'clean', 200] < 0.45 and equal['By medians']['VARMA', 'outliers', 200] < 0.6 * spiked['By medians']['VARMA', 200]"
# **RSB is insurance.** As the paper says, on clean data it costs something. Its efficiency for the median coefficient is {eval}`typical.clean:.2f`, a little better than the paper's 0.6 to 0.7.
# (That is near the edge of what we count as the published size, so that verdict is a close call.)
# For $\Sigma$ it is lower, at {eval}`by_parameter.xs("clean", level="Data").filter(like="Σ", axis=0).Efficiency.median():.2f`. With outliers it pays well. In the median run it has the lower error for {eval}`typical.lower:.0f`% of the coefficients, and its efficiency for $\Sigma$ is {eval}`typical.sigma:.0f`. Its error also falls
# as the sample grows, for {eval}`typical.falls:.0f`% of the parameters.
#
# The table gives median squared errors too, because this VARMA is hard to pin down. Its $\Phi$ and $\Theta$ can grow together with little change in the fit, and one
# such wild estimate can decide a mean. A sample in which any fit fails is left out. Simply removing the outliers and then using CMLE, which the table calls *adjusted*, does even better
# than RSB. The paper finds a small lead for a similar method, and notes that, unlike RSB, it has no known distribution. RSB's own 95% intervals *cover* the truth {eval}`coverage.mean():.0f`% of the time on average, which is a little low.
#
# All this uses the best weights. The paper does not say that it did, but it recommends them, and the formula that it computes for its standard errors assumes them. It also mentions equal weights, and under those the claims on cost and on outliers would
# not hold. With equal weights, in a smaller
# trial, the VARMA's efficiency by medians is only {eval}`equal["By medians"]["VARMA", "clean", 200]:.2f` on clean data, and {eval}`equal["By medians"]["VARMA", "outliers", 200]:.1f` with outliers.

# %% [markdown] tags=["otherwise"]
# In the median run, RSB's efficiency on clean data is {eval}`typical.clean:.2f` for the median parameter. With outliers it has the lower error for {eval}`typical.lower:.0f`% of the coefficients.
# In the table, *adjusted* CMLE first removes the outliers, and *coverage* is the share of RSB's 95% intervals that hold the truth.

# %% jupyter={"source_hidden": true}
# Figures and tables: every run, and every parameter
on_simulation = {
    "clean_efficiency": f"With the best weights, it is {typical.clean:.2f} for the median parameter.",
    "outlier_mse": f"With the best weights, RSB is better for {typical.lower:.0f}% of the coefficients. For Σ its efficiency is {typical.sigma:.0f}.",
    "consistency": f"RSB's error falls for {typical.falls:.0f}% of the parameters.",
}
caption = "Each parameter of the two models, by its row and column."
chapter.table(by_parameter, "by_parameter", caption, 3, summary=True, folded=True)
for claim in on_simulation:
    caption = f"{paper['claims'][claim]['short']}: every run."
    chapter.runs(claim, its_runs[claim], parts[claim], caption, folded=True)

# %% [markdown]
# ### The experiment on the prices
#
# The paper checks that the differences are stationary, and then fits the VARMA(1,1). It leaves four things open about the fit, and four about the forecasts.

# %%
which_week = {study.FRIDAY: "As in Iran.", study.SUNDAY: "Its sample ends on a Sunday."}
which_lags = {"chosen by AIC": "As its method says.", "ten lags": "As in its Monte Carlo."}
which_weights = {"best weights": "It recommends these.", "equal weights": "It offers these too."}
which_terms = {
    study.ALL_TERMS: "As in its Table 5.",
    study.ZEROS: "Its final equation drops three terms.",
}
choices = [
    em.Choice("week", "On which day does a week end?", which_week),
    em.Choice("lags", "How many lags has the auxiliary autoregression?", which_lags),
    em.Choice("weights", "How are the gaps weighted?", which_weights),
    em.Choice("terms", "Which terms does RSB keep?", which_terms),
]

# %%
which_past = {
    study.AS_IT_IS: "It mentions no cleaning of the forecasts' inputs.",
    study.CLEANED: "Its robust autoregression replaces an implausible change.",
}
which_shocks = {
    "Kalman filter": "This also estimates the shock before the sample.",
    "zero start": "Its description points to this, which we built above.",
}
which_measure = dict.fromkeys(study.MEASURES, "It says only that RSB is “closer”.")
which_scored = {"whole weeks": "A mean of two days is noisy.", "every week": "As it draws them."}
choices += [
    em.Choice("past", "What does RSB forecast from?", which_past),
    em.Choice("shocks", "How are the past shocks recovered?", which_shocks),
    em.Choice("measure", "How are the errors summed up?", which_measure),
    em.Choice("scored", "Which of the last weeks are scored?", which_scored),
]

# %% jupyter={"source_hidden": true}
# Leave out the options that this data cannot take
too_long = ["ten lags"] * (len(changes) - sample.held_out < 120)
by_week = {study.FRIDAY: experiments}
if quotes.index.freqstr == "D" and repeats == seeds > 1:
    other = study.select(quotes, chapter.own, start, end, test_periods, study.SUNDAY)
    by_week[study.SUNDAY] = study.Experiments(other, differences)
needless = [*too_long, *(which_week.keys() - by_week), *["every week"] * span.partial.empty]
grid = em.Grid(choices, repeats, seed).without(*needless)

# %% [markdown]
# One answer to each question makes a *reading* of the paper, so there are {eval}`len(grid.readings)`, each with {eval}`count(grid.seeds, "seed")`. [How this book judges a claim](primer.ipynb#how-this-book-judges-a-claim) explains how their runs
# become a verdict. Single fits use the first answer to each question, which we call the *main* reading.

# %% jupyter={"source_hidden": true}
# Tables: unit roots, and the estimates
fits = {"CMLE": experiments.ordinary, "RSB": experiments.robust(grid.seed_of(0))}
fits = {name: experiments.fit(model) for name, model in fits.items()}
adf = {
    name: [em.unit_root_tests(changes[name], "c", lag).statistic["ADF"] for lag in range(5)]
    for name in changes
}
caption = "Dickey-Fuller statistics of the differences. Anything below −2.9 rejects a unit root."
chapter.table(pd.DataFrame(adf).T.add_suffix(" lags"), "unit_roots", caption, 1, True, folded=True)
ma_root = {name: fit.roots[1] for name, fit in fits.items()}
table = {name: fit.table().filter(regex="^(ar|ma)", axis=0) for name, fit in fits.items()}
table, printed = pd.concat(table, axis=1), np.ravel([paper["ar"], paper["ma"]])
digits = dict.fromkeys(table, 2) | {("The paper", "estimate"): 3}
if not chapter.own:
    table["The paper", "estimate"] = [each or "not significant" for each in printed]
say(
    f"The largest moving-average root is {ma_root['RSB']:.3f} by RSB, and {ma_root['CMLE']:.3f} by CMLE."
)
caption = "The VARMA(1,1). Each name gives the equation, and then the regressor."
chapter.table(table.rename(study.tables.greek), "estimates", caption, digits, summary=True)
unsettled = listing(name for name, fit in fits.items() if not fit.converged)
if unsettled:
    say(f"This did not converge: {unsettled}.")
gaps = {}
for each in grid.only("week", "lags", "weights").readings:
    own = by_week[each["week"]]
    fit = own.fit(own.robust(grid.seed_of(0), each["lags"], each["weights"]))
    gaps[", ".join(each.values())] = np.abs(fit.params.iloc[:8] - printed).mean()

# %% [markdown] holds="ma_root['RSB'] > 0.97 and fits['RSB'].bse.filter(like='ma1').max() > 1 and not unsettled"
# These estimates are {eval}`next(iter(gaps.values())):.2f` from the paper's on average. The closest that we come is {eval}`min(gaps.values()):.2f`, with {eval}`min(gaps, key=gaps.get)`. Like the paper, we find the diagonal of $\Theta$ close to one. Such a moving average, whose *root*, or largest
# eigenvalue, is near one, all but undoes a difference. That tells us that the second difference was one too many. It also makes RSB's standard errors for $\Theta$ useless, since the auxiliary autoregression hardly
# changes as $\Theta$ nears one. The paper's standard errors are far smaller than ours, and we do not know why.

# %% [markdown] tags=["otherwise"]
# A *root* is an eigenvalue of $\Theta$. One that is near one undoes a difference, and makes the standard errors unreliable.

# %% [markdown]
# ### Is the error variance lower?
#
# The paper compares the two estimates of $\Sigma$, the variance of the shocks. From those it computes the variance that each model expects of its own forecast errors.

# %% jupyter={"source_hidden": true}
# Figures and table: three measures of the variance
parts |= study.claims.parts(paper, fits["CMLE"], 3 * grid.seeds, seed, jobs)
variances = study.ByWeek(by_week, "variances")
variance_runs = grid.only("week", "lags", "weights").run(variances, [parts["variance"]], jobs)
lower, three = variance_runs.median(), experiments.three_variances(grid.seed_of(0))
table = three.copy()
if not chapter.own:
    table.loc["The paper's estimate of Σ"] = 100 * np.array(paper["variance_reduction"])
caption = (
    "The percentage by which each measure is below CMLE's variance. A negative number is above it."
)
chapter.table(table, "reductions", caption, 0, summary=True)
figure, axes = plots.panels(2, height=2.4)
for k, (axis, name) in enumerate(zip(axes, changes, strict=True)):
    for (method, fit), style in zip(fits.items(), ["o--", "s-"], strict=True):
        axis.plot(range(1, 6), fit.forecast_covariance(5)[:, k, k], style, label=method)
    axis.set(title=name, xlabel=f"Horizon ({period}s)", xticks=range(1, 6), ylim=0)
axes[0].set_ylabel("Variance, standardised")
plots.legend_above(figure, axes[0])
caption = "The forecast variance that each fit expects. No actual forecast error enters it."
chapter.figure(figure, "variances", caption, "Two panels of variance by horizon.", folded=True)
chapter.runs("variance", variance_runs, parts["variance"], "The estimates of Σ: every run.", True)
shortened = [experiments.fit(each.model, held_out=1).sigma.diagonal() for each in fits.values()]
before_last = 100 * (1 - shortened[1] / shortened[0])

# %% [markdown] holds="variance_runs.min(axis=None) > 0 and three.iloc[1].min() > 25 and three.iloc[2].max() < 2"
# We too find a lower estimate in every run, though not by the published amounts. In the median run it is lower by {eval}`lower.iloc[0]:.0f`% for gold and {eval}`lower.iloc[1]:.0f`% for the dollar. The last, partial week adds to both. Without it, the
# table's first row would be {eval}`before_last[0]:.0f`% and {eval}`before_last[1]:.0f`%.
#
# But the two estimates do not measure the same thing. RSB's describes a typical week, and CMLE's the average week with the spikes included. To see that, take CMLE's own errors and
# measure their spread robustly, by their median size. The "variance" falls by {eval}`three.iloc[1, 0]:.0f`% and {eval}`three.iloc[1, 1]:.0f`%, though not one forecast has changed. At the main reading, the squared errors that
# RSB actually makes are no smaller than CMLE's.

# %% [markdown] tags=["otherwise"]
# RSB's estimate describes a typical period, and CMLE's the average one with the spikes included. So only the row of actual errors compares their forecasts.

# %% [markdown]
# ### Are the forecasts better?
#
# The paper draws each model's one-step forecasts of its last 46 weeks, and finds RSB's closer to the outcomes. Those weeks were in the fitting sample. We score them, and also make true forecasts of the same
# periods, from models that are fitted on the earlier ones alone. That test is ours. The paper's own evidence out of sample is the expected variance, which we have just judged. The claim is about both prices, so a run reports the one that suits RSB less.


# %%
def one_run(seed, week, lags, weights, terms, past, shocks, measure, scored, on=None):
    on, size, found = on or by_week[week], study.MEASURES[measure], {}
    robust, whole = on.robust(seed, lags, weights, terms), scored == "whole weeks"
    for name, held_out in {"in": 0, "out": sample.held_out}.items():
        own = size(on.in_test(robust, shocks, held_out, whole, past))
        ratios = own / size(on.in_test(on.ordinary, shocks, held_out, whole))
        found |= {name: ratios.max(), f"{name} 1": ratios[0], f"{name} 2": ratios[1]}
    return found


# The same runs on the paper's simulated VARMA, where we know that RSB is the better estimator
unlike = [study.SUNDAY, "equal weights", study.ZEROS, "zero start", "every week"]
as_simulated = em.Grid(choices, seed=seed).without(*unlike, *(too_long or ["chosen by AIC"]))
luck = study.claims.on_the_papers_model(one_run, as_simulated, paper, sample, 4 * repeats, jobs)
parts["forecasts"] = study.claims.tested(parts["forecasts"], luck)
runs = grid.run(one_run, [parts["forecasts"]], jobs)

# %% jupyter={"source_hidden": true}
# Table and figures: how often RSB wins
wins = study.tables.wins(runs, luck)
caption = "The percent of runs in which RSB is the better for both series."
chapter.table(wins, "wins", caption, 0, summary=True)
figure, axes = plots.panels(2, columns=1, height=2.1, sharex=True)
for axis, name in zip(axes, changes, strict=True):
    numbers = np.arange(len(prices) - sample.held_out, len(prices)) + 1
    axis.plot(numbers, changes[name].iloc[-sample.held_out :], color=plots.GREY, label="Outcome")
    for (method, fit), style in zip(fits.items(), ["--", "-"], strict=True):
        axis.plot(numbers, fit.fitted[name].iloc[-sample.held_out :], style, label=method)
    axis.set(title=name, ylabel="Differences")
axes[1].set_xlabel(f"Number of the {period}")
plots.legend_above(figure, axes[0])
caption = "The predictions within the fitting sample."
chapter.figure(
    figure, "in_sample", caption, "The outcome and two predictions of each.", folded=True
)
chapter.runs("forecasts", runs, parts["forecasts"], "RSB against CMLE: every run.", folded=True)
in_sample_wins = (runs["in"] < 1).groupby(level="measure").mean()
agreement = (runs[["in", "out"]] < 1).mean()

# %% [markdown] holds="in_sample_wins['squared errors'] < 0.1 and in_sample_wins.idxmax() == 'the median error' and 0.25 < agreement['out'] < 0.75 and wins.iloc[:3, 2].max() < 25 < 40 < wins.iloc[3:, 2].mean() and wins.iloc[3:, 0].mean() < 25 and parts['forecasts'][0].test.power < 0.5"
# The answer depends on what "closer" means. In sample, RSB wins in {eval}`in_sample_wins["squared errors"]:.0%` of the runs by squared errors, which are what CMLE is fitted to make small. By the median error, which describes a typical week,
# it wins in {eval}`in_sample_wins["the median error"]:.0%`. In true forecasts it wins in {eval}`agreement["out"]:.0%` of all the runs.
#
# Is that evidence against the paper? The last two columns make the same comparison on its simulated VARMA with outliers, where we know that RSB is the better estimator. Even there it wins in sample only
# {eval}`parts["forecasts"][0].test.power:.0%` of the time, and from the data as it is, hardly ever. That share is the comparison's *power*. It is so low that we cannot tell whether RSB is the better model of these weeks. Forecasts from cleaned
# data give it a fairer chance, of {eval}`wins.iloc[3:, 2].mean():.0f`%. Judged on those alone, the claim about the fitting sample would fail.

# %% [markdown] tags=["otherwise"]
# RSB is the better for both prices in {eval}`agreement["in"]:.0%` of the runs in sample, and in {eval}`agreement["out"]:.0%` out of sample. The last two columns show what the same
# comparison finds in simulated series with recording errors.

# %% [markdown]
# ### Three lesser claims
#
# **Does one price lead the other?** Of the four terms that link the two prices, the paper finds only one significant: last week's shock to the second price, the dollar, in the equation for the first. It uses t ratios. Since our standard errors are
# doubtful, we also refit the model with the terms set to zero, and test whether it matches the data much worse.

# %% jupyter={"source_hidden": true}
# Run the tests of the links
which_test = dict.fromkeys(["t ratio", "t ratio with equal weights"], "As in the paper.")
tests = em.Choice("test", "Which test?", which_test | {"refit": "It needs no standard error."})
direction_grid = em.Grid([*grid.only("week", "lags").choices, tests], grid.seeds, seed)
direction_runs = direction_grid.run(study.ByWeek(by_week, "direction"), [parts["direction"]], jobs)
chapter.runs("direction", direction_runs, parts["direction"], "The links: every run.", folded=True)
helps, linked = parts["direction"][0].test, (direction_runs["to first"] < 0.05).mean()

# %% [markdown] holds="linked < 0.05 and (direction_runs['to second'] > 0.05).mean() > 0.75 and helps.power < 0.25"
# The dollar's shock is significant for gold in {eval}`linked:.0%` of our runs. But before we count that against the paper, we simulate data from its own estimates, in which the link is real. The tests find it only
# {eval}`helps.power:.0%` of the time. A test that so seldom finds a real link proves nothing by missing it, so we cannot tell.

# %% [markdown] tags=["otherwise"]
# That shock is significant in {eval}`linked:.0%` of the runs. In data simulated from the paper's own estimates, the tests find the link {eval}`helps.power:.0%` of the time.

# %% [markdown]
# **Is it the right order?** The paper chooses the VARMA(1,1) by Akaike's information criterion (AIC), which rewards a small $\Sigma$ and charges for each coefficient. It adds that RSB's AIC is below
# CMLE's at every order.

# %% jupyter={"source_hidden": true}
# Run the choice of order
aic = experiments.orders(grid.seed_of(0))
table = aic.T.set_axis([f"({p},{q})" for p, q in aic.index], axis=1)
chapter.table(table, "orders", "The AIC by order. Lower is better.", 2, summary=True, folded=True)
order_runs = grid.only("week").run(study.ByWeek(by_week, "order"), [parts["order"]], jobs)
chapter.runs("order", order_runs, parts["order"], "The order: every run.", folded=True)
ranks, picks = order_runs["rank"], parts["order"][0].test
first_in = (ranks == 1).groupby(level="week").mean()

# %% [markdown] holds="em.judge(order_runs, parts['order']).word == 'untestable' and picks.power < 0.5 and order_runs['worst gap'].max() < 0"
# Among {eval}`len(aic)` orders, the VARMA(1,1) comes first in {eval}`first_in[study.FRIDAY]:.0%` of the runs with weeks to Friday, and in {eval}`first_in[study.SUNDAY]:.0%` with weeks to Sunday. But in data simulated from the paper's own VARMA(1,1), the AIC picks that order only {eval}`picks.power:.0%` of the
# time, so again we cannot tell. RSB's AIC is indeed the lower at every order. That is its smaller $\Sigma$ once more, and says nothing about which estimator is better.

# %% [markdown] tags=["otherwise"]
# Among {eval}`len(aic)` orders, the VARMA(1,1) has rank {eval}`ranks.median():.0f` in the median run.

# %% [markdown]
# **Are the shocks normal?** The paper finds that the robust fit's residuals are. It does not say whether it kept the outlying weeks. Its test is named after Henze and Zirkler, but laid out like
# Mardia's two, so we run all three.

# %% jupyter={"source_hidden": true}
# Run the tests of normality
kept = {"all of them": "It mentions no trimming.", "without the outliers": "RSB sets these aside."}
residuals = em.Choice("residuals", "Which residuals?", kept)
normal_grid = em.Grid([residuals, *grid.only("week", "lags").choices], grid.seeds, seed)
normal_runs = normal_grid.run(study.ByWeek(by_week, "normal"), [parts["normal"]], jobs)
table = pd.concat({k.capitalize(): experiments.normality(grid.seed_of(0), k) for k in kept}, axis=1)
chapter.table(table, "normality", "The three tests, on whole weeks.", summary=True, folded=True)
chapter.runs("normal", normal_runs, parts["normal"], "The least p-value: every run.", folded=True)
passes = (normal_runs["least p"] > 0.05).groupby(level="residuals").mean()
trimmed = (normal_runs["least p"] > 0.05)["without the outliers"].groupby(level="week").mean()
left_out = -table.xs("periods", axis=1, level=1).iloc[0].diff().iloc[-1]

# %% [markdown] holds="passes['all of them'] == 0 and trimmed[study.FRIDAY] > 0.5 > 0.25 > trimmed[study.SUNDAY]"
# The residuals as a whole are far from normal, which is why one wanted a robust estimator. Once some {eval}`left_out:.0f` outlying weeks are set aside, they pass in {eval}`trimmed[study.FRIDAY]:.0%` of the runs with weeks to Friday,
# and in {eval}`trimmed[study.SUNDAY]:.0%` with weeks to Sunday. So at best the claim is true of the calm weeks.

# %% [markdown] tags=["otherwise"]
# All the residuals pass the tests in {eval}`passes["all of them"]:.0%` of the runs. Without the outlying ones, they pass in {eval}`passes["without the outliers"]:.0%`.

# %% [markdown]
# ## Does it last?
#
# We now step through time and forecast each next price, under every reading. We refit the models at regular intervals, on a moving window as long as the study's sample, and average RSB's losses over
# several seeds. Errors are in percent of the last price. We add both estimators on the changes in the log prices, which avoids the second difference.

# %%
fitting = grid.only("lags", "weights", "terms").readings
models = {", ".join(each.values()): experiments.robust(0, **each) for each in fitting}
models["CMLE"] = experiments.ordinary
models = {name: replace(model, differences=differences) for name, model in models.items()}
for method in ("cmle", "rsb"):
    models[f"{method.upper()} on log changes"] = em.VARMA(1, 1, method, differences=1, log=True)
its_seeds = [grid.seed_of(k) for k in range(max(repeats // 2, 1))]
steps = {
    k: study.step_through(v.sample, models, its_seeds, refits, jobs) for k, v in by_week.items()
}
later, afterwards = steps[study.FRIDAY], replace(grid, choices=grid.choices[:-1])


# %%
def cases_of(steps):
    found = {}
    for reading in afterwards.readings:
        week, *fit, past, shocks, measure = reading.values()
        own, rival = (", ".join(fit), shocks, past), ("CMLE", shocks, study.AS_IT_IS)
        for k, fall in enumerate(paper["variance_reduction"]):
            case = steps[week].advantage(own, rival, measure, k, published=1 - fall, seed=seed)
            found[*reading.values(), prices.columns[k]] = case
    return found


cases = cases_of(steps)

# %% jupyter={"source_hidden": true}
# Figure and table: the cases, and how often the intervals held
names = [choice.name for choice in afterwards.choices] + ["price"]
judged = em.table_of_cases(cases, names)
shown = {(f"RSB forecasts from {key[4]}", *key): case for key, case in cases.items()}
caption = (
    f"Every reading, for each price, in {chapter.span(later.walk)}. Below one, RSB is the better."
)
chapter.advantages("later", shown, "RSB's error ÷ CMLE's", caption)
closest, usual = next(iter(models)), ("Kalman filter", study.AS_IT_IS)
mine = [cases[*afterwards.readings[0].values(), name] for name in prices]
methods = {"CMLE": ("CMLE", *usual), "RSB": (closest, *usual)}
methods["RSB, from cleaned data"] = closest, "Kalman filter", study.CLEANED
methods |= {name: (name, *usual) for name in list(models)[-2:]}
table = study.tables.against_the_walk(later, methods)
caption = (
    "Errors divided by those of a random walk, which forecasts no change, at the main reading."
)
chapter.table(table, "rolling", caption, dict.fromkeys(table, 2) | {table.columns[-1]: 0}, True)
over_walk = table.iloc[:, 0]
held = {(k[0], week, *k[1:]): v for week, each in steps.items() for k, v in each.covered.items()}
held = pd.Series({key: 100 * np.nanmean(each) for key, each in held.items()})
held = {"CMLE": held["CMLE"], "RSB": held[list(models)[:-3]]}
holding = judged.word == "holds"
by_past = {key: em.pick(judged.ratio, past=key) for key in which_past}
hasty = cases_of({week: replace(each, every=1) for week, each in steps.items()}).values()
hasty_chance = np.median([case.test.chance for case in hasty if case.test])
by_lags = em.pick(judged.ratio, past=study.AS_IT_IS, measure="squared errors").groupby(level="lags")
spread = later.fits.variance.groupby(level=["model", "refit"]).mean().unstack("model")

# %% [markdown] holds="em.does_it_last(cases.values()) == 'untestable' and (by_past[study.CLEANED] < 1).mean() > 0.75 and by_lags.median().max() < 1 and mine[0].ratio > 1.2 and em.does_it_last(hasty) == 'partly' and hasty_chance > 0.14 > judged.chance.median() and over_walk.min() > 0.95 and held['RSB'].max() < 50 < held['CMLE'].min() < 85 and (spread[closest] < spread.CMLE).mean() > 0.9 and sample.longer.whole.index[-1] > later.walk.index[-1] + 20"
# We score {eval}`len(later.walk)` whole weeks from April 2018. We stop in May 2022, because ten weeks of quotes are then missing. A *case* is one reading for one price. It holds if a test finds RSB the better, and fails if the data rules
# out half of the published gain.
#
# At our main reading RSB forecasts worse than CMLE. The ratio of their mean squared errors is {eval}`mine[0].ratio:.2f` for gold and {eval}`mine[1].ratio:.2f` for the dollar. But that is one reading, and not a typical one. Without cleaning, the median ratio is {eval}`by_lags.median()["chosen by AIC"]:.2f` when the AIC picks the lags, and
# {eval}`by_lags.median()["ten lags"]:.2f` with the ten lags of the paper's Monte Carlo. Over all the measures, RSB is ahead in {eval}`(by_past[study.AS_IT_IS] < 1).mean():.0%` of the cases from the data as it is, and in
# {eval}`(by_past[study.CLEANED] < 1).mean():.0%` from cleaned data.
#
# Are those leads more than luck? Large errors come in spells, and {eval}`later.every` weeks share each fit, so our test allows for errors that move together for that long. Then only {eval}`holding.sum()` of the {eval}`len(judged)` cases hold, and
# {eval}`sum(judged.word == "fails")` fail, so we cannot tell whether the claim lasts. A test that took the weeks as independent would say that it lasts in part. But that test reports a gain that is not there {eval}`hasty_chance:.0%` of the time, where it promises 10%.
# Ours does so {eval}`judged.chance.median():.0%` of the time. None of the methods in the table is much better than a forecast of no change.
#
# RSB's estimate of the variance stays below CMLE's in these years, and now that turns from a virtue into a danger. **Under every reading, its 95% intervals hold under half of the outcomes.** CMLE's hold {eval}`held["CMLE"].mean():.0f`%, which is poor too, since no
# model with a constant variance was ready for these years.

# %% [markdown] tags=["otherwise"]
# A *case* is one reading for one price. Of the {eval}`len(judged)`, a test finds RSB the better in {eval}`holding.sum()`. At the main reading, its mean squared error over CMLE's is {eval}`interval(mine[0])` for
# the first price, and {eval}`interval(mine[1])` for the second.

# %% jupyter={"source_hidden": true}
# Say which fits went wrong
failed = (~later.fits.converged).sum()
rings = {name: later.resonance(key[0]) for name, key in methods.items() if key[1:] == usual}
worst = max(rings, key=lambda name: rings[name]["share"])
ring = rings[worst]

# %% [markdown]
# Of the {eval}`len(later.fits):,` fits, {eval}`failed` failed or did not converge, and we keep the forecasts of those that did not converge.

# %% jupyter={"source_hidden": true}
# Explain a method that a few resonating fits have wrecked
if ring["share"] > 0.5:
    say(f"""
    {worst} has {ring["with"]:.1f} times the random walk's RMSE. We traced that to {ring["fits"]} of its {ring["of"]} fits, between {chapter.label(ring["periods"].index[0])} and
    {chapter.label(ring["periods"].index[-1])}. Their moving-average root is {ring["root"]:.2f}, so an old jump in the prices never dies out of their shocks, and the forecasts swing from one
    {period} to the next. RSB cannot notice, because it matches an autoregression and never looks at its own errors. The library warns of each such fit when it is made. Without
    them the ratio is {ring["without"]:.2f}.
    """)

# %% [markdown]
# ## When does robustness help?
#
# RSB wins the simulation, and has mixed results on the prices. To see why, ask what a spike *is*. In the simulation it is a wrong reading, and the next period is as if it had never
# happened. A devaluation is real, and next week's price starts from the new level.
#
# We simulate both. A price returns slowly to its usual level, closing a tenth of the gap each week. In 3% of the weeks it has a spike of eight standard deviations. In one world the spike is
# only in the record, and in the other it is in the price. We fit an autoregression to 250 weeks by each method, and then watch it meet one more spike.

# %% jupyter={"source_hidden": true}
# Figure: the errors around a spike
trials = 3 * grid.seeds
spikes = study.spike_errors(trials, seed, jobs)
figure, axes = plots.panels(2, height=3, sharey=True)
for axis, kind in zip(axes, study.SPIKES, strict=True):
    for method, style in zip(spikes[kind], ["o-", "s--", "^-"], strict=True):
        axis.plot(spikes[kind, method], style, label=method)
    axis.set(
        title=kind,
        xlabel="Weeks after the spike",
        ylim=(0, 1.08 * spikes.max(axis=None)),
        xticks=range(-2, 10, 2),
    )
axes[0].set_ylabel("RMSE (a calm week's is 1)")
plots.legend_above(figure, axes[0])
chapter.figure(
    figure,
    "spikes",
    f"The error in forecasting the true price around a spike, in {trials} simulated samples of each kind.",
    alt="Two panels. Cleaning avoids a one-week error on the left, and causes a long one on the right.",
)
wrong, real = (spikes[kind] for kind in study.SPIKES)
cleaning = wrong.columns[-1]

# %% [markdown] holds="wrong[cleaning][1] < wrong.CMLE[1] / 2 and real[cleaning][5] > 3 * real.CMLE[5] and wrong.RSB[1] > wrong.CMLE[1] and real.RSB[1] < 1.15 * real.CMLE[1]"
# Cleaning is right after a recording error. The next forecast's root mean squared error (RMSE) is {eval}`wrong[cleaning][1]:.1f`, against CMLE's {eval}`wrong.CMLE[1]:.1f`. After a real devaluation it is {eval}`real[cleaning][1]:.1f`, against
# {eval}`real.CMLE[1]:.1f`, and the forecasts go on refusing to believe the new price for many weeks. Without cleaning, RSB does no harm after a real jump, but it trusts a wrong reading even more than CMLE does.
#
# Why, then, did cleaning lower the errors in Tehran, where the jumps are real? There we cleaned the weekly *changes*, and not the price. If the dollar jumps by 20%, such a forecast starts from the new price. It
# only declines to expect another jump next week. On the day of a spike the two worlds look exactly alike, and no estimator can tell them apart. You have to find out what happened.

# %% [markdown] tags=["otherwise"]
# In the week after a recording error, the forecast from cleaned data has a root mean squared error (RMSE) of {eval}`wrong[cleaning][1]:.1f`, against CMLE's {eval}`wrong.CMLE[1]:.1f`. After a real devaluation it has
# {eval}`real[cleaning][1]:.1f`, against {eval}`real.CMLE[1]:.1f`.

# %% [markdown]
# ## Verdicts

# %% jupyter={"source_hidden": true}
# Enter each claim with its evidence
for claim, ours in on_simulation.items():
    chapter.claim(claim, its_runs[claim], parts[claim], ours, on_data=False)
evidence = {
    "variance": (
        variance_runs,
        f"The estimate is {lower.iloc[0]:.0f}% and {lower.iloc[1]:.0f}% lower in the median run.",
    ),
    "direction": (direction_runs, f"The link is significant in {linked:.0%} of the runs."),
    "order": (order_runs, f"It has rank {ranks.median():.0f} of {len(aic)} in the median run."),
    "normal": (
        normal_runs,
        f"With every residual, the tests pass in {passes['all of them']:.0%} of the runs.",
    ),
}
for claim, (own, ours) in evidence.items():
    chapter.claim(claim, own, parts[claim], ours)
ours = f"It is better for both prices in {agreement['in']:.0%} of the runs in sample, and {agreement['out']:.0%} out of sample."
ahead = [(each < 1).mean() for each in by_past.values()]
since = f"RSB is ahead in {ahead[0]:.0%} of the cases from the data as it is, and in {ahead[1]:.0%} from cleaned data."
chapter.claim("forecasts", runs, parts["forecasts"], ours, cases, since)
chapter.verdicts(closest=min(gaps, key=gaps.get).split(", "))

# %% jupyter={"source_hidden": true}
# Put the main numbers in results.json, and draw the figure that stands beside the answer
held_out = em.pick(
    runs,
    week=study.FRIDAY,
    scored="whole weeks",
    terms=study.ALL_TERMS,
    past=usual[1],
    shocks=usual[0],
    measure="squared errors",
)
for k, name in enumerate(prices, 1):
    numbers = {
        "sigma_reduction": lower.iloc[k - 1] / 100,
        "held_out_ratio": held_out[f"out {k}"].median(),
        "rolling_ratio": mine[k - 1].ratio ** 0.5,
        "rolling_mse_ratio": mine[k - 1].ratio,
        "over_walk": over_walk["RSB", name],
    }
    chapter.values(**pd.Series(numbers).add_suffix(f"_{k}"))
chapter.values(
    **{"efficiency_{}_{}_{}".format(*k).lower(): v for k, v in summary.Efficiency.items()},
    **{f"ma_root_{name.lower()}": root for name, root in ma_root.items()},
    **{f"coverage_{name.lower()}": each.iloc[0] / 100 for name, each in held.items()},
    periods=len(prices),
    rolling_ratio_from_cleaned_data=em.pick(
        by_past[study.CLEANED], measure="squared errors"
    ).median(),
    failed_fits=sum(cell.failed.sum() for cell in cells.values()),
    cleaning_after_error=wrong[cleaning][1] / wrong.CMLE[1],
    cleaning_after_devaluation=real[cleaning][1] / real.CMLE[1],
)
figure, (left, right) = plots.panels(2, height=3)
left.bar(
    [-0.2, 0.8], 100 - three.iloc[0], 0.38, color=plots.SKY, label="The variance that it estimates"
)
left.bar(
    [0.2, 1.2],
    100 - three.iloc[2],
    0.38,
    color=plots.RED,
    label="The variance of its actual errors",
)
left.axhline(100, color=plots.INK, linewidth=0.8)
left.set(xticks=[0, 1], xticklabels=prices.columns, ylabel="Percent of the ordinary fit's")
left.set_title("The robust fit, in the study's years")
right.bar(
    ["Ordinary fit", "Robust fit"], [each.iloc[0] for each in held.values()], 0.5, color=plots.GREY
)
right.axhline(95, color=plots.INK, linestyle="--", linewidth=0.8)
right.set(ylim=(0, 100), ylabel="Outcomes inside (%)", title="Their 95% intervals, out of sample")
plots.legend_above(figure, left)
caption = "What the robust fit believes about its errors, beside what happens, at our main reading."
chapter.figure(figure, "answer", caption, alt="Bars of variance, and bars of coverage.")

# %% [markdown] tags=["book"]
# We use the authors' data source but lack their code, and no list of readings is complete. A week could end on yet other days. The paper gives the steps of the bounded MM estimator, but leaves its constants to Muler and Yohai, whose text we lack. So these details are ours, and any of them could explain a difference.
#
# - **The losses.** We tune Tukey's bisquare to be 95% as efficient as least squares, and choose how quickly the cleaning sets in. We correct the bias of the robust variance by a factor that was fitted to simulations.
# - **The start.** We start from CMLE on data that is cleaned by the detector of Tsay, Peña and Pankratz (2000). The paper's start is cleaned by the bounded MM fit, and it finds the prices' outliers by Chen and Liu's method.
# - **The search.** We count a fit as failed if both $\Phi$ and $\Theta$ have an entry above ten. For the paper's zeros we fit the model again.
# - **The Monte Carlo.** The paper does not say how many samples it drew. Our copy prints one digit in place of up to three, so we can read only part of its tables. They seem to show two coefficients of the short VMA for
#   which RSB loses, and their two off-diagonal labels may be the reverse of ours.

# %% [markdown]
# A forecaster can take three things from this chapter.
#
# 1. **A model's opinion of its own errors is not a forecast error.** Score real forecasts, and check how often the intervals hold.
# 2. **Ask what a spike is before you discount it.** Clean a recording error. Keep a devaluation in the level of the price, and in your measure of risk.
# 3. **A moving-average root near one means that you have differenced too often.**
#
# ## Run it on your data
#
# Download the Tehran prices, or pass any two in [your own file](../own_data.md). Daily prices are averaged to weeks. A closure of up to four weeks is bridged, and with a longer one the chapter
# takes the longest span that has none.
#
# ```text
# econ-models fetch iran_gold_dollar
# econ-models run robust_varma --out tehran
# econ-models run robust_varma --data prices.csv --columns coin,euro --out mine
# ```
#
# ## Exercises
#
# **1. Derive.** A random walk $P_t = P_{t-1} + e_t$ is differenced twice. What model results, and what does
# that say about the paper's $\Theta_{22} = 0.991$?
#
# <details><summary>Solution</summary>
#
# $\Delta^2 P_t = e_t - e_{t-1}$, an MA(1) with $\Theta = 1$. The error of starting its shocks at zero never dies away.
# An estimate of 0.991 says that the second difference is almost undone: one would have been enough.
#
# </details>
#
# **2. Compute.** Raise the outlier in period 20 of our example from 30 to 300. What happens to each estimate of $\theta$?

# %% tags=["solution"]
worse = clean.copy()
worse[20] += 300
again = thetas[np.argmin((implied - slope(worse, robust=True)) ** 2)]
say(
    f"CMLE falls to {cmle(worse, thetas):.2f}. RSB stays at {again:.2f}, since a row that is left out does no more harm by being larger."
)

# %% [markdown]
# **3. Change an assumption.** Outliers often come in runs. Take our series `clean`, and add 30 to periods 20 to 29. Then, instead, add 30 to ten periods
# that are 100 apart. Estimate $\theta$ both ways each time. Does RSB keep its lead when the outliers are neighbours?

# %% tags=["solution"]
answers = {}
for name, places in {"in a run": np.arange(20, 30), "apart": np.arange(20, 1000, 100)}.items():
    worse = clean.copy()
    worse[places] += 30
    by_rsb = thetas[np.argmin((implied - slope(worse, robust=True)) ** 2)]
    answers[name] = cmle(worse, np.linspace(-0.9, 0.9, 901)), by_rsb
say(f"""
In a run, CMLE gives {answers["in a run"][0]:.2f} and RSB {answers["in a run"][1]:.2f}. Apart, they give {answers["apart"][0]:.2f} and {answers["apart"][1]:.2f}. So RSB keeps its
lead, and the run widens it. CMLE takes the run for persistence, and even gets the sign wrong.
""")

# %% [markdown]
# **4. Explore.** Large moves come in clusters. Can you get intervals that cover 95% in calm and in wild
# periods alike?
#
# <details><summary>A way in</summary>
#
# Fit a GARCH model from the `arch` package to each series of residuals on log changes, at each origin, and
# use its variance forecast. Compare coverage after calm and after wild weeks with that of a constant $\Sigma$.
#
# </details>
#
# ## References
#
# - On modelling and forecasting gold and dollar prices with robust simulation-based estimation (about 2019).
#   In Persian. Our copy lacks the title page, and does not name the authors.
# - Chen and Liu (1993), de Luna and Genton (2001), and Muler and Yohai (2013), as that paper cites them. We have
#   not seen their texts.
# - Tsay, R. S., Peña, D. and Pankratz, A. E. (2000). Outliers in multivariate time series. *Biometrika* 87(4).

# %% jupyter={"source_hidden": true}
# Fill in the answer at the top, and close the run
chapter.finish()
