# %% [markdown]
# # Fuzzy forecasts of growth: did the winner see the answer?
#
# Zarra-Nezhad, Khodapanah, Kiani and Ebrahimi (2013) forecast economic growth with three methods. One is the
# ARIMA, the standard linear model of a time series. The other two are *fuzzy*: they replace exact numbers and
# sharp categories by vague ones, in the hope of needing less data. Do they forecast better?

# %% [markdown] tags=["book"]
# For Iran, the authors' fuzzy version of the ARIMA wins by a wide margin, with about half the error of the
# ordinary one. Yet the two use the same information. Where could so large a gain come from?

# %% jupyter={"source_hidden": true}
# Imports
from dataclasses import replace
from functools import cache, partial

import numpy as np
import pandas as pd
from scipy.optimize import linprog
from scipy.special import expit
from scipy.stats import jarque_bera

import econ_models as em
from econ_models.chapter import Chapter, Count, Natural, plots, say
from econ_models.studies import fuzzy_growth as study

# %% tags=["parameters"] jupyter={"source_hidden": true}
# A file of your own, with growth rates or levels by year or finer.
data: str | None = None
# How to read that file; flags such as --sheet and --columns fill this in.
file_options: dict = {}
# Whether the file holds levels, such as real GDP, to be turned into growth rates.
levels: bool = False
# A country's name or code, such as Turkey or TUR, or a column of your file; none is Iran.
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
# At how many of the last years to refit every model. [quick: 4]
origins: Count = 24
# How many other countries to try the paper's design on; none is all. [quick: 4]
others: Count | None = None
# How many seeds the bootstrap gets under each reading. [quick: 2]
seeds: Count = 20
# The seed from which all the others are spawned.
seed: Natural = 0
# Cut the experiments down, for a class or a test.
quick: bool = False

# %% jupyter={"source_hidden": true}
# Check the settings, and read the paper's printed numbers
chapter = Chapter("fuzzy_growth", globals())
paper, jobs = chapter.published, chapter.workers
printed = pd.DataFrame(paper["forecasts"]).set_index("year")

# %% [markdown] tags=["answer"] figure="answer" holds="1.8 < rmse_repaired / rmse_as_published < 2.2 and tie > 0.2 and all((later[c].word == 'holds').mean() < 0.5 for c in ('fuzzy_best', 'anfis_beats_arima')) and main.ratio.min() > 0.5 and shown['other countries', 'fuzzy, closest reading'].word == 'holds'"
# **The winning forecasts contain part of the answer.** The paper's equation ends in a term for the ARIMA's error in
# the year being forecast, which nobody knows until that year is over. The term was carried into the forecasts,
# apparently by mistake. We can show this from the paper's own tables. Without the term, the fuzzy ARIMA's error
# doubles, and it is no better than the ordinary ARIMA.
#
# We then repeat the study without that term, on similar series for Iran, in later years, and in
# {eval}`len(abroad.T)` other countries. Under most readings of the paper, neither fuzzy method forecasts better than
# the ordinary ARIMA. Under some, our closest among them, the fuzzy ARIMA has a modest lead abroad, but never
# one near the published size.

# %% [markdown] tags=["otherwise"]
# For {eval}`subject`, over {eval}`years`, the fuzzy ARIMA's mean squared error is **{eval}`versus(mine.ratio)`** the
# ARIMA's, at our closest reading of the paper. That of the fuzzy network, ANFIS, is **{eval}`versus(theirs.ratio)`** the ARIMA's.

# %% [markdown]
# **After this chapter you can** fit a fuzzy regression as a linear programme, read the rules of a fuzzy
# network, and catch a forecast that has seen its own outcome. The [primer](primer.ipynb) explains the ARIMA
# and how forecasts are scored.
#
# ## The data
#
# The models are fitted to the earlier years of one annual series, and then forecast each of its last years.

# %% jupyter={"source_hidden": true}
# Load and draw the series
source = chapter.load("world_growth" if country else "iran_growth", frequency="Y")
sample = study.select(source, country, levels, (start, end), test_years, chapter.own)
growth, fitting, test = sample.growth, sample.fitting, sample.test
subject = growth.name if data else study.country_name(growth.name if country else "IRN")
unit = "Growth (fraction)" if sample.papers_years and not levels else "Growth (%)"
unit = "Value, in the file's units" if data and not levels else unit
sources, irans = {"our series": growth}, sample.papers_years and not (start or end or levels)
if irans:
    world = chapter.load("world_growth", main=False) / 100
    sources["the World Bank's"] = world.IRN[: growth.index[-1]]

figure, (axis,) = plots.panels(1)
plots.line(axis, fitting, "o-", label="Fitting years")
plots.line(axis, test, "o-", label="Test years")
if irans:
    axis.plot(printed.actual, "x--", color=plots.INK, label="Outcomes that the paper prints")
axis.set_ylabel(unit)
plots.legend_above(figure, axis)
chapter.figure(figure, "growth", f"{subject}, {chapter.span(growth)}.", alt="A time plot.")

# %% [markdown] holds="test.std() < fitting.std() / 2"
# The paper uses the growth of Iran's real GDP. It fits on 42 years that end in 1380 of the Jalali calendar, and
# tests on the next eight. Jalali year $Y$ begins in March of $Y + 621$, so the test runs from 2002 to 2009.
#
# We do not have the authors' series, and national accounts are revised heavily. We use the Penn World Table's, which
# is the closest that we may pass on, and also try the World Bank's. Our test years differ from the paper's by
# {eval}`100 * np.abs(test - printed.actual.to_numpy()).mean():.1f` percentage points on average. The fitting years include the
# oil boom, the revolution and the war with Iraq, and the test years are much calmer.

# %% [markdown] tags=["otherwise"]
# This run fits on {eval}`chapter.span(fitting)`, and tests on {eval}`chapter.span(test)`.

# %% [markdown]
# ## The methods
#
# ### The ARIMA
#
# Write $g_t$ for growth in year $t$. The paper's ARIMA(1,0,2) explains it by last year's growth and by the
# model's own last two forecast errors, or *residuals*, $u$:
#
# $$
# g_t = c_0 + c_1\, g_{t-1} + c_2\, u_{t-1} + c_3\, u_{t-2} + u_t.
# $$
#
# The last term is this year's surprise. Keep an eye on it. We fit the model with the book's library, `em`,
# and collect its four regressors in a matrix.

# %%
u = em.ARIMA((1, 0, 2)).fit(fitting).resid.to_numpy()
g = fitting.to_numpy()
X = np.column_stack([np.ones(len(g) - 2), g[1:-1], u[1:-1], u[:-2]])
y = g[2:]

# %% [markdown]
# ### The fuzzy ARIMA
#
# An ordinary regression has exact coefficients and a random error. A *fuzzy regression* has no error term,
# and vague coefficients instead. Each coefficient is a range with a *centre* $c_j$ and a half-width $s_j$,
# called its *spread*. A value's *membership* says how well it belongs to that range. It is one at the centre,
# and falls in a straight line to zero at either end.
#
# A prediction is then a range too, which we call the *band*. With $x_{t,j}$ for the regressors, we look for the
# narrowest band that covers every observation:
#
# $$
# \begin{aligned}
# &\text{minimise} && \textstyle\sum_t \sum_j s_j |x_{t,j}|, \quad \text{with every } s_j \ge 0, \\
# &\text{subject to} && \textstyle\big| g_t - \sum_j c_j x_{t,j} \big| \le \sum_j s_j |x_{t,j}| \;\text{ for all } t.
# \end{aligned}
# $$

# %% jupyter={"source_hidden": true}
# Figure: a published example of fuzzy regression
example = paper["tanaka"]
points = pd.DataFrame({"Intercept": 1, "Slope": example["x"]})
tanaka = em.fuzzy_regression(points, example["y"], target_spreads=example["spreads"])
np.testing.assert_allclose(tanaka, example["fit"], atol=1e-6)
figure, (left, right) = plots.panels(2, height=2.5)
middle, reach = tanaka.loc["Intercept"]
left.plot(middle + reach * np.array([-1.3, -1, 0, 1, 1.3]), [0, 0, 1, 0, 0])
left.set(xlabel="Value of the intercept", ylabel="Membership")
middle, reach = points @ tanaka.centre, points @ tanaka.spread
right.fill_between(points.Slope, middle - reach, middle + reach, alpha=0.2, linewidth=0)
right.plot(points.Slope, middle)
right.errorbar(points.Slope, example["y"], example["spreads"], fmt="o", color=plots.INK)
right.set(xlabel="x", ylabel="y", xticks=example["x"])
chapter.figure(
    figure,
    "membership",
    "The example of Tanaka and others (1989): a fuzzy intercept, and the band. Our estimates equal theirs.",
    alt="A triangle, and a straight band that just covers five vertical bars.",
    folded=True,
)

# %% [markdown]
# The objective and the constraints are linear in $c$ and $s$, so this is a *linear programme*, which SciPy
# solves. A fuzzy ARIMA (Tseng and others, 2001) runs it on the ARIMA's regressors. To be scored, a band must be turned
# into one number, which is called *defuzzification*. The paper takes the centre of its area, and since the
# memberships are symmetric triangles, that is simply the centre of the band.

# %%
size = np.abs(X)
solution = linprog(
    c=np.r_[np.zeros(4), size.sum(axis=0)],  # only the spreads cost anything
    A_ub=np.block([[X, -size], [-X, -size]]),  # each year lies inside both edges
    b_ub=np.r_[y, -y],
    bounds=[(None, None)] * 4 + [(0, None)] * 4,
)
centres, spreads = np.split(solution.x, 2)

library = em.FuzzyARIMA((1, 0, 2), objective="total").fit(fitting)
assert np.isclose((size @ spreads).sum(), (size @ library.spreads).sum(), rtol=1e-4)

# %% [markdown]
# Least squares listens to every year. A linear programme listens only to the few years that touch the edge of
# its band, and all the others could move a little without changing the result.

# %% jupyter={"source_hidden": true}
# Figure: the band
middle, reach = (pd.Series(each, fitting.index[2:]) for each in (X @ centres, size @ spreads))
middle.attrs = reach.attrs = fitting.attrs
touching = fitting.iloc[2:][np.isclose(np.abs(y - middle), reach, rtol=1e-5)]
figure, (axis,) = plots.panels(1)
plots.band(axis, middle - reach, middle + reach, label="The band")
plots.line(axis, middle, label="Its centre")
plots.line(axis, fitting, "o", color=plots.GREY, label="Outcome")
plots.line(axis, touching, "D", color=plots.RED, label="Outcome on the edge")
axis.set_ylabel(unit)
plots.legend_above(figure, axis)
chapter.figure(
    figure,
    "fuzzy_band",
    f"The band that we have just fitted. The {len(touching)} years on its edge fix all eight coefficients.",
    alt="A band over time, with a few outcomes on its edge.",
)

# %% [markdown]
# ### ANFIS
#
# The third method is Jang's (1993) *adaptive neuro-fuzzy inference system*, or ANFIS. It holds three rules of the
# form "if last year's growth was low, then this year's is $a + b\, g_{t-1}$". The other two are for medium and high
# growth. A year can be partly low and partly medium, so each rule is weighted by last year's membership
# $\mu_k$ in its category:
#
# $$
# \hat g_t = \sum_{k=1}^{3} \frac{\mu_k(g_{t-1})}{\sum_i \mu_i(g_{t-1})}\,(a_k + b_k\, g_{t-1}).
# $$

# %% jupyter={"source_hidden": true}
# Figure: the five layers
layers = {
    "Input": ["g[t−1]"],
    "1. Memberships": ["low", "medium", "high"],
    "2. Strengths": ["μ₁", "μ₂", "μ₃"],
    "3. Shares": ["μ₁ / Σμ", "μ₂ / Σμ", "μ₃ / Σμ"],
    "4. Rules": [f"× (a{k} + b{k} g[t−1])" for k in "₁₂₃"],
    "5. Sum": ["forecast"],
}
chapter.figure(
    plots.layers(layers, one_to_one=(1, 3)),
    "anfis_layers",
    "The same formula, drawn as a network.",
    alt="One input feeds three memberships, which weight three linear rules that are summed.",
    folded=True,
)

# %% [markdown]
# The paper's memberships are smooth humps, each the difference of two S-shaped curves. We start with three
# that are evenly spaced. Once the memberships are fixed, the formula is linear in the $a_k$ and $b_k$, and one
# regression gives all six.

# %%
x = ((g[:-1] - g[:-1].min()) / np.ptp(g[:-1]))[:, None]  # last year's growth, from 0 to 1
peaks = np.array([0, 0.5, 1])
membership = expit(16 * (x - peaks + 0.25)) - expit(16 * (x - peaks - 0.25))
share = membership / membership.sum(axis=1, keepdims=True)

Z = np.hstack([share, share * x])
steady = 1e-6 * np.eye(6)  # in case a rule hardly ever applies
rules = np.linalg.solve(Z.T @ Z + steady, Z.T @ (g[1:] - g[1:].mean()))

untrained = em.ANFIS(epochs=0).fit(fitting)
assert np.allclose(g[1:].mean() + Z @ rules, untrained.fitted.iloc[1:], atol=1e-4 * g.std())

# %% [markdown]
# Training then alternates two steps. It moves the humps a little in the direction that lowers the squared
# error, and it runs the regression again. One such round is called an *epoch*.

# %% jupyter={"source_hidden": true}
# Figure: what ANFIS learns
methods = study.Methods(tuple(order), level)
experiments = study.Experiments(sample, methods)
arima, anfis = experiments.fits["ARIMA"], experiments.fits[study.USUAL]
inputs = np.linspace(g[:-1].min(), g[:-1].max(), 200)
figure, (left, right) = plots.panels(2)
left.plot(inputs, untrained.system.grades(inputs), ":", color=plots.GREY)
left.plot(inputs, anfis.system.grades(inputs), label=["Low", "Medium", "High"])
plots.legend_above(figure, left)
left.set(xlabel=f"{unit}, a year before", ylabel="Membership")
right.plot(g[:-1], g[1:], "o", color=plots.GREY)
right.plot(inputs, anfis.system.predict(inputs))
right.set(xlabel=f"{unit}, a year before", ylabel=unit)
chapter.figure(
    figure,
    "anfis_memberships",
    "The memberships before training (dotted) and after 100 epochs, and the forecast that they give.",
    alt="Three overlapping humps, and a curve through a scatter of points.",
)
medium = anfis.system.equations().iloc[1] @ [1, fitting.median()]
blended = anfis.system.predict([fitting.median()])[0]

# %% [markdown] holds="abs(medium - blended) > 0.1 and 0 < blended < 0.2"
# The trained medium rule reads: "{eval}`anfis.rules()[1].replace("y[", "g[")`". Do not take it at its word. After a typical
# year, with growth of {eval}`fitting.median():.0%`, it predicts {eval}`medium:.0%`. The memberships overlap, so no rule acts
# alone, and the regression is free to let one rule's wild line cancel another's. Blended, they predict
# {eval}`blended:.0%`. Only the blend means anything, and its wiggles come from fitting 18 numbers to 41 years.

# %% [markdown] tags=["otherwise"]
# The memberships overlap, so no rule acts alone. Only their blend is a forecast.

# %% [markdown] tags=["book"]
# ## The term that should not be there
#
# We can now read the paper's result. This section uses only numbers that the paper prints, so it does not
# depend on our data. Here are its forecasts, each for one year ahead.

# %% tags=["book"] jupyter={"source_hidden": true}
# Table: the published forecasts
if not chapter.own:
    table = printed.rename(columns={"actual": "Outcome"}).rename_axis("Year")
    chapter.table(table, "published_forecasts", "Iran's growth and the published forecasts.", 4)

# %% [markdown] tags=["book"]
# Look at 1387. Growth collapsed from 5.4% to 1.2%, and the other two methods missed it, as one would expect of
# methods that know only the past. The fuzzy ARIMA saw it coming. This is the equation that it used, the paper's
# equation 29, with each coefficient written as (centre, spread):
#
# $$
# \begin{aligned}
# g_t = {} & (0.0487,\, 0) + (0.1851,\, 0.1534)\, g_{t-1} \\
# & + (0,\, 0.7731)\, u_{t-1} + (0,\, 0.2964)\, u_{t-2} \\
# & + u_t.
# \end{aligned}
# $$
#
# The forecast uses the centres, and two of those are zero. So it should be $0.0487 + 0.1851\, g_{t-1}$. Let us
# compute that from the table, which the code calls `printed`, and see what is left over.

# %% tags=["book"]
from_the_past = 0.0487 + 0.1851 * printed["actual"].shift()
left_over = printed["Fuzzy ARIMA"] - from_the_past
left_over.dropna().round(4).tolist()

# %% [markdown] tags=["book"]
# These are not rounding errors. Before you read on, can you find these numbers in the table? Try subtracting
# one column from another.

# %% tags=["book"]
surprise = printed["actual"] - printed["ARIMA"]
surprise.iloc[1:].round(4).tolist()

# %% [markdown] tags=["book"]
# They are the ARIMA's errors in the very same years. That is $u_t$, the last term of the equation. It is the
# outcome less the ARIMA's forecast, so nobody can know it until the year is over. A forecast that uses such a
# number is said to *look ahead*. We take the term out, and score the forecasts again by their root mean squared
# error (RMSE).

# %% tags=["book"]
repaired = printed["Fuzzy ARIMA"] - surprise
rmse_as_published = np.sqrt(np.mean((printed["actual"] - printed["Fuzzy ARIMA"]) ** 2))
rmse_repaired = np.sqrt(np.mean((printed["actual"] - repaired) ** 2))

# %% tags=["book"] jupyter={"source_hidden": true}
# Table: the paper's measures, with and without the term
mismatch, without = (left_over - surprise).abs().max(), "Fuzzy ARIMA, without the term"
corrected = em.accuracy(
    printed.actual, printed.drop(columns="actual").assign(**{without: repaired})
)
digits = {"MAE": 4, "RMSE": 4, "MAPE": 1, "Theil": 4}
tie = em.diebold_mariano(printed.actual - repaired, surprise).pvalue
if not chapter.own:
    caption = "The paper's four measures, recomputed from its forecasts. Lower is better."
    chapter.table(corrected.sort_values("RMSE"), "without_lookahead", caption, digits)

# %% [markdown] tags=["book"] on_data=false holds="mismatch < 0.0002 and tie > 0.2 and (corrected.drop('Fuzzy ARIMA').idxmin() == 'ANFIS').all()"
# The leftover and the ARIMA's error agree to within {eval}`mismatch:.5f` in all seven years that we can check. With the
# term, the fuzzy ARIMA's RMSE is {eval}`rmse_as_published:.4f`. Without it the RMSE is {eval}`rmse_repaired:.4f`, against the
# ARIMA's {eval}`corrected.RMSE["ARIMA"]:.4f`. **The paper's winner has lost its lead.** It is slightly behind the ARIMA, though eight
# years cannot separate them ({eval}`p_text(tie)`). ANFIS, whose forecasts we have no reason to doubt, now comes first on all four
# measures. The other three are the mean absolute error (MAE), the same in
# percent of the outcome (MAPE), and Theil's coefficient, which puts the RMSE on a scale from 0 to 1.
#
# The term belongs in the model's equation, where it stands for the unknown shock. It is easy to carry it into
# the forecasts by mistake, and nothing suggests that the authors meant to.

# %% [markdown] tags=["otherwise"]
# Without the term, the published RMSE rises from {eval}`rmse_as_published:.4f` to {eval}`rmse_repaired:.4f`.

# %% [markdown]
# ## How to catch a look-ahead
#
# A forecast *looks ahead* if it uses something that was not yet known. Be suspicious when forecasts from a series'
# own past turn in the same period as the outcome, since they usually turn a period late. The test itself is mechanical. **Change an
# outcome, and compute the forecast of it again. The forecast must not change.** We add one to the last year's
# value, and try our own forecast and one that adds $u_t$.


# %%
def sound(series):
    return library.apply(series).fitted.iloc[-1]


def leaky(series):
    return sound(series) + library.arima.apply(series).resid.iloc[-1]


changed = growth.copy()
changed.iloc[-1] += 1
{rule.__name__: round(float(rule(changed) - rule(growth)), 6) for rule in (sound, leaky)}

# %% [markdown]
# ## Does it replicate?
#
# A slip in scoring does not prove that a method is bad. So we now repeat the study on our data, without the term.
#
# ### The experiment
#
# The paper does not solve quite the programme that we built, which is the textbook's. Its equation 28 minimises
# $39 s_0 + 1.318 s_1 + 0.797 s_2 + 0.587 s_3$, and prints four of the 78 constraints. The first is
#
# $$
# \begin{aligned}
# & c_0 + 0.033 c_1 + 0.043 c_2 + 0.016 c_3 \\
# & + (s_0 + 0.033 s_1 + 0.043 s_2 + 0.016 s_3) \ge 0.037.
# \end{aligned}
# $$
#
# Its general equation 15 covers growth less the residual, with signed regressors and weighted costs. But the printed numbers do
# not all fit that form, so we leave four questions open. Two more concern the series and the ARIMA's order.

# %%
which_left = {
    "growth less the residual": "As in its equation 15.",
    "growth itself": "As in its equation 9.",
}
which_regressors = {
    "absolute": "The printed ones are all positive.",
    "signed": "As in equation 15.",
}
which_centres = {"not negative": "Two printed centres are exactly zero.", "free": "As we built it."}
which_cost = {"weighted": "By each lag's correlation, after Tseng.", "total": "As we built it."}
orders = {"the paper's order": tuple(order), "one lag alone": (1, order[1], 0)}
which_order = {
    "the paper's order": "As printed.",
    "one lag alone": "Our series' correlations suggest it.",
}
programme = [
    em.Choice("left", "What must the band cover?", which_left),
    em.Choice("regressors", "What do the centres multiply?", which_regressors),
    em.Choice("centres", "May a centre be negative?", which_centres),
    em.Choice("objective", "What does a spread cost?", which_cost),
]
vintage = em.Choice("source", "Which series?", dict.fromkeys(sources, "We lack the authors'."))
lags = em.Choice("order", "Which ARIMA?", which_order)
grid = em.Grid([vintage, lags, *programme])

# %% [markdown]
# One answer to each question makes a *reading* of the paper, so there are {eval}`len(grid.readings)`. Nothing here is
# random, so each reading is run once. As in the paper, the coefficients stay fixed, and each test year is forecast from
# the years before it. The claim is that the fuzzy ARIMA is best on all four measures of error, so a run reports the
# measure that suits it least. [How this book judges a claim](primer.ipynb#how-this-book-judges-a-claim) explains how the runs become a verdict.


# %%
@cache
def scores_of(model, source):
    return study.scores(model, sources[source], len(test))  # MAE, RMSE, MAPE and Theil


def one_run(source, order, left, regressors, centres, objective):
    switches = em.Programme(left != "growth itself", regressors == "absolute", centres != "free")
    own = scores_of(em.FuzzyARIMA(orders[order], level, objective, switches), source)
    return {
        "over ARIMA": (own / scores_of(em.ARIMA(orders[order]), source)).max(),
        "over ANFIS": (own / scores_of(em.ANFIS(), source)).max(),
    }


runs = grid.run(one_run)

# %% [markdown]
# ### Is the fuzzy ARIMA the most accurate?

# %% jupyter={"source_hidden": true}
# Tables and figure: coefficients, forecasts and accuracy
table = study.tables.coefficients(paper, experiments)
caption = "The coefficients. The ARIMA's constant is its mean."
table = table if irans else table.drop("the paper", level=1)
chapter.table(table, "coefficients", caption, folded=True)
scores = experiments.three(experiments.scores).T
beside = {"The paper": pd.DataFrame(paper["accuracy"]).T} if irans else {}
caption = "Accuracy in the test years, with the first answer to each question."
caption += " MAPE is undefined, because an outcome is zero." * bool((test == 0).any())
chapter.table(pd.concat({"Ours": scores} | beside), "accuracy", caption, digits)
table = pd.concat([test.rename("Outcome"), experiments.three(experiments.forecasts)], axis=1)
chapter.table(table.rename_axis("Year"), "forecasts", "Our forecasts.", 4, folded=True)

rolling = study.roll(growth, methods, origins, jobs)
rules = study.claims.accuracy(paper, rolling, len(test), seed)
caption = "The fuzzy ARIMA against each rival. Left of one, it is the better."
chapter.runs("fuzzy_best", runs, rules["fuzzy_best"], caption)
luck, wins = rules["fuzzy_best"][0].test, (runs < 1).all(axis=1)
clear = (runs < 0.95).all(axis=1)
gaps = study.tables.gaps_to_equation_29(paper, experiments)
covered = study.tables.published_band_covers(paper, library.arima)
closest, design_ratio = experiments.fits[study.CLOSEST], scores.RMSE / scores.RMSE["ARIMA"]
collapsed = experiments.fits["growth less the residual", "signed", "free", "total"]

# %% [markdown] holds="gaps.idxmin() == study.CLOSEST and closest.params.iloc[1:].abs().max() < 1e-6 and covered['less the residual'] == covered['years'] > covered['growth'] and collapsed.spreads.max() < 0.05 and design_ratio['Fuzzy ARIMA'] < 1 and wins.mean() < 0.4 and runs['over ARIMA'].min() > 0.65"
# The first answer to each question gives the coefficients nearest to the paper's equation 29, so we call that the
# *closest* reading. The published band supports it too. On our data it covers growth less the residual in all
# {eval}`covered["years"]` years, and growth itself in only {eval}`covered["growth"]`. At that reading the fuzzy ARIMA does win, with an RMSE
# {eval}`versus(design_ratio["Fuzzy ARIMA"])` the ARIMA's. But all of its centres except the constant are zero, so **it forecasts
# {eval}`closest.params["const"]:.1%` every year**. A constant does well in eight calm years.
#
# In all, it comes first under {eval}`wins.sum()` of the {eval}`len(runs)` readings, and by more than 5% under {eval}`clear.sum()`. None
# comes near the published gain. Under several readings the programme only finds the ARIMA again, which gives a ratio of one,
# since growth less the residual is the ARIMA's own fitted value.
#
# What is a win in eight years worth? By drawing past errors again, we find that a method which is no better would win
# {eval}`luck.chance:.0%` of such tests. That share is called *chance*. One as good as the paper reports would win
# {eval}`luck.power:.0%`, which is called *power*.

# %% [markdown] tags=["otherwise"]
# The measures are the mean absolute error (MAE), the root mean squared error (RMSE), the MAE in percent of the outcome
# (MAPE), and Theil's coefficient, which puts the RMSE on a scale from 0 to 1. The fuzzy ARIMA comes first on all four under {eval}`wins.sum()` of the {eval}`len(runs)` readings. The *closest*
# reading takes the first answer to each question. Its RMSE is {eval}`versus(design_ratio["Fuzzy ARIMA"])` the ARIMA's.

# %% [markdown]
# ### Does ANFIS beat the ARIMA?
#
# The paper does not say how long it trained its ANFIS, so we try 10, 100 and 500 epochs. It chose the number of lags, and
# the number and shape of the memberships, by trial and error. We try both its design and the winner of our own
# trial, which we score on the last quarter of the fitting years.

# %% jupyter={"source_hidden": true}
# Run ANFIS against the ARIMA
trials = {name: em.anfis_trial(series.iloc[: -len(test)]) for name, series in sources.items()}
which_design = {"the paper's design": "As printed.", "our trial's": "Its procedure, on our data."}
design = em.Choice("design", "Which ANFIS?", which_design)
epochs = em.Choice("epochs", "How long is it trained?", dict.fromkeys(study.EPOCHS, "Not stated."))


def anfis_run(source, order, design, epochs):
    model = trials[source].model[0] if design == "our trial's" else em.ANFIS()
    own = scores_of(replace(model, epochs=study.EPOCHS[epochs]), source)
    return {"over ARIMA": own.RMSE / scores_of(em.ARIMA(orders[order]), source).RMSE}


anfis_runs = em.Grid([vintage, lags, design, epochs]).run(anfis_run)
ranked = trials["our series"].drop(columns="model").dropna().rename(lambda rank: rank + 1)
chapter.table(ranked.rename_axis("rank"), "anfis_trial", "Our trial of designs.", 4, folded=True)
rule = rules["anfis_beats_arima"]
chapter.runs("anfis_beats_arima", anfis_runs, rule, "ANFIS against the ARIMA.", folded=True)
over_arima = anfis_runs["over ARIMA"]

# %% [markdown] holds="over_arima.median() > 1.05"
# ANFIS has the lower RMSE under {eval}`sum(over_arima < 1)` of these {eval}`len(over_arima)` readings. Its RMSE is from
# {eval}`over_arima.min():.2f` to {eval}`over_arima.max():.2f` times the ARIMA's, where the paper has 0.83. The paper's result may differ because
# its series does.

# %% [markdown] tags=["otherwise"]
# ANFIS's RMSE is from {eval}`over_arima.min():.2f` to {eval}`over_arima.max():.2f` times the ARIMA's.

# %% [markdown]
# ### Does the fuzzy ARIMA need less data?
#
# The authors say so twice, against two rivals. They chose the method because it is said to need fewer observations
# than the ARIMA. They later suggest that it beats ANFIS because ANFIS needs more. They test neither statement, but we
# can. If one is right, the fuzzy ARIMA should lead that rival on short samples, and by more than on long ones. So we
# forecast the same last years from fitting samples of several lengths.

# %% jupyter={"source_hidden": true}
# Figures: error by the length of the sample
scored = min(16, len(growth) // 3, 2 * origins)
windows = study.Windows(growth, methods, scored, 2 if quick else 4, jobs)
three = ("ARIMA", study.CLOSEST, study.USUAL)
by_length = experiments.three({name: windows.rmse(name) for name in three})
figure, (axis,) = plots.panels(1)
for name, marker in zip(by_length, plots.MARKERS, strict=False):
    axis.plot(by_length[name], marker=marker, label=name)
axis.set(xlabel="Years in the fitting sample", ylabel="RMSE", xticks=windows.lengths, ylim=0)
plots.legend_above(figure, axis)
caption = f"The error in the last {scored} years, with the fuzzy ARIMA at our closest reading."
chapter.figure(figure, "training_length", caption, alt="Three lines of error by length.")

length_runs, rival_in = {}, {"less_data": study.USUAL, "less_data_than_arima": "ARIMA"}
for claim, rival in rival_in.items():
    rules[claim] = study.claims.less_data(paper, windows, seed, rival)
    length_runs[claim] = em.Grid(programme).run(partial(windows.lead_over, rival))
    caption = f"Every reading, against {'the ARIMA' if rival == 'ARIMA' else 'ANFIS'}."
    chapter.runs(claim, length_runs[claim], rules[claim], caption, folded=True)
leads = {claim: (each < 1).all(axis=1).sum() for claim, each in length_runs.items()}
behind = by_length.div(by_length["Fuzzy ARIMA"], axis=0)

# %% [markdown] holds="leads['less_data'] >= 12 and 2 < leads['less_data_than_arima'] < 12 and behind.ARIMA.max() > 1.15"
# Against ANFIS the authors are right, under {eval}`leads["less_data"]` of the 16 ways to set up the programme. With
# {eval}`behind.index[0]` years of data, ANFIS's RMSE is {eval}`behind.ANFIS.iloc[0]:.1f` times the fuzzy ARIMA's. But the ordinary ARIMA would pass
# that test too, so it says more about ANFIS than about fuzziness.
#
# Against the ARIMA they are right under {eval}`leads["less_data_than_arima"]` of the 16. At our closest reading the ARIMA's RMSE is up
# to {eval}`behind.ARIMA.max() - 1:.0%` above the fuzzy one's, depending on the length. That reading forecasts little more than a constant,
# and a constant needs very little data.

# %% [markdown] tags=["otherwise"]
# Of the 16 ways to set up the programme, {eval}`leads["less_data"]` pass this test against ANFIS, and
# {eval}`leads["less_data_than_arima"]` against the ARIMA.

# %% [markdown]
# ## Does it last?
#
# A few test years are little evidence. So we step through the last years of the sample, refit every model before each
# one, and forecast it. This is a test at *rolling origins*. We keep the paper's order and design, and all 16 programmes.

# %% [markdown] tags=["book"]
# We then leave the paper's sample in two ways, both on the World Bank's series. We carry the rolling test on through
# the ten years after 2009. And we repeat the paper's design in every other country with a full record, fitting on 42
# years and forecasting those same ten. Each country weighs the same, and since countries share their shocks, each
# year is one observation.

# %%
settings = {"the last years of the sample": rolling.losses}
if irans:
    settings["Iran, 2010 to 2019"] = study.roll(world.IRN, methods, min(origins, 10), jobs).losses
    abroad = world.drop(columns="IRN").dropna(axis=1).iloc[:, :others]
    elsewhere = study.in_each_country(abroad, methods, "2009", (15, 42, 49), jobs)
    settings["other countries"] = elsewhere[42]


def cases_of(names, rival, published, settings=settings):
    return {
        (where, name): em.panel_advantage(losses[name], losses[rival], published, seed=seed)
        for where, losses in settings.items()
        for name in names
    }


size_of = partial(study.claims.rmse_ratio, paper)
cases = {
    "fuzzy_best": cases_of(study.READINGS, "ARIMA", size_of("Fuzzy ARIMA", "ARIMA") ** 2),
    "anfis_beats_arima": cases_of(study.EPOCHS, "ARIMA", size_of("ANFIS", "ARIMA") ** 2),
}

# %% [markdown]
# A *case* is one reading in one setting. It is a ratio of mean squared errors (MSE), with an 80% interval. The case holds if
# the whole interval is below one. Otherwise it fails if the interval rules out half of the published gain, which for the fuzzy
# ARIMA means that it lies above 0.64. We add a rival that needs no model, the mean of the fitting years.

# %% jupyter={"source_hidden": true}
# Figure and table: the cases, and how often the bands held
means, home, shown = cases_of(["Mean"], "ARIMA", None), next(iter(settings)), {}
for where in settings:
    fuzzy = [case for (place, _), case in cases["fuzzy_best"].items() if place == where]
    shown[where, "fuzzy, closest reading"] = cases["fuzzy_best"][where, study.CLOSEST]
    shown[where, "fuzzy, as we built it"] = cases["fuzzy_best"][where, study.READINGS[-1]]
    shown[where, "fuzzy, best with hindsight"] = min(fuzzy, key=lambda case: case.ratio)
    shown[where, "ANFIS"] = cases["anfis_beats_arima"][where, study.USUAL]
    shown[where, "the mean"] = means[where, "Mean"]
years = chapter.span(rolling.losses["ARIMA"])
caption = f"Left of one, a method is better than the ARIMA. The first group covers {years}."
chapter.advantages("rolling", shown, "MSE ÷ the ARIMA's", caption)
caption = f"The fuzzy bands and the ARIMA's interval, {years}."
chapter.table(rolling.bands, "coverage", caption, {"Outcomes covered (%)": 0}, folded=True)
mine, theirs = shown[home, "fuzzy, closest reading"], shown[home, "ANFIS"]
if irans:
    for claim, rival in rival_in.items():
        size = size_of("Fuzzy ARIMA", "ARIMA" if rival == "ARIMA" else "ANFIS") ** 2
        cases[claim] = cases_of(study.READINGS, rival, size, {"15 years": elsewhere[15]})
    lengths = cases_of([study.USUAL], "ARIMA", None, elsewhere)
    anfis_by_length = {length: case.ratio for (length, _), case in lengths.items()}
lasting = {claim: em.does_it_last(each.values()) for claim, each in cases.items()}
later = {c: em.table_of_cases({(k[0], str(k[1])): v for k, v in cases[c].items()}) for c in cases}
main = later["fuzzy_best"]
by_left = {
    claim: [em.does_it_last(v for k, v in each.items() if k[1][0] == left) for left in which_left]
    for claim, each in cases.items()
}

# %% [markdown] holds="lasting['fuzzy_best'] == 'untestable' and (main.word == 'fails').mean() > 0.6 and main.ratio.min() > 0.5 and main.ratio[main.word == 'holds'].median() > 0.8 and by_left['fuzzy_best'] == ['partly', 'fails'] and all('less' in k[1] for k in main.index[main.word == 'holds']) and main.power.median() > 0.7 and rolling.bands.iloc[0, 0] < 80"
# **Nothing like the published gain appears.** The paper's ratio is 0.27, and the lowest of our {eval}`len(main)` cases is
# {eval}`main.ratio.min():.2f`. Still, in the other countries our closest reading does beat the ARIMA, with a ratio of
# {eval}`interval(shown["other countries", "fuzzy, closest reading"])`.
# In the median case our test would find the published gain {eval}`main.power.median():.0%` of the time. It would report a gain that is not there
# {eval}`main.chance.median():.0%` of the time.
#
# In all, {eval}`sum(main.word == "fails")` cases fail. But {eval}`sum(main.word == "holds")` hold, typically with a ratio of
# {eval}`main.ratio[main.word == "holds"].median():.2f`. That leaves the failures just short of the three quarters that our rule asks for. So
# we cannot tell whether some small lead lasts. It depends on what the band covers. Every case that holds covers growth
# less the residual, as equation 15 does. On those readings alone the lead would last in part, and on the others it would fail.
#
# Do not read a fuzzy band as a forecast interval. It promises no probability, and at our closest reading it
# covers only {eval}`rolling.bands.iloc[0, 0]:.0f`% of the outcomes, because it was fitted to growth less its surprises.

# %% [markdown] tags=["otherwise"]
# Of the fuzzy ARIMA's {eval}`len(main)` cases, {eval}`sum(main.word == "holds")` hold and {eval}`sum(main.word == "fails")` fail. Over
# {eval}`years`, its ratio at our closest reading is {eval}`interval(mine)`, and ANFIS's is {eval}`interval(theirs)`.

# %% [markdown] holds="by_left['less_data_than_arima'][0] == 'holds' and anfis_by_length[49] > 0.9 * anfis_by_length[42] and anfis_by_length[15] > 1.4 * anfis_by_length[42] and min(anfis_by_length[42], anfis_by_length[49]) > 1"
# In the other countries ANFIS's ratio to the ARIMA is {eval}`anfis_by_length[15]:.1f` when both are fitted on 15 years, and
# {eval}`anfis_by_length[42]:.2f` on the paper's 42. So it is hungry for data, as the authors say. But on 49 years, the most that we
# have, it does no better, at {eval}`anfis_by_length[49]:.2f`, so we see no sign that a few more would put it ahead. On 15 years, the fuzzy ARIMA beats it under
# {eval}`sum(later["less_data"].word == "holds")` of the 16 programmes, and beats the ordinary ARIMA under
# {eval}`sum(later["less_data_than_arima"].word == "holds")`. The second claim holds among the programmes that cover growth less the residual, so if the authors followed
# their equation 15, their reason for choosing the method is sound.

# %% [markdown]
# ## The paper's checks on the series
#
# Before it forecasts, the paper makes two claims about growth itself.
#
# ### Is growth stationary?
#
# An ARIMA of this kind needs a *stationary* series, one that keeps returning to its usual level. The opposite is a
# *unit root*, under which every shock lasts for ever. The paper applies the augmented Dickey-Fuller (ADF) and the
# Phillips-Perron tests, each with a constant and a trend. It gives no number of lags, and the years that it tested are
# misprinted, so we try both the fitting years and the whole sample.

# %% jupyter={"source_hidden": true}
# Run the unit-root tests
spans = {"fitting years": -len(test), "all years": None}
span = em.Choice("years", "Which years?", dict.fromkeys(spans, "Misprinted."))
root_lags = em.Choice("lags", "How many lags?", dict.fromkeys(study.claims.LAGS, "Not stated."))
root_runs = em.Grid([vintage, span, root_lags]).run(
    lambda source, years, lags: study.claims.unit_roots(sources[source].iloc[: spans[years]], lags)
)
rules["stationary"] = study.claims.stationary(paper, len(fitting), 4 * seeds, seed, jobs)
roots, root_test = em.unit_root_tests(fitting), rules["stationary"][0].test
table = roots.assign(published=pd.Series(paper["unit_root"])) if irans else roots
chapter.table(table, "unit_roots", "The two tests on the fitting years.", folded=True)
chapter.runs("stationary", root_runs, rules["stationary"], "Every reading.", folded=True)
p_by = root_runs.loc["our series"].max(axis=1).groupby(level="years").median()
longest = world.IRN if irans else sample.longest
if len(longest) > len(growth):
    cases["stationary"] = study.claims.root_cases(longest, root_test)

# %% [markdown] holds="p_by['all years'] < 0.05 < p_by['fitting years'] < 0.1 and em.does_it_last(cases['stationary'].values()) == 'holds'"
# The sample matters. On our series the weaker test typically has {eval}`p_text(p_by["fitting years"])` on the fitting years, and
# {eval}`p_text(p_by["all years"])` on all the years, where the paper has 0.01. In simulations the ADF test's chance is
# {eval}`root_test.chance:.0%` and its power {eval}`root_test.power:.0%`. On the World Bank's 59 years, the tests reject a unit root.

# %% [markdown] tags=["otherwise"]
# The p-values run from {eval}`root_runs.min(axis=None):.3f` to {eval}`root_runs.max(axis=None):.3f`.

# %% [markdown]
# ### Is growth linear?
#
# If it is, the authors reason, linear methods should forecast better than ANFIS. They use the test of Brock, Dechert
# and Scheinkman (BDS). It counts how often two stretches of $m$ years stay close to each other throughout, and compares that
# with what independent years would give. Its usual formula needs hundreds of observations. So we use a *bootstrap*: we simulate
# many linear series as short as ours, and count how often their statistic is as large. We test both growth, as the paper does,
# and the ARIMA's residuals, as textbooks do.

# %% jupyter={"source_hidden": true}
# Run the BDS test
which_series = {"growth": "As in the paper.", "residuals": "As in textbooks."}
which_shocks = {"resampled shocks": "From the residuals.", "normal shocks": "As the paper assumes."}
choices = [
    em.Choice("series", "Which series is tested?", which_series),
    em.Choice("shocks", "Which shocks are simulated?", which_shocks),
]
rules["linear"], false_alarms = study.claims.linear(paper, anfis, 4 * seeds, seed, jobs)
bds = partial(study.claims.bds, arima)
bds_runs = em.Grid(choices, seeds, seed).run(bds, [rules["linear"]], jobs)
table = bds_runs.drop(columns="least p").groupby(level=["series", "shocks"], sort=False).median()
table.loc[("growth", "by the formula"), :] = em.bds_test(fitting).p.to_numpy()
table.loc[("residuals", "by the formula"), :] = em.bds_test(arima.resid).p.to_numpy()
independent = pd.Series(bds(seed, "growth", "independent years")).drop("least p")
table.loc[("growth", "against independent years"), :] = independent
if irans:
    table.loc[("growth", "as published"), :] = paper["bds_p"]
table = table.rename(columns=lambda name: f"m = {name[1:]}").rename_axis([None, None])
chapter.table(table, "bds", "The BDS test's p-values.", 2, folded=True)
chapter.runs("linear", bds_runs, rules["linear"], "The least p-value in each run.", folded=True)
quiet, bds_test = em.judge(bds_runs, rules["linear"]).agreement, rules["linear"][0].test

# %% [markdown] holds="independent.max() < 0.05 and false_alarms > 0.12 and quiet > 0.5 and bds_test.chance > 0.5"
# The formula cannot be trusted here: it finds a pattern in {eval}`false_alarms:.0%` of simulated series of independent draws.
# Unlike the paper, we do find that the years are not independent, but they need not be in a linear series. Against linear
# series, the bootstrap finds nothing in {eval}`quiet:.0%` of our runs. But that is weak comfort. When we simulate
# series that follow the bends of the fitted ANFIS, the test misses them {eval}`bds_test.chance:.0%` of the time. With so few years we
# cannot tell whether growth is linear.

# %% [markdown] tags=["otherwise"]
# The bootstrap finds no nonlinearity in {eval}`quiet:.0%` of the runs. It also finds none in {eval}`bds_test.chance:.0%` of simulated
# series that follow the bends of the fitted ANFIS.

# %% [markdown]
# The paper makes two lesser checks. It reads the ARIMA's order from the series' correlations with its own lags.

# %% jupyter={"source_hidden": true}
# Figure: the correlations
caption = "The correlation with each lag (ACF), and what that lag adds to those before it (PACF)."
chapter.figure(plots.correlogram(fitting, 12), "correlogram", caption, "Two bar charts.", True)

# %% [markdown]
# It also tests whether the residuals are normal. A small p-value says that they are not.

# %% jupyter={"source_hidden": true}
# Table: normality
normality = {"Ours": jarque_bera(arima.resid.dropna())[:2]}
normality |= {"The paper": paper["jarque_bera"]} if irans else {}
table = pd.DataFrame(normality, ["Statistic", "p"]).T
chapter.table(table, "normality", "The Jarque-Bera test of normal residuals.", 2, folded=True)

# %% [markdown]
# ## Verdicts

# %% jupyter={"source_hidden": true}
# Enter each claim with its evidence
headline = f"It comes first under {wins.sum()} of {len(runs)} readings."
if irans:
    runs["published"] = (corrected.loc[without] / corrected.loc[["ARIMA", "ANFIS"]]).max(axis=None)
    label, measure = "The published forecasts win without the term", "Error ÷ the best rival's"
    rules["fuzzy_best"].insert(0, em.Part(label, "published", measure, below=1))
    headline = f"The published forecasts look ahead. Corrected, they are no better than the ARIMA's. {headline}"
evidence = {
    "fuzzy_best": (runs, headline),
    "anfis_beats_arima": (anfis_runs, f"The median ratio of RMSEs is {over_arima.median():.2f}."),
    **{
        c: (each, f"It is so under {leads[c]} of 16 programmes.") for c, each in length_runs.items()
    },
    "stationary": (root_runs, f"The median p-value is {root_runs.median(axis=None):.3f}."),
    "linear": (bds_runs, f"The test misses ANFIS's bends {bds_test.chance:.0%} of the time."),
}
for claim, (its_runs, then) in evidence.items():
    since = (
        f"The median ratio of MSEs is {later[claim].ratio.median():.2f}." if claim in later else ""
    )
    chapter.claim(claim, its_runs, rules[claim], then, cases.get(claim), since)
chapter.verdicts()

# %% jupyter={"source_hidden": true}
# Put the main numbers in results.json, and draw the figure that stands beside the answer
chapter.values(
    **{f"rmse_{name.lower().replace(' ', '_')}": value for name, value in scores.RMSE.items()},
    adf=roots.statistic["ADF"],
    phillips_perron=roots.statistic["Phillips-Perron"],
    design_ratio_fuzzy=design_ratio["Fuzzy ARIMA"],
    design_ratio_anfis=design_ratio["ANFIS"],
    published_fuzzy_rmse=rmse_as_published,
    fuzzy_rmse_without_lookahead=rmse_repaired,
    lookahead_mismatch=mismatch,
    rolling_ratio_fuzzy=mine.ratio**0.5,
    rolling_ratio_anfis=theirs.ratio**0.5,
    rolling_ratio_mean=means[home, "Mean"].ratio ** 0.5,
    rolling_mse_ratio_fuzzy=mine.ratio,
    rolling_mse_ratio_anfis=theirs.ratio,
    band_coverage=rolling.bands.iloc[0, 0] / 100,
    origins=mine.periods,
    largest_spread_with_current_residual=collapsed.spreads.max(),
    gap_to_equation_29=gaps[study.CLOSEST] if irans else np.nan,
    bds_formula_false_alarms=false_alarms,
    implied_ma2=study.tables.implied_ma2(paper),
)
figure, (left, right) = plots.panels(2, height=3.1, width_ratios=[3, 2])
if irans:
    left.plot(100 * printed.actual, "o-", color=plots.INK, label="What happened")
    left.plot(100 * printed["Fuzzy ARIMA"], "s-", color=plots.RED, label="Fuzzy, as published")
    left.plot(100 * repaired, "^--", color=plots.BLUE, label="Fuzzy, corrected")
    left.set(xlabel="Jalali year (1381 is 2002)", ylabel="Iran's growth (%)", ylim=0)
    names = {"Fuzzy ARIMA": "Fuzzy, as published", without: "Fuzzy, corrected"}
    errors = 100 * corrected.RMSE.rename(names)
    caption = (
        "The paper's own numbers. Its winning forecast catches the collapse of 1387. Once the "
        "part that was not yet known is taken out, it is almost flat."
    )
else:
    plots.line(left, test, "o-", color=plots.INK, label="What happened")
    for name, forecasts in experiments.three(experiments.forecasts).items():
        plots.line(left, forecasts, ".--", label=name)
    left.set_ylabel(unit)
    errors, caption = scores.RMSE, "The three forecasts of the test years, and their errors."
errors = errors.sort_values(ascending=False)
colours = {"Fuzzy, as published": plots.RED, "Fuzzy, corrected": plots.BLUE}
right.barh(errors.index, errors, color=[colours.get(name, plots.GREY) for name in errors.index])
right.set_xlabel("Root mean squared error")
plots.legend_above(figure, left)
chapter.figure(figure, "answer", caption, alt="Forecasts beside the outcome, and bars of error.")

# %% [markdown] tags=["book"]
# We have neither the authors' series nor their code, and either could explain a difference in our replication, though
# not the look-ahead. No list of readings is complete. The programme can demand that every year have some least
# membership, and we keep the paper's zero. Its general equations subtract the residuals' terms, and we add them, as its
# equation 29 does. The paper also has some misprints. One line requires the centres to be negative, which its estimates are not. Its constraints 77 and 78 are for the same
# year, but have 0.048 and 0.037 on the right. The constraints of its equation 9 omit the absolute values, and its formula for Theil's
# coefficient is not the one that its table follows. It reads a Jarque-Bera p-value of zero as normality, which none
# of its forecasts needs. And its ARIMA's last coefficient is printed as 0.278, where its forecasts imply
# {eval}`study.tables.implied_ma2(paper):.2f`.

# %% [markdown]
# A forecaster can take three things from this chapter.
#
# 1. **Test for look-ahead by machine.** Change each outcome, and check that its forecast stays where it was.
# 2. **Put the plain mean in every comparison.** For annual growth it is hard to beat, and it shows whether the
#    contest between the models is worth having.
# 3. **A test that finds nothing may be blind.** Simulate the thing that you are looking for, and see whether the
#    test would notice.
#
# ## Run it on your data
#
# Name another country, or pass [your own file](../own_data.md).
#
# ```text
# econ-models run fuzzy_growth -p country Turkey --out turkey
# econ-models run fuzzy_growth --data gdp.xlsx -p levels true --out mine
# ```
#
# ## Exercises
#
# **1. Derive.** For a fuzzy regression on a constant alone, find the centre and the
# spread. What does one outlier do to the forecast?
#
# <details><summary>Solution</summary>
#
# The constraints say $c - s \le \min_t g_t$ and $c + s \ge \max_t g_t$. The least spread is half the
# range, and the centre is the midrange. An outlier moves the forecast by half of the distance by which it
# exceeds the old maximum, however long the sample. It moves the mean by only its size over $T$.
#
# </details>
#
# **2. Compute.** Make the paper's slip on our data. The fuzzy forecasts of the test years are the last values of
# `library.apply(growth).fitted`, and the ARIMA's errors those of `library.arima.apply(growth).resid`. Add the two. What
# happens to the RMSE?

# %% tags=["solution"]
forecast = library.apply(growth).fitted[test.index]
with_the_term = forecast + library.arima.apply(growth).resid[test.index]
say(f"""
The RMSE goes from {em.rmse(test, forecast):.4f} to {em.rmse(test, with_the_term):.4f}. With the term, the error is just the
gap between the two models' forecasts. The outcome has dropped out of it.
""")

# %% [markdown]
# **3. Change an assumption.** Suppose that one fitting year was recorded wrongly. Add five standard deviations to
# the middle year, and fit a constant alone, once by least squares and once by fuzzy regression. How far does each
# forecast move?

# %% tags=["solution"]
spoiled = g.copy()
spoiled[len(g) // 2] += 5 * g.std()
before, after = (em.fuzzy_regression(np.ones((len(g), 1)), each).centre[0] for each in (g, spoiled))
say(f"""
The mean moves by {(spoiled.mean() - g.mean()) / g.std():.2f} standard deviations, and the fuzzy centre by
{(after - before) / g.std():.2f}. A band that must cover every observation is at the mercy of the worst one.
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

# %% jupyter={"source_hidden": true}
# Fill in the answer at the top, and close the run
chapter.finish()
