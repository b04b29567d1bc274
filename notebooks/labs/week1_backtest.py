# %% [markdown]
# # Lab 1. A backtest, by hand
#
# Today you build the tool that the whole course rests on. You will forecast Iran's growth as someone would have done at the time, and test whether your model beats the plain mean. You will then see how a careful comparison can still fool you. The reading is the primer.
#
# The array `y` holds the World Bank's figures for Iran's annual growth, in percent, from 1961 to 2019.
#
# Run the cells in order, with Shift and Enter. In each task, replace `raise NotImplementedError()` by your code, and run the check below it. Any way that gives the right numbers passes. Keep the names that the task gives, and do not round.

# %% tags=["setup"]
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import econ_models as em
from econ_models.chapter import Lab

lab = Lab()
growth = em.load("world_growth", shipped=True)["IRN"]
y = growth.to_numpy()

# %% [markdown]
# Positions start at 0, and a slice stops just before its end. So `y[:t]` is everything before `y[t]`, `y[1:]` lacks the first value, and `y[:-1]` lacks the last. Here is how to run a regression with a constant.

# %%
x, z = np.array([1.0, 2, 3, 4]), np.array([2.9, 5.1, 7.0, 9.0])
regressors = np.column_stack([np.ones(len(x)), x])
np.linalg.lstsq(regressors, z)[0]  # the constant, and then the slope

# %% [markdown]
# ## Task 1. Fit an autoregression (10 minutes)
#
# An AR(1) says that $y_t = c + \phi\, y_{t-1} + e_t$. Complete `fit_ar`. It takes an array of any length, and returns the least-squares $c$ and $\phi$, in that order.


# %% tags=["answer"]
def fit_ar(values):
    ### BEGIN SOLUTION
    before, now = values[:-1], values[1:]
    return np.linalg.lstsq(np.column_stack([np.ones(len(now)), before]), now)[0]
    ### END SOLUTION


# %% tags=["check"]
lab.check(1, lambda: [fit_ar(y.copy()), fit_ar(y[:30].copy())])

# %% tags=["mistakes"]
mistakes = [
    (
        "values[:-1], values[1:]",
        "values[1:], values[:-1]",
        "You have explained each value by the next one. Which of the two comes first in time?",
    ),
    (
        "values[:-1], values[1:]",
        "y[:-1], y[1:]",
        "Your function ignores its argument, and always fits the whole of `y`.",
    ),
    (
        "np.ones(len(now)), before",
        "before, np.ones(len(now))",
        "Both numbers are right, but the constant should come first.",
    ),
    ("np.ones(len(now)), before", "before", "There is no constant in your regression."),
]

# %% [markdown]
# ## Task 2. Forecast with it (10 minutes)
#
# The forecast of the next value is $c + \phi$ times the last one. To look further, feed each forecast back in as if it were data. Complete `forecast_ar`, which fits an AR(1) to `values`, and returns a list or an array of the next `steps` forecasts.


# %% tags=["answer"]
def forecast_ar(values, steps):
    ### BEGIN SOLUTION
    c, phi = fit_ar(values)
    path = [values[-1]]
    for _ in range(steps):
        path.append(c + phi * path[-1])
    return path[1:]
    ### END SOLUTION


# %% tags=["check"]
lab.check(2, lambda: [forecast_ar(y[:30].copy(), 4), forecast_ar(y.copy(), 1)])

# %% tags=["mistakes"]
mistakes = [
    (
        "return path[1:]",
        "return path",
        "Your result starts with the last observation, which is no forecast.",
    ),
    (
        "phi * path[-1]",
        "phi * values[-1]",
        "Every step gets the same forecast. What should the second step start from?",
    ),
    (
        "fit_ar(values)",
        "fit_ar(y)",
        "You fit on the whole of `y`, which includes years that come after `values`.",
    ),
    ("[values[-1]]", "[values[0]]", "You start from the oldest value, and not from the latest."),
]

# %% [markdown]
# ## Task 3. Run a backtest (15 minutes)
#
# A *backtest* forecasts each period from what was known before it. Complete `backtest_ar`. For each position `t` from `first` to the last, it fits an AR(1) to the values before `t`, and forecasts `values[t]`. It returns those *errors*, oldest first. An error is the outcome less the forecast.


# %% tags=["answer"]
def backtest_ar(values, first):
    ### BEGIN SOLUTION
    positions = range(first, len(values))
    return [values[t] - forecast_ar(values[:t], 1)[0] for t in positions]
    ### END SOLUTION


# %% tags=["check"]
lab.check(3, lambda: [backtest_ar(y.copy(), 30), backtest_ar(y[:40].copy(), 35)])

# %% tags=["mistakes"]
mistakes = [
    (
        "values[:t]",
        "values[: t + 1]",
        "Your fit has seen the value that it forecasts. Where does a slice stop?",
    ),
    (
        "values[:t]",
        "values[: t - 1]",
        "Your forecast does not use the latest value that was known.",
    ),
    (
        "forecast_ar(values[:t], 1)[0]",
        "fit_ar(values) @ [1, values[t - 1]]",
        "You fit once, on every year. A forecaster at the time did not have the later ones.",
    ),
    ("len(values))", "len(values) - 1)", "The last period has not been forecast."),
    (
        "range(first,",
        "range(first + 1,",
        "You start one period late: the first forecast is of `values[first]`.",
    ),
]

# %%
ar_errors = lab.array(backtest_ar(y, 30))  # as a plain array

# %% [markdown]
# ## Task 4. Give it a rival (15 minutes)
#
# An error means little alone. Our rival forecasts `y[t]` by the mean of all the values before it. Put its errors for the same positions, 30 to the last, in an array `mean_errors`. Then set `ratio` to the AR's root mean squared error (RMSE) divided by the rival's. The RMSE is the square root of the mean of the squared errors.

# %% tags=["answer"]
# Set mean_errors and ratio.
### BEGIN SOLUTION
mean_errors = np.array([y[t] - y[:t].mean() for t in range(30, len(y))])
ratio = np.sqrt(np.mean(ar_errors**2) / np.mean(mean_errors**2))
### END SOLUTION

# %% tags=["check"]
lab.check(4, lambda: [mean_errors, ratio])

# %% tags=["mistakes"]
mistakes = [
    (
        "y[:t].mean()",
        "y.mean()",
        "Your rival knows the mean of all the years, the later ones included.",
    ),
    ("y[:t].mean()", "y[: t + 1].mean()", "Your mean includes the value that it forecasts."),
    (
        "np.sqrt(",
        "(",
        "The errors are right, but that is the ratio of the mean squared errors, before the root.",
    ),
    ("ratio = ", "ratio = 1 / ", "The errors are right, but the ratio is upside down."),
    (
        "np.sqrt(np.mean(ar_errors**2) / np.mean(mean_errors**2))",
        "ar_errors.std() / mean_errors.std()",
        "A standard deviation first subtracts the mean error, and so forgives a bias. The RMSE does not.",
    ),
]

# %% [markdown]
# ## Task 5. Is the difference luck? (15 minutes)
#
# Let $d_t$ be the square of one method's error less the square of the other's. If the two are equally good, its mean $\bar d$ is near zero. The *Diebold-Mariano* statistic is $\bar d \,/\, (s / \sqrt{n})$, where $n$ counts the periods and $s$ is the standard deviation of $d$, with $n - 1$ as its divisor. In NumPy that is `d.std(ddof=1)`.
#
# Complete `dm_statistic` for two arrays of errors, so that it is negative when the first method is the better.


# %% tags=["answer"]
def dm_statistic(first, second):
    ### BEGIN SOLUTION
    d = first**2 - second**2
    return d.mean() / (d.std(ddof=1) / np.sqrt(len(d)))
    ### END SOLUTION


# %% tags=["check"]
lab.check(5, lambda: dm_statistic(y[1:] - y[:-1], y[1:] - 4))

# %% tags=["mistakes"]
mistakes = [
    ("ddof=1", "ddof=0", "Very close. Look at the divisor of your standard deviation."),
    (
        "first**2 - second**2",
        "(first - second) ** 2",
        "You square the difference of the errors. What does the task take the difference of?",
    ),
    ("first**2 - second**2", "first - second", "Without squares, errors of opposite signs cancel."),
    (
        "first**2 - second**2",
        "abs(first) - abs(second)",
        "That is the test for absolute errors. This task uses their squares.",
    ),
    (
        " / np.sqrt(len(d))",
        "",
        "You divide by the spread of one period, and not by the standard error of the mean.",
    ),
]

# %% [markdown]
# A statistic below about −1.3 would let us say, at the 10% level, that the AR beats the mean. Here is yours.

# %% tags=["show"]
ratio, statistic = lab.array([ratio, dm_statistic(ar_errors, lab.array(mean_errors))])
print(f"The ratio is {ratio:.2f}, and the statistic {statistic:.2f}.")

# %% [markdown]
# Now we simulate 500 studies. Each tries 20 methods over 16 periods, and every method is exactly as good as every other, with a true mean squared error (MSE) of 1. So `studies[0]` is the first study's table of errors, with a row for each period and a column for each method. For such a table, `table.mean(axis=0)` has the mean of each column, and `.argmin()` gives the position of the least number in an array.

# %%
studies = np.random.default_rng(0).normal(size=(500, 16, 20))

# %% [markdown]
# ## Task 6. Pick a winner (15 minutes)
#
# In each study, the winner is the method with the least MSE in the first 8 periods. Set `when_chosen` to the winner's MSE in those periods, averaged over the 500 studies. Set `afterwards` to the same winner's MSE in the last 8 periods, averaged in the same way.

# %% tags=["answer"]
# Set when_chosen and afterwards.
### BEGIN SOLUTION
scores = []
for errors in studies:
    early, late = (errors[:8] ** 2).mean(axis=0), (errors[8:] ** 2).mean(axis=0)
    winner = early.argmin()
    scores.append([early[winner], late[winner]])
when_chosen, afterwards = np.mean(scores, axis=0)
### END SOLUTION

# %% tags=["check"]
lab.check(6, lambda: [when_chosen, afterwards])

# %% tags=["mistakes"]
mistakes = [
    (" ** 2", "", "Those are mean errors. An MSE squares them first."),
    (
        "late[winner]",
        "late.min()",
        "You choose again in the last 8 periods. The winner must stay the same method.",
    ),
    ("early.argmin()", "(early + late).argmin()", "Your choice has seen the last 8 periods."),
    ("argmin", "argmax", "You have picked the worst method."),
    ("np.mean(scores, axis=0)", "scores[-1]", "That is one study, and not the average of all 500."),
]

# %% tags=["show"]
print(f"The winner's MSE is {when_chosen:.2f} when it is chosen, and {afterwards:.2f} afterwards.")

# %% [markdown]
# ## Task 7. Say what it means (10 minutes)
#
# A colleague has tried 20 models on the last eight years, and reports that the best has half the error of the rest. What does task 6 say about that? And does task 5 show that the AR is no better than the mean? Double-click the cell below, and answer in three or four sentences. Your teacher marks this one.

# %% [markdown] tags=["answer"]
# The best of 20 equally good methods seems to have well under half the true error on the periods that chose it, and has no advantage afterwards. So the colleague's result is what luck alone would give, and it needs fresh years. Task 5 finds no evidence that the AR is better, but 29 errors give the test little power, so it does not show that the two are equally good.
