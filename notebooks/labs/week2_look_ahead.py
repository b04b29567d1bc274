# %% [markdown]
# # Lab 2. Plant a look-ahead, and catch it
#
# A forecast *looks ahead* when it uses something that was not yet known. Today you find such a slip in a published table, make two of your own, and build a test that catches them. The reading is the chapter on fuzzy forecasts.
#
# `printed` is the fuzzy paper's table of Iran's growth and three forecasts of it, by Jalali year. `growth` is a longer series of the same growth, from the Penn World Table. Both are shares, so 0.05 is 5%.
#
# Run the cells in order, with Shift and Enter. In each task, replace `raise NotImplementedError()` by your code, and run the check below it. Any way that gives the right numbers passes. Keep the names that the task gives, and do not round.

# %% tags=["setup"]
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import econ_models as em
from econ_models.chapter import Lab

lab = Lab()
printed = lab.printed("fuzzy_growth", "forecasts").set_index("year")
growth = em.load("iran_growth", shipped=True)["growth"]
printed

# %% [markdown]
# These are pandas objects, whose rows have labels. `printed["actual"]` is one column, called a *Series*. Here are the operations that you need today. An empty value is shown as NaN, and `.mean()` passes over it.

# %%
s = pd.Series([1.0, 2, 6, 4, 7])
pd.DataFrame(
    {
        "s": s,
        "s.shift(1)": s.shift(1),  # the value one row earlier
        "s.expanding().mean()": s.expanding().mean(),  # of this row and all the earlier ones
        "s.rolling(3, center=True).mean()": s.rolling(
            3, center=True
        ).mean(),  # of three rows, round this one
    }
)

# %% [markdown]
# ## Task 1. Recompute the paper's forecast (10 minutes)
#
# By the paper's own equation, its fuzzy forecast of a year is 0.0487 plus 0.1851 times the `actual` growth of the year before. Compute that for each year, and subtract it from the printed forecast in the column `Fuzzy ARIMA`. Set `left_over` to the Series of those differences. The first year has no year before it, so leave it empty or drop it.

# %% tags=["answer"]
# Set left_over.
### BEGIN SOLUTION
left_over = printed["Fuzzy ARIMA"] - (0.0487 + 0.1851 * printed["actual"].shift(1))
### END SOLUTION

# %% tags=["check"]
lab.check(1, lambda: left_over)

# %% tags=["mistakes"]
mistakes = [
    (".shift(1)", "", "You use the same year's growth, and not that of the year before."),
    ("shift(1)", "shift(-1)", "Your shift goes the wrong way, and takes the year after."),
    (
        "- (0.0487 + 0.1851",
        "- (0.0487 - 0.1851",
        "Check your brackets: the whole of the equation is subtracted.",
    ),
    (
        'printed["actual"]',
        'printed["Fuzzy ARIMA"]',
        "The equation takes last year's outcome, and not last year's forecast.",
    ),
]

# %% [markdown]
# Compare what is left over with the ordinary ARIMA's error in the same year, which nobody knew until that year had ended.

# %% tags=["show"]
print("Left over:        ", lab.array(left_over).round(4))
print("The ARIMA's error:", np.round(np.ravel(printed["actual"] - printed["ARIMA"])[-7:], 4))

# %% [markdown]
# ## Task 2. Take the leak out (10 minutes)
#
# Repair the fuzzy forecasts by subtracting from each the ARIMA's error of the same year, which is `actual` less `ARIMA`. Set `rmse_published` and `rmse_repaired` to the root mean squared errors of the fuzzy forecasts before and after, over all eight years.

# %% tags=["answer"]
# Set rmse_published and rmse_repaired.
### BEGIN SOLUTION
repaired = printed["Fuzzy ARIMA"] - (printed["actual"] - printed["ARIMA"])
rmse_published = ((printed["actual"] - printed["Fuzzy ARIMA"]) ** 2).mean() ** 0.5
rmse_repaired = ((printed["actual"] - repaired) ** 2).mean() ** 0.5
### END SOLUTION

# %% tags=["check"]
lab.check(2, lambda: [rmse_published, rmse_repaired])

# %% tags=["mistakes"]
mistakes = [
    (
        '- (printed["actual"] - printed["ARIMA"])',
        '+ (printed["actual"] - printed["ARIMA"])',
        "You have added the ARIMA's error, or taken it with the wrong sign.",
    ),
    (" ** 0.5", "", "Those are mean squared errors, before the root."),
    (
        '(printed["actual"] - printed["ARIMA"])',
        "left_over",
        "`left_over` lacks the first year. Use the ARIMA's error, which has all eight.",
    ),
]

# %% [markdown]
# From here on, a *pipeline* is a function that takes a Series, and returns a Series of one-step forecasts. Each forecast stands in the row of the period that it forecasts, and is empty where it cannot be made. This one forecasts each year by the year before.


# %%
def last_value(y):
    return y.shift(1)


# %% [markdown]
# ## Task 3. An honest pipeline (10 minutes)
#
# Complete `honest`. Its forecast of each period is the average of two numbers: the value of the period before, and the mean of all the values before the period forecast. The first period has no forecast.


# %% tags=["answer"]
def honest(y):
    ### BEGIN SOLUTION
    return (y.shift(1) + y.expanding().mean().shift(1)) / 2
    ### END SOLUTION


# %% tags=["check"]
lab.check(3, lambda: lab.by_row(honest(2 * growth), growth))

# %% tags=["mistakes"]
mistakes = [
    ("y.", "growth.", "Your function uses `growth`, and not its argument `y`."),
    (".mean().shift(1)", ".mean()", "Your running mean includes the period that it forecasts."),
    (
        "y.expanding().mean().shift(1)",
        "y.mean()",
        "Your mean is that of the whole sample. Keep that idea for the next task.",
    ),
    (" / 2", "", "That is the sum of the two numbers, and not their average."),
    ("(y.shift(1) +", "(y +", "You use the period's own value."),
]

# %% [markdown]
# ## Task 4. Plant two leaks (10 minutes)
#
# Now make two slips that are common in real work. Complete `whole_mean`, which averages the value of the period before with the mean of the whole of `y`. Then complete `smoothed`. It smooths `y` by a centred mean of three periods, and forecasts each period by the smoothed value of the period before. The first two periods then have no forecast.


# %% tags=["answer"]
# Define whole_mean(y) and smoothed(y).
### BEGIN SOLUTION
def whole_mean(y):
    return (y.shift(1) + y.mean()) / 2


def smoothed(y):
    return y.rolling(3, center=True).mean().shift(1)


### END SOLUTION

# %% tags=["check"]
lab.check(4, lambda: [lab.by_row(f(2 * growth), growth) for f in (whole_mean, smoothed)])

# %% tags=["mistakes"]
mistakes = [
    (
        ", center=True",
        "",
        "Your smoother is not centred. That makes it honest, but we want the leak.",
    ),
    (
        ".mean().shift(1)",
        ".mean()",
        "`smoothed` uses the smoothed value of the period itself, and not of the one before.",
    ),
    (" / 2", "", "`whole_mean` is the sum of its two numbers, and not their average."),
]

# %% [markdown]
# Both leaks look innocent, since each has a `shift`. See what they do to the error.

# %% tags=["show"]
for pipeline in (last_value, honest, whole_mean, smoothed):
    print(f"{pipeline.__name__:12} RMSE {((growth - pipeline(growth))[2:] ** 2).mean() ** 0.5:.4f}")

# %% [markdown]
# A sound forecast of a period cannot depend on that period's outcome, or on any later one. So we can test a pipeline without reading it. You need three more things: `y.copy()` makes a copy that you may change, `y.iloc[t]` is the value at position `t`, and `y.iloc[t:] += 1` adds one to every value from there on.

# %% [markdown]
# ## Task 5. Build the detector (20 minutes)
#
# Complete `move`. It adds 1 to the values of `y` at position `t` and at every later one. It returns the pipeline's forecast at position `t` from that changed series, less its forecast from the original. It must leave `y` itself as it was.


# %% tags=["answer"]
def move(pipeline, y, t):
    ### BEGIN SOLUTION
    changed = y.copy()
    changed.iloc[t:] += 1
    return pipeline(changed).iloc[t] - pipeline(y).iloc[t]
    ### END SOLUTION


# %% tags=["check"]
lab.check(
    5,
    lambda: [
        [move(f, z, 30), z]
        for z in [growth.copy()]
        for f in (last_value, np.negative, lambda y: y * y.sum())
    ],
)

# %% tags=["mistakes"]
mistakes = [
    (
        "return pipeline(changed).iloc[t] - pipeline(y).iloc[t]",
        "return abs(pipeline(changed).iloc[t] - pipeline(y).iloc[t])",
        "Keep the sign of the move.",
    ),
    (
        "changed = y.copy()",
        "before, changed = y.copy(), y\n    y = before",
        "Your function changes `y` itself. Work on a copy.",
    ),
    ("y.copy()", "y", "You have changed `y` itself, so both of your runs see the changed series."),
    (
        "iloc[t:] +=",
        "iloc[t] +=",
        "You change only the period itself, and would miss a leak from later ones.",
    ),
    (
        "iloc[t:] +=",
        "iloc[t + 1 :] +=",
        "You leave the period's own outcome alone, and would miss the fuzzy paper's leak.",
    ),
    (
        "iloc[t:] +=",
        "iloc[t - 1 :] +=",
        "You also change the period before, which an honest forecast may use.",
    ),
]

# %% [markdown]
# Here are five pipelines that someone else wrote. Some leak only in a few periods.

# %%
suspects = {
    "A": lambda y: y.ewm(alpha=0.3).mean().shift(1),
    "B": lambda y: y.shift(1).clip(y.quantile(0.1), y.quantile(0.9)),
    "C": lambda y: ((y - y.mean()) / y.std()).shift(1) * y.std() + y.mean(),
    "D": lambda y: y.where(y > -0.1).interpolate().shift(1),
    "E": lambda y: y.rolling(5).median().shift(1),
}

# %% [markdown]
# ## Task 6. Catch them (20 minutes)
#
# Set `leaky` to a list of the names of the suspects that look ahead on `growth`. A suspect does if its forecast moves by more than `1e-9`, up or down, at any position from 10 to the last. A smaller move is only the computer's rounding. `suspects.items()` gives each name with its pipeline.

# %% tags=["answer"]
# Set leaky.
### BEGIN SOLUTION
leaky = []
for name, pipeline in suspects.items():
    moves = [abs(move(pipeline, growth, t)) for t in range(10, len(growth))]
    if max(moves) > 1e-9:
        leaky.append(name)
### END SOLUTION

# %% tags=["check"]
lab.check(6, lambda: sorted(set(leaky)))

# %% tags=["mistakes"]
mistakes = [
    ("> 1e-9", "> 0", "One of yours moves only by rounding. Look at the size of its moves."),
    (
        "range(10, len(growth))",
        "[10]",
        "You have missed one. A leak may show at only a few positions, so try them all.",
    ),
    (
        "range(10, len(growth))",
        "[len(growth) - 1]",
        "A leak may show at only a few positions, so try them all.",
    ),
    ("> 1e-9", "<= 1e-9", "Those are the sound ones."),
]

# %% [markdown]
# The book's library has this test, with changes in both directions. Use it on your own work from now on.

# %% tags=["show"]
for name, pipeline in suspects.items():
    print(name, em.looks_ahead(pipeline, growth))

# %% [markdown]
# ## Task 7. Say what it means (10 minutes)
#
# Suspect D treats a collapse of more than 10% as missing, and fills it in. Why does that look ahead? Why does C not, though it uses the mean of the whole sample? And could you have found `whole_mean` by looking at its RMSE? Double-click the cell below, and answer in three or four sentences. Your teacher marks this one.

# %% [markdown] tags=["answer"]
# Interpolation fills a gap from both of its sides, so the value that D uses as last year's was made partly from this year's outcome. C takes the whole sample's mean and standard deviation out, and then puts them back, so they cancel and it is just the last value. The RMSE of `whole_mean` is only a little below that of `honest`, which nobody would find suspicious. Only changing the future shows the leak.
