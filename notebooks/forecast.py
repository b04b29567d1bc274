# %% [markdown]
# # Your forecasts
#
# Each figure shows the end of a series and its forecast. The darker band is meant to hold four outcomes in five, and the lighter one nineteen in twenty. Plan for the band, and not only for the line.

# %% jupyter={"source_hidden": true}
# Imports
import pandas as pd

import econ_models as em
from econ_models.chapter import (
    Chapter,
    Count,
    Natural,
    count,
    listing,
    plain,
    plots,
    problems,
    say,
    versus,
)
from econ_models.studies import outlook as study

# %% tags=["parameters"] jupyter={"source_hidden": true}
# The file with your series; none is Iran's annual growth, as an example.
data: str | None = None
# How to read that file; flags such as --sheet and --columns fill this in.
file_options: dict = {}
# How many periods ahead.
steps: Count = 4
# The first period to use; none is the data's first.
start: str | None = None
# The last period to use; none is the data's last.
end: str | None = None
# The most origins to test at; half of the series is always kept to fit on. [quick: 12]
origins: Count = 40
# Refit every so many origins. [quick: 12]
refit: Count = 4
# The seed of the network's starts.
seed: Natural = 0
# Backtest the forecast beside the book's other methods. False is quicker, and gives the same forecasts.
compare: bool = True
# "combination"; a rival's name from the report, such as "AR"; or "best" for the one with the least error so far, which is usually less accurate.
method: str = "combination"
# Drop zeros that pad the ends and partial weeks, undo slips and changes of units, and keep a series that was never negative above zero.
clean: bool = True
# Whether the series are prices, whose inflation is forecast and shown; none judges by their names and their moves.
prices: bool | None = None
# Cut the backtest down.
quick: bool = False

# %% jupyter={"source_hidden": true}
# Check the settings, and read the file
chapter = Chapter("forecast", globals())
frame = study.select_span(chapter.load("iran_growth"), start, end)

# %%
outcomes = em.outlooks(
    frame,
    steps,
    chapter.jobs,
    origins=origins,
    refit=refit,
    seed=seed,
    compare=compare,
    method=method,
    clean=clean,
    prices=prices,
)

# %% jupyter={"source_hidden": true}
# Figures: each series and its forecast
results = {name: each for name, each in outcomes.items() if not isinstance(each, em.InputError)}
if not results:
    raise next(iter(outcomes.values()))
several = len(outcomes) > 1
suffix = {name: f"_{k}" * several for k, name in enumerate(outcomes, 1)}

for name, result in results.items():
    series, ahead = result.series, result.forecasts
    joined = pd.concat([pd.DataFrame(series.iloc[-1], series.index[-1:], ahead.columns), ahead])
    joined.attrs = series.attrs
    figure, (axis,) = plots.panels(1, height=2.9)
    plots.line(axis, series.iloc[-max(8 * steps, 30) :], color=plots.INK, label="Data")
    plots.line(axis, joined.forecast, color=plots.BLUE, label="Forecast")
    for level, shade in [("80%", 0.3), ("95%", 0.15)]:
        if ahead[f"lower {level}"].notna().any():
            ends = joined[f"lower {level}"], joined[f"upper {level}"]
            plots.band(axis, *ends, color=plots.BLUE, alpha=shade, label=f"{level} interval")
    axis.set_ylabel(name)
    plots.legend_above(figure, axis)
    chapter.figure(
        figure,
        f"fan_chart{suffix[name]}",
        f"{name}, {count(steps, study.unit_of(series))} ahead. The method is: {result.method}.",
        alt="The series, continued by a forecast within widening bands.",
    )
    for text in result.notices:
        chapter.notice(str(name), text)
for name in [each for each in outcomes if each not in results]:
    chapter.notice(f"No forecast of {name}", str(outcomes[name]))

# %% [markdown]
# ## The numbers
#
# By default, each forecast is the mean of a few small models, leaving out the highest and the lowest. Some move the recent level on by its typical change; others are exponential smoothing (ETS), the Theta method and ARIMAs.
# The seasonal pattern may change over the years. Prices under inflation get models of the inflation rate instead. A mean of several is usually more accurate than whichever did best in the past. The intervals allow for the
# models' own errors, for their disagreement, and for a change of trend. They do not allow for a kind of shock that the series has never had.
#
# For a series that looks like a price, by its name or by its moves, we also show the yearly inflation that the forecast implies. That is each forecast's rise on the same period a year earlier. If the series is
# not a price, read it as growth. The parameter `prices` overrules our guess either way.
#
# If `method` names a rival, or is "best", each forecast comes instead from that one method, or from the one with the least error so far. Its intervals are built from its earlier errors,
# so they assume that the future will be as hard to forecast as the past was. They are empty when there are too few such errors.

# %% jupyter={"source_hidden": true}
# Table: the forecasts
tables = {
    name: result.forecasts.rename(chapter.label).rename_axis("period")
    for name, result in results.items()
}
result = next(iter(results.values()))
chapter.table(
    pd.concat(tables, names=["series"]).reset_index("series") if several else result.forecasts,
    "forecasts",
    "The forecasts, with their intervals.",
    digits=None,
)
for name, result in results.items():
    chapter.values(
        **{
            f"forecast_{k}{suffix[name]}": value
            for k, value in enumerate(result.forecasts.forecast, 1)
        }
    )

# %% jupyter={"source_hidden": true}
# Sentence and table: the inflation that a forecast of prices implies
for name, result in results.items():
    if (rises := result.inflation) is None or (bounded := rises.dropna()).empty:
        continue
    last = bounded.iloc[-1]
    say(f"""
    The forecast of {plain(name)} for {chapter.label(last.name)} implies **yearly inflation of {last.forecast:.1f}%**, with an 80% interval from {last["lower 80%"]:.1f}% to {last["upper 80%"]:.1f}%.
    """)
    caption = f"{name}: the rise on a year earlier, in percent."
    caption += " After the first year both values are forecasts, and there is no interval." * (
        len(bounded) < steps
    )
    chapter.table(rises, f"inflation{suffix[name]}", caption, 1, folded=several)

# %% [markdown]
# ## Would another method be better?
#
# To find out, we run a *backtest*. We go back to each of the last periods, called an *origin*, and forecast from what was known then. The rivals
# are the methods of the book's papers, and some simple ones such as the last value. *Best so far* switches to whichever of them has done best by each origin.
#
# With so many rivals, one will often have a lower error by luck. So we call a rival *clearly better* only if a test says so at the 10% level, after allowing for their number. In the table, a small
# p-value is such evidence. A large one does not show that the two are equally good, since a short series cannot tell good methods apart.
#
# Forecasts that reach far ahead overlap: forty monthly forecasts of the next year rest on little more than three separate years. The test over all the steps allows for that, and so it seldom finds anything at a long horizon. We therefore test the first step by itself too.
# If a rival is clearly better, a notice says how to forecast with it. In the table the methods are in order, best first, and a ratio below one is a smaller error than ours.
#
# The backtest also checks the intervals. If those of 80% held far fewer than 80% of the past outcomes, treat today's as too narrow. With a few dozen outcomes, a difference of ten points can be luck.

# %% jupyter={"source_hidden": true}
# Sentences and table: the backtest of each series
for name, result in results.items():
    members = f"The combination's members are: {listing(result.members.columns, 10)}."
    if result.contest is None:
        reason = "It could not be backtested" if compare else "The backtest was switched off"
        say(f"**{plain(name)}.** {reason}, so we cannot say. {members}")
        continue
    tests, used = result.comparison(), result.used
    rivals = tests.drop(used)
    simple = rivals[rivals.index.isin(["Mean", "Last value", "Same period last year", "AR"])].iloc[
        0
    ]
    values = {
        "ratio_to_best_simple": 1 / simple.ratio if simple.ratio else float("nan"),
        "pvalue_best_simple": simple.worse,
    }
    values |= {f"coverage_{level[:2]}": value for level, value in result.coverage.covered.items()}
    chapter.values(**{key + suffix[name]: value for key, value in values.items()})
    held = [
        f"the {level} intervals held {row.covered:.0%} of {count(row.scored, 'outcome')}"
        for level, row in result.coverage.iterrows()
        if row.scored
    ]
    checked = (
        f"In the backtest, {listing(held)}."
        if held
        else "The series is too short to check the intervals."
    )
    sizes = "Our forecasts had no error at all."
    if tests.error[used] > 1e-9 * (1 if result.relative else result.series.abs().max()):
        leader, place = rivals.iloc[0], 1 + (rivals.ratio < 1).sum()
        sizes = f"""Ours, *{used}*, takes **place {place} of {len(tests)}** in the table. The best rival, *{leader.name}*, had an error {versus(leader.ratio)} ours.
        Among the simple methods the best was *{simple.name}*, with an error {versus(simple.ratio)} ours."""
    verdict = (
        "No rival is clearly better."
        if rivals.better_at_first.notna().any()
        else "That is too few for a test."
    )
    say(
        f"**{plain(name)}.** We forecast from {count(len(result.picks), 'origin')}. {'' if (advice := result.advice()) else verdict} {' '.join(sizes.split())} {checked} {members}"
    )
    if advice:
        chapter.notice(str(name), advice)
    errors = (100 if result.relative else 1) * result.errors.abs()
    table = (
        errors.groupby("step")
        .mean()
        .T.filter(sorted({1, (steps + 1) // 2, steps}))
        .add_prefix("h = ")
    )
    pvalues = {"p, better over all steps": rivals.better, "p, at the first": rivals.better_at_first}
    chapter.table(
        table.assign(All=errors.mean(), **{"÷ ours": tests.ratio}, **pvalues).loc[tests.index],
        f"methods{suffix[name]}",
        f"{name}: mean absolute errors by horizon h, in {'percent (log points)' if result.relative else 'the units of the series'}.",
        digits=None,
        folded=several,
    )
    say(problems(result.contest))

# %% [markdown]
# ## Before you use these forecasts
#
# The methods see only the series' own past. They know nothing of a budget that has been passed, a price that is about to be freed, or a sanction that may be lifted. If you know of such a thing, adjust the forecast, and
# write down what you changed and why, so that you can check later whether it helped.
#
# Read any notice above. It says what was done to your data before it was forecast, or why a series could not be. Your file itself is never changed. Then look at the figure, and ask whether its last few values are right, because they
# have the most say in the forecast. A provisional figure, a partial month or a slip of the decimal point will carry into every step.
#
# The numbers are also in `forecasts.csv`, beside this report, with their periods in the calendar of your file. To see how these methods fare on many series, read the [contest](contest.ipynb). The [primer](primer.ipynb) explains backtests and
# p-values, and shows why a short test that finds no difference proves little.

# %% jupyter={"source_hidden": true}
# Close the run
chapter.finish()
