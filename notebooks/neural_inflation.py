# %% [markdown]
# # A neural network for inflation: does stopping early beat a straight line?
#
# A neural network with 36 coefficients can fit a hundred quarters of inflation almost exactly, noise included.
# Hanafizadeh, Poursoltani and Saketi (2008) stop the fitting, which is called *training*, before that
# happens. They report that the network then forecasts Iran's inflation better than any autoregression, the
# linear model that forecasts a series from its own past. One quarter ahead, its mean squared error is about
# 27% lower.
#
# In this chapter we build their network, repeat their experiment, and carry it on through the years
# that have passed since.

# %% tags=["remove-input"]
from typing import Literal

import numpy as np
import pandas as pd

import econ_models as em
from econ_models.chapter import (
    Chapter,
    Count,
    Natural,
    interval,
    listing,
    median_and_range,
    plain,
    plots,
    say,
    versus,
)
from econ_models.studies import neural_inflation as study

# %% tags=["parameters", "hide-input"]
# A file of your own, with a price index by quarter or finer.
data: str | None = None
# How to read that file; flags such as --sheet and --columns fill this in.
file_options: dict = {}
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
# How many seeds each reading of the paper gets; a close call doubles them. [quick: 2]
seeds: Count = 20
# At rolling origins, refit every so many quarters. [quick: 40]
refit: Count = 16
# The seed from which all the others are spawned.
seed: Natural = 0
# Cut the experiments down, for a class or a test.
quick: bool = False

# %% tags=["remove-input"]
chapter = Chapter("neural_inflation", globals())
paper = chapter.published
chapter.answer_here(figure="answer")

# %% [markdown]
# **After this chapter you can** train a small network in plain NumPy, explain what early
# stopping does, and split a seasonal series without blinding the model. The [primer](primer.ipynb)
# explains autoregressions and how forecasts are scored.
#
# ## The data
#
# The paper uses the Central Bank's quarterly inflation for the years 1348 to 1384 of Iran's Jalali calendar, which run from
# 1969Q2 to 2006Q1. It fits its models on the years to 1997Q1, which we call the *fitting sample*, and
# keeps the last nine years as a *test period*. We measure inflation as the change in the logarithm of
# the consumer price index, in percent.

# %% tags=["remove-input"]
prices = chapter.load("iran_cpi", frequency="Q")
sample = study.select(prices, chapter.own, start, fit_end, end)
fitting, test = sample.fitting, sample.test
if not sample.papers_dates:
    chapter.other_sample("1969Q2 to 2006Q1", sample.inflation)
chapter.values(fitting_quarters=fitting.count(), test_quarters=len(test))

unit = "Inflation (% a quarter)"
figure, (left, right) = plots.panels(2, sharey=True, width_ratios=[3, 1])
for name, part in {"Fitting sample": fitting, "Test period": test, "Later": sample.later}.items():
    if len(part):
        plots.line(left, part, label=name, linewidth=1.1)
by_quarter = fitting.groupby(sample.quarter).mean()
right.bar(by_quarter.index, by_quarter)
right.set(xlabel="Quarter of the year", title="Fitting sample's mean")
left.set_ylabel(unit)
plots.legend_above(figure, left)
chapter.figure(
    figure,
    "inflation",
    f"Inflation, {chapter.span(sample.inflation)}. The bars show how much it depends on the season.",
    alt="The series against time in up to three colours, beside a bar for each quarter of the year.",
)

chapter.finding(
    f"""
    We do not have the Central Bank's series, and use the World Bank's. It starts in 1970, a year later
    than the paper's, and its early values are coarsely rounded. It also lacks two years in the late
    1980s. We drop the observations that touch this gap and fill nothing in, which leaves
    {fitting.count()} quarters to fit on and {len(test)} to test on. In return, we have
    {len(sample.later)} later quarters that the authors could not see.

    Notice the bars on the right. In the fitting sample, prices rise by about {by_quarter["Q1"]:.0f}% in
    each of the first two quarters of the Gregorian year, on either side of Nowruz, the Iranian New Year. In the summer quarter,
    Q3, they do not rise at all. This seasonal pattern will turn out to decide the paper's experiment.
    """,
    holds=abs(by_quarter["Q1"] - by_quarter["Q2"]) < 1 and by_quarter["Q3"] < 0,
    otherwise=f"""
    This run uses {"US consumer prices, which are seasonally adjusted" if chapter.stand_in else f"*{plain(fitting.name)}*"}.
    It fits on {chapter.span(fitting)} and tests on {chapter.span(test)}.
    {f"There is no rate for {sample.gaps}. We drop the rows that touch the gap, and fill nothing in." if sample.gaps else ""}
    """,
)

# %% [markdown]
# The authors consult two standard plots, which they do not print, before trying up to eight lags. The
# autocorrelation function (ACF) gives the correlation of inflation with each of its own lags. The partial
# autocorrelation function (PACF) gives what each lag adds to the ones before it.

# %% tags=["remove-input"]
chapter.figure(
    plots.correlogram(fitting, 16),
    "correlogram",
    "The fitting sample's correlations with its own past. A bar outside the grey band is unlikely to "
    "be chance. Seasons show as peaks in the ACF at 4, 8 and 12 quarters, and call for at least four lags.",
    alt="Two bar charts of correlation against lag.",
)

# %% [markdown]
# ## The method
#
# ### The network
#
# Write $y_t$ for inflation in quarter $t$. An autoregression of order $p$, or AR($p$), forecasts it with
# one weighted sum of the last $p$ rates. The network forms five weighted sums of the last five rates. It
# bends each sum with the S-shaped function $\tanh$, and then takes a weighted sum of the results:
#
# $$
# \hat y_{t+h} = b + \sum_{k=1}^{5} v_k \tanh\Big( a_k + \sum_{i=0}^{4} w_{k,i}\, y_{t-i} \Big).
# $$
#
# Each of the five bent sums is called a *hidden unit*, and the 36 coefficients are called *weights*. The
# *horizon* $h$ is the number of quarters ahead that we forecast, from one to four. The bends let the
# network respond in one way when inflation is low and in another when it is high, which no AR can do.

# %% tags=["remove-input"]
layers = {
    "Inputs": ["y[t]"] + [f"y[t−{i}]" for i in range(1, 5)],
    "Hidden units": ["tanh"] * 5,
    "Output": ["y[t+h]"],
}
chapter.figure(
    plots.layers(layers),
    "network",
    "The paper's network. Each line is a weight, and each unit and the output also have a constant.",
    alt="Five inputs feed five units, which feed one output.",
)
network = em.NeuralAR(
    lags, hidden, starts, seed=seed, split="periods", patience=patience, direct=method == "direct"
)
experiments = study.Experiments(sample, network)

# %% [markdown]
# Let us build it for $h = 1$. In the code, `fitting` is the fitting sample, `lags` and `hidden` are both five, and
# `starts` is 100. As for a regression, we first lay the sample out in *rows*, each with one quarter's inflation and
# the five rates before it. A quarter that lacks one of those has no row.
#
# The paper then deals these rows into two piles, as one deals cards. The first, third, fifth and so on
# are *training rows*, from which the weights are estimated. The others are *validation rows*, which are
# held back to tell us when to stop.

# %%
rows = pd.concat([fitting.shift(lag) for lag in range(lags + 1)], axis=1).dropna()
quarters_since_first = rows.index.asi8 - rows.index.asi8[0]
training = quarters_since_first % 2 == 0
validation = ~training

# Standardise by the training rows, since tanh is flat far from zero.
values = rows.to_numpy()
centre, scale = values[training].mean(), values[training].std()
y = (values[:, 0] - centre) / scale
X = np.column_stack([np.ones(len(y)), (values[:, 1:] - centre) / scale])


# %% [markdown]
# We keep all the weights in one vector $\theta$. The function `predict` is the equation above. Training
# also needs the *Jacobian* $J$, the matrix of the derivatives of each row's prediction by each weight.


# %%
def unpack(theta):
    inner, b, v = np.split(theta, [-hidden - 1, -hidden])
    return inner.reshape(hidden, lags + 1), b, v


def predict(theta, X):
    W, b, v = unpack(theta)
    return b + np.tanh(X @ W.T) @ v


def jacobian(theta, X):
    W, b, v = unpack(theta)
    units = np.tanh(X @ W.T)
    by_inner = (v * (1 - units**2))[:, :, None] * X[:, None, :]
    return np.column_stack([by_inner.reshape(len(X), -1), np.ones(len(X)), units])


# %% [markdown]
# ### Training
#
# No formula gives the best weights, so we start from random ones and improve them step by step. Each
# step is called an *epoch*. The paper uses the method of Levenberg and Marquardt. With $e$ the errors on
# the training rows, its step is
#
# $$
# \Delta\theta = (J'J + \mu I)^{-1} J'e.
# $$
#
# With $\mu = 0$ this is a least-squares regression of the errors on the derivatives. A larger $\mu$ makes
# the step shorter and safer. We raise $\mu$ until a step lowers the mean squared error (MSE), and lower it
# again after each success.


# %%
def mse(theta, which):
    return np.mean((y[which] - predict(theta, X[which])) ** 2)


def descend(theta, epochs=30):
    mu = training.sum()
    for _ in range(epochs + 1):
        yield theta
        J, e = jacobian(theta, X[training]), y[training] - predict(theta, X[training])
        while True:
            step = np.linalg.solve(J.T @ J + mu * np.eye(len(theta)), J.T @ e)
            if mse(theta + step, training) <= mse(theta, training):
                break
            mu *= 4
        theta, mu = theta + step, mu / 3


# %% [markdown]
# ### Stopping early
#
# The error on the training rows can only fall, so it cannot tell us when the network has begun to learn
# noise, which is called *overfitting*. The validation rows can. Their error falls while the network
# learns something that they share with the training rows, and rises once it does not. *Early stopping*
# keeps the weights from just before that first rise.
#
# Where training ends depends on where it began. So the paper draws 100 sets of random weights, and keeps
# the one that does best on the training and validation rows together.


# %%
def stop_early(first):
    kept = first
    for theta in descend(first):
        if mse(theta, validation) > mse(kept, validation):
            break
        kept = theta
    return kept


rng = np.random.default_rng(seed).spawn(2)[1]  # the stream that the library uses for h = 1
draws = rng.uniform(-0.3, 0.3, (starts, hidden * (lags + 2) + 1))
stopped = [stop_early(first) for first in draws]
winner = np.argmin([mse(theta, training | validation) for theta in stopped])

# %% [markdown]
# That is the whole method. The book's library, imported as `em`, has a `NeuralAR` that does the same in
# compiled code, and we use it from
# here on, because we shall train networks by the hundred thousand. First we check that the two agree,
# with the library set to our split and our limit of 30 epochs.

# %%
same = {"seed": seed, "split": "periods", "epochs": 30, "tolerance": 0}
library = em.NeuralAR(lags, hidden, starts, **same).fit(fitting)
by_hand = centre + scale * predict(stopped[winner], X)
assert np.allclose(by_hand, library.fitted[rows.index], atol=0.001 * scale)

# %% tags=["remove-input"]
path = list(descend(draws[winner]))
curves = scale**2 * pd.DataFrame(
    [(mse(theta, training), mse(theta, validation)) for theta in path], columns=["seen", "held"]
)
stop = next(epoch for epoch, theta in enumerate(path) if np.array_equal(theta, stopped[winner]))
figure, (axis,) = plots.panels(1)
axis.plot(curves.seen, label="Training rows")
axis.plot(curves.held, "--", label="Validation rows")
axis.axvline(stop, color=plots.GREY, linestyle=":", label="Early stopping ends here")
axis.set(xlabel="Epoch", ylabel="Mean squared error (log scale)")
plots.log_scale(axis)
plots.legend_above(figure, axis)
chapter.figure(
    figure,
    "training",
    "The winning network's two errors, if we let it train on for 30 epochs. The paper's Figure 1 shows "
    "the same idea, but with data for the United States, not Iran.",
    alt="Two curves of error against the epoch, with a vertical line at the stopping point.",
)
change = curves.iloc[-1] / curves.iloc[stop]
chapter.finding(
    f"""
    The winner stops after only {stop} epochs. Had it gone on to the thirtieth, its error on the training
    rows would have fallen by a further {1 - change.seen:.0%}, while its error on the validation rows would
    have grown {change.held:.0f}-fold. Everything that it learns after the first few steps is noise.
    """,
    holds=stop < 10 and change.seen < 0.5 and change.held > 2,
    otherwise=f"""
    The winner stops at epoch {stop}. By epoch 30 its training error is multiplied by {change.seen:.2f},
    and its validation error by {change.held:.2f}.
    """,
)

# %% [markdown]
# ## Does it replicate?
#
# The paper trains the network, estimates AR(1) to AR(8) as its rivals, and compares their errors with
# the weights held fixed. (Its Figure 2 is a flow chart of the study's steps.) Its results are *ratios*: the
# network's MSE divided by a rival's. A ratio below one favours the network.
#
# To repeat this we must settle three things that the paper leaves open.

# %% tags=["remove-input"]
which_rows = {
    "test period": "The paper's section on data sets these years aside for the comparison.",
    "validation rows": """Its section on method defines the ratio on these. We then estimate the ARs
        on the training rows alone, so that neither side was fitted to the rows that score it.""",
    "all fitting rows": "Its section on results says that training and validation data served as test data.",
}
which_rate = {
    "quarterly change": "The change in log prices since the quarter before, the usual meaning of a quarterly rate.",
    "yearly change": "The change since the same quarter a year before, which is also published each quarter.",
}
which_start = {
    "full sample": "We use the series as it comes.",
    "shifted sample": """We drop its first observation, which swaps the training and validation rows. Our
        series does not begin where the paper's does, so we cannot tell which way its rows fell.""",
}
grid = em.Grid(
    [
        em.Choice("rows", "Which rows are scored?", which_rows),
        em.Choice("inflation", "What is inflation? The paper never defines it.", which_rate),
        em.Choice("start", "In which quarter does the sample begin?", which_start),
    ],
    seeds,
    seed,
)
chapter.readings(grid)
say(f"""
Each set of three answers is one *reading* of the paper, so there are {len(grid.readings)}. The
result also depends on the *seed*, the number that fixes the random starting weights. We run every reading with
{seeds} seeds, and with twice as many if a verdict is close. A claim *holds* if it is true in at least three
quarters of these runs, *fails* if it is true in at most a quarter, and otherwise holds *partly*.
""")

# %% [markdown]
# ### Does the network beat every autoregression?
#
# This is the paper's main claim, which it makes for one and two quarters ahead.

# %% tags=["remove-input"]
parts = study.claims.parts(paper)
luck = study.claims.on_linear_series(sample, network, paper, 5 * seeds, seed, chapter.jobs)
for claim in ("beats_ar", "fades"):
    parts[claim] = study.claims.over_all_rows(luck, parts[claim])
runs = grid.run(experiments.against_ars, [parts["beats_ar"], parts["fades"]], chapter.jobs, True)

printed, ours = study.tables.published(paper), median_and_range(runs, "rows")
chapter.table(
    study.tables.beside(printed.mean(), ours),
    "samples",
    "The network's MSE divided by an AR's, averaged across the eight ARs. Each of our rows pools the four "
    "readings that score those rows, and gives the median run with the range in brackets.",
    digits=2,
    summary=True,
)
chapter.table(
    study.tables.in_full(paper, ours),
    "over_ar",
    "The same for each AR: the paper's first table, and our versions of it.",
    digits=2,
    summary=True,
)
chapter.runs(
    "beats_ar",
    runs,
    parts["beats_ar"],
    "All the runs that test the main claim. Each row is a reading and each mark a seed. A mark to the left of one "
    "is a run in which the network beats even the best of the eight ARs.",
)

ahead = study.tables.AHEAD
typical = runs[ahead].groupby(level=["rows", "inflation", "start"]).median()
first, second = (typical.loc["test period", "quarterly change", each] for each in which_start)
on_validation = runs.loc["validation rows", ahead].median()
wins = (runs[["worst h1", "worst h2"]] < 1).all(axis=1).groupby(level="rows").mean()
for name, ratios in {
    "ratio": first,
    "shifted_ratio": second,
    "validation_ratio": on_validation,
}.items():
    chapter.values(**ratios.add_prefix(f"{name}_"))
chapter.values(
    fitting_ratio_h1=typical.h1["all fitting rows", "quarterly change", "full sample"],
    least_ratio_h1=runs.h1.xs("test period").min(),
)
wins = wins[list(which_rows)]
shares = listing(
    f"{share:.0%} of the runs that score the {rows.removeprefix('all ')}"
    for rows, share in wins.items()
)
chapter.finding(
    f"""
    The answer depends on which rows are scored. On the validation rows we come close to the paper: one
    quarter ahead our median ratio is {on_validation.h1:.2f}, and the paper's is {printed.h1.mean():.2f}. This may
    well be how its table was made. In the test period, the only rows that played no part in training, the
    advantage is gone. There the network beats all eight ARs at both horizons in
    {(runs.loc["test period", ["worst h1", "worst h2"]] < 1).all(axis=1).sum()} of the {len(runs.loc["test period"])} runs.
    """,
    holds=abs(on_validation.h1 - printed.h1.mean()) < 0.1 and wins["test period"] < 0.1,
    otherwise=f"The network beats all eight ARs at both horizons in {shares}.",
)

# %% [markdown]
# Why should the validation rows and the test period disagree? The validation rows are not used to
# estimate the weights, but they choose the stopping point, and they help to choose the best of the 100
# networks. The winner is partly the network that was luckiest on those very rows. The ARs have only the
# training rows, and no such second chance.
#
# We can measure how much that is worth. We simulate series from an AR(5) that is fitted to our data, so
# that no network can truly be better, and count how often the network appears to beat all eight ARs. We
# call that share *chance*. We then give the network an artificial advantage, by scaling its errors down to
# the paper's ratios, and count again. That share is the *power* of the comparison. A comparison can be
# trusted when chance is low and power is high.

# %% tags=["remove-input"]
found = pd.DataFrame({"Chance (%)": luck.chance, "Power (%)": luck.power}).xs("worst h1", level=1)
chapter.table(
    100 * found.rename(index=str.capitalize),
    "chance",
    f"How often the network beats all eight ARs one quarter ahead, in {luck.trials} simulated series.",
    digits=0,
    summary=True,
)
chance = found["Chance (%)"]
chapter.values(validation_chance=chance["validation rows"], test_chance=chance["test period"])
chapter.finding(
    f"""
    On the validation rows the network wins {chance["validation rows"]:.0%} of the time when there is nothing
    for it to find. A win there is therefore no evidence that it forecasts better. The test period is a fair
    judge: it gives a false win only {chance["test period"]:.0%} of the time, and would usually have shown an
    advantage of the published size. The authors expected new data to raise all the errors but to leave the
    ratios much the same. In our runs the ratios do not survive.
    """,
    holds=chance["validation rows"] > 0.6
    and chance["test period"] < 0.25
    and found.iloc[0, 1] > 0.6,
    otherwise=f"""
    With nothing to find, the network wins {chance["validation rows"]:.0%} of the time on the validation rows,
    and {chance["test period"]:.0%} of the time in the test period.
    """,
)

# %% [markdown]
# ### Does the advantage fade with the horizon?
#
# The paper's ratios rise towards one as the horizon grows. For an advantage to fade, there must first be
# one, so this claim has two parts. A claim of several parts gets the verdict of its weakest.

# %% tags=["remove-input"]
chapter.runs(
    "fades",
    runs,
    parts["fades"],
    "Does the advantage fade? Each mark is one run, and supports the claim where it lies in the shaded area.",
)
ahead_near, fading = (runs.near < 1).mean(), (runs["far over near"] > 1).mean()
fading_text = f"""
    The network is ahead of the average AR at one and two quarters in {ahead_near:.0%} of the runs, and its ratio
    is higher at three and four quarters in {fading:.0%}."""
chapter.finding(
    f"""
    We find no steady fading. In the test period the network is seldom ahead at the short horizons, so it has
    no advantage that could fade. Over all the readings, the ratio is higher at three and four quarters than
    at one and two in {fading:.0%} of the runs. If the horizon made no difference at all, our simulation says
    that this would happen in {parts["fades"][1].test.chance:.0%}. So we see no more fading than luck would produce.
    """,
    holds=(runs.near["test period"] < 1).mean() < 0.15
    and fading < parts["fades"][1].test.chance + 0.1,
    otherwise=fading_text,
)

# %% [markdown]
# ### Does stopping early help?
#
# The paper's second table sets the network against one that is trained until its error stops falling. That
# rival needs no validation rows, so we train it on all the fitting rows, and we compare the two in the
# test period only. It is slow to train, and gets five sets of random weights where the stopped network gets a hundred.
#
# The paper says that stopping helps up to three quarters ahead, and hardly at four. That second part is about the
# *size* of an effect. When we find the right direction but another size, the claim holds partly.

# %% tags=["remove-input"]
stopping = grid.only("inflation", "start").run(
    experiments.against_unstopped, [parts["stopping_helps"]], chapter.jobs, True
)
chapter.table(
    study.tables.beside(paper["over_not_stopped"], median_and_range(stopping, "inflation")),
    "over_not_stopped",
    "The MSE with early stopping divided by the MSE without it. The paper's second table is above our median run and range.",
    digits=2,
    summary=True,
)
chapter.runs(
    "stopping_helps",
    stopping,
    parts["stopping_helps"],
    "Does stopping help? We take “hardly helps” to mean a ratio within 5% of one, the narrow strip on the right.",
)
gain = stopping[ahead].median()
chapter.values(**gain.add_prefix("stopping_ratio_"))
stopping_text = f"""
    The median ratios of the error with stopping to the error without, at one to four quarters, are
    {listing(gain.map("{:.2f}".format))}."""
chapter.finding(
    f"""
    Early stopping helps, and by far more than the paper says. In the median of all the runs it cuts the error by
    {1 - gain.max():.0%} to {1 - gain.min():.0%}, depending on the horizon, where the paper reports at most 8%. The paper also finds almost no effect at
    four quarters, while we find as much there as at one. The likely reason is that our rival trains for
    up to 1,000 epochs and overfits badly. If the authors' software gave up sooner, their rival would have been
    stopped early too, and the two networks would have been more alike.
    """,
    holds=gain.max() < 0.6 and gain.h4 < gain.h1 + 0.1,
    otherwise=stopping_text,
)

# %% [markdown]
# ### Do the settings matter?
#
# The authors also tried other functions in place of $\tanh$, which is called the *activation*, and from
# one to eight lags. They say that this changed little. Any change to a network moves its error somewhat,
# if only because the random weights fall differently. So we measure by what percentage the one-quarter ratio
# moves with a new seed, and by what percentage it moves with a new setting. The setting matters little if it
# adds less than ten points. Our other activations are $1/(1 + e^{-z})$ and $\max(0, z)$.

# %% tags=["remove-input"]
little = study.claims.of_settings(runs, parts["settings_matter_little"], 25 * seeds, seed)
settings = grid.run(experiments.other_settings, [little], chapter.jobs, True)
chapter.runs(
    "settings_matter_little",
    settings,
    little,
    "Do the settings matter? At zero, a new setting moves the error no further than a new seed.",
)
move = settings.median()
chapter.values(seed_move=move["seed"], activation_move=move["activation"], lags_move=move["lags"])
settings_text = f"""
    In the median run, a new seed moves the ratio by {move["seed"]:.0f}%, a new activation by
    {move["activation"]:.0f}%, and a new number of lags by {move["lags"]:.0f}%."""
chapter.finding(
    f"""{settings_text} So the authors are right about the activation. The number of lags does matter.
    One reason is the usual one, that a short memory misses what happened a year ago. There is also a stranger one,
    which brings us to the main lesson of this chapter.
    """,
    holds=move["activation beyond seed"] < 5
    and move["lags beyond seed"] > 10
    and move["lags, other seasons"] > move["lags, same seasons"],
    otherwise=settings_text,
)

# %% [markdown]
# ## When the split meets the seasons
#
# Two of our readings differ only in that one drops the first observation of the sample. That should
# make no difference to a forecast which is made decades later.

# %% tags=["remove-input"]
starts_text = f"""
    In the test period, with the quarterly change, the median ratios at one and two quarters are {first.h1:.2f} and
    {first.h2:.2f} for the full sample. For the shifted sample they are {second.h1:.2f} and {second.h2:.2f}."""
chapter.finding(
    f"""
    Yet it makes more difference than anything else that we tried. Take the quarterly change in the test period. One
    quarter ahead, dropping that observation moves the median ratio from {first.h1:.2f} to {second.h1:.2f}: it doubles the network's error.
    Two quarters ahead it does the reverse, and moves the ratio from {first.h2:.2f} to {second.h2:.2f}.
    """,
    holds=1.8 < second.h1 / first.h1 < 2.3 and 1.8 < first.h2 / second.h2 < 2.3,
    otherwise=starts_text,
)

# %% [markdown]
# To see how one observation can matter, count the training and validation rows of our own network by
# the quarter of the year that they forecast.

# %%
pile = np.where(training, "training rows", "validation rows")
counts = pd.crosstab(pile, sample.quarter[rows.index].to_numpy())

# %% tags=["remove-input"]
chapter.table(
    counts.rename_axis(index=None, columns=None).rename(index=str.capitalize),
    "piles",
    "The rows in each pile, by the quarter of the year.",
    summary=True,
)

# %% [markdown]
# A year has an even number of quarters, so dealing the rows alternately sends each season to the same
# pile every year. The network is trained to forecast two seasons, and never the other two. If
# the sample starts a quarter later, the two pairs change places. They also change places when the
# horizon or the number of lags grows by one, because the first complete row then comes a quarter later.
#
# This is harmless if all seasons are alike. The next figure shows what it does to our series.

# %% tags=["remove-input"]
all_seeds = [grid.seed_of(n) for n in range(seeds)]
seasons = study.tables.seasons(sample, experiments, all_seeds)
figure, axes = plots.panels(2, sharey=True)
for axis, (name, table) in zip(axes, seasons.items(), strict=True):
    axis.bar(table.index, table.outcome, color=plots.GREY, alpha=0.45, label="Mean outcome")
    axis.plot(table.index, table.forecast, "o-", markersize=6, label="The network's mean forecast")
    axis.set_title(f"{name.capitalize()}: trained on {listing(table.index[table.trains])}")
    axis.set_xlabel("Quarter of the year")
axes[0].set_ylabel(unit)
plots.legend_above(figure, axes[0])
chapter.figure(
    figure,
    "seasons",
    "Forecasts one quarter ahead in the test period, averaged by season and over the seeds. A network that "
    "has learnt the seasons follows the bars.",
    alt="Two panels, each with four bars for the outcome and a line for the forecast.",
)
swing = {name: np.ptp(table.forecast) for name, table in seasons.items()}
true_swing = np.ptp(seasons["full sample"].outcome)
chapter.finding(
    f"""
    With the full sample, the network trains on Q1 and Q3, the seasons of highest and lowest inflation in the fitting sample. What it
    learns from those two also serves for the two that it has not seen. With the shifted sample it trains on Q2 and
    Q4, and what fits those two does badly on the validation rows. Their error is least after only two or three epochs, so we keep a network that has learnt little about the seasons. Its mean
    forecast varies by only {swing["shifted sample"]:.1f} points over the year, while inflation varies by
    {true_swing:.1f}. Which two seasons the network gets is a lottery, and one that an AR estimated on
    every row never enters.
    """,
    holds=list(seasons["full sample"].trains) == [True, False, True, False]
    and (by_quarter.idxmax(), by_quarter.idxmin()) == ("Q1", "Q3")
    and swing["shifted sample"] < swing["full sample"] / 2
    and 2
    <= np.median([experiments.fit(s, start="shifted sample").network().epoch for s in all_seeds])
    <= 3,
    otherwise=f"""
    Over the year, the mean outcome varies by {true_swing:.1f} points. The mean forecast varies by
    {swing["full sample"]:.1f} with the full sample, and by {swing["shifted sample"]:.1f} with the second.
    """,
)

# %% tags=["remove-input"]
figure, axes = plots.panels(2, sharey=True)
for axis, name in zip(axes, which_start, strict=True):
    plots.line(axis, test, color=plots.GREY, label="Outcome")
    plots.line(axis, experiments.forecasts(all_seeds[0], name), label="Network")
    axis.set_title(name.capitalize())
axes[0].set_ylabel(unit)
plots.legend_above(figure, axes[0])
chapter.figure(
    figure,
    "forecasts",
    "The same forecasts quarter by quarter, for the first of the seeds. The two networks' data differs by "
    "one observation.",
    alt="Two time plots, each with the outcome and the network's forecast.",
)

# %% [markdown]
# If the seasons are the cause, there is a simple cure: deal out whole years instead of single quarters,
# so that both piles hold every season. The table tries that, and four other changes. One validates
# on the last third of the sample. One takes the winner as the start of a further round of training. One goes on
# for six epochs after the validation error rises, in case it falls again. The last averages the forecasts of all
# the networks instead of choosing one.

# %% tags=["remove-input"]
fewer = em.Grid(grid.only("start").choices, max(seeds // 4, 1), seed)
choices = fewer.run(experiments.other_choices, jobs=chapter.jobs, threads=True)
middle = choices.groupby(level="start").median()
chapter.table(
    study.tables.by_choice(middle),
    "choices",
    f"The network's MSE divided by an AR's, for the quarterly change in the test period, for other ways to train it. Each is the median of {fewer.seeds} seeds.",
    digits=2,
    summary=True,
)
cured = middle.filter(like="every second year")
cured_range = f"{cured.min(axis=None):.2f} to {cured.max(axis=None):.2f}"
chapter.values(years_split_ratio_h1=cured.iloc[:, 0].mean())
chapter.finding(
    f"""
    The cure works. When we validate on every second year, the shift no longer matters, and the ratios at both
    horizons run only from {cured_range}. Holding back the last third of the sample also removes the lottery.
    The three changes that keep the alternating split do not. The cured network is a little better than the
    average of the eight ARs, but that average includes AR(1) to AR(3), which are too short to see a season. It
    is far from the paper's ratio of {printed.h1.mean():.2f}.
    """,
    holds=0.8 < cured.min(axis=None) < cured.max(axis=None) < 1.05
    and middle.filter(regex="year|third").diff().abs().max(axis=None) < 0.15
    and middle.filter(regex="(more|stopping|networks) h1").diff().abs().min(axis=None) > 0.3,
    otherwise=f"When we validate on every second year, the four ratios run from {cured_range}.",
)

# %% [markdown]
# ## Does it last?
#
# A forecaster would not keep one set of weights for ever. So we now move through time, forecast from each
# quarter with only the data known by then, and estimate every model afresh at regular intervals. This is
# a test at *rolling origins*. We compare the network with the AR(5), which has the same inputs, and average
# its squared errors over several seeds, and over the full and the shifted sample.
#
# Each ratio comes with an 80% interval, so that each end is a one-sided test at the 10% level. The
# advantage lasts if the whole interval is below one. It fails if the interval rules out even half of the
# published advantage, which one quarter ahead means that it lies wholly above 0.86. Otherwise we cannot tell.

# %% tags=["remove-input"]
few_seeds = all_seeds[: max(seeds // 5, 1)]
rolling = study.roll(sample, network, few_seeds, refit, chapter.jobs)
cases = rolling.cases(paper)
judged = chapter.span(sample.inflation[rolling.judged])
chapter.advantages(
    "later",
    cases["beats_ar"] | cases["checks"],
    "The network's MSE ÷ the AR(5)'s",
    f"Forecasts of {judged}, refitting every {refit} quarters, with {len(few_seeds)} seeds for each sample. "
    "The upper two groups are the paper's network, under each meaning of inflation. Any groups below them are variants of it.",
)
periods = {chapter.span(part): part.index for part in (test, sample.later) if len(part) > 4}
rivals = rolling.table(periods)
chapter.table(
    rivals,
    "rolling",
    "Every method's MSE at rolling origins divided by the AR(5)'s, for the quarterly change.",
    digits=2,
    summary=True,
    folded=True,
)
afterwards, later_h1 = rolling.over_ars(rolling.judged), rivals.iloc[:, -4]
chapter.values(**afterwards.mean().add_prefix("rolling_ratio_h"))
one, two = (cases["beats_ar"]["quarterly change", f"h = {h}"] for h in (1, 2))
chapter.values(rolling_over_same_lags=one.ratio)
stopped_later = cases["stopping_helps"]["quarterly change",]
later_text = f"""
    Over {judged}, the network's error divided by the AR(5)'s is {interval(one)} one quarter ahead, and
    {interval(two)} two quarters ahead, for the quarterly change."""
stopped_text = f"""
    Over {judged}, at one to three quarters, the error with stopping divided by the error without is
    {interval(stopped_later)} for the quarterly change."""
words, everything = rolling.words(cases), [*cases["beats_ar"].values(), *cases["checks"].values()]
chapter.finding(
    f"""
    In the {len(rolling.judged)} quarters after the paper's sample, the network is about as good as the AR(5), and
    no better. One quarter ahead its ratio is {interval(one)}, and two quarters ahead it is {interval(two)}. This
    is not for want of data. One quarter ahead, our test would find an advantage of the published size in
    {one.test.power:.0%} of simulated samples, and would find one where there is none in {one.test.chance:.0%}. The network
    still does not beat the AR(5) if we validate on whole years, or leave out the rounded and incomplete years
    before 1990.

    The seasons have been much weaker in these years, and the lottery has a new winner. One quarter ahead, the
    full sample now has a ratio of {later_h1.get("Network, full sample"):.2f} and the shifted sample
    {later_h1.get("Network, shifted sample"):.2f}. A forecaster who had chosen between them by the test period would have
    chosen wrongly. The plain mean of the last four quarters, at {later_h1["Mean of four quarters"]:.2f}, does as well as the
    network does on average.

    Early stopping, by contrast, goes on helping. For one to three quarters ahead, the stopped network's ratio to the
    network that is not stopped is {interval(stopped_later)}.
    """
    if one.test
    else "",
    holds=words["beats_ar"] == "fails"
    and words["stopping_helps"] == "holds"
    and all(case.word != "holds" and abs(case.ratio - 1) < 0.2 for case in everything)
    and afterwards[1].idxmin() == "shifted sample"
    and np.ptp(sample.later.groupby(sample.quarter).mean()) < np.ptp(by_quarter) / 3
    and later_h1["Mean of four quarters"] < one.ratio,
    otherwise=later_text + stopped_text,
)

# %% [markdown]
# ## What else the paper leaves open
#
# We have neither the authors' data nor their code, and either could explain a difference. Besides the
# three questions of our readings, we had to settle these.
#
# - **The best of the 100 networks** may be the final one, or only the starting point of one more round
#   of training. We take it as final. The table of other ways to train tries the other possibility.
# - **Forecasts beyond one quarter.** The paper calls its forecasts "static", which Persian writers use for
#   a separate model at each horizon. We follow that. If you set the parameter `method` to `iterated`, the one-quarter model is
#   fed its own forecasts instead.
# - **The details of training.** The paper gives no scaling, no range for the random weights and no rule
#   for $\mu$. Ours are in the code above. A network that is not stopped early trains until five more epochs
#   cut its error by less than 0.1%.
# - **Its tables and its text disagree.** The paper's first table is captioned "without early
#   stopping", though its text says the opposite. Its text reports a tie or a loss at three and four quarters,
#   where that table shows gains. It also says that stopping does harm at four quarters, where its second
#   table shows 0.99. We take the tables as the results.
#
# ## Verdicts

# %% tags=["remove-input"]
chapter.claim(
    "beats_ar",
    runs,
    parts["beats_ar"],
    f"""The network beats all eight at both horizons in {shares}. With nothing to find, it would win one quarter
    ahead in {chance["validation rows"]:.0%} of samples on the validation rows.""",
    words["beats_ar"],
    later_text,
)
far = rolling.against("AR(5)", [3, 4])
chapter.claim(
    "fades",
    runs,
    parts["fades"],
    fading_text,
    words["fades"],
    f"""An advantage must last before it can fade. Over {judged}, the ratio to the AR(5) is
    {interval(rolling.against("AR(5)", [1, 2]))} at one and two quarters, and {interval(far)} at three and four.""",
)
chapter.claim(
    "stopping_helps",
    stopping,
    parts["stopping_helps"],
    f"""It helps at all of the first three horizons in {(stopping["worst to h3"] < 1).mean():.0%} of the runs, and
    “hardly” helps at four in {parts["stopping_helps"][1].true(stopping.h4).mean():.0%}. {stopping_text}""",
    words["stopping_helps"],
    stopped_text,
)
chapter.claim("settings_matter_little", settings, little, settings_text)
chapter.verdicts()
chapter.finding(
    """
    The first two claims replicate in part only because two of our three ways of scoring use rows that the network
    had already seen. They are true no more often than our simulation gives by chance, so those verdicts are no
    support for the network. The third claim is right in its direction and understates the size.
    """,
    holds=all(
        em.judge(runs, [part]).agreement < part.test.chance + 0.05
        for part in parts["beats_ar"] + parts["fades"]
    )
    and em.judge(runs, parts["beats_ar"]).word == em.judge(runs, parts["fades"]).word == "partly",
    otherwise="",
)

# %% [markdown]
# A forecaster can take three things from this chapter.
#
# 1. **Score a model on data that played no part in choosing it.** Rows that picked the stopping point, or the best of
#    many networks, will flatter it even though no weight was fitted to them.
# 2. **Split a seasonal series by whole years.** Any rule that takes every second row, or every third month,
#    falls into step with the calendar.
# 3. **Change something that should not matter,** such as the seed or the first observation. If the result
#    moves, you have learnt how much of it was luck.

# %% tags=["remove-input"]
figure, axes = plots.panels(3, columns=3, height=3.1, sharey=True)
scored = {
    "validation rows": "Quarters used to choose it",
    "test period": "The paper's test period",
}
for name, colour, marker in zip(which_start, [plots.BLUE, plots.RED], "os", strict=True):
    style = {"color": colour, "marker": marker}
    label = {"full sample": "Ours", "shifted sample": "Ours, without the first observation"}[name]
    for axis, rows_scored in zip(axes, scored, strict=False):
        each = runs[ahead].sort_index().loc[rows_scored, "quarterly change", name]
        axis.plot(range(1, 5), each.median(), label=label, **style)
        axis.fill_between(
            range(1, 5), *each.quantile([0.1, 0.9]).to_numpy(), color=colour, alpha=0.15, lw=0
        )
    axes[2].plot(afterwards.loc[name], **style)
for axis, title in zip(axes, [*scored.values(), f"Refitted, {judged}"], strict=True):
    axis.plot(range(1, 5), printed.mean(), "--", color=plots.INK, label="The paper")
    axis.axhline(1, color=plots.GREY, linewidth=0.8)
    axis.set(title=title, xlabel="Quarters ahead", xticks=range(1, 5))
axes[0].set_ylabel("Network's error ÷ an AR's")
plots.legend_above(figure, axes[0])
chapter.figure(
    figure,
    "answer",
    "The network's mean squared error divided by that of an autoregression (AR), for inflation from quarter to "
    "quarter. Below one, the network is better. Training starts from random numbers, and the bands in the first two "
    "panels hold 80% of our repetitions.",
    alt="Three panels of the ratio against the horizon, each with the paper's line and two of ours.",
)
chapter.answer(
    f"""
    **We find no evidence that the network forecasts Iran's inflation better.** We can reproduce the paper's gain,
    but only on the quarters that were used to choose the network. On those it would usually win even if inflation
    followed a plain autoregression. On new quarters the gain disappears, both in the paper's own test period and in
    the {len(sample.later) / 4:.0f} years since.

    The method also hides a trap. It trains on every second quarter, and so learns to forecast only two of the four seasons.
    Dropping a single observation from 1970 swaps those seasons, and doubles the network's error one quarter ahead.
    The authors are right that stopping early helps: without it, the network does far worse.
    """,
    holds=words["beats_ar"] == "fails" and wins["test period"] < 0.1 and gain.max() < 0.6,
    otherwise=f"""
    One quarter ahead, the network's mean squared error in the test period is **{versus(first.h1)}** that of the
    average autoregression. Without the sample's first observation it is **{versus(second.h1)}** it. The paper has it
    {versus(printed.h1.mean())}. With early stopping, the error is **{versus(gain.h1)}** the error without.
    """,
)

# %% [markdown]
# ## Run it on your data
#
# Pass a price index, monthly or quarterly, in [your own file](../own_data.md). The paper's network needs
# some 16 years of data, so give a shorter series fewer hidden units.
#
# ```text
# econ-models run neural_inflation --data cpi.xlsx --columns CPI -p hidden 3 --out mine
# ```
#
# ## Exercises
#
# **1. Derive.** Find the derivative of the forecast by $w_{k,i}$, and compare it with the function
# `jacobian`. Then show that a network with small weights is nearly an autoregression.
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
# **2. Compute.** The list `stopped` holds all the networks that we trained by hand. How much lower is the
# winner's error on the validation rows than that of the median network?

# %% tags=["solution"]
on_held_rows = np.array([mse(theta, validation) for theta in stopped])
say(f"""
The winner's error is {versus(on_held_rows[winner] / np.median(on_held_rows))} the median network's. All of them had the
same design and the same data, so part of that gap is luck, which will not come again in the test period.
""")

# %% [markdown]
# **3. Change an assumption.** Give the network something to find. Simulate
# $y_t = \cos(3 y_{t-1}) + e_t$, with shocks of standard deviation 0.2, and compare it with an AR(5) on
# data that neither has seen.

# %% tags=["solution"]
bent = [0.3]
for shock in np.random.default_rng(seed).normal(0, 0.2, 400):
    bent.append(np.cos(3 * bent[-1]) + shock)
models = {"Network": em.NeuralAR(seed=seed), "AR(5)": em.AR(5)}
errors = (em.backtest(models, pd.Series(bent), 200, refit=False).errors() ** 2).mean()
say(f"""
On this simulated series the network's MSE is {versus(errors["Network"] / errors["AR(5)"])} the AR's. A network earns its
keep when the law is far from a straight line and the noise is small.
""")

# %% [markdown]
# **4. Explore.** Remove the seasonal means before fitting, and add them back to the forecasts. Does the
# first observation still matter? Who gains more, the network or the AR?
#
# <details><summary>A way in</summary>
#
# `by_quarter` holds the four means of the fitting sample, and `sample.quarter.map(by_quarter)` gives each
# period its own. Subtract that from `sample.inflation`, and call `em.backtest` with `refit=False` on the
# result, with and without its first value. The errors need no further change. Try several seeds.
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
