# %% [markdown]
# # A neural network for inflation: does stopping early beat a straight line?
#
# A neural network with 36 coefficients can fit a hundred quarters of inflation very closely, noise
# included. Hanafizadeh, Poursoltani and Saketi (2008) stop the fitting, which is called *training*, before
# that happens. Does the network then forecast better than an *autoregression* (AR), the linear model that
# forecasts a series from its own past?

# %% [markdown] tags=["book"]
# For Iran, the authors find a mean squared error about 27% below an AR's, one quarter ahead. That was
# news. Stock and Watson (1998) had found that networks forecast macroeconomic series poorly. Moshiri and
# Cameron (2000) had tried one on inflation, but in our authors' view it trained slowly and fitted noise.
# Early stopping was our authors' cure for the second fault. In this chapter we build their network, repeat their experiment, and
# carry it on through the years that have passed since.

# %% jupyter={"source_hidden": true}
# Imports
from dataclasses import replace
from typing import Literal

import numpy as np
import pandas as pd

import econ_models as em
from econ_models.chapter import Chapter, Count, Natural, median_and_range, plots, say, versus
from econ_models.studies import neural_inflation as study

# %% tags=["parameters"] jupyter={"source_hidden": true}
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
# The kind of forecast in exhibits of a single reading. The verdicts use both kinds.
method: Literal["direct", "iterated"] = "direct"
# How many seeds each reading of the paper gets; a close call doubles them. [quick: 2]
seeds: Count = 20
# At rolling origins, refit every so many quarters. [quick: 40]
refit: Count = 16
# The seed from which all the others are spawned.
seed: Natural = 0
# Cut the experiments down, for a class or a test.
quick: bool = False

# %% jupyter={"source_hidden": true}
# Check the settings, and read the paper's printed numbers
chapter = Chapter("neural_inflation", globals())
paper, rules = chapter.published, study.claims.rules(chapter.published)

# %% [markdown] tags=["answer"] figure="answer" holds="lasting['beats_ar'] == 'fails' and closest_rows != 'test period' and (held_out.both < 1).mean() < 0.25 and closest[1] == 'rivals on training rows' and not significant and lottery and stopping_holds"
# **We find no lasting advantage for the network.** We can reproduce the paper's table closely, but on
# quarters that were used to choose the network, and against rivals fitted to half the data. In the paper's
# own test period, the stopped network has a smaller error than all its rivals in only
# {eval}`(held_out.both < 1).mean():.0%` of our runs. Some ways of reading the paper do much better there, such as its
# literal procedure on year-on-year inflation, though that lead could be luck. In the
# {eval}`len(sample.later) / 4:.0f` years since, under almost every reading, the network has been no better than an
# autoregression.
#
# The authors are right that stopping early helps, at least if inflation is standardised before training. But their way of
# splitting the data falls into step with the seasons. Under one reading, dropping a single observation from
# 1970 doubles the network's error one quarter ahead, and halves it two quarters ahead.

# %% [markdown] tags=["otherwise"]
# For {eval}`subject`, the network has a smaller error than all eight autoregressions, one and two quarters ahead, in
# **{eval}`wins["test period"]:.0%`** of the runs that score the test period, {eval}`chapter.span(test)`.
# One quarter ahead, the mean squared error with early stopping is **{eval}`versus(gain.h1)`** the error
# without it.

# %% [markdown]
# **After this chapter you can** train a small network in plain NumPy, explain what early stopping does, and
# find out which of a paper's unstated choices its result depends on. The [primer](primer.ipynb) explains
# autoregressions and how forecasts are scored.
#
# ## The data
#
# The models are fitted on the earlier years, the *fitting sample*, and the years after it are kept as a
# *test period*. The paper speaks of quarterly inflation but never defines it, so we use three meanings. The
# *quarterly change* is the rise in the logarithm of consumer prices since the quarter before, in percent.
# The *yearly change* is the rise since the same quarter a year before. The *seasonally adjusted* change is
# the first of these less its seasonal pattern, which we estimate by the statistical offices' method, X-11.
# The fitting sample is adjusted as a whole. After it, the pattern comes from earlier years alone.

# %% jupyter={"source_hidden": true}
# Load the prices
prices = chapter.load("iran_cpi", frequency="Q")
sample = study.select(prices, chapter.own, start, fit_end, end)
fitting, test = sample.adjusted[: sample.fit_end], sample.test
subject = "US consumer prices" if chapter.stand_in else sample.inflation.name
if not sample.papers_dates:
    chapter.other_sample("1969Q2 to 2006Q1", sample.inflation)
meanings = {
    "quarterly change": sample.inflation,
    "yearly change": sample.yearly,
    "seasonally adjusted": sample.adjusted,
}
later = study.LaterYears(sample, refit)
by_quarter = sample.fitting.groupby(sample.quarter).mean()

# %% jupyter={"source_hidden": true}
# Figure: the three meanings of inflation
figure, axes = plots.panels(3, columns=1, height=1.55, sharex=True)
for axis, (name, series) in zip(axes, meanings.items(), strict=True):
    plots.line(axis, series, linewidth=1.1)
    axis.axvspan(*plots.years(test)[[0, -1]], color=plots.GREY, alpha=0.2, linewidth=0)
    axis.set(title=name.capitalize(), ylabel="% a year" if "year" in name else "% a quarter")
    axis.label_outer()
chapter.figure(
    figure,
    "inflation",
    f"Three meanings of inflation, {chapter.span(sample.inflation)}. The test period is shaded.",
    alt="Three time plots, with the same years shaded in each.",
)

# %% [markdown] holds="min(by_quarter['Q1'], by_quarter['Q2']) > 4 and by_quarter['Q3'] < 0"
# The paper uses the Central Bank's figures for 1348 to 1384 in Iran's calendar, which is 1969Q2 to 2006Q1,
# and tests on the last nine years. We have the World Bank's series instead. It starts a year later, its
# early values are coarsely rounded, and it lacks two years in the late 1980s. We fill nothing in, which
# leaves {eval}`sample.fitting.count()` quarters to fit on and {eval}`len(test)` to test on. In return, we
# have {eval}`len(sample.later)` later quarters that the authors could not see.
#
# Notice the saw teeth in the top panel. In the fitting sample, prices rise by
# {eval}`by_quarter[["Q1", "Q2"]].mean():.0f`% in an average quarter on either side of Nowruz, the Iranian
# New Year. In the summer quarter, Q3, they do not rise at all. We shall meet this pattern again.

# %% [markdown] tags=["otherwise"]
# This run uses {eval}`subject`. It fits on {eval}`chapter.span(sample.fitting)` and tests on
# {eval}`chapter.span(test)`. Quarters of the fitting sample that have no rate:
# {eval}`sample.gaps or "none"`. We fill nothing in.

# %% jupyter={"source_hidden": true}
# Figure: the correlations from which the authors chose up to eight lags
chapter.figure(
    plots.correlogram(sample.fitting, 16),
    "correlogram",
    "Our version of the plots by which the authors chose lags: the quarterly change's correlation with "
    "each lag (ACF), and what that lag adds to those before it (PACF).",
    alt="Two bar charts of correlation against lag.",
    folded=True,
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

# %% [markdown]
# Let us build it for $h = 1$. In the code, `fitting` is the seasonally adjusted fitting sample, and
# `lags`, `hidden` and `starts` are settings, which are 5, 5 and 100 in the paper. As for a regression, we
# first lay the sample out in *rows*, each with one quarter's inflation and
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
# Where training ends depends on where it began. So the paper draws 100 sets of random weights. Here we
# train each of them, and keep the one that does best on the training and validation rows together.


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
# compiled code. We shall train networks by the hundred thousand, so we use it from here on, once we
# have checked that the two agree.

# %%
same = {"seed": seed, "split": "periods", "epochs": 30, "tolerance": 0}
library = em.NeuralAR(lags, hidden, starts, **same).fit(fitting)
by_hand = centre + scale * predict(stopped[winner], X)
assert np.allclose(by_hand, library.fitted[rows.index], atol=0.001 * scale)

# %% jupyter={"source_hidden": true}
# Figure: the winner's errors at each epoch
path = list(descend(draws[winner]))
errors = [(mse(theta, training), mse(theta, validation)) for theta in path]
curves = scale**2 * pd.DataFrame(errors, columns=["seen", "held"])
stop = next(epoch for epoch, theta in enumerate(path) if np.array_equal(theta, stopped[winner]))
change = curves.iloc[-1] / curves.iloc[stop]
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
    "The winning network's two errors, if we let it train on for 30 epochs.",
    alt="Two curves of error by epoch, with a line at the stop.",
)

# %% [markdown] holds="stop < 16 and change.seen < 0.8 and change.held > 1.2"
# The winner stops after only {eval}`stop` epochs. Had it gone on to the thirtieth, its error on the training
# rows would have fallen by a further {eval}`1 - change.seen:.0%`, while its error on the validation rows
# would have grown {eval}`change.held:.1f`-fold. What it learns after the first few steps is noise. The
# paper's Figure 1 sketches this.

# %% [markdown] tags=["otherwise"]
# The winner stops at epoch {eval}`stop`. By epoch 30 its training error is multiplied by
# {eval}`change.seen:.2f`, and its validation error by {eval}`change.held:.2f`.

# %% [markdown]
# ## Does it replicate?
#
# The paper trains the network, estimates AR(1) to AR(8) as its rivals, and compares their errors with the
# weights held fixed. Its results are *ratios*: the network's MSE divided by a rival's. A ratio below one
# favours the network.
#
# ### The experiment
#
# The text leaves seven questions open. For each we list the answers that it allows, with the
# reason. The first four are about the data and
# the scoring.

# %%
which_rows = {
    "test period": "The section on data sets these years aside.",
    "validation rows": "The section on method defines the ratio on these.",
    "all fitting rows": "The results speak of testing on both piles of rows.",
}
which_rivals = {
    "rivals on all rows": "Only early stopping needs validation rows.",
    "rivals on training rows": "Then every model is fitted to the same rows.",
}
which_rate = {
    "quarterly change": "The usual meaning of a quarterly rate.",
    "yearly change": "This too is published each quarter.",
    "seasonally adjusted": "The paper's results show no sign of seasons.",
}
which_start = {
    "full sample": "We use the series as it comes.",
    "shifted sample": "Their start differs. Dropping one rate swaps the piles.",
}

# %% [markdown]
# The other three are about the network. The authors used MATLAB and give none of its settings. Its usual
# ones start from larger weights than ours, take bolder steps, and wait five epochs before they stop.

# %%
which_search = {
    "best of the trained": "The text trains from many starts and keeps the best.",
    "best untrained start": "It also takes the best random set as initial values.",
    "not stopped": "The caption of its Table 1 says “without early stopping”.",
}
which_software = {
    "cautious": "As we built it, stopping at the first rise as the text says.",
    "like MATLAB": "Close to its usual settings.",
}
which_forecasts = {
    "direct": "A model for each horizon, which its word “static” can mean.",
    "iterated": "Its only equation is for one step, so repeat that step.",
}
choices = [
    em.Choice("rows", "Which rows are scored?", which_rows),
    em.Choice("rivals", "On which rows are the rivals estimated?", which_rivals),
    em.Choice("inflation", "What is inflation?", which_rate),
    em.Choice("start", "Where does the sample begin?", which_start),
    em.Choice("search", "How is the network chosen?", which_search),
    em.Choice("software", "How is it trained?", which_software),
    em.Choice("forecasts", "How does it look beyond one quarter?", which_forecasts),
]
grid = em.Grid(choices, seeds, seed)

# %% [markdown]
# One answer to each question makes a *reading* of the paper, so there are {eval}`len(grid.readings)`. The
# result also depends on the *seed*, the number that fixes the random starting weights. A *run* is one
# reading with one seed, and each reading gets {eval}`seeds` seeds. The function `prepare` turns a reading
# into a series, taken from the three `meanings` that we drew above, and a network.

# %%
network = em.NeuralAR(lags, hidden, starts, split="periods", patience=patience)
changes = {
    "rivals on training rows": {"hold_out": True},  # for a network that is not stopped
    "best untrained start": {"screen": True},
    "not stopped": {"screen": True, "early_stopping": False},
    "like MATLAB": {"spread": 1, "damping": 0.001, "patience": 5, "epochs": 100},
    "iterated": {"direct": False},
}


def prepare(seed, inflation, start="full sample", **options):
    series = meanings[inflation]
    if start == "shifted sample":
        series = series.iloc[1:]
    settings = {"seed": seed}
    for option in options.values():
        settings |= changes.get(option, {})
    return series, replace(network, **settings)


# %% [markdown]
# One run then takes a few lines. `scores` fits a model on the fitting sample and returns its MSE at each
# horizon, and `grid.run` repeats the run for every reading and seed. A claim *holds* if it is true in three
# quarters of the runs, *fails* if it is true in a quarter or fewer, and otherwise holds *partly*.
# [How this book judges a claim](primer.ipynb#how-this-book-judges-a-claim) gives the full rules.

# %%
scores = study.Scores(sample.fit_end, sample.test_end)


def against_ars(seed, **reading):
    series, model = prepare(seed, **reading)
    own = scores.mse(model, series, reading["rows"])
    ars = scores.mse_of_ars(model, series, reading["rows"], reading["rivals"])
    return study.summarise(own[:, None] / ars)  # four horizons by eight ARs


runs = grid.run(against_ars, [rules["beats_ar"], rules["fades"]], chapter.jobs, threads=True)

# %% [markdown]
# ### Does the network beat every autoregression?
#
# This is the paper's main claim, which it makes for one and two quarters ahead. We say that the network *wins*
# a run if its MSE is below that of all eight ARs at both of those horizons.

# %% jupyter={"source_hidden": true}
# Tables: our ratios beside the paper's
ahead, printed, pick = study.tables.AHEAD, study.tables.published(paper), em.pick
early = runs.drop("not stopped", level="search")
closest, distance = study.tables.closest(runs, paper)
closest_rows = closest[0]
ours = median_and_range(early, "rows")
if not chapter.own:
    ours = pd.concat(
        [median_and_range(runs[runs.index.droplevel("seed") == closest], "rows"), ours]
    )
    ours.index = ["our closest reading", *ours.index[1:]]
chapter.table(
    study.tables.beside(None if chapter.own else printed.mean(), ours),
    "samples",
    "The network's MSE divided by an AR's, averaged across the eight ARs. We give the median run with "
    "early stopping, and the range in brackets.",
    digits=2,
    summary=True,
)
chapter.table(
    study.tables.in_full(None if chapter.own else paper, ours),
    "over_ar",
    "The same for each AR, as in the paper's Table 1.",
    digits=2,
    summary=True,
    folded=True,
)
alike = pick(early, rows=closest_rows, rivals="rivals on all rows")
first_over_last = (alike["AR(8) h1"] / alike["AR(1) h1"]).groupby(level="inflation").median()

# %% [markdown] holds="closest_rows != 'test period' and closest[2] == 'seasonally adjusted' and distance < 0.1 and first_over_last['quarterly change'] > 1.5 > 1.25 > first_over_last['seasonally adjusted']"
# The paper's table can be reproduced. Our *closest* reading misses its 32 ratios by about
# {eval}`distance:.0%`. It adjusts inflation for its seasons, and scores quarters of the fitting sample. (In
# full, its options are: {eval}`", ".join(closest)`.) The table itself hints at an adjusted
# series, because in it the AR(1)'s error is only {eval}`printed.h1.iloc[-1] / printed.h1.iloc[0]:.2f` times
# the AR(8)'s. Our figure is {eval}`first_over_last["seasonally adjusted"]:.2f` after adjustment, and
# {eval}`first_over_last["quarterly change"]:.2f` before it, when the AR(1) cannot see the seasons.
#
# With so many readings, one may be close by coincidence. So the next figure shows all the runs.

# %% [markdown] tags=["otherwise"]
# The next figure shows all the runs.

# %% jupyter={"source_hidden": true}
# Simulate chance and power, and draw the runs
luck = study.claims.by_luck(prepare, grid, sample, paper, 5 * seeds, chapter.jobs)
rules |= {claim: study.claims.tested(rules[claim], luck) for claim in ("beats_ar", "fades")}
chapter.runs(
    "beats_ar",
    runs,
    rules["beats_ar"],
    "Each row holds all the runs that take one option. Left of one, the network has a smaller error "
    "than the best of the eight ARs, and the figure at the right is the share of such runs.",
)
won, held_out = runs.both.dropna() < 1, early.xs("test period")
wins = won.groupby(level="rows").mean()
by_meaning = won.groupby(level=["rows", "inflation"], sort=False).mean()

# %% [markdown] holds="list(em.depends_on(runs, rules['beats_ar'])) == ['rows', 'inflation'] and wins.idxmin() == 'test period' and by_meaning['all fitting rows'].idxmin() == 'quarterly change'"
# Two choices decide the verdict. One is which rows are scored. The network wins in
# {eval}`wins["all fitting rows"]:.0%` of the runs on the fitting rows, in
# {eval}`wins["validation rows"]:.0%` on the validation rows, and in {eval}`wins["test period"]:.0%` in the
# test period ({eval}`(held_out.both < 1).mean():.0%` with early stopping). The other is the meaning of inflation: it does worst on the plain quarterly change.

# %% [markdown] tags=["otherwise"]
# The network wins in {eval}`wins["all fitting rows"]:.0%` of the runs on
# the fitting rows, in {eval}`wins["validation rows"]:.0%` on the validation rows, and in
# {eval}`wins["test period"]:.0%` in the test period.

# %% [markdown]
# Why should the validation rows and the test period disagree? No weight is estimated from the validation
# rows, but they choose the stopping point, and they help to choose the best of the 100 networks. The winner
# is partly the network that was luckiest on those very rows.
#
# We can measure what that is worth. We simulate series from an AR(5) that is fitted to our data, so that no
# network can truly be better, and count how often the network appears to win. That share is called *chance*.
# We then shrink the network's errors until it is truly as good as the paper says, and count again. That
# share is called *power*. A comparison can be trusted when chance is low and power is high.

# %% jupyter={"source_hidden": true}
# Table: wins beside chance and power
odds = pd.DataFrame({"Chance (%)": luck.chance, "Power (%)": luck.power}).xs(
    "both", level="measure"
)
odds = odds.groupby(level=["rows", "inflation"]).mean().reindex(by_meaning.index)
shares = pd.concat([by_meaning.rename("On the data (%)"), odds], axis=1)
chapter.table(
    100 * shares.rename(index=str.capitalize).rename_axis([None, None]),
    "chance",
    f"How often the network wins, on the data and in {luck.trials} simulated series of each kind.",
    digits=0,
    summary=True,
)
chance, power = (odds[column].groupby(level="rows").mean() for column in odds)

# %% [markdown] holds="chance['all fitting rows'] > 0.25 and chance['test period'] < 0.12 and 0.4 < power['test period'] < 0.8 and all((by_meaning - odds['Chance (%)'])['all fitting rows'].drop('quarterly change') > 0.1)"
# On the fitting rows the network wins {eval}`chance["all fitting rows"]:.0%` of the time when there is
# nothing for it to find, so a win there is weak evidence. On two of our series it wins there more often than
# that. It does find something in those years, but what it finds does not carry over to the test period.
# The authors expected new data to leave their ratios much the same, but in most of our runs the ratios change.
#
# The test period gives a false win only {eval}`chance["test period"]:.0%` of the time. But nine years are
# few, and it would show a true advantage only {eval}`power["test period"]:.0%` of the time. That is why
# we shall need the later years.

# %% [markdown] tags=["otherwise"]
# With nothing to find, the network wins {eval}`chance["all fitting rows"]:.0%` of the time on the fitting
# rows, and {eval}`chance["test period"]:.0%` of the time in the test period.

# %% jupyter={"source_hidden": true}
# The readings that do best in the test period
literal = pick(
    held_out, rivals="rivals on all rows", inflation="yearly change", search="best untrained start"
)
literal_wins = (literal.both < 1).groupby(level="software").mean()
by_rivals = held_out.h1.xs("quarterly change", level="inflation").groupby(level="rivals").median()
unseen = study.LaterYears(replace(sample, inflation=sample.inflation[: sample.test_end]), len(test))


def literal_losses(seed, **reading):
    series, model = prepare(seed, "yearly change", search="best untrained start", **reading)
    series = series[: sample.test_end]
    return {
        "network": unseen.losses(model, series),
        "ARs": unseen.losses_of_ars(series, model.direct),
    }


literal_runs = grid.only("start", "forecasts").run(literal_losses, jobs=1)
literal_cases = study.against_ars(em.over_seeds(literal_runs), paper, seed).values()
significant = sum(case.word == "holds" for case in literal_cases)

# %% [markdown] holds="literal_wins['cautious'] > 0.3 and literal_wins['like MATLAB'] < 0.15 and not significant and by_rivals['rivals on training rows'] < 0.9 and by_rivals['rivals on all rows'] > 1.1"
# Two kinds of reading do better in the test period, and the authors could fairly point to them. The first is
# their procedure to the letter: train only the best of the untrained starts. On the yearly change, against
# rivals that use all the rows, it wins in {eval}`literal_wins["cautious"]:.0%` of the runs. But its lead is
# not statistically significant at either horizon, and with MATLAB's settings it wins in only
# {eval}`literal_wins["like MATLAB"]:.0%`. The second estimates the ARs on the training rows of the quarterly
# change. The median ratio one quarter ahead is then {eval}`by_rivals["rivals on training rows"]:.2f`, near
# the paper's, but only because those ARs are poor. Against ARs that use all the rows, the same networks have
# a ratio of {eval}`by_rivals["rivals on all rows"]:.2f`.

# %% [markdown]
# ### Does the advantage fade with the horizon?
#
# The paper's ratios rise towards one as the horizon grows. For an advantage to fade there must first be one,
# so this claim has two parts, and it gets the verdict of the weaker.

# %% jupyter={"source_hidden": true}
# Figure: the runs of the claim that the advantage fades
chapter.runs("fades", runs, rules["fades"], "Does the advantage fade?", folded=True)
lead, fading = em.judge(runs, rules["fades"]).parts
adjusted = pick(early, rivals="rivals on training rows", inflation="seasonally adjusted")
fading_adjusted = (adjusted.drop("test period", level="rows")["far over near"] > 1).mean()

# %% [markdown] holds="abs(fading.agreement - fading.part.test.chance) < 0.15 and fading_adjusted > fading.agreement + 0.08 and (runs.near['test period'] < 1).mean() < 0.4"
# The ratio is higher at three and four quarters than at one and two in {eval}`fading.agreement:.0%` of all
# the runs, about as often as a coin would give. Near our closest reading the pattern is steadier. On the
# adjusted series, with rivals on the training rows and scored within the fitting sample, the share is
# {eval}`fading_adjusted:.0%`. In the test period there is usually no advantage that could fade.

# %% [markdown] tags=["otherwise"]
# The network is ahead of the average AR at one and two quarters in {eval}`lead.agreement:.0%` of the runs.
# Its ratio is higher at three and four quarters in {eval}`fading.agreement:.0%`.

# %% [markdown]
# ### Does stopping early help?
#
# The paper's second table sets the network against one that is trained until its error stops falling. (One
# sentence describes the ratio the other way up. We follow the caption and the discussion.) That
# rival is slow to train, so it gets five starts where the stopped network trains a hundred. The paper says
# two things, which we judge apart: stopping helps up to three quarters ahead, and it hardly helps at four.
#
# We set aside the readings that would score the rival on the very rows that it was fitted to. Least squares
# makes the error on those rows as small as it can be, so stopping could hardly win there.


# %%
def against_unstopped(seed, **reading):
    series, model = prepare(seed, **reading)
    own = scores.mse(model, series, reading["rows"])
    ratios = own / scores.mse(study.unstopped(model), series, reading["rows"])
    return dict(zip(ahead, ratios, strict=True)) | {"worst to h3": ratios[:3].max()}


stopped_grid = grid.without("not stopped")
every_way = stopped_grid.run(against_unstopped, jobs=chapter.jobs, threads=True)
stopping = every_way.query("rows == 'test period' or rivals == 'rivals on training rows'")

# %% jupyter={"source_hidden": true}
# Table and figure: with and without early stopping
chapter.table(
    study.tables.beside(
        None if chapter.own else paper["over_not_stopped"], median_and_range(stopping, "rows")
    ),
    "over_not_stopped",
    "The MSE with early stopping divided by the MSE without it: the median run, and the range.",
    digits=2,
    summary=True,
)
halves = rules["stopping_helps"] + rules["stopping_fades"]
chapter.runs("stopping_helps", stopping, halves, "Does stopping help?", folded=True)
gain = stopping[ahead].median()
helps, hardly = em.judge(stopping, halves).parts
helps_anyhow, hardly_anyhow = em.judge(every_way, halves).parts
stopping_holds = helps.word() == "holds" and gain.max() < 0.6

# %% [markdown] holds="stopping_holds and hardly.word() == 'fails' and gain.h4 < gain.h1 + 0.1 and helps_anyhow.agreement < 0.75 and hardly_anyhow.agreement > 0.15"
# Early stopping helps. In the median run it cuts the error by {eval}`1 - gain.max():.0%` to
# {eval}`1 - gain.min():.0%`, depending on the horizon, where the paper reports at most 8%. It helps as much at
# four quarters as at one, so the second statement fails. Had we counted the readings that we set aside, the
# two statements would be true in {eval}`helps_anyhow.agreement:.0%` and {eval}`hardly_anyhow.agreement:.0%` of the runs, and
# neither verdict would be clear.

# %% [markdown] tags=["otherwise"]
# Stopping helps at all of the first three horizons in {eval}`helps.agreement:.0%` of the runs. At four
# quarters it gains less than 5% in {eval}`hardly.agreement:.0%`.

# %% jupyter={"source_hidden": true}
# A stronger rival, with and without standardising
changes["not standardised"] = {"standardise": False}
which_scale = {"standardised": "As we built it.", "not standardised": "Rates stay in percent."}
scaling = em.Choice("scale", "Is inflation standardised?", which_scale)
strong = {"rivals": "rivals on training rows", "software": "like MATLAB", "forecasts": "iterated"}


def against_stronger(seed, rows, **reading):
    series, model = prepare(seed, **strong, **reading)
    rival = replace(model, early_stopping=False)
    ratios = scores.mse(model, series, rows) / scores.mse(rival, series, rows)
    return dict(zip(ahead, ratios, strict=True)) | {"worst to h3": ratios[:3].max()}


stronger = replace(grid, choices=[scaling, *grid.only("rows", "inflation").choices])
stronger = stronger.run(against_stronger, jobs=chapter.jobs, threads=True)
narrowed = stronger[ahead].groupby(level="scale").median()
unscaled = em.judge(stronger.loc["not standardised"], halves).parts

# %% [markdown] holds="gain.h1 + 0.2 < narrowed.h1['standardised'] < narrowed.h1['not standardised'] and abs(narrowed.h1['not standardised'] - 0.94) < 0.1 and [part.word() for part in unscaled] == ['partly'] * 2"
# Why is the authors' gain so much smaller? After seeing these results we tried two explanations,
# with MATLAB's settings and iterated forecasts. First, give the rival all 100 starts, and let the
# validation rows help to choose among them. The one-quarter ratio then rises to
# {eval}`narrowed.h1["standardised"]:.2f`. Second, keep that rival, and do not standardise inflation. The ratio becomes
# {eval}`narrowed.h1["not standardised"]:.2f`, near the paper's 0.94, and the two statements are true in
# {eval}`unscaled[0].agreement:.0%` and {eval}`unscaled[1].agreement:.0%` of the runs. The paper stresses that it
# preprocesses its data, so our grid always standardises. But it never says how, and if the authors did not
# rescale, neither statement is clearly true or clearly false.

# %% [markdown]
# ### Do the settings matter?
#
# The authors also tried other functions in place of $\tanh$, which is called the *activation*, and from one
# to eight lags. They say that this changed little. We try $1/(1 + e^{-z})$, $\max(0, z)$ and the other seven
# numbers of lags, and call it little if the one-quarter ratio moves by less than 10% on average. A new seed moves it
# too, so we count both the whole move and only the part beyond what a new seed does.

# %% jupyter={"source_hidden": true}
# Run and draw the other settings
which_move = {
    "the whole move": "The authors speak of the results as they came.",
    "the move beyond a new seed": "Only this part of a move is due to the setting.",
}
every_seed = [grid.seed_of(number) for number in range(2 * seeds + 2)]


def other_settings(seed, move, **reading):
    series, model = prepare(seed, **reading)
    next_two = every_seed[every_seed.index(seed) + 1 :][:2]
    moved = study.claims.moves(scores, model, series, reading["rows"], next_two)
    allowed = moved["seed"] if move == "the move beyond a new seed" else 0
    return moved | {name: moved[name] - allowed for name in ("activation", "lags")}


bearing = stopped_grid.only("rows", "inflation", "start", "search", "software").choices
little = study.claims.of_settings(early, rules["settings_matter_little"], 25 * seeds, seed, (0, 1))
settings = em.Grid(
    [*bearing, em.Choice("move", "Which move counts?", which_move)], seeds, seed
).run(other_settings, [little], chapter.jobs, threads=True)
chapter.runs("settings_matter_little", settings, little, "Do the settings matter?", folded=True)
moves = settings.xs("the whole move", level="move")
move, lags_move = moves.median(), moves.lags.groupby(level="inflation").median()

# %% [markdown] holds="move['activation'] < move['seed'] + 5 and move['lags'] > move['seed'] + 5 and lags_move.idxmin() == 'seasonally adjusted'"
# In the median run, a new seed moves the ratio by {eval}`move["seed"]:.0f`%, a new activation by
# {eval}`move["activation"]:.0f`%, and a new number of lags by {eval}`move["lags"]:.0f`%. So the activation
# matters little more than luck does. The lags matter more, though least on the adjusted series, where the
# move is {eval}`lags_move["seasonally adjusted"]:.0f`%. If that is what the authors had, their remark is fair.

# %% [markdown] tags=["otherwise"]
# In the median run, a new seed moves the ratio by {eval}`move["seed"]:.0f`%, a new activation by
# {eval}`move["activation"]:.0f`%, and a new number of lags by {eval}`move["lags"]:.0f`%.

# %% [markdown]
# ## When the split meets the seasons
#
# One of our choices only drops the first observation of the sample, which should make no difference to a
# forecast that is made many years later. To see how it can, count the training and validation rows of our
# own network by the quarter of the year that they forecast.

# %%
pile = np.where(training, "Training rows", "Validation rows")
season = sample.quarter[rows.index].to_numpy()
counts = pd.crosstab(pile, season, rownames=[""], colnames=[""])
chapter.table(counts, "piles", "The rows in each pile, by season.", summary=True)

# %% [markdown]
# A year has an even number of quarters, so dealing the rows alternately sends each season to the same pile
# every year. The weights are estimated from two seasons, and never from the other two. If the sample starts a
# quarter later, the two pairs change places. They also change places when the horizon or the number of lags
# grows by one, because the first complete row then comes a quarter later.
#
# This is harmless if all seasons are alike. Here is what it does to the unadjusted quarterly change, with the
# network as we built it.

# %% jupyter={"source_hidden": true}
# Figure: mean forecasts by season
fits = {
    name: [prepare(grid.seed_of(n), "quarterly change", name)[::-1] for n in range(seeds)]
    for name in which_start
}
forecasts = {name: pd.concat([scores.forecasts(*fit) for fit in fits[name]]) for name in fits}
seasons = {name: each.groupby(sample.quarter).mean() for name, each in forecasts.items()}
outcomes = test.groupby(sample.quarter).mean()
figure, axes = plots.panels(2, sharey=True)
for axis, (name, means) in zip(axes, seasons.items(), strict=True):
    model, series = fits[name][0]
    trained_on = sample.quarter[series.index[model.piles(series[: sample.fit_end])[0]]]
    axis.bar(outcomes.index, outcomes, color=plots.GREY, alpha=0.45, label="Mean outcome")
    axis.plot(means, "o-", markersize=6, label="The network's mean forecast")
    title = f"{name.capitalize()}: trained on {' and '.join(sorted(set(trained_on)))}"
    axis.set(title=title, xlabel="Quarter of the year")
axes[0].set_ylabel("Inflation (% a quarter)")
plots.legend_above(figure, axes[0])
chapter.figure(
    figure,
    "seasons",
    "Forecasts one quarter ahead in the test period, averaged by season and over the seeds. A network "
    "that has learnt the seasons follows the bars.",
    alt="Two panels, each with four bars for the outcome and a line for the forecast.",
)

# %% jupyter={"source_hidden": true}
# Figure: the same forecasts against time
figure, axes = plots.panels(2, sharey=True)
for axis, name in zip(axes, which_start, strict=True):
    plots.line(axis, test, color=plots.GREY, label="Outcome")
    plots.line(axis, scores.forecasts(*fits[name][0]), label="Network")
    axis.set_title(name.capitalize())
axes[0].set_ylabel("Inflation (% a quarter)")
plots.legend_above(figure, axes[0])
chapter.figure(
    figure,
    "forecasts",
    "The same forecasts quarter by quarter, for the first of the seeds.",
    alt="Two time plots of outcome and forecast.",
    folded=True,
)
typical = pick(early[ahead], software="cautious", forecasts=method)
typical = typical.groupby(level=typical.index.names[:-1]).median()
quarterly = typical.loc["test period", "rivals on all rows", "quarterly change"]
full, shifted = (quarterly.loc[name, "best of the trained"] for name in which_start)
untrained = quarterly.h1.xs("best untrained start", level="search")
lottery = 1.6 < shifted.h1 / full.h1 < 2.5 and 1.6 < full.h2 / shifted.h2 < 2.5

# %% [markdown] holds="lottery and np.ptp(seasons['shifted sample']) < 0.6 * np.ptp(seasons['full sample']) and untrained.min() > 1.1 and np.ptp(untrained) < 0.25"
# With the full sample the network trains on Q1 and Q3, and what it learns from them happens to serve for the
# other two seasons as well. With the shifted sample it trains on Q2 and Q4, and stops before it has learnt
# much about the seasons. One quarter ahead, dropping that one observation moves the median ratio in the test
# period from {eval}`full.h1:.2f` to {eval}`shifted.h1:.2f`. Two quarters ahead it does the reverse, from
# {eval}`full.h2:.2f` to {eval}`shifted.h2:.2f`. Which seasons the network gets is a lottery. If the authors' rates
# began in 1969Q2, they drew the piles of our full sample.
#
# Under the literal procedure there is no lottery, because the network then does badly with
# either sample. Its one-quarter ratios are {eval}`untrained.iloc[0]:.2f` and {eval}`untrained.iloc[1]:.2f`.

# %% [markdown] tags=["otherwise"]
# In the test period, the median ratios at one and two quarters are {eval}`full.h1:.2f` and
# {eval}`full.h2:.2f` with the full sample. With the shifted sample they are {eval}`shifted.h1:.2f` and
# {eval}`shifted.h2:.2f`.

# %% [markdown]
# If the seasons are the cause, there is a simple cure: split the rows so that both piles hold every season.
# We try two such splits, in which the validation rows are every second year, or the last third of the sample.
# This also shows how to add a choice of your own. Say what each option changes, and put it in a grid.

# %%
changes |= {"whole years": {"split": "years"}, "last third": {"split": "time"}}
which_split = {
    "whole years": "Every second year validates.",
    "last third": "The latest rows validate.",
}
split = em.Choice("split", "Which rows validate?", which_split)
fixed = dict(rows="test period", rivals="rivals on all rows", inflation="quarterly change")


def other_split(seed, **reading):
    return against_ars(seed, forecasts=method, **fixed, **reading)


cures = em.Grid([split, *grid.only("start").choices], seeds, seed)
cured = cures.run(other_split, jobs=chapter.jobs, threads=True)[["h1", "h2"]]
cured = cured.groupby(level=["split", "start"]).median()

# %% [markdown] holds="cured.groupby(level='split').diff().abs().max(axis=None) < 0.15 and cured.loc['whole years'].max(axis=None) < 1.1 and cured.min(axis=None) > 0.8"
# The cure works: under either split, dropping the first observation now moves the median ratio by at most
# {eval}`cured.groupby(level="split").diff().abs().max(axis=None):.2f`. But it does not bring back the paper's
# ratio of {eval}`printed.h1.mean():.2f`. One quarter ahead, the ratio is
# {eval}`cured.h1["whole years"].mean():.2f` when whole years validate, and {eval}`cured.h1["last third"].mean():.2f` when the
# last third does.

# %% [markdown] tags=["otherwise"]
# Under either split and either start, the median ratios at one and two quarters lie between
# {eval}`cured.min(axis=None):.2f` and {eval}`cured.max(axis=None):.2f`.

# %% [markdown]
# ## Does it last?

# %% [markdown]
# A forecaster would not keep one set of weights for ever. So we now move through time, forecast from each
# quarter with only the data known by then, and estimate every model afresh every {eval}`refit` quarters. This
# is a test at *rolling origins*. It covers {eval}`chapter.span(sample.inflation[later.periods])`. We keep every reading that
# still has a meaning, give the rivals all the rows, and average each quarter's squared error over the seeds.


# %%
def rolling_losses(seed, **reading):
    series, model = prepare(seed, **reading)
    whole, rival = prepare(seed, **reading | {"start": "full sample"})  # it has no piles to swap
    return {
        "network": later.losses(model, series),
        "ARs": later.losses_of_ars(series, model.direct),
        "not stopped": later.losses(study.unstopped(rival), whole),
    }


later_grid = stopped_grid.only("inflation", "start", "search", "software", "forecasts")
later_grid = replace(later_grid, seeds=max(seeds // 2, 1))
losses = em.over_seeds(later_grid.run(rolling_losses, jobs=chapter.jobs, threads=True))
cases = later.cases(losses, paper, seed)
lasting = {claim: em.does_it_last(each.values()) for claim, each in cases.items()}

# %% [markdown]
# A *case* is one reading at one horizon. We compare the network with the AR(5), which has the same inputs,
# and give the ratio an 80% interval, so that each end is a one-sided test at the 10% level. The case holds if
# the whole interval is below one, and so are the intervals against the other seven ARs. Otherwise it fails if the interval rules
# out even half of the published gain, which one quarter ahead means that it lies above 0.86. The cases are not
# separate tests: they share the same quarters, and at $h = 1$ direct and iterated forecasts are the same.

# %% jupyter={"source_hidden": true}
# Figure: every case at rolling origins
chapter.advantages(
    "later",
    cases["beats_ar"],
    "The network's MSE ÷ the AR's",
    f"Each mark is one reading at one or two quarters ahead, with its 80% interval, over {later_grid.seeds} seeds.",
)
found = {claim: em.table_of_cases(each) for claim, each in cases.items()}
main, helped = found["beats_ar"], found["stopping_helps"]
at_four = study.claims.HARDLY / found["stopping_fades"].ratio.median()

# %% jupyter={"source_hidden": true}
# Table: simple rivals, and two more variants of the network
which_variant = {"whole years": "The cure of the last section."}
which_variant |= {"since 1990": "No rounded or missing years."} if sample.papers_dates else {}


def variant_losses(seed, variant):
    series, model = prepare(seed, "quarterly change", variant=variant, forecasts=method)
    return {"network": later.losses(model, series["1990":] if "1990" in variant else series)}


variants = replace(later_grid, choices=[em.Choice("variant", "Which variant?", which_variant)])
variants = em.over_seeds(variants.run(variant_losses, jobs=chapter.jobs, threads=True))
as_built = {
    n: losses["quarterly change", n, "best of the trained", "cautious", method] for n in fits
}
methods = {f"The network, {name}": each["network"] for name, each in as_built.items()}
methods |= {f"The network, {name}": each["network"] for (name,), each in variants.items()}
ars = np.nanmean(as_built["full sample"]["ARs"], axis=0)
methods |= later.simple_rivals(sample.inflation)
rivals = pd.DataFrame({name: np.nanmean(each, axis=0) for name, each in methods.items()}, ahead).T
chapter.table(
    study.tables.beside(None, rivals / ars[:, 4]),
    "rolling",
    "The MSE of some variants and simple rivals divided by the AR(5)'s, for the quarterly change.",
    digits=2,
    summary=True,
    folded=True,
)
over_ar5 = rivals.h1 / ars[0, 4]

# %% jupyter={"source_hidden": true}
# The later years without standardising
raw_reading = {"scale": "not standardised", "search": "best untrained start", "forecasts": method}
raw = later_grid.only("inflation", "software").run(
    lambda seed, **reading: rolling_losses(seed, **raw_reading, **reading), (), chapter.jobs, True
)
raw = later.cases(em.over_seeds(raw), paper, seed)
raw_later = em.table_of_cases(raw["stopping_helps"]).ratio.median()

# %% [markdown] holds="lasting == {'beats_ar': 'fails', 'fades': 'fails', 'stopping_helps': 'holds', 'stopping_fades': 'fails'} and raw_later > 0.95 and main.ratio.median() > 1 and main.power.median() > 0.8 and (main.word == 'holds').mean() < 0.1 and over_ar5['The network, shifted sample'] < over_ar5['The network, full sample']"
# **The advantage does not last.** In the median case the network's error is
# {eval}`versus(main.ratio.median())` the AR's. Of the {eval}`len(main)` cases,
# {eval}`sum(main.word == "fails")` fail and {eval}`sum(main.word == "holds")` can be said to hold. This is not for want of data. In the median case our test would find an
# advantage of the published size {eval}`main.power.median():.0%` of the time, and would find one where there
# is none {eval}`main.chance.median():.0%` of the time.
#
# The lottery has a new winner. One quarter ahead, the full sample now has a ratio of
# {eval}`over_ar5["The network, full sample"]:.2f` and the shifted sample
# {eval}`over_ar5["The network, shifted sample"]:.2f`, so a forecaster who had chosen by the test period would
# have chosen wrongly. The plain mean of the last four quarters has a ratio of
# {eval}`over_ar5["The mean of the last four quarters"]:.2f`.
#
# Early stopping goes on helping. In the median case the stopped network's error is
# {eval}`versus(helped.ratio.median())` the unstopped one's up to three quarters ahead. At four quarters it is
# {eval}`versus(at_four)` the unstopped one's, so the gain does not fade. Here too standardising matters. We tried the
# literal procedure without it, and the median ratio up to three quarters was {eval}`raw_later:.2f`. Stopping then
# gains nothing, so our two verdicts on it are only for a network whose data is standardised.

# %% [markdown] tags=["otherwise"]
# In the median case the network's error is {eval}`versus(main.ratio.median())` the AR's. Of the
# {eval}`len(main)` cases, {eval}`sum(main.word == "holds")` hold and {eval}`sum(main.word == "fails")` fail.
# Up to three quarters ahead, the stopped network's error is {eval}`versus(helped.ratio.median())` that of the
# network that is not stopped.

# %% [markdown]
# ## Verdicts

# %% jupyter={"source_hidden": true}
# Enter each claim with its evidence
main_text = (
    f"It wins at both horizons in {wins['test period']:.0%} of the runs that score the test period."
)
evidence = {
    "beats_ar": (runs, main_text, f"The median ratio is {main.ratio.median():.2f}."),
    "fades": (
        runs,
        f"The ratio is higher at three and four quarters in {fading.agreement:.0%} of the runs.",
        "An advantage must last before it can fade.",
    ),
    "stopping_helps": (
        stopping,
        f"The median ratios are {gain.h1:.2f}, {gain.h2:.2f} and {gain.h3:.2f}. All these runs standardise inflation.",
        f"The median ratio is {helped.ratio.median():.2f}.",
    ),
    "stopping_fades": (
        stopping,
        f"The median ratio is {gain.h4:.2f}. All these runs standardise inflation.",
        f"The median ratio is {at_four:.2f}.",
    ),
}
for claim, (its_runs, then, since) in evidence.items():
    chapter.claim(claim, its_runs, rules[claim], then, cases[claim], since)
moved = f"The activation moves the ratio by {move['activation']:.0f}%, the lags by {move['lags']:.0f}%, and a seed by {move['seed']:.0f}%."
chapter.claim("settings_matter_little", settings, little, moved)
chapter.verdicts(closest)

# %% jupyter={"source_hidden": true}
# Put the main numbers in results.json
validated = pick(early[ahead], rows="validation rows", rivals="rivals on training rows").median()
fitted = typical.h1.xs(("all fitting rows", "rivals on all rows", "quarterly change"))
over_ars = rivals.iloc[:2].mean() * (1 / ars).mean(axis=1)
for name, each in {
    "": full,
    "shifted_": shifted,
    "validation_": validated,
    "stopping_": gain,
}.items():
    chapter.values(**each.add_prefix(f"{name}ratio_"))
chapter.values(
    **over_ars.add_prefix("rolling_ratio_"),
    **move.add_suffix("_move"),
    fitting_quarters=sample.fitting.count(),
    test_quarters=len(test),
    fitting_ratio_h1=fitted["full sample", "best of the trained"],
    least_ratio_h1=runs.h1.xs("test period").min(),
    years_split_ratio_h1=cured.h1.xs("whole years").mean(),
    rolling_over_same_lags=over_ar5.iloc[:2].mean(),
    validation_chance=chance["validation rows"],
    test_chance=chance["test period"],
)

# %% jupyter={"source_hidden": true}
# Draw the figure that stands beside the answer at the top
by_reading = early.both.groupby(level=early.index.names[:-1], sort=False).median()
since = {key: study.summarise(later.ratios(each))["both"] for key, each in losses.items()}
strips = {
    "The fitting sample": by_reading["all fitting rows"].droplevel("rivals"),
    "Its validation rows": by_reading["validation rows"].droplevel("rivals"),
    "The test period": by_reading["test period"].droplevel("rivals"),
    f"Refitted, {chapter.span(sample.inflation[later.periods])}": pd.Series(since),
}
figure, (axis,) = plots.panels(1, height=3.1)
for k, (name, marker) in enumerate(zip(which_rate, "os^", strict=False)):
    marks = [(x, row) for row, each in enumerate(strips.values()) for x in each.get(name, [])]
    x, row = np.reshape(marks, (-1, 2)).T
    axis.plot(
        x, row + 0.22 * (k - 1), marker, alpha=0.6, mew=0, markersize=5, label=name.capitalize()
    )
if not chapter.own:
    axis.axvline(printed[["h1", "h2"]].max(axis=None), color=plots.INK, ls="--", label="The paper")
axis.axvline(1, color=plots.GREY, linewidth=0.8)
axis.set_yticks(range(4), strips)
axis.set(ylim=(3.5, -0.5), xlabel="The network's error ÷ the best AR's (log scale)")
plots.log_scale(axis, "x")
plots.legend_above(figure, axis)
chapter.figure(
    figure,
    "answer",
    "Each mark is one way of reading the paper's method. To the left of one, the network has a lower mean "
    "squared error than all eight autoregressions, both one and two quarters ahead. The upper two rows "
    "score quarters that were used to choose it.",
    alt="Four rows of marks against a line at one.",
)

# %% [markdown] tags=["book"]
# We have neither the authors' data nor their code, and either could explain a difference. No list of
# readings is complete, and we did not vary these: percent changes in place of logarithms, the Central Bank's
# twelve-month average rate, other ways to adjust the series or to standardise it, and how often to refit. The paper's
# text also reports a tie or a loss at three and four quarters, where its Table 1 shows gains, and a loss from
# stopping at four, where its Table 2 shows 0.99. Our rules accept either version.

# %% [markdown]
# A forecaster can take three things from this chapter.
#
# 1. **Score a model on data that played no part in choosing it.** Rows that picked the stopping point, or the
#    best of many networks, will flatter it even though no weight was fitted to them.
# 2. **Split a seasonal series by whole years.** Any rule that takes every second quarter, or every third
#    month, falls into step with the calendar.
# 3. **Change something that should not matter,** such as the seed or the first observation. If the result
#    moves, you have learnt how much of it was luck.
#
# ## Run it on your data
#
# Pass a price index, monthly or quarterly, in [your own file](../own_data.md). In the notebook, set `data`
# in the cell of settings at the top. The paper's network needs some 16 years of data, so give a shorter
# series fewer hidden units.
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
# **2. Compute.** The list `stopped` holds all the networks that we trained by hand, and `winner` is the
# position of the best. Use `mse` to divide the winner's error on the validation rows by the median of all
# their errors on those rows.

# %% tags=["solution"]
on_held_rows = np.array([mse(theta, validation) for theta in stopped])
say(f"""
The ratio is {on_held_rows[winner] / np.median(on_held_rows):.2f}. All the networks had the same design and the
same data, so part of that gap is luck, which will not come again in the test period.
""")

# %% [markdown]
# **3. Change an assumption.** Offices publish percent changes, not changes in logarithms. Add
# `100 * np.expm1(sample.inflation / 100)` to `meanings`, and make it the only option of the choice
# `inflation`, keeping the other six choices. With two seeds, in what share of the runs on the test period is
# the column `both` below one?

# %% tags=["solution"]
meanings["percent change"] = 100 * np.expm1(sample.inflation / 100)
percent = em.Choice("inflation", "What is inflation?", {"percent change": "Offices publish it."})
others = [choice for choice in choices if choice.name != "inflation"]
added = em.Grid([*others, percent], 2, seed).run(against_ars, jobs=chapter.jobs, threads=True)
say(f"""
The network wins in {(added.both["test period"] < 1).mean():.0%} of those runs. With logarithms, the share was
{by_meaning["test period", "quarterly change"]:.0%}.
""")

# %% [markdown]
# **4. Explore.** Give the network something to find. Simulate 400 periods of $y_t = \cos(3 y_{t-1}) + e_t$,
# with shocks of standard deviation 0.2. Fit `em.NeuralAR()` and `em.AR(5)` to the first half, and compare
# their one-step errors on the second. Then make the shocks larger.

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
# ## References
#
# - Hanafizadeh, P., Poursoltani, H. and Saketi, P. (1386/2008). On the forecasting power of neural
#   networks with early stopping and of autoregressions for inflation. *Tahghighat-e Eghtesadi* 81,
#   25-35. In Persian.
# - Marquardt, D. W. (1963). An algorithm for least-squares estimation of nonlinear parameters. *Journal
#   of the Society for Industrial and Applied Mathematics* 11(2).
# - Moshiri, S. and Cameron, N. (2000). Neural network versus econometric models in forecasting inflation.
#   *Journal of Forecasting* 19(3).
# - Stock, J. H. and Watson, M. W. (1998). A comparison of linear and nonlinear univariate models for
#   forecasting macroeconomic time series. NBER Working Paper 6607.

# %% jupyter={"source_hidden": true}
# Fill in the answer at the top, and close the run
chapter.finish()
