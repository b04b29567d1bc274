# %% [markdown]
# # Your forecasts

# %% tags=["remove-input"]
import pandas as pd

import econ_models as em
from econ_models.chapter import (
    Chapter,
    Count,
    Natural,
    count,
    listing,
    p_text,
    plain,
    plots,
    problems,
    say,
    versus,
)
from econ_models.data.periods import UNIT, frequency_of
from econ_models.data.selection import select_span
from econ_models.studies.outlook import DEFAULT, PROCEDURE

# %% tags=["parameters", "hide-input"]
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
# "combination", or "best" for the method with the least error so far, which is usually less accurate.
method: str = "combination"
# Drop zeros that pad the ends and partial weeks, and keep a series that was never negative above zero.
clean: bool = True
# Cut the backtest down.
quick: bool = False

# %% tags=["remove-input"]
chapter = Chapter("forecast", globals())
frame = select_span(chapter.load("iran_growth"), start, end)
settings = {
    "origins": origins,
    "refit": refit,
    "seed": seed,
    "compare": compare,
    "method": method,
    "clean": clean,
}
outcomes = em.outlooks(frame, steps, chapter.jobs, **settings)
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
        f"{name}, {count(steps, UNIT[frequency_of(series.index)])} ahead. The method is: {result.method}.",
        alt="The series, continued by a forecast within widening bands.",
    )
    for text in result.notices:
        chapter.notice(str(name), text)
for name in [each for each in outcomes if each not in results]:
    chapter.notice(f"No forecast of {name}", str(outcomes[name]))

# %% [markdown]
# ## The numbers

# %% tags=["remove-input"]
tables = {
    name: result.forecasts.rename(chapter.label).rename_axis("period")
    for name, result in results.items()
}
result = next(iter(results.values()))
chapter.table(
    pd.concat(tables, names=["series"]).reset_index("series") if several else result.forecasts,
    "forecasts",
    "The forecasts, with their intervals."
    + " An interval is empty when there are too few past errors for it." * (method == "best"),
    digits=None,
)
for name, result in results.items():
    chapter.values(
        **{
            f"forecast_{k}{suffix[name]}": value
            for k, value in enumerate(result.forecasts.forecast, 1)
        }
    )
say(
    """
    Each forecast is the median of up to four simple methods: exponential smoothing (ETS), a seasonal ARIMA, the Theta method, and the recent level
    moved on by the average change. A median of several is usually more accurate than whichever did best in the past. The intervals allow for the
    methods' own errors and for their disagreement. They do not allow for a kind of shock that the series has never had.
    """
    if method == "combination"
    else """
    Each forecast comes from the method that has had the least error so far. Its intervals are built from the earlier errors of that whole procedure,
    so they assume that the future will be as hard to forecast as the past was.
    """
)

# %% [markdown]
# ## Would another method be better?

# %% tags=["remove-input"]
if any(result.contest for result in results.values()):
    say(f"""
    To find out, we ran a *backtest*. We went back to each of the last periods, called an *origin*, and forecast from what was known then. The rivals
    are the methods of the book's five papers and some simple ones. *{PROCEDURE}* switches to whichever of them has done best by each origin. With so
    many rivals one will often win by luck, so the test that one is better allows for their number.
    """)
for name, result in results.items():
    members = f"The combination's members are: {listing(result.members.columns)}."
    if result.contest is None:
        reason = "It could not be backtested" if compare else "The backtest was switched off"
        say(f"**{plain(name)}.** {reason}, so we cannot say. {members}")
        continue
    tests, used = result.comparison(), DEFAULT if method == "combination" else PROCEDURE
    rivals = tests.drop(used)
    simple = (
        rivals.filter(["Mean", "Last value", "Same period last year", "AR"], axis=0)
        .sort_values("error")
        .iloc[0]
    )
    leader, better = rivals.iloc[0], rivals.index[rivals.better < 0.1]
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
    verdict = (
        f"Clearly better, at the 10% level: **{listing(better)}**."
        if len(better)
        else "**No rival was clearly better.**"
    )
    sizes = (
        f"""The best of them, *{leader.name}*, had an error {versus(leader.ratio)} ours. The best simple method, *{simple.name}*, had an error
        {versus(simple.ratio)} ours; for ours being the better, {p_text(simple.worse)}."""
        if tests.error[used] > 1e-9 * (1 if result.relative else result.series.abs().max())
        else "Our forecasts had no error at all."
    )
    say(f"""
    **{plain(name)}.** We tested at {count(len(result.picks), "origin")}. {verdict} {" ".join(sizes.split())}
    {f"In the backtest, {listing(held)}." if held else "The series is too short to check the intervals."} {members}
    """)
    errors = (100 if result.relative else 1) * result.errors.abs()
    table = (
        errors.groupby("step")
        .mean()
        .T.filter(sorted({1, (steps + 1) // 2, steps}))
        .add_prefix("h = ")
    )
    chapter.table(
        table.assign(All=errors.mean(), **{"p, it is better": rivals.better}).loc[tests.index],
        f"methods{suffix[name]}",
        f"{name}: mean absolute errors by horizon h, in {'percent (log points)' if result.relative else 'the units of the series'}.",
        digits=None,
        folded=several,
    )
    say(problems(result.contest))

# %%
chapter.finish()
