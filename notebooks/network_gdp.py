# %% [markdown]
# # Network autoregression: do neighbours help to forecast growth?
#
# Forty years of annual growth are too few to learn how each of 18 economies affects every other. Hosseini and
# Khochiani propose a shortcut. Link the countries in a network, and let each one's growth depend on the
# average of its neighbours'. They find the network by trying 10,000 random ones. Is the winner a better
# model, or the luckiest of many draws?

# %% [markdown] tags=["book"]
# For Iran and its region, the authors report an error in 2019 that is 36% below that of an *autoregression*
# (AR), which uses only a country's own past. In this chapter we build their model, repeat their search many
# times, and find out whether such a search could discover a real network.

# %% jupyter={"source_hidden": true}
# Imports
from dataclasses import replace
from functools import cache, partial
from itertools import product
from typing import Literal

import networkx as nx
import numpy as np
import pandas as pd

import econ_models as em
from econ_models.chapter import (
    Chapter,
    Count,
    Natural,
    Probability,
    capitalised,
    plots,
    say,
    versus,
)
from econ_models.studies import network_gdp as study

# %% tags=["parameters"] jupyter={"source_hidden": true}
# A file of your own, with a growth rate for each country or region, by year or finer.
data: str | None = None
# How to read that file; flags such as --sheet and --columns fill this in.
file_options: dict = {}
# Whether the file holds levels, such as real GDP, to be turned into growth rates.
levels: bool = False
# Names or three-letter codes, or "all"; none is the paper's 18, or else every series of your file.
countries: list[str] | None = None
# The first year; none is the paper's, or else the data's first.
start: str | None = None
# The last year, which is the test; none is the paper's, or else the data's last.
end: str | None = None
# How many random graphs to try. [quick: 500]
graphs: Count = 10_000
# The chance that two countries are linked in a random graph.
edge_probability: Probability = 0.2
# How the series are prepared in exhibits of a single reading. The verdicts use all three ways.
preparation: Literal["scaled", "differenced", "raw"] = "scaled"
# The level below which a coefficient is significant; with none, those exhibits keep them all.
significance: Probability | None = 0.05
# In how many of the last years to repeat the whole search. [quick: 4]
origins: Count = 15
# How many seeds each reading of the paper gets; a close call doubles them. [quick: 2]
seeds: Count = 20
# The seed from which all the others are spawned.
seed: Natural = 0
# Cut the experiments down, for a class or a test.
quick: bool = False

# %% jupyter={"source_hidden": true}
# Check the settings, and read the paper's printed numbers
chapter = Chapter("network_gdp", globals())
paper = chapter.published

# %% [markdown] tags=["answer"] figure="answer" holds="typical['selection gain'] > 30 and 0.1 < headline.agreement < 0.35 and 27 < differenced['gain over AR'] < 45 and 0.82 < over_ar.ratio.median() < 1 and by_weight[True] > 0.95 and (over_pooled.word == 'holds').mean() < 0.25"
# **Some readings of the paper give its gain, most do not, and we find little sign that the network helps.** The winner of the
# search always does well in the year that chose it. What it does in the next year depends on the random networks
# that were drawn, and on how one reads the paper. We come near the published gain in {eval}`headline.agreement:.0%` of
# our runs. Over {eval}`span` years the typical gain is
# {eval}`1 - over_ar.ratio.median():.0%`, and it vanishes if every country weighs the same. Under most readings, a simple
# model with no network at all does as well.
#
# The winning network says little about the region. When we plant a true network in simulated data, the search
# cannot find it. The authors are right that their model usually forecasts better than a vector autoregression,
# which has far too many coefficients for forty years of data.

# %% [markdown] tags=["otherwise"]
# For these {eval}`len(names)` series, the winner's error in {eval}`test_year` is
# **{eval}`versus(1 - runs["gain over AR"].median() / 100)`** an autoregression's in the median run. Over the last
# {eval}`span` years it is **{eval}`versus(over_ar.ratio.median())`** the autoregression's, and
# **{eval}`versus(over_pooled.ratio.median())`** that of a pooled autoregression with no network.

# %% [markdown]
# **After this chapter you can** fit an autoregression on a network, say what a search over many models does to
# their errors, and find out by simulation whether a search could have found the truth. The
# [primer](primer.ipynb) explains autoregressions and how forecasts are scored.
#
# ## The data
#
# The method needs a *panel*: a table with a row for each year and a column for each country.

# %% jupyter={"source_hidden": true}
# Load and draw the panel
table = chapter.load("world_growth", frequency="Y")
sample = study.select(table, paper, levels, countries, start, end)
panel, names = sample.panel, study.tables.names(sample.panel)
selection_year, test_year = map(chapter.label, panel.index[-2:])
if not sample.papers_years:
    chapter.other_sample("18 countries from 1980 to 2019", panel)
missing, spread = panel.isna().mean(axis=None), panel.std().rename(names)
versions = {"every value": panel}
if "IRN" in panel and test_year == "2019" and not chapter.own:
    versions["without Iran's last two"] = panel.assign(IRN=panel.IRN.iloc[:-2])

measure = "Value, in the file's units" if data and not levels else "Growth (%)"
limit = np.nanpercentile(panel.abs(), 95)
figure, (axis,) = plots.panels(1, height=min(1.2 + 0.19 * len(names), 26))
cells = axis.pcolormesh(
    plots.years(panel), range(len(names)), panel.T, cmap="cividis", vmin=-limit, vmax=limit
)
axis.set_yticks(range(len(names)), [n if n == c else f"{n} ({c})" for c, n in names.items()])
axis.set(xlabel=plots.time_label(panel), ylim=(len(names) - 0.5, -0.5))
figure.colorbar(cells, label=measure, extend="both", aspect=30)
chapter.figure(
    figure,
    "panel",
    "The panel, turned on its side. Missing values are white.",
    alt="A heat map with a row for each series.",
)

# %% [markdown] holds="spread.max() > 4 * spread.min()"
# The paper uses the growth of real GDP in 18 countries of the Middle East and North Africa, from 1980 to 2019.
# It names the OECD as its source, but the OECD does not publish these countries. We rebuild growth from the
# World Bank's GDP per head and population, so ours is close to the Bank's official series but not the same.
# Several countries start late, and {eval}`missing:.1%` of our values are missing, against
# {eval}`paper["missing_share"]:.1%` of the paper's. The Bank's file of October 2020 also lacks Iran's growth in
# 2018 and 2019. The authors may have lacked those two values too, so we shall try the panel without them.
#
# The countries differ enormously in how much their growth varies. Its standard deviation is
# {eval}`spread.min():.0f` percentage points in {eval}`spread.idxmin()`, and {eval}`spread.max():.0f` in
# {eval}`spread.idxmax()`.

# %% [markdown] tags=["otherwise"]
# This run has {eval}`len(names)` series from {eval}`chapter.span(panel)`, and {eval}`missing:.1%` of the values are
# missing. Series left out for having fewer than eight values to fit on: {eval}`listing(sample.left_out, 40) or "none"`.

# %% [markdown]
# ## The method
#
# ### An autoregression on a network
#
# A network, or *graph*, is a list of the pairs of countries that are linked. Each link is called an *edge*. A
# country's neighbours at *stage* 1 are one edge away, and its neighbours at stage 2 are two edges away.

# %% jupyter={"source_hidden": true}
# Figure: two small graphs
links = [("a", "b"), ("a", "c"), ("b", "e"), ("e", "d")]
places = {"a": (0, 1), "b": (1, 1), "c": (0, 0), "d": (2, 0), "e": (1.3, 0.2)}
figure, axes = plots.panels(2, height=2.2)
for axis, kind in zip(axes, [nx.Graph, nx.DiGraph], strict=True):
    nx.draw_networkx(kind(links), places, ax=axis, node_color=plots.SKY, arrows=True)
    axis.set(title="Directed" if kind is nx.DiGraph else "Undirected", frame_on=False)
    axis.margins(0.15)
chapter.figure(
    figure,
    "example_graphs",
    "On the left, b has a and e at stage 1, and c and d at stage 2. On the right, each edge "
    "carries information one way only. The study uses the first kind.",
    alt="A chain of five nodes, drawn with plain edges and with arrows.",
    folded=True,
)

# %% [markdown]
# Write $y_{i,t}$ for the growth of country $i$ in year $t$, and $\bar y^{(k)}_{i,t}$ for the average growth of its
# neighbours at stage $k$. The *generalised network autoregression* (GNAR) of Knight and others (2020) regresses
# growth on the past of both:
#
# $$
# y_{i,t} = \sum_{j=1}^{p} \Big( \alpha_j\, y_{i,t-j} + \sum_{k=1}^{s_j} \beta_{j,k}\, \bar y^{(k)}_{i,t-j} \Big) + e_{i,t}.
# $$
#
# Its *order* is written GNAR($p$, [$s_1, \dots, s_p$]): there are $p$ lags, and $s_j$ stages enter at lag $j$. There
# is no intercept. In the *global* version all countries share the $\alpha$s, and in the *local* version each
# has its own. The paper prints the coefficients of the global GNAR(2,[1,1]), of which there are four. A *vector
# autoregression* (VAR), in which each of 18 countries depends on each other one, needs 324 for a single lag.
#
# Let us build that model. The matrix `linked` has a one for each pair of neighbours. To average the neighbours,
# we add up their values and divide by their number, leaving out any that is missing in that year. The paper
# stresses this virtue of the method: gaps in the data need no filling.


# %%
def neighbours_mean(Y, linked):
    total = np.nan_to_num(Y) @ linked
    number = ~np.isnan(Y) @ linked
    return total / np.maximum(number, 1)


def regressors(Y, linked):
    # The four terms, by country, from the third year to the one after the last.
    Z = neighbours_mean(Y, linked)
    return np.stack([Y[1:], Z[1:], Y[:-1], Z[:-1]], axis=-1)


# %% [markdown]
# Since the coefficients are shared, we stack all the countries and years into one regression. A row drops out
# only if the country's own values are missing.


# %%
def estimate(X, y):
    X, y = X.reshape(-1, X.shape[-1]), y.ravel()
    complete = ~np.isnan(X.sum(axis=1) + y)
    return np.linalg.lstsq(X[complete], y[complete])[0]


# %% [markdown]
# We try it on a ring, which links each country to the next in the list, and check it against the book's library,
# `em`. We hold back the last two years. We also *scale* each country's growth, by dividing it by its standard
# deviation, so that the most volatile ones do not run the regression.

# %%
scaled = panel / panel.iloc[:-2].std()
Y = scaled.iloc[:-2].to_numpy()
ring = nx.cycle_graph(panel.columns)

coefficients = estimate(regressors(Y, nx.to_numpy_array(ring))[:-1], Y[2:])
assert np.allclose(coefficients, em.GNAR(ring, stages=(1, 1)).fit(scaled.iloc[:-2]).params)

# %% [markdown]
# ### The search
#
# Nobody knows the true network, so the paper guesses. It draws a random graph, in which each pair of countries is
# linked with probability 0.2. It fits the model, forecasts the last year but one, and adds up the squared errors. We
# call that year the *selection year*. It does this for 10,000 graphs, and keeps the one with the least error. Here is
# the same search over the first hundred.


# %%
def selection_error(graph):
    X = regressors(Y, nx.to_numpy_array(graph))
    forecast = X[-1] @ estimate(X[:-1], Y[2:])
    return np.nansum((scaled.iloc[-2].to_numpy() - forecast) ** 2)


library = em.search_networks(scaled.iloc[:-1], graphs=100, seed=seed)
errors = [selection_error(library.graph(number)) for number in range(100)]

best = library.errors["global GNAR(2,[1,1])"].idxmin()
assert np.isclose(errors[best], library.errors["global GNAR(2,[1,1])"][best])

# %% [markdown]
# The paper tries 16 models on each graph: eight orders, from GNAR(1,[0]), which has no neighbours at all, to
# GNAR(2,[2,2]), each in both versions. That makes 160,000 candidates. The winner is fitted again with the
# selection year included, and then forecasts the last year, the *test year*. The search took the authors two
# hours. The library takes a fraction of a second, so we can afford to repeat it hundreds of times.
#
# ## Does it replicate?
#
# The paper compares its winner with an AR of at most two lags, fitted to each country alone, and with a VAR of
# one lag that reads missing values as zeros. Its results are *gains*: the percentage by which the winner's
# error in the test year is below a rival's.
#
# ### The experiment
#
# The text leaves several questions open. For each we list the answers that it allows, with the reason. The
# first four are about the search. The authors worked in R, whose GNAR package settles some of them in its
# own example.

# %%
which_data = {
    "every value": "We use the panel as it comes.",
    "without Iran's last two": "A file of the authors' time lacks them.",
}
which_series = {
    "scaled": "This comes closest to the printed coefficients.",
    "raw": "The paper mentions no scaling.",
    "differenced": "R's example uses each series' change, scaled.",
}
which_coefficients = {
    "weak terms dropped": "R forecasts without insignificant coefficients.",
    "all kept": "The paper's equations keep them.",
}
which_error = {
    "squared error": "As in R's example.",
    "absolute error": "The text names no measure.",
}
searching = [
    em.Choice("data", "Which values?", {name: which_data[name] for name in versions}),
    em.Choice("series", "How are the series prepared?", which_series),
    em.Choice("coefficients", "Which terms forecast?", which_coefficients),
    em.Choice("error", "How is error measured?", which_error),
]

# %% [markdown]
# The others are about the final comparison. The paper calls its winner local, but tabulates a global
# model. Of the rivals it gives only the largest number of lags. BIC is the Bayesian criterion for choosing them. A *pruned* VAR drops its weakest terms one by one, until
# every $t$ statistic is at least two in size.

# %%
which_model = {
    "the winner": "The best of all 16 models.",
    "the tabulated model": "The global GNAR(2,[1,1]), on its best graph.",
    "the named model": "The local one, on its best graph.",
}
which_rivals = {
    "no intercepts": "GNAR has none, nor have R's rivals.",
    "intercepts": "An AR usually has one.",
}
which_lags = {"lags by BIC": "R's example uses this criterion.", "two lags": "The stated order."}
which_var = {"full VAR": "As the text describes it.", "pruned VAR": "As in R's example."}
comparing = [
    em.Choice("model", "Which model is tested?", which_model),
    em.Choice("rivals", "Do the rivals have intercepts?", which_rivals),
    em.Choice("lags", "How many lags has the AR?", which_lags),
    em.Choice("var", "Which VAR?", which_var),
]
grid = em.Grid(searching + comparing, seeds, seed)

# %% [markdown]
# One answer to each question makes a *reading* of the paper, so there are {eval}`len(grid.readings)`. The *seed*
# fixes which random graphs are drawn, and a *run* is one reading with one of {eval}`seeds` seeds, or twice as many if a verdict is close. Below, `searches.run`
# does one whole search, and `grid.run` repeats our function for every reading and seed. A run confirms a published
# gain if it comes within a quarter of it, which for 36% means 27% to 45%.
# [How this book judges a claim](primer.ipynb#how-this-book-judges-a-claim) explains how the share of such runs becomes a verdict.

# %% jupyter={"source_hidden": true}
# What makes each claim true, and the simulations that say how often luck would do it
named = [tuple(edge) for edge in paper["named_edges"] if all(code in panel for code in edge)]
rules = study.claims.parts(paper, len(named), edge_probability)
planted = study.claims.recovery(
    paper, min(graphs, 10_000), edge_probability, 2 * seeds, seed, chapter.jobs
)
enough = study.claims.enough_edges(len(named), edge_probability)
on_edges = study.claims.power_on_edges(planted, len(named), enough, edge_probability, seed)
on_models = study.claims.power_on_models(
    paper, rules["local_better"] + rules["winning_model"], 500, 4 * seeds, seed
)
tests = {"meaningful_graph": on_edges, "local_better": on_models[0], "winning_model": on_models[1]}
rules |= {claim: [rules[claim][0].tested(test)] for claim, test in tests.items()}

# %%
searches = study.Searches(versions, significance or 0.05, graphs, edge_probability)


@cache
def rivals_of(rivals, var="full VAR", lags="lags by BIC"):
    constant, prune = rivals == "intercepts", 2 * (var == "pruned VAR")
    criterion = None if lags == "two lags" else "bic"
    return em.AR(2, constant, criterion), em.VAR(1, constant, "zero", prune)


def one_run(seed, model, rivals, var, lags, **how):
    own = searches.run(seed, **how).tested[model]
    of_ar, of_var = (searches.losses_of(r, **how) for r in rivals_of(rivals, var, lags))
    return {
        "gain over AR": study.gain(own, of_ar),
        "gain over VAR": study.gain(own, of_var),
        "VAR over AR": 1 - study.gain(of_var, of_ar) / 100,
    }


# %%
headlines = [rules["beats_ar"], rules["beats_var"]]
runs = grid.run(one_run, headlines, chapter.jobs, threads=True)

# %% [markdown]
# ### Does the winner beat the autoregression?

# %% jupyter={"source_hidden": true}
# Figure and table: the gain in the test year
ar_runs, pick = runs.xs("full VAR", level="var"), em.pick
headline = em.judge(ar_runs, rules["beats_ar"])
chapter.runs(
    "beats_ar",
    ar_runs,
    rules["beats_ar"],
    f"The gain over the AR in {test_year}. Each row holds all the runs that take one option. "
    "Left of zero, the AR was the better.",
)
lead = {"series": preparation, "coefficients": list(which_coefficients)[significance is None]}
lead |= {"error": "squared error"}
usual = pick(runs, error="squared error", model="the winner", var="full VAR", lags="lags by BIC")
gains = usual.groupby(level=["rivals", "data", "series"], sort=False).median()
shown = gains.iloc[:, :2].unstack("rivals", sort=False).reindex(columns=gains.columns[:2], level=0)
chapter.table(
    shown.rename(index=capitalised, columns=capitalised).rename_axis([None, None]),
    "test_errors",
    "The overall winner's gain in the median run, in percent, by squared errors, with the AR's lags by BIC."
    + " The paper's Table 2 has 36 over the AR, and 81 or 89 over the VAR." * (not chapter.own),
    digits=0,
)
plain_rivals = gains.loc["no intercepts"]
differenced = plain_rivals.loc["every value", "differenced"]
by_data = plain_rivals["gain over AR"].xs("raw", level="series")
by_rivals = gains["gain over AR"].xs(("every value", "scaled"), level=["data", "series"])
mean_growth = (panel / panel.std()).mean(axis=1)

# %% [markdown] holds="headline.agreement < 0.3 and 0.5 < headline.parts[0].direction < 0.8 and by_rivals['no intercepts'] < 0 < 27 < by_rivals['intercepts'] and mean_growth.iloc[-1] < 0.7 * mean_growth.mean() and 27 < differenced['gain over AR'] < 45 and differenced['gain over VAR'] > 75 and by_data.iloc[0] < 0 < by_data.iloc[1]"
# The winner has a smaller error than the AR in {eval}`headline.parts[0].direction:.0%` of the runs, and a gain near
# 36% in {eval}`headline.agreement:.0%`. The table shows three choices that move the gain a long way.
#
# **One reading gives both published numbers.** For the overall winner on the differenced series, by squared errors and against rivals without intercepts, the median gains are
# {eval}`differenced["gain over AR"]:.0f`% over the AR and {eval}`differenced["gain over VAR"]:.0f`% over the VAR. This
# may well be what the authors did. It may also be a coincidence, because we shall see that it gives neither their
# winning model nor their coefficients. Across all the differenced runs, the median gain is only
# {eval}`ar_runs["gain over AR"].xs("differenced", level="series").median():.0f`%.
#
# **An intercept handicaps the AR in this year.** On the scaled series the gain is
# {eval}`by_rivals["no intercepts"]:.0f`% if the AR has no intercept, and {eval}`by_rivals["intercepts"]:.0f`% if it has
# one. Growth in 2019 was far below its average. A model without an intercept pulls its forecasts towards zero,
# which happened to be right, and GNAR is such a model.
#
# **Two values of one country can decide the sign.** On the raw series, against rivals without intercepts, the gain is
# {eval}`by_data.iloc[0]:.0f`%. Leave out Iran's last two years, and it is {eval}`by_data.iloc[1]:.0f`%.

# %% [markdown] tags=["otherwise"]
# The winner has a smaller error than the AR in {eval}`headline.parts[0].direction:.0%` of the runs. The median gain is
# {eval}`ar_runs["gain over AR"].median():.0f`%.

# %% [markdown]
# The seed matters too. Among so many candidates, some are bound to fit the few numbers of the selection year by
# luck. The next figure takes the model that won one search, and plots every graph's error in the selection year
# against its error a year later.

# %% jupyter={"source_hidden": true}
# Figure: the same graphs in two years
level = significance if lead["coefficients"] != "all kept" else None
search, next_year = (
    study.search_prepared(
        known,
        preparation,
        graphs=graphs,
        edge_probability=edge_probability,
        significance=level,
        seed=grid.seed_of(0),
    )
    for known in (panel.iloc[:-1], panel)
)
top = search.best().iloc[0]
before, after = search.errors[top.model], next_year.errors[top.model]
unit = "squared units" if preparation == "raw" else "variances"
figure, (axis,) = plots.panels(1, height=3.3)
axis.plot(before, after, ".", color=plots.GREY, markersize=2, alpha=0.4, rasterized=True)
axis.plot(before[top.graph], after[top.graph], "*", color=plots.RED, ms=14, label="The winner")
axis.set_xlabel(f"Sum of squared errors in {selection_year} ({unit})")
axis.set_ylabel(f"The same in {test_year}")
plots.legend_above(figure, axis)
chapter.figure(
    figure,
    "selection_against_test",
    f"All {graphs:,} graphs of one search on the {preparation} series. If good graphs stayed "
    "good, the points would lie on a rising line.",
    alt="A cloud of points, with the winner starred at its left edge.",
)
varied = min(before.nunique(), after.nunique()) > 1
link = before.corr(after, method="spearman") if varied else np.nan
beaten = (after < after[top.graph]).sum()


def two_years(seed, **how):
    found, ar = searches.run(seed, **how), rivals_of("no intercepts")[0]
    chosen, tested = (searches.losses_of(ar, back=back, **how) for back in (2, 1))
    return {
        "selection gain": study.gain(found.chosen["the winner"], chosen),
        "gain over AR": study.gain(found.tested["the winner"], tested),
    }


paths = grid.only("series").run(lambda seed, series: two_years(seed, **lead | {"series": series}))
own_paths = paths.loc[preparation]
typical = own_paths.median()

# %% [markdown] holds="0.1 < link < 0.7 and beaten > 100 and typical['selection gain'] > 30 and np.ptp(own_paths['gain over AR']) > 30"
# The cloud does rise, with a rank correlation of {eval}`link:.2f`, so a good graph tends to stay better than average. But the
# winner was first of {eval}`graphs:,`, and a year later {eval}`beaten:,` of the same graphs do better. In the year
# that chose it, the median search's winner gains {eval}`typical["selection gain"]:.0f`% over the AR. In the next year,
# the gains of {eval}`seeds` such searches run from {eval}`own_paths["gain over AR"].min():.0f`% to
# {eval}`own_paths["gain over AR"].max():.0f`%. They have the same data and the same method, and differ only in which
# graphs were drawn. A study that runs the search once reports one of these numbers.

# %% [markdown] tags=["otherwise"]
# In the year that chose it, the median winner gains {eval}`typical["selection gain"]:.0f`% over the AR.

# %% [markdown]
# ### Does it beat the VAR?

# %% jupyter={"source_hidden": true}
# Figure: the runs of the claim about the VAR
over_var = runs["gain over VAR"].dropna()
if len(over_var):
    chapter.runs("beats_var", runs, rules["beats_var"], "The gain over the VAR.", folded=True)
by_var = over_var.groupby(level="var").median().reindex(which_var)

# %% [markdown] holds="(over_var > 0).mean() > 0.65 and 0 < by_var['pruned VAR'] < by_var['full VAR'] < 65"
# The winner has the smaller error in {eval}`(over_var > 0).mean():.0%` of the runs, though seldom by as much as the
# paper reports. (Its gain is 81% or 89%, for one digit is unreadable in our copy, and we accept any gain above three quarters of the
# lower figure.) Beating the VAR is a low bar, since the VAR estimates 18 coefficients for each country from fewer than 40
# years. The median gain is {eval}`by_var["full VAR"]:.0f`% over the full VAR, and {eval}`by_var["pruned VAR"]:.0f`% over the
# pruned one.

# %% [markdown] tags=["otherwise"]
# The VAR can be estimated in {eval}`len(over_var):,` of the {eval}`len(runs):,` runs. It needs more years than series, and no two
# series alike. The winner has the smaller error in {eval}`sum(over_var > 0):,` of them.

# %% [markdown]
# ### Which model wins?
#
# The paper finds that the local models have lower selection errors on the whole, and that the best order of all
# is GNAR(2,[1,1]). We count either version of it. Only the first four choices bear on this.


# %%
def about_the_search(seed, **how):
    found = searches.run(seed, **how)
    edges = sum(found.graph.has_edge(*edge) for edge in named) if named else np.nan
    least = min(degree for _, degree in found.graph.degree)
    return found.about | {"named edges": edges, "fewest neighbours": least}


lesser = [rules[claim] for claim in ("local_better", "winning_model", "meaningful_graph")]
winners = replace(grid, choices=searching).run(about_the_search, lesser, chapter.jobs, True)

# %% jupyter={"source_hidden": true}
# Figures: the 16 models
figure, (axis,) = plots.panels(1, height=4.2)
order = sorted(search.errors, key=lambda name: name.split()[::-1])
boxes = axis.boxplot(
    [search.errors[name].dropna() for name in order],
    orientation="horizontal",
    tick_labels=order,
    whis=(0, 100),
    patch_artist=True,
    medianprops={"color": plots.INK},
)
for box, name in zip(boxes["boxes"], order, strict=True):
    box.set_facecolor(plots.ORANGE if name.startswith("local") else plots.SKY)
axis.invert_yaxis()
axis.set_xlabel(f"Sum of squared errors in {selection_year} ({unit})")
chapter.figure(
    figure,
    "selection_errors",
    "The selection errors of the 16 models in one search, as in the paper's box plots.",
    alt="Sixteen horizontal box plots.",
    folded=True,
)
both = rules["local_better"] + rules["winning_model"]
chapter.runs("local_better", winners, both, "The two claims in every run.", folded=True)
squared = pick(winners, error="squared error")
by_series = squared.groupby(level="series").median()
first = (winners["rank"] == 1).groupby(level="series").mean()

# %% [markdown] holds="by_series.loc['scaled', 'local over global'] < 1 < by_series.loc['raw', 'local over global'] and on_models[0].power - on_models[0].chance < 0.25 and first.idxmax() == 'raw' and first['differenced'] < 0.25 and on_models[1].power < 0.35"
# By squared errors, the local models' error is {eval}`by_series.loc["scaled", "local over global"]:.2f` times the global
# ones' on the scaled series, and {eval}`by_series.loc["raw", "local over global"]:.2f` times on the raw series. The paper's
# order comes first in {eval}`first["raw"]:.0%` of the searches on the raw series, {eval}`first["scaled"]:.0%` on the scaled,
# and {eval}`first["differenced"]:.0%` on the differenced. So each way of preparing the series matches a different
# part of the paper, and none matches it all.
#
# How much can one year's ranking tell us? In simulated panels like ours, the local models come out ahead
# {eval}`on_models[0].chance:.0%` of the time when all countries really are alike. That share is called *chance*. They do
# so {eval}`on_models[0].power:.0%` of the time when the countries really differ, which is called *power*. With the two so
# close, the ranking says almost nothing. Likewise, the search picks GNAR(2,[1,1]) only {eval}`on_models[1].power:.0%` of the
# time when that is the true order.

# %% [markdown] tags=["otherwise"]
# In the median run, the local models' error is {eval}`winners["local over global"].median():.2f` times the global ones'.
# GNAR(2,[1,1]) comes first in {eval}`first.mean():.0%` of the runs.

# %% [markdown]
# Now for the coefficients. We fit the model that we built by hand, on the graph that suits it best. Since it has
# no intercept, and growth is usually positive, we also try adding one.

# %%
graph = search.graph(search.errors["global GNAR(2,[1,1])"].idxmin())
Y = (panel.iloc[:-1] / panel.iloc[:-1].std()).to_numpy()
X = regressors(Y, nx.to_numpy_array(graph))[:-1]

without = estimate(X, Y[2:])
with_intercept = estimate(np.dstack([X, np.ones(Y[2:].shape)]), Y[2:])

# %% jupyter={"source_hidden": true}
# Table: the coefficients
estimates = {} if chapter.own else {"The paper": list(paper["params"].values())}
estimates |= {"Scaled": without, "Scaled, with an intercept": with_intercept}
for name in ("raw", "differenced"):
    estimates[name.capitalize()] = em.Prepared(em.GNAR(graph), name).fit(panel.iloc[:-1]).params
table = pd.DataFrame([dict(enumerate(row)) for row in estimates.values()], list(estimates))
table.columns = ["α₁", "β₁", "α₂", "β₂", "Intercept"]
chapter.table(table, "coefficients", "The global GNAR(2,[1,1]). The βs are for the neighbours.")
alphas, betas = table.iloc[:, [0, 2]], table.iloc[:, [1, 3]].sum(axis=1)

# %% [markdown] holds="(alphas.loc['Scaled'] - alphas.loc['The paper']).abs().max() < 0.12 and abs(betas['Scaled'] - betas['The paper']) < 0.12 and alphas.loc['Differenced'].max() < 0 and betas['Scaled, with an intercept'] < 0.6 * betas['Scaled']"
# On the scaled series our αs are close to the paper's, and so is the sum of the βs. That is why we call this the
# *closest* reading. On the differenced series both αs are negative, where the paper's are positive.
#
# The row with an intercept is the telling one. The two βs add up to {eval}`betas["Scaled"]:.2f` without it, and to
# only {eval}`betas["Scaled, with an intercept"]:.2f` with it. An average of several countries' growth is usually positive,
# and the neighbours were mostly standing in for the missing intercept. Any neighbours would do for that.

# %% [markdown] tags=["otherwise"]
# The two βs add up to {eval}`betas["Scaled"]:.2f` without an intercept, and to {eval}`betas["Scaled, with an intercept"]:.2f` with one.

# %% [markdown]
# ### Does the winning graph mean anything?

# %% [markdown] tags=["book"]
# The authors warn that a random graph need not be interpretable. They then suggest that nine of its edges
# reflect economic, geographic and even political ties, such as those between Libya and Egypt, or Iran and the UAE.
# Our copy of the paper lacks the picture of the whole graph, so we draw those nine beside two of our own winners.

# %% jupyter={"source_hidden": true}
# Figure: two winning graphs
two = [searches.run(grid.seed_of(number), **lead).graph for number in (0, 1)]
figure, axes = plots.panels(2, columns=1, height=3.3)
for axis, network in zip(axes, two, strict=True):
    drawing = {"G": network, "pos": study.tables.places(panel), "ax": axis}
    curved = {"arrows": True, "arrowstyle": "-", "connectionstyle": "arc3,rad=0.22", "node_size": 0}
    for edges, colour, width in [
        (named, (plots.ORANGE, 0.45), 5),
        (network.edges, plots.BLUE, 0.9),
    ]:
        edges = [tuple(sorted(edge)) for edge in edges]
        nx.draw_networkx_edges(
            **drawing, **curved, edgelist=edges, edge_color=[colour], width=width
        )
    box = {"boxstyle": "round", "fc": "white", "ec": plots.GREY}
    nx.draw_networkx_labels(**drawing, labels=names, font_size=8.5, bbox=box)
    held = f", {sum(network.has_edge(*edge) for edge in named)} of them named by the paper"
    axis.set(title=f"{network.number_of_edges()} edges" + held * bool(named), frame_on=False)
chapter.figure(
    figure,
    "winning_graph",
    "The winners of two searches that differ only in their seed."
    + " The edges that the paper names are in orange." * bool(named),
    alt="The same countries twice, joined by two different tangles of lines.",
)
common = len(nx.intersection(*two).edges)


def halved(seed):
    # The winner on half of its edges: the share of all graphs that do better.
    winner, rng = search.winner, np.random.default_rng(seed)
    cut = [edge for edge in winner.graph.edges if rng.random() < 0.5]
    winner.graph.remove_edges_from(cut)
    made = em.Prepared(winner, preparation).fit(panel.iloc[:-2])
    errors = (made.forecast(1, significance=level).iloc[0] - panel.iloc[-2]) / made.scale
    return {"better": (before < (errors[search.scored] ** 2).sum()).mean()}


halves = grid.only().run(halved).better if not (chapter.own or countries or quick) else None

# %% [markdown] holds="common < 14 and abs(winners['named edges'].mean() - 1.8) < 1 and (winners['fewest neighbours'] >= 2).mean() < 0.3 and halves.median() < 0.3"
# Our two winners have only {eval}`common` edges in common. On average our winners hold
# {eval}`winners["named edges"].mean():.1f` of the nine named edges, where any random graph holds 1.8.
#
# The paper makes two smaller remarks. One is that every country has at least two neighbours. That is so in
# {eval}`(winners["fewest neighbours"] >= 2).mean():.0%` of our winners, and the paper itself gives Morocco only one. The
# other is that parts of the winning graph also forecast well. When we drop half of the first winner's edges at
# random, it typically stays in the best {eval}`halves.median():.0%` of the graphs in the selection year. So the remark is fair, though a
# lucky graph would pass this test too.
#
# It is tempting to conclude that the named edges are not real. But first we should ask whether this search would
# find real ones.

# %% [markdown] tags=["otherwise"]
# The two winners have {eval}`common` edges in common.

# %% [markdown]
# ## Could the search find a true network?
#
# We can answer that with simulated data, where we know the truth. We *plant* a graph with 32 edges among 18 countries,
# as many as the paper's winner has, and generate growth from it with the paper's coefficients.

# %%
truth = nx.gnm_random_graph(18, 32, seed=seed)
invented = em.GNAR(truth, stages=(1, 1)).simulate([0.337, 0.114, 0.245, 0.164], 39, seed=seed)

found = em.search_networks(invented, graphs, edge_probability, seed=seed).winner.graph
print(sum(found.has_edge(*edge) for edge in truth.edges), "of the 32 true edges are in the winner")

# %% [markdown]
# A random graph would hold about six. To go beyond one example we repeat this many times, and with longer panels.
# We help the search by telling it the true model. We also try a better way to score the graphs, on all the years
# instead of one. Finally, we slip the true graph in among the candidates, and see whether it would win.

# %% jupyter={"source_hidden": true}
# Figure: searching for a planted graph
means = planted.groupby(["scoring", "years"]).mean()
figure, axes = plots.panels(2, height=3, sharey=True)
titles = {
    "edges found": "True edges in the best random graph",
    "truth wins": "The true graph beats all the random ones",
}
for axis, (column, title) in zip(axes, titles.items(), strict=True):
    axis.plot(
        means[column]["one year"],
        "o-",
        color=plots.RED,
        label="Scored on one year, as in the paper",
    )
    axis.plot(means[column]["every year"], "s-", color=plots.BLUE, label="Scored on every year")
    axis.set(title=title, xlabel="Years of data (log scale)", xscale="log", ylim=(-3, 103))
    axis.set_xticks(study.claims.LENGTHS, study.claims.LENGTHS)
    axis.minorticks_off()
axes[0].axhline(100 * edge_probability, color=plots.GREY, linestyle="--", label="Any random graph")
axes[0].set_ylabel("Percent")
plots.legend_above(figure, axes[0])
chapter.figure(
    figure,
    "planted",
    f"Searching for a planted network, in {2 * seeds} simulated panels of each length.",
    alt="Two panels of a percentage against the length of the panel.",
)
one_year, every_year = means.loc["one year"], means.loc["every year"]
needed = every_year.index[every_year["truth wins"] >= 75].min()

# %% [markdown] holds="one_year['edges found'].max() < 40 and one_year['truth wins'].max() < 45 and needed <= 320 and every_year['edges found'].max() < 50 and on_edges.power < 0.5"
# With 40 simulated years, the winner holds {eval}`one_year["edges found"].iloc[0]:.0f`% of the true edges, where any
# random graph holds 20%. More data helps only a little, because the graphs are still judged on the 18 numbers of one
# year. Even with 1,280 years, the true graph itself usually loses to some lucky impostor.
#
# Scoring on every year does much better. With about {eval}`needed` years it would usually recognise the true graph, if
# that were among the candidates. But it almost never is, for there are $2^{153}$ possible graphs.
#
# So our failure to find the paper's edges proves nothing. Our test asks for at least {eval}`enough` of the nine. It
# passes {eval}`on_edges.chance:.0%` of the time when the edges are false, and only {eval}`on_edges.power:.0%` of the time when
# they are true. We cannot tell whether those ties matter, and neither could the authors' search.

# %% [markdown] tags=["otherwise"]
# With 40 simulated years, the winner holds {eval}`one_year["edges found"].iloc[0]:.0f`% of the true edges, where any random
# graph holds {eval}`edge_probability:.0%`.

# %% [markdown]
# ## Does it last?
#
# One test year cannot tell skill from luck. So we run the whole search again before each of the last years, with
# only the data known by then. This is a test at *rolling origins*. We average each year's errors over the seeds,
# and prepare the rivals' series in the same way as the winner's. We also add a rival with no graph at all. The
# *pooled AR* is GNAR without its neighbours: two coefficients, shared by every country.


# %%
def pooled_ar(past, intercept):
    Y = past.to_numpy()
    X = np.stack([Y[1:], Y[:-1], *[np.ones(Y[1:].shape)] * intercept], axis=-1)
    return X[-1] @ estimate(X[:-1], Y[2:])


span = min(origins, len(panel) - 10)
backs = range(span, 0, -1)  # years, counted back from the end


def rolling_losses(seed, **how):
    found = [searches.run(seed, back=back, **how) for back in backs]
    losses = {model: np.array([f.tested[model] for f in found]) for model in found[0].tested}
    return losses | {"local": np.array([f.about["local over global"] for f in found])}


later_grid = em.Grid(searching[1:], max(seeds // 2, 1), seed)
losses = em.over_seeds(later_grid.run(rolling_losses, jobs=chapter.jobs, threads=True))

# %% [markdown]
# A few countries can have errors so large that a plain average becomes a contest over them alone. So we count
# two ways of adding up: the plain one, and one in which every country weighs the same. Countries share their
# shocks, so each year is one observation. A *case* is one reading with one way of adding up. It holds if the whole
# 80% interval for the ratio of errors is below one. Otherwise it fails if the interval rules out half of the published
# gain, which against the AR means that it lies above 0.82.

# %% jupyter={"source_hidden": true}
# Figure and table: every case at rolling origins
pooled = {name: partial(pooled_ar, intercept=name == "intercepts") for name in which_rivals}


def cases_against(rivals, published=None, models=which_model):
    found = {}
    for (series, coefficients, error), own in losses.items():
        for name, rival in rivals.items():
            theirs = [searches.losses_of(rival, series, error, back=back) for back in backs]
            for model, equally in product(models, (True, False)):
                case = em.panel_advantage(own[model], theirs, published, equally, seed)
                found[series, coefficients, error, name, model, equally] = case
    return found


ars = {
    f"{name}, {lags}": rivals_of(name, lags=lags)[0] for name in which_rivals for lags in which_lags
}
var_rivals = {", ".join(each): rivals_of(*each)[1] for each in product(which_rivals, which_var)}
cases = {
    "beats_ar": cases_against(ars, 1 - paper["gain_over_ar"]),
    "beats_var": cases_against(var_rivals, 1 - min(paper["gain_over_var"])),
    "local_better": {
        key: study.local_against_global(each["local"]) for key, each in losses.items()
    },
}
lasting = {claim: em.does_it_last(each.values()) for claim, each in cases.items()}
years = chapter.span(panel.iloc[-span:])
chapter.advantages(
    "rolling",
    cases["beats_ar"],
    "GNAR's error ÷ the AR's",
    f"Forecasts of {years}. Each mark is a case, with its 80% interval, over {later_grid.seeds} seeds.",
)
levels_of = ["series", "coefficients", "error", "rivals", "model", "equally"]
over_ar, over_vars, over_pooled, over_mean, averaged = (
    em.table_of_cases(each, levels_of)
    for each in (
        cases["beats_ar"],
        cases["beats_var"],
        cases_against(pooled),
        cases_against({"mean": lambda past: past.mean().to_numpy()}),
        cases_against(ars, models=["the average"]),
    )
)
columns = {
    "AR": over_ar.rename(lambda name: name.split(",")[0], level="rivals"),
    "Pooled AR": over_pooled,
}
table = pd.concat(
    {
        k: v.ratio.groupby(level=["series", "rivals"], sort=False).median()
        for k, v in columns.items()
    },
    axis=1,
)
chapter.table(
    table.reindex(which_series, level=0).rename(index=capitalised).rename_axis([None, None]),
    "rolling",
    "GNAR's error divided by a rival's in the median case. Below one, GNAR is the better.",
    digits=2,
)
pooled_by = over_pooled.ratio.groupby(level=["series", "rivals"]).median()
shares = pd.Series(np.nanmean(losses[*lead.values()]["the winner"], axis=0), names.values())
shares = (shares / shares.sum()).nlargest(2)
by_weight = over_ar.ratio.groupby(level="equally").median()
winner_later = em.pick(over_ar, model="the winner").ratio.median()
local_later = em.table_of_cases(cases["local_better"])

# %% [markdown] holds="lasting['beats_ar'] == 'partly' and (em.pick(over_ar, equally=False).word == 'holds').mean() > 0.5 and by_weight[True] > 0.95 and set(shares.index) == {'Libya', 'Yemen'} and shares.sum() > 0.6 and over_ar.ratio['differenced'].median() > 0.82 and over_ar.power.median() > 0.7"
# **Whether a gain lasts depends on how we add up.** Of the {eval}`len(over_ar)` cases, {eval}`sum(over_ar.word == "holds")` hold and
# {eval}`sum(over_ar.word == "fails")` fail. By the plain average, the median ratio is {eval}`by_weight[False]:.2f`, and most cases hold,
# though the paper's ratio is 0.64. But at our closest reading, Libya and Yemen, which both fell into civil
# war, make up {eval}`shares.sum():.0%` of GNAR's squared error. When every country weighs the same, the median ratio is
# {eval}`by_weight[True]:.2f`. Over all its cases the differenced series, which gave the published gain in 2019, has a median ratio of
# {eval}`over_ar.ratio["differenced"].median():.2f`. Our test would find a gain of the published size
# {eval}`over_ar.power.median():.0%` of the time. It would report a gain that is not there {eval}`over_ar.chance.median():.0%` of the time.

# %% [markdown] tags=["otherwise"]
# In the median case GNAR's error is {eval}`versus(over_ar.ratio.median())` the AR's, and
# {eval}`versus(over_pooled.ratio.median())` the pooled AR's. Of the {eval}`len(over_ar)` cases against the AR,
# {eval}`sum(over_ar.word == "holds")` hold and {eval}`sum(over_ar.word == "fails")` fail.

# %% [markdown] holds="(over_pooled.word == 'holds').mean() < 0.25 and over_pooled.ratio.median() > 0.97 and pooled_by.idxmin() == ('raw', 'no intercepts') and pooled_by['raw', 'intercepts'] > 1 and averaged.ratio.median() < winner_later and lasting['beats_var'] == 'holds' and lasting['local_better'] == 'fails'"
# Does the gain over the AR need the network? GNAR differs from the separate ARs in two ways, since it also shares its
# coefficients among the countries. Against the pooled AR, which does only that, its median ratio is
# {eval}`over_pooled.ratio.median():.2f`, and just {eval}`(over_pooled.word == "holds").mean():.0%` of the cases hold. It does best on the raw series
# against a pooled AR with no intercept, with a ratio of {eval}`pooled_by["raw", "no intercepts"]:.2f`. Give that rival an
# intercept and the ratio is {eval}`pooled_by["raw", "intercepts"]:.2f`, as we would expect if the neighbours stand in for one.
#
# Trusting a single winner is costly too. Its median ratio to the AR is {eval}`winner_later:.2f`, while the average
# forecast of the best hundred graphs, which washes out each one's luck, has {eval}`averaged.ratio.median():.2f`.
#
# The lead over the VAR does last, with a median ratio of {eval}`over_vars.ratio.median():.2f`. That of the local models does
# not. Over these years their selection errors are {eval}`versus(local_later.ratio.median())` those of the global ones.

# %% jupyter={"source_hidden": true}
# Figure: each country's forecasts
models = dict(zip(["GNAR", "AR", "VAR"], [search.winner, *rivals_of("no intercepts")], strict=True))
if over_var.empty:
    del models["VAR"]
fits = {name: em.Prepared(model, preparation).fit(panel) for name, model in models.items()}
ahead = {name: fit.forecast(6) for name, fit in fits.items()}
ahead["GNAR"] = fits["GNAR"].forecast(6, significance=level)
degrees = pd.Series(dict(search.winner.graph.degree))
drawn, fitted = degrees.sort_values(ascending=False, kind="stable").index[:24], fits["GNAR"].fitted
figure, axes = plots.panels(len(drawn), columns=3, height=1.6)
for axis, code in zip(axes, drawn, strict=True):
    plots.line(axis, panel[code].iloc[-20:], color=plots.GREY, label="Outcome")
    plots.line(axis, fitted[code].iloc[-20:], color=plots.BLUE, linewidth=0.8, label="GNAR, fitted")
    for (name, forecast), style in zip(ahead.items(), ["C0-", "C1--", "C2:"], strict=False):
        plots.line(axis, forecast[code], style, linewidth=1.8, label=name)
    axis.set(title=f"{names[code]} ({degrees[code]})", xlabel="")
figure.supxlabel(plots.time_label(panel), size="medium")
figure.supylabel(measure, size="medium")
plots.legend_above(figure, axes[0])
chapter.figure(
    figure,
    "forecasts",
    "Six years of forecasts, as in the paper's last two figures. Each country's number of "
    "neighbours is in brackets. With no intercept, the forecasts drift towards zero.",
    alt="A grid of time plots, each ending in forecasts.",
    folded=True,
)

# %% [markdown]
# ## Verdicts

# %% jupyter={"source_hidden": true}
# Enter each claim with its evidence
edges = "The paper's edges are not among these series."
if named:
    edges = f"Our winners hold {winners['named edges'].mean():.1f} of {len(named)}, on average."
evidence = {
    "beats_ar": (ar_runs, f"The median gain is {ar_runs['gain over AR'].median():.0f}%.", over_ar),
    "beats_var": (
        runs,
        f"The gain is positive in {sum(over_var > 0):,} of {len(over_var):,} runs.",
        over_vars,
    ),
    "local_better": (
        winners,
        f"The median ratio is {winners['local over global'].median():.2f}.",
        local_later,
    ),
}
for claim, (its_runs, then, since) in evidence.items():
    since = f"The median ratio is {since.ratio.median():.2f}." * bool(since.ratio.count())
    if claim == "beats_ar":
        since = f"The median ratio is {by_weight[False]:.2f} by the plain average, and {by_weight[True]:.2f} if countries weigh the same."
    chapter.claim(claim, its_runs, rules[claim], then, cases[claim], since)
rank = f"Its median rank is {winners['rank'].median():.0f} of 16. The local version alone comes first in {(winners['rank, local'] == 1).mean():.0%} of the runs."
chapter.claim("winning_model", winners, rules["winning_model"], rank)
chapter.claim("meaningful_graph", winners, rules["meaningful_graph"], edges)
chapter.verdicts()

# %% jupyter={"source_hidden": true}
# Put the main numbers in results.json, and draw the figure that stands beside the answer
key = (*lead.values(), "no intercepts", "the winner", True)
ar_key = (*key[:3], "no intercepts, lags by BIC", *key[4:])
mine = cases["beats_ar"][ar_key]
leading = pick(
    runs, **lead, data="every value", model="the winner", rivals="no intercepts", lags="lags by BIC"
)
chapter.values(
    **dict(zip(paper["params"], without, strict=True)),
    series=len(names),
    periods=len(panel),
    missing_share=missing,
    selection_error=top.error,
    unfitted_candidates=search.errors.isna().sum(axis=None),
    gain_over_ar=leading["gain over AR"].median() / 100,
    gain_over_var=leading["gain over VAR"]["full VAR"].median() / 100,
    selection_gain=typical["selection gain"] / 100,
    differenced_gain=differenced["gain over AR"] / 100,
    least_gain=runs["gain over AR"].min(),
    most_gain=runs["gain over AR"].max(),
    planted_edges_found=one_year["edges found"].iloc[0] / 100,
    years_to_find_it=needed,
    rolling_ratio_ar=mine.ratio,
    rolling_pvalue_ar=mine.pvalue,
    rolling_ratio_ar_unweighted=over_ar.ratio[*ar_key[:-1], False],
    rolling_ratio_var=cases["beats_var"][*key[:3], "no intercepts, full VAR", *key[4:]].ratio,
    rolling_ratio_pooled_ar=over_pooled.ratio[key],
    rolling_ratio_mean=over_mean.ratio[*key[:3], "mean", *key[4:]],
    rolling_ratio_average=mine.ratio / averaged.ratio[*ar_key[:4], "the average", True],
    error_correlation=link,
    winner_percentile=100 * beaten / graphs,
)
figure, axes = plots.panels(3, columns=3, height=3.3, sharey=True)
for axis, series in zip(axes, which_series, strict=True):
    lines = axis.plot([0, 1], paths.loc[series].T, "o-", color=plots.BLUE, alpha=0.45, lw=1, ms=3)
    lines[0].set_label("One search")
    case = cases["beats_ar"][series, *ar_key[1:]]
    ends = 100 * (1 - np.minimum([case.ratio, case.lower, case.upper], 3))
    axis.plot([2, 2], ends[1:], color=plots.INK)
    axis.plot(2, ends[0], "s", color=plots.INK, label=f"{span} years, with an 80% interval")
    if not chapter.own:
        axis.plot(1.15, 100 * paper["gain_over_ar"], "D", color=plots.RED, label="The paper")
    axis.axhline(0, color=plots.GREY, linewidth=0.8)
    axis.set_xticks(
        [0, 1, 2], [f"{selection_year}\n(chosen)", f"{test_year}\n(test)", "Many\nyears"]
    )
    axis.set(title=f"{series.capitalize()} series", xlim=(-0.4, 2.4))
axes[0].set_ylabel("Gain over the autoregression (%)")
plots.legend_above(figure, axes[0])
chapter.figure(
    figure,
    "answer",
    "The search under three ways of preparing the data. Each line follows one winner from the "
    "year that chose it to the next. Above zero, its squared error is lower than that of an "
    "autoregression with no intercept. Over many years, every country weighs the same.",
    alt="Three panels of lines that start at a large gain, and fan out a year later.",
)

# %% [markdown] tags=["book"]
# We have neither the authors' data nor their random graphs, and either could move one year's result. No list of
# readings is complete. Two that we left out could tip the close calls: Akaike's criterion for the AR's lags, and scoring
# errors in percentage points after a scaled fit. We score them in the prepared units. The paper defines a BIC for GNAR too, but its results choose by the selection year, as we do. Its Table 2 is
# captioned "in-sample", and we follow its text, which says that the table is for the test year. It counts 64
# edges, which is more than a graph with at most six neighbours to a country can hold, so we take it to count each of 32 from both ends.

# %% [markdown]
# A forecaster can take three things from this chapter.
#
# 1. **The best of many tries is mostly the luckiest.** The more candidates you compare on a few numbers, the less the
#    winner's score says about its future.
# 2. **Test a new ingredient against models that lack only that.** GNAR adds both pooling and a network, so it must beat
#    the pooled AR, and not just a separate AR for each country.
# 3. **Plant a truth and see whether your method finds it,** before you interpret what it finds in real data.
#
# ## Run it on your data
#
# Any group of countries and span of years will do, or [your own file](../own_data.md).
# `econ-models list network_gdp` shows every
# parameter.
#
# ```text
# econ-models run network_gdp -p countries Argentina,Bolivia,Brazil,Chile,Peru --out andes
# ```
#
# If you know the network, from trade or borders, you need no search. Pass it to `em.GNAR` as a networkx
# graph, directed or weighted if you like, or as `{period: graph}` if it changes over time.
#
# ## Exercises
#
# **1. Derive.** Write the global GNAR(1,[1]) as a VAR with one lag, and show that it is stationary if
# $|\alpha| + |\beta| < 1$.
#
# <details><summary>Solution</summary>
#
# Let $W$ be the matrix that averages each country's neighbours. Then $y_t = (\alpha I + \beta W)\, y_{t-1} + e_t$. Each row of
# $W$ is non-negative and sums to one, or to zero for an isolated node. The absolute row sums of
# $\alpha I + \beta W$ are thus at most $|\alpha| + |\beta|$, and no eigenvalue exceeds the largest of
# them in modulus.
#
# </details>
#
# **2. Compute.** The paper suggests filling gaps with the model. Take a copy of `scaled`, and hide the first
# series in the five years before the test year. Fit `em.GNAR(ring)` to that copy, and call `fill()` on the result.
# Compare the root mean squared error of those five values with that of the series' mean in the other years.

# %% tags=["solution"]
hidden = scaled.copy()
hidden.iloc[-6:-1, 0] = np.nan
filled = em.GNAR(ring).fit(hidden).fill().iloc[-6:-1, 0]
outcome, mean = scaled.iloc[-6:-1, 0], hidden.iloc[:, 0].mean()
say(f"""
In standard deviations, the error is {((outcome - filled) ** 2).mean() ** 0.5:.2f} for the model, and
{((outcome - mean) ** 2).mean() ** 0.5:.2f} for the mean.
""")

# %% [markdown]
# **3. Change an assumption.** Run `em.search_networks` on standard normal noise of the panel's shape, where no
# graph can help. How far below the error of the global GNAR(1,[0]) is the winner's? Your figure will vary with the noise.

# %% tags=["solution"]
noise = pd.DataFrame(np.random.default_rng(seed).normal(size=panel.shape))
on_noise = em.search_networks(noise, graphs, edge_probability, seed=seed)
luck = on_noise.best().error[0] / on_noise.errors["global GNAR(1,[0])"][0]
say(f"On simulated noise the winner's error is {versus(luck)} that model's, by selection alone.")

# %% [markdown]
# **4. Explore.** Build a graph from shared borders or trade, fixed before you look at any forecast.
# Does it beat the pooled AR at rolling origins?
#
# <details><summary>A way in</summary>
#
# Pass `em.Prepared(em.GNAR(graph))` and the pooled AR to `em.backtest`. The first nests the second, so
# use `em.clark_west` on each country's errors. Compare with a hundred random graphs of the same size,
# to see whether your edges matter or only the regional average that any graph picks up.
#
# </details>
#
# ## References
#
# - Hosseini, S. M. and Khochiani, R. On classical models against dynamic networks: an application of
#   generalised network autoregression. In Persian, with an English abstract.
# - Knight, M., Leeming, K., Nason, G. and Nunes, M. (2020). Generalized network autoregressive
#   processes and the GNAR package. *Journal of Statistical Software* 96(5).

# %% jupyter={"source_hidden": true}
# Fill in the answer at the top, and close the run
chapter.finish()
