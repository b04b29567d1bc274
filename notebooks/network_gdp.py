# %% [markdown]
# # Network autoregression: do neighbours help to forecast growth?
#
# Forty years of annual growth are too few to learn how each of 18 economies affects every other.
# Hosseini and Khochiani propose a shortcut for the Middle East and North Africa: link the countries
# in a network, and let each one depend on the average of its neighbours. They find the network by
# trying 10,000 random ones, and report a forecast error 36% below an autoregression's. Is that a
# better method, or the luckiest of many draws?

# %% tags=["hide-input"]
from typing import Literal

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pandas as pd
from scipy.stats import binom

import econ_models as em
from econ_models.chapter import plots, rules
from econ_models.chapter.core import Chapter
from econ_models.chapter.parameters import Count, Natural, Probability
from econ_models.chapter.prose import count, p_text, plain, say, versus
from econ_models.data.countries import aggregates_among, country_name
from econ_models.data.selection import (
    check_frequency,
    covers,
    log_change,
    select_columns,
    select_span,
)
from econ_models.errors import listing
from econ_models.models.prepared import PREPARATIONS
from econ_models.studies.network_gdp import audit

# %% tags=["parameters", "hide-input"]
# A file of your own, with a growth rate for each country or region, by year or finer.
data: str | None = None
# How to read that file; flags such as --sheet and --columns fill this in.
reading: dict = {}
# Whether the file holds levels, such as real GDP, to be turned into growth rates.
levels: bool = False
# Three-letter codes, or "all"; none is the paper's 18, or else every series of your file.
countries: list[str] | None = None
# The first year; none is the paper's, or else the data's first.
start: str | None = None
# The last year, which is the test; none is the paper's, or else the data's last.
end: str | None = None
# How many random graphs to try. [quick: 500]
graphs: Count = 10_000
# The chance that two countries are linked in a random graph.
edge_probability: Probability = 0.2
# Divide each series by its standard deviation ("scaled"), difference it first, or leave it raw.
preparation: Literal["scaled", "differenced", "raw"] = "scaled"
# Forecast without the coefficients that are insignificant at this level, as R does; none keeps all.
significance: Probability | None = 0.05
# In how many of the last years to repeat the whole search. [quick: 6]
origins: Count = 15
# How many seeds to repeat the paper's search with. [quick: 4]
seeds: Count = 20
# The seed of the random graphs.
seed: Natural = 0
# Cut the experiments down, for a class or a test.
quick: bool = False

# %% tags=["remove-input"]
chapter = Chapter("network_gdp", globals())
paper = chapter.published
chapter.answer_here()

# %% [markdown]
# **After this chapter you can** fit an autoregression on a network, say what a search over many models
# does to their errors, and test whether its winner recurs. The [primer](primer.ipynb) explains rolling
# origins and the tests of equal accuracy.
#
# ## The data
#
# The paper uses annual growth of real GDP for 18 countries from 1980 to 2019. It names the OECD as
# its source, but the OECD does not publish these countries. The World Bank does, and is our default.

# %%
world = chapter.load("world_growth", frequency="Y")
check_frequency(world, "Y")
world = 100 * np.expm1(log_change(world)) if levels else world

papers_countries = set(paper["countries"]) <= set(world)
everyone = world.columns.drop(aggregates_among(world.columns))
countries = countries or (paper["countries"] if papers_countries else ["all"])
chosen = select_columns(world, everyone if countries == ["all"] else countries)
papers_years = papers_countries and covers(chosen, "1980", "2019")
span = ("1980", "2019") if papers_years else (None, None)
chosen = select_span(chosen, start or span[0], end or span[1], at_least=15)

# A series needs some history before the selection year for its spread and its AR to be estimated.
long_enough = chosen.iloc[:-2].count() >= 8
panel = chosen.loc[:, long_enough]
selection_year, test_year = (chapter.label(period) for period in panel.index[-2:])

# %% tags=["remove-input"]
if not papers_years:
    chapter.other_sample("18 countries from 1980 to 2019", panel)
missing = panel.isna().to_numpy().mean()
left_out = plain(listing(chosen.columns[~long_enough], 40))
chapter.record(series=panel.shape[1], periods=len(panel), missing_share=missing)
say(f"""
This run has {panel.shape[1]} series from {chapter.span(panel)}, and {missing:.2%} of the values are
missing. The paper's panel has {paper["missing_share"]:.2%} missing. Growth figures are revised
heavily, so even the same countries and years are not the same numbers.
{f"Left out, with fewer than 8 values to fit on: {left_out}." if left_out else ""}
""")

# %%
names = {code: country_name(code) for code in panel}
measure = "Value, in the file's units" if data and not levels else "Growth (%)"
limit = np.nanpercentile(panel.abs(), 95)
figure, axis = plt.subplots(figsize=(plots.WIDTH, min(1.2 + 0.19 * len(names), 26)))
shades = plt.get_cmap("cividis").with_extremes(bad="white")
cells = axis.pcolormesh(
    plots.years(panel), range(len(names)), panel.T, cmap=shades, vmin=-limit, vmax=limit
)
axis.set_yticks(range(len(names)), [n if n == c else f"{n} ({c})" for c, n in names.items()])
axis.set(xlabel=plots.time_label(panel), ylim=(len(names) - 0.5, -0.5))
figure.colorbar(cells, label=measure, extend="both", aspect=30)
chapter.figure(
    figure,
    "panel",
    "The panel, with gaps in white, after the paper's heat map and its table of countries.",
    alt="A heat map with a row for each series and a column for each period.",
)

# %% [markdown]
# ## The method
#
# A graph links some pairs of countries. A country's *stage-1* neighbours are one edge away, and its
# *stage-2* neighbours are two edges away and no closer. In a directed graph an arrow carries
# information one way only. We follow R's GNAR package, where it flows along the arrow; the paper's
# definition reverses it. The search uses undirected graphs, so no result depends on this.

# %%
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
    "Two graphs on five nodes, after the paper's first figure. On the left, b has a and e at "
    "stage 1, and c and d at stage 2. On the right, only a informs b. The paper also draws a loop "
    "at c; a series' own past is already in the model, so we leave it out.",
    alt="The chain c, a, b, e, d, drawn once with plain edges and once with arrows.",
)

# %% [markdown]
# The generalised network autoregression GNAR($p$, $[s_1, \dots, s_p]$) of Knight and others (2020)
# explains the growth $y_{i,t}$ of country $i$ by its own past and by its neighbours' past:
#
# $$
# y_{i,t} = \sum_{j=1}^{p} \Big( \alpha_{i,j}\, y_{i,t-j}
#   + \sum_{k=1}^{s_j} \beta_{j,k} \sum_{q \in N_k(i)} w_{i,q}\, y_{q,t-j} \Big) + e_{i,t}.
# $$
#
# Here $N_k(i)$ is the set of stage-$k$ neighbours, and the weights $w_{i,q}$ sum to one within it.
# The alphas are *local* if each country has its own, and *global* if all share one per lag. There is
# no intercept. Stacking all countries and years gives one least-squares regression, with a handful
# of coefficients where a vector autoregression (VAR) has hundreds.
#
# Gaps cost little. A missing neighbour gets weight zero and the others are rescaled; only a row whose
# own value or own lag is missing leaves the regression. Orders can be compared by
# $\text{BIC} = \ln|U'U/T| + M \ln(T)/T$, where $U$ holds the residuals of $T$ periods and $M$ counts
# the parameters.
#
# To see the estimator work, simulate from known parameters on the undirected graph, remove a tenth
# of the values, and fit.

# %%
model = em.GNAR(nx.Graph(links), stages=(1,))
truth = [0.3, 0.4]
simulated = model.simulate(truth, periods=400, seed=seed)
gaps = np.random.default_rng(seed).random(simulated.shape) < 0.1
example = model.fit(simulated.mask(gaps))

estimates = pd.DataFrame({"Truth": truth, "Estimate": example.params, "Std. error": example.bse})
chapter.table(estimates, "worked_example", "GNAR(1,[1]) on simulated data with gaps.")

# %% [markdown]
# ## Replication
#
# ### The search
#
# The paper fits 16 models on each random graph, holding back the last two years. The pair of graph
# and model with the least squared error in the first of those years wins. It is then refitted with
# that year included, and tested on the last. We scale each series on the fitting years alone.

# %%
settings = {
    "graphs": graphs,
    "edge_probability": edge_probability,
    "significance": significance,
    "seed": seed,
    "jobs": chapter.jobs,
}
search = audit.search_prepared(panel.iloc[:-1], preparation, **settings)
winner = search.winner

# %%
unit = "squared points" if preparation == "raw" else "variances"
figure, axis = plt.subplots(figsize=(plots.WIDTH, 4.4))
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
    f"Selection errors of the 16 models over {graphs:,} graphs, as in the paper's box plots. "
    "Whiskers reach the best and the worst graph. A model without neighbours is a single line.",
    alt="Sixteen horizontal box plots, with global and local models alternating.",
)

# %% tags=["remove-input"]
medians = search.errors.median()
local_over_global = pd.Series(medians.iloc[8:].to_numpy() / medians.iloc[:8].to_numpy()).dropna()
unfitted = search.errors.isna().to_numpy().sum()
chapter.record(selection_error=search.best().error[0], unfitted_candidates=unfitted)
say(f"""
The local model has the lower median error in {(local_over_global < 1).sum()} of the
{len(local_over_global)} pairs. The winner is **{winner}**, with an error of
{search.best().error[0]:.2f}, where the median candidate has {np.nanmedian(search.errors):.2f}.
{f"{count(unfitted, 'candidate')} could not be fitted, as when a graph has no second stage." if unfitted else ""}
""")

# %%
network = winner.graph
named = [tuple(edge) for edge in paper["named_edges"] if all(code in panel for code in edge)]
repeated = [edge for edge in named if network.has_edge(*edge)]
figure, axis = plt.subplots(figsize=(plots.WIDTH, 5))
circle = nx.circular_layout(network)
nx.draw_networkx(
    network,
    circle,
    ax=axis,
    node_color=plots.SKY,
    edge_color=plots.GREY,
    node_size=620,
    font_size=8,
)
nx.draw_networkx_edges(network, circle, repeated, ax=axis, edge_color=plots.RED, width=3)
axis.axis("off")
chapter.figure(
    figure,
    "winning_graph",
    f"The winning graph, with {network.number_of_edges()} edges; the paper's has {paper['edges']}. "
    + (f"It has {len(repeated)} of the {len(named)} edges that the paper names" if named else "")
    + (" (thick lines)." if repeated else "." * bool(named)),
    alt="The series on a circle, with a line between each linked pair.",
)

# %% [markdown]
# The paper prints the four coefficients of GNAR(2,[1,1]) with global alphas. For a like comparison,
# we fit that model on the graph that suits it best.

# %%
papers_model = search.model(search.errors[paper["winner"]].idxmin(), paper["winner"])
fit = em.Prepared(papers_model, preparation).fit(panel.iloc[:-1]).inner

table = pd.DataFrame({"Published": paper["params"], "Ours": fit.params, "Std. error": fit.bse})
chapter.table(table, "coefficients", f"Coefficients of the {paper['winner']}.")
chapter.record(**fit.params)

# %% [markdown]
# ### The test
#
# The rivals are an autoregression (AR) of order at most 2 for each country, and a VAR(1) that reads
# gaps as zeros. Like GNAR, neither has an intercept.

# %%
rivals = {"AR": em.AR(2, constant=False, select="bic"), "VAR": em.VAR(1, False, missing="zero")}


def last_year_errors(search, preparation, significance):
    """Refit the winner and its rivals without the last year, and score them on it."""
    forecasts = audit.winner_forecasts(search, panel, preparation, significance)
    models = {name: em.Prepared(rival, preparation) for name, rival in rivals.items()}
    others = em.backtest(models, panel, panel.index[-2], on_failure="record").forecasts
    losses = audit.losses_by_origin(pd.concat([forecasts, others]), panel, preparation)
    return losses.iloc[0].rename({"winner": "GNAR"}).reindex(["GNAR", *rivals])


test = last_year_errors(search, preparation, significance)

# %% tags=["hide-input"]
models = {name: em.Prepared(m, preparation) for name, m in {"GNAR": winner, **rivals}.items()}
models = {name: model for name, model in models.items() if pd.notna(test[name])}
sizes = {name: np.sum(m.fit(panel.iloc[:-1]).params.count()) for name, m in models.items()}
gain = 1 - test["GNAR"] / test
table = pd.DataFrame(
    {
        "Parameters": pd.Series(sizes, dtype=object),
        "Error": test,
        "GNAR's gain (%)": 100 * gain.drop("GNAR"),
        "Published gain (%)": {
            "AR": f"{100 * paper['gain_over_ar']:.0f}",
            "VAR": " or ".join(f"{100 * reading:.0f}" for reading in paper["gain_over_var"]),
        },
    },
    index=test.index,
)
chapter.table(
    table,
    "test_errors",
    f"Mean squared error in {test_year}, in {unit}, after the paper's Table 2. Its own error "
    "figures are unreadable, but its text gives the gains.",
    digits={"GNAR's gain (%)": 0},
)
chapter.record(gain_over_ar=gain["AR"], gain_over_var=gain["VAR"])
chapter.record(**{f"test_error_{name.lower()}": error for name, error in test.items()})
say(f"""
In {test_year} the winner's error is {versus(1 - gain["AR"])} the AR's and
{versus(1 - gain["VAR"])} the VAR's.
{"" if "VAR" in models else "The VAR cannot be estimated: it has too many series for the sample, or two are alike."}
""")

# %%
fits = {name: model.fit(panel) for name, model in models.items()}
ahead = {
    name: fit.forecast(6, significance=significance) if name == "GNAR" else fit.forecast(6)
    for name, fit in fits.items()
}
shown = sorted(panel, key=network.degree, reverse=True)[:24]
figure, axes = plots.panels(len(shown), columns=3, height=1.6)
for axis, code in zip(axes, shown, strict=True):
    plots.line(axis, panel[code], color=plots.GREY, label="Outcome")
    plots.line(
        axis, fits["GNAR"].fitted[code], color=plots.BLUE, linewidth=0.8, label="GNAR, fitted"
    )
    for (name, forecast), style in zip(ahead.items(), ["C0-", "C1--", "C2:"], strict=False):
        plots.line(axis, forecast[code], style, linewidth=1.8, label=name)
    axis.set(title=f"{names[code]} ({network.degree(code)})", xlabel="")
figure.supxlabel(plots.time_label(panel), size="medium")
figure.supylabel(measure, size="medium")
plots.legend_above(figure, axes[0])
chapter.figure(
    figure,
    "forecasts",
    f"Fitted values, and forecasts for {chapter.span(ahead['GNAR'])}, as in the paper's last two "
    f"figures. These are the {len(shown)} series with the most neighbours, counted in brackets.",
    alt="A grid of time plots, each ending in a short forecast from every model.",
)

# %% [markdown]
# ## Audit
#
# The paper picks one of 160,000 candidates on 18 numbers, and judges it on 18 more. One year cannot
# tell skill from luck, so we repeat the whole search at each of many origins.
# We add three simple rivals: an AR with an intercept, a pooled AR(2), which is
# GNAR with no graph, and each country's mean. We also try the average forecast of the best 100 graphs.

# %%
first_origin = panel.index[-1 - min(origins, len(panel) - 10)]
rolling = em.rolling_search(panel, first_origin, preparation, **settings)

simple = rivals | {
    "AR with intercept": em.AR(2, select="bic"),
    "Pooled AR": em.GNAR(nx.empty_graph(panel.columns), stages=(0, 0)),
    "Mean": em.Mean(),
}
simple = {name: em.Prepared(model, preparation) for name, model in simple.items()}
backtest = em.backtest(simple, panel, first_origin, on_failure="record")

forecasts = pd.concat([rolling.forecasts, backtest.forecasts])
losses = audit.losses_by_origin(forecasts, panel, preparation)
losses = losses.rename(columns={"winner": "GNAR", "average": "Best 100 graphs"})

# %% [markdown]
# Countries share shocks, so the tests take one mean loss per year, not one per country and year.

# %%
errors = np.sqrt(losses)
ratio = losses["GNAR"].mean() / losses.mean()
pvalues = errors.apply(lambda e: em.diebold_mariano(errors["GNAR"], e, alternative="less").pvalue)
confidence = em.model_confidence_set(losses, size=0.1, seed=seed)

# %% tags=["hide-input"]
table = pd.DataFrame(
    {
        "Mean squared error": losses.mean(),
        "GNAR's over this": ratio,
        "Origins GNAR wins": losses.gt(losses["GNAR"], axis=0).sum(),
        "p, GNAR is better": pvalues,
        "In the 90% set": confidence.included,
    }
).sort_values("Mean squared error")
chapter.table(table.rename_axis(None), "rolling", f"One-step forecasts at {len(losses)} origins.")
ratio, pvalues = ratio.reindex(["GNAR", *simple, "Best 100 graphs"]), pvalues.reindex(list(simple))
chapter.record(
    rolling_ratio_ar=ratio["AR"],
    rolling_pvalue_ar=pvalues["AR"],
    rolling_ratio_var=ratio["VAR"],
    rolling_ratio_pooled_ar=ratio["Pooled AR"],
    rolling_ratio_mean=ratio["Mean"],
    rolling_ratio_average=ratio["Best 100 graphs"],
    failed_fits=len(backtest.failures),
)
failed = [f"{number} of {name}" for name, number in backtest.failures.model.value_counts().items()]
absent = [name for name in simple if name not in losses]
say(f"""
Over these origins the winner's error is {versus(ratio["AR"])} the AR's ({p_text(pvalues["AR"])} for
the claim that it is lower). It is {versus(ratio["Pooled AR"])} that of the pooled AR, which has no
network, and {versus(ratio["Best 100 graphs"])} that of the average of 100 graphs. The lowest error
belongs to *{table.index[0]}*, and {confidence.included.sum()} of the {len(confidence)} methods are in
the confidence set.
{f"Fits that failed for want of data: {listing(failed)}. Only forecasts that all methods made are scored." if failed else "No fit failed."}
{f"Left out for failing at a whole origin: {listing(absent)}." if absent else ""}
""")

# %% [markdown]
# ### Does a good graph stay good?
#
# If the search finds real links, the graphs that forecast one year well should tend to forecast the
# next year well too.

# %%
following = audit.search_prepared(panel, preparation, **settings)
best, winners = search.best().iloc[0], rolling.winners
figure, (left, right) = plots.panels(2, height=3.3)
before, after = search.errors[best.model], following.errors[best.model]
left.plot(before, after, ".", color=plots.GREY, markersize=2, alpha=0.4)
left.plot(
    before[best.graph], after[best.graph], "*", color=plots.RED, markersize=13, label="Winner"
)
left.set(xlabel=f"Error in {selection_year} ({unit})", ylabel=f"Error in {test_year} ({unit})")
left.legend(frameon=True)
winners.attrs = panel.attrs
plots.line(right, winners.percentile, "o")
right.axhline(50, color=plots.GREY, linestyle="--")
right.set(xlabel="Origin", ylabel="Candidates that beat the winner (%)", ylim=(-3, 103))
chapter.figure(
    figure,
    "selection_against_test",
    f"Left: selection error against test error for every graph under the {best.model}. Right: the "
    "share of all candidates that beat each origin's winner one period later. A random pick would "
    "average 50%.",
    alt="A cloud of points with the winner starred, and one point per origin around a dashed line.",
)

# %% tags=["remove-input"]
correlation = winners.correlation.mean()
chapter.record(error_correlation=correlation, winner_percentile=winners.percentile.mean())
say(f"""
Within a model, the rank correlation between a graph's error in one year and in the next averages
{correlation:.2f}, and ranges from {winners.correlation.min():.2f} to {winners.correlation.max():.2f}
over the origins. So a year's success says {"little" if abs(correlation) < 0.2 else "something"} about
the next. One year after it is chosen, the winner is beaten by {winners.percentile.mean():.0f}% of the
candidates on average.
""")

# %% [markdown]
# ### Do the same edges come back?
#
# An edge that reflects a real tie should be in the winning graph whatever the seed, and year after
# year. One that is there by chance turns up as often as any other: at the edge probability.

# %%
networks, rankings = [], []
for other_seed in range(seed, seed + seeds):
    again = audit.search_prepared(panel.iloc[:-1], preparation, **settings | {"seed": other_seed})
    networks.append(again.winner.graph)
    rankings.append(audit.model_ranking(again))

shares = {"seeds": audit.edge_shares(networks), "origins": audit.edge_shares(list(winners.network))}

# %%
pairs = np.triu_indices(panel.shape[1], 1)
figure, axes = plots.panels(2, height=2.8, sharey=True)
for axis, (kind, share), draws in zip(axes, shares.items(), [seeds, len(winners)], strict=True):
    wins = np.arange(draws + 1)
    times = np.rint(share.to_numpy()[pairs] * draws).astype(int)
    axis.bar(wins, np.bincount(times, minlength=draws + 1), color=plots.SKY, label="Observed")
    chance = len(times) * binom.pmf(wins, draws, edge_probability)
    axis.plot(wins, chance, "o-", color=plots.INK, label="Independent random graphs")
    axis.set_xlabel(f"Winning graphs with the edge, of {draws} {kind}")
    axis.locator_params(axis="x", integer=True)
axes[0].set_ylabel("Pairs of series")
plots.legend_above(figure, axes[0])
chapter.figure(
    figure,
    "edge_recurrence",
    "How often each possible edge is in the winning graph, over seeds and over origins.",
    alt="Two histograms, each with the binomial distribution that chance would give.",
)

# %% tags=["hide-input"]
recurrence = pd.DataFrame(
    [[100 * share.loc[edge] for share in shares.values()] for edge in named],
    index=[" and ".join(names[code] for code in edge) for edge in named],
    columns=["Of seeds (%)", "Of origins (%)"],
)
if named:
    caption = f"Winning graphs that hold each edge named in the paper. Chance gives {edge_probability:.0%}."
    chapter.table(recurrence, "named_edges", caption, digits=0)
stable = {kind: share.to_numpy()[pairs] > 0.5 for kind, share in shares.items()}
chapter.record(**{f"edges_in_most_{kind}": flags.sum() for kind, flags in stable.items()})
say(f"""
Of the {len(pairs[0]):,} possible edges, {stable["seeds"].sum()} appear under most seeds,
{stable["origins"].sum()} at most origins, and {(stable["seeds"] & stable["origins"]).sum()} in both.
The origins are the harder test, since every seed is fitted to the same year's shocks.
""")

# %% [markdown]
# ## Verdicts

# %% tags=["hide-input"]
for claim, rival in [("beats_ar", "AR"), ("beats_var", "VAR")]:
    parts = [
        rules.size(gain[rival], paper[f"gain_over_{rival.lower()}"]),
        rules.beats(1 - gain[rival], ratio[rival], pvalues[rival]),
    ]
    ours = f"""Its error is {versus(1 - gain[rival])} the {rival}'s in {test_year}, and
        {versus(ratio[rival])} it over {len(losses)} origins ({p_text(pvalues[rival])})."""
    if rival == "VAR" and "VAR" in losses and "VAR" in models:
        means = losses.mean()
        over_var = errors[["AR", "VAR"]].to_numpy().T
        pvalue = em.diebold_mariano(*over_var, alternative="less").pvalue
        parts.append(rules.beats(test["AR"] / test["VAR"], means["AR"] / means["VAR"], pvalue))
        ours += f" The worst of the three in {test_year} is {test.idxmax()}."
    chapter.judge(claim, rules.weakest(*parts), ours)

chapter.judge(
    "local_better",
    rules.pattern(local_over_global < 1),
    f"""In {selection_year} the local model has the lower median error in
    {(local_over_global < 1).sum()} of {len(local_over_global)} pairs.""",
)


def ranks_of(model):
    return [np.array([r.index(model) + 1 for r in each]) for each in (rankings, winners.ranking)]


by_seed, by_origin = ranks_of(paper["winner"])
local_by_seed, local_by_origin = ranks_of(paper["winner"].replace("global", "local"))
chapter.judge(
    "winning_model",
    rules.chosen(by_seed, by_origin),
    f"""It wins under {(by_seed == 1).sum()} of {seeds} seeds and at {(by_origin == 1).sum()} of
    {len(winners)} origins; its local version, under {(local_by_seed == 1).sum()} and at
    {(local_by_origin == 1).sum()}. Its estimates are {listing(fit.params.map("{:.3f}".format))}.""",
)

recurs = (recurrence > 50).any(axis=1)
chapter.judge(
    "meaningful_graph",
    rules.pattern(recurs),
    f"{recurs.sum()} of the {len(named)} named edges are in the winning graph in most seeds or origins. "
    f"On average they are in it under {recurrence.iloc[:, 0].mean():.0f}% of seeds and at "
    f"{recurrence.iloc[:, 1].mean():.0f}% of origins, where chance gives {edge_probability:.0%}."
    if named
    else "The edges that the paper names are not among these series.",
)
chapter.verdicts()

# %% [markdown]
# ## What the paper leaves open
#
# - **Scaling.** It does not say whether the series were scaled or differenced. Its alphas are closest
#   to those of series divided by their standard deviations, so that is our default.
# - **Insignificant coefficients.** It used R's GNAR package, whose forecasts drop every coefficient
#   with a p-value of 0.05 or more, without refitting. We do the same by default.
# - **Local or global.** It calls the winner local, yet gives it four parameters, which means global.
#   We judge the four-parameter model and report the local one beside it.
# - **The rivals.** It gives only their orders. We choose the AR's by BIC and, since GNAR has no
#   intercept, give the rivals none. The audit adds an AR that has one.
# - **The edges.** It counts 64, but with at most 6 neighbours each, 18 countries can have only 54. We
#   read it as 32 edges, each counted from both ends.
#
# Do the first two choices matter? We run the paper's design under each combination.

# %%
outcomes = {}
for prepared in PREPARATIONS:
    for level in (significance or 0.05, None):
        found = audit.search_prepared(
            panel.iloc[:-1], prepared, **settings | {"significance": level}
        )
        error = last_year_errors(found, prepared, level)
        outcomes[prepared, "significant" if level else "all"] = {
            "Winner": str(found.winner),
            "Graph": found.best().graph[0],
            "Gain over AR (%)": 100 * (1 - error["GNAR"] / error["AR"]),
            "Gain over VAR (%)": 100 * (1 - error["GNAR"] / error["VAR"]),
        }

choices = pd.DataFrame.from_dict(outcomes, orient="index").rename_axis(["Series", "Coefficients"])
chapter.table(choices, "choices", f"The winner and its gain in {test_year}, by choice.", digits=0)

# %% tags=["hide-input"]
other_level = None if significance else 0.05
other = em.rolling_search(
    panel, first_origin, preparation, **settings | {"significance": other_level}
)
other = audit.losses_by_origin(pd.concat([other.forecasts, backtest.forecasts]), panel, preparation)
other_ratio = other["winner"].mean() / other["AR"].mean()
gains = choices["Gain over AR (%)"]
closest = (gains - 100 * paper["gain_over_ar"]).abs().idxmin()
chapter.record(
    rolling_ratio_ar_other_significance=other_ratio, least_gain=gains.min(), most_gain=gains.max()
)
say(f"""
The six combinations choose {count(choices.Graph.nunique(), "different graph")}, and the gain over the
AR runs from {gains.min():.0f}% to {gains.max():.0f}%. The closest to the paper's has
{closest[0]} series and {closest[1]} coefficients, with a gain of {gains[closest]:.0f}%, so the authors may have
worked in that way. At rolling origins, with
{"all coefficients kept" if significance else "insignificant coefficients dropped"}, the winner's error
is {versus(other_ratio)} the AR's.

The authors' random graphs and their vintage of the data are not ours. Either could move one year's
result, which is why the verdicts also rest on many origins and seeds.
""")

# %%
chapter.answer(f"""
- In the paper's design, the chosen network's error is **{versus(1 - gain["AR"])}** the AR's. Other readings
  of that design give gains from {gains.min():.0f}% to {gains.max():.0f}%.
- Searching afresh at {len(losses)} origins, it is **{versus(ratio["AR"])}** the AR's, and
  {versus(ratio["Pooled AR"])} that of the same kind of model with no network.
- Of {len(pairs[0]):,} possible edges, **{stable["origins"].sum()}** are in the winning graph at most origins.
""")

# %% [markdown]
# ## Run it on your data
#
# Any group of countries and span of years will do, or [your own file](../own_data.md).
# `econ-models list network_gdp` shows every
# parameter.
#
# ```text
# econ-models run network_gdp -p countries ARG,BOL,BRA,CHL,COL,ECU,PER,PRY,URY -p start 1970 --out andes
# ```
#
# If you know the network, from trade or borders, you need no search. Pass it to `em.GNAR` as a networkx
# graph, directed or weighted if you like, or as `{period: graph}` if it changes over time.
#
# ## Exercises
#
# **1. Derive.** Write GNAR(1,[1]) with a global alpha as a VAR(1), and show that it is stationary if
# $|\alpha| + |\beta| < 1$.
#
# <details><summary>Solution</summary>
#
# Collect the weights in a matrix $W$. Then $y_t = (\alpha I + \beta W)\, y_{t-1} + e_t$. Each row of
# $W$ is non-negative and sums to one, or to zero for an isolated node. The absolute row sums of
# $\alpha I + \beta W$ are thus at most $|\alpha| + |\beta|$, and no eigenvalue exceeds the largest of
# them in modulus.
#
# </details>
#
# **2. Compute.** The paper suggests filling gaps with the model. Hide the five years before the test
# for the first series, fill them, and compare the error with that of the series' mean.

# %% tags=["solution"]
first = panel.iloc[-6:-1].count().idxmax()
scaled = panel / panel.iloc[:-6].std()
hidden = scaled.copy()
hidden.loc[panel.index[-6:-1], first] = np.nan
# The winning graph was chosen on a year that is now hidden, so link every pair instead.
filled = em.GNAR(nx.complete_graph(panel.columns), stages=(1, 1)).fit(hidden).fill()

outcome = scaled[first].iloc[-6:-1]
say(f"""
In standard deviations, the root mean squared error is {em.rmse(outcome, filled[first].iloc[-6:-1]):.2f}
for the model and {em.rmse(outcome, [hidden[first].mean()] * 5):.2f} for the mean.
""")

# %% [markdown]
# **3. Change an assumption.** Run the search on pure noise, where no graph can help. How far below the
# model without a graph does the winner's selection error fall?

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
# - Diebold, F. X. and Mariano, R. S. (1995). Comparing predictive accuracy. *Journal of Business and
#   Economic Statistics* 13(3).
# - Hansen, P. R., Lunde, A. and Nason, J. M. (2011). The model confidence set. *Econometrica* 79(2).

# %%
chapter.finish()
