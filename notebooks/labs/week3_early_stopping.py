# %% [markdown]
# # Lab 3. Train a network, and stop it in time
#
# Today you build a small neural network, watch it learn noise, and stop it before it does. The reading is the chapter on neural forecasts of inflation.
#
# **This lab runs on stand-in data.** We may not pass on Iran's price index, so `inflation` is that of the United States, in percent a quarter, from 1960 to 2019. It teaches the method, and says nothing about Iran. The array `y` is the same series, standardised by its first 100 quarters.
#
# Run the cells in order, with Shift and Enter. In each task, replace `raise NotImplementedError()` by your code, and run the check below it. Any way that gives the right numbers passes. Keep the names that the task gives, and do not round.

# %% tags=["setup"]
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import econ_models as em
from econ_models.chapter import Lab

lab = Lab()
prices = em.load("us_macro", shipped=True)["CPIAUCSL"]
inflation = (100 * np.log(prices).diff())["1960":"2019"]
y = ((inflation - inflation[:100].mean()) / inflation[:100].std()).to_numpy()

# %% [markdown]
# ## Task 1. Lay out the rows (10 minutes)
#
# The network forecasts each value from the `lags` values before it. Complete `rows`, which returns two arrays, `X` and `target`. They have a row for each position `t` from `lags` to the last. In that row `target` is `values[t]`, and `X` holds `values[t-1]`, `values[t-2]` and so on, newest first.
#
# `np.column_stack` puts a list of arrays side by side, and `np.array` puts them one under another.


# %% tags=["answer"]
def rows(values, lags):
    ### BEGIN SOLUTION
    X = np.array([values[t - lags : t][::-1] for t in range(lags, len(values))])
    return X, values[lags:]
    ### END SOLUTION


# %% tags=["check"]
lab.check(1, lambda: [rows(y[:12].copy(), 3), rows(y[:9].copy(), 2)])

# %% tags=["mistakes"]
mistakes = [
    (
        "return X,",
        "return X.T,",
        "Your `X` is on its side. It should have a row for each position.",
    ),
    ("[::-1]", "", "Your lags are oldest first. The newest should be in the first column."),
    (
        "t - lags : t]",
        "t - lags + 1 : t + 1]",
        "Your first column is the target itself, which looks ahead.",
    ),
    ("return X, values[lags:]", "return values[lags:], X", "Return `X` first, and then `target`."),
]

# %% [markdown]
# We use five lags. As in the paper, the first 100 rows are dealt alternately into *training* rows, which estimate the weights, and *validation* rows, which tell us when to stop. The later rows are the *test*.

# %%
X, target = map(lab.array, rows(y, 5))
X = X.reshape(-1, 5)
training, validation, test = slice(0, 100, 2), slice(1, 100, 2), slice(100, None)
X[training].shape, target[training].shape

# %% [markdown]
# ## Task 2. The network (15 minutes)
#
# A network with $K$ *hidden units* forecasts from a row $x$ by
#
# $$\hat y = b + \sum_{k=1}^{K} v_k \tanh\Big(a_k + \sum_i W_{k,i}\, x_i\Big).$$
#
# Complete `network`, which returns one forecast for each row of `X`. `W` has a row for each unit and a column for each lag, `a` and `v` have one number for each unit, and `b` is a number. In NumPy, `A @ B` is the matrix product, `A.T` the transpose, and `np.tanh` works on a whole array.


# %% tags=["answer"]
def network(X, W, a, v, b):
    ### BEGIN SOLUTION
    return b + np.tanh(a + X @ W.T) @ v
    ### END SOLUTION


# %% tags=["check"]
lab.check(2, lambda: network(X[:6], X[10:15].copy(), y[20:25], y[30:35], 0.5))

# %% tags=["mistakes"]
mistakes = [
    ("W.T", "W", "You have the rows and the columns of `W` the other way round."),
    ("np.tanh(a + X @ W.T)", "(a + np.tanh(X @ W.T))", "The constants `a` belong inside the tanh."),
    ("np.tanh(", "(", "Without the tanh, this is only a linear regression."),
    ("b + ", "", "The constant `b` is missing."),
]

# %% [markdown]
# Our network has five units, and so 36 *weights*, which we keep in one vector `theta`. Training also needs the *Jacobian*: the derivative of each row's forecast by each weight. These helpers call your `network`.


# %%
def predict(theta, which):
    W, a, v, b = theta[:25].reshape(5, 5), theta[25:30], theta[30:35], theta[35]
    return np.ravel(network(X[which], W, a, v, b))


def jacobian(theta, which):
    nudges = 1e-4 * np.eye(36)
    return (
        np.column_stack([predict(theta + d, which) - predict(theta - d, which) for d in nudges])
        / 2e-4
    )


def mse(theta, which):
    return np.mean((target[which] - predict(theta, which)) ** 2)


starts = np.random.default_rng(0).uniform(-0.3, 0.3, size=(10, 36))  # ten sets of random weights

# %% [markdown]
# ## Task 3. One step of training (15 minutes)
#
# The method of Levenberg and Marquardt adds $(J'J + \mu I)^{-1} J'e$ to the weights. Here $J$ is the Jacobian on the training rows, and $e$ is `target` less the forecasts on those rows. Complete `step`, which returns the new weights, and leaves `theta` as it was.
#
# `np.eye(36)` is $I$, and `np.linalg.solve(A, z)` is $A^{-1} z$.


# %% tags=["answer"]
def step(theta, mu):
    ### BEGIN SOLUTION
    J, e = jacobian(theta, training), target[training] - predict(theta, training)
    return theta + np.linalg.solve(J.T @ J + mu * np.eye(36), J.T @ e)
    ### END SOLUTION


# %% tags=["check"]
lab.check(3, lambda: [[step(theta, 3), theta] for theta in starts[:1].copy()])

# %% tags=["mistakes"]
mistakes = [
    ("mu * ", "5 * ", "Your function ignores its argument `mu`."),
    ("theta + np", "theta - np", "Your step goes uphill. Check the sign of the errors."),
    ("theta + np", "np", "That is the change in the weights, and not the new weights."),
    ("training", "slice(0, 100)", "Your step also uses the validation rows."),
    (
        "mu * np.eye(36)",
        "mu",
        "You add `mu` to every entry of the matrix, and not only to its diagonal.",
    ),
    (
        "return theta + np.linalg.solve(J.T @ J + mu * np.eye(36), J.T @ e)",
        "theta += np.linalg.solve(J.T @ J + mu * np.eye(36), J.T @ e)\n    return theta",
        "Your function changes `theta` itself, as `+=` does.",
    ),
]

# %% [markdown]
# Each step is called an *epoch*. `train` takes 60 of them, and keeps the weights after each. So `path[0]` is the start, and `path[k]` the weights after `k` epochs.


# %%
def train(theta):
    path = [theta]
    for _ in range(60):
        path.append(lab.array(step(path[-1], mu=5)))
    return path


path = train(starts[0])

# %% tags=["show"]
for name, which in {"training rows": training, "validation rows": validation}.items():
    plt.plot([mse(theta, which) for theta in path], label=name)
plt.xlabel("Epoch")
plt.ylabel("Mean squared error")
plt.yscale("log")
plt.legend()
plt.show()

# %% [markdown]
# ## Task 4. Stop early (10 minutes)
#
# The error on the training rows keeps falling, but that on the validation rows turns. Complete `stop_at`. It takes a list of errors, one for each epoch from 0, and returns the last epoch before the error first rises. If it never rises, that is the last epoch of all. For `[5, 3, 4, 1]` the answer is 1.


# %% tags=["answer"]
def stop_at(errors):
    ### BEGIN SOLUTION
    for epoch in range(len(errors) - 1):
        if errors[epoch + 1] > errors[epoch]:
            return epoch
    return len(errors) - 1
    ### END SOLUTION


# %% tags=["check"]
lab.check(
    4, lambda: [stop_at(e) for e in ([9, 7, 6, 8, 2], [4, 5, 1], [6, 5, 4, 3], [5, 4, 4, 3, 7])]
)

# %% tags=["mistakes"]
mistakes = [
    ("return epoch", "return epoch + 1", "That is the epoch at which the error has already risen."),
    (
        "return epoch",
        "return int(np.argmin(errors))",
        "That is the least error of all, which may come after the first rise.",
    ),
    ("return len(errors) - 1", "return None", "What if the error never rises?"),
    (
        "return len(errors) - 1",
        "return len(errors)",
        "If the error never rises, your answer is one past the last epoch.",
    ),
    ("] > errors", "] >= errors", "An error that stays the same has not risen."),
]

# %% [markdown]
# ## Task 5. Did stopping help? (20 minutes)
#
# One start proves little, so use all 10 rows of `starts`. Train from each, and let `stop_at` choose an epoch from the errors on the validation rows. Set `stopped` to the mean, over the starts, of those weights' MSE on the test rows. Set `unstopped` to the same for the weights after all 60 epochs.

# %% tags=["answer"]
# Set stopped and unstopped.
### BEGIN SOLUTION
scores = []
for start in starts:
    weights = train(start)
    epoch = stop_at([mse(theta, validation) for theta in weights])
    scores.append([mse(weights[epoch], test), mse(weights[-1], test)])
stopped, unstopped = np.mean(scores, axis=0)
### END SOLUTION

# %% tags=["check"]
lab.check(5, lambda: [stopped, unstopped])

# %% tags=["mistakes"]
mistakes = [
    ("stop_at(", "np.argmin(", "You take the least error of all, and not the rule of `stop_at`."),
    (
        "mse(theta, validation)",
        "mse(theta, test)",
        "The test rows choose your epoch, so they are no longer a test.",
    ),
    (
        "mse(theta, validation)",
        "mse(theta, training)",
        "The training rows choose your epoch, but their error hardly ever rises.",
    ),
    (
        "], test)",
        "], validation)",
        "You score the validation rows, which chose the epoch, and not the test rows.",
    ),
    ("in starts:", "in starts[:1]:", "That is the first start alone."),
]

# %% [markdown]
# ## Task 6. Set it against a straight line (10 minutes)
#
# Regress `target` on a constant and the five columns of `X`, using the first 100 rows. That is an AR(5), which needs no validation rows. Set `linear` to its MSE on the test rows. `np.linalg.lstsq(regressors, z)[0]` gives the coefficients.

# %% tags=["answer"]
# Set linear.
### BEGIN SOLUTION
regressors = np.column_stack([np.ones(len(X)), X])
coefficients = np.linalg.lstsq(regressors[:100], target[:100])[0]
linear = np.mean((target[test] - regressors[test] @ coefficients) ** 2)
### END SOLUTION

# %% tags=["check"]
lab.check(6, lambda: linear)

# %% tags=["mistakes"]
mistakes = [
    (
        "[:100]",
        "[training]",
        "You fit on the training rows alone. Give the rival all of the first 100.",
    ),
    ("[:100]", "", "Your regression has seen the test rows."),
    ("np.ones(len(X)), X", "X", "Your regression has no constant."),
]

# %% tags=["show"]
print(f"Test MSE: stopped {stopped:.3f}, not stopped {unstopped:.3f}, AR(5) {linear:.3f}")

# %% [markdown]
# ## Task 7. Say what it means (10 minutes)
#
# Does stopping early help here, and does the network beat the AR? The first row forecasts 1961Q2, and we dealt the rows alternately. Which quarters of the year does the network train on, and why would that matter for a series with strong seasons? Double-click the cell below, and answer in three or four sentences. Your teacher marks this one.

# %% [markdown] tags=["answer"]
# Stopping early lowers the test error, and brings the network close to the AR(5). A mean hides a good deal: one start stops at once, untrained, and most of the others do better than the AR. We have not tested any gap, so we cannot say that either is the better. A year has an even number of quarters, so alternate rows put the same two seasons, Q2 and Q4, in training every year, and the other two in validation. With strong seasons, as in Iran, the network may never learn the other two, and dropping one observation swaps the pairs.
