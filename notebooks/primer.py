# %% [markdown]
# # A primer: how to tell whether a forecast is any good
#
# Every paper in this book says that one method forecasts better than another. This chapter gives you the
# tools to check such a claim. You need to know least-squares regression, and a little Python.

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy.signal import lfilter

import econ_models as em
from econ_models.chapter import plots
from econ_models.chapter.core import Chapter
from econ_models.chapter.parameters import Count, Natural
from econ_models.chapter.prose import p_text, plain, say, versus
from econ_models.data.countries import country_name
from econ_models.data.selection import check_unbroken, one_series, select_span
from econ_models.errors import listing

# %% tags=["parameters", "hide-input"]
# A file of your own, with growth rates by year or finer.
data: str | None = None
# How to read that file; flags such as --sheet and --columns fill this in.
reading: dict = {}
# A three-letter code from world_growth, or a column of your file; none is Iran.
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

# %% tags=["remove-input"]
chapter = Chapter("primer", globals())

# %% [markdown]
# **After this chapter you can** fit an ARIMA, run a backtest, test whether two forecasts are equally
# accurate, and name the usual ways in which a comparison goes wrong.
#
# Throughout the book $y_t$ is the series, $t$ the origin, $h$ the horizon, $\hat y$ a forecast, and $e$ a
# shock or an error.
#
# ## Stationarity
#
# To learn from the past, the future must resemble it. A series is *stationary* if its mean, its variance
# and its correlations with its own past do not change over time. Output, which is roughly the running sum of
# its growth rates, is not: it has no level to return to. Its growth rate may be.

# %%
table = chapter.load("world_growth", frequency="Y")
growth = select_span(
    one_series(table, country or (None if data else "IRN")), start, end, at_least=24
)
check_unbroken(growth)
level = growth.cumsum()

# %%
subject = country_name(growth.name)
unit = "Value, in the file's units" if data else "Growth (%)"
figure, (left, right) = plots.panels(2, height=2.6)
plots.line(left, level)
plots.line(right, growth)
right.axhline(growth.mean(), color=plots.GREY, linestyle="--")
left.set_ylabel("Running sum")
right.set_ylabel(unit)
chapter.figure(
    figure,
    "series",
    f"{subject}: the running sum of the series, and the series with its mean.",
    alt="A wandering line, and a line that keeps crossing its mean.",
)

# %% [markdown]
# The simplest nonstationary series is the *random walk*, $y_t = y_{t-1} + e_t$, which never forgets a shock.
# It is said to have a *unit root*, and its difference $y_t - y_{t-1}$ is stationary. The augmented
# Dickey-Fuller (ADF) test takes a unit root as its null, so a small p-value is evidence of stationarity.

# %%
p_level, p_growth = (em.unit_root_tests(each, trend="c").p["ADF"] for each in (level, growth))

# %%
say(f"For the running sum, {p_text(p_level)}. For the series itself, {p_text(p_growth)}.")

# %% [markdown]
# ## AR and ARIMA
#
# An *autoregression*, AR($p$), regresses a series on its own last $p$ values. A *moving average*, MA($q$),
# adds the last $q$ shocks. ARIMA($p, d, q$) has both, after differencing $d$ times:
#
# $$
# y_t = c + \phi_1 y_{t-1} + \dots + \phi_p y_{t-p} + e_t + \theta_1 e_{t-1} + \dots + \theta_q e_{t-q}.
# $$
#
# The *autocorrelation function* (ACF) is the correlation of $y_t$ with $y_{t-k}$. The *partial* one (PACF)
# is that correlation with the lags between held fixed. An AR($p$)'s PACF ends after lag $p$, and an MA($q$)'s
# ACF after lag $q$. In practice one fits several orders and takes the one with the lowest AIC or BIC. Both
# add a penalty for each parameter to the misfit, and BIC's is heavier.

# %%
chapter.figure(
    plots.correlogram(growth, 10),
    "correlogram",
    "The series' autocorrelations. White noise stays in the grey band 95% of the time.",
    alt="Two bar charts of correlation against lag.",
)

# %%
fit = em.AR(1).fit(growth)
orders = em.ARIMA((2, 0, 1), select="bic").fit(growth).candidates

# %% tags=["remove-input"]
chapter.table(fit.table(), "ar1", "An AR(1), by least squares.")
chapter.table(
    orders.rename(columns={"aic": "AIC", "bic": "BIC"}),
    "orders",
    "ARIMA models of several orders. Lower is better.",
    1,
)

# %% [markdown]
# ## Origins and horizons
#
# A forecast is made at an *origin* $t$, the last period that has been seen, for a *horizon* $h$ periods on.
# For an AR(1) with mean $\mu$, it is $\hat y_{t+h} = \mu + \phi^h (y_t - \mu)$. It decays to the mean, while
# its interval widens.

# %%
origin = growth.index[-7]
seen = em.AR(1).fit(growth[:origin])
forecast, (lower, upper) = seen.forecast(6), seen.interval(6, level=0.8)

# %%
figure, axis = plt.subplots(figsize=(plots.WIDTH, 2.8))
plots.line(axis, growth[:origin].iloc[-18:], "o-", color=plots.INK, label="Seen")
plots.line(axis, growth.iloc[-6:], "o", color=plots.GREY, label="Not yet seen")
plots.line(axis, forecast, label="Forecast")
plots.band(axis, lower, upper, label="80% interval")
axis.set_ylabel(unit)
plots.legend_above(figure, axis)
chapter.figure(
    figure,
    "one_origin",
    f"Forecasts from the origin {chapter.label(origin)}.",
    alt="A series, then a flat forecast in a band, with the outcomes scattered around it.",
)

# %% [markdown]
# ## Backtests
#
# One origin is an anecdote. A *backtest* moves the origin forward a period at a time, fits again on what
# was known then, and records each error. These are *rolling origins*. Always include rivals that need no
# model: the mean so far, and the last value.

# %%
models = {"AR(1)": em.AR(1), "AR(4)": em.AR(4), "Mean": em.Mean(), "Last value": em.LastValue()}
test = em.backtest(models, growth, first_origin=growth.index[len(growth) // 2], steps=1)
errors = test.errors()

# %% [markdown]
# ## Accuracy measures
#
# | Measure | Definition | Take care |
# |---|---|---|
# | MAE | mean of $\lvert e \rvert$ | it is in the series' units |
# | RMSE | root of the mean of $e^2$, the MSE | one large error can decide it |
# | MAPE | mean of $100 \lvert e / y \rvert$ | it explodes when an outcome is near zero |
# | Theil | RMSE over the sum of the root mean squares of $y$ and $\hat y$ | it can favour large forecasts |
# | MASE | MAE over the mean of $\lvert y_t - y_{t-1} \rvert$ in the first fitting sample | none of these; it compares across series |

# %%
scores = test.accuracy().droplevel(["series", "step"]).drop(columns="forecasts")

# %% tags=["remove-input"]
chapter.table(scores, "accuracy", f"One-step forecasts at {len(errors)} origins.", 2)
chapter.record(**{f"rmse_{k + 1}": value for k, value in enumerate(scores.RMSE)})
say(
    f"The best is {listing(f'{m} by {name}' for name, m in scores.dropna(axis=1).idxmin().items())}."
)

# %% [markdown]
# ## Tests of equal accuracy
#
# One method always has the lower error. To see whether that is more than luck, take the difference in
# losses, $d_t = e_{A,t}^2 - e_{B,t}^2$, and test whether its mean is zero. That is the *Diebold-Mariano* test,
#
# $$
# \text{DM} = \bar d \,/\, \text{se}(\bar d).
# $$
#
# Forecasts $h$ steps ahead overlap, so the standard error allows for $h - 1$ autocorrelations. When B is a
# special case of A, A is handicapped by estimating parameters that may be zero; the *Clark-West* test allows
# for that. With many methods, the *model confidence set* keeps all that cannot be told from the best.

# %%
dm = em.diebold_mariano(errors["AR(1)"], errors["Mean"], alternative="less")
cw = em.clark_west(errors["Mean"], errors["AR(1)"])
kept = em.model_confidence_set(errors**2, size=0.1, seed=seed).query("included").index

# %% tags=["remove-input"]
ratio = scores.RMSE["AR(1)"] / scores.RMSE["Mean"]
chapter.record(ar_over_mean=ratio, pvalue=dm.pvalue, origins=len(errors))
say(f"""
For {plain(subject)}, the AR(1)'s RMSE is {versus(ratio)} the mean's. For the claim that it is lower,
Diebold-Mariano gives {p_text(dm.pvalue)}, and Clark-West {p_text(cw.pvalue)}. The 90% confidence set holds
{listing(kept)}.
""")

# %% [markdown]
# ## How a comparison goes wrong
#
# We simulate pure noise, which nothing can forecast, and make three mistakes on purpose. Each sample has 42
# periods to fit on and 8 to test on, with 20 useless predictors.

# %%
rng, trials = np.random.default_rng(seed), []
for _ in range(simulations):
    y, x = rng.normal(size=50), rng.normal(size=(50, 20))
    fitted = x[:, :10] @ np.linalg.lstsq(x[:42, :10], y[:42])[0]
    each_alone = x * (y[:42] @ x[:42]) / (x[:42] ** 2).sum(axis=0)
    smoothed = np.convolve(y, np.ones(3) / 3, "same")  # the value at t has seen t + 1
    trials.append(
        {
            "The best possible forecast, zero": np.mean(y[42:] ** 2),
            "Ten predictors, honestly tested": np.mean((y - fitted)[42:] ** 2),
            "Mistake 1: scored on the fitting rows": np.mean((y - fitted)[:42] ** 2),
            "Mistake 2: best of 20, chosen on the test": ((y[:, None] - each_alone)[42:] ** 2)
            .mean(axis=0)
            .min(),
            "Mistake 3: a predictor smoothed on both sides": np.mean(
                (y[42:] - smoothed[41:-1]) ** 2
            ),
        }
    )
mistakes = pd.DataFrame(trials).agg(["mean", "sem"]).T.set_axis(["MSE", "Std. error"], axis=1)
chapter.table(
    mistakes,
    "mistakes",
    f"Mean squared errors on {simulations} simulated samples of noise. No honest method's expected value is below 1.",
    2,
)

# %% [markdown]
# 1. **Scoring on the fitting rows.** More parameters always fit better. Validation rows that chose a model
#    count as fitting rows; see the [neural network](neural_inflation.ipynb).
# 2. **Choosing on the test.** The best of many looks good by luck; see the [network search](network_gdp.ipynb).
# 3. **Look-ahead.** Scaling, seasonal adjustment or a misdated term carries the future into a forecast; see
#    the [fuzzy ARIMA](fuzzy_growth.ipynb) and [real-time forecasts](direct_iterated.ipynb).
# 4. **Measuring different things.** A robust scale is smaller than a variance, whatever the forecasts do; see
#    the [robust VARMA](robust_varma.ipynb).
# 5. **Weak rivals and short tests.** Eight errors decide little, and beating a poor method shows less; see the
#    [contest](contest.ipynb).
#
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
# **2. Compute.** Run the backtest three years ahead. How does the AR(1) compare with the mean now?

# %% tags=["solution"]
far = em.backtest(models, growth, growth.index[len(growth) // 2], steps=3).errors(3)
far_rmse = (far**2).mean() ** 0.5
say(f"Its RMSE is {versus(far_rmse['AR(1)'] / far_rmse['Mean'])} the mean's.")

# %% [markdown]
# **3. Change an assumption.** Let the truth be an AR(1) with $\phi = 0.5$, known to you. How often does the
# test detect its lead over the mean, from 8 errors and from 80?

# %% tags=["solution"]
power = {}
for length in (8, 80):
    shocks = rng.normal(size=(simulations, 50 + length))
    series = lfilter([1], [1, -0.5], shocks)
    pairs = zip(shocks[:, 50:], series[:, 50:], strict=True)
    power[length] = np.mean(
        [em.diebold_mariano(a, b, alternative="less").pvalue < 0.1 for a, b in pairs]
    )
say(f"At the 10% level, in {power[8]:.0%} and in {power[80]:.0%} of the simulated samples.")

# %% [markdown]
# **4. Explore.** Economies change. Does a window of the last 15 years forecast better than all the past?
#
# <details><summary>A way in</summary>
#
# Pass `window=15` to `em.backtest`, and compare the two sets of errors with `em.diebold_mariano`. If you try
# several windows you are making mistake 2, so choose on other countries and test on yours.
#
# </details>
#
# ## References
#
# - Clark, T. E. and West, K. D. (2007). Approximately normal tests for equal predictive accuracy in nested
#   models. *Journal of Econometrics* 138(1).
# - Diebold, F. X. and Mariano, R. S. (1995). Comparing predictive accuracy. *Journal of Business and
#   Economic Statistics* 13(3).

# %%
chapter.finish()
