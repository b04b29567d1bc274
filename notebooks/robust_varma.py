# %% [markdown]
# # Robust VARMA: does ignoring the spikes forecast gold and the dollar better?
#
# Tehran's prices of gold and the dollar are calm for months, and then they jump. A few such weeks can dominate an ordinary
# fit. A paper of about 2019 models the two prices together, with an estimator that is *robust*: it gives little weight to
# observations that lie far from the rest, which are called *outliers*. It reports that this lowers the variance of the forecast
# errors by about a third.
#
# Are the forecasts really better, or is it only the estimate of their variance that is smaller?

# %% tags=["remove-input"]
import numpy as np
import pandas as pd
from scipy.signal import lfilter

import econ_models as em
from econ_models.chapter import (
    Chapter,
    Count,
    Natural,
    count,
    interval,
    listing,
    plain,
    plots,
    say,
    versus,
)
from econ_models.studies import robust_varma as study

# %% tags=["parameters", "hide-input"]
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
# The Monte Carlo's replications on clean data; with outliers it has half as many. [quick: 6]
replications: Count = 140
# How many times to refit the models as they step through the later years. [quick: 3]
refits: Count = 24
# How many seeds each reading of the paper gets; a close call doubles them. [quick: 1]
seeds: Count = 20
# The seed from which all the others are spawned.
seed: Natural = 0
# Cut the experiments down, for a class or a test.
quick: bool = False

# %% tags=["remove-input"]
chapter = Chapter("robust_varma", globals())
paper, jobs = chapter.published, chapter.workers
chapter.answer_here(figure="answer")

# %% [markdown]
# **After this chapter you can** say why one outlier spoils a moving-average model, estimate a model by matching a simpler one,
# and decide whether a spike in your own data should be ignored. The [primer](primer.ipynb) explains autoregressions, moving
# averages and differencing.
#
# ## The data
#
# The paper uses 246 weekly means of Tehran's free-market prices of gold and the US dollar, from 28 July 2013 to 8 April 2018. It
# standardises each price. An automatic search for the best ARIMA model of each price alone then chose two differences, so the paper
# models the change in the weekly change.

# %% tags=["remove-input"]
sample = study.select(chapter.load("iran_gold_dollar"), chapter.own, start, end, test_periods)
experiments, span = study.Experiments(sample, differences), sample.study
prices, changes, period = span.prices, experiments.changes, sample.period
first, second = prices.columns
gold, dollar = ("the first price", "the second price") if chapter.own else ("gold", "the dollar")
if not sample.papers_dates:
    chapter.other_sample("July 2013 to April 2018", prices)
chapter.values(periods=len(prices))

figure, axes = plots.panels(4, height=2.2, sharex=True)
for name, top, bottom in zip(prices, axes[:2], axes[2:], strict=True):
    plots.line(top, prices[name])
    plots.line(bottom, changes[name], linewidth=0.8)
    plots.line(
        bottom, changes[name][em.find_outliers(changes[name]).sizes.index], "o", color=plots.RED
    )
    top.set(title=name, xlabel="")
    top.yaxis.set_major_formatter("{x:,.10g}")
axes[0].set_ylabel("Price" if chapter.own else "Turkish lira" if chapter.stand_in else "Rials")
axes[2].set_ylabel("Differences")
chapter.figure(
    figure,
    "prices",
    "The two prices, and below them their differences, with the outliers marked. This is our version of the paper's Figure 1.",
    alt="Two price series above their spiky differences.",
)
notes = [f"This run has {count(len(prices), period)}, {chapter.span(prices)}."]
if chapter.own:
    notes += [
        f"Where the paper speaks of gold, read *{plain(first)}*, and for the dollar, *{plain(second)}*."
    ]
if len(span.whole.dropna()) > len(prices) - len(span.filled):
    notes += [
        f"""The data runs from {chapter.span(span.whole)}, but has a gap of more than {study.LONGEST_CLOSURE} {period}s. We take the longest span
    without one."""
    ]
if len(span.filled):
    notes += [
        f"We bridge the short closures by interpolation. Filled in this way, and never scored: {listing(map(chapter.label, span.filled))}."
    ]
if len(span.partial):
    notes += [
        f"Partial weeks, which have too few quotes to be scored: {listing(map(chapter.label, span.partial))}."
    ]
chapter.finding(
    f"""
    We have the same source, tgju.org, and get the same {len(prices)} weeks. The last of them has only two days of quotes, and catches the start of
    the rial's collapse in April 2018. Another {len(span.partial) - 1} weeks are cut short, mostly by holidays. We fit on all of them, as the paper does,
    but we never score a forecast of a partial week.
    """,
    holds=len(prices) == 246 and span.partial[-1] == prices.index[-1] and not len(span.filled),
    otherwise=" ".join(" ".join(notes).split()),
)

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


def shocks(y, theta):
    return lfilter([1], [1, -theta], y)  # e[t] = y[t] + theta * e[t-1]


def cmle(y, candidates):
    return min(candidates, key=lambda theta: np.sum(shocks(y, theta)[1:] ** 2))


thetas = np.linspace(0, 0.9, 451)
print(f"clean: {cmle(clean, thetas):.2f}, with the outlier: {cmle(spoiled, thetas):.2f}")

# %% [markdown]
# One wrong value among a thousand has cut the estimate by more than half. It is not enough to drop that one row, because each shock is computed from
# the one before it, and so the error spreads.

# %% tags=["remove-input"]
figure, (axis,) = plots.panels(1, height=2.5)
axis.plot(shocks(clean, 0.6)[:36], "o-", color=plots.GREY, label="From the clean series")
axis.plot(shocks(spoiled, 0.6)[:36], "s--", color=plots.RED, label="With one wrong value")
axis.set(xlabel="Period", ylabel="Recovered shock")
plots.legend_above(figure, axis)
chapter.figure(
    figure,
    "damage",
    "Simulated data. One wrong value, in period 20, spoils the shocks after it too.",
    alt="A spike that decays over several periods.",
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
# The estimate is back near the truth. In this simple case there is a formula for the implied slope, $-\theta / (1 + \theta^2)$, which is the paper's equation 3 for one series, apart from a minus sign that our copy lacks. We check the simulation against it, and both estimates against the book's library, `em`. Its robust fit is more refined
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
# ## Does it replicate?
#
# ### On simulated data
#
# The paper first tests its estimator in a *Monte Carlo* experiment, on many samples from a known model. It uses a VARMA(1,1) and a VMA(1), with
# $T$ = 200 and 400 periods. The data is either clean, or has five standard deviations added in every twentieth period. RSB's *efficiency* is CMLE's
# mean squared error in the parameters divided by its own, so above one RSB is the better.

# %% tags=["remove-input"]
# The stand-in's page only repeats this simulation, so it makes do with less of it.
samples = max(replications // 4, 8) if chapter.stand_in else replications
designs = study.designs(paper)
cells = study.simulate_designs(designs, samples, seed, jobs)
summary, by_parameter = study.tables.summary(cells), study.tables.by_parameter(cells)
chapter.table(
    summary,
    "efficiency",
    f"RSB's efficiency for Φ and Θ together, in {samples} clean samples and half as many with outliers. “Adjusted CMLE” removes the outliers that it detects, "
    "and then uses CMLE. A sample is left out for all three if any fit fails. Coverage is the share of RSB's 95% intervals that hold the truth.",
    digits=dict.fromkeys(summary, 2) | {"Coverage (%)": 0},
    summary=True,
)
for model, number in [("VARMA", 1), ("VMA", 2)]:
    ahead = (by_parameter.xs(model).Efficiency > 1).groupby(level="Data").mean()
    say(f"""Taking the {model}'s parameters one by one, RSB has the lower mean squared error in {ahead["clean"]:.0%} of the cases on clean data, and
    in {ahead["outliers"]:.0%} with outliers.""")
    caption = f"The same for each parameter of the {model}. This is our version of the paper's Table {number}, whose digits are unreadable in our copy."
    chapter.table(
        by_parameter.xs(model), f"monte_carlo_{model.lower()}", caption, summary=True, folded=True
    )
chapter.values(
    **{
        "efficiency_{}_{}_{}".format(*key).lower(): value
        for key, value in summary.Efficiency.items()
    },
)
chapter.values(failed_fits=sum(cell.failed.sum() for cell in cells.values()))
shorter = {key: each for key, each in designs.items() if key[1:] == ("clean", 200)}
by_aic = [
    study.tables.coverage(c)
    for c in em.varma_monte_carlo(
        shorter, max(samples // 4, 4), seed, jobs, auxiliary_lags=None
    ).values()
]
without, spiked = (summary.xs(state, level="Data")["By medians"] for state in ("clean", "outliers"))
coverage, adjusted = summary["Coverage (%)"], summary.xs("outliers", level="Data")
efficiency_text = f"""By medians, RSB's efficiency is {without.min():.2f} to {without.max():.2f} on clean data, and {spiked.min():.1f} to {spiked.max():.1f} with
    outliers."""
chapter.finding(
    f"""
    RSB is insurance. It costs something when nothing goes wrong, and pays well when something does. {efficiency_text} We quote the median squared errors
    because the VARMA in this experiment is hard to pin down: Φ and Θ nearly cancel, so they can grow together with little change in the fit. One such
    wild estimate can decide a mean.

    Two more things show in the table. By mean squared errors, simply removing the outliers and then using CMLE does even better than RSB, as the paper partly concedes. That method has no theory for its standard errors, though. And RSB's own 95% intervals cover only {coverage.mean():.0f}% on average, and {coverage.min():.0f}% at worst. That comes from fitting ten lags to so few
    periods. When we let the data choose fewer, coverage in the short clean samples is {np.mean(by_aic):.0f}%.
    """,
    holds=without.max() < 1 < 2 < spiked.min()
    and (adjusted["Adjusted CMLE's"] > adjusted.Efficiency).mean() >= 0.75
    and coverage.mean() < 93.5
    and np.mean(by_aic) > coverage.xs(("clean", 200), level=[1, 2]).mean() + 1,
    otherwise=efficiency_text,
)

# %% [markdown]
# The paper draws three claims from this experiment. To see how firm each is, we redraw our own samples at random, each time with a new *seed* for
# the random numbers. We judge by means, as the paper does, and also by medians. A claim *holds* if it is true in at least three quarters of these
# runs, *fails* if it is true in at most a quarter, and otherwise holds *partly*. A published size counts as found if we come within a quarter of it.
# If we find only its direction, the claim holds partly.

# %% tags=["remove-input"]
averages = {
    "mean squared error": "The paper's measure.",
    "median squared error": "One wild fit cannot decide it.",
}
resampled = study.claims.Replications(cells)
parts = resampled.parts(paper, 10 * seeds, seed)
simulated = em.Grid([em.Choice("average", "Which average?", averages)], seeds, seed).run(
    resampled.run, parts.values()
)
chapter.runs(
    "clean_efficiency",
    simulated,
    parts["clean_efficiency"],
    "What robustness costs on clean data. Each mark is one redrawing of our samples.",
)
chapter.runs(
    "outlier_mse",
    simulated,
    parts["outlier_mse"],
    "What it gains with outliers. We take “by far” to mean an efficiency above two.",
)
chapter.runs("consistency", simulated, parts["consistency"], "Whether more data helps.")
typical = simulated.median()
chapter.finding(
    f"""
    The claims on outliers and on more data stand up. On clean data our estimator is a little more efficient than the paper's, at {typical.clean:.2f} for the median parameter. That is not far from the
    edge of what we count as the published size, so a fresh set of samples can turn this verdict into a close call.
    """,
    holds=all(
        em.judge(simulated, parts[each]).word == "holds" for each in ("outlier_mse", "consistency")
    )
    and 0.7 < typical.clean < 1,
    otherwise="",
)

# %% [markdown]
# ### On gold and the dollar
#
# The paper first checks that the differences are stationary, with the augmented Dickey-Fuller test. It then fits the VARMA(1,1). It does not say how
# many lags its auxiliary autoregression had here, or how it weighted the gaps, so we try each answer. We call a set of answers a *reading* of the paper.

# %% tags=["remove-input"]
which_lags = dict(
    zip(
        study.LAGS,
        ["Akaike's criterion chooses them, as the paper's method says.", "As in its Monte Carlo."],
        strict=True,
    )
)
which_weights = dict(
    zip(
        study.WEIGHTS,
        ["The paper recommends these.", "It also offers these, which are simpler."],
        strict=True,
    )
)
which_shocks = {
    "Kalman filter": "It estimates the shock before the sample, which is the best that a forecaster can do.",
    "zero start": "Take that shock as zero, as we did above. This matters only when Θ is near one, so that the start is never forgotten.",
}
if len(changes) - sample.held_out < 120:
    which_lags.pop("ten lags")
grid = em.Grid(
    [
        em.Choice("shocks", "How are the past shocks recovered for a forecast?", which_shocks),
        em.Choice("lags", "How many lags has the auxiliary autoregression?", which_lags),
        em.Choice("weights", "How are the gaps weighted?", which_weights),
    ],
    max(seeds // 4, 1) if chapter.stand_in else seeds,
    seed,
)
chapter.readings(grid)
fits = {
    "CMLE": experiments.fit(experiments.ordinary),
    "RSB": experiments.fit(experiments.robust(grid.seed_of(0))),
}
roots = {
    name: {
        f"{lag} lags": em.unit_root_tests(changes[name], "c", lag).loc["ADF"] for lag in range(5)
    }
    for name in changes
}
chapter.table(
    pd.DataFrame(
        {name: {lag: test.statistic for lag, test in row.items()} for name, row in roots.items()}
    ).T,
    "unit_roots",
    f"Dickey-Fuller statistics of the differences, as in the paper's Table 3. Anything below −{-roots[first]['0 lags']['5% value']:.1f} rejects a unit root.",
    digits=1,
    summary=True,
)
table = pd.concat(
    {name: fit.table().filter(regex="^(ar|ma)", axis=0) for name, fit in fits.items()}, axis=1
)
table["The paper", "estimate"] = [
    each or "not significant" for each in np.ravel([paper["ar"], paper["ma"]])
]
chapter.table(
    table.rename(
        lambda name: (
            name.replace("ar1", "Φ", 1) if name.startswith("ar1") else name.replace("ma1", "Θ", 1)
        )
    ),
    "estimates",
    "The VARMA(1,1) under our first reading and seed, beside the estimates that we can read in the paper's Table 5. Each name gives the equation, and then the regressor.",
    digits=dict.fromkeys(table, 2) | {("The paper", "estimate"): 3},
    summary=True,
)
ma_root, worst_error = (
    {name: fit.roots[1] for name, fit in fits.items()},
    fits["RSB"].bse.filter(like="ma1").max(),
)
chapter.values(**{f"ma_root_{name.lower()}": root for name, root in ma_root.items()})
unsettled = listing(name for name, fit in fits.items() if not fit.converged)
chapter.finding(
    f"""
    Like the paper, we find the diagonal of Θ close to one. Its largest eigenvalue is {ma_root["RSB"]:.3f}. Such a moving average is said to have a root near one. It all but undoes a difference,
    which tells us that the second difference was one too many. It also makes RSB's standard errors for Θ useless, since the auxiliary autoregression hardly
    changes as Θ nears one. They reach {worst_error:.1f} here.
    """,
    holds=ma_root["RSB"] > 0.97 and worst_error > 1 and not unsettled,
    otherwise=f"""The largest moving-average root is {ma_root["RSB"]:.3f} by RSB, and {ma_root["CMLE"]:.3f} by CMLE. A root near one undoes a difference, and makes the standard
    errors unreliable. {f"This did not converge: {unsettled}." if unsettled else ""}""",
)

# %% [markdown]
# ### Is the error variance lower?
#
# The paper's headline compares the two estimates of $\Sigma$, the variance of the shocks. From those it computes the variance that each model expects of its
# own forecast errors.

# %% tags=["remove-input"]
parts |= study.claims.parts(paper, fits["CMLE"], 3 * grid.seeds, seed, jobs)
runs = grid.run(experiments.forecasts, [parts["variance"], parts["forecasts"]], jobs)
variance_runs = runs.xs("Kalman filter")
figure, axes = plots.panels(2, height=2.4)
for k, (axis, name) in enumerate(zip(axes, changes, strict=True)):
    for (method, fit), style in zip(fits.items(), ["o--", "s-"], strict=True):
        axis.plot(range(1, 6), fit.forecast_covariance(5)[:, k, k], style, label=method)
    axis.set(title=name, xlabel=f"Horizon ({period}s)", xticks=range(1, 6), ylim=0)
axes[0].set_ylabel("Variance, standardised")
plots.legend_above(figure, axes[0])
chapter.figure(
    figure,
    "variances",
    "The forecast variance that each fit expects. This is our version of the paper's Figure 3. No actual forecast error enters it.",
    alt="Two panels of variance against the horizon, for each method.",
)
chapter.runs(
    "variance",
    variance_runs,
    parts["variance"],
    "How far RSB's estimate of the variance is below CMLE's. Each row is a reading, and each mark a seed.",
)
three = experiments.three_variances(grid.seed_of(0))
chapter.table(
    pd.concat(
        [
            pd.DataFrame(
                [100 * np.array(paper["variance_reduction"])],
                ["The paper's estimate of Σ"],
                three.columns,
            ),
            three,
        ]
    ),
    "reductions",
    "For our first reading and seed, the percentage by which each measure is below CMLE's variance. A negative number is above it. The estimates of Σ cover the whole sample, as the paper's do; the last two rows leave out partial weeks.",
    digits=0,
    summary=True,
)
lower = variance_runs[["lower 1", "lower 2"]].median()
# The last period is left out, to see how much of the fall it makes.
shortened = [experiments.fit(each.model, held_out=1).sigma.diagonal() for each in fits.values()]
before_last = 100 * (1 - shortened[1] / shortened[0])
chapter.values(sigma_reduction_1=lower.iloc[0] / 100, sigma_reduction_2=lower.iloc[1] / 100)
variance_text = f"""RSB's estimate of the variance is {versus(1 - lower.iloc[0] / 100)} CMLE's for {gold}, and {versus(1 - lower.iloc[1] / 100)} it for {dollar}. The variance of its actual errors
    is {listing(dict.fromkeys(versus(1 - each / 100) for each in three.iloc[2]))} CMLE's."""
chapter.finding(
    f"""
    We too find a lower variance in every run. In the median run it is lower by {lower.iloc[0]:.0f}% for gold and {lower.iloc[1]:.0f}% for the dollar, though not the published sizes. Without the last, partial week the falls are {before_last[0]:.0f}% and {before_last[1]:.0f}%.

    But the two estimates do not measure the same thing. RSB's describes a typical week, and CMLE's the average week with the spikes included. To see that, take CMLE's own errors and
    measure their spread robustly, by their median size. The "variance" falls by {three.iloc[1, 0]:.0f}% and {three.iloc[1, 1]:.0f}%, though not one forecast has changed. The errors that
    RSB actually makes are no smaller than CMLE's.
    """,
    holds=variance_runs[["lower 1", "lower 2"]].min(axis=None) > 0
    and three.iloc[1].min() > 25
    and three.iloc[2].max() < 2,
    otherwise=variance_text,
)

# %% [markdown]
# ### Are the forecasts better?
#
# The paper also draws each model's one-week forecasts of its last 46 weeks, and finds RSB's closer to the outcomes. Those weeks were in the fitting sample. We score
# them by the root mean squared error (RMSE). We also make true forecasts of the same weeks, from models that are fitted on the earlier ones alone.

# %% tags=["remove-input"]
figure, axes = plots.panels(2, columns=1, height=2.1, sharex=True)
for axis, name in zip(axes, changes, strict=True):
    numbers = np.arange(len(prices) - sample.held_out, len(prices)) + 1
    axis.plot(numbers, changes[name].iloc[-sample.held_out :], color=plots.GREY, label="Outcome")
    for (method, fit), style in zip(fits.items(), ["--", "-"], strict=True):
        axis.plot(numbers, fit.fitted[name].iloc[-sample.held_out :], style, label=method)
    axis.set(title=name, ylabel="Differences")
axes[1].set_xlabel(f"Number of the {period}")
plots.legend_above(figure, axes[0])
chapter.figure(
    figure,
    "in_sample",
    "Predictions within the fitting sample. This is our version of the paper's Figure 2.",
    alt="Two panels, each with the outcome and two predictions.",
)
chapter.runs(
    "forecasts",
    runs,
    parts["forecasts"],
    f"RSB against CMLE in the last {count(len(sample.test), 'whole ' + period)}. It must win for both prices.",
)
out = runs.groupby(level="shocks")[["in 1", "in 2", "out 1", "out 2"]].median()
kalman, zero = out.loc["Kalman filter"], out.loc["zero start"]
chapter.values(held_out_ratio_1=kalman["out 1"], held_out_ratio_2=kalman["out 2"])
forecast_text = f"""With the Kalman filter, RSB's RMSE divided by CMLE's is {kalman["in 1"]:.2f} and {kalman["in 2"]:.2f} for the two prices in sample, and {kalman["out 1"]:.2f} and
    {kalman["out 2"]:.2f} out of sample."""
chapter.finding(
    f"""
    RSB does not win. {forecast_text} It ties for gold, and loses a little for the dollar. A zero start makes it look worse, with {zero["out 1"]:.2f} for gold out of sample, because its Θ is
    so near one. The verdict is the same under both readings.
    """,
    holds=abs(kalman["out 1"] - 1) < 0.05
    and 1 < kalman["out 2"] < 1.15
    and zero["out 1"] > kalman["out 1"] + 0.02,
    otherwise=forecast_text,
)

# %% [markdown]
# ### Does one price lead the other?
#
# Of the four terms that link the two prices, the paper finds only one significant: the dollar's shock in gold's equation. It uses t ratios. Since our standard errors are
# doubtful, we also refit the model with the terms set to zero, and test whether it matches the data much worse.

# %% tags=["remove-input"]
tests = em.Choice(
    "test", "Which test?", {"t ratio": "As in the paper.", "refit": "It needs no standard error."}
)
direction_runs = em.Grid([*grid.only("lags").choices, tests], grid.seeds, seed).run(
    experiments.direction, [parts["direction"]], jobs
)
chapter.runs(
    "direction",
    direction_runs,
    parts["direction"],
    "The tests of the links between the two prices.",
)
helps, found = parts["direction"][0].test, (direction_runs["to first"] < 0.05).mean()
direction_text = f"""A shock to {dollar} is significant in the equation for {gold} in {found:.0%} of the runs. In data simulated from the paper's own estimates, the tests find that
    link {helps.power:.0%} of the time."""
chapter.finding(
    f"""
    We find no link in either direction. But before we count that against the paper, we simulate data from its own estimates, in which the link is real. The tests find it only
    {helps.power:.0%} of the time. That share is their *power*. (Without the link they report one {helps.chance:.0%} of the time, which is their *chance*.) A test that so
    seldom finds a real link proves nothing by missing it, so we cannot tell.
    """,
    holds=found == 0 and (direction_runs["to second"] > 0.05).all() and helps.power < 0.2,
    otherwise=direction_text,
)

# %% [markdown]
# ### Is it the right order, and are the shocks normal?
#
# The paper chooses the VARMA(1,1) by Akaike's information criterion (AIC), which rewards a small $\Sigma$ and charges for each coefficient. It adds that RSB's AIC is below
# CMLE's at every order.

# %% tags=["remove-input"]
aic = experiments.orders(grid.seed_of(0))
chapter.table(
    aic.T.set_axis([f"({p},{q})" for p, q in aic.index], axis=1),
    "orders",
    "The AIC by order, for the first seed. Lower is better.",
    2,
    summary=True,
)
order_runs = grid.only().run(experiments.order, [parts["order"]], jobs)
chapter.runs("order", order_runs, parts["order"], "The two halves of the claim on the AIC.")
ranks, picks = order_runs["rank"], parts["order"][0].test
order_text = f"""Among {len(aic)} orders, the VARMA(1,1) has rank {" to ".join(dict.fromkeys(f"{r:.0f}" for r in (ranks.min(), ranks.max())))}. In data simulated from the paper's own VARMA(1,1), the AIC picks that order
    {picks.power:.0%} of the time."""
chapter.finding(
    f"""
    {order_text} So again we cannot tell. RSB's AIC is indeed the lower at every order, but that is its smaller Σ once more, and says nothing about which estimator is better.

    Last, the paper tests whether the robust fit's residuals are normal, and finds that they are. It does not say whether it kept the outlying weeks.
    """,
    holds=ranks.min() > 1 and picks.power < 0.5 and order_runs["worst gap"].max() < 0,
    otherwise=order_text,
)

# %% tags=["remove-input"]
kept = {
    "all of them": "The paper mentions no trimming.",
    "without the outliers": "A robust fit sets these aside.",
}
normal_runs = em.Grid(
    [em.Choice("residuals", "Which residuals?", kept), *grid.only("lags").choices], grid.seeds, seed
).run(experiments.normal, [parts["normal"]], jobs)
normality = {name.capitalize(): experiments.normality(grid.seed_of(0), name) for name in kept}
chapter.table(
    pd.concat(normality, axis=1),
    "normality",
    "Three tests of the normality of the fit's own residuals, which start at zero. The paper's Table 4 is called Henze-Zirkler, but laid out like Mardia's tests, so we run both.",
    summary=True,
)
chapter.runs(
    "normal",
    normal_runs,
    parts["normal"],
    "The least of the three p-values. Anything below 0.0001 is drawn there.",
)
passes = (normal_runs["least p"] > 0.05).groupby(level="residuals").mean()
left_out = (
    normality["All of them"].periods.iloc[0] - normality["Without the outliers"].periods.iloc[0]
)
normal_text = f"""All the residuals pass the tests in {passes["all of them"]:.0%} of the runs. Without the outlying ones, they pass in {passes["without the outliers"]:.0%}."""
chapter.finding(
    f"""
    The residuals as a whole are far from normal, which is why one wanted a robust estimator. They usually pass once some {left_out} outlying weeks are set aside, so the claim is true of the
    calm weeks only.
    """,
    holds=passes["all of them"] == 0 and passes["without the outliers"] > 0.5,
    otherwise=normal_text,
)

# %% [markdown]
# ## Does it last?
#
# We now step through time and forecast each next price. We refit every model at regular intervals, on a moving window as long as the study's sample. Errors are in percent of the last price. We add three variants. One lets RSB *clean*
# the data as it forecasts, by treating an implausible change as if it had been the expected one. Two fit the changes in the log prices, which avoids the second difference. The rival to beat
# for any price is the *random walk*, which forecasts no change at all.

# %% tags=["remove-input"]
rolling = study.roll(sample, differences, seed, jobs, refits)
losses, weeks = rolling.errors**2, chapter.span(rolling.errors)
sizes = dict(zip(prices, 1 - np.array(paper["variance_reduction"]), strict=True))
later = {
    name: em.advantage(losses["RSB", name], losses["CMLE", name], published=sizes[name], seed=seed)
    for name in prices
}
methods = losses.columns.unique(0).drop("Random walk")
cases = {("RSB ÷ CMLE", name): found for name, found in later.items()}
cases |= {
    (f"{name}: ÷ the random walk", m): em.advantage(losses[m, name], losses["Random walk", name])
    for name in prices
    for m in methods
}
chapter.advantages(
    "later",
    cases,
    "Ratio of mean squared errors",
    f"Forecasts of {count(len(losses), period)}, {weeks}, with up to {count(refits, 'refit')}. Left of one, the method beats its rival.",
)
over_walk = {"RMSE": np.sqrt(losses.mean()), "Mean absolute error": rolling.errors.abs().mean()}
table = pd.DataFrame(
    {f"{k} ÷ the walk's": v.div(v["Random walk"], level=1) for k, v in over_walk.items()}
).drop("Random walk")
table["95% interval covers (%)"] = covered = 100 * rolling.covered.mean()
chapter.table(
    table,
    "rolling",
    "The same forecasts by two measures, and how often each model's own 95% interval held the outcome.",
    dict.fromkeys(table, 2) | {table.columns[-1]: 0},
    summary=True,
)
covered = covered.groupby(level=0).mean().reindex(methods)
for k, name in enumerate(prices, 1):
    chapter.values(
        **{
            f"rolling_ratio_{k}": later[name].ratio ** 0.5,
            f"rolling_mse_ratio_{k}": later[name].ratio,
            f"over_walk_{k}": table.iloc[:, 0]["RSB", name],
        }
    )
chapter.values(coverage_rsb=covered["RSB"] / 100, coverage_cmle=covered["CMLE"] / 100)
later_text = f"""Over {weeks}, RSB's mean squared error divided by CMLE's is {interval(later[first])} for {gold}, and {interval(later[second])} for {dollar}. Its 95% intervals hold
    {covered["RSB"]:.0f}% of the outcomes, and CMLE's {covered["CMLE"]:.0f}%."""
rest = rolling.without_worst_refit()
calmer = [
    em.advantage(rest["RSB", name], rest["CMLE", name], published=sizes[name], seed=seed)
    for name in prices
]
others = [found for (group, method), found in cases.items() if method in methods[2:]]
chapter.finding(
    f"""
    In the turbulent years after the paper, its estimator forecasts worse than the ordinary one. The ratio of their mean squared errors is {interval(later[first])} for gold, and
    {interval(later[second])} for the dollar. Much of that loss comes from one bad fit. Without its {len(losses) - len(rest)} weeks the ratios are
    {calmer[0].ratio:.2f} and {calmer[1].ratio:.2f}, which still rules out even half of the published gain. The three variants all do better, but their RMSE is only within a few percent of the random walk's.

    The small variance now turns from a virtue into a danger. RSB's 95% intervals hold only **{covered["RSB"]:.0f}%** of the outcomes. CMLE's hold {covered["CMLE"]:.0f}%, which is poor too, since no
    model with a constant variance was ready for these years. Anyone who had sized a position by the robust variance would have been surprised in most weeks.
    """,
    holds=all(found.ratio > 1 for found in later.values())
    and all(each.word == "fails" for each in calmer)
    and calmer[0].ratio - 1 < (later[first].ratio - 1) / 2
    and covered["RSB"] < 50 < covered["CMLE"] < 85
    and all(0.9 < found.ratio < 1.1 for found in others),
    otherwise=later_text,
)
if rolling.unsettled:
    say(
        f"""Of the fits, {len(rolling.unsettled)} failed or did not converge ({listing(dict.fromkeys(rolling.unsettled))}). We keep the forecasts of
        those that did not converge."""
    )
if rolling.resonant:
    say(f"""
    In {count(len(rolling.resonant), "fit")} ({listing(dict.fromkeys(rolling.resonant))}), the moving-average terms amplify a large shock from
    one {period} to the next, so that the forecasts swing far more than the prices do. RSB cannot notice this, because it matches an
    autoregression and never looks at its own errors. The library warns of such a fit. We keep its forecasts, and they can decide a mean error.
    """)

# %% [markdown]
# ## When does robustness help?
#
# RSB wins the simulation and does not win on the prices. To see why its gain vanishes, ask what a spike *is*. In the simulation it is a wrong reading, and the next period is as if it had never
# happened. A devaluation is real, and next week's price starts from the new level.
#
# We simulate both. A price returns slowly to its usual level, closing a tenth of the gap each week. In 3% of the weeks it has a spike of eight standard deviations. In one world the spike is
# only in the record, and in the other it is in the price. We fit each method to 250 weeks, and then watch it meet one more spike.

# %% tags=["remove-input"]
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
chapter.values(
    cleaning_after_error=wrong[cleaning][1] / wrong.CMLE[1],
    cleaning_after_devaluation=real[cleaning][1] / real.CMLE[1],
)
spikes_text = f"""In the week after a recording error, the forecast that cleans the data has an RMSE of {wrong[cleaning][1]:.1f}, against CMLE's {wrong.CMLE[1]:.1f}. In the week after a real devaluation it has
    {real[cleaning][1]:.1f}, against {real.CMLE[1]:.1f}."""
chapter.finding(
    f"""
    {spikes_text} It then goes on refusing to believe the new price for many weeks. That is because it cleans the price itself. The variant in the last section cleaned only the *changes*, so it kept each new level, and merely declined to extrapolate the jump.

    The paper's method is the middle way: it estimates robustly, but forecasts from the data as it is. That gains a little in the calm weeks of a series with recording errors, and does no harm
    after a real jump. But it trusts a wrong reading even more than CMLE does. On the day of a spike, the two worlds look exactly alike. No estimator can tell them apart, so you have to find out
    what happened.
    """,
    holds=wrong[cleaning][1] < wrong.CMLE[1] / 2
    and real[cleaning][5] > 3 * real.CMLE[5]
    and wrong.RSB[1] > wrong.CMLE[1]
    and wrong.RSB.loc[2:].mean() < wrong.CMLE.loc[2:].mean()
    and real.RSB[1] < 1.15 * real.CMLE[1],
    otherwise=spikes_text,
)

# %% [markdown]
# ## What else the paper leaves open
#
# It leaves the details of the bounded MM estimator to Muler and Yohai, whose text we lack. Our choices could explain a difference from its numbers.
#
# - **The losses.** We use Tukey's bisquare twice. A first fit can resist outliers in half of the rows, and a second is 95% as efficient as least squares on clean data. Cleaning sets in smoothly
#   between the 97.5% and 99.9% points of a normal shock's size.
# - **Bias.** With 40 coefficients on 190 rows, the robust estimate of the variance is far too small. We correct it by a factor that was fitted to simulations.
# - **The start.** We remove the outliers that the detector of Tsay, Peña and Pankratz (2000) finds, and start from CMLE on what is left. The paper's start is cleaned by the bounded MM fit instead. We
#   look only for isolated outliers, and use the same detector for the figure of the prices, where the paper uses Chen and Liu's.
# - **The search.** We keep it to stable models, and restart it twice along the direction in which $\Phi$ and $\Theta$ nearly cancel. A fit counts as failed if both have an entry above ten. The
#   paper gives a shortcut for simulating a VARMA(1,1), which filters out $\Phi$ first. We do not need it, because we begin with the exact formula for the implied autoregression.
# - **The Monte Carlo.** The paper does not say how many samples it drew.
# - **The simulations of power.** They take the paper's $\Phi$ and $\Theta$, with unit variances and the correlation that we find. For speed, the one for the order fits by CMLE.
#
# ## Verdicts

# %% tags=["remove-input"]
on_simulation = {
    "clean_efficiency": f"For the median parameter of Φ and Θ it is {typical.clean:.2f}.",
    "outlier_mse": f"RSB has the lower error in {typical.lower:.0f}% of the cases for Φ and Θ. For Σ, its median efficiency is {typical.sigma:.0f}.",
    "consistency": f"RSB's error falls in {typical.falls:.0f}% of the cases.",
}
for claim, ours in on_simulation.items():
    chapter.claim(claim, simulated, parts[claim], ours, on_data=False)
lasts = study.lasts(later.values())
chapter.claim(
    "variance",
    variance_runs,
    parts["variance"],
    variance_text,
    lasts,
    later_text,
)
chapter.claim("direction", direction_runs, parts["direction"], direction_text)
chapter.claim(
    "forecasts", runs, parts["forecasts"], forecast_text, lasts, later_text.split(" Its 95%")[0]
)
chapter.claim("order", order_runs, parts["order"], order_text)
chapter.claim("normal", normal_runs, parts["normal"], normal_text)
chapter.verdicts()

# %% [markdown]
# A forecaster can take three things from this chapter.
#
# 1. **A model's opinion of its own errors is not a forecast error.** Score real forecasts, and check how often the intervals hold.
# 2. **Ask what a spike is before you discount it.** Clean a recording error. Keep a devaluation, and keep it in your measure of risk.
# 3. **A moving-average root near one means that you have differenced too often.**

# %% tags=["remove-input"]
figure, (left, right) = plots.panels(2, height=3, width_ratios=[1, 1])
places = np.arange(2)
left.bar(
    places - 0.2, 100 - three.iloc[0], 0.38, color=plots.SKY, label="The variance that it estimates"
)
left.bar(
    places + 0.2,
    100 - three.iloc[2],
    0.38,
    color=plots.RED,
    label="The variance of its actual errors",
)
left.axhline(100, color=plots.INK, linewidth=0.8)
left.set(
    xticks=places,
    xticklabels=prices.columns,
    ylabel="Percent of the ordinary fit's",
    title="The robust fit, in the study's years",
)
right.bar(["Ordinary fit", "Robust fit"], covered[["CMLE", "RSB"]], 0.5, color=plots.GREY)
right.axhline(95, color=plots.INK, linestyle="--", linewidth=0.8)
right.set(
    ylim=(0, 100),
    ylabel="Outcomes inside (%)",
    title=f"Their 95% intervals, {'afterwards' if sample.longer else 'out of sample'}",
)
plots.legend_above(figure, left)
chapter.figure(
    figure,
    "answer",
    "Left: what the robust fit believes about its errors, beside the errors that it makes. Right: how often each fit's 95% forecast interval holds the next price.",
    alt="Bars for the estimated and the actual variance of each price, and bars for the coverage of two intervals.",
)
chapter.answer(
    f"""
    **The estimator works, but the forecasts are no better.** On simulated data with recording errors it recovers the true model far better than the ordinary method does, just as the paper
    claims. On the two prices it also reports a lower variance. But that is because it leaves the jumps out of the variance, and not because it forecasts them. Its actual errors are no smaller.

    The jumps in Tehran's prices are real, so ignoring them is dangerous. In the four years after the paper, the robust model's 95% intervals held only {covered["RSB"]:.0f}% of the outcomes.
    """,
    holds=spiked.min() > 2
    and three.iloc[2].max() < 2
    and covered["RSB"] < 50
    and 3.5 < (losses.index[-1] - losses.index[0]).n / 52 < 4.5,
    otherwise=f"{variance_text} {later_text}",
)

# %% [markdown]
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
# **2. Compute.** Raise the outlier in our example from 30 to 300. What happens to each estimate of $\theta$?

# %% tags=["solution"]
worse = clean.copy()
worse[20] += 300
again = thetas[np.argmin((implied - slope(worse, robust=True)) ** 2)]
say(
    f"CMLE falls to {cmle(worse, thetas):.2f}. RSB stays at {again:.2f}, since a row that is left out does no more harm by being larger."
)

# %% [markdown]
# **3. Change an assumption.** The Monte Carlo spaces its outliers evenly. Put them at random places, so that some are neighbours. Does RSB keep its lead?

# %% tags=["solution"]
scattered = {"": study.Design(ma=paper["design"]["ma"], outlier=5, random_places=True)}
cell = em.varma_monte_carlo(scattered, max(samples // 8, 4), seed, jobs)[""]
say("Its efficiency is {:.1f}, with a standard error of {:.1f}.".format(*cell.efficiency()))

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

# %%
chapter.finish()
