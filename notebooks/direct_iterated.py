# %% [markdown]
# # Direct or iterated: how should one forecast the coming year?
#
# There are two ways to forecast inflation four quarters ahead. The *direct* way fits a regression for exactly that
# distance. The *iterated* way fits a model for one quarter, and runs it forward on its own forecasts. Barakchian and
# Atrianfar (2016) compare the two, using only the data that had been published at each date. Which should a forecaster use?

# %% [markdown] tags=["book"]
# For Iran, with 80 predictors, they find that iteration gains as one looks further ahead. With few lags, direct forecasts
# win at one and two quarters, and iterated ones at three and four. With many lags, iterated forecasts generally win
# throughout. We repeat their study, and then ask the years that followed whether they agree.

# %% jupyter={"source_hidden": true}
# Imports
from functools import cache

import numpy as np
import pandas as pd

import econ_models as em
from econ_models.chapter import Chapter, Count, Natural, capitalised, plots, say
from econ_models.studies import direct_iterated as study

# %% tags=["parameters"] jupyter={"source_hidden": true}
# A file of your own, with a price index and predictors, in levels, by quarter or finer.
data: str | None = None
# How to read that file; flags such as --sheet and --columns fill this in.
file_options: dict = {}
# The price index; none is the column called cpi.
target: str | None = None
# The groups of predictors to use; none is all of them.
groups: list[str] | None = None
# The most predictors to use, at even steps down their list; none is all. [quick: 12]
most_predictors: Count | None = None
# Publication lags in quarters, by group or series, over those of the data's companion file.
publication_lags: dict = {}
# The first quarter; none is the paper's, or else the data's first.
start: str | None = None
# The last quarter of the study; none is the paper's, or else the data's last. Any 16 to 33 later ones
# test whether its results last.
end: str | None = None
# How many of the last quarters to score; none is 33, or 45% of a shorter sample.
evaluate_last: Count | None = None
# Whether to adjust the series for seasonality.
adjust: bool = True
# The bootstrap's replications for each rule. [quick: 40]
bootstrap: Count = 500
# How many predictors to prepare again at each origin. [quick: 1]
real_time_predictors: Count = 10
# Simulated panels for the bootstrap's size and power; the intervals get six times as many. [quick: 4]
trials: Count = 150
# How many seeds the bootstrap gets under each reading. [quick: 2]
seeds: Count = 20
# The seed from which all the others are spawned.
seed: Natural = 0
# Cut the experiments down, for a class or a test.
quick: bool = False

# %% jupyter={"source_hidden": true}
# Check the settings, and read the paper's printed numbers
chapter = Chapter("direct_iterated", globals())
paper, jobs = chapter.published, chapter.workers

# %% [markdown] tags=["answer"] figure="answer" holds="agreement['gains'] == 1 and then['gains'].word == 'holds' and not (later_cases.loc['gains'].word == 'holds').any() and lasting['horizon'] == 'untestable' and later_cases.loc['gains'].ratio.min() > 0.97 and lasting['short_lags'] != 'holds' and (later_cases.loc['direct near'].word != 'holds').all()"
# **The main result replicates, but we find no sign of it in later years.** In the paper's own years, iteration gains on
# the direct method as the horizon grows. That is so under every reading of the paper that we tried, and by about as much
# as it reports, though we have only some of the authors' predictors. Its finer patterns appear under some readings, and a few readings give all of them.
#
# In the {eval}`sample.later` quarters that followed, the gain is not there. But so few quarters cannot rule out a gain half as
# large, so we cannot tell whether the pattern has gone or is hidden by noise. For now it describes one stretch of
# Iran's history, and is not a rule for forecasters.

# %% [markdown] tags=["otherwise"]
# We forecast the inflation of *{eval}`sample.target`* over {eval}`chapter.span(found.scored)`. With a typical predictor, and lags chosen from the
# data, the direct method's mean squared error is **{eval}`versus(sic[1])`** the iterated method's one quarter ahead, and
# **{eval}`versus(sic[4])`** it four quarters ahead.

# %% [markdown]
# **After this chapter you can** build both kinds of forecast from series that are published late, and judge a pattern in a
# table whose cells all rest on the same few years. The [primer](primer.ipynb) explains autoregressions and how forecasts are
# scored.
#
# ## The data
#
# The target is inflation at an annual rate, $y_t = 400 \ln(P_t / P_{t-1})$, where $P$ is the consumer price index.
#
# Each predictor is prepared in four steps. A series that is measured in money is divided by the price index. The series is logged. Its seasons are
# removed with X-11, the US Census Bureau's program. It is then differenced until an augmented Dickey-Fuller (ADF) test finds it
# *stationary*, that is, free of a wandering trend. We remove the seasons from the price index too, before we compute inflation.

# %% jupyter={"source_hidden": true}
# Load, prepare and draw the series
levels = chapter.load("iran_macro", frequency="Q")
chosen = target, groups, publication_lags, (start, end), evaluate_last, adjust, most_predictors
sample = study.select(levels, chapter.companion(), chapter.own, *chosen)
# The stand-in has three times as many predictors, so like a quick run it gets fewer readings.
small = quick or chapter.stand_in
pool = dict.fromkeys(["fixed0", "sic"], bootstrap * (1 if small else 2))
draws, settings = dict.fromkeys(study.RULES, bootstrap) | pool, {"seed": seed, "jobs": chapter.jobs}
found = study.compare(sample, sample.end, study.AS_TESTED, sample.scored, draws, **settings)
inflation, predictors = sample.panel(sample.end)
used, delay = found.runs["sic"].ratios.index, sample.lags[sample.target]
if not sample.papers_dates:
    chapter.other_sample("1369Q1 to 1387Q3", inflation)
if not adjust:
    say("Nothing is seasonally adjusted in this run.")
elif study.seasonal_method() != "X-11":
    say("Seasons are removed by STL, because X-11 does not run on this machine.")

figure, (axis,) = plots.panels(1)
raw = 400 * np.log(sample.levels[sample.target]).diff()
plots.line(axis, raw, color=plots.GREY, linewidth=0.6, label="With its seasons")
plots.line(axis, inflation.iloc[: 1 - sample.scored], label="For fitting only")
plots.line(axis, found.scored, label="Scored in the study")
if sample.later:
    plots.line(axis, sample.panel(sample.end + sample.later)[0][sample.end + 1 :], label="Later")
axis.set_ylabel("Inflation (% a year)")
plots.legend_above(figure, axis)
caption = f"Inflation, {chapter.span(sample.levels)}. The coloured lines are the target."
chapter.figure(figure, "inflation", caption, alt="The raw and the adjusted series against time.")
table = study.tables.groups(paper, sample, found)
table = table.filter(like="Our").dropna() if chapter.own else table
caption = "The predictors by group. The lag is the number of quarters before a figure is published."
chapter.table(table, "groups", caption, summary=True)
table = study.tables.series(sample, found)
chapter.table(table, "series", "What was done to each series.", 2, summary=True, folded=True)

# %% [markdown] holds="sample.recipes.group[used].isin(['prices', 'money']).mean() > 0.5 and sample.later == 33"
# The paper's series run from 1369Q1 to 1387Q2 of Iran's Jalali calendar, which is 1990 to 2008. We have only some of its 80
# predictors, and a few others. In all we have {eval}`len(used)` that are long enough, mostly on prices and money, with far fewer than it has on the national accounts,
# and none in its group on housing. So we look for the paper's patterns, and not for its digits. After the last quarter that we score in its design, our data runs for {eval}`sample.later` more quarters, to
# {eval}`chapter.label(sample.levels.index[-1])`.

# %% [markdown] tags=["otherwise"]
# This run has {eval}`count(len(used), "predictor")`.

# %% [markdown]
# ## The method
#
# Statistics come out late. Suppose that it is now quarter $t$, which we call the *origin*. We know inflation $y$ only up to
# $t - 1$. Our one predictor, $x$, is slower still, and we know it up to $t - 2$. We want to forecast inflation at the *horizon*
# $h = 4$. We start by hiding what has not been published.

# %%
known = pd.DataFrame({"y": inflation, "x": predictors[used[0]]})
known.iloc[-1:, 0] = np.nan
known.iloc[-2:, 1] = np.nan
y, x, h = known["y"], known["x"], 4


def regress(outcome, *regressors):
    rows = pd.concat([outcome, *regressors], axis=1).dropna().to_numpy()
    X = np.column_stack([np.ones(len(rows)), rows[:, 1:]])
    return np.linalg.lstsq(X, rows[:, 0])[0]


# %% [markdown]
# ### A direct forecast
#
# The direct method regresses inflation on what was known $h$ quarters earlier:
#
# $$
# y_{t+h} = a + b\, y_{t-1} + c\, x_{t-2} + e_{t+h}.
# $$
#
# One regression and one multiplication give the forecast. Each horizon needs a regression of its own.

# %%
coefficients = regress(y.shift(-h), y.shift(1), x.shift(2))
direct = coefficients @ [1, y.iloc[-2], x.iloc[-3]]

# %% [markdown]
# ### An iterated forecast
#
# The iterated method fits two equations, one for each series, that look only one quarter ahead:
#
# $$
# \begin{aligned}
# y_{t+1} &= a_1 + b_1 y_t + c_1 x_t + e_{t+1}, \\
# x_{t+1} &= a_2 + b_2 y_t + c_2 x_t + u_{t+1}.
# \end{aligned}
# $$
#
# It then walks forward from the last quarter for which both are known. Where a value has been published it uses that, and
# otherwise its own forecast.

# %%
equations = np.array([regress(y.shift(-1), y, x), regress(x.shift(-1), y, x)])

state = known.iloc[-3].to_numpy()  # quarter t - 2
state = equations @ [1, *state]
state[0] = y.iloc[-2]  # inflation in t - 1 is published, so we need not guess it
for _ in range(1 + h):  # on to t, and then to t + h
    state = equations @ [1, *state]
iterated = state[0]

# %% [markdown]
# The book's library, `em`, reads the delays from the empty cells and does the same for a whole table of predictors. We check
# that the two agree.

# %%
library = em.forecast_ragged(y, known[["x"]], rule="fixed0", steps=h).iloc[-1]
assert np.allclose([direct, iterated], library[["direct", "iterated"]])

# %% [markdown]
# Notice that the walk took five steps past the last known inflation. Even a forecast for $h = 1$ takes two, so the two methods
# differ at every horizon.
#
# Which should be better? If the one-quarter model is right, iteration is the more precise, because next quarter is easier to predict than next year, so its coefficients are estimated
# more precisely. It also has a few more rows. If that model is wrong, iteration repeats the mistake at every step, and the direct
# method is safer. More lags make the model more nearly right, so the paper tries four *lag rules*.
#
# | Rule | Lags of each series in an equation |
# |---|---|
# | Fixed 0 | one: only the latest published value, as above |
# | SIC | up to four, chosen at each origin by Schwarz's criterion, which is sparing |
# | AIC | up to four, chosen by Akaike's criterion, which is more generous |
# | Fixed 3 | four: the latest value and the three before it |
#
# The paper's names count the lags beyond the latest value. Under SIC and AIC the predictor always stays in the equation for inflation, but inflation's own lags may drop out altogether.
#
# ## Does it replicate?
#
# For each predictor, we divide the direct method's mean squared error (MSE) by the iterated method's. A *ratio* below one
# favours the direct method. The predictors' ratios are summed up by four statistics: the lower quartile, the median, the
# mean and the upper quartile.

# %% jupyter={"source_hidden": true}
# Figure: the ratios, by horizon and lag rule
printed = study.as_table(study.claims.published(paper))
shown = {"Ours": found.table} if chapter.own else {"The paper": printed, "Ours": found.table}
figure, axes = plots.panels(4 * len(shown), columns=4, height=2.3, sharey=True, sharex=True)
for column, statistic in enumerate(printed.index.unique(1)):
    for axis, (source, table) in zip(axes[column::4], shown.items(), strict=True):
        for name, marker in zip(study.RULES.values(), plots.MARKERS, strict=False):
            axis.plot(table.loc[name, statistic], marker=marker, label=name)
        axis.axhline(1, color=plots.GREY, linewidth=0.8)
        axis.set(
            title=f"{source}:\n{study.tables.QUARTILES.get(statistic, statistic)}",
            xticks=printed.columns,
        )
figure.supxlabel("Horizon (quarters)", size="medium")
figure.supylabel("Direct MSE ÷ iterated MSE", size="medium")
plots.legend_above(figure, axes[0])
caption = (
    "The ratios, as in the paper's Figures 1 to 4. Below one, the direct method is the better."
)
chapter.figure(figure, "ratios", caption, alt="Panels of the ratio against the horizon.")
medians, dropped = found.medians, found.own_lags_dropped().loc["SIC"]
sic = medians.loc["SIC"]

# %% [markdown] holds="(medians[4] > medians[1]).all() and medians.loc['Fixed 0', 1] < 0.9 and dropped[4] > 0.5 > 0.15 > dropped[1] and (medians[3] - medians[2]).idxmax() == 'SIC' and found.scored.mean() < inflation.iloc[: -sample.scored].mean() - 4"
# Like the paper, we score the last {eval}`sample.scored` quarters, {eval}`chapter.span(found.scored)`. The paper starts to forecast after 32 quarters, but it does not score
# those early forecasts. Each origin uses all the earlier data.
#
# The two rows of pictures are strikingly alike. Under every rule the median ratio is higher at four quarters than at one. Under SIC it
# goes from {eval}`sic[1]:.2f` to {eval}`sic[4]:.2f`, where the paper has 0.90 and 1.29. As one possible reason for the rise, the authors point to the rows that a direct
# regression loses as the horizon grows. We can see a second likely reason. SIC drops all of inflation's own lags from {eval}`dropped[1]:.0%` of the direct
# regressions at one quarter, but from {eval}`dropped[4]:.0%` at four. Those forecasts ignore how high inflation has lately been. That is costly in
# these years, when it was well below its earlier average. It cannot be the whole story, since the ratio also rises under fixed lags.

# %% [markdown] tags=["otherwise"]
# We score the last {eval}`sample.scored` quarters, {eval}`chapter.span(found.scored)`, and each origin uses all the earlier data. Under SIC the median
# ratio is {eval}`sic[1]:.2f` one quarter ahead and {eval}`sic[4]:.2f` four quarters ahead.

# %% [markdown]
# ### Is a ratio below one more than luck?
#
# The paper answers with a *bootstrap*, after Marcellino, Stock and Watson (2006). Its null hypothesis is that the one-quarter
# equation for inflation is the truth, so that iteration ought to win.
#
# 1. Fit that equation on the whole sample, once for each predictor, and collect the residuals.
# 2. They are nearly the same shocks, so describe them by four common factors and a remainder.
# 3. Draw new factors and remainders, and use them to generate a new inflation series for each predictor.
# 4. Run the whole comparison on those, 500 times over. The p-value is the share of these runs with a lower ratio than ours.
#
# Each lag rule gets a table, with a *cell* for each of the four statistics at each of the four horizons.

# %% jupyter={"source_hidden": true}
# Tables: the ratios and their p-values
tables = study.tables.beside_published(paper, found, bootstrap)
tables = tables.xs("Ours", level=1) if chapter.own else tables
pvalues = study.tables.pvalues(found, bootstrap)
for rule, name in study.RULES.items():
    caption = f"{name}: the ratio, with the bootstrap's p-value in brackets."
    if rule != "sic":
        say(
            f"Under {name}, p is below 0.05 in {(pvalues.loc[name] < 0.05).sum(axis=None)} of our 16 cells."
        )
    chapter.table(tables.xs(name), f"ratios_{rule}", caption, summary=True, folded=rule != "sic")
luck = study.claims.size_and_power(trials, seed, jobs)
size, power = (each.groupby(level=0, sort=False).mean() for each in (luck.chance, luck.power))

# %% [markdown]
# Can this test be trusted? A test at the 5% level should raise a false alarm, by rejecting a true null, 5% of the time. It should reject a
# false null often, which is its *power*. We simulate panels as long as the paper's. For the false alarms, inflation follows an
# autoregression with one lag. For the power, it has a slowly moving level under its noise, which a short autoregression misses.

# %% [markdown] on_data=false holds="size.between(0.02, 0.09).all() and power.max() < 0.5 and power.idxmax() == 'Fixed 0'"
# The rate of false alarms is about right, from {eval}`size.min():.0%` to {eval}`size.max():.0%` under the four rules. The power is low: {eval}`power["Fixed 0"]:.0%` with the fewest
# lags, and at most {eval}`power.drop("Fixed 0").max():.0%` under the other rules. So a small p-value means something, but a large one is no evidence that
# iteration is better.

# %% [markdown] tags=["otherwise"]
# On average it rejects a true null {eval}`size.mean():.0%` of the time, and this false one {eval}`power.mean():.0%` of the time.

# %% [markdown]
# ### The experiment
#
# The authors draw six conclusions from their tables. Each is a pattern across several cells.
#
# 1. **Horizon.** The ratio is higher at four quarters than at one.
# 2. **Short lags.** Under Fixed 0 and SIC, the direct method wins at one and two quarters. The iterated one wins at three and four.
# 3. **Long lags.** Under AIC and Fixed 3, the iterated method wins at every horizon, apart from AIC at two quarters.
# 4. **Order.** At one and two quarters, the direct method's lead shrinks in the order Fixed 0, SIC, AIC, Fixed 3.
# 5. **Criteria.** For direct forecasts, SIC beats AIC at one and two quarters and loses at three and four. For iterated ones it is the other way round.
# 6. **Zigzag.** The ratio dips from one quarter to two, and again from three to four, except under Fixed 3.
#
# To check them we must answer seven questions that the text leaves open.

# %%
which_target = {
    study.ADJUSTED: "It says that all its variables are adjusted.",
    study.WITH_SEASONS: "Its formula for the target mentions no adjustment.",
}
which_trends = {
    study.AS_TESTED: "The ADF test leaves some price indices in levels.",
    study.DIFFERENCED: "A price level has a trend, whatever a short test says.",
}
which_end = {
    study.LAST: "It scores forecasts up to 1387Q3.",
    study.ONE_EARLIER: "It also says that its data ends in 1387Q2.",
}
which_rows = {
    study.SAME_ROWS: "SIC and AIC compare their candidates on these.",
    study.OWN_ROWS: "A model with fewer lags can start earlier.",
}

# %%
which_mix = {
    "all our predictors": "Each counts once.",
    "the paper's mix": "Each group weighs as much as in its Table 1.",
    "complete series only": "Its series all start in the first quarter.",
}
which_cells = {
    "median and mean": "These describe the typical predictor.",
    "all four statistics": "Its text often speaks of them all.",
}
which_wins = {
    "significant wins": "Its results say that the direct method wins significantly.",
    "any wins": "Its abstract says only that it wins.",
}

# %% [markdown]
# One answer to each question makes a *reading* of the paper. A run counts the cells that agree with each pattern. The
# paper says that its patterns hold “generally”, which we take to mean in at least three quarters of the cells. [How this book judges a claim](primer.ipynb#how-this-book-judges-a-claim) explains how the runs become a verdict.

# %% jupyter={"source_hidden": true}
# Remember each comparison, since many readings share it
group_sizes = {group: series for group, (series, _) in paper["groups"].items()}
in_the_paper = {each: study.claims.in_the_paper(paper, each) for each in which_cells}
needless = [study.WITH_SEASONS] * (small or not adjust)
needless += [study.DIFFERENCED, study.ONE_EARLIER, study.OWN_ROWS] * small
grouped = sample.recipes.group[used].isin(group_sizes).mean() > 0.5
complete = sample.levels.iloc[0].notna()
needless += ["the paper's mix"] * (small or not grouped)
needless += ["complete series only"] * (small or not 0 < complete[used].mean() < 1)
main = {"rate": study.ADJUSTED, "trends": study.AS_TESTED, "rows": study.SAME_ROWS}
main |= {"mix": "all our predictors", "last": study.LAST, "window": None}


def compared(**options):
    return comparison(*(main | options).values())


@cache
def comparison(rate, trends, rows, mix, last, window):
    if mix != main["mix"]:
        whole = comparison(rate, trends, rows, main["mix"], last, window)
        if mix == "the paper's mix":
            return whole.mixed(sample.recipes.group, group_sizes)
        return whole.only(complete)
    if (rate, trends, rows, mix, last, window) == tuple(main.values()):
        return found
    own = (sample.moved_on(window) if window else sample).forecasting(rate, rows)
    less, draws = int(last != study.LAST), None if window else pool
    return study.compare(own, own.end - less, trends, own.scored - less, draws, **settings)


# %%
choices = [
    em.Choice("rate", "Is the target seasonally adjusted?", which_target),
    em.Choice("trends", "Are all price indices differenced?", which_trends),
    em.Choice("last", "Where does the sample end?", which_end),
    em.Choice("rows", "On which rows is the chosen model fitted?", which_rows),
    em.Choice("mix", "Which predictors count?", which_mix),
    em.Choice("statistics", "Which statistics count?", which_cells),
    em.Choice("wins", "Must a win be significant?", which_wins),
]
grid = em.Grid(choices, seeds, seed).without(*needless)


def one_run(seed, statistics, wins, **reading):
    tables, tested = compared(**reading), wins == "significant wins"
    return study.claims.cells_that_agree(tables, statistics, bootstrap, seed, tested)


rules = study.claims.rules(paper, found, 50 * seeds, seed)
runs = grid.run(one_run, [rules["short_lags"]])

# %% [markdown]
# There are {eval}`len(grid.readings)` readings. Only the bootstrap's p-values are random, so only the claim on short lags needs seeds. Each
# seed draws its {eval}`bootstrap` replications from a pool of {eval}`pool["sic"]:,`.
#
# Counting cells has a trap. They all come from the same few years of inflation, so they move together, and one lucky episode can line
# up a dozen of them at once. To measure that, we draw the scored quarters again in blocks of five, and recompute the tables. Each new table
# differs from ours by noise alone. If we add that noise to a table in which the two methods are equal, how often does a pattern
# appear? That share is its *chance*. If we add it to the published tables, the share is its *power*.

# %% jupyter={"source_hidden": true}
# Table: how often each pattern is true, under each option
once = em.pick(runs, wins="significant wins").xs(0, level="seed", drop_level=False)
runs_of = {claim: runs if claim == "short_lags" else once for claim in rules}
part_of = {part.measure: (claim, part) for claim, parts in rules.items() for part in parts}
by_option = study.tables.by_option(runs, [part for _, part in part_of.values()])
agreement = by_option.loc["All readings"] / 100
caption = "The percent of readings in which each pattern is true, when one option alone is kept."
chapter.table(by_option.rename(columns=study.tables.PATTERNS), "chance", caption, 0, summary=True)
chance, found_in = by_option.loc["Chance"] / 100, by_option.T / 100
adjusted, seasons = found_in.iloc[:, 0], found_in.get(capitalised(study.WITH_SEASONS))
fits = grid.only("rate", "trends", "last", "rows", "mix").readings
gap = [np.abs(np.log(compared(**each).table / printed)).mean(axis=None) for each in fits]
gap = pd.Series(gap, pd.MultiIndex.from_frame(pd.DataFrame(fits)))
all_six = (once >= 75).all(axis=1).sort_index()
by_rate, by_rows = (
    gap.groupby(level="rate").min(),
    (once.criteria >= 75).groupby(level="rows").mean(),
)

# %% [markdown] holds="agreement['gains'] == 1 and agreement['iterated long'] == 1 and chance['gains'] > 0.25 and by_rate[study.WITH_SEASONS] > 2 * by_rate[study.ADJUSTED] and seasons['iterated far'] == seasons['zigzag'] == 0 and adjusted['iterated far'] > 0.75 and adjusted['zigzag'] > 0.5 and 0 < all_six.mean() < 0.35 and all_six.xs(gap.idxmin()).any() and pvalues.loc['Fixed 0', [1, 2]].max(axis=None) < 0.05"
# **Two patterns are there under every reading.** Iteration gains with the horizon, and with long lags it wins. But a bare count of
# signs is weak evidence. The first pattern would appear in {eval}`chance["gains"]:.0%` of samples in which the horizon made no difference,
# so we shall also measure its size below.
#
# The rest depends on the reading. With short lags, iteration wins at three and four quarters only if inflation is seasonally adjusted, and
# the zigzag needs that too. The authors very likely did adjust it. Our tables can then come within {eval}`by_rate[study.ADJUSTED]:.0%` of theirs on
# average, but otherwise no nearer than {eval}`by_rate[study.WITH_SEASONS]:.0%`. At one and two quarters, we find the direct method's lead clearly under Fixed 0, but only weakly under SIC.
#
# In fairness to the authors, {eval}`all_six.mean():.0%` of the readings give all six patterns at once, with significant wins. The reading that is nearest to their tables can do so too. Its options are:
# {eval}`", ".join(gap.idxmin())`. Our figures show the first answer to each question, which scores the 33 quarters that the paper names. We call it the *main* reading, and it is
# {eval}`gap.iloc[0]:.0%` from their tables.

# %% [markdown] tags=["otherwise"]
# The ratio rises with the horizon under {eval}`agreement["gains"]:.0%` of the readings. By chance it would in {eval}`chance["gains"]:.0%` of samples. We call the
# first answer to each question the *main* reading.

# %% jupyter={"source_hidden": true}
# Figures: every run of each claim
for claim, parts in rules.items():
    caption = f"{paper['claims'][claim]['short']}: every run."
    chapter.runs(claim, runs_of[claim], parts, caption, folded=True)
criteria = study.sic_over_aic(found.msfe)
figure, (axis,) = plots.panels(1, height=2.6)
for method, row, marker in zip(["Direct", "Iterated"], criteria, plots.MARKERS, strict=False):
    axis.plot(printed.columns, row, marker=marker, label=method)
axis.axhline(1, color=plots.GREY, linewidth=0.8)
axis.set(xlabel="Horizon (quarters)", ylabel="MSE under SIC ÷ under AIC", xticks=printed.columns)
plots.legend_above(figure, axis)
caption = "SIC against AIC, as in the paper's Figure 5. Below one, SIC is the better."
chapter.figure(figure, "sic_over_aic", caption, "Two lines against the horizon.", folded=True)

# %% [markdown] holds="by_rows[study.OWN_ROWS] > 0.4 > 0.25 > by_rows[study.SAME_ROWS] and in_the_paper['median and mean']['zigzag'] < 75 < in_the_paper['all four statistics']['zigzag']"
# The authors suggest reasons for their two smallest patterns. SIC may win where the error of estimation matters most, since it fits
# fewer coefficients, and AIC where a wrong model does. That pattern turns on a small detail. If the chosen model is fitted on the rows of the largest, we find it in
# {eval}`by_rows[study.SAME_ROWS]:.0%` of the readings. If it gets the up to three earlier rows that it could use, we find it in {eval}`by_rows[study.OWN_ROWS]:.0%`.
#
# The zigzag, they suggest, arises because the predictors act on inflation with a delay that the even horizons happen to match. They allow that
# it may be noise. Their own tables show it in {eval}`in_the_paper["all four statistics"]["zigzag"]:.0f`% of all the cells, and in only
# {eval}`in_the_paper["median and mean"]["zigzag"]:.0f`% of the medians and means, which is why the way of counting is a choice.

# %% [markdown] tags=["otherwise"]
# The folded figures show every run of each claim.

# %% [markdown]
# ## Does it last?
#
# A pattern that tells forecasters what to do must hold in years that played no part in finding it. To test that, we give each pattern a
# *size*. For the headline it is the ratio at one quarter divided by the ratio at four, averaged over the cells. A size of 0.8 means that the
# direct method does a fifth better, against its rival, at the short horizon than at the long one. For every pattern, a size below one means that it is there.
#
# A size needs an interval. The usual one would be 1.28 standard errors on each side, with the standard error from redrawn blocks of quarters.
# That should miss the truth on each side 10% of the time. We do not take this on trust. We simulate panels in two worlds where the true size is known, and
# widen the interval until it is wide enough for both. In one, inflation follows an autoregression that is fitted to our series. In the other it has
# a slowly moving level. We then check the result in a third simulation, with other dynamics and heavy tails, that played no part in the widening.


# %%
@cache
def simulated(rate, window, world):
    like = compared(rate=rate, window=window)
    return study.simulated_errors(like, 6 * trials, seed, chapter.jobs, world)


def errors_for(rate, window):
    return [simulated(rate, window, "fitted"), simulated(study.ADJUSTED, window, "slow level")]


@cache
def sizes_of(rate=study.ADJUSTED, window=None, **reading):
    tables = compared(rate=rate, window=window, **reading)
    return study.sizes(paper, tables, errors_for(rate, window), seed)


third_world = simulated(study.ADJUSTED, None, "heavy tails")
usual = study.misses(third_world)
widened = study.misses(third_world, errors_for(study.ADJUSTED, None))

# %% [markdown]
# In that third simulation, the usual interval misses the headline's true size {eval}`usual.loc["gains"].sum():.0%` of the time, where it promises 20%. The
# widened one misses it {eval}`widened.loc["gains"].sum():.0%` of the time. Over all the patterns the two shares are {eval}`usual.sum(axis=1).mean():.0%` and
# {eval}`widened.sum(axis=1).mean():.0%`.
#
# One more choice arises for the later years. The authors put their result down to the error of estimation, and a forecaster who
# keeps all the old data has less of that. So we also drop the earliest years, to give the fits the same length as the paper's.

# %%
which_window = {
    study.GROWING: "The paper's window grows, so let it go on growing.",
    study.AS_LONG: "Its explanation is about short samples.",
}
window = em.Choice("window", "How much data does a fit get?", which_window)
afterwards = em.Grid([window, *grid.only("rate", "trends", "rows", "mix").choices])

cases = {
    (pattern, *reading.values(), statistics): case
    for reading in (afterwards.readings if sample.later else [])
    for (statistics, pattern), case in sizes_of(**reading).items()
}

# %% jupyter={"source_hidden": true}
# Figure: the size of each pattern, then and later
periods = {f"the study, {chapter.span(found.scored)}": None}
periods |= {f"later, fitted on {each}": each for each in which_window if sample.later}
shown = {
    (period, study.tables.PATTERNS[pattern]): sizes_of(window=each)["median and mean", pattern]
    for period, each in periods.items()
    for pattern in part_of
}
caption = "The size of each pattern at the main reading. Left of one, the pattern is there."
chapter.advantages("later", shown, "Size of the pattern", caption)
then = {key[1]: case for key, case in sizes_of(window=None).items() if "median" in key[0]}
cases_of = {c: {k: v for k, v in cases.items() if part_of[k[0]][0] == c} for c in rules}
lasting = {claim: em.does_it_last(each.values()) for claim, each in cases_of.items()}
later = sample.later and compared(window=study.GROWING)
later_years = f"In {chapter.span(later.scored)}" if later else ""
if later:
    later_cases = em.table_of_cases(cases)
    others = later_cases.word.drop("gains")
    grown, as_long = (sizes_of(window=each)["median and mean", "gains"] for each in which_window)
    caption = f"{later_years}: the median ratio of direct to iterated MSE, with {len(later.losses)} predictors."
    chapter.table(later.medians.add_prefix("h = "), "later_ratios", caption, 2, True, folded=True)
    chapter.values(**later.medians.loc["SIC"].add_prefix("later_median_sic_h"))
else:
    say(
        "Too few quarters follow this run's sample to ask whether the results last. To keep some back, set `end`."
    )

# %% [markdown] holds="then['gains'].word == 'holds' and abs(then['gains'].ratio - then['gains'].published) < 0.04 and lasting['horizon'] == 'untestable' and (later_cases.word == 'holds').mean() < 0.05 and (later_cases.loc['gains'].word == 'untestable').all() and grown.lower < 1 < grown.upper and (later_cases.loc['direct near'].word == 'fails').mean() >= 0.25"
# In the paper's years the headline's size is {eval}`interval(then["gains"])`, and the published tables give {eval}`then["gains"].published:.2f`. So it is more than
# a lucky run of signs. But we have scored the same quarters as the authors. Our agreement supports their
# computations, and is not a second piece of evidence about other years.
#
# {eval}`later_years`, the size is {eval}`interval(grown)` with all the earlier data, and {eval}`interval(as_long)` with fits of the paper's length. **The gain
# appears in none of our {eval}`len(later_cases.loc["gains"])` cases,** a case being one reading in the later years. To count as a failure, though, a case must rule out
# half of the published gain, so its whole interval must lie above {eval}`(1 + grown.published) / 2:.2f`. None does, and the typical case would have found the full
# gain {eval}`later_cases.loc["gains"].power.median():.0%` of the time. So we cannot tell whether it lasts.
#
# The other patterns fare no better. Of their {eval}`len(others)` cases, {eval}`sum(others == "holds")` hold and {eval}`sum(others == "fails")` fail. The direct
# method's lead at short horizons fails in {eval}`sum(later_cases.loc["direct near"].word == "fails")` of its {eval}`len(later_cases.loc["direct near"])`.

# %% [markdown] tags=["otherwise"]
# In the study's years, the size of the gain with the horizon is {eval}`interval(then["gains"])`.

# %% [markdown]
# ### Is either method any good?
#
# A ratio between two methods does not say that either is worth using. So we set both against an autoregression (AR) that has no predictor.
# We also try the plain mean of the last four published quarters, and the average of all the predictors' forecasts.

# %% jupyter={"source_hidden": true}
# Figure: simple rivals
losses = {
    chapter.span(each.scored): {name: own.mean(axis=0) for name, own in each.rivals(delay).items()}
    for each in filter(None, (found, later))
}
rivals = {
    (span, name): em.advantage(own, each["AR"], study.BLOCK)
    for span, each in losses.items()
    for name, own in each.items()
    if name != "AR"
}
caption = (
    "Each method against the AR, at the main reading, over all four horizons. SIC chooses the lags."
)
chapter.advantages("rivals", rivals, "MSE ÷ the AR's", caption)
first, *_ = losses.values()
by_mean = [
    em.advantage(first[study.MEAN], first[name], study.BLOCK) for name in first if "median" in name
]
averaged = [case for (_, name), case in rivals.items() if name == "Direct, the average forecast"]
typical = [case for (_, name), case in rivals.items() if "median" in name]
mean_over_ar = [case for (_, name), case in rivals.items() if name == study.MEAN]

# %% [markdown] holds="all(c.word != 'holds' for c in typical) and all(c.ratio < 1 for c in by_mean + averaged) and max(c.pvalue for c in by_mean) > 0.1 and max(c.pvalue for c in averaged) > 0.1 and mean_over_ar[1].ratio > 1.1"
# With a typical predictor, neither method is shown to beat the AR, in either period. In the paper's years even the mean of the last four quarters has a lower error than
# they do, by {eval}`1 - by_mean[0].ratio:.0%` and {eval}`1 - by_mean[1].ratio:.0%`, but that may be luck ({eval}`p_text(by_mean[0].pvalue)` and {eval}`p_text(by_mean[1].pvalue)`, one-sided). In the later years, that mean's error is
# {eval}`versus(mean_over_ar[1].ratio)` the AR's. Over both periods, averaging the direct forecasts looks the most promising, at {eval}`averaged[0].ratio:.2f` and then {eval}`averaged[1].ratio:.2f` times
# the AR's error. That too is short of proof ({eval}`p_text(averaged[0].pvalue)` and {eval}`p_text(averaged[1].pvalue)`).

# %% [markdown] tags=["otherwise"]
# In the study's years, the direct method with a typical predictor has {eval}`interval(typical[0])` times the AR's error, and the iterated one {eval}`interval(typical[1])`.

# %% [markdown]
# ### Is it really real time?
#
# So far we have prepared the series as the paper appears to, once, on the whole sample. But X-11 adjusts each quarter with the help of later
# ones, and the ADF test sees them too. A real forecaster could not do that. So for a few predictors, taken at even steps down the list, we
# prepare everything afresh at each origin. The outcomes stay the same, and only the forecaster's knowledge changes.

# %% jupyter={"source_hidden": true}
# Table: the series prepared once, and at each origin
real_time = pd.concat(
    {
        chapter.span(each.scored): study.in_real_time(sample, each, real_time_predictors, jobs)
        for each in filter(None, (found, None if small else later))
    }
)
caption = (
    f"Ratios of MSE under SIC, for the median of {min(real_time_predictors, len(used))} predictors."
)
chapter.table(real_time.add_prefix("h = "), "real_time", caption, 2, summary=True)
at_first, afresh, cost = (real_time.iloc[row::3].to_numpy() for row in range(3))

# %% [markdown] holds="at_first[0, 0] / at_first[0, 3] < afresh[0, 0] / afresh[0, 3] < 1 and cost[0].mean() > 1.03 and afresh[0, 3] > 1.1 and afresh[-1, 3] < 1"
# The look-ahead flatters the forecasts. Prepared in real time, the direct forecasts' error in the paper's years is {eval}`versus(cost[0].mean())` what it was. On these
# predictors the headline shrinks too, from a size of {eval}`at_first[0, 0] / at_first[0, 3]:.2f` to {eval}`afresh[0, 0] / afresh[0, 3]:.2f`. Its direction stays. In real time too, the ratio at four quarters is above one in the paper's years, and below one afterwards.

# %% [markdown] tags=["otherwise"]
# Prepared in real time, the direct forecasts' error is on average {eval}`versus(cost[0].mean())` what it was.

# %% [markdown]
# ## Verdicts

# %% jupyter={"source_hidden": true}
# Enter each claim with its evidence
typical_run = runs.median()
for claim, parts in rules.items():
    own = [part.measure for part in parts]
    shares = " and ".join(f"{typical_run[each]:.0f}%" for each in own)
    ours = (
        f"In the median run, {shares} of the cells agree{', for its two halves' * (len(own) > 1)}."
    )
    since = ""
    if later:
        now, theirs = later_cases.loc[own].ratio.median(), np.mean([then[m].published for m in own])
        since = f"{later_years}, the pattern's typical size is {now:.2f}, where 1 is no pattern and the paper has {theirs:.2f}."
    chapter.claim(claim, runs_of[claim], parts, ours, cases_of[claim] or "untestable", since)
chapter.verdicts(closest=gap.idxmin())

# %% jupyter={"source_hidden": true}
# Put the main numbers in results.json, and draw the figure that stands beside the answer
for rule, name in study.RULES.items():
    chapter.values(
        **medians.loc[name].add_prefix(f"median_{rule}_h"),
        **pvalues.loc[name, "median"].add_prefix(f"pvalue_{rule}_h"),
        **{f"bootstrap_power_{rule}": power[name]},
    )
chapter.values(
    **study.tables.over_ar(found.rivals(delay)).add_prefix("over_ar_"),
    predictors=len(used),
    quarters_scored=sample.scored,
    bootstrap_size=size.mean(),
    bootstrap_power=power.mean(),
    real_time_cost=cost[0].mean(),
    real_time_flips=((at_first < 1) != (afresh < 1)).sum(),
)
shown = dict(
    zip(["The study's years", "The years after"], filter(None, (found, later)), strict=False)
)
figure, axes = plots.panels(len(shown), height=3.1, sharey=True)
styles = {"Fixed 0": ("one lag", plots.BLUE), "SIC": ("lags chosen by the data", plots.RED)}
for axis, (title, each) in zip(axes, shown.items(), strict=True):
    for rule, (label, colour) in styles.items():
        axis.plot(each.medians.loc[rule], "o-", color=colour, label=f"Ours, {label}")
        if not chapter.own:
            axis.plot(
                printed.loc[rule, "median"], "--", c=colour, lw=1, label=f"The paper, {label}"
            )
    axis.axhline(1, color=plots.GREY, linewidth=0.8)
    axis.set(
        title=f"{title}, {chapter.span(each.scored)}", xlabel="Quarters ahead", xticks=sic.index
    )
axes[0].set_ylabel("Direct error ÷ iterated error")
plots.legend_above(figure, axes[0], columns=2)
caption = "The ratio of the two methods' mean squared errors, for the typical predictor. Below one, the direct method is the better."
chapter.figure(figure, "answer", caption, alt="The ratio against the horizon, in each period.")

# %% [markdown] tags=["book"]
# We have neither the authors' series nor their code, and no list of readings is complete. These choices we did not vary, and any of
# them could tip a pattern in which about three quarters of the cells agree.
#
# - **Prices.** The paper takes the index at the end of each quarter, and builds separate deflators for the government's accounts. We have one
#   quarterly index, and use it for both.
# - **The target.** Its words call inflation annual, and say that every variable is made stationary. We follow its formula, and neither take a year's change nor difference inflation.
# - **Comparing lags.** It does not say on which rows SIC and AIC compare their candidates. We use the rows of the largest.
# - **ADF and X-11.** It gives no settings. We test at 5%, with a constant and up to four lags, and we adjust the logs additively.
# - **Significance.** We take 5%, the level of its example. Its own cells with short lags, at one and two quarters, also pass at 2%, which few of our readings would.
# - **Its Figure 5.** It prints no numbers, so we infer that pattern's size from its tables for SIC and AIC.
#
# Like the paper, we use today's figures and not those that were first published. It misprints the median under AIC at three quarters as 1.1095, and we read 1.095.

# %% [markdown]
# A forecaster can take three things from this chapter.
#
# 1. **Many cells are not many observations.** Eighty predictors that are scored on the same 33 quarters share those quarters' luck.
# 2. **A result that replicates may still not last.** Only new years can tell you that, and it takes many of them.
# 3. **Check an interval before you trust it.** Simulate data whose truth you know, and count the misses.
#
# ## Run it on your data
#
# Pass a table of levels in [your own file](../own_data.md). A second file beside it, such as `macro_series.csv` for `macro.xlsx`, can give
# each series its group and publication lag.
#
# ```text
# econ-models run direct_iterated --data macro.xlsx -p target CPI --out mine
# ```
#
# For today's forecasts, leave the unpublished cells empty and call `em.forecast_ragged`, as we did above.
#
# ## Exercises
#
# **1. Derive.** Fit one lag to a stationary series with mean zero and autocorrelations $\rho_h$. In a
# large sample, what slope does each method use at horizon $h$, and when do they agree?
#
# <details><summary>Solution</summary>
#
# The direct slope is $\rho_h$, and the iterated one is $\rho_1^h$. The iterated MSE exceeds the direct
# one by $(\rho_h - \rho_1^h)^2 \operatorname{var}(y)$, which is zero at every horizon only for an AR(1).
# In a small sample iteration can still win, because it estimates one slope from more rows.
#
# </details>
#
# **2. Compute.** Simulate 2,000 values of $y_t = 0.3\, y_{t-1} + 0.5\, y_{t-4} + e_t$. Fit the first half with one lag, and then
# with four, and score on the second half. Which method wins four quarters ahead? `em.AR(lags, direct=True)` is the direct method.

# %% tags=["solution"]
path = np.random.default_rng(seed).normal(size=2000)
for t in range(4, len(path)):
    path[t] += 0.3 * path[t - 1] + 0.5 * path[t - 4]
path, ratio = pd.Series(path), {}
for lags in (1, 4):
    fits = [em.AR(lags, direct=kind).fit(path[:1000]).apply(path) for kind in (True, False)]
    by_direct, by_iteration = (((path - fit.fitted_ahead(4))[1000:] ** 2).mean() for fit in fits)
    ratio[lags] = by_direct / by_iteration
say(f"""
On this simulated series the direct error divided by the iterated one is {ratio[1]:.2f} with one lag, which is too few, and {ratio[4]:.2f} with four.
The direct method protects against a wrong model, and has nothing to offer when the model is right.
""")

# %% [markdown]
# **3. Change an assumption.** Let everything be published at once. What happens to the ratio one quarter ahead?

# %% tags=["solution"]
at_once = dict.fromkeys([inflation.name, *used], 0)
ratios = em.direct_vs_iterated(inflation, predictors[used], at_once, "fixed0", sample.scored).ratios
say(
    f"The median ratio is {ratios[1].median():.3f}, because the two methods are then the same regression."
)

# %% [markdown]
# **4. Explore.** Does the mean of a direct and an iterated forecast beat both?
#
# <details><summary>A way in</summary>
#
# `found.runs["sic"].forecasts` has both for every predictor and origin. Compare their mean squared errors by horizon. Then try
# weights that follow each method's past errors, using only the errors that were known at the origin.
#
# </details>
#
# ## References
#
# - Barakchian, S. M. and Atrianfar, H. (accepted 1394/2016). A comparison of the performances of the direct
#   and iterated methods in real time forecasting of inflation in Iran. In Persian.
# - Marcellino, M., Stock, J. H. and Watson, M. W. (2006). A comparison of direct and iterated multistep AR
#   methods for forecasting macroeconomic time series. *Journal of Econometrics* 135.

# %% jupyter={"source_hidden": true}
# Fill in the answer at the top, and close the run
chapter.finish()
