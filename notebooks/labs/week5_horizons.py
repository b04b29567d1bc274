# %% [markdown]
# # Lab 5. Look a year ahead, in two ways
#
# Today you forecast inflation four quarters ahead, directly and by iteration, using only what had been published. You then ask whether the difference between the two is more than luck. The reading is the chapter on direct and iterated forecasts.
#
# **This lab runs on stand-in data.** We may not pass on the Iranian series, so these are for the United States. They teach the method, and say nothing about Iran. The array `prices` is the consumer price index from 1959Q4 to 2019Q4. The array `x` is the change in the unemployment rate, from 1960Q1.
#
# Run the cells in order, with Shift and Enter. In each task, replace `raise NotImplementedError()` by your code, and run the check below it. Any way that gives the right numbers passes. Keep the names that the task gives, and do not round.

# %% tags=["setup"]
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import econ_models as em
from econ_models.chapter import Lab

lab = Lab()
table = em.load("us_macro", shipped=True)
prices = table["CPIAUCSL"]["1959Q4":"2019Q4"].to_numpy()
x = table["UNRATE"].diff()["1960Q1":"2019Q4"].to_numpy()


def regress(outcome, *regressors):
    """Least squares on arrays of one length. It returns the constant, and then the slopes."""
    return np.linalg.lstsq(np.column_stack([np.ones(len(outcome)), *regressors]), outcome)[0]


# %% [markdown]
# ## Task 1. From prices to inflation (5 minutes)
#
# Set `y` to an array of inflation at an annual rate, $y_t = 400 \ln(P_t / P_{t-1})$. It has one value fewer than `prices`, and so lines up with `x`. The natural logarithm is `np.log`.

# %% tags=["answer"]
# Set y.
### BEGIN SOLUTION
y = 400 * np.log(prices[1:] / prices[:-1])
### END SOLUTION

# %% tags=["check"]
lab.check(1, lambda: y)

# %% tags=["mistakes"]
mistakes = [
    ("400", "100", "That is the rate for a quarter, and not for a year."),
    (
        "np.log(prices[1:] / prices[:-1])",
        "(prices[1:] / prices[:-1] - 1)",
        "That is the percentage change. The task uses the logarithm.",
    ),
    ("np.log", "np.log10", "Use the natural logarithm."),
]

# %%
y = lab.array(y)  # as a plain array

# %% [markdown]
# To pair each value with the one `h` quarters later, cut `h` values off opposite ends: `v[:-h]` is the earlier of each pair, and `v[h:]` the later.

# %% [markdown]
# ## Task 2. A direct forecast (10 minutes)
#
# The *direct* method fits $y_{t+h} = a + b\, y_t + e_{t+h}$ to every pair in `past`, and applies it to the last value. Complete `direct`, which returns that one forecast, of the value `h` quarters after the end of `past`.


# %% tags=["answer"]
def direct(past, h):
    ### BEGIN SOLUTION
    a, b = regress(past[h:], past[:-h])
    return a + b * past[-1]
    ### END SOLUTION


# %% tags=["check"]
lab.check(2, lambda: [direct(np.array(y[:100]), 4), direct(np.array(y), 1)])

# %% tags=["mistakes"]
mistakes = [
    (
        "past[h:], past[:-h]",
        "past[:-h], past[h:]",
        "You explain the earlier value by the later one.",
    ),
    (
        "past[h:], past[:-h]",
        "past[1:], past[:-1]",
        "Your regression looks one quarter ahead, whatever `h` is.",
    ),
    ("past[-1]", "past[-h]", "Your forecast starts from an old value, and not from the latest."),
]

# %% [markdown]
# ## Task 3. An iterated forecast (10 minutes)
#
# The *iterated* method fits $y_{t+1} = a + b\, y_t + e_{t+1}$ to `past`, and applies it `h` times, each time to its own last forecast. Complete `iterated`, which returns only the last of those forecasts.


# %% tags=["answer"]
def iterated(past, h):
    ### BEGIN SOLUTION
    a, b = regress(past[1:], past[:-1])
    value = past[-1]
    for _ in range(h):
        value = a + b * value
    return value
    ### END SOLUTION


# %% tags=["check"]
lab.check(3, lambda: [iterated(np.array(y[:100]), 4), iterated(np.array(y), 1)])

# %% tags=["mistakes"]
mistakes = [
    ("range(h)", "range(h - 1)", "You take one step too few."),
    ("range(h)", "range(h + 1)", "You take one step too many."),
    (
        "b * value",
        "b * past[-1]",
        "Each step starts from the last observation, and not from the last forecast.",
    ),
    (
        "    return value",
        "    return a + b**h * past[-1]",
        "The constant enters at every step, and not just once.",
    ),
]

# %% [markdown]
# ## Task 4. Mind the publication lag (20 minutes)
#
# Statistics come out late. Suppose that in quarter $t$ we know inflation only up to $t - 1$, and `x` only up to $t - 2$. The direct regression for four quarters ahead is then
#
# $$y_{s+4} = a + b\, y_{s-1} + c\, x_{s-2} + e_{s+4}.$$
#
# Complete `in_real_time`. It fits that equation to every position $s$, from 2 on, whose outcome $y_{s+4}$ has been published by quarter `t`. It returns the forecast of `y[t + 4]`. With an array of positions such as `s = np.arange(2, 10)`, which stops at 9, `y[s + 4]` picks all their outcomes at once.


# %% tags=["answer"]
def in_real_time(t):
    ### BEGIN SOLUTION
    s = np.arange(2, t - 4)
    a, b, c = regress(y[s + 4], y[s - 1], x[s - 2])
    return a + b * y[t - 1] + c * x[t - 2]
    ### END SOLUTION


# %% tags=["check"]
lab.check(4, lambda: [in_real_time(100), in_real_time(200)])

# %% tags=["mistakes"]
mistakes = [
    (
        "t - 4)",
        "t - 3)",
        "Your last row has the outcome of quarter `t` itself, which is not yet published.",
    ),
    ("t - 4)", "t)", "Your last rows have outcomes that still lie in the future."),
    ("t - 4)", "t + 1)", "Your last row has the very outcome that you forecast."),
    ("t - 4)", "t - 5)", "You leave out the last row whose outcome is known."),
    (
        "y[t - 1] + c * x[t - 2]",
        "y[t] + c * x[t]",
        "The regression is right, but the forecast uses figures that are not yet published.",
    ),
]

# %% [markdown]
# ## Task 5. A contest (15 minutes)
#
# Go back to the two methods of tasks 2 and 3, which have no publication lag. For each position `t` from 120 to the last, forecast `y[t]` four quarters ahead, so that the last value seen is `y[t - 4]`. Set `direct_losses` and `iterated_losses` to arrays of the squared errors, oldest first.

# %% tags=["answer"]
# Set direct_losses and iterated_losses.
### BEGIN SOLUTION
targets = range(120, len(y))
direct_losses = np.array([(y[t] - direct(y[: t - 3], 4)) ** 2 for t in targets])
iterated_losses = np.array([(y[t] - iterated(y[: t - 3], 4)) ** 2 for t in targets])
### END SOLUTION

# %% tags=["check"]
lab.check(5, lambda: [direct_losses, iterated_losses])

# %% tags=["mistakes"]
mistakes = [
    (") ** 2 for", ").__abs__() for", "Those are absolute errors. The task asks for squared ones."),
    (
        "t - 3]",
        "t - 4]",
        "Your last value seen is one quarter too early: a slice stops just before its end.",
    ),
    ("t - 3]", "t]", "Your forecasts have seen three quarters that were still to come."),
    (" ** 2", "", "Those are the errors, before they are squared."),
]

# %% [markdown]
# Forecasts that are made a quarter apart share three quarters of their future, so their errors move together. To see how much a ratio could vary by luck, we therefore redraw the 120 quarters in *blocks* of eight neighbours. Each row of `draws` is one such sample of 120 positions, and `losses[draws[0]]` picks the first sample from an array of losses.

# %%
direct_losses, iterated_losses = lab.array(direct_losses), lab.array(iterated_losses)
firsts = np.random.default_rng(0).integers(120, size=(1000, 15, 1))
draws = (firsts + np.arange(8)).reshape(1000, 120) % 120
draws[0, :20]

# %% [markdown]
# ## Task 6. Is the difference luck? (20 minutes)
#
# For each row of `draws`, divide the mean of the direct losses at those positions by the mean of the iterated losses at the same positions. Set `low` and `high` to the 10th and 90th percentiles of those 1,000 ratios, as `np.percentile(ratios, 10)` defines them. That is an 80% interval.

# %% tags=["answer"]
# Set low and high.
### BEGIN SOLUTION
own, rival = np.array(direct_losses), np.array(iterated_losses)
ratios = [own[rows].mean() / rival[rows].mean() for rows in draws]
low, high = np.percentile(ratios, [10, 90])
### END SOLUTION

# %% tags=["check"]
lab.check(6, lambda: [low, high])

# %% tags=["mistakes"]
mistakes = [
    (
        "rival[rows].mean()",
        "rival.mean()",
        "You redraw only one method's losses. Both must meet the same quarters.",
    ),
    (
        "own[rows].mean() / rival[rows].mean()",
        "(own[rows] / rival[rows]).mean()",
        "That is the mean of the ratios, which one tiny loss can decide, and not the ratio of the means.",
    ),
    (
        "own[rows].mean() / rival[rows].mean()",
        "rival[rows].mean() / own[rows].mean()",
        "The ratio is upside down.",
    ),
    ("[10, 90]", "[0.1, 0.9]", "`np.percentile` counts from 0 to 100."),
]

# %% tags=["show"]
ratio, low, high = lab.array([direct_losses.mean() / iterated_losses.mean(), low, high])
print(f"Direct over iterated: {ratio:.2f}, with an 80% interval of {low:.2f} to {high:.2f}")

# %% [markdown]
# ## Task 7. Say what it means (10 minutes)
#
# Which method does better here, and is that more than luck? Suppose that you repeat the contest with 80 predictors, and the same method wins with 70 of them. Why is that much less than 70 pieces of evidence? Double-click the cell below, and answer in three or four sentences. Your teacher marks this one.

# %% [markdown] tags=["answer"]
# Read the winner from the ratio: below one it is the direct method, and the lead is more than luck only if the whole interval is on one side of one. Even then it describes these 30 years of one country. All 80 contests forecast the same quarters of the same inflation, so they share the same luck, and one episode can decide them all. Only other years or other countries add evidence.
