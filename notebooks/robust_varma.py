# %% [markdown]
# # Robust VARMA: does ignoring the spikes forecast gold and the dollar better?
#
# Tehran's gold and dollar prices are calm for months and then jump. A few such weeks can dominate an
# ordinary fit. This paper estimates a vector ARMA model in a way that resists them, and reports error
# variances lower by a third. Are the forecasts better, or only the estimate of the variance smaller?

# %% tags=["hide-input"]
import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.stats import median_abs_deviation

import econ_models as em
from econ_models.chapter import plots, rules
from econ_models.chapter.core import Chapter
from econ_models.chapter.parameters import Count, Natural
from econ_models.chapter.prose import count, p_text, plain, problems, say, versus
from econ_models.data.periods import UNIT, frequency_of
from econ_models.data.selection import covers, fill_lone_gaps, log_change, select_span, two_series
from econ_models.errors import listing
from econ_models.studies.robust_varma.monte_carlo import Design

# The page reports convergence and boundary estimates in its own words.
warnings.filterwarnings("ignore", "The estimates are at the edge|The .* did not converge")

# %% tags=["parameters", "hide-input"]
# A file of your own, with two prices. The first takes gold's part and the second the dollar's.
data: str | None = None
# How to read that file; flags such as --sheet and --columns fill this in.
reading: dict = {}
# The first date, which must be in the data; none is the paper's, or else the data's first.
start: str | None = None
# The last date; none is the paper's, or else the data's last.
end: str | None = None
# How many times to difference the prices.
differences: Count = 2
# How many of the last periods to forecast; none is the paper's share, 46 in 246.
test_periods: Count | None = None
# The Monte Carlo's replications in each cell. [quick: 10]
replications: Count = 200
# The seed of the simulations.
seed: Natural = 0
# Cut the experiments down, for a class or a test.
quick: bool = False

# %% tags=["remove-input"]
chapter = Chapter("robust_varma", globals())
paper = chapter.published
chapter.answer_here()

# %% [markdown]
# **After this chapter you can** say why outliers do more harm in a model with moving-average terms,
# estimate a model by matching a simpler one, and tell a robust scale from a forecast error. The
# [primer](primer.ipynb) explains ARMA models and differencing.
#
# ## The data
#
# The paper uses 246 weekly means of Tehran's free-market prices of gold and the US dollar, from 28 July
# 2013 to 8 April 2018. It standardises them and differences them twice.

# %%
quotes = two_series(chapter.load("iran_gold_dollar"), usual=["gold", "dollar"])
papers_dates = not chapter.own and covers(quotes, "2013-07-28", "2018-04-08")
if papers_dates:
    quotes = quotes.loc[None if start else "2013-07-28" : None if end else "2018-04-08"]
prices = chapter.aggregate(select_span(quotes, start, end), "W")
prices, filled = fill_lone_gaps(prices, at_least=100)
log_change(prices)  # refuses a price that is not positive

standardised = (prices - prices.mean()) / prices.std()
changes = em.VARMA(differences=differences).transform(standardised).dropna()
held_out = test_periods or round(len(prices) * 46 / 246)
if not 8 <= held_out <= len(prices) - 70:
    raise em.InputError(f"test_periods must be from 8 to {len(prices) - 70}, not {held_out}.")
first, second = prices.columns

# %% tags=["hide-input"]
if not papers_dates:
    chapter.other_sample("July 2013 to April 2018", prices)
period = UNIT[frequency_of(prices.index)]
figure, axes = plots.panels(4, height=2.2, sharex=True)
for name, top, bottom in zip(prices, axes[:2], axes[2:], strict=True):
    flagged = em.find_outliers(changes[name]).sizes.index
    plots.line(top, prices[name])
    plots.line(bottom, changes[name], linewidth=0.8)
    plots.line(bottom, changes[name][flagged], "o", color=plots.RED)
    top.set(title=name, xlabel="")
    top.yaxis.set_major_formatter("{x:,.10g}")
axes[0].set_ylabel("Price" if chapter.own else "Turkish lira" if chapter.stand_in else "Rials")
axes[2].set_ylabel("Differences")
chapter.figure(
    figure,
    "prices",
    "The prices, and their differences with each series' additive outliers marked: the paper's Figure 1.",
    alt="Two price series above their spiky differences.",
)
chapter.record(periods=len(prices))
say(f"""
This run has {count(len(prices), period)}, {chapter.span(prices)}.
{f"Where the paper speaks of gold, read *{plain(first)}*, and for the dollar, *{plain(second)}*." if chapter.own else ""}
{f"With no quote, and so interpolated and never scored: {listing(map(chapter.label, filled))}." if len(filled) else ""}
""")

# %% [markdown]
# ## The method
#
# A VARMA($p$, $q$) for the vector $Y_t$ is
#
# $$
# Y_t - \sum_{i=1}^{p} \Phi_i Y_{t-i} = e_t - \sum_{j=1}^{q} \Theta_j e_{t-j}, \qquad e_t \sim N(0, \Sigma).
# $$
#
# We keep the paper's minus sign on $\Theta$. Conditional maximum likelihood (CMLE) recovers the shocks
# one after another and minimises their variance. One wrong value thus spoils every later shock, so it is
# not enough to give that one row less weight.
#
# ### A robust VAR
#
# In a pure VAR($r$) an outlier spoils only $r$ more rows, and even that can be stopped. The *bounded MM*
# estimator (BMM) of Muler and Yohai (2013) predicts from cleaned values. With $u_t$ the error and $d_t$
# its Mahalanobis distance, the cleaned value is
#
# $$
# \tilde Y_t = \hat Y_t + w(d_t)\, u_t, \qquad \hat Y_t = \sum_{i=1}^{r} \Pi_i \tilde Y_{t-i},
# $$
#
# where $w$ falls from 1 to 0 as $d_t$ becomes implausible. The loss $\rho$ is Tukey's bisquare, which is
# flat for large errors. There are three steps:
#
# 1. An *S-estimate* minimises $s^{2m} \det \Sigma_r$ for $m$ series, where the scale $s$ makes the mean of
#    $\rho(d_t / s)$ one half. It resists many outliers, but is imprecise.
# 2. With that $\Sigma_r$ fixed, two *M-estimates* minimise $\sum_t \rho(d_t)$ under a wider $\rho$: one on
#    ordinary residuals, and one on cleaned ones.
# 3. The one with the lower loss is kept.
#
# ### From the VAR to the VARMA
#
# The robust simulation-based estimator (RSB) extends an idea of de Luna and Genton (2001). It
# looks for the VARMA that would produce that VAR. Write
# $\Lambda$ for the robust VAR's parameters, and $\Omega = (\Phi, \Theta, \Sigma)$. For a candidate $\Omega$,
# simulate $n = 50$ times the sample's length, always from the same draws, and fit the VAR by least squares
# to get $\Lambda^*(\Omega)$. Then
#
# $$
# \hat\Omega = \arg\min_\Omega\; (\Lambda - \Lambda^*)' W (\Lambda - \Lambda^*).
# $$
#
# The best $W$ is the inverse of $V$, the covariance of $\Lambda$. With $D$ the Jacobian of $\Lambda^*$ and
# $P = (D'WD)^{-1} D'W$, the covariance of $\hat\Omega$ is $PVP' + PV^*P'/n$, where $V^*$ is that of least
# squares. The map $\Lambda^*$ is also known exactly, from the Yule-Walker equations, which is $n = \infty$.
# Here are all three on simulated data with outliers.

# %%
theta = paper["design"]["ma"]
sample = em.VARMA.simulate(ma=theta, periods=400, seed=seed)
sample.iloc[9::20] += 5

estimators = {
    "CMLE": em.VARMA(0, 1, constant=False),
    "RSB, simulated map": em.VARMA(0, 1, "rsb", constant=False, seed=seed),
    "RSB, exact map": em.VARMA(0, 1, "rsb", constant=False, paths=None),
}
table = pd.DataFrame({name: model.fit(sample).params for name, model in estimators.items()})
table.insert(0, "Truth", [*np.ravel(theta), 1, 0, 1])
chapter.table(
    table,
    "worked_example",
    "A simulated VMA(1), with 5 added in every twentieth period.",
    2,
    summary=True,
)

# %% [markdown]
# ## Replication
#
# ### The Monte Carlo
#
# The paper simulates a VARMA(1,1) and a VMA(1) with $\Sigma = I$, clean and with 5 added to both series in
# 5% of the periods. *Efficiency* is CMLE's mean squared error (MSE) over RSB's. The paper remarks that CMLE
# on cleaned data does slightly better than RSB, but has no theory for its standard errors. We include it,
# cleaning with the outlier detector where the paper uses BMM.

# %%
design = paper["design"]
designs = {
    (model, state, periods): Design(ar, design["ma"], periods, outlier)
    for state, outlier in [("clean", 0), ("outliers", design["outlier"])]
    for model, ar in [("VARMA", design["ar"]), ("VMA", ())]
    for periods in design["periods"]
}
cells = em.varma_monte_carlo(designs, replications, seed, chapter.jobs)


# %% tags=["hide-input"]
def summarise(cell):
    medians = cell.squared("median").filter(regex="^(ar|ma)", axis=0).sum()
    return {
        "RSB": "{:.2f} ({:.2f})".format(*cell.efficiency()),
        "RSB, by medians": medians["CMLE"] / medians["RSB"],
        "Its worst fit's share (%)": 100 * cell.worst_share(),
        "Adjusted CMLE": "{:.2f} ({:.2f})".format(*cell.efficiency("Adjusted CMLE")),
        "Failed fits": " / ".join(map(str, cell.failed)),
        "RSB's coverage (%)": 100 * cell.coverage()["RSB"].filter(regex="^(ar|ma)").mean(),
    }


levels = ["Model", "Data", "T"]
table = pd.DataFrame.from_dict({key: summarise(cell) for key, cell in cells.items()}, "index")
by_medians = table["RSB, by medians"].sort_index()
chapter.table(
    table.rename_axis(levels),
    "efficiency",
    f"Efficiency against CMLE, summed over Phi and Theta, in {replications} replications, with its "
    "standard error. Failed fits (CMLE / RSB / adjusted) are left out. Coverage is that of 95% intervals.",
    digits={"RSB, by medians": 2, "Its worst fit's share (%)": 0, "RSB's coverage (%)": 0},
    summary=True,
)
mse = pd.concat({key: cell.squared() for key, cell in cells.items()}, names=[*levels, "Parameter"])
spread, medians = (
    pd.concat({k: c.squared(s) for k, c in cells.items()}, names=mse.index.names)
    for s in ("sem", "median")
)
efficiency = mse["CMLE"] / mse["RSB"]
table = pd.concat(
    {
        "MSE": mse,
        "Std. error": spread.iloc[:, :2],
        "Median": medians.iloc[:, :2],
        "": efficiency.to_frame("Efficiency"),
    },
    axis=1,
)
for model, number in [("VARMA", 1), ("VMA", 2)]:
    caption = f"Squared errors of each parameter of the {model}: the paper's Table {number}, whose digits are unreadable in our copy."
    chapter.table(table.xs(model), f"monte_carlo_{model.lower()}", caption, 3, summary=True)
totals = pd.Series({key: cell.efficiency()[0] for key, cell in cells.items()}).sort_index()
adjusted_wins = sum(c.efficiency("Adjusted CMLE")[0] > c.efficiency()[0] for c in cells.values())
chapter.record(
    on_data=False,
    **{"efficiency_{}_{}_{}".format(*key).lower(): value for key, value in totals.items()},
)
chapter.record(on_data=False, failed_fits=sum(cell.failed.sum() for cell in cells.values()))
say(f"""
Removing the outliers first and then using CMLE is more efficient than RSB in {adjusted_wins} of the
{len(cells)} cells. The VARMA design is weakly identified: $\\Phi - \\Theta$ has rank one, so two columns can
grow together without changing the fit. One such fit can make up {max(c.worst_share() for c in cells.values()):.0%} of
RSB's squared error, so for that design the medians are the better guide. Of the fits that we keep, {sum(c.on_boundary.sum() for c in cells.values())} end at the edge of
stationarity or invertibility.
""")

# %% [markdown]
# ### The two prices
#
# The paper tests the differences for a unit root, chooses the order by AIC, estimates the model, and sets
# its insignificant terms to zero.

# %%
ordinary = em.VARMA(1, 1, constant=False)
# The paper predicts from the data as it is. We try cleaning in the audit.
robust = em.VARMA(1, 1, "rsb", constant=False, seed=seed, clean=False)
fits = {"CMLE": ordinary.fit(changes), "RSB": robust.fit(changes)}

terms = list(fits["RSB"].params.filter(regex="^(ar|ma)").index)
p_zero = pd.Series({term: fits["RSB"].test_zeros([term]) for term in terms})
printed = pd.Series(np.ravel([paper["ar"], paper["ma"]]), terms)
restricted = replace(robust, zeros=list(printed.index[printed == 0])).fit(changes)

# One VAR for every order, so that the criteria can be compared.
search = {"p": 2, "q": 2, "select": "aic", "auxiliary_lags": max(len(fits["RSB"].auxiliary.ar), 4)}
aic = pd.DataFrame(
    {n: replace(fit.model, **search).fit(changes).candidates.aic for n, fit in fits.items()}
)

# %% tags=["hide-input"]
trends = {"n": "neither", "c": "constant", "ct": "constant and trend"}
adf = {
    (name, included): {
        f"{lag} lags": em.unit_root_tests(changes[name], trend, lag).loc["ADF"] for lag in range(5)
    }
    for name in changes
    for trend, included in trends.items()
}
table = pd.DataFrame(
    {key: {lag: test.statistic for lag, test in row.items()} for key, row in adf.items()}
).T
largest_p = max(test.p for row in adf.values() for test in row.values())
chapter.table(
    table,
    "unit_roots",
    f"ADF statistics of the differences: the paper's Table 3. For the weakest, {p_text(largest_p)}.",
    1,
    summary=True,
)
chapter.table(
    aic.T.set_axis([f"({p},{q})" for p, q in aic.index], axis=1),
    "orders",
    "AIC by order (p, q). Lower is better.",
    2,
    summary=True,
)

table = pd.concat(
    {
        "CMLE": fits["CMLE"].table().drop(columns="t"),
        "RSB": fits["RSB"].table().assign(p=p_zero),
        "Paper's zeros": restricted.params.to_frame("ours").assign(published=printed),
    },
    axis=1,
)
table.iloc[-3:, [0, 1, 2, 3, 6]] *= 1000
chapter.table(
    table,
    "estimates",
    "The VARMA(1,1): the paper's Table 5. A name gives the equation and then the regressor. Sigma is "
    "multiplied by 1,000, and p comes from a refit with the term at zero.",
    {("RSB", "t"): 1},
    summary=True,
)
chapter.record(**{f"ma_root_{name.lower()}": fit.roots[1] for name, fit in fits.items()})
every_fit = fits | {"restricted RSB": restricted}
unsettled = listing(name for name, fit in every_fit.items() if not fit.converged)
at_edge = listing(name for name, fit in every_fit.items() if fit.on_boundary)
say(f"""
RSB matches a VAR({len(fits["RSB"].auxiliary.ar)}), chosen by AIC. The largest moving-average root is
{fits["RSB"].roots[1]:.3f} by RSB and {fits["CMLE"].roots[1]:.3f} by CMLE; a root near one undoes a difference.
At 5%, the significant terms are {plain(listing(p_zero.index[p_zero < 0.05])) or "none"}.
{f"These fits did not converge: {unsettled}." if unsettled else ""}
{f"At the edge of the allowed region, where standard errors are unreliable: {at_edge}." if at_edge else ""}
""")

residuals = fits["RSB"].resid.drop(filled, errors="ignore")
typical = residuals.drop(replace(robust, clean=True).fit(changes).outlying, errors="ignore")
normality = {
    "All residuals": em.multivariate_normality(residuals),
    f"Without {len(residuals) - len(typical)} outlying ones": em.multivariate_normality(typical),
}
chapter.table(
    pd.concat(normality, axis=1),
    "normality",
    "Normality of the robust fit's residuals: the paper's Table 4, which it calls Henze-Zirkler and lays out like Mardia's.",
    summary=True,
)

# %%
figure, axes = plots.panels(2, columns=1, height=2.1, sharex=True)
for axis, name in zip(axes, changes, strict=True):
    numbers = np.arange(len(prices) - held_out, len(prices)) + 1
    axis.plot(numbers, changes[name].iloc[-held_out:], color=plots.GREY, label="Outcome")
    for (method, fit), style in zip(fits.items(), ["--", "-"], strict=True):
        axis.plot(numbers, fit.fitted[name].iloc[-held_out:], style, label=method)
    axis.set(title=name, ylabel="Differences")
axes[1].set_xlabel(f"Number of the {period}")
plots.legend_above(figure, axes[0])
chapter.figure(
    figure,
    "in_sample",
    "One-step predictions within the fitting sample: the paper's Figure 2.",
    alt="Two panels, each with the outcome and two predictions.",
)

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
    "The forecast variance that each fit implies: the paper's Figure 3. It comes from the estimate of Sigma, not from forecast errors.",
    alt="Two panels of variance against the horizon, for each method.",
)

# %% [markdown]
# ## Audit
#
# ### A smaller scale is not a smaller error
#
# RSB's $\Sigma$ describes a typical week and CMLE's the average one, spikes included. With heavy tails the
# first is lower whatever the forecasts do. To see it, take CMLE's own residuals and measure them robustly,
# by the median absolute deviation (MAD).

# %%
plain_errors = fits["CMLE"].resid.loc[residuals.index]
variance = (plain_errors**2).mean()
reductions = 1 - pd.DataFrame(
    {
        "RSB's Sigma": fits["RSB"].sigma.diagonal() / fits["CMLE"].sigma.diagonal(),
        "CMLE's own squared MAD": median_abs_deviation(plain_errors, scale="normal") ** 2
        / variance,
        "RSB's actual errors": (residuals**2).mean() / variance,
    }
)

# %% tags=["remove-input"]
table = 100 * reductions.assign(Published=paper["variance_reduction"])
chapter.table(
    table,
    "reductions",
    "How far each measure is below CMLE's error variance, in percent. A negative number is above it.",
    0,
    summary=True,
)
chapter.record(
    **{f"sigma_reduction_{k + 1}": value for k, value in enumerate(reductions.iloc[:, 0])}
)

# %% [markdown]
# ### Real forecasts of the prices
#
# The paper has no forecast of a week outside its fitting sample. We make them, refitting as we go, and
# turn them back into prices. A moving-average root near one suggests one difference too many, so we also
# fit the first differences of the logs. The rival for any price is the random walk. The row *RSB* forecasts
# from the data as it is, like the paper. The other two robust rows first clean the price changes.

# %%
models = {
    "Random walk": em.LastValue(),
    "CMLE": replace(ordinary, differences=differences),
    "RSB": replace(robust, differences=differences),
    "Cleaned RSB": replace(robust, differences=differences, clean=True),
    "CMLE, log changes": em.VARMA(differences=1, log=True),
    "RSB, log changes": em.VARMA(method="rsb", seed=seed, differences=1, log=True),
}
every = 12 if quick else max(held_out // 40, 1)
rolling = em.backtest(
    models,
    prices,
    prices.index[-1 - held_out],
    4,
    refit=every,
    level=0.95,
    on_failure="record",
    jobs=chapter.jobs,
)
# An interpolated value is no outcome, and as an origin it has seen the value after it.
rolling = rolling.without(filled)

# %% tags=["hide-input"]
scores, errors = rolling.accuracy(), rolling.errors()
one_step = rolling.forecasts.query("step == 1").dropna()
covered = (
    one_step.actual.between(one_step.lower, one_step.upper)
    .groupby([one_step.series, one_step.model])
    .mean()
)


def over_walk(measure, step):
    own = scores[measure].xs(step, level="step")
    return own.div(own.xs("Random walk", level="model"), level="series")


def p_better(one, other, name):
    own = errors.xs(name, level="series")
    return em.diebold_mariano(own[one], own[other], alternative="less").pvalue


table = pd.DataFrame(
    {
        "RMSE, h = 1": over_walk("RMSE", 1),
        "MAE, h = 1": over_walk("MAE", 1),
        "RMSE, h = 4": over_walk("RMSE", 4),
    }
)
table["p, beats the walk"] = [p_better(model, "Random walk", name) for name, model in table.index]
table["Covered (%)"] = 100 * covered
chapter.table(
    table,
    "rolling",
    f"Errors in the prices over the random walk's, in the last {count(held_out, period)}, and the coverage of one-step 95% intervals.",
    digits=dict.fromkeys(table, 2) | {"Covered (%)": 0},
    summary=True,
)
walk = table["RMSE, h = 1"].unstack("series")[prices.columns]
rolling_ratio = walk.loc["RSB"] / walk.loc["CMLE"]
chapter.record(**{f"rolling_ratio_{k + 1}": value for k, value in enumerate(rolling_ratio)})
chapter.record(**{f"over_walk_{k + 1}": value for k, value in enumerate(walk.loc["RSB"])})


def for_each(ratios, rival):
    one, other = (versus(ratios[name]) for name in prices)
    other = other.replace("the same as", "equal to")
    return f"{one} {rival} for {plain(first)} and {other} it for {plain(second)}"


on_logs = walk.loc["RSB, log changes"] / walk.loc["CMLE, log changes"]
coverage = covered.groupby("model").mean()
say(f"""
RSB's one-step RMSE is {for_each(rolling_ratio, "CMLE's")}. On log changes it is
{for_each(on_logs, "CMLE's")}. RSB's 95% intervals cover {coverage["RSB"]:.0%} of the outcomes, and
CMLE's {coverage["CMLE"]:.0%}. {problems(rolling)}

On means of daily prices, beating the walk is easier than it looks: their changes are autocorrelated even
when the daily price is a random walk.

An outlier in the Monte Carlo is a wrong reading, which the next period forgets. A jump in a price is real,
so the simulation's gains need not carry over.
""")

# %% [markdown]
# ## Verdicts
#
# The first three rest on the simulation alone.

# %% tags=["hide-input"]
of_terms, of_sigma = efficiency.filter(regex="'(ar|ma)1"), efficiency.filter(like="sigma")
clean, dirty = (of_terms.xs(state, level="Data") for state in ("clean", "outliers"))
chapter.judge(
    "clean_efficiency",
    rules.size(clean.median(), paper["clean_efficiency"]),
    f"""The median over the terms of Phi and Theta is {clean.median():.2f}. For Sigma, which the paper does
    not tabulate, it is {of_sigma.xs("clean", level="Data").median():.2f}.""",
    on_data=False,
)
of_sigma = of_sigma.xs("outliers", level="Data")
lower_median = (medians["RSB"] < medians["CMLE"]).loc[of_terms.index].xs("outliers", level="Data")
chapter.judge(
    "outlier_mse",
    rules.weakest(rules.pattern(dirty > 1), rules.pattern(of_sigma > 2)),
    f"""For Phi and Theta it is lower in {(dirty > 1).sum()} of {len(dirty)} cases, and the median squared error
    in {lower_median.sum()}. For Sigma it is under half of CMLE's in {(of_sigma > 2).sum()} of {len(of_sigma)}.""",
    on_data=False,
)
short, long = (mse["RSB"].xs(periods, level="T") for periods in design["periods"])
chapter.judge(
    "consistency",
    rules.pattern(long < short),
    f"RSB's falls in {(long < short).sum()} of {len(long)} cases.",
    on_data=False,
)


def percents(values):
    return listing(f"{abs(value):.0%} {'lower' if value > 0 else 'higher'}" for value in values)


chapter.judge(
    "variance",
    rules.weakest(*map(rules.size, reductions.iloc[:, 0], paper["variance_reduction"])),
    f"""For {first} and {second}, its Sigma is {percents(reductions.iloc[:, 0])}. A robust measure of
    CMLE's own errors is {percents(reductions.iloc[:, 1])}, and the variance of RSB's actual errors is
    {percents(reductions.iloc[:, 2])}.""",
)
to_first = p_zero[f"ma1[{first},{second}]"]
to_second = fits["RSB"].test_zeros([f"{kind}1[{second},{first}]" for kind in ("ar", "ma")])
chapter.judge(
    "direction",
    rules.weakest(rules.decision(to_first, True), rules.decision(to_second, False)),
    f"For the shock of {second} in the equation of {first}, {p_text(to_first)}. For both terms of {first} in that of {second}, {p_text(to_second)}.",
)
in_sample = (
    (residuals.iloc[-held_out:] ** 2).mean() / (plain_errors.iloc[-held_out:] ** 2).mean()
) ** 0.5
chapter.judge(
    "forecasts",
    rules.weakest(
        *(rules.beats(in_sample[n], rolling_ratio[n], p_better("RSB", "CMLE", n)) for n in prices)
    ),
    " ".join(
        f"For {name}, its RMSE is {versus(in_sample[name])} CMLE's in sample, and {versus(rolling_ratio[name])} it out of sample."
        for name in prices
    ),
)
ends = np.linspace(len(changes) - held_out, len(changes), 2 if quick else 5).astype(int)
ranks = np.array(
    [replace(robust, **search).fit(changes.iloc[:n]).candidates.aic.rank()[1, 1] for n in ends]
)
lower = aic["RSB"] < aic["CMLE"]
chapter.judge(
    "order",
    rules.weakest(rules.chosen(ranks), rules.pattern(lower)),
    f"""Among {len(aic)} orders, VARMA(1,1) ranks {listing(ranks.astype(int))} at {len(ends)} origins. RSB's
    AIC is lower at {lower.sum()} orders, as a smaller Sigma makes it.""",
)
everything, trimmed = normality.values()
chapter.judge(
    "normal",
    rules.weakest(*(rules.decision(p, published_rejects=False) for p in everything.p)),
    f"At 5%, {(everything.p < 0.05).sum()} of 3 tests reject normality, and {(trimmed.p < 0.05).sum()} once the outlying periods are left out.",
)
chapter.verdicts()

# %% [markdown]
# ## What the paper leaves open
#
# It leaves the details of BMM to Muler and Yohai, whose text we lack. These are our choices.
#
# - **Constants.** The two bisquares give 50% breakdown and 95% efficiency. The weight $w$ falls smoothly
#   between the 97.5% and 99.9% points of the chi distribution.
# - **Bias.** With 40 coefficients on 190 rows an S-estimate of $\Sigma$ is far too small. We correct it by
#   a factor that was fitted to simulations.
# - **Starts.** We detect additive outliers as Tsay, Peña and Pankratz (2000) do, and start from least
#   squares and CMLE on the adjusted data. We do not look for their other three kinds, and we use the same
#   detector for the first figure, where the paper uses Chen and Liu's.
# - **The search.** We keep it stationary and invertible, and count it as failed if the AR and MA terms
#   run off together. The paper gives no number of replications.
# - **Forecasts.** By default our robust fit forecasts from the cleaned series. The paper does not, so the
#   verdicts use `clean=False`.

# %%
choices = {
    "Ours": fits["RSB"],
    "Cleaned differences": replace(robust, clean=True).fit(changes),
    "Exact map": replace(robust, paths=None).fit(changes),
    "W = I": replace(robust, weights="identity").fit(changes),
    "Another seed": replace(robust, seed=seed + 1).fit(changes),
}
if len(changes) >= 160:
    choices["VAR(10)"] = replace(robust, auxiliary_lags=10).fit(changes)

# %% tags=["hide-input"]
rows = {
    "Sigma over CMLE's": {
        n: fit.sigma.diagonal() / fits["CMLE"].sigma.diagonal() for n, fit in choices.items()
    },
    "RMSE over CMLE's": {
        n: ((fit.resid.loc[residuals.index] ** 2).mean() / variance).to_numpy() ** 0.5
        for n, fit in choices.items()
    },
}
table = pd.concat(
    {title: pd.DataFrame(values, prices.columns).T for title, values in rows.items()}, axis=1
)
table["", "Converged"] = [fit.converged for fit in choices.values()]
chapter.table(table, "choices", "RSB in the fitting sample, under other choices.", 2, summary=True)

# %%
chapter.answer(f"""
- In simulations with outliers, RSB's median squared error is **{by_medians[:, "outliers"].min():.0f} to
  {by_medians[:, "outliers"].max():.0f}** times smaller than maximum likelihood's.
- On the prices, its estimates of the error variances are {percents(reductions.iloc[:, 0])}. A robust
  measure of the ordinary fit's own errors is **{percents(reductions.iloc[:, 1])}**.
- Out of sample, RSB's error is **{for_each(rolling_ratio, "the ordinary fit's")}**. On log
  changes, it is {for_each(on_logs, "the ordinary fit's")}.
""")

# %% [markdown]
# ## Run it on your data
#
# Download the Tehran prices, or pass any two in [your own file](../own_data.md).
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
# $\Delta^2 P_t = e_t - e_{t-1}$, an MA(1) with $\Theta = 1$. It is not invertible, so no finite VAR matches
# it. An estimate of 0.991 says that the second difference is almost undone: one would have been enough.
#
# </details>
#
# **2. Compute.** Raise the worked example's outliers from 5 to 500. What happens to each estimate of $\Theta$?

# %% tags=["solution"]
worst = {}
for size in (5, 50, 500):
    spoiled = em.VARMA.simulate(ma=theta, periods=400, seed=seed)
    spoiled.iloc[9::20] += size
    worst[size] = {name: np.abs(m.fit(spoiled).ma - theta).max() for name, m in estimators.items()}
chapter.table(
    pd.DataFrame(worst).T.rename_axis("Outlier"),
    "outlier_size",
    "The largest error in Theta, on simulated data.",
    2,
    summary=True,
)

# %% [markdown]
# **3. Change an assumption.** Put the outliers at random places, so that some are neighbours. Does RSB keep
# its lead?

# %% tags=["solution"]
scattered = {"": Design(ma=theta, outlier=5, random_places=True)}
cell = em.varma_monte_carlo(scattered, max(replications // 5, 4), seed, chapter.jobs)[""]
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
