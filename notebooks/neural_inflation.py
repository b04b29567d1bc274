# %% [markdown]
# # A neural network for inflation: does stopping early beat a straight line?
#
# A network with 36 weights can fit a hundred quarters of inflation almost exactly, noise included.
# Hanafizadeh, Poursoltani and Saketi stop its training before that happens, and report errors a quarter
# below those of any autoregression. On which quarters was that measured, and does it last?

# %% tags=["hide-input"]
from dataclasses import replace
from typing import Literal

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import econ_models as em
from econ_models.chapter import plots, rules
from econ_models.chapter.core import Chapter
from econ_models.chapter.parameters import Count, Natural
from econ_models.chapter.prose import count, plain, problems, say, versus
from econ_models.data.selection import (
    check_frequency,
    check_unbroken,
    covers,
    find_period,
    log_change,
    one_series,
    periods_where,
    select_span,
)
from econ_models.errors import listing
from econ_models.studies.neural_inflation.horizons import horizon_errors

# %% tags=["parameters", "hide-input"]
# A file of your own, with a price index by quarter or finer.
data: str | None = None
# How to read that file; flags such as --sheet and --columns fill this in.
reading: dict = {}
# The first quarter of prices; none is the paper's, or else the data's first.
start: str | None = None
# The last quarter to fit on; none is the paper's, or else three quarters of the way through.
fit_end: str | None = None
# The last quarter of the test; none is the paper's, or else the data's last.
end: str | None = None
# How many past rates the network sees.
lags: Count = 5
# The number of hidden units.
hidden: Count = 5
# How many random starts to train. [quick: 10]
starts: Count = 100
# Stop after this many epochs with no better validation error.
patience: Count = 1
# A model for each horizon ("direct"), or the one-step model fed its own forecasts.
method: Literal["direct", "iterated"] = "direct"
# How many seeds to repeat the paper's design with. [quick: 3]
seeds: Count = 20
# At rolling origins, refit every so many quarters. [quick: 40]
refit: Count = 16
# The seed of the starts.
seed: Natural = 0
# Cut the experiments down, for a class or a test.
quick: bool = False

# %% tags=["remove-input"]
chapter = Chapter("neural_inflation", globals())
paper = chapter.published
chapter.answer_here()

# %% [markdown]
# **After this chapter you can** train a small network by Levenberg-Marquardt, say what early stopping
# does, and tell a validation error from a test error. The [primer](primer.ipynb) explains origins,
# horizons and the Diebold-Mariano test.
#
# ## The data
#
# The paper uses the Central Bank's quarterly inflation from 1348 to 1384, which is 1969Q2 to 2006Q1.
# It fits up to 1375 (1997Q1) and tests on the last nine years. We measure inflation as the change in
# the log of the price index, in percent.

# %%
source = chapter.load("iran_cpi", frequency="Q")
check_frequency(source, "Q")
prices = one_series(source, "CPIAUCSL" if chapter.stand_in else None, usual="cpi")

papers_dates = not chapter.own and covers(prices, "1975Q1", "2006Q1")
prices = prices.loc["1969Q1":] if papers_dates and not start else prices
rates = 100 * log_change(select_span(prices, start, None, at_least=20))

last = find_period(rates, end) if end else pd.Period("2006Q1") if papers_dates else rates.index[-1]
usual_split = (
    pd.Period("1997Q1") if papers_dates else rates.index[int(0.75 * len(rates[:last])) - 1]
)
split = find_period(rates, fit_end) if fit_end else usual_split
test = rates.loc[split + 1 : last]
if len(test) < 10:
    raise em.InputError(f"The test has {len(test)} quarters, and needs 10. Move fit_end or end.")
check_unbroken(prices[split:last], "the test period")

# Later quarters serve the audit, up to the first gap among them.
inflation = rates[(rates.index <= last) | ~(rates.isna() & (rates.index > last)).cummax()]
fitting = inflation[:split]

# %% tags=["remove-input"]
if not papers_dates:
    chapter.other_sample("1969Q2 to 2006Q1", inflation)
gaps = periods_where(fitting.isna(), fitting)
say(f"""
This run uses *{"US consumer prices" if chapter.stand_in else plain(prices.name)}*. It fits on
{chapter.span(fitting)} and tests on {chapter.span(test)}.
{f"There is no rate for {gaps}; we drop the rows that touch the gap, and fill nothing." if gaps else ""}
""")
chapter.record(fitting_quarters=fitting.count(), test_quarters=len(test))

# %%
unit = "Inflation (% a quarter)"
figure, axis = plt.subplots(figsize=(plots.WIDTH, 2.8))
for name, part in {"Fit": fitting, "Test": test, "Later": inflation[last + 1 :]}.items():
    if len(part):
        plots.line(axis, part, label=name)
axis.set_ylabel(unit)
plots.legend_above(figure, axis)
chapter.figure(
    figure, "inflation", f"Inflation, {chapter.span(inflation)}.", alt="The series against time."
)
chapter.figure(
    plots.correlogram(fitting, 16),
    "correlogram",
    "Autocorrelations of the fitting sample, from which the paper reads its lags. Peaks at lags 4, 8 and 12 would mean a "
    "seasonal pattern.",
    alt="Two bar charts of correlation against lag.",
)

# %% [markdown]
# ## The method
#
# An autoregression forecasts with one weighted sum of past rates. The network forms five such sums,
# bends each with the S-shaped function $\tanh$, and adds them up:
#
# $$
# \hat y_{t+h} = b + \sum_{k=1}^{5} v_k \tanh\Big( a_k + \sum_{i=0}^{4} w_{k,i}\, y_{t-i} \Big).
# $$

# %%
figure = plots.layers(
    {
        "Inputs": ["y[t]"] + [f"y[t−{i}]" for i in range(1, 5)],
        "Hidden units": ["tanh"] * 5,
        "Linear output": ["y[t+h]"],
    }
)
chapter.figure(
    figure,
    "network",
    "The paper's network.",
    alt="Five inputs feed five units, which feed one output.",
)

# %% [markdown]
# Training starts from random weights $\theta$. With errors $e$ and their Jacobian $J$, the derivatives
# of the predictions by the weights, each *epoch* takes the Levenberg-Marquardt step
#
# $$
# \Delta\theta = (J'J + \mu I)^{-1} J'e.
# $$
#
# A large $\mu$ gives a short step down the gradient, and a small one the least-squares step of the
# linearised model. We lower $\mu$ after each success and raise it after each failure.
#
# The training error never rises, so it cannot say when to stop. *Early stopping* sets every second row
# aside for *validation*, and stops when the error on those rises. This is done from 100 starts, and
# the network with the least error on both halves is kept. To see it work, simulate a law that no
# straight line can follow.

# %%
path = [0.3]
for shock in np.random.default_rng(seed).normal(0, 0.2, 200):
    path.append(np.cos(3 * path[-1]) + shock)
path = pd.Series(path)
bent, straight = em.NeuralAR(lags=1, starts=20, seed=seed).fit(path), em.AR(1).fit(path)

# %%
in_order = path.shift().sort_values().dropna()
figure, axis = plt.subplots(figsize=(plots.WIDTH, 2.8))
axis.plot(path.shift(), path, ".", color=plots.GREY)
axis.plot(in_order, np.cos(3 * in_order), ":", color=plots.INK, label="Truth")
axis.plot(in_order, bent.fitted[in_order.index], label="Network")
axis.plot(in_order, straight.fitted[in_order.index], "--", label="AR(1)")
axis.set(xlabel="Previous value", ylabel="Value")
plots.legend_above(figure, axis)
chapter.figure(
    figure,
    "worked_example",
    "Both models on simulated data.",
    alt="A curve follows a wave of points; a line misses it.",
)

# %% [markdown]
# ## Replication
#
# The rivals are AR(1) to AR(8), and the same network trained to convergence on all the fitting rows.
# Parameters stay fixed through the test.

# %%
direct = method == "direct"
network = em.NeuralAR(lags, hidden, starts, seed=seed, patience=patience, direct=direct)
ars = {f"AR({p})": em.AR(p, direct=direct) for p in range(1, 9)}
models = {"Network": network, "Not stopped": replace(network, early_stopping=False), **ars}

design = horizon_errors(models, inflation, split, steps=4, jobs=chapter.jobs)
mse = design.held_out(test.index)
ratios = mse.loc["Network"] / mse.loc[list(ars)]

# %%
fit = design.fits["Network"]
# The same starts with more patience, to show what stopping avoids.
curves = replace(network, patience=25).fit(fitting)
stop = curves.network().epoch
figure, axis = plt.subplots(figsize=(plots.WIDTH, 2.8))
axis.plot(curves.history().training, label="Training rows")
axis.plot(curves.history().validation, "--", label="Validation rows")
axis.axvline(stop, color=plots.GREY, linestyle=":", label="Stopping point")
axis.set(xlabel="Epoch", ylabel="Mean squared error, log scale")
plots.log_scale(axis)
plots.legend_above(figure, axis)
chapter.figure(
    figure,
    "training",
    f"The best start when each runs 25 epochs past its least validation error, here at epoch {stop}.",
    alt="The training error falls throughout; the validation error falls and then turns up.",
)


# %% tags=["hide-input"]
def beside_published(ours, published):
    return pd.concat({"Ours, h =": ours, "Published, h =": published}, axis=1)


published = pd.DataFrame(paper["over_ar"], index=mse.columns).T
stopping = mse.loc[["Network"]] / mse.loc["Not stopped"]
chapter.table(
    beside_published(ratios, published),
    "over_ar",
    "The network's mean squared error over each AR's in the test period: the paper's Table 1.",
    digits=2,
    summary=True,
)
chapter.table(
    beside_published(stopping, pd.DataFrame([paper["over_not_stopped"]], ["Network"], mse.columns)),
    "over_not_stopped",
    "Mean squared error with early stopping over that without: the paper's Table 2.",
    digits=2,
    summary=True,
)
chapter.record(**{f"ratio_h{h}": value for h, value in ratios.mean().items()})
chapter.record(**{f"stopping_ratio_h{h}": value for h, value in stopping.iloc[0].items()})
say(f"""
The network has the lower error in {(ratios < 1).sum().sum()} of the {ratios.size} cells; the paper has
{(published < 1).sum().sum()}. One quarter ahead, its error is on average {versus(ratios[1].mean())}
an AR's, and {versus(stopping[1].item())} that of the network that is not stopped.
{"" if design.fits["Not stopped"].converged else "At some horizon the latter was still improving after its last epoch."}
""")

# %%
figure, axes = plots.panels(2, height=2.8, sharey=True)
for axis, h in zip(axes, (1, 4), strict=True):
    plots.line(axis, test, color=plots.INK, label="Outcome")
    for name, style in [("Network", "-"), ("AR(5)", "--")]:
        plots.line(axis, design.fits[name].fitted_ahead(h)[test.index[h - 1 :]], style, label=name)
    axis.set_title(f"{count(h, 'quarter')} ahead")
axes[0].set_ylabel(unit)
plots.legend_above(figure, axes[0])
chapter.figure(
    figure,
    "forecasts",
    "Forecasts and outcomes in the test period.",
    alt="Two time plots of three lines each.",
)

# %% [markdown]
# ## Audit
#
# ### Which rows does the published table describe?
#
# The paper defines its ratio on the validation rows in one place. In another it says that the training
# and validation data served as test data, and in a third it names a separate test period. Only the last
# is a forecast: the validation rows chose both the stopping point and the winning start. The authors say
# themselves that new data would raise their errors, but expect the ratios to change little.

# %%
samples = {
    "Validation rows": design.mse(lambda h: fit.network(h).validation),
    "All fitting rows": design.mse(fitting.index),
    "Test period": mse,
}
by_sample = {name: each.loc["Network"] / each.loc[list(ars)] for name, each in samples.items()}
distance = pd.Series({name: (r - published).abs().mean(axis=None) for name, r in by_sample.items()})

repeats = {each: replace(network, seed=each) for each in range(seed, seed + seeds)}
over_seeds = horizon_errors(repeats | ars, inflation, split, 4, chapter.jobs).held_out(test.index)
over_seeds = over_seeds.loc[list(repeats)] * (1 / over_seeds.loc[list(ars)]).mean()

# %% tags=["hide-input"]
table = pd.DataFrame(
    {name: r.mean() for name, r in (by_sample | {"Published": published}).items()}
).T
table = table.add_prefix("h = ").assign(**{"Mean gap to published": distance})
chapter.table(
    table,
    "samples",
    "The network's error over an AR's, averaged over the eight ARs, by the rows that are scored.",
    2,
    summary=True,
)
table = over_seeds.agg(["min", "median", "max"]).add_prefix("h = ")
chapter.table(
    table, "seeds", f"The test period's average ratio over {seeds} seeds.", 2, summary=True
)
chapter.record(
    fitting_ratio_h1=by_sample["All fitting rows"][1].mean(), least_ratio_h1=over_seeds[1].min()
)
say(f"""
The published table is closest to the row *{distance.idxmin().lower()}*. From the fitting rows to the
test period, the ratios move by {(by_sample["Test period"] - by_sample["All fitting rows"]).mean(axis=None):+.2f} on average. One quarter ahead, the
ratio in the test period runs from {over_seeds[1].min():.2f} to {over_seeds[1].max():.2f} as only the seed
changes, and is below one for {(over_seeds[1] < 1).sum()} of the {seeds} seeds.
""")

# %% [markdown]
# ### Rolling origins, to the end of the data
#
# We now refit as time passes, and go on through every later year. There are three more rivals: the
# average of all the starts, the rate in the same quarter a year before, and the mean of the last four
# quarters.

# %%
rivals = {
    "Average of starts": replace(network, combine="average"),
    "Same quarter last year": em.LastValue(season=4),
    "Mean of four quarters": em.Mean(window=4),
}


def roll(models, series, split):
    return em.backtest(
        models, series, split, 4, refit=refit, on_failure="record", jobs=chapter.jobs
    )


def against_network(backtest):
    """The network's error over each rival's, and the one-sided p that it is lower, by horizon."""
    ratio, p = {}, {}
    for h in range(1, 5):
        errors = backtest.errors(h)
        own, others = errors["Network"], errors.drop(columns="Network")
        ratio[h] = (own**2).mean() / (others**2).mean()
        p[h] = {
            name: em.diebold_mariano(own, others[name], h, alternative="less").pvalue
            for name in others
        }
    return pd.DataFrame(ratio).rename_axis(None), pd.DataFrame(p)


rolling = roll(models | rivals, inflation, split)
rolling_ratio, rolling_p = against_network(rolling)

# %% tags=["hide-input"]
chapter.table(
    pd.concat(
        {"Network over this, h =": rolling_ratio, "p, network is better, h =": rolling_p}, axis=1
    ),
    "rolling",
    f"Mean squared errors over {chapter.span(inflation[split + 1 :])}, refitting every {count(refit, 'quarter')}.",
    digits=2,
    summary=True,
)
rolling_ar = rolling_ratio.loc[list(ars)]
chapter.record(**{f"rolling_ratio_h{h}": value for h, value in rolling_ar.mean().items()})
say(f"""
The network has the lower error in {(rolling_ar < 1).sum().sum()} of the {rolling_ar.size} comparisons
with an AR, and with p < 0.10 in {(rolling_p.loc[list(ars)] < 0.1).sum().sum()}. One quarter ahead, its
error is {versus(rolling_ratio[1]["Average of starts"])} that of the average of its own starts.
{problems(rolling)}
""")

# %% [markdown]
# ### Other activations and lags
#
# The paper says that these change little. We count a change as little when it moves the mean squared
# error by less than a tenth.

# %%
variants = {name: replace(network, activation=name) for name in ("logistic", "relu")}
variants |= {count(p, "lag"): replace(network, lags=p) for p in range(1, 9) if p != lags}


def sensitivity(variants, series, split, test):
    """Each variant's error over the network's, for those that the sample is long enough for."""
    rows = (series[:split].rolling(12).count() == 12).sum()
    feasible = {name: model for name, model in variants.items() if model.size < rows}
    mse = horizon_errors({"": network} | feasible, series, split, 4, chapter.jobs).held_out(test)
    return mse.drop("") / mse.loc[""]


changes = sensitivity(variants, inflation, split, test.index)
chapter.table(
    changes.add_prefix("h = "),
    "variants",
    "Each variant's test error over the network's.",
    2,
    summary=True,
)

# %% [markdown]
# ## Verdicts


# %% tags=["hide-input"]
def evidence(mse, rolling, changes):
    """The ruling on each claim, with a sentence."""
    ratio, p = against_network(rolling)
    fixed = mse.loc["Network"] / mse

    def beats(rival, h):
        return rules.beats(fixed[h][rival], ratio[h][rival], p[h][rival])

    over_ar, stopped = fixed.loc[list(ars)], fixed.loc["Not stopped"]
    short, short_rolling = over_ar[[1, 2]], ratio.loc[list(ars), [1, 2]]
    fades = over_ar[over_ar[1] < 1].diff(axis=1).iloc[:, 1:] > 0
    hardly = rules.Ruling(
        "holds" if abs(stopped[4] - 1) < 0.05 else "partly",
        "At four quarters the two errors must be within 5%, or the claim holds only partly.",
    )
    little = (changes - 1).abs() < 0.1
    return {
        "beats_ar": (
            rules.weakest(*(beats(name, h) for name in ars for h in (1, 2))),
            f"""The ratios run from {short.min(axis=None):.2f} to {short.max(axis=None):.2f} in the test
            period, and from {short_rolling.min(axis=None):.2f} to {short_rolling.max(axis=None):.2f} at
            rolling origins.""",
        ),
        "fades": (
            rules.pattern(fades if fades.size else [False]),
            f"""The mean ratios for h = 1 to 4 are {listing(over_ar.mean().map("{:.2f}".format))}. It starts
            ahead of {len(fades)} of the {len(ars)} ARs; against those, the ratio rises in {int(fades.sum().sum())} of
            {fades.size} steps to the next horizon.""",
        ),
        "stopping_helps": (
            rules.weakest(*(beats("Not stopped", h) for h in (1, 2, 3)), hardly),
            f"""The ratios for h = 1 to 4 are {listing(stopped.map("{:.2f}".format))}, and at rolling
            origins {listing(ratio.loc["Not stopped"].map("{:.2f}".format))}.""",
        ),
        "settings_matter_little": (
            rules.pattern(little),
            f"The error moves by less than a tenth in {little.sum().sum()} of {little.size} cases.",
        ),
    }


found = evidence(mse, rolling, changes)
for claim, (ruling, ours) in found.items():
    chapter.judge(claim, ruling, ours)
chapter.verdicts()

# %% [markdown]
# Iran's index has a two-year gap in the 1980s, and its early values are coarsely rounded. So where the
# data allows, we judge the claims again on the later years alone: fitted on 1990 to 2012, and tested on
# the rest.

# %% tags=["hide-input"]
if papers_dates and covers(inflation, "1990Q1", "2016Q1"):
    clean, clean_split = inflation["1990Q1":], pd.Period("2012Q4")
    clean_test = clean[clean_split + 1 :].index
    clean_mse = horizon_errors(models, clean, clean_split, 4, chapter.jobs).held_out(clean_test)
    again = evidence(
        clean_mse,
        roll(models, clean, clean_split),
        sensitivity(variants, clean, clean_split, clean_test),
    )
    table = pd.DataFrame(
        [(found[c][0].verdict, again[c][0].verdict, " ".join(again[c][1].split())) for c in found],
        index=["Beats every AR", "Advantage fades", "Stopping helps", "Settings matter little"],
        columns=["Whole sample", "Since 1990", "Evidence since 1990"],
    )
    chapter.table(
        table,
        "clean_sample",
        "The outcome of each rule, with and without the early years.",
        summary=True,
    )
    same = (table["Whole sample"] == table["Since 1990"]).sum()
    chapter.record(verdicts_that_survive=same)
    say(f"Of the {len(table)} outcomes, {same} stay the same.")
else:
    say("That check does not apply to this run's data.")

# %%
chapter.recorded()

# %% [markdown]
# ## What the paper leaves open
#
# - **The scored rows.** See the audit. We judge on the separate test period.
# - **Its tables and its text differ.** Table 1's caption says "without early stopping", against the
#   text. The text reports parity or a loss at three and four quarters, where the table shows gains, and
#   says that stopping is worse at four, where Table 2 shows 0.99. We take the tables as the results.
# - **Direct or iterated.** It calls its forecasts "static", which Persian writers use for direct ones.
# - **Training.** It gives no scaling, starting weights or damping. We standardise on the training rows,
#   draw weights uniformly within 0.3 of zero, and start with $\mu$ equal to the number of rows. A
#   network that is not stopped early trains until five epochs gain less than 0.1%. Software that stops
#   sooner overfits less, which would bring Table 2 nearer to one.
# - **The alternating split.** With quarterly data it trains on two quarters of the year and validates
#   on the other two, which may matter when prices are seasonal.

# %%
choices = {
    "Patience of 6": replace(network, patience=6),
    "Last third for validation": replace(network, split="time"),
    "Iterated" if direct else "Direct": replace(network, direct=not direct),
    "Average of starts": rivals["Average of starts"],
}
table = sensitivity(choices, inflation, split, test.index).add_prefix("h = ")
chapter.table(
    table, "choices", "The test error under other choices, over that under ours.", 2, summary=True
)

# %%
chapter.answer(f"""
- One quarter ahead, the network's error in the test period is **{versus(ratios[1].mean())}** an AR's;
  the paper has it {versus(published[1].mean())}, perhaps in sample. On the rows that it was fitted to, it is
  {versus(by_sample["All fitting rows"][1].mean())}.
- At rolling origins to {chapter.label(inflation.index[-1])}, it is **{versus(rolling_ar[1].mean())}** an AR's.
- With early stopping the error is **{versus(stopping[1].item())}** the error without it.
""")

# %% [markdown]
# ## Run it on your data
#
# Pass a price index, monthly or quarterly, in [your own file](../own_data.md). The paper's network needs
# some 16 years; give a shorter series a smaller one.
#
# ```text
# econ-models run neural_inflation --data cpi.xlsx --columns CPI -p hidden 3 --out mine
# ```
#
# ## Exercises
#
# **1. Derive.** Find the derivative of the forecast by $w_{k,i}$. Then show that a network with small
# weights is nearly an autoregression.
#
# <details><summary>Solution</summary>
#
# With $z_k$ the sum inside unit $k$, the derivative is $v_k (1 - \tanh^2 z_k)\, y_{t-i}$. For small $z$,
# $\tanh z \approx z$, so the forecast is linear, with the coefficient $\sum_k v_k w_{k,i}$ on $y_{t-i}$.
# Training from small weights thus passes through the linear models first, and stopping early keeps it
# near them.
#
# </details>
#
# **2. Compute.** How much of the fitting sample's variance does each network explain, one quarter ahead?

# %% tags=["solution"]
explained = 1 - samples["All fitting rows"][1] / fitting.var()
say(f"""
The stopped network explains {explained["Network"]:.0%}, the other {explained["Not stopped"]:.0%}, and the
AR(5) {explained["AR(5)"]:.0%}. Compare that order with their order in the test period.
""")

# %% [markdown]
# **3. Change an assumption.** Simulate an AR(1), so that no network can truly do better. How do the two
# networks look on the fitting rows, and afterwards?

# %% tags=["solution"]
linear = pd.Series(np.random.default_rng(seed).normal(size=600)).ewm(alpha=0.4, adjust=False).mean()
run = horizon_errors(
    {name: models[name] for name in ("Network", "Not stopped", "AR(1)")}, linear, 110, steps=1
)
table = pd.DataFrame(
    {"Fitting rows": run.mse(linear.index[:111])[1], "Afterwards": run.mse(linear.index[111:])[1]}
)
chapter.table(
    table / table.loc["AR(1)"],
    "linear_truth",
    "Errors on simulated data, over the fitted AR(1)'s.",
    2,
)

# %% [markdown]
# **4. Explore.** Remove the seasonal means before fitting, and add them back to the forecasts. Who gains
# more, the network or the AR?
#
# <details><summary>A way in</summary>
#
# Estimate the four means on the fitting sample alone, subtract them from the whole series, and call
# `horizon_errors` again. The errors need no further change. Try both splits, and several seeds.
#
# </details>
#
# ## References
#
# - Hanafizadeh, P., Poursoltani, H. and Saketi, P. (1386/2008). On the forecasting power of neural
#   networks with early stopping and of autoregressions for inflation. *Tahghighat-e Eghtesadi* 81,
#   25-35. In Persian.
# - Marquardt, D. W. (1963). An algorithm for least-squares estimation of nonlinear parameters. *Journal
#   of the Society for Industrial and Applied Mathematics* 11(2).

# %%
chapter.finish()
