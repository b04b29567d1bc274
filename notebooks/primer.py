# %% [markdown]
# # A primer: how to tell whether a forecast is any good
#
# Every paper in this book says that one method forecasts better than another. This chapter gives you the tools to check such a
# claim. You need to know least-squares regression, and to be able to read a little Python. We build each tool in a few lines, and then
# check it against the book's library, which the other chapters use under the name `em`.

# %% jupyter={"source_hidden": true}
# Imports
import numpy as np
import pandas as pd
from scipy import stats
from scipy.signal import lfilter

import econ_models as em
from econ_models.chapter import Chapter, Count, Natural, listing, plots, say, versus
from econ_models.studies import primer as study

# %% tags=["parameters"] jupyter={"source_hidden": true}
# A file of your own, with growth rates by year or finer.
data: str | None = None
# How to read that file; flags such as --sheet and --columns fill this in.
file_options: dict = {}
# A country's name or code, such as Turkey or TUR, or a column of your file; none is Iran.
country: str | None = None
# The first year; none is the data's first.
start: str | None = None
# The last year; none is the data's last.
end: str | None = None
# How many samples each simulation draws. [quick: 50]
simulations: Count = 500
# The seed of the simulations.
seed: Natural = 0
# Cut the experiments down, for a class or a test.
quick: bool = False

# %% jupyter={"source_hidden": true}
# Check the settings
chapter = Chapter("primer", globals())

# %% [markdown]
# **After this chapter you can** fit an autoregression and forecast with it, run a backtest, and test whether two forecasts are equally
# accurate. You will also know three ways in which a careful-looking comparison can mislead, and how this book turns a paper's claim into a verdict.
#
# ## A series to forecast
#
# We write $y_t$ for the value of a series in period $t$. To learn from its past, the future must resemble it. A series is *stationary* if its mean,
# its variance and its correlations with its own past do not change over time. The level of output is not stationary, since it has no mean to return
# to. Its growth rate may be. So forecasters usually *difference* a trending series, and work with its change $y_t - y_{t-1}$.

# %% jupyter={"source_hidden": true}
# Load and draw the series
table = chapter.load("world_growth", frequency="Y")
growth, subject = study.select(table, country or (None if data else "IRN"), start, end)
unit = "Value, in the file's units" if data else "Growth (%)"
level = growth.cumsum()

figure, (left, right) = plots.panels(2, height=2.6)
plots.line(left, level)
plots.line(right, growth)
right.axhline(growth.mean(), color=plots.GREY, linestyle="--")
left.set_ylabel("Running sum")
right.set_ylabel(unit)
chapter.figure(
    figure,
    "series",
    f"{subject}: the growth rate on the right keeps returning to its mean. Its running sum on the left, which is roughly the level, need not.",
    alt="A wandering line, and a line that keeps crossing its mean.",
)
p_level, p_growth = (em.unit_root_tests(each, trend="c").p["ADF"] for each in (level, growth))

# %% [markdown]
# The simplest series that is not stationary is the *random walk*, in which each value is the last one plus a random *shock*. It never forgets a shock,
# and is said to have a *unit root*. The augmented Dickey-Fuller test looks for evidence against that, so a small p-value points to a stationary series.
# Here it gives {eval}`p_text(p_level)` for the running sum, and {eval}`p_text(p_growth)` for the growth rate. We forecast the growth rate, which the code calls `growth`.

# %% [markdown]
# ## An autoregression
#
# The simplest useful model regresses a series on its own last value. That is an *autoregression* of order one, or AR(1):
#
# $$
# y_t = c + \phi\, y_{t-1} + e_t,
# $$
#
# where $e_t$ is a shock that nothing in the past predicts. We fit it by ordinary least squares.


# %%
def fit_ar(y):
    """The constant and the slope in a regression of each value on the one before."""
    regressors = np.column_stack([np.ones(len(y) - 1), y[:-1]])
    return np.linalg.lstsq(regressors, y[1:])[0]


y = growth.to_numpy()
c, phi = fit_ar(y)
print(f"c = {c:.2f}, phi = {phi:.2f}")

assert np.allclose([c, phi], em.AR(1).fit(growth).params.iloc[:2])

# %% [markdown]
# The slope $\phi$ says how much of an unusual year carries over into the next. The last line checks our numbers against the library's. An `assert` is silent when
# its condition is true, and stops the notebook when it is not.
#
# ## A forecast
#
# A forecast is made at an *origin* $t$, the last period that has been seen, for a *horizon* of $h$ periods. We write it $\hat y_{t+h}$. Our best guess of a future
# shock is zero, so $\hat y_{t+1} = c + \phi\, y_t$. To look further, we feed that forecast back in as if it were data.


# %%
def forecast_ar(y, steps):
    c, phi = fit_ar(y)
    path = [y[-1]]
    for _ in range(steps):
        path.append(c + phi * path[-1])
    return np.array(path[1:])


seen = growth.iloc[:-6]  # we hide the last six years
ours = forecast_ar(seen.to_numpy(), steps=6)

library = em.AR(1).fit(seen)
assert np.allclose(ours, library.forecast(6))

# %% jupyter={"source_hidden": true}
# Figure: one forecast
figure, (axis,) = plots.panels(1, height=2.8)
plots.line(axis, seen.iloc[-18:], "o-", color=plots.INK, label="Seen")
plots.line(axis, growth.iloc[-6:], "o", color=plots.GREY, label="Not yet seen")
plots.line(axis, library.forecast(6), label="Forecast")
plots.band(axis, *library.interval(6, level=0.8), label="80% interval")
axis.set_ylabel(unit)
plots.legend_above(figure, axis)
chapter.figure(
    figure,
    "one_origin",
    f"Forecasts from the origin {chapter.label(seen.index[-1])}. If the model is right, four outcomes in five fall inside the band.",
    alt="A series, then a flat forecast in a band, with the outcomes scattered around it.",
)

# %% [markdown]
# The forecast settles at the mean of the series, and is much smoother than the data. That is as it should be. The shocks cannot be forecast, so they
# belong in the interval and not in the line.
#
# ## A backtest
#
# One origin is an anecdote. A *backtest* moves the origin forward one period at a time. At each, it fits the model again on what was known then, forecasts, and records the
# *error*, which is the outcome less the forecast. An error means little alone, so we also record those of a rival that needs no model: the mean so far.

# %%
half = len(y) // 2 + 1
ar_errors, mean_errors = [], []
for t in range(half, len(y)):
    past, outcome = y[:t], y[t]  # the slice stops just before the outcome
    ar_errors.append(outcome - forecast_ar(past, 1)[0])
    mean_errors.append(outcome - past.mean())

models = {"AR(1)": em.AR(1), "AR(4)": em.AR(4), "Mean": em.Mean(), "Last value": em.LastValue()}
test = em.backtest(models, growth, first_origin=growth.index[half - 1])
errors = test.errors()
assert np.allclose(ar_errors, errors["AR(1)"]) and np.allclose(mean_errors, errors["Mean"])

# %% [markdown]
# We gave the library two more rivals: an AR(4), which uses the last four values, and the last value itself. There are several ways to boil the errors $e$ down to one number.
#
# | Measure | What it is | Take care |
# |---|---|---|
# | MAE | the mean absolute error | it is in the series' units |
# | RMSE | the root of the mean squared error (MSE) | one large error can decide it |
# | MAPE | the mean absolute error in percent of the outcome | it explodes when an outcome is near zero |
# | Theil | the RMSE over the sum of the root mean squares of $y$ and $\hat y$ | it can favour large forecasts |
# | MASE | the MAE over the series' mean absolute change before the first origin | it has no units, so it compares across series |

# %% jupyter={"source_hidden": true}
# Table: accuracy
scores = test.accuracy().droplevel(["series", "step"]).drop(columns="forecasts")
chapter.table(
    scores, "accuracy", f"One-step forecasts at {len(errors)} origins. Lower is better.", 2
)
chapter.values(**{f"rmse_{k + 1}": value for k, value in enumerate(scores.RMSE)})
winners = scores.dropna(axis=1).idxmin()
best = "; ".join(f"{name} by {listing(each.index)}" for name, each in winners.groupby(winners))

# %% [markdown]
# Here the winners are: {eval}`best`. The winner can depend on the measure, which is a reason to choose one before you look.

# %% [markdown]
# ## Is the difference more than luck?
#
# One method always has the lower error. To see whether that means anything, take the difference between the two squared errors in each period,
# $d_t = e_{\text{AR},t}^2 - e_{\text{mean},t}^2$. If the methods are equally good, $d_t$ has a mean of zero. An ordinary t test of that is called the
# *Diebold-Mariano* test.

# %%
d = np.square(ar_errors) - np.square(mean_errors)
statistic = d.mean() / (d.std(ddof=1) / np.sqrt(len(d)))
pvalue = stats.t.cdf(statistic, len(d) - 1)  # small if the AR's errors are the smaller

dm = em.diebold_mariano(ar_errors, mean_errors, alternative="less")
assert np.allclose([statistic, pvalue], [dm.statistic, dm.pvalue])

# %% jupyter={"source_hidden": true}
# Put the test in results.json
ratio = scores.RMSE["AR(1)"] / scores.RMSE["Mean"]
chapter.values(ar_over_mean=ratio, pvalue=dm.pvalue, origins=len(errors))

# %% [markdown]
# For {eval}`subject`, the AR(1)'s RMSE is {eval}`versus(ratio)` the mean's, and the test gives {eval}`p_text(pvalue)`. This book asks for p < 0.10 before it says that one
# method *beats* another, so here we have {eval}`"evidence" if pvalue < 0.1 else "no evidence"` that the AR does.

# %% [markdown]
# Forecasts of several periods ahead overlap, so their errors are correlated, and the library's test then widens the standard error. The library has two relatives of this test.
# The *Clark-West* test is for a rival that is a special case of the model. The *model confidence set* compares many methods at once, and keeps all that cannot be told from the best; the
# [contest](contest.ipynb) uses it.
#
# ## Three ways to be fooled
#
# You now have everything that the five papers use to make their case. Here is why that is not yet enough. Each example is a simulation, so that we know the truth.
#
# ### The best of many tries flatters itself
#
# We make a series of pure noise, which nothing can forecast better than its mean of zero. We try 20 useless predictors, one at a time, and keep the one with the least error on 8 test
# periods. Then we let that winner forecast 8 fresh periods.

# %%
rng = np.random.default_rng(seed)


def best_of(tries):
    noise, x = rng.normal(size=(58, 1)), rng.normal(size=(58, tries))
    slopes = (x * noise)[:42].sum(axis=0) / (x**2)[:42].sum(axis=0)  # fitted on 42 periods
    extra = (noise - x * slopes) ** 2 - noise**2  # the squared error, less that of zero
    winner = extra[42:50].mean(axis=0).argmin()
    return extra[42:50, winner].mean(), extra[50:, winner].mean()


tried = {n: np.mean([best_of(n) for _ in range(simulations)], axis=0) for n in (1, 5, 20, 100)}

# %% jupyter={"source_hidden": true}
# Figure: the best of many
flattery = 100 * pd.DataFrame(tried, ["On the periods that chose it", "On fresh periods"]).T
figure, (axis,) = plots.panels(1, height=2.6)
for (name, values), style in zip(flattery.items(), ["o-", "s--"], strict=True):
    axis.plot(list(map(str, values.index)), values, style, label=name)
axis.axhline(0, color=plots.GREY, linewidth=0.8)
axis.set(xlabel="Number of predictors tried", ylabel="Extra squared error (%)")
plots.legend_above(figure, axis)
chapter.figure(
    figure,
    "best_of_many",
    f"The winner's error against that of forecasting zero, in {simulations} simulated samples of noise. Below the line, it seems to have skill.",
    alt="One line falls further below zero with more tries, while the other stays above zero.",
)
chosen, fresh = flattery.loc[20]

# %% [markdown] on_data=false holds="chosen < -10 and fresh > 1"
# The best of 20 seems to cut the error by {eval}`-chosen:.0f`%. On fresh periods it *adds* {eval}`fresh:.0f`%. Nobody cheated, since each predictor was fitted on earlier data. But the test periods
# were used to choose, and so they are no longer a test. The [network search](network_gdp.ipynb) does this with 10,000 tries.

# %% [markdown] tags=["otherwise"]
# The best of 20 changes the error by {eval}`chosen:+.0f`% on the periods that chose it, and by {eval}`fresh:+.0f`% on fresh ones.

# %% [markdown]
# ### A test with no power proves nothing
#
# Now let the AR really be better than the mean. We simulate an AR(1) with $\phi = 0.5$, and even give the forecaster its true coefficients. How often does the Diebold-Mariano test notice?
# That share is the test's *power*.


# %%
def detects(periods):
    shocks = rng.normal(size=50 + periods)
    outcomes = lfilter([1], [1, -0.5], shocks)
    # The true model's errors are the shocks, and the true mean's are the outcomes.
    return em.diebold_mariano(shocks[50:], outcomes[50:], alternative="less").pvalue < 0.1


power = {n: np.mean([detects(n) for _ in range(simulations)]) for n in (8, 20, 40, 80, 160)}

# %% jupyter={"source_hidden": true}
# Table: power
chapter.table(
    100 * pd.DataFrame(power, ["Power (%)"]).add_suffix(" periods"),
    "power",
    f"How often the test finds a real advantage, by the length of the test, in {simulations} simulated samples each.",
    0,
)

# %% [markdown] on_data=false holds="power[8] < 0.4 and power[80] > 0.7"
# With 8 test periods the test finds the advantage in {eval}`power[8]:.0%` of the samples, and with 80 in {eval}`power[80]:.0%`. So a short test that finds nothing has not shown that there is
# nothing. The opposite mistake is to say yes when there is no advantage, and we call its frequency the test's *chance*.

# %% [markdown] tags=["otherwise"]
# With 8 test periods the test finds the advantage in {eval}`power[8]:.0%` of the samples, and with 80 in {eval}`power[80]:.0%`. How often a test says yes when there is no advantage is its *chance*.

# %% [markdown]
# ### A forecast can see its own future
#
# The third way is *look-ahead*. A scaling, a seasonal adjustment or a misdated term can let a forecast use something that was not yet known. Its plainest form is to score a model on the data that it was
# fitted to, where more coefficients always look better. The [fuzzy ARIMA](fuzzy_growth.ipynb) has a subtler example, and a test that catches it.
#
# ## How this book judges a claim
#
# We ask two questions of every claim. Does it *replicate*, when we repeat the paper's own experiment? And does it *last*, when we leave that experiment for other years or other countries?
# Both are answered in the same four words: *holds*, *partly*, *fails* and *cannot tell*.
#
# To see how, imagine a paper which says: "On our series of 200 periods, a small neural network has a mean squared error 20% below the usual benchmark's." We simulate its series as an AR(1), so we know that the
# network has nothing to find that an autoregression lacks.
#
# ### Readings, seeds and runs
#
# No paper says everything that its authors did. Ours does not say what its benchmark is, or how many periods it tested on. We call each such open question a *choice*, and every answer that the text allows an *option*. One
# option of each choice makes a *reading*. The network also starts from random numbers, which the computer makes from a *seed*. A *run* is one reading with one seed, and all the runs together are the *grid*.

# %%
series = pd.Series(lfilter([1], [1, -0.7], np.random.default_rng(seed).normal(size=500)))
benchmarks = {"the mean": em.Mean(), "an AR": em.AR(2)}
choices = [
    em.Choice("benchmark", "Which benchmark?", dict.fromkeys(benchmarks, "Both are usual.")),
    em.Choice("periods", "How long is the test?", dict.fromkeys([40, 80], "Not stated.")),
]
grid = em.Grid(choices, seeds=20, seed=seed)


def squared_errors(model, fitted_on, last):
    fit = model.fit(series[:fitted_on])
    return fit.apply(series[:last]).resid[fitted_on:] ** 2


def one_run(seed, benchmark, periods):
    network = squared_errors(em.NeuralAR(2, 3, starts=5, seed=seed), 200 - periods, 200)
    rival = squared_errors(benchmarks[benchmark], 200 - periods, 200)
    return {"ratio": network.mean() / rival.mean()}


runs = grid.run(one_run)

# %% [markdown]
# ### Does it replicate?
#
# In each run, a claim is true or false. Every reading weighs the same, and the share of runs in which the claim is true gives the verdict.
#
# | The claim is true in | Verdict |
# |---|---|
# | three quarters of the runs or more | holds |
# | between a quarter and three quarters | partly |
# | a quarter or less | fails |
#
# We allow a published gain to be out by a quarter. So let us judge whether the network's error is at least 15% below the benchmark's.

# %%
better = [em.Part("The gain is at least 15%", "ratio", "Its MSE ÷ the benchmark's", below=0.85)]
verdict = em.judge(runs, better)
assert np.isclose(verdict.agreement, (runs.ratio < 0.85).mean())

kept_alone = {name: em.judge(each, better) for name, each in runs.groupby(level="benchmark")}

# %% jupyter={"source_hidden": true}
# Figure: every run
chapter.runs("seeds", runs, better, "Simulated data. Each row is a reading, and each mark a seed.")

# %% [markdown] on_data=false holds="verdict.word == 'partly' and kept_alone['the mean'].word == 'holds' and kept_alone['an AR'].word == 'fails' and list(em.depends_on(runs, better)) == ['benchmark']"
# The ratio runs from {eval}`runs.ratio.min():.2f` to {eval}`runs.ratio.max():.2f`, so an author who ran it once could honestly report a large gain or almost none. The claim is true in {eval}`verdict.agreement:.0%` of the runs, so it holds *partly*.
#
# A bare "partly" tells you little. So we keep each option alone, and judge again. If the word changes, the verdict *depends on* that choice. Here it holds against the mean, and fails against the AR, and the length of
# the test makes no difference. That is the useful finding, and every verdict in the book comes with one like it.

# %% [markdown] tags=["otherwise"]
# The claim is true in {eval}`verdict.agreement:.0%` of the runs. We then keep each option alone, and judge again. If the word changes, the verdict *depends on* that choice. Against the mean the share is
# {eval}`kept_alone["the mean"].agreement:.0%`, and against the AR it is {eval}`kept_alone["an AR"].agreement:.0%`.

# %% [markdown]
# A few more rules cover the harder cases.
#
# - **Sizes.** Where a paper's point is the size itself, we must come within a quarter of it on either side. If only its direction is right, in three quarters of the runs, the claim holds partly.
# - **Parts.** A claim of several parts gets the verdict of its weakest.
# - **Close calls.** When a share is within 0.1 of a boundary we double the seeds. If it stays there, we say that it is a *close call*.
# - **Weak tests.** If a test has power under a half, and finds no more than chance would, we *cannot tell*.
# - **The closest reading.** This is the one that best matches the paper's printed numbers. Where a page shows a single run, it uses that reading, or a *main* one that it names.
#
# We drop no option for the result that it gives. But the grids were not registered in advance, we added readings after we had seen results, and no list of them is complete.
#
# ### Does it last?
#
# Now we take 300 periods that the imaginary paper never saw, and average the network's losses over ten seeds. A *case* is one reading at one horizon, period or country. It gets a ratio of errors, with an 80% interval.


# %%
def networks(k):
    return squared_errors(em.NeuralAR(2, 3, starts=5, seed=grid.seed_of(k)), 200, 500)


losses = np.mean([networks(k) for k in range(10)], axis=0)
cases = {
    (f"Against {name}",): em.advantage(losses, squared_errors(model, 200, 500), published=0.8)
    for name, model in benchmarks.items()
}
lasts = em.does_it_last(cases.values())

# %% jupyter={"source_hidden": true}
# Figure: the cases
chapter.advantages("cases", cases, "The network's MSE ÷ the benchmark's", "The two cases.")
over_mean, over_ar = cases.values()

# %% [markdown]
# A case *holds* if its whole interval is below one, which is a one-sided test at 10%. Otherwise it *fails* if the data rules out even half of the published gain. Our paper claims a ratio of 0.8, so such a case fails if its whole interval
# is above 0.9. Between the two, that case cannot tell.
#
# | Of the cases | Verdict |
# |---|---|
# | three quarters or more hold | holds |
# | three quarters or more fail | fails |
# | otherwise, more than a quarter hold | partly |
# | otherwise | cannot tell |

# %% [markdown] on_data=false holds="(over_mean.word, over_ar.word, lasts) == ('holds', 'fails', 'partly')"
# Against the mean the ratio is {eval}`interval(over_mean)`, so that case holds. Against the AR it is {eval}`interval(over_ar)`, so that one fails. The claim lasts partly, and only against the weaker benchmark.

# %% [markdown] tags=["otherwise"]
# Against the mean the ratio is {eval}`interval(over_mean)`, and against the AR it is {eval}`interval(over_ar)`.

# %% [markdown]
# ## Beyond the AR(1)
#
# The papers use a larger family of models. An AR($p$) has the last $p$ values. A *moving average*, MA($q$), has the last $q$ shocks instead. An ARIMA($p, d, q$) has both, and is fitted to a series that has been
# differenced $d$ times:
#
# $$
# y_t = c + \phi_1 y_{t-1} + \dots + \phi_p y_{t-p} + e_t + \theta_1 e_{t-1} + \dots + \theta_q e_{t-q}.
# $$
#
# Two plots hint at the orders. The *autocorrelation function* (ACF) is the correlation of $y_t$ with $y_{t-k}$. The *partial* one (PACF) is that correlation with the values between held fixed. An AR($p$)'s PACF
# ends after lag $p$, and an MA($q$)'s ACF ends after lag $q$.

# %% jupyter={"source_hidden": true}
# Figure: the correlations
chapter.figure(
    plots.correlogram(growth, 10),
    "correlogram",
    "The autocorrelations of our series. Those of pure noise stay in the grey band 95% of the time.",
    alt="Two bar charts of correlation against lag.",
)
orders = em.ARIMA((2, 0, 1), select="bic").fit(growth).candidates

# %% [markdown]
# In practice, one fits several orders and compares them by an *information criterion*, which adds a penalty for each coefficient to the misfit. Akaike's is the AIC. The
# Bayesian one, called BIC or SIC, has the heavier penalty.

# %% jupyter={"source_hidden": true}
# Table: the orders
chapter.table(
    orders.rename(columns={"aic": "AIC", "bic": "BIC"}).drop(columns="converged"),
    "orders",
    "ARIMA models of our series. Lower is better.",
    1,
)
pick, gap = orders.bic.idxmin(), orders.bic[1, 0, 0] - orders.bic.min()

# %% [markdown]
# The BIC picks the orders ({eval}`", ".join(map(str, pick))`), and our AR(1) is {eval}`gap:.1f` behind the best. A gap under 2 is weak evidence. We built the AR(1) because it is a plain
# regression, and not because it must be the best model of this series.

# %% [markdown]
# ## Exercises
#
# **1. Derive.** Find the variance of an AR(1)'s error at horizon $h$, when its parameters are known.
#
# <details><summary>Solution</summary>
#
# The error is $e_{t+h} + \phi e_{t+h-1} + \dots + \phi^{h-1} e_{t+1}$, with variance
# $\sigma^2 (1 - \phi^{2h}) / (1 - \phi^2)$. That tends to the variance of the series: far ahead, the model
# knows only the mean.
#
# </details>
#
# **2. Compute.** Run our backtest again with `steps=3`, from the same first origin. `errors(3)` then gives the errors three periods ahead,
# and `errors()` only those one period ahead. How does the AR(1)'s RMSE compare with the mean's, three periods ahead?

# %% tags=["solution"]
far = em.backtest(models, growth, growth.index[len(growth) // 2], steps=3).errors(3)
far_rmse = (far**2).mean() ** 0.5
say(f"Its RMSE is {versus(far_rmse['AR(1)'] / far_rmse['Mean'])} the mean's.")

# %% [markdown]
# **3. Change an assumption.** Does a longer test cure the flattery of the best of 20? Change
# `best_of` so that the winner is chosen on 80 periods instead of 8.

# %% tags=["solution"]
gains = []
for _ in range(simulations):
    noise, x = rng.normal(size=(122, 1)), rng.normal(size=(122, 20))
    slopes = (x * noise)[:42].sum(axis=0) / (x**2)[:42].sum(axis=0)
    gains.append(((noise - x * slopes) ** 2 - noise**2)[42:].mean(axis=0).min())
say(
    f"The winner now seems to cut the error by {-np.mean(gains):.0%}. A longer test shrinks the flattery, but does not remove it."
)

# %% [markdown]
# **4. Explore.** Economies change. Does a window of the last 15 years forecast better than all the past?
#
# <details><summary>A way in</summary>
#
# Pass `window=15` to `em.backtest`, and compare the two sets of errors with `em.diebold_mariano`. If you try
# several windows the best will flatter itself, so choose on other countries and test on yours.
#
# </details>
#
# ## References
#
# - Clark, T. E. and West, K. D. (2007). Approximately normal tests for equal predictive accuracy in nested
#   models. *Journal of Econometrics* 138(1).
# - Diebold, F. X. and Mariano, R. S. (1995). Comparing predictive accuracy. *Journal of Business and
#   Economic Statistics* 13(3).

# %% jupyter={"source_hidden": true}
# Close the run
chapter.finish()
