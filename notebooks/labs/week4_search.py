# %% [markdown]
# # Lab 4. Search for a network, and test the winner
#
# Today you fit an autoregression on a network of countries, search random networks as the paper does, and find out what the winner is worth. The reading is the chapter on network autoregression.
#
# The array `Y` has the World Bank's annual growth rates, with a row for each year from 1981 to 2019 and a column for each of 12 countries. Each column is divided by its standard deviation up to 2009. The last row, `Y[38]`, is 2019.
#
# Run the cells in order, with Shift and Enter. In each task, replace `raise NotImplementedError()` by your code, and run the check below it. Any way that gives the right numbers passes. Keep the names that the task gives, and do not round.

# %% tags=["setup"]
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import econ_models as em
from econ_models.chapter import Lab

lab = Lab()
countries = "IRN TUR EGY SAU JOR MAR TUN DZA BHR OMN ARE PAK".split()
panel = em.load("world_growth", shipped=True).loc["1981":, countries]
Y = (panel / panel[:"2009"].std()).to_numpy()

# %% [markdown]
# A network, or *graph*, is a table with a one where two countries are neighbours, and a zero elsewhere. We draw 300 at random, so `graphs[0]` is the first. In NumPy, `A @ B` is the matrix product, `A.sum(axis=0)` adds up each column, and `np.maximum(n, 1)` turns each zero of `n` into a one.

# %%
upper = np.triu(np.random.default_rng(0).random((300, 12, 12)) < 0.2, k=1)
graphs = (upper | upper.transpose(0, 2, 1)).astype(float)
pd.DataFrame(graphs[0], countries, countries).astype(int)

# %% [markdown]
# ## Task 1. Average the neighbours (15 minutes)
#
# Complete `neighbours`. It takes a table of `values`, with years in rows and countries in columns, and returns a table of the same shape. Each entry is the mean of that country's neighbours in that year. A country is not its own neighbour, and one that has no neighbours gets zero.


# %% tags=["answer"]
def neighbours(values, graph):
    ### BEGIN SOLUTION
    return values @ graph / np.maximum(graph.sum(axis=0), 1)
    ### END SOLUTION


# %% tags=["check"]
lab.check(1, lambda: [neighbours(Y[:2].copy(), graph.copy()) for graph in graphs[:6]])

# %% tags=["mistakes"]
mistakes = [
    (
        " / np.maximum(graph.sum(axis=0), 1)",
        "",
        "That is the sum of the neighbours, and not their mean.",
    ),
    (
        "np.maximum(graph.sum(axis=0), 1)",
        "12",
        "You divide by all the countries, and not by the number of neighbours.",
    ),
    (
        "np.maximum(graph.sum(axis=0), 1)",
        "graph.sum(axis=0)",
        "A country with no neighbours gets NaN from you, and should get zero.",
    ),
    (
        "values @ graph / np.maximum(graph.sum(axis=0), 1)",
        "values @ (graph / np.maximum(graph.sum(axis=0), 1)[:, None])",
        "You divide by each neighbour's own number of neighbours.",
    ),
]

# %% [markdown]
# ## Task 2. Fit the model (15 minutes)
#
# The model is $y_{i,t} = \alpha\, y_{i,t-1} + \beta\, \bar y_{i,t-1} + e_{i,t}$, where $\bar y$ is the neighbours' mean. As in the paper it has no constant, and all the countries share its two coefficients. Complete `fit`, which stacks every country and year of `values` in one regression, and returns $\alpha$ and then $\beta$.
#
# `np.ravel(A)` lays a table out as one long array, and `np.linalg.lstsq(np.column_stack([x1, x2]), z)[0]` regresses `z` on `x1` and `x2`.


# %% tags=["answer"]
def fit(values, graph):
    ### BEGIN SOLUTION
    own, others = values[:-1], neighbours(values, graph)[:-1]
    regressors = np.column_stack([own.ravel(), others.ravel()])
    return np.linalg.lstsq(regressors, values[1:].ravel())[0]
    ### END SOLUTION


# %% tags=["check"]
lab.check(2, lambda: [fit(Y[:30].copy(), graph) for graph in graphs[:2]])

# %% tags=["mistakes"]
mistakes = [
    ("values, graph)", "values, graphs[0])", "Your function ignores its argument `graph`."),
    (
        "others.ravel()])\n    return np.linalg.lstsq(regressors, values[1:].ravel())[0]",
        "others.ravel(), np.ones(own.size)])\n    return np.linalg.lstsq(regressors, values[1:].ravel())[0][:2]",
        "Your regression has a constant, and this model has none.",
    ),
    (
        "graph)[:-1]",
        "graph)[1:]",
        "You use the neighbours' growth of the same year, which looks ahead.",
    ),
    ("[own.ravel(), ", "[np.ones(own.size), own.ravel(), ", "This model has no constant."),
    ("values", "Y", "Your function ignores its argument, and fits all the years of `Y`."),
]

# %% [markdown]
# ## Task 3. Score one year (10 minutes)
#
# Complete `year_error`. It fits the model with `graph` to the rows of `Y` before row `t`, and forecasts row `t` from row `t - 1`. It returns the sum, over the countries, of the squared errors.


# %% tags=["answer"]
def year_error(graph, t):
    ### BEGIN SOLUTION
    alpha, beta = fit(Y[:t], graph)
    forecast = alpha * Y[t - 1] + beta * neighbours(Y, graph)[t - 1]
    return np.sum((Y[t] - forecast) ** 2)
    ### END SOLUTION


# %% tags=["check"]
lab.check(3, lambda: [year_error(graphs[0], 37), year_error(graphs[1], 30)])

# %% tags=["mistakes"]
mistakes = [
    ("Y[:t]", "Y[: t + 1]", "Your fit has seen the year that it forecasts."),
    ("Y[:t]", "Y", "You fit on all the years, the later ones included."),
    ("Y[:t]", "Y[: t - 1]", "Your fit leaves out the latest year that was known."),
    (
        "graph)[t - 1]",
        "graph)[t]",
        "Your forecast uses the neighbours' growth in the year forecast.",
    ),
    ("np.sum", "np.mean", "That is the mean over the countries, and the task asks for the sum."),
]

# %% [markdown]
# ## Task 4. Search (15 minutes)
#
# Score all 300 `graphs` on 2018, which is row 37. Set `winner` to the position of the graph with the least error; `np.argmin` finds it in a list. Then score them all on 2019. Set `beaten_by` to the number of graphs whose error in 2019 is smaller than that winner's.

# %% tags=["answer"]
# Set winner and beaten_by.
### BEGIN SOLUTION
in_2018 = np.array([year_error(graph, 37) for graph in graphs])
in_2019 = np.array([year_error(graph, 38) for graph in graphs])
winner = np.argmin(in_2018)
beaten_by = np.sum(in_2019 < in_2019[winner])
### END SOLUTION

# %% tags=["check"]
lab.check(4, lambda: [winner, beaten_by])

# %% tags=["mistakes"]
mistakes = [
    (
        "argmin(in_2018)",
        "argmin(in_2019)",
        "You choose the winner in 2019, the year that should test it.",
    ),
    ("in_2019 < ", "in_2019 <= ", "You count the winner among those that beat it."),
    ("in_2019 < ", "in_2019 > ", "You count the graphs that the winner beats."),
    (
        "in_2019[winner]",
        "in_2018[winner]",
        "You compare the others' errors in 2019 with the winner's in 2018.",
    ),
]

# %% tags=["show"]
plt.scatter(*np.transpose([[year_error(graph, t) for t in (37, 38)] for graph in graphs]), s=8)
plt.plot(
    year_error(graphs[winner], 37), year_error(graphs[winner], 38), "r*", ms=14, label="the winner"
)
plt.xlabel("Error in 2018")
plt.ylabel("Error in 2019")
plt.legend()
plt.show()
# %% [markdown]
# ## Task 5. Does the search last? (15 minutes)
#
# One year cannot tell skill from luck. For each row `t` from 29 to 38, choose the graph with the least error in row `t - 1`, and record its error in row `t`. Set `searched` to the list of those ten errors, oldest first.

# %% tags=["answer"]
# Set searched.
### BEGIN SOLUTION
searched = []
for t in range(29, 39):
    best = np.argmin([year_error(graph, t - 1) for graph in graphs])
    searched.append(year_error(graphs[best], t))
### END SOLUTION

# %% tags=["check"]
lab.check(5, lambda: searched)

# %% tags=["mistakes"]
mistakes = [
    ("graph, t - 1)", "graph, t)", "Each graph is chosen in the very year in which you score it."),
    (
        "graphs[best], t)",
        "graphs[best], t - 1)",
        "You record the error of the year that chose the graph, and not of the next.",
    ),
    (
        "graphs[best]",
        "graphs[winner]",
        "You keep the winner of 2018, which the earlier years could not have known.",
    ),
    ("range(29, 39)", "range(29, 38)", "Row 38 is missing: a `range` stops just before its end."),
]

# %% [markdown]
# ## Task 6. A rival with no search (10 minutes)
#
# The neighbours' mean may only stand in for the missing constant. So try the *complete* graph, in which every country is a neighbour of every other, though not of itself. Set `ratio` to the sum of `searched`, divided by the sum of that graph's errors in the same ten rows. `np.ones((12, 12))` is a table of ones, and `np.eye(12)` has ones only on its diagonal.

# %% tags=["answer"]
# Set ratio.
### BEGIN SOLUTION
complete = np.ones((12, 12)) - np.eye(12)
ratio = sum(searched) / sum(year_error(complete, t) for t in range(29, 39))
### END SOLUTION

# %% tags=["check"]
lab.check(6, lambda: ratio)

# %% tags=["mistakes"]
mistakes = [
    (
        "ratio = ",
        "ratio = 1 / sum(searched) ** 2 * sum(year_error(complete, t) for t in range(29, 39)) ** 2 * ",
        "The ratio is upside down.",
    ),
    ("range(29, 39)", "range(29, 38)", "The rival's errors lack row 38."),
]

# %% tags=["show"]
print("Of 300 graphs, so many beat the winner a year after it was chosen:")
for t, error in zip(range(29, 39), lab.array(searched), strict=True):
    print(1981 + t, sum(year_error(graph, t) < error - 1e-9 for graph in graphs))
print(f"Over the ten years, the ratio is {lab.array(ratio)[0]:.2f}.")

# %% [markdown]
# ## Task 7. Say what it means (10 minutes)
#
# A report prints the winning graph of 2018, and explains its links by trade and politics. What would you ask its author? Use your results, and remember that the winner was chosen on one year's twelve errors. Double-click the cell below, and answer in three or four sentences. Your teacher marks this one.

# %% [markdown] tags=["answer"]
# The winner was the best of 300 on only twelve numbers, so much of its lead may be luck. It happens to do well in 2019 too, but in some years most graphs beat the winner. Over ten years the search does not improve on a graph that links everyone, which holds no information about trade or politics. I would ask whether the same links win with other random graphs or in other years, and whether the search can find a network that was planted in simulated data.
