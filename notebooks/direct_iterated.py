# %% [markdown]
# # Direct or iterated: how should one look a year ahead?
#
# There are two ways to forecast inflation four quarters ahead. The *direct* way fits a regression for exactly that
# distance. The *iterated* way fits a model for one quarter, and runs it forward on its own forecasts. Barakchian and
# Atrianfar (2016) compare the two for Iran, with 80 predictors and only the data that had been published at each date.
# With few lags, they find that direct forecasts win one and two quarters ahead, and iterated ones three and four quarters ahead.
# With many lags, iterated forecasts generally win throughout.
#
# We repeat their study, and then ask the years that followed whether they agree.

# %% tags=["remove-input"]
from functools import partial

import numpy as np
import pandas as pd

import econ_models as em
from econ_models.chapter import (
    Chapter,
    Count,
    Natural,
    count,
    interval,
    listing,
    plain,
    plots,
    say,
    versus,
)
from econ_models.studies import direct_iterated as study

# %% tags=["parameters", "hide-input"]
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
# Simulated panels for the bootstrap's size and power. [quick: 4]
trials: Count = 150
# How many seeds the bootstrap gets under each reading. [quick: 2]
seeds: Count = 20
# The seed from which all the others are spawned.
seed: Natural = 0
# Cut the experiments down, for a class or a test.
quick: bool = False

# %% tags=["remove-input"]
chapter = Chapter("direct_iterated", globals())
paper, jobs = chapter.published, chapter.workers
chapter.answer_here(figure="answer")

# %% [markdown]
# **After this chapter you can** build both kinds of forecast from series that are published late, and judge a pattern in a
# table whose cells all rest on the same few years. The [primer](primer.ipynb) explains autoregressions and how forecasts are
# scored.
#
# ## The data
#
# The paper uses quarterly series from 1369Q1 to 1387Q2 of Iran's Jalali calendar, which is 1990 to 2008, and scores forecasts up to 1387Q3. The target is
# inflation at an annual rate, $y_t = 400 \ln(P_t / P_{t-1})$, where $P$ is the consumer price index.
#
# Each predictor is prepared in four steps. A sum of money is divided by the price index. The series is logged. Its seasons are
# removed with X-11, the US Census Bureau's program. It is then differenced until an augmented Dickey-Fuller (ADF) test finds it
# *stationary*, that is, free of a wandering trend.

# %% tags=["remove-input"]
levels = chapter.load("iran_macro", frequency="Q")
sample = study.select(
    levels,
    chapter.companion(),
    chapter.own,
    target,
    groups,
    publication_lags,
    (start, end),
    evaluate_last,
    adjust,
    most_predictors,
)
# The stand-in has three times as many predictors, so like a quick run it gets fewer readings.
small = quick or chapter.stand_in
pool = dict.fromkeys(["fixed0", "sic"], bootstrap * (1 if small else 2))
settings = {"seed": seed, "jobs": chapter.jobs}
found = study.compare(
    sample,
    sample.end,
    study.AS_TESTED,
    sample.scored,
    dict.fromkeys(study.RULES, bootstrap) | pool,
    **settings,
)
inflation, predictors = sample.panel(sample.end)
used, delay = found.runs["sic"].ratios.index, sample.lags[sample.target]
later = (
    study.compare(sample, sample.end + sample.later, study.AS_TESTED, sample.later)
    if sample.later
    else None
)
if not sample.papers_dates:
    chapter.other_sample("1369Q1 to 1387Q3", inflation)
chapter.values(predictors=len(used), quarters_scored=sample.scored)

figure, (axis,) = plots.panels(1)
plots.line(
    axis,
    400 * np.log(sample.levels[sample.target]).diff(),
    color=plots.GREY,
    linewidth=0.6,
    label="With its seasons",
)
parts_of_sample = {
    "For fitting only": inflation.iloc[: 1 - sample.scored],
    "Scored in the study": found.scored,
}
for name, part in (parts_of_sample | ({"Later": later.scored} if later else {})).items():
    plots.line(axis, part, label=name)
axis.set_ylabel("Inflation (% a year)")
plots.legend_above(figure, axis)
chapter.figure(
    figure,
    "inflation",
    f"Inflation, {chapter.span(sample.levels)}. The coloured lines are the target.",
    alt="The raw and the adjusted series against time.",
)
chapter.table(
    study.tables.groups(paper, sample, found),
    "groups",
    "The predictors by group, beside the paper's Table 1. The lag is the number of quarters before a figure is published.",
    summary=True,
)
chapter.table(
    study.tables.series(sample, found),
    "series",
    "What was done to each series, as in the paper's appendix.",
    2,
    summary=True,
    folded=True,
)
chapter.finding(
    f"""
    We do not have the authors' 80 series. We have {len(used)} that are long enough, mostly on prices and money, and far fewer than they
    do on the national accounts and housing. Another set of predictors will give other numbers, so we look for the paper's patterns
    and not for its digits. Our data also runs for {sample.later} more quarters, to {chapter.label(sample.levels.index[-1])}.
    """,
    holds=sample.recipes.group[used].isin(["prices", "money"]).mean() > 0.5 and sample.later == 33,
    otherwise=f"This run forecasts the inflation of *{plain(sample.target)}*, with {count(len(used), 'predictor')}.",
)
if not adjust or study.seasonal_method() != "X-11":
    say(
        "Seasons are removed by STL, because X-11 does not run on this machine."
        if adjust
        else "Nothing is seasonally adjusted."
    )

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
# Which should be better? If the one-quarter model is right, iteration is the more precise, because its coefficients are estimated
# from a stronger signal and a few more rows. If that model is wrong, iteration repeats the mistake at every step, and the direct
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
# favours the direct method. The paper sums up its predictors' ratios by four statistics: the lower quartile (Q1), the median, the
# mean and the upper quartile (Q3).

# %% tags=["remove-input"]
first_origin = found.runs["sic"].forecasts.origin.min()
say(f"""
We score forecasts of the last {sample.scored} quarters, {chapter.span(found.scored)}. The first is made in {chapter.label(first_origin)}, from the
{inflation[: first_origin - delay].count()} rates published by then. Each later origin uses all the earlier data.
""")
printed = study.as_table(study.claims.published(paper))
quartiles = {"Q1": "lower quartile", "Q3": "upper quartile"}
figure, axes = plots.panels(8, columns=4, height=2.3, sharey=True, sharex=True)
for column, statistic in enumerate(printed.index.unique(1)):
    for axis, table, source in zip(
        axes[column::4], [printed, found.table], ["The paper", "Ours"], strict=True
    ):
        for name, marker in zip(study.RULES.values(), plots.MARKERS, strict=False):
            axis.plot(table.loc[name, statistic], marker=marker, label=name)
        axis.axhline(1, color=plots.GREY, linewidth=0.8)
        axis.set(title=f"{source}:\n{quartiles.get(statistic, statistic)}", xticks=printed.columns)
figure.supxlabel("Horizon (quarters)", size="medium")
figure.supylabel("Direct MSE ÷ iterated MSE", size="medium")
plots.legend_above(figure, axes[0])
chapter.figure(
    figure,
    "ratios",
    "The paper's Figures 1 to 4, redrawn from its tables, and ours below them. Below one, the direct method is the better.",
    alt="Eight panels of the ratio against the horizon, with a line for each lag rule.",
)
medians, dropped = found.medians, found.own_lags_dropped()
sic, printed_sic = medians.loc["SIC"], printed.loc["SIC", "median"]
medians_text = f"""Under SIC the median ratio is {sic[1]:.2f} one quarter ahead and {sic[4]:.2f} four quarters ahead. The paper has
    {printed_sic[1]:.2f} and {printed_sic[4]:.2f}."""
chapter.finding(
    f"""
    Though our predictors are not the authors', the pictures are strikingly alike. With the fewest lags, the direct method wins by
    {1 - medians.loc["Fixed 0", 1]:.0%} one quarter ahead, where the paper has {1 - printed.loc[("Fixed 0", "median"), 1]:.0%}. Under every rule the
    ratio is higher at four quarters than at one. {medians_text}

    The jump after two quarters is steepest under SIC and AIC, and we can see a likely reason. SIC drops all of inflation's own lags from
    {dropped.loc["SIC", 1]:.0%} of the direct regressions at one quarter, but from {dropped.loc["SIC", 3]:.0%} at three and
    {dropped.loc["SIC", 4]:.0%} at four. Those forecasts ignore how high inflation has lately been. That is costly in the years that we score, when it was
    well below its earlier average. The rules with fixed lags cannot make this mistake, and their ratios rise less.
    """,
    holds=(medians[4] > medians[1]).all()
    and medians.loc["Fixed 0", 1] < 0.9
    and dropped.loc["SIC", 4] > 0.5 > 0.15 > dropped.loc["SIC", 1]
    and (medians[3] - medians[2]).idxmax() == "SIC"
    and found.scored.mean() < inflation.iloc[: -sample.scored].mean() - 4,
    otherwise=f"{medians_text} SIC drops all of inflation's own lags from {dropped.loc['SIC', 4]:.0%} of the direct regressions at four quarters.",
)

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

# %% tags=["remove-input"]
tables, pvalues = (
    study.tables.beside_published(paper, found, bootstrap),
    study.tables.pvalues(found, bootstrap),
)
printed_pvalues = study.as_table(study.claims.published(paper, "pvalues"))
for number, (rule, name) in enumerate(study.RULES.items(), 2):
    ours, theirs = ((each.loc[name] < 0.05).sum(axis=None) for each in (pvalues, printed_pvalues))
    say(
        f"""Under {name}, the direct method wins with p < 0.05 in {ours} of our 16 cells, and in {theirs} of the paper's."""
    )
    caption = f"{name}: the ratio, with the bootstrap's p-value in brackets. This is our version of the paper's Table {number}."
    chapter.table(tables.xs(name), f"ratios_{rule}", caption, summary=True, folded=rule != "sic")
    chapter.values(
        **medians.loc[name].add_prefix(f"median_{rule}_h"),
        **pvalues.loc[name, "median"].add_prefix(f"pvalue_{rule}_h"),
    )

# %% [markdown]
# Can this test be trusted? A test at the 5% level should reject a true null 5% of the time, which is its *size*. It should reject a
# false null often, which is its *power*. We simulate panels as long as the paper's. For the size, inflation follows an
# autoregression with one lag. For the power, it has a slowly moving level under its noise, which a short autoregression misses.

# %% tags=["remove-input"]
luck = study.claims.size_and_power(trials, seed, jobs)
size, power = (each.groupby(level=0, sort=False).mean() for each in (luck.chance, luck.power))
chapter.table(
    100 * pd.DataFrame({"Size (%)": size, "Power (%)": power}).T,
    "size_and_power",
    f"How often the median ratio has p ≤ 0.05, averaged across the horizons. There are {trials} simulated panels of each kind, with "
    "four predictors and 19 bootstrap draws.",
    digits=0,
    summary=True,
)
chapter.values(bootstrap_size=size.mean(), bootstrap_power=power.mean())
chapter.values(**{f"bootstrap_power_{rule}": power[name] for rule, name in study.RULES.items()})
chapter.finding(
    f"""
    The size is about right under every rule. The power is low: {power["Fixed 0"]:.0%} with the fewest lags, and at most
    {power.drop("Fixed 0").max():.0%} under the other rules. So a small p-value means something, but a large one is no evidence that iteration
    is better.
    """,
    holds=size.between(0.02, 0.09).all() and power.max() < 0.5 and power.idxmax() == "Fixed 0",
    otherwise=f"On average it rejects a true null {size.mean():.0%} of the time, and this false one {power.mean():.0%} of the time.",
    on_data=False,
)

# %% [markdown]
# ### The six claims
#
# The authors draw six conclusions from these tables. Each is a pattern across several cells, and we count it as true when at least three
# quarters of those cells agree. Three things are left open.

# %% tags=["remove-input"]
in_levels = sample.in_levels(sample.end)
which_cells = {
    "median and mean": "These describe the typical predictor.",
    "all four statistics": "The paper's text often speaks of them all.",
}
which_trends = {
    study.AS_TESTED: f"We follow the ADF test. It leaves {count(len(in_levels), 'series', 'series')} of the target's own group undifferenced.",
    study.DIFFERENCED: "A price level plainly has a trend, whatever a test on so few quarters says.",
}
which_end = {
    study.LAST: "The paper says that it scores forecasts up to 1387Q3.",
    study.ONE_EARLIER: "It also says that its data ends in 1387Q2.",
}
if small:
    which_end.pop(study.ONE_EARLIER)
    which_trends.pop(study.DIFFERENCED)
grid = em.Grid(
    [
        em.Choice("read_on", "Which statistics does a claim refer to?", which_cells),
        em.Choice("trends", "Are the predictors that are price indices differenced?", which_trends),
        em.Choice("last", "Where does the sample end?", which_end),
    ],
    seeds,
    seed,
)
chapter.readings(grid)
comparisons = {
    (trends, last): study.compare(
        sample, sample.end - less, trends, sample.scored - less, pool, **settings
    )
    if (trends, less) != (study.AS_TESTED, 0)
    else found
    for trends in which_trends
    for less, last in enumerate(which_end)
}
parts = study.claims.parts(paper, found, 50 * seeds, seed)
runs = grid.run(partial(study.claims.one_run, comparisons, bootstrap), [parts["short_lags"]])
say(f"""
Each set of answers is one *reading* of the paper, so there are {len(grid.readings)}{" in this smaller run" * small}. Only the bootstrap is random, and we
give it {seeds} *seeds*, or sets of random draws, under each reading. A claim *holds* if it is true in at least three quarters of all these
runs, *fails* if it is true in at most a quarter, and otherwise holds *partly*.
""")

# %% [markdown]
# Counting cells has a trap. They all come from the same few years of inflation, so they move together, and one lucky episode can line
# up a dozen of them at once. To allow for that, we redraw the scored quarters in blocks of five, using the same blocks for every cell.
# We centre these redrawn tables on no difference between the methods, and count how often a pattern still appears. That is its
# *chance*. We then centre them on the published tables, which gives its *power*. The paper prints no size for its claim on SIC against AIC, so there we assume a gap of 10%.

# %% tags=["remove-input"]
every_part = [part for each in parts.values() for part in each]
agreement = {part.measure: em.judge(runs, [part]).agreement for part in every_part}
chapter.table(
    100
    * pd.DataFrame(
        [(agreement[part.measure], part.test.chance, part.test.power) for part in every_part],
        [part.label for part in every_part],
        ["True in our runs (%)", "Chance (%)", "Power (%)"],
    ),
    "chance",
    "Each pattern in our data, and in the redrawn tables.",
    digits=0,
    summary=True,
)
gains = parts["horizon"][0].test
chapter.finding(
    f"""
    The headline pattern, that iteration gains as the horizon grows, is true in every run. But it would also appear in {gains.chance:.0%} of
    samples in which the horizon made no difference. Its sixteen cells are worth little more than one observation. The finer patterns, such
    as the order of the lag rules, are much harder to get by luck, and we find those only under some readings.

    Remember too that we have scored the same quarters as the authors. Our agreement suggests that they computed what they say they did, and
    that the result does not hang on their choice of predictors. It is not a second piece of evidence about other years.
    """,
    holds=agreement["gains"] == 1
    and gains.chance > 0.25
    and parts["order"][0].test.chance < 0.1
    and 0.25 < agreement["order"] < 0.75,
    otherwise=f"The ratio rises with the horizon in {agreement['gains']:.0%} of the runs. By chance it would in {gains.chance:.0%} of samples.",
)

# %% [markdown]
# The next figures show every run of each claim. The first two are the paper's main results: iteration gains with the horizon, and with
# short lags (Fixed 0 and SIC) the winner changes after two quarters.

# %% tags=["remove-input"]
papers_line = (
    " The dashed line is the same count in the paper's own tables, on the median and the mean."
)
chapter.runs(
    "horizon",
    runs,
    parts["horizon"],
    "Does iteration gain with the horizon? Each row is a reading." + papers_line,
)
chapter.runs(
    "short_lags",
    runs,
    parts["short_lags"],
    "The two halves of the claim on short lags. Only the first depends on the seed.",
)
near = runs["direct near"].groupby(level="last").mean()
chapter.finding(
    f"""
    With short lags, iterated forecasts are ahead in most cells at three and four quarters under every reading, though under Fixed 0 only by a hair. The direct method's lead at one and two quarters is
    clear under Fixed 0, but under SIC it is small, and its significance hangs on a single quarter. It is significant in {near.get(study.LAST):.0f}% of the
    cells when we score to 1387Q3, and in {near.get(study.ONE_EARLIER, 0):.0f}% when we stop a quarter sooner.
    """,
    holds=agreement["iterated far"] == 1
    and near.get(study.LAST) < 75 < near.get(study.ONE_EARLIER, 0)
    and pvalues.loc["Fixed 0", [1, 2]].max(axis=None) < 0.05,
    otherwise="",
)

# %% [markdown]
# The next two claims are about the lag rules. With long lags (AIC and Fixed 3), iteration is said to win at every horizon, apart from AIC at two quarters. The paper's own tables bear that out on the median and the mean only, so we count those under every reading.
# And at one and two quarters, the direct method's advantage is said to shrink in the order Fixed 0, SIC, AIC, Fixed 3.

# %% tags=["remove-input"]
chapter.runs("long_lags", runs, parts["long_lags"], "Does iteration win with long lags?")
chapter.runs("order", runs, parts["order"], "Do the four lag rules come in the claimed order?")
chapter.finding(
    f"""
    With long lags, iteration wins in every run. The order of the rules is less firm. About {runs["order"].mean():.0f}% of the steps from one rule to
    the next go the claimed way, which is so near our bar of three quarters that the reading decides the result.
    """,
    holds=agreement["iterated long"] == 1
    and 0.25 < agreement["order"] < 0.75
    and abs(runs["order"].mean() - 75) < 8,
    otherwise="",
)

# %% [markdown]
# The fifth claim compares the two criteria. For direct forecasts, SIC is said to beat AIC at one and two quarters and to lose at three and
# four. For iterated forecasts, it is said to be the other way round.

# %% tags=["remove-input"]
criteria = study.sic_over_aic(found.msfe)
figure, (axis,) = plots.panels(1, height=2.6)
for method, row, marker in zip(["Direct", "Iterated"], criteria, plots.MARKERS, strict=False):
    axis.plot(printed.columns, row, marker=marker, label=method)
axis.axhline(1, color=plots.GREY, linewidth=0.8)
axis.set(xlabel="Horizon (quarters)", ylabel="MSE under SIC ÷ under AIC", xticks=printed.columns)
plots.legend_above(figure, axis)
chapter.figure(
    figure,
    "sic_over_aic",
    "Our version of the paper's Figure 5, on the median MSEs. Below one, SIC is the better.",
    alt="Two lines against the horizon.",
)
chapter.runs(
    "criteria",
    runs,
    parts["criteria"],
    "Is the better criterion the one that the paper claims? There are eight cells.",
)
chapter.finding(
    """
    For direct forecasts the two criteria are nearly level. For iterated forecasts we find AIC better at every horizon, where the paper has
    SIC taking over at three quarters. This pattern may well depend on the predictors.
    """,
    holds=np.abs(criteria[0] - 1).max() < 0.1 and criteria[1].min() > 1,
    otherwise="",
)

# %% [markdown]
# The last claim is a small zigzag. The direct method is said to gain a little from one quarter to two, and again from three to four, except
# under Fixed 3. The authors allow that this may be noise. Their own tables show it only when all four statistics are counted, so we count all four
# under every reading.

# %% tags=["remove-input"]
chapter.runs(
    "zigzag",
    runs,
    parts["zigzag"],
    "Is there a zigzag? The dashed line is the same count in the paper's own tables.",
)
zigzag = parts["zigzag"][0].test
chapter.finding(
    f"""
    We find the zigzag in {agreement["zigzag"]:.0%} of the runs. But it is so slight that, even if it were real, a sample like this would show it only
    {zigzag.power:.0%} of the time. So we cannot tell.
    """,
    holds=em.judge(runs, parts["zigzag"]).word == "untestable",
    otherwise="",
)

# %% [markdown]
# ## Does it last?
#
# A pattern that tells forecasters what to do must hold in years that played no part in finding it. So we run the same comparison on the
# quarters that follow the study's sample. We boil each pattern down to one number for the median predictor, turned so that it is below one when
# the claim is true. Its 80% interval comes from redrawing blocks of quarters. A claim lasts if the whole interval is below one. It fails if the interval rules out an effect half as large as the published one. Otherwise we cannot tell.

# %% tags=["remove-input"]
effects = study.claims.effects(paper, later) if later else {}
later_years = chapter.span(later.scored) if later else ""
later_sic = later.medians.loc["SIC"] if later else sic * np.nan
if later:
    chapter.table(
        later.medians.add_prefix("h = "),
        "later_ratios",
        f"The median ratio of direct to iterated MSE in {later_years}.",
        2,
        summary=True,
    )
    cases = {(part.label,): effects[part.measure] for part in every_part}
    chapter.advantages(
        "later",
        cases,
        "Below one, the pattern is there",
        f"Each of the paper's patterns in {later_years}.",
    )
    chapter.values(**later_sic.add_prefix("later_median_sic_h"))
words = [each.word for each in effects.values()]
later_text = (
    f"In {later_years}, the median ratio under SIC is {later_sic[1]:.2f} one quarter ahead and {later_sic[4]:.2f} four quarters ahead."
    if later
    else "This run has too few quarters after its sample to ask whether the results last. To keep some back, set the parameter `end`."
)
chapter.finding(
    f"""
    None of the patterns is shown to last. {later_text} So under SIC the direct method now wins at four quarters, where it had lost by {sic[4] - 1:.0%}. With the fewest
    lags it now loses at one and two quarters, where it had won. These new differences are small, and we would not build a rule on them either.

    The later years are not simply too noisy to tell. They would have shown the rise with the horizon, at its published size,
    {effects["gains"].test.power:.0%} of the time. Of the {len(words)} patterns, {words.count("fails")} are ruled out at even half of their published or assumed size.
    """
    if later
    else "",
    holds=later
    and "holds" not in words
    and later_sic[4] < 0.95
    and later.medians.loc["Fixed 0", [1, 2]].min() > 1
    and effects["gains"].word == "fails",
    otherwise=later_text,
)

# %% [markdown]
# ### Is either method any good?
#
# A ratio between two methods does not say that either is worth using. We set both against an autoregression (AR) that has no predictor, and
# against the plain mean of the last four published quarters. We also try averaging the forecasts of all the predictors.

# %% tags=["remove-input"]
periods = {chapter.span(each.scored): each.rivals(delay) for each in (found, later) if each}
over_ar = pd.DataFrame(
    {
        span: {
            name: (own.mean(axis=1) / losses["AR"].mean(axis=1)).mean()
            for name, own in losses.items()
        }
        for span, losses in periods.items()
    }
).drop("AR")
figure, (axis,) = plots.panels(1, height=2.5)
for span, marker in zip(over_ar, "os", strict=False):
    axis.plot(over_ar[span], over_ar.index, marker, markersize=6, label=span)
axis.axvline(1, color=plots.GREY, linewidth=0.8)
axis.set(xlabel="MSE ÷ the AR's, averaged across the horizons", ylim=(len(over_ar) - 0.5, -0.5))
axis.grid(axis="y", linewidth=0.3)
plots.legend_above(figure, axis)
chapter.figure(
    figure,
    "rivals",
    "Each method against the AR. Lags are chosen by SIC.",
    alt="A row for each method, with a mark for each period.",
)
then, now = over_ar.iloc[:, 0], over_ar.iloc[:, -1]
names = [
    "mean_of_four_quarters",
    "median_direct",
    "average_direct",
    "median_iterated",
    "average_iterated",
]
chapter.values(**then.set_axis(names).add_prefix("over_ar_"))
mean_text = f"""In {over_ar.columns[0]}, the mean of the last four quarters has {then[study.MEAN]:.2f} times the AR's mean squared error. With the median predictor,
    the direct method has {then.iloc[1]:.2f} times, and the iterated {then.iloc[3]:.2f}."""
chapter.finding(
    f"""
    In the paper's years, **the mean of the last four quarters beats both methods**. {mean_text} A typical predictor adds nothing.

    That lead does not last either. In the later years, when inflation swung widely, the mean is {versus(now[study.MEAN])} the AR. The one thing
    that works in both periods is to average the direct forecasts of all the predictors. That gives {then.iloc[2]:.2f} and then {now.iloc[2]:.2f} times
    the AR's error.
    """,
    holds=then.idxmin() == study.MEAN
    and min(then.iloc[[1, 3]]) > 1
    and now[study.MEAN] > 1.2
    and max(then.iloc[2], now.iloc[2]) < 0.95 < now.iloc[4]
    and later.scored.std() > 1.2 * found.scored.std(),
    otherwise=mean_text,
)

# %% [markdown]
# ### Is it really real time?
#
# So far we have prepared the series as the paper does, once, on the whole sample. But X-11 adjusts each quarter with the help of later
# ones, and the ADF test sees them too. A real forecaster could not do that. So for a few predictors, taken at even steps down the list, we
# prepare everything afresh at each origin. The outcomes stay the same, and only the forecaster's knowledge changes.

# %% tags=["remove-input"]
checked = [each for each in (found, None if small else later) if each]
real_time = pd.concat(
    {
        chapter.span(each.scored): study.in_real_time(sample, each, real_time_predictors, jobs)
        for each in checked
    }
)
chapter.table(
    real_time.add_prefix("h = "),
    "real_time",
    f"Ratios of MSE under SIC: the median of {count(min(real_time_predictors, len(used)), 'predictor')}.",
    digits=2,
    summary=True,
)
once, afresh, cost = (real_time.iloc[row::3].to_numpy() for row in range(3))
flips = ((once < 1) != (afresh < 1)).sum()
chapter.values(real_time_cost=cost[0].mean(), real_time_flips=flips)
cost_text = f"Prepared in real time, the direct forecasts' error in the study's years is on average {versus(cost[0].mean())} what it was."
chapter.finding(
    f"""
    The look-ahead flatters the forecasts. {cost_text} But it does not change our conclusions. In real time too, iteration wins at four
    quarters in the paper's years, and loses there afterwards.
    """,
    holds=cost[0].mean() > 1.03 and afresh[0, 3] > 1.1 and afresh[-1, 3] < 1,
    otherwise=cost_text,
)

# %% [markdown]
# ## What else the paper leaves open
#
# - **Deflators.** It builds separate ones for the government's accounts. We use the target's price index.
# - **Comparing lags.** It does not say on which rows. We compare all the candidates on the rows of the largest.
# - **ADF and X-11.** It gives no settings. We test at 5%, with a constant and up to four lags, and we adjust the logs additively.
# - **Series that start late.** When the bootstrap finds its factors, such a series borrows the others' mean residual before its start.
# - **Revisions.** Like the paper, we use today's figures and not those that were first published.
# - **A misprint.** It gives the median under AIC at three quarters as 1.1095. We read 1.095.
#
# ## Verdicts

# %% tags=["remove-input"]
typical = runs.mean()
evidence = {
    "horizon": f"{medians_text}",
    "short_lags": f"""With short lags, the direct method wins significantly in {typical["direct near"]:.0f}% of the cells at one and two quarters. The iterated
        method wins in {typical["iterated far"]:.0f}% at three and four.""",
    "long_lags": f"With long lags, the iterated method wins in {typical['iterated long']:.0f}% of the cells.",
    "order": f"The median ratios at one quarter, in that order, are {listing(medians[1].map('{:.2f}'.format))}.",
    "criteria": f"The better criterion is the claimed one in {typical['criteria']:.0f}% of the cells, where a coin would give 50%.",
    "zigzag": f"The ratio falls in {typical['zigzag']:.0f}% of those steps.",
}
for claim, ours in evidence.items():
    own = [effects[part.measure] for part in parts[claim] if later]
    afterwards = (
        f"In {later_years}, the pattern's typical ratio of errors, turned so that below one supports the claim, is {listing(map(interval, own))}{' for its two halves' * (len(own) > 1)}."
        if later
        else later_text
    )
    chance = (
        f" Luck alone gives the pattern in {min(part.test.chance for part in parts[claim]):.0%} of samples."
        * (len(parts[claim]) == 1)
    )
    chapter.claim(
        claim, runs, parts[claim], ours + chance, study.lasts(own), afterwards.replace("`", "")
    )
chapter.verdicts()

# %% [markdown]
# A forecaster can take three things from this chapter.
#
# 1. **Many cells are not many observations.** Eighty predictors that are scored on the same 33 quarters share those quarters' luck.
# 2. **A result that replicates may still not last.** Only new years can tell you that.
# 3. **Always report a simple rival.** The choice between two clever methods matters little if neither beats an average.

# %% tags=["remove-input"]
shown = [each for each in (found, later) if each]
figure, axes = plots.panels(len(shown), height=3.1, sharey=True)
for axis, each, title in zip(axes, shown, ["The study's years", "The years after"], strict=False):
    for rule, label, colour in [
        ("Fixed 0", "one lag", plots.BLUE),
        ("SIC", "lags chosen by the data", plots.RED),
    ]:
        axis.plot(each.medians.loc[rule], "o-", color=colour, label=f"Ours, {label}")
        axis.plot(
            printed.loc[rule, "median"],
            "--",
            color=colour,
            linewidth=1,
            label=f"The paper, {label}",
        )
    axis.axhline(1, color=plots.GREY, linewidth=0.8)
    axis.set(
        title=f"{title}, {chapter.span(each.scored)}",
        xlabel="Quarters ahead",
        xticks=printed.columns,
    )
axes[0].set_ylabel("Direct error ÷ iterated error")
plots.legend_above(figure, axes[0], columns=2)
chapter.figure(
    figure,
    "answer",
    "The direct method's mean squared error divided by the iterated method's, for the typical predictor. Below one, the direct method is the better. "
    "The paper's lines are the same in every panel.",
    alt="The ratio against the horizon, for our runs and for the paper, in each period.",
)
chapter.answer(
    f"""
    **The result replicates, but it does not last.** On the paper's own years we find what it finds, though with different predictors. With few lags, direct forecasts tend to win at short horizons, and iterated ones at long horizons. In the {sample.later} quarters that followed, the pattern vanishes, and
    if anything it is reversed. It describes one stretch of Iran's history, and is not a rule for forecasters.

    In the paper's years, the plain mean of the last four quarters' inflation also beats both methods with a typical predictor.
    """,
    holds=agreement["gains"] == 1
    and later
    and effects["gains"].word == "fails"
    and effects["gains"].ratio > 1
    and then.idxmin() == study.MEAN,
    otherwise=f"{medians_text} {later_text if later else ''} {mean_text}",
)

# %% [markdown]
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
# **2. Compute.** Simulate a series that depends on its values one and four quarters before. Fit it with one lag, and then with four. Which
# method wins four quarters ahead?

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

# %%
chapter.finish()
