# %% [markdown]
# # Lab 6. One outlier, and a robust estimate
#
# Today you watch one wrong number ruin an estimate, and you repair it by the paper's method. You then find out what the same idea does to an interval when the outliers are real. The reading is the chapter on robust VARMA.
#
# Tasks 1 to 5 use simulated data. The array `clean` follows a *moving average*, $y_t = e_t - \theta\, e_{t-1}$, with $\theta = 0.6$. The array `spoiled` is the same, with 30 added to one of its 500 values.
#
# **Task 6 runs on stand-in data.** We may not pass on Tehran's prices, so `changes` holds the weekly percentage changes of the dollar in Türkiye, from 2013 to 2019. They say nothing about Iran.
#
# Run the cells in order, with Shift and Enter. In each task, replace `raise NotImplementedError()` by your code, and run the check below it. Any way that gives the right numbers passes. Keep the names that the task gives, and do not round.

# %% tags=["setup"]
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import econ_models as em
from econ_models.chapter import Lab

lab = Lab()
rng = np.random.default_rng(0)
e = rng.normal(size=501)
clean = e[1:] - 0.6 * e[:-1]
spoiled = clean + 30 * (np.arange(500) == 20)
thetas = np.linspace(0, 0.9, 91)  # the candidates: 0, 0.01, and so on to 0.9

dollar = em.load("turkey_gold_dollar", shipped=True)["dollar"]["2013":"2019"]
changes = 100 * np.diff(np.log(dollar.groupby(dollar.index.asfreq("W")).mean().dropna()))

# %% [markdown]
# ## Task 1. Recover the shocks (10 minutes)
#
# The shocks are not observed. But for any $\theta$ we can recover them in turn, from $e_t = y_t + \theta\, e_{t-1}$, if we take the shock before the first value to be zero. Complete `shocks`, which returns an array with one shock for each value of `y`.


# %% tags=["answer"]
def shocks(y, theta):
    ### BEGIN SOLUTION
    found = [0.0]
    for value in y:
        found.append(value + theta * found[-1])
    return np.array(found[1:])
    ### END SOLUTION


# %% tags=["check"]
lab.check(1, lambda: [[shocks(y, 0.5), y] for y in [clean[:8].copy()]])

# %% tags=["mistakes"]
mistakes = [
    (
        "return np.array(found[1:])",
        "y[:] = found[1:]\n    return y",
        "Your function overwrites `y`. In Python, `e = y` makes no copy, but `e = y.copy()` does.",
    ),
    (
        "for value in y:",
        "for value in [0, *y[1:]]:",
        "The first shock is the first value. It is the one before that which is zero.",
    ),
    (
        "value + theta",
        "value - theta",
        "Check the sign. The model subtracts the last shock, so recovering this one adds it back.",
    ),
    ("found[1:]", "found", "Your result starts with the zero from before the sample."),
    (
        "np.array(found[1:])",
        "y + theta * np.r_[0, y[:-1]]",
        "You use the last value of `y`, and not the last shock.",
    ),
]

# %% tags=["show"]
plt.plot((lab.array(shocks(spoiled, 0.6)) - lab.array(shocks(clean, 0.6)))[10:40], "o")
plt.xlabel("Period, from the tenth")
plt.ylabel("Damage to the recovered shock")
plt.show()

# %% [markdown]
# ## Task 2. The usual estimate (10 minutes)
#
# The usual estimator picks the candidate whose shocks have the least sum of squares. Complete `usual`, which returns that value of `thetas` for the series `y`. Count every shock, the first included. `np.argmin` gives the position of the least number in a list.


# %% tags=["answer"]
def usual(y):
    ### BEGIN SOLUTION
    sums = [np.sum(np.square(shocks(y, theta))) for theta in thetas]
    return thetas[np.argmin(sums)]
    ### END SOLUTION


# %% tags=["check"]
lab.check(2, lambda: [usual(clean.copy()), usual(spoiled.copy()), usual(clean[:12] + 0.5)])

# %% tags=["mistakes"]
mistakes = [
    (
        "thetas[np.argmin(sums)]",
        "np.argmin(sums)",
        "That is the position of the best candidate, and not its value.",
    ),
    (
        "thetas[np.argmin(sums)]",
        "min(sums)",
        "That is the least sum, and not the candidate that gives it.",
    ),
    ("np.square", "np.abs", "You add up absolute values, and not squares."),
    ("shocks(y,", "shocks(clean,", "Your function ignores its argument."),
]

# %% tags=["show"]
print(f"The truth is 0.6. Clean: {usual(clean):.2f}. With one outlier: {usual(spoiled):.2f}.")

# %% [markdown]
# ## Task 3. A scale that an outlier cannot move (10 minutes)
#
# To call a value too large, we need a measure of spread that the outlier has not already inflated. Complete `robust_scale`. It returns the median of the absolute values of `y`, divided by 0.6745. For normal data with a mean of zero, that estimates the standard deviation. Use `np.median` and `np.abs`, and subtract no centre.


# %% tags=["answer"]
def robust_scale(y):
    ### BEGIN SOLUTION
    return np.median(np.abs(y)) / 0.6745
    ### END SOLUTION


# %% tags=["check"]
lab.check(3, lambda: robust_scale(spoiled.copy()))

# %% tags=["mistakes"]
mistakes = [
    ("np.median", "np.mean", "A mean is moved by the outlier."),
    (" / 0.6745", " * 0.6745", "You multiply by the constant."),
    (
        "np.abs(y)",
        "np.abs(y - np.median(y))",
        "That is a good measure too, but this task subtracts no centre.",
    ),
    (
        "np.median(np.abs(y))",
        "np.abs(np.median(y))",
        "Take the absolute values first, and then their median.",
    ),
]

# %% [markdown]
# ## Task 4. A slope that ignores it (15 minutes)
#
# In a regression of $y_t$ on $y_{t-1}$, an outlier spoils only two rows. Complete `robust_slope`. It keeps the pairs in which both values are smaller, in absolute value, than four times the `robust_scale` of `y`. On those it returns the slope with no constant, $\sum y_t\, y_{t-1} \,/ \sum y_{t-1}^2$.
#
# A comparison such as `np.abs(v) < 3` gives an array of true and false. Join two of those with `&`, each in brackets, and `v[keep]` picks the true ones.


# %% tags=["answer"]
def robust_slope(y):
    ### BEGIN SOLUTION
    now, before, limit = y[1:], y[:-1], 4 * robust_scale(y)
    keep = (np.abs(now) < limit) & (np.abs(before) < limit)
    return np.sum(now[keep] * before[keep]) / np.sum(before[keep] ** 2)
    ### END SOLUTION


# %% tags=["check"]
lab.check(
    4,
    lambda: [
        robust_slope(spoiled.copy()),
        robust_slope(-spoiled),
        robust_slope(np.r_[spoiled, 5.5, 1]),
    ],
)

# %% tags=["mistakes"]
mistakes = [
    (
        "robust_scale(y)",
        "np.std(y)",
        "Your limit uses the standard deviation, which the outlier has inflated.",
    ),
    (") & (", ") | (", "You keep a pair if either value is small. Both must be."),
    (
        " & (np.abs(before) < limit)",
        "",
        "The outlier is still in one of your rows, as the regressor.",
    ),
    ("(np.abs(now) < limit) & ", "", "The outlier is still in one of your rows, as the outcome."),
    (
        "np.abs(now) < limit) & (np.abs(before)",
        "now < limit) & (before",
        "You catch a large positive outlier, but not a negative one.",
    ),
    (
        "y[1:], y[:-1]",
        "y[abs(y) < 9][1:], y[abs(y) < 9][:-1]",
        "You delete the outlier and close the gap, which pairs two values that were not neighbours.",
    ),
    (
        "np.sum(before[keep] ** 2)",
        "np.sum(now[keep] ** 2)",
        "The denominator has the squares of the later value of each pair.",
    ),
]

# %% [markdown]
# The data follows a moving average, and not that regression. But the slope still depends on $\theta$. So we can ask which $\theta$ would have given the slope that we found. `draws` holds the shocks for a long simulation, which every candidate shares.

# %%
draws = np.random.default_rng(1).normal(size=20_001)

# %% [markdown]
# ## Task 5. Match by simulation (20 minutes)
#
# For each candidate in `thetas`, simulate the series `draws[1:] - theta * draws[:-1]`. Set `implied` to the list of those 91 series' slopes. They have no outliers, so use all the pairs: the formula of task 4, with nothing dropped. Then set `matched` to the candidate whose slope is nearest to the `robust_slope` of `spoiled`.

# %% tags=["answer"]
# Set implied and matched.
### BEGIN SOLUTION
implied = []
for theta in thetas:
    z = draws[1:] - theta * draws[:-1]
    implied.append(np.sum(z[1:] * z[:-1]) / np.sum(z[:-1] ** 2))
matched = thetas[np.argmin(np.abs(np.array(implied) - robust_slope(spoiled)))]
### END SOLUTION

# %% tags=["check"]
lab.check(5, lambda: [implied, matched])

# %% tags=["mistakes"]
mistakes = [
    (
        "np.sum(z[1:] * z[:-1]) / np.sum(z[:-1] ** 2)",
        "robust_slope(z)",
        "You drop the large values of the simulated series too. Keep all of their pairs.",
    ),
    (
        "np.abs(np.array",
        "(np.array",
        "The slopes are right. The nearest has the least gap in absolute value.",
    ),
    (
        "thetas[np.argmin",
        "np.arange(91)[np.argmin",
        "The slopes are right, but `matched` is a position, and not a candidate.",
    ),
    ("- theta *", "+ theta *", "Your simulated series has the wrong sign."),
]

# %% tags=["show"]
print(f"With the outlier, the usual estimate is {usual(spoiled):.2f}, and yours {matched:.2f}.")

# %% [markdown]
# ## Task 6. When the outliers are real (15 minutes)
#
# Suppose that we forecast each weekly change of the dollar by zero, with a 95% interval of 1.96 times a scale on either side. Set `held_robust` to the share of `changes`, from 0 to 1, that lie inside the interval whose scale is their `robust_scale`. Set `held_usual` to the same share when the scale is the square root of the mean of their squares. We use the same weeks for the scale and for the count, so this is an easy test.

# %% tags=["answer"]
# Set held_robust and held_usual.
### BEGIN SOLUTION
held_robust = np.mean(np.abs(changes) < 1.96 * robust_scale(changes))
held_usual = np.mean(np.abs(changes) < 1.96 * np.sqrt(np.mean(changes**2)))
### END SOLUTION

# %% tags=["check"]
lab.check(6, lambda: [held_robust, held_usual])

# %% tags=["mistakes"]
mistakes = [
    (
        "np.sqrt(np.mean(changes**2))",
        "changes.std()",
        "A standard deviation first subtracts the mean. Our forecast is zero, so subtract nothing.",
    ),
    ("np.abs(changes)", "changes", "A change can also fall below the interval."),
    (") < ", ") > ", "Those are the shares outside the intervals."),
    ("1.96 * ", "", "The interval reaches 1.96 scales to either side."),
    ("np.sqrt(", "(", "Your usual scale is the mean square, before its root."),
]

# %% tags=["show"]
print(
    f"The 95% intervals held {held_robust:.0%} (robust) and {held_usual:.0%} (usual) of the weeks."
)

# %% [markdown]
# ## Task 7. Say what it means (10 minutes)
#
# The robust method rescued the estimate in task 5, but in task 6 its interval held less than it promised, where the usual one held more. How does the outlier of task 5 differ from the large changes of the dollar? What would you do on seeing a spike in your own data? Double-click the cell below, and answer in three or four sentences. Your teacher marks this one.

# %% [markdown] tags=["answer"]
# In task 5 the outlier was a recording error, which says nothing about the process, so ignoring it recovers the truth. In task 6 the large changes are real and will come again, so a scale that ignores them describes only calm weeks, and its interval is too narrow. On the day, the two look alike. I would find out what happened, correct a wrong record, and keep a real jump in my measure of risk.
