# %% [markdown]
# # Put your own forecast on trial

# %% [markdown] tags=["book"]
# The five chapters have shown how an honest comparison can flatter a forecast. Does it flatter yours? This chapter turns the book's checks on any table of outcomes and forecasts.
# Its example is the table that the [fuzzy paper](fuzzy_growth.ipynb) printed, so that we can see how much the table alone would have told a referee. One command writes the same report about your own:
#
# ```text
# econ-models trial my_forecasts.xlsx --actual outcome --out report
# ```

# %% jupyter={"source_hidden": true}
# Imports
import numpy as np
import pandas as pd
from scipy.special import betainc

import econ_models as em
from econ_models.chapter import Chapter, Count, Natural, Probability, listing, plots
from econ_models.studies import trial as study

# %% tags=["parameters"] jupyter={"source_hidden": true}
# A file with a row for each period, its outcome, and the forecasts of that period; none is the fuzzy paper's table.
data: str | None = None
# How to read that file; flags such as --sheet and --columns fill this in.
file_options: dict = {}
# The heading of the outcomes.
actual: str = "actual"
# The heading of the forecasts to put on trial; none is those with the least error.
forecast: str | None = None
# How many periods before its outcome each forecast was made.
horizon: Count = 1
# How many methods you tried, those that you gave up included; none is the number in the table.
tried: Count | None = None
# The share of outcomes that an interval should hold, if its headings do not say.
level: Probability | None = None
# The cut in the errors that would matter to you, as a share.
worthwhile: Probability = 0.2
# How many tables to simulate, to test the checks themselves. [quick: 10]
trials: Count = 200
# The seed of that simulation.
seed: Natural = 0
# Cut the simulation down, for a class or a test.
quick: bool = False

# %% jupyter={"source_hidden": true}
# Check the settings, and read the table
chapter = Chapter("trial", globals())
table = chapter.load("iran_growth") if data else chapter.load_printed("fuzzy_growth", "forecasts")
actual, forecast, names, bands = study.sort_columns(table, actual, forecast, level)
outcome, least = table[actual], 2 * horizon + 3
names = [name for name in names if (table[name] + outcome).count() >= least]
if not names or forecast not in [None, *names] or outcome.nunique() < 2:
    raise em.InputError(
        f"A trial at horizon {horizon} needs {least} forecasts beside their outcomes, and outcomes "
        "that vary. Add more rows."
    )
bands = {key: ends for key, ends in bands.items() if key[0] in names}
made, used = table[names], [actual, *names, *(end for ends in bands.values() for end in ends)]
scored = table.index[outcome.notna() & made.notna().any(axis=1)]
rivals = study.simple_rivals(outcome, scored, horizon)

# %% [markdown] tags=["answer"] figure="outcomes" holds="list(suspects) == [chosen] == ['Fuzzy ARIMA'] and found.ratio < 0.7 and found.upper > 1"
# **The table alone would have raised the alarm.** The fuzzy ARIMA's errors are {eval}`versus(found.ratio)` those of the best simple rule, though {eval}`found.periods` years are too few to rule out luck. And its forecasts move with each year's own surprise, with a correlation of
# {eval}`moves[chosen].correlation:.2f`, and those of the other two methods do not. The fuzzy chapter finds the cause: one term of the equation is known only after the outcome.

# %% [markdown] tags=["otherwise"]
# **{eval}`answer`** On trial is *{eval}`chosen`*{eval}`f", which has the least error of your {len(names)} methods" * (len(names) > 1 and not forecast)`. Over {eval}`count(found.periods, "period")`, its errors are
# {eval}`versus(found.ratio)` those of its toughest simple rival, *{eval}`toughest`*. {eval}`cautions`

# %% [markdown] tags=["book"]
# **After this chapter you can** check a table of forecasts as a referee would, say what such a table cannot show, and test your own code for look-ahead.

# %% [markdown]
# ## The table
#
# The outcomes are in the column *{eval}`actual`*, and there are forecasts for {eval}`count(len(scored), "period")`. We read as forecasts: *{eval}`listing(names)`*. We take each to have been made {eval}`count(horizon, "period")` before its outcome.
# A row with no outcome is not scored. {eval}`f"We leave out {listing(unused)}, as errors or as too few forecasts." if (unused := list(table.columns.drop(used))) else ""`

# %% tags=["book"] jupyter={"source_hidden": true}
# Table: the paper's forecasts
if not data:
    chapter.table(
        table, "published", "Iran's growth and its forecasts, as the paper printed them.", 4
    )

# %% [markdown]
# If a column there is no forecast, name the ones to keep with `--columns`. If the forecasts reach further ahead, say so with `--horizon`, or the rivals will have an unfair start.
# The method with the least error goes on trial, unless you name another with `-p forecast NAME`.
#
# ## Does it beat the simple rivals?
#
# An error is small only beside another. So we forecast the same periods by rules that need no skill: the mean so far, the last value, and the last value moved on by its average change. Where the table has enough
# earlier outcomes, we add the same season's last value and an autoregression (AR). Each rule sees only the outcomes that were known at the time. We then divide the forecasts' mean absolute error by each rival's.
# A *ratio* of 0.8 means errors that are a fifth smaller.
#
# Luck plays a part, so each ratio has an 80% interval. It is wider when forecasts reach far ahead, since their errors then overlap. It is also wider when several methods were tried, since the best of several looks better than it is. A forecast *clearly
# beats* a rival if the whole interval is below one. The *toughest* rival is the one against which the ratio is highest. If only some rivals are clearly beaten, we choose it from the others.

# %%
losses = pd.concat([made, rivals], axis=1, keys=["own", "rival"]).sub(outcome, axis=0).abs()
losses = losses.clip(lower=1e-9 * outcome.std())  # so that a perfect forecast has a ratio too
shared = losses.own.dropna() if len(losses.own.dropna()) > 2 else losses.own
chosen, tried = forecast or shared.mean().idxmin(), tried or len(names)


def compare(own, rival_losses, tried, worthwhile=None):
    """The gain over each rival, with the toughest last."""
    gains = {
        n: study.gain(own, each, horizon, tried, worthwhile) for n, each in rival_losses.items()
    }
    ranks = {
        n: np.nan_to_num([g.lower > 1, g.upper >= 1, g.ratio]).tolist() for n, g in gains.items()
    }
    return {name: gains[name] for name in sorted(gains, key=ranks.get)}


def word(gain):
    return "yes" if gain.upper < 1 else "no" if gain.lower > 1 - worthwhile / 2 else "cannot tell"


gains = compare(losses.own[chosen], losses.rival, tried, worthwhile)
toughest, found = list(gains.items())[-1]

# %% jupyter={"source_hidden": true}
# Figure and table: the forecasts, and their errors beside the rivals'
figure, (axis,) = plots.panels(1, height=2.9)
shown = table.assign(rival=rivals[toughest]).loc[scored[0] : scored[-1]].dropna(subset=actual)
shown.attrs = table.attrs
plots.line(axis, shown[actual], "o-", color=plots.INK, label="Outcome")
plots.line(axis, shown[chosen], "s-", color=plots.BLUE, label=chosen)
for lower, upper in [ends for (name, _), ends in bands.items() if name == chosen]:
    plots.band(axis, shown[lower], shown[upper], color=plots.BLUE)
plots.line(axis, shown.rival, "--", color=plots.GREY, label=f"Rival: {toughest}")
axis.set_ylabel(actual if data else "Growth, as a share")
plots.legend_above(figure, axis)
caption = "The outcomes, the forecasts on trial, and their toughest simple rival."
chapter.figure(figure, "outcomes", caption, alt="Three lines over the periods of the table.")

others = compare(losses.own[chosen], losses.own.drop(columns=chosen), tried)
rows = {f"{name} (simple)": (losses.rival[name], each) for name, each in reversed(gains.items())}
rows |= {name: (losses.own[name], each) for name, each in others.items()}
rows = {
    n: (g.periods, (e + 0 * losses.own[chosen]).mean(), g.ratio, g.lower, g.upper)
    for n, (e, g) in rows.items()
}
columns = ["Periods", "Rival's error", "Ratio", "From", "To"]
caption = f"The mean absolute error of {chosen} over each rival's, with its 80% interval. Below one is better."
digits = {"Periods": 0, "Ratio": 2, "From": 2, "To": 2, "Rival's error": None}
chapter.table(pd.DataFrame(rows, columns).T.replace(np.inf, np.nan), "rivals", caption, digits)

# %% [markdown]
# Against *{eval}`toughest`*, the ratio of *{eval}`chosen`* is {eval}`interval(found)`. The number of methods tried is taken to be {eval}`tried`.
# Suppose that the errors were really {eval}`worthwhile:.0%` smaller than that rival's. The chance that this test would find it, which is called its *power*, is {eval}`f"about {found.test.power:.0%}" if found.test else "nil"`.

# %% [markdown]
# If the power is under a half, finding nothing is no evidence against the forecasts; only more periods will help. And if you tried more methods than the table shows, give their number with `--tried`.
#
# The next table has each of the methods by itself, with its mean absolute error (MAE) and its root mean squared error (RMSE). Its *bias* is the mean of the forecast less the outcome. A bias that is nearly as large as the MAE means that
# the method errs mostly on one side, which is the easiest fault to mend. In the last column, *no* means that the data rules out even half of the gain that we supposed above.

# %% jupyter={"source_hidden": true}
# Table: each method by itself
rows = {}
for name in names:
    errors, (*_, hardest) = (
        made[name] - outcome,
        compare(losses.own[name], losses.rival, tried).values(),
    )
    rows[name] = (
        errors.abs().mean(),
        errors.pow(2).mean() ** 0.5,
        errors.mean(),
        hardest.ratio,
        word(hardest),
    )
own = pd.DataFrame(rows.values(), names, ["MAE", "RMSE", "Bias", "Ratio", "Beats the rivals?"])
digits = dict.fromkeys(own) | {"Ratio": 2}
chapter.table(
    own, "methods", "Each method's errors, and its ratio to its own toughest rival.", digits
)

# %% [markdown]
# ## Does one period decide it?
#
# A lead can come from a single crisis that one side happened to get right. So we leave out each period in turn. We warn if that shrinks the gap between the forecasts and their toughest rival to under a third of its size.


# %%
def without_one(own, rival):
    both = pd.concat([own, rival], axis=1).dropna()
    whole, ratios = np.divide(*both.sum()), np.divide(*(both.sum() - both).to_numpy().T)
    row = ratios.argmax() if whole < 1 else ratios.argmin()
    decides = abs(whole - 1) > 0.02 and (ratios[row] - 1) / (whole - 1) < 1 / 3
    return both.index[row], ratios[row], decides


period, ratio_without, decides = without_one(losses.own[chosen], losses.rival[toughest])

# %% [markdown]
# The period that adds most to the gap is {eval}`chapter.label(period)`. Without it, the ratio goes from {eval}`found.ratio:.2f` to {eval}`ratio_without:.2f`. **{eval}`"That period decides" if decides else "No one period decides"` the result.**

# %% [markdown]
# ## Do the forecasts know too much?
#
# A period's *surprise* is the part of its outcome that the simple rivals do not explain. Nobody can know it from the series' own past. In the same way we find the part of each forecast that the rivals do not explain. If the two parts rise and fall together, the forecast knew the
# surprise. We warn if their correlation is above 0.7, and higher than luck would give one time in twenty.

# %%
moves = {name: study.surprises(outcome, made[name], rivals, horizon) for name in names}
suspects = [name for name in names if moves[name].warning]

# %% jupyter={"source_hidden": true}
# Figure and table: each method's forecasts against the surprises
drawn = list(dict.fromkeys([chosen, *suspects, *names]))[:3]
figure, axes = plots.panels(len(drawn), columns=3, height=2.7)
for axis, name in zip(axes, drawn, strict=True):
    axis.scatter(*moves[name].parts.T, s=18, c=plots.RED if name in suspects else plots.BLUE)
    axis.set(title=name, xlabel="The outcome's surprise")
    axis.locator_params(nbins=4)
axes[0].set_ylabel("Forecast, less what\nthe rivals explain")
caption = "A dot for each period. Dots on a rising line are forecasts that knew the surprise; red marks a warning."
chapter.figure(figure, "surprises", caption, alt="A scatter of dots for each method.")
rows = {n: (m.correlation, m.pvalue, "yes" if m.warning else "no") for n, m in moves.items()}
correlations = pd.DataFrame(rows.values(), names, ["Correlation", "p-value", "Warning"])
chapter.table(correlations, "surprises", "The same in numbers. A blank means too few periods.", 2)

# %% [markdown] holds="suspects == ['Fuzzy ARIMA']"
# Only the fuzzy ARIMA draws the warning, and it is the one method of the three that [looks ahead](fuzzy_growth.ipynb). It claims to use nothing but past growth, and past growth cannot tell it this year's surprise. We wrote the check
# with this example in view, so its success here proves little. The simulation below is the fairer test.

# %% [markdown] tags=["otherwise"]
# **{eval}`f"The warning is raised for {listing(suspects)}" if suspects else "No warning is raised"`.**

# %% [markdown]
# A warning is a question, and not a proof. Its usual causes are forecasts that stand in the wrong row, fitted values passed off as forecasts, and an input that was published after the forecast's date. But a forecaster with
# real news, such as this month's exchange rate, also moves with the surprise. So does one who knows a season or a cycle that the table is too short to teach the rivals. If you can name such a source, and its date, you have answered the question.
#
# ## Do the intervals keep their promise?
#
# If a forecast comes with an 80% interval, that should hold four outcomes in five. We warn if it holds fewer than bad luck can explain, at the 5% level.


# %%
def coverage(outcome, lower, upper, level):
    inside = ((outcome - lower) * (upper - outcome)).dropna() >= 0
    # Outcomes within a horizon of each other count as one.
    held, missed = inside.sum() / horizon, (~inside).sum() / horizon
    # The binomial chance of so many misses, or more.
    chance = betainc(missed, held + 1, 1 - level) if level and missed else 1
    return len(inside), inside.mean(), chance < 0.05


covered = {
    (name, promised): coverage(outcome, table[lower], table[upper], promised)
    for (name, promised), (lower, upper) in bands.items()
}
narrow = [name for (name, _), (*_, warning) in covered.items() if warning]

# %% jupyter={"source_hidden": true}
# Table: the share of outcomes that each interval held
words = {True: "yes", False: "no"}
rows = {
    " to ".join(bands[name, p]): (
        n,
        100 * (p or np.nan),
        100 * held,
        words[warning] if p else "set `level`",
    )
    for (name, p), (n, held, warning) in covered.items()
}
if rows:
    held = pd.DataFrame(rows.values(), rows, ["Outcomes", "Promised (%)", "Held (%)", "Warning"])
    chapter.table(held, "coverage", "How often each interval held the outcome.", 0)

# %% [markdown]
# This table has {eval}`count(len(bands), "interval") if bands else "no intervals"`. We look for pairs of columns with headings such as `lower 80` and `upper 80`.

# %% [markdown]
# ## How far can you trust these checks?
#
# A check is worth having only if it is quiet about honest forecasts, and speaks up about faulty ones. To find out, we simulate many tables of this length and horizon. Each has the outcomes of a random walk, whose best simple rival is the last value.
# We make up forecasts of it whose errors are partly the surprise that they missed, and partly noise. Their `size` is their ratio to the last value's. Each check then meets a case in which it should keep quiet, and one in which it should speak.
#
# | Check | A false alarm is about | A detection is of |
# |---|---|---|
# | Beats the rivals | the best of five forecasts that are no better | one whose errors are a fifth smaller |
# | One period decides | a steady gain of a fifth | the same gain, all from one crisis |
# | Knows too much: a gross leak | an honest forecast that is no better | one that has seen the outcome, and adds noise |
# | Knows too much: a quiet leak | an honest one, with news that cuts its errors by a fifth | one that has seen three tenths of the surprise |
# | Intervals too narrow | sound 80% intervals | intervals of half that width |


# %%
def one_table(rng, periods):
    def overlapping():
        return pd.Series(rng.normal(size=periods + horizon)).rolling(horizon).sum()

    def made_up(size, missed):
        return walk - missed * surprise - np.sqrt(size**2 - missed**2) * overlapping()

    walk = pd.Series(rng.normal(size=periods + horizon).cumsum())
    surprise = walk.diff(horizon)
    simple = study.simple_rivals(walk, walk.index[horizon:], horizon)
    no_better = [made_up(1, 0.8) for _ in range(5)]
    informed, leaky, quiet = made_up(0.8, 0.64), made_up(0.5, 0), made_up(0.72, 0.7)
    return walk, simple, no_better, informed, leaky, quiet


# %% jupyter={"source_hidden": true}
# Table: run every check on each simulated table
def check(rng, periods):
    walk, simple, no_better, informed, leaky, quiet = one_table(rng, periods)
    misses, margin = simple.reindex(walk.index).sub(walk, axis=0).abs(), 1.2816 * 0.8 * horizon**0.5
    errors, last = [(walk - each).abs() for each in [informed, *no_better]], misses["Last value"]
    crisis = last.mask(last.index == last.index[-1], last + last.sum() / 4)

    def beats(own, tried):
        return all(each.pvalue < 0.1 for each in compare(own, misses, tried).values())

    def knows(forecasts):
        return study.surprises(walk, forecasts, simple, horizon).warning

    def too_narrow(margin):
        return coverage(walk, informed - margin, informed + margin, 0.8)[2]

    answers = {
        "Beats the rivals": (beats(min(errors[1:], key=np.mean), 5), beats(errors[0], 1)),
        "One period decides": (without_one(errors[0], last)[2], without_one(errors[1], crisis)[2]),
        "Knows too much: a gross leak": (knows(no_better[0]), knows(leaky)),
        "Knows too much: a quiet leak": (knows(informed), knows(quiet)),
        "Intervals too narrow": (too_narrow(margin), too_narrow(margin / 2)),
    }
    return tuple(pd.Series(each, answers) for each in zip(*answers.values(), strict=True))


length = int(np.clip(found.periods, 4, max(60, 5 * horizon)))
rates = {
    n: em.chance_and_power(lambda rng, n=n: check(rng, n), trials, seed, chapter.jobs)
    for n in dict.fromkeys([length] if data else [length, 40])
}
sides = {"False alarms": "chance", "Detections": "power"}
shares = {
    f"{label}, {n} periods": getattr(each, side)
    for n, each in rates.items()
    for label, side in sides.items()
}
caption = f"How often each check speaks, in percent of {trials} simulated tables."
chapter.table(100 * pd.DataFrame(shares), "checks", caption, 0)

# %% [markdown] holds="rates[length].power['Beats the rivals'] < 0.5 < rates[40].power['Beats the rivals'] and rates[length].power['Knows too much: a gross leak'] > 0.6 and rates[length].chance['Knows too much: a quiet leak'] > 0.2 and rates[40].power['Knows too much: a gross leak'] > 0.95"
# On {eval}`length` periods, a real gain of a fifth is found only {eval}`rates[length].power["Beats the rivals"]:.0%` of the time, and on 40 periods {eval}`rates[40].power["Beats the rivals"]:.0%`. A gross leak is easier to see than a real gain: it is
# caught in {eval}`rates[length].power["Knows too much: a gross leak"]:.0%` of the short tables. The price is that an honest forecaster with real news is also questioned, in {eval}`rates[length].chance["Knows too much: a quiet leak"]:.0%` of them. A table cannot tell news from a leak, and only the code can.

# %% [markdown] tags=["otherwise"]
# On {eval}`length` periods, a real gain of a fifth is found {eval}`rates[length].power["Beats the rivals"]:.0%` of the time, and a gross leak {eval}`rates[length].power["Knows too much: a gross leak"]:.0%`. These rates are for a made-up forecast of a random walk. For your own forecasts, trust the power that we gave earlier.

# %% [markdown]
# ## What a table cannot tell
#
# Only you can answer these. A *no* to any of them matters more than everything above.
#
# 1. Was each forecast made from what had been published by its date, in the figures of that date?
# 2. Were the scaling, the seasonal adjustment and the choice of model also made from the past alone?
# 3. Did you fix these periods before you saw a result, and count every method that you tried?
# 4. Would another random seed, or another fair way to prepare the data, give the same answer?
# 5. Has the gain held in other years, or for another series?
#
# If your forecasts come from Python, `em.looks_ahead` can answer the second. It changes the outcomes from each period on, and sees whether a forecast moves that should not have seen them.

# %% [markdown] tags=["book"]
# Here we forecast Iran's growth by the mean and the last value, half each. The first version takes its mean from the whole sample.

# %% tags=["book"]
growth = em.load("iran_growth").iloc[:, 0]

print(em.looks_ahead(lambda y: (y.mean() + y.shift()) / 2, growth))
print(em.looks_ahead(lambda y: (y.expanding().mean() + y).shift() / 2, growth))

# %% [markdown] tags=["book"]
# ## Run it on your data
#
# Your table needs a row for each period, a column of outcomes, and a column for each method. A forecast stands in the row of the period that it forecasts. [Use your own data](../own_data.md#put-your-forecasts-on-trial) shows the layout.
# It also shows how to enter a model from statsmodels or scikit-learn in a backtest.
#
# ## Exercises
#
# **1. Derive.** A forecast of a random walk is the last value plus a share $s$ of the coming surprise, with $0 < s < 1$. Find its ratio to the last value, and the correlation between its move and the surprise.
#
# <details><summary>Solution</summary>
#
# If the surprise is $u$, the error is $(1 - s)u$, so the ratio is $1 - s$. The move is $su$, so the correlation is 1 however small $s$ is. A small leak gives a believable gain, and an unbelievable correlation.
#
# </details>
#
# **2. Compute.** `losses.own` has each method's absolute errors, and `losses.rival` the rivals'. Use `em.advantage` to compare `chosen` with `toughest` as if it were the only method tried. How far does the upper end of the interval fall from `found.upper`?

# %% tags=["solution", "book"]
alone = em.advantage(losses.own[chosen], losses.rival[toughest])
print(f"It falls from {found.upper:.2f} to {alone.upper:.2f}.")

# %% [markdown] tags=["book"]
# **3. Change an assumption.** Forecast each year's `growth` by last year's value of a centred five-year mean, `y.rolling(5, center=True).mean().shift()`. Does `em.looks_ahead` clear it? How far must you shift it?

# %% tags=["solution", "book"]
for years in (1, 2, 3):
    result = em.looks_ahead(lambda y, k=years: y.rolling(5, center=True).mean().shift(k), growth)
    print(f"Shifted by {years}: {result}")

# %% [markdown] tags=["book"]
# **4. Explore.** Put an official forecaster on trial: a central bank, a ministry or the IMF.
#
# <details><summary>A way in</summary>
#
# Take each year's forecast from the same month of the year before, and add twenty earlier outcomes for the rivals. Decide beforehand whether the outcome is the first estimate or today's figure. Expect a warning about surprises if the forecaster already knew part of the year.
#
# </details>
#
# ## References
#
# - Diebold, F. X. and Mariano, R. S. (1995). Comparing predictive accuracy. *Journal of Business and Economic Statistics* 13(3).
# - Lazarus, E., Lewis, D. J., Stock, J. H. and Watson, M. W. (2018). HAR inference: recommendations for practice. *Journal of Business and Economic Statistics* 36(4).

# %% jupyter={"source_hidden": true}
# Put the main numbers in results.json, fill in the answer at the top, and close the run
answer = {
    "yes": "These forecasts clearly beat the simple rivals.",
    "no": "These forecasts gain little or nothing on a simple rival.",
    "cannot tell": "We cannot tell whether these forecasts beat the simple rivals.",
}[word(found)]
answer = "A simple rival clearly beats these forecasts." if found.lower > 1 else answer
answer = "These forecasts may have seen their outcomes." if chosen in suspects else answer
raised = {
    f"Check {listing(suspects)} for look-ahead: the forecasts move with each period's own surprise.": suspects,
    f"One period, {chapter.label(period)}, decides the comparison.": decides,
    f"The intervals of {listing(dict.fromkeys(narrow))} are too narrow.": narrow,
    "With so few periods, every check is weak.": found.periods < max(12, 4 * horizon),
}
cautions = " ".join(text for text, yes in raised.items() if yes) or "No check raised a warning."
if data:
    chapter.notice(f"In short, {chosen}", f"{answer} {cautions}")
chapter.values(
    ratio=found.ratio,
    ratio_lower=found.lower,
    ratio_upper=found.upper,
    pvalue=found.pvalue,
    power=found.test.power if found.test else 0,
    ratio_without_one=ratio_without,
    surprise_correlation=moves[chosen].correlation,
    warns_of_one_period=decides,
    warns_of_surprises=chosen in suspects,
    warns_of_intervals=chosen in narrow,
)
chapter.finish()
