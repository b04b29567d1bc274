# %% [markdown]
# # Fuzzy forecasts of growth: did the winner see the answer?
#
# Zarra-Nezhad, Khodapanah, Kiani and Ebrahimi forecast Iran's annual growth with an ARIMA, a fuzzy
# ARIMA and a fuzzy neural network. The fuzzy ARIMA halves the ARIMA's error. It is built from the
# same inputs, so where does so large a gain come from?

# %% tags=["hide-input"]
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy.signal import lfilter
from scipy.stats import jarque_bera

import econ_models as em
from econ_models.chapter import plots, rules
from econ_models.chapter.core import Chapter
from econ_models.chapter.parameters import Count, Natural
from econ_models.chapter.prose import count, p_text, plain, problems, say, versus
from econ_models.data.countries import country_name
from econ_models.data.selection import (
    check_frequency,
    check_unbroken,
    covers,
    log_change,
    one_series,
    select_span,
)
from econ_models.errors import listing
from econ_models.models.arima import check_order

# %% tags=["parameters", "hide-input"]
# A file of your own, with growth rates or levels by year or finer.
data: str | None = None
# How to read that file; flags such as --sheet and --columns fill this in.
reading: dict = {}
# Whether the file holds levels, such as real GDP, to be turned into growth rates.
levels: bool = False
# A three-letter code from world_growth, or a column of your file; none is the series for Iran.
country: str | None = None
# The first year; none is the paper's, or else the data's first.
start: str | None = None
# The last year; none is the paper's, or else the data's last.
end: str | None = None
# How many of the last years to test on; none is the paper's share, 8 in 50.
test_years: Count | None = None
# The ARIMA's order p, d, q.
order: list[Natural] = [1, 0, 2]
# The membership, from 0 up to 1, that every fitted year must have in the fuzzy band.
level: float = 0
# At how many of the last years to refit every model in the audit. [quick: 8]
origins: Count = 24
# Cut the experiments down, for a class or a test.
quick: bool = False

# %% tags=["remove-input"]
chapter = Chapter("fuzzy_growth", globals())
paper = chapter.published
chapter.answer_here()

# %% [markdown]
# **After this chapter you can** fit a fuzzy regression as a linear programme, read the rules of an
# ANFIS, and detect a forecast that has seen its own outcome. The [primer](primer.ipynb) explains
# ARIMA, backtests and the accuracy measures.
#
# ## The data
#
# The paper uses Iran's growth of real GDP at 1376 prices, fits on 42 rates up to the Jalali year
# 1380, and tests on 1381 to 1388. Jalali year $Y$ starts in March of $Y + 621$. We lack that vintage.
# Our default is the closest one that we may ship, from the Penn World Table.

# %%
source = chapter.load("world_growth" if country else "iran_growth", frequency="Y")
check_frequency(source, "Y")
growth = one_series(source, country)
if levels:
    growth = 100 * np.expm1(log_change(growth))

papers_sample = not (country or data) and covers(growth, "1960", "2009")
span = ("1339", "1388") if papers_sample and chapter.calendar == "jalali" else (None, None)
growth = select_span(growth, start or span[0], end or span[1], at_least=20)
check_unbroken(growth)

held_out = test_years or max(round(0.16 * len(growth)), 4)
if len(growth) - held_out < 14:
    raise em.InputError(
        f"Testing on {held_out} of {len(growth)} years leaves fewer than 14 to fit on."
    )
training, outcome = growth.iloc[:-held_out], growth.iloc[-held_out:]

# %%
subject = growth.name if data else country_name(country or "IRN")
unit = "Growth (%)" if levels or not (data or span[0]) else "Growth (fraction)"
unit = "Value, in the file's units" if data and not levels else unit
printed = pd.DataFrame(paper["forecasts"]).set_index("year")

figure, axis = plt.subplots(figsize=(plots.WIDTH, 2.9))
plots.line(axis, training, "o-", label="Fitting years")
plots.line(axis, outcome, "o-", label="Test years")
if span[0]:
    axis.plot(printed.actual, "x--", color=plots.INK, label="Outcomes printed in the paper")
axis.set_ylabel(unit)
plots.legend_above(figure, axis)
chapter.figure(
    figure, "growth", f"{subject}, {chapter.span(growth)}.", alt="The series against time."
)

# %% [markdown]
# ## The method
#
# ### Fuzzy regression
#
# An ordinary regression has exact coefficients and a random error. Tanaka's has no error, and vague
# coefficients. Each is a triangular *fuzzy number* $(c_j, s_j)$: its *membership* is 1 at the centre
# $c_j$ and falls to 0 at a distance $s_j$, the spread. A prediction is then a triangle too. We want
# the least total spread that gives every observation a membership of at least $\lambda$ (the paper's
# $h$):
#
# $$
# \min_{c,\; s \ge 0} \sum_j s_j \sum_t |x_{t,j}| \quad \text{subject to} \quad
# \Big| y_t - \sum_j c_j x_{t,j} \Big| \le (1 - \lambda) \sum_j s_j |x_{t,j}|.
# $$
#
# This is a linear programme. Here is the example of Tanaka, Hayashi and Watada (1989), whose five
# outcomes have spreads of their own.

# %%
example = paper["tanaka"]
design = pd.DataFrame({"Intercept": 1, "Slope": example["x"]})
tanaka = em.fuzzy_regression(design, example["y"], target_spreads=example["spreads"])

# %%
figure, (left, right) = plots.panels(2, height=2.5)
centre, spread = tanaka.loc["Intercept"]
left.plot(centre + spread * np.array([-1.3, -1, 0, 1, 1.3]), [0, 0, 1, 0, 0])
left.set(xlabel="Value of the intercept", ylabel="Membership")
middle, reach = design @ tanaka.centre, design @ tanaka.spread
right.fill_between(design.Slope, middle - reach, middle + reach, alpha=0.2, linewidth=0)
right.plot(design.Slope, middle)
right.errorbar(design.Slope, example["y"], example["spreads"], fmt="o", color=plots.INK)
right.set(xlabel="x", ylabel="y", xticks=example["x"])
ours, theirs = (
    listing(f"({c:.2f}, {s:.2f})" for c, s in pairs)
    for pairs in (tanaka.to_numpy(), example["fit"])
)
chapter.figure(
    figure,
    "membership",
    f"A triangular membership, and the band of the example. Our intercept and slope are {ours}; "
    f"the published ones are {theirs}.",
    alt="A triangle, and a straight band that just covers five vertical bars.",
)

# %% [markdown]
# ### Fuzzy ARIMA
#
# Tseng and others (2001) fit an ARIMA, keep its residuals $e_t$, and run that programme on the same
# terms. For the paper's order:
#
# $$
# y_t = (c_0, s_0) + (c_1, s_1)\, y_{t-1} + (c_2, s_2)\, e_{t-1} + (c_3, s_3)\, e_{t-2}.
# $$
#
# In the objective, each lag's spread is weighted by its absolute partial autocorrelation (for $y$) or
# autocorrelation (for $e$). The forecast is the centre of the triangle, and its feet are the worst and
# best case. Only the few most extreme years touch the band, so they alone decide the coefficients.
#
# ### ANFIS
#
# Jang's (1993) adaptive neuro-fuzzy inference system blends rules such as "if last year's growth was
# low, then $y_t = a_1 + b_1 y_{t-1}$". With membership functions $\mu_k$,
#
# $$
# \hat y_t = \sum_k \frac{w_k}{\sum_i w_i}\,(a_k + b_k\, y_{t-1}), \qquad w_k = \mu_k(y_{t-1}).
# $$
#
# With several inputs, $w_k$ is a product of memberships, one for each. *Hybrid learning* alternates
# two steps: least squares for the $a_k$ and $b_k$, and gradient descent for the shapes of the $\mu_k$.

# %%
figure = plots.layers(
    {
        "Input": ["y[t−1]"],
        "1. Memberships": ["low", "medium", "high"],
        "2. Strengths": ["w₁", "w₂", "w₃"],
        "3. Shares": ["w₁ / Σw", "w₂ / Σw", "w₃ / Σw"],
        "4. Rules": [f"× (a{k} + b{k} y[t−1])" for k in "₁₂₃"],
        "5. Sum": ["forecast"],
    },
    one_to_one=(1, 3),
)
chapter.figure(
    figure,
    "anfis_layers",
    "The five layers of an ANFIS with one input and three rules.",
    alt="One input feeds three memberships, which weight three linear rules that are summed.",
)

# %% [markdown]
# ## Replication
#
# ### Tests before the fit
#
# The paper first tests for a unit root, and applies the BDS test to look for nonlinearity. On a raw
# series BDS rejects under any dependence, linear or not, so we also apply it to the ARIMA's residuals.

# %%
check_order(order)
arima = em.ARIMA(tuple(order)).fit(training)
roots = em.unit_root_tests(training, trend="ct")
bds = {"series": em.bds_test(training), "residuals": em.bds_test(arima.resid)}
normality = jarque_bera(arima.resid.dropna())

# %% tags=["hide-input"]
table = roots.assign(Published=pd.Series(paper["unit_root"]))
chapter.table(
    table, "unit_roots", "Unit-root tests with a constant and a trend, on the fitting years.", 2
)
table = pd.concat(bds, axis=1).set_axis(
    ["z, series", "p, series", "z, residuals", "p, residuals"], axis=1
)
table["Published p"] = paper["bds_p"]
chapter.table(
    table,
    "bds",
    "BDS tests. The paper's statistics are not on the z scale, so compare p-values.",
    2,
)
table = pd.DataFrame([normality, paper["jarque_bera"]], ["Ours", "Published"], ["Statistic", "p"])
chapter.table(
    table,
    "normality",
    "The Jarque-Bera test of the ARIMA's residuals. The paper reads its result as normality, but a "
    "small p-value rejects normality.",
    digits=2,
)
chapter.record(adf=roots.statistic["ADF"], phillips_perron=roots.statistic["Phillips-Perron"])

# %%
chapter.figure(
    plots.correlogram(training, 12),
    "correlogram",
    "Autocorrelations of the fitting years, from which the paper chooses its order. White noise stays "
    "in the grey band 95% of the time.",
    alt="Two bar charts of correlation against lag.",
)

# %% [markdown]
# ### The three models
#
# The paper chose its ANFIS by trial: one lag and three memberships, each a difference of two sigmoids.
# We fit that one. We also repeat the trial, scoring on the last quarter of the fitting years, so that
# the test years play no part in it.

# %%
models = {
    "ARIMA": em.ARIMA(tuple(order)),
    "Fuzzy ARIMA": em.FuzzyARIMA(tuple(order), level),
    "ANFIS": em.ANFIS(lags=1, memberships=3, shape="sigmoids"),
}
fits = {name: model.fit(training) for name, model in models.items()}
fuzzy, anfis = fits["Fuzzy ARIMA"], fits["ANFIS"]
trial = em.anfis_trial(training)

# %% tags=["hide-input"]
columns = {
    ("ARIMA", "ours"): arima.params.drop("sigma2").rename({"mean": "const"}),
    ("ARIMA", "published"): paper["arima"],
    ("Fuzzy centre", "ours"): fuzzy.params,
    ("Fuzzy centre", "published"): paper["fuzzy_centres"],
    ("Fuzzy spread", "ours"): fuzzy.spreads,
    ("Fuzzy spread", "published"): paper["fuzzy_spreads"],
}
table = pd.DataFrame({name: pd.Series(values) for name, values in columns.items()})
table = table.loc[sorted(table.index, key=lambda name: (name != "const", name))]
chapter.table(table, "coefficients", "Coefficients. The ARIMA's constant is its mean.")
table = trial.drop(columns="model").dropna().rename(lambda rank: rank + 1).rename_axis("rank")
chapter.table(table.head(5), "anfis_trial", "The best five ANFIS of the trial.", 4)
rank = 1 + list(trial.model).index(models["ANFIS"])
say(f"""
Of the {len(trial)} candidates, {len(table)} have few enough rules for the sample.
{f"The paper's choice ranks number {rank}." if rank <= len(table) else "The paper's choice is not among them."}
{"" if arima.converged else "The ARIMA's fit did not converge, so read its results with care."}
Fitted on all the fitting years, the rules of the paper's ANFIS read:
""")
say("\n".join(f"- {plain(rule)}" for rule in anfis.rules()))

# %%
grid = np.linspace(training.iloc[:-1].min(), training.iloc[:-1].max(), 200)
untrained = replace(models["ANFIS"], epochs=0).fit(training).system
figure, (left, right) = plots.panels(2, height=2.7)
left.plot(grid, untrained.grades(grid), ":", color=plots.GREY)
left.plot(grid, anfis.system.grades(grid))
left.set(xlabel=f"{unit}, a year before", ylabel="Membership")
right.plot(training.shift(), training, "o", color=plots.GREY)
right.plot(grid, anfis.system.predict(grid))
right.set(xlabel=f"{unit}, a year before", ylabel=unit)
chapter.figure(
    figure,
    "anfis_memberships",
    "Left: the memberships before learning (dotted) and after. Right: the function that they give, "
    "over the fitting years.",
    alt="Three overlapping humps, and a curve through a scatter of points.",
)

# %% [markdown]
# ### The test
#
# As in the paper, the parameters stay fixed, and each test year is forecast from the years before it.

# %%
forecasts = pd.DataFrame({name: fit.apply(growth).fitted for name, fit in fits.items()})
forecasts = forecasts.loc[outcome.index]
scores = em.accuracy(outcome, forecasts)
printed_scores = em.accuracy(printed.actual, printed[list(models)])

# %% tags=["hide-input"]
table = pd.concat([outcome.rename("Outcome"), forecasts], axis=1).rename_axis("Year")
chapter.table(table, "forecasts", "Our one-step forecasts of the test years.", 4)
table = printed.rename(columns={"actual": "Outcome"}).rename_axis("Year")
chapter.table(
    table, "published_forecasts", "The paper's three tables of forecasts for Iran, as published.", 4
)
table = pd.concat(
    {"Ours": scores, "Published": pd.DataFrame(paper["accuracy"]).T, "Recomputed": printed_scores}
)
chapter.table(
    table,
    "accuracy",
    "Accuracy: ours, as the paper prints it, and as we recompute it from its printed forecasts."
    + " MAPE is undefined, because an outcome is zero." * bool((outcome == 0).any()),
    digits={"MAE": 4, "RMSE": 4, "MAPE": 1, "Theil": 4},
)
design_ratio = scores.RMSE.div(scores.RMSE["ARIMA"])
chapter.record(**{f"rmse_{name.lower().replace(' ', '_')}": v for name, v in scores.RMSE.items()})
chapter.record(
    design_ratio_fuzzy=design_ratio["Fuzzy ARIMA"], design_ratio_anfis=design_ratio["ANFIS"]
)
say(f"""
In our run the fuzzy ARIMA's RMSE is {versus(design_ratio["Fuzzy ARIMA"])} the ARIMA's, and the ANFIS's
is {versus(design_ratio["ANFIS"])} it. In the paper's table the fuzzy ARIMA's is
{versus(printed_scores.RMSE["Fuzzy ARIMA"] / printed_scores.RMSE["ARIMA"])} the ARIMA's.
""")

# %%
band = fuzzy.apply(growth).fitted_band
figure, axis = plt.subplots(figsize=(plots.WIDTH, 3))
plots.band(axis, *band, label="Worst to best case")
plots.line(axis, fuzzy.apply(growth).fitted, label="Centre")
plots.line(axis, growth, "o", color=plots.INK, label="Outcome")
axis.axvline(plots.years(training)[-1] + 0.5, color=plots.GREY, linestyle="--")
axis.set_ylabel(unit)
plots.legend_above(figure, axis)
chapter.figure(
    figure,
    "fuzzy_band",
    "The fuzzy band. It covers every fitting year by construction; the test years are right of the "
    "dashed line.",
    alt="A shaded band over time, with the outcomes as points.",
)

# %% [markdown]
# ## Audit
#
# ### The published forecasts contain their own year's error
#
# This section uses only the numbers that the paper prints, whatever data the rest of the page runs on.
# The paper's fitted equation ends in $e_t$, the ARIMA's error in the very year that is forecast. Nobody
# knows $e_t$ until that year is over. We rebuild the published forecasts with it and without it.

# %%
same_year_error = printed.actual - printed.ARIMA
centres = paper["fuzzy_centres"]
known_in_advance = centres["const"] + centres["ar1"] * printed.actual.shift()

mismatch = (printed["Fuzzy ARIMA"] - known_in_advance - same_year_error).abs().max()
corrected = printed.assign(**{"Fuzzy ARIMA": printed["Fuzzy ARIMA"] - same_year_error})
corrected_scores = em.accuracy(printed.actual, corrected[list(models)])

# %%
figure, (left, right) = plots.panels(2, height=3.2)
left.axline((0, 0), slope=1, color=plots.GREY, linewidth=0.8)
left.plot(same_year_error, printed["Fuzzy ARIMA"] - known_in_advance, "o", color=plots.RED)
left.set(xlabel="The same year's ARIMA error", ylabel="Fuzzy forecast less its known part")
left.locator_params(nbins=5)
right.plot(printed.actual, "o-", color=plots.INK, label="Outcome")
right.plot(printed["Fuzzy ARIMA"], "s-", color=plots.RED, label="As published")
right.plot(corrected["Fuzzy ARIMA"], "^--", color=plots.BLUE, label="Without that error")
right.set(xlabel="Jalali year", ylabel="Iran's growth (fraction)")
right.legend()
chapter.figure(
    figure,
    "lookahead",
    "The paper's fuzzy forecasts. Left: the part that last year's growth does not explain equals the "
    "ARIMA's error in the year being forecast. Right: the forecasts with and without that part.",
    alt="Seven points on the 45-degree line, and a forecast that goes flat once it is corrected.",
)

# %% tags=["remove-input"]
chapter.table(
    corrected_scores.sort_values("RMSE"),
    "without_lookahead",
    "The paper's ranking, with the same year's error removed from its fuzzy forecasts.",
    {"MAE": 4, "RMSE": 4, "MAPE": 1, "Theil": 4},
)
as_printed, without = (each.RMSE["Fuzzy ARIMA"] for each in (printed_scores, corrected_scores))
place = ["first", "second", "last"][int(corrected_scores.RMSE.rank()["Fuzzy ARIMA"]) - 1]
chapter.record(published_fuzzy_rmse=as_printed, fuzzy_rmse_without_lookahead=without)
chapter.record(lookahead_mismatch=mismatch)
say(f"""
The equation with $e_t$ gives the published forecasts to within {mismatch:.5f}, in all
{known_in_advance.count()} years whose previous outcome is printed. Without $e_t$ the RMSE is
**{without:.4f}**, not {as_printed:.4f}, and the fuzzy ARIMA comes **{place}** of the three.

The term comes with the model's equation, where it stands for the unknown shock. It is easy to carry it into
the forecasts, and nothing suggests intent.
""")

# %% [markdown]
# ### How to spot look-ahead, and how to test for it
#
# There are three signs. A gain is large, though the winner has no information that the loser lacks. A
# forecast turns in the same period as the outcome, when a true one turns a period late. Or a term
# on the right of the equation has the same date as the left.
#
# The test is mechanical. **Change the outcome, and compute its forecast again. Nothing may move.** We
# shift the last outcome, for our forecast and for one that adds $e_t$ as the paper does.


# %%
def sound(series):
    return fuzzy.apply(series).fitted.iloc[-1]


def leaky(series):
    return sound(series) + arima.apply(series).resid.iloc[-1]


shifted = growth.copy()
shifted.iloc[-1] += 1
moves = {rule.__name__: rule(shifted) - rule(growth) for rule in (sound, leaky)}

# %%
say(
    f"Adding 1 to the outcome moves our forecast by {moves['sound']:.2f}, and the other by {moves['leaky']:.2f}."
)

# %% [markdown]
# ### Rolling origins
#
# A few test years are little evidence. We refit every model at each of many origins, and add two
# rivals that need no model.

# %%
first_origin = growth.index[-1 - max(min(origins, len(growth) - 16), 4)]
rivals = {"Mean": em.Mean(), "Last year": em.LastValue()}
rolling = em.backtest(models | rivals, growth, first_origin, on_failure="record", jobs=chapter.jobs)
errors = rolling.errors()
rmse = (errors**2).mean() ** 0.5


def p_better(first, second):
    return em.diebold_mariano(errors[first], errors[second], alternative="less").pvalue


# %% tags=["hide-input"]
table = pd.DataFrame(
    {
        "RMSE": rmse,
        "MAE": errors.abs().mean(),
        "RMSE over ARIMA's": rmse / rmse["ARIMA"],
        "p, beats ARIMA": {name: p_better(name, "ARIMA") for name in errors},
        "In the 90% set": em.model_confidence_set(errors**2).included,
    }
).sort_values("RMSE")
chapter.table(table.rename_axis(None), "rolling", f"One-step forecasts at {len(errors)} origins.")

bands = [models["Fuzzy ARIMA"].fit(growth[:origin]) for origin in errors.index]
edges = {
    "Fuzzy band": [fit.band(1) for fit in bands],
    "ARIMA, 95% interval": [fit.arima.interval(1) for fit in bands],
}
coverage = {}
for name, pairs in edges.items():
    low, high = (pd.concat(side) for side in zip(*pairs, strict=True))
    coverage[name] = [100 * growth[low.index].between(low, high).mean(), (high - low).mean()]
coverage = pd.DataFrame(coverage, ["Outcomes covered (%)", "Mean width"]).T
chapter.table(
    coverage, "coverage", "The two kinds of interval at those origins.", {"Outcomes covered (%)": 0}
)
rolling_ratio = rmse / rmse["ARIMA"]
chapter.record(
    rolling_ratio_fuzzy=rolling_ratio["Fuzzy ARIMA"],
    rolling_ratio_anfis=rolling_ratio["ANFIS"],
    rolling_ratio_mean=rolling_ratio["Mean"],
    band_coverage=coverage.iloc[0, 0] / 100,
    origins=len(errors),
)
say(f"""
The lowest RMSE belongs to *{table.index[0]}*, and {table["In the 90% set"].sum()} of the {len(table)}
methods cannot be told from the best. The fuzzy band covers {coverage.iloc[0, 0]:.0f}% of the outcomes,
and its width is {versus(coverage.iloc[0, 1] / coverage.iloc[1, 1])} that of the ARIMA's interval.
{problems(rolling)}
""")

# %% [markdown]
# ### Does fuzzy ARIMA need less data?
#
# The paper gives two reasons why fuzzy ARIMA beats ANFIS: the series is linear, and the sample is short. If
# the second is right, it should lead on short samples, and by more than on long ones. We forecast the same
# years from windows of several lengths, refitting every fourth year.

# %%
scored = min(16, len(growth) // 3, 2 * origins)
lengths = np.unique(np.linspace(12, len(growth) - scored, 3 if quick else 5).round().astype(int))
by_length, trouble = {}, 0
for length in lengths:
    run = em.backtest(
        models,
        growth,
        growth.index[-1 - scored],
        window=length,
        refit=4,
        on_failure="record",
        jobs=chapter.jobs,
    )
    by_length[length] = (run.errors() ** 2).mean() ** 0.5
    trouble += len(run.failures)
by_length = pd.DataFrame(by_length).T

# %%
figure, axis = plt.subplots(figsize=(plots.WIDTH, 2.9))
for name, marker in zip(models, plots.MARKERS, strict=False):
    axis.plot(by_length[name], marker=marker, label=name)
axis.set(xlabel="Years in the fitting window", ylabel="RMSE, log scale", xticks=lengths)
plots.log_scale(axis)
plots.legend_above(figure, axis)
chapter.figure(
    figure,
    "training_length",
    f"Error over the last {scored} years, by the length of the window. "
    f"{count(trouble, 'forecast')} had a fit that failed or did not converge.",
    alt="Three lines of error against window length.",
)

# %% [markdown]
# ## Verdicts

# %% tags=["hide-input"]
chapter.judge(
    "stationary",
    rules.weakest(*(rules.decision(p, published_rejects=True) for p in roots.p)),
    listing(f"{name} {row.statistic:.2f} ({p_text(row.p)})" for name, row in roots.iterrows())
    + ".",
)
rejections = {name: (test.p < 0.05).sum() for name, test in bds.items()}
chapter.judge(
    "linear",
    rules.pattern(pd.concat(bds).p.dropna() >= 0.05),
    f"""At 5%, BDS rejects in {rejections["series"]} of 5 dimensions for the series, and in
    {rejections["residuals"]} for the ARIMA's residuals. It is unreliable on so few observations.""",
)


def beats(first, second):
    in_design = scores.RMSE[first] / scores.RMSE[second]
    return rules.beats(in_design, rmse[first] / rmse[second], p_better(first, second))


best = scores.dropna(axis=1).idxmin() == "Fuzzy ARIMA"
chapter.judge(
    "fuzzy_best",
    rules.weakest(
        rules.pattern(best), beats("Fuzzy ARIMA", "ARIMA"), beats("Fuzzy ARIMA", "ANFIS")
    ),
    f"""It is best on {best.sum()} of {len(best)} measures in the test years. At rolling origins its
    RMSE is {versus(rolling_ratio["Fuzzy ARIMA"])} the ARIMA's. The paper's own forecasts contain the
    same year's error; without it their RMSE is {without:.4f}, {place} of the three.""",
)
chapter.judge(
    "anfis_beats_arima",
    beats("ANFIS", "ARIMA"),
    f"""Its RMSE is {versus(design_ratio["ANFIS"])} the ARIMA's in the test years, and
    {versus(rolling_ratio["ANFIS"])} it over {len(errors)} origins ({p_text(p_better("ANFIS", "ARIMA"))}).""",
)
lead = (by_length["Fuzzy ARIMA"] / by_length["ANFIS"]).dropna()
helps = lead.iloc[:-1] < min([1, *lead.iloc[-1:]])
chapter.judge(
    "less_data",
    rules.pattern(helps),
    f"""It leads ANFIS, and by more than on the longest window, on {helps.sum()} of the
    {len(helps)} shorter windows. It beats the ARIMA on {(by_length["Fuzzy ARIMA"] < by_length["ARIMA"]).sum()} of all {len(lengths)}.""",
)
chapter.verdicts()

# %% [markdown]
# ## What the paper leaves open
#
# - **The current residual.** Its equation 15 has $e_t$ in the constraints; its application, equation
#   28, does not. We follow the application, for the reason computed below.
# - **The objective.** It gives Tanaka's total spread and Tseng's weighted one. We use Tseng's, with
#   weight one on the constant.
# - **Misprints.** Its equation 9 omits the absolute values. Its formula for Theil's coefficient is not
#   the one that its table follows, which is the one that we use.
# - **ANFIS.** It gives no starting values or number of epochs. We start from evenly spaced
#   memberships and run 100.

# %%
others = {
    "Fuzzy ARIMA, total spread": em.FuzzyARIMA(tuple(order), level, objective="total"),
    "ANFIS, chosen by our trial": trial.model[0],
    "ANFIS, 10 epochs": em.ANFIS(epochs=10),
    "ANFIS, 500 epochs": em.ANFIS(epochs=500),
    "ARIMA, order by BIC": em.ARIMA((2, order[1], 2), select="bic"),
}
run = em.backtest(models | others, growth, training.index[-1], refit=False, on_failure="record")
table = run.accuracy().droplevel(["series", "step"])[["MAE", "RMSE"]].rename_axis(None)
chapter.table(table, "choices", "Errors in the test years under other choices.", 4)
total = table.RMSE["Fuzzy ARIMA, total spread"]
say(f"""
With Tanaka's objective the fuzzy ARIMA's RMSE is {versus(total / table.RMSE["Fuzzy ARIMA"])} that with
Tseng's, and {versus(total / table.RMSE["ARIMA"])} the ARIMA's.
""")

# %% tags=["hide-input"]
p, d, q = order
changes = np.diff(training.to_numpy(), d)
ar, ma = arima.params.filter(like="ar"), arima.params.filter(regex=r"^ma\d")
shocks = pd.Series(lfilter([1, *-ar], [1, *ma], changes - arima.params.get("mean", 0)))
terms = [pd.Series(changes).shift(i + 1) for i in range(p)] + [
    shocks.shift(j + 1) for j in range(q)
]
terms = pd.concat([pd.Series(1.0, shocks.index), *terms], axis=1, ignore_index=True).dropna()
collapsed = em.fuzzy_regression(terms, (changes - shocks)[terms.index])

mean, ar1, ma1, ma2 = paper["arima"].values()
e = same_year_error
rest = printed.ARIMA - mean - ar1 * (printed.actual.shift() - mean) - ma1 * e.shift()
implied = (rest * e.shift(2)).sum() / (e.shift(2) ** 2).sum()
chapter.record(largest_spread_with_current_residual=collapsed.spread.max(), implied_ma2=implied)
say(f"""
With $e_t$ in the constraints, they become the ARIMA's own identity, which holds exactly. The largest
spread is then {collapsed.spread.max():.6f}: the band collapses, and nothing fuzzy is left.

The paper's printed ARIMA forecasts imply a second moving-average coefficient of {implied:.3f}, where it
prints {ma2}. Two digits were probably swapped.
""")

# %%
chapter.answer(f"""
- The paper's winning forecasts contain the error of the year that they forecast. Without it their RMSE
  is **{without:.4f}**, not {as_printed:.4f}: {place} of the three.
- On this run's data ({plain(subject)}), without that term, the fuzzy ARIMA's error at rolling origins is
  **{versus(rolling_ratio["Fuzzy ARIMA"])}** the ARIMA's, and the ANFIS's is {versus(rolling_ratio["ANFIS"])} it.
- The plain mean's error is **{versus(rolling_ratio["Mean"])}** the ARIMA's.
""")

# %% [markdown]
# ## Run it on your data
#
# Name another country, or pass [your own file](../own_data.md).
#
# ```text
# econ-models run fuzzy_growth -p country TUR --out turkey
# econ-models run fuzzy_growth --data gdp.xlsx -p levels true --out mine
# ```
#
# ## Exercises
#
# **1. Derive.** For a fuzzy regression on a constant alone, with $\lambda = 0$, find the centre and the
# spread. What does one outlier do to the forecast?
#
# <details><summary>Solution</summary>
#
# The constraints say $c - s \le \min_t y_t$ and $c + s \ge \max_t y_t$. The least spread is half the
# range, and the centre is the midrange. An outlier moves the forecast by half its size, however long
# the sample; it moves the mean by its size over $T$.
#
# </details>
#
# **2. Compute.** Raise the membership level from 0 to 0.5. What happens to the centres and the spreads?

# %% tags=["solution"]
low, high = (em.FuzzyARIMA(tuple(order), each).fit(training) for each in (0, 0.5))
say(f"""
The centres move by at most {(high.params - low.params).abs().max():.4f}, and the total spread is
multiplied by {high.spreads.sum() / low.spreads.sum():.2f}. The level only rescales the constraints.
""")

# %% [markdown]
# **3. Change an assumption.** Look-ahead also enters through the choice of a model. Choose the ANFIS
# by its error in the test years, and compare that error with the one of our trial.

# %% tags=["solution"]
candidates = {str(model): model for model in trial.dropna().model}
run = em.backtest(candidates, growth, training.index[-1], refit=False, on_failure="record")
test_rmse = (run.errors() ** 2).mean() ** 0.5
say(f"""
Chosen on the test years, the RMSE is {test_rmse.min():.4f}. Chosen on the fitting years, it is
{test_rmse[str(trial.model[0])]:.4f}. {"They agree here, by luck." if test_rmse.idxmin() == str(trial.model[0]) else ""} The first can never be
the higher, and only the second way is open to a forecaster.
""")

# %% [markdown]
# **4. Explore.** Tseng and others drop the observations that touch the band, and fit again. Does that
# help out of sample, across countries?
#
# <details><summary>A way in</summary>
#
# At each origin, find the years that lie on `fitted_band`, remove their rows from the design, and call
# `em.fuzzy_regression` again. Score the centre and the band's coverage. Decide how many years to drop
# before you look at any test error.
#
# </details>
#
# ## References
#
# - Zarra-Nezhad, M., Khodapanah, M., Kiani, P. and Ebrahimi, S. (1392/2013). On fuzzy ARIMA and a
#   fuzzy neural network in forecasting Iran's economic growth. In Persian.
# - Jang, J.-S. R. (1993). ANFIS: adaptive-network-based fuzzy inference system. *IEEE Transactions on
#   Systems, Man, and Cybernetics* 23(3).
# - Tanaka, H., Hayashi, I. and Watada, J. (1989). Possibilistic linear regression analysis for fuzzy
#   data. *European Journal of Operational Research* 40(3).
# - Tseng, F.-M., Tzeng, G.-H., Yu, H.-C. and Yuan, B. J. C. (2001). Fuzzy ARIMA model for forecasting
#   the foreign exchange market. *Fuzzy Sets and Systems* 118.

# %%
chapter.finish()
