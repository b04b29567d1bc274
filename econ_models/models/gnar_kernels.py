"""All 16 network models on each of many graphs, from one set of cross-products per graph.

Cross-products are indexed: own lags 0 and 1; neighbours 2 (lag 1, stage 1), 3 (lag 1, stage 2),
4 (lag 2, stage 1) and 5 (lag 2, stage 2); the outcome 6. Local alphas are partialled out node by
node, so no system is larger than 6 x 6.
"""

import numpy as np

from econ_models.models.compiled import kernel

# As in models/linear.py. A cached kernel would not see a change to a constant in another file.
COLLINEAR = 1e-12

OUTCOME = 6


@kernel
def _neighbour_means(edges: np.ndarray, stacked: np.ndarray, means: np.ndarray) -> None:
    """means[stage, node, t]. A row of `stacked` is a node's values, then its 0/1 observed flags."""
    nodes, periods = means.shape[1], means.shape[2]
    linked = np.zeros((nodes, nodes), np.uint8)
    pair = 0
    for i in range(nodes):
        for q in range(i + 1, nodes):
            linked[i, q] = linked[q, i] = edges[pair]
            pair += 1
    second = np.empty(nodes, np.uint8)
    sums = np.empty((2, 2 * periods))
    for i in range(nodes):
        second[:] = 0
        sums[:] = 0.0
        for q in range(nodes):
            if linked[i, q]:
                for r in range(nodes):
                    second[r] |= linked[q, r]
        for q in range(nodes):
            if q != i and (linked[i, q] or second[q]):
                stage = 0 if linked[i, q] else 1
                for t in range(2 * periods):
                    sums[stage, t] += stacked[q, t]
        for stage in range(2):
            for t in range(periods):
                means[stage, i, t] = sums[stage, t] / max(sums[stage, periods + t], 1.0)


@kernel
def _cross_products(
    stacked: np.ndarray, means: np.ndarray, usable: np.ndarray, products: np.ndarray
) -> None:
    """Fill the entries of products[order, node] that depend on the graph (upper triangle)."""
    for i in range(means.shape[1]):
        x, near, far, keep = stacked[i], means[0, i], means[1, i], usable[0, i]
        p02 = p22 = p26 = 0.0
        for t in range(means.shape[2] - 1):
            z = near[t] * keep[t + 1]
            p02 += x[t] * z
            p22 += z * z
            p26 += z * x[t + 1]
        products[0, i, 0, 2], products[0, i, 2, 2], products[0, i, 2, OUTCOME] = p02, p22, p26
        keep = usable[1, i]
        for column in range(4):
            source = means[column % 2, i, 1 - column // 2 :]
            p0 = p1 = p2 = p3 = p4 = p5 = p6 = 0.0
            for t in range(means.shape[2] - 2):
                z = source[t] * keep[t + 2]
                p0 += z * x[t + 1]
                p1 += z * x[t]
                p2 += z * near[t + 1]
                p3 += z * far[t + 1]
                p4 += z * near[t]
                p5 += z * far[t]
                p6 += z * x[t + 2]
            block, c = products[1, i], column + 2
            block[0, c], block[1, c], block[2, c], block[3, c] = p0, p1, p2, p3
            block[4, c], block[5, c], block[c, OUTCOME] = p4, p5, p6


@kernel
def _solve(
    gram: np.ndarray, raw: np.ndarray, terms: np.ndarray, count: int, work: np.ndarray
) -> bool:
    """Sweep `terms`: `work` gets minus the inverse, the coefficients and, last, the RSS."""
    for a in range(count + 1):
        for b in range(a, count + 1):
            row, column = terms[a] if a < count else OUTCOME, terms[b] if b < count else OUTCOME
            work[a, b] = work[b, a] = gram[row, column]
    for k in range(count):
        if not work[k, k] > COLLINEAR * raw[terms[k], terms[k]]:
            return False
        inverse = 1.0 / work[k, k]
        for a in range(count + 1):
            if a != k:
                factor = work[a, k] * inverse
                for b in range(count + 1):
                    if b != k:
                        work[a, b] -= factor * work[k, b]
        for a in range(count + 1):
            work[a, k] = work[k, a] = work[a, k] * inverse
        work[k, k] = -inverse
    return True


@kernel
def forecast_graphs(
    edges: np.ndarray,
    stacked: np.ndarray,
    usable: np.ndarray,
    own_products: np.ndarray,
    own_inverses: np.ndarray,
    models: np.ndarray,
    freedom: np.ndarray,
    critical: np.ndarray,
) -> np.ndarray:
    """One-step forecasts [graph, model, node]; NaN where a model cannot be estimated.

    A row of `models` is (order - 1, is local, number of terms, the terms...). `own_inverses` is
    zero for a node without local alphas. A coefficient is kept if t squared exceeds `critical`.
    """
    nodes, periods = len(stacked), stacked.shape[1] // 2
    forecasts = np.full((len(edges), len(models), nodes), np.nan)
    means, products = np.empty((2, nodes, periods)), own_products.copy()
    pooled, partial = np.empty((2, 7, 7)), np.empty((2, 7, 7))
    loadings, latest, work = np.empty((2, nodes, 2, 7)), np.empty((nodes, 6)), np.empty((7, 7))
    for graph in range(len(edges)):
        _neighbour_means(edges[graph], stacked, means)
        _cross_products(stacked, means, usable, products)
        pooled[:] = 0.0
        partial[:] = 0.0
        for i in range(nodes):
            for lag in range(2):
                latest[i, lag] = stacked[i, periods - 1 - lag]
                latest[i, 2 + 2 * lag] = means[0, i, periods - 1 - lag]
                latest[i, 3 + 2 * lag] = means[1, i, periods - 1 - lag]
            for order in range(2):
                block, inverse, load = (
                    products[order, i],
                    own_inverses[order, i],
                    loadings[order, i],
                )
                for a in range(7):
                    for b in range(a, 7):
                        pooled[order, a, b] += block[a, b]
                if inverse[0, 0] > 0:
                    for b in range(2, 7):
                        load[0, b] = inverse[0, 0] * block[0, b] + inverse[0, 1] * block[1, b]
                        load[1, b] = inverse[1, 0] * block[0, b] + inverse[1, 1] * block[1, b]
                        for a in range(2, b + 1):
                            explained = block[0, a] * load[0, b] + block[1, a] * load[1, b]
                            partial[order, a, b] += block[a, b] - explained
        for model in range(len(models)):
            order, local, count = models[model, 0], models[model, 1], models[model, 2]
            terms = models[model, 3:]
            gram = partial[order] if local else pooled[order]
            if freedom[model] < 1 or not _solve(gram, pooled[order], terms, count, work):
                continue
            threshold = critical[model] * max(work[count, count], 0.0) / freedom[model]
            for i in range(nodes):
                total = 0.0
                for a in range(count):
                    if work[a, count] ** 2 > -threshold * work[a, a]:
                        total += work[a, count] * latest[i, terms[a]]
                if local and own_inverses[order, i, 0, 0] == 0:
                    continue
                for lag in range(local * (order + 1)):
                    alpha = loadings[order, i, lag, OUTCOME]
                    spread = own_inverses[order, i, lag, lag]
                    for a in range(count):
                        loading = loadings[order, i, lag, terms[a]]
                        alpha -= loading * work[a, count]
                        if threshold > 0:
                            for b in range(count):
                                spread -= loading * work[a, b] * loadings[order, i, lag, terms[b]]
                    if alpha**2 > threshold * spread:
                        total += alpha * latest[i, lag]
                forecasts[graph, model, i] = total
    return forecasts
