# %% [markdown]
# # Lab 7. Put a forecast of your own on trial
#
# Today you invent a forecasting method, and judge it as this book judged the papers. A verdict of "cannot tell" is a good result, if you reach it honestly. The readings are the chapters `contest` and `trial`.
#
# `world` has the World Bank's annual growth rates, in percent, with a column for each country's code. We practise on Iran's, which is the Series `growth`.
#
# Run the cells in order, with Shift and Enter. In each task, replace `raise NotImplementedError()` by your code, and run the check below it. Any way that gives the right numbers passes. Keep the names that the task gives, and do not round.

# %% tags=["setup"]
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import econ_models as em
from econ_models.chapter import Lab

lab = Lab()
world = em.load("world_growth", shipped=True)
growth = world["IRN"]

# %% [markdown]
# A *method* is a function `f(past, steps)`. It gets a Series up to the last period seen, and returns a list or an array of the next `steps` forecasts. In a Series, `past.iloc[-1]` is the last value, `past.iloc[-5:]` the last five, and `.mean()` and `.median()` summarise them. Here are two methods, the second from the book's library.


# %%
def last_value(past, steps):
    return [past.iloc[-1]] * steps


def ar(past, steps):
    return em.AR(1).fit(past).forecast(steps).to_numpy()


# %% [markdown]
# ## Task 1. Write a method (10 minutes)
#
# Complete `recent_median`. Its forecast, for every step, is the median of the last ten values of `past`.


# %% tags=["answer"]
def recent_median(past, steps):
    ### BEGIN SOLUTION
    return [past.iloc[-10:].median()] * steps
    ### END SOLUTION


# %% tags=["check"]
lab.check(1, lambda: [recent_median(growth[:40].copy(), 3), recent_median(growth.copy(), 1)])

# %% tags=["mistakes"]
mistakes = [
    (".median()", ".mean()", "That is the mean, and not the median."),
    ("[-10:]", "[:10]", "Those are the first ten values, and not the last."),
    ("past.iloc", "growth.iloc", "You use `growth`, which holds the future, and not `past`."),
    (" * steps", "", "Return one forecast for each step."),
]

# %% [markdown]
# ## Task 2. Combine three (10 minutes)
#
# In the book's contest, the median of several methods did best. Complete `combined`. Its forecast at each step is the median of the forecasts of `last_value`, `ar` and `recent_median` for that step. `np.median([a, b, c], axis=0)` takes the median of three arrays, place by place.


# %% tags=["answer"]
def combined(past, steps):
    ### BEGIN SOLUTION
    return np.median([f(past, steps) for f in (last_value, ar, recent_median)], axis=0)
    ### END SOLUTION


# %% tags=["check"]
lab.check(2, lambda: [combined(growth[:n].copy(), 3) for n in (30, 40, 52, 59)])

# %% tags=["mistakes"]
mistakes = [
    ("np.median", "np.mean", "That is the mean of the three, and not their median."),
    (
        "axis=0",
        "axis=1",
        "You take each method's median over the steps, and not each step's over the methods.",
    ),
    (", axis=0", "", "You return one number, and not one for each step."),
]

# %% [markdown]
# ## Task 3. Make the table (15 minutes)
#
# A trial needs each forecast beside its outcome. Complete `one_step`. For each position `t` from `first` to the last, it gives `method` the values of `y` before `t`, and asks for one step. It returns a Series of those forecasts, each labelled with the period that it forecasts.
#
# `y.iloc[:t]` is the values before position `t`, `np.ravel(forecasts)[0]` is the first of a method's forecasts, and `pd.Series(numbers, index=y.index[first:])` labels a list.


# %% tags=["answer"]
def one_step(method, y, first):
    ### BEGIN SOLUTION
    made = [np.ravel(method(y.iloc[:t], 1))[0] for t in range(first, len(y))]
    return pd.Series(made, index=y.index[first:])
    ### END SOLUTION


# %% tags=["check"]
lab.check(
    3, lambda: [lab.by_row(one_step(f, 2 * growth[:45], 38), growth) for f in (ar, last_value)]
)

# %% tags=["mistakes"]
mistakes = [
    ("y.iloc", "growth.iloc", "Your function uses `growth`, and not its argument `y`."),
    ("(method(", "(ar(", "Your function ignores its argument `method`."),
    ("y.iloc[:t]", "y.iloc[: t + 1]", "Your method has seen the value that it forecasts."),
    (
        "y.index[first:]",
        "y.index[first - 1 : -1]",
        "Each forecast is labelled with the last period seen, and not the period forecast.",
    ),
    ("y.iloc[:t]", "y.iloc[: t - 1]", "Your method does not get the latest value that was known."),
]

# %% [markdown]
# `em.advantage(losses, rival_losses)` compares two Series of losses that have the same labels. Its result has the `.ratio` of their means, and the `.lower` and `.upper` ends of an 80% interval. If you tried several methods and kept the best, tell it how many, as in `tried=3`.

# %% [markdown]
# ## Task 4. Allow for your tries (15 minutes)
#
# Forecast `growth` from position 30 on, by `recent_median` and by `last_value`. Take their absolute errors as the losses, with `last_value` as the rival. Set `upper_alone` to the upper end of the interval. Then suppose that you had tried ten methods, and set `upper_of_ten` to the upper end that allows for that. `growth.iloc[30:]` has the outcomes, and `.abs()` drops the signs.

# %% tags=["answer"]
# Set upper_alone and upper_of_ten.
### BEGIN SOLUTION
outcomes = growth.iloc[30:]
own = (outcomes - one_step(recent_median, growth, 30)).abs()
rival = (outcomes - one_step(last_value, growth, 30)).abs()
upper_alone = em.advantage(own, rival).upper
upper_of_ten = em.advantage(own, rival, tried=10).upper
### END SOLUTION

# %% tags=["check"]
lab.check(4, lambda: [upper_alone, upper_of_ten])

# %% tags=["mistakes"]
mistakes = [
    (".abs()", " ** 2", "Your losses are squared errors, and not absolute ones."),
    ("own, rival", "rival, own", "The method comes first, and its rival second."),
    (".upper", ".lower", "Those are the lower ends."),
    (
        "tried=10",
        "10",
        "The second call needs the word `tried`. Without it, ten is taken for the horizon.",
    ),
]

# %% [markdown]
# ## Task 5. Your own method (20 minutes)
#
# Choose a country, and set `my_series` to its column of `world`, such as `world["TUR"].dropna()`. It needs at least 40 years, with no gap; `world.columns[world.count() >= 40]` lists the long ones. A Series of your own will do too: `em.read("file.xlsx")` reads a spreadsheet, and you then pick its column.
#
# Then define a method `mine(past, steps)`. It may be anything that uses only `past`, and it must work on 20 values or more. Decide on it before you see its errors, and count the versions that you try. If it draws random numbers, fix their seed inside it. The check tests that it runs, and that it does not read `my_series`. It cannot see a number that you took from all the years beforehand, so that is up to you.

# %% tags=["answer"]
# Set my_series, and define mine(past, steps).
### BEGIN SOLUTION
my_series = world["TUR"].dropna()


def mine(past, steps):
    return [(past.mean() + past.iloc[-3:].mean()) / 2] * steps


### END SOLUTION

# %% tags=["check"]
lab.check(5, lambda: lab.faults(mine, my_series, least=40))

# %% tags=["mistakes"]
mistakes = [
    (
        "past.mean()",
        "np.random.default_rng().normal()",
        "Your method gives other forecasts each time. Fix its seed inside the function.",
    ),
    (".dropna()", ".dropna()[:25]", "Your series needs at least 40 values, with no gap."),
    (" * steps", "", "Your method must return one number for each step, and none may be missing."),
    (
        "past.mean()",
        "my_series.mean()",
        "Your method uses `my_series`, which holds the future. Use only `past`.",
    ),
]

# %% [markdown]
# ## Task 6. Write the table for the trial (10 minutes)
#
# Set `table` to a DataFrame with a row for every period of `my_series`, and two columns. The column `outcome` is `my_series`. The column `mine` has your one-step forecasts from position 20 on, and is empty before that. `pd.DataFrame({"a": one_series, "b": another})` lines two Series up by their labels.

# %% tags=["answer"]
# Set table.
### BEGIN SOLUTION
table = pd.DataFrame({"outcome": my_series, "mine": one_step(mine, my_series, 20)})
### END SOLUTION

# %% tags=["check"]
lab.check(
    6,
    lambda: [
        table["outcome"].equals(my_series),
        table["mine"].isna().sum(),
        np.isclose(table["mine"].iloc[-1], lab.array(mine(my_series.iloc[:-1], 1))),
    ],
)

# %% tags=["mistakes"]
mistakes = [
    (
        "one_step(mine,",
        "one_step(last_value,",
        "The column `mine` does not hold the forecasts of your method on your series.",
    ),
    (
        "20)})",
        "20)}).dropna()",
        "Keep the first 20 outcomes too, since the simple rivals learn from them.",
    ),
    ("my_series, 20", "my_series, 30", "Your forecasts should start at position 20."),
]

# %% [markdown]
# The next cell saves your table, and runs the command `econ-models trial` on it, which takes up to a minute. Set `tried` to the number of versions of your method that you looked at. Then open `my_trial/report.html`, which is beside this notebook.

# %% tags=["show"]
import subprocess
import sys

tried = 1
table.to_csv("my_forecasts.csv", index_label="date")
command = f"-m econ_models trial my_forecasts.csv --actual outcome --tried {tried} --out my_trial"
done = subprocess.run([sys.executable, *command.split()], capture_output=True, encoding="utf-8")
print(*done.stderr.splitlines()[-1:], done.stdout, sep="\n")

# %% [markdown]
# ## Task 7. Give your verdict (10 minutes)
#
# Describe your method, and say how many versions you tried. Does it beat the simple rivals? Quote the ratio, its interval and the power of the test, and say what you can and cannot conclude. Double-click the cell below, and answer in three or four sentences. Your teacher marks this one.

# %% [markdown] tags=["answer"]
# There is no single answer. Full marks need the method and an honest count of tries; the ratio against the toughest rival, with its interval; and a conclusion that follows from them. With some 40 annual forecasts the usual verdict is "cannot tell" or "little or no gain". If the power is under a half, finding nothing must not be read as showing that the method is useless.
