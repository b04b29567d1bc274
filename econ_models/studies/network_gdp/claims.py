"""What makes each of the paper's claims true in one run, and how often luck alone would do it.

That is learnt on simulated panels whose true network is known, with the paper's size and estimates.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
from scipy.stats import binom

from econ_models.evaluation.power import Power, chance_and_power
from econ_models.evaluation.verdicts import Part
from econ_models.models.gnar import GNAR
from econ_models.models.gnar_search import RandomGraphs, search_networks
from econ_models.parallel import run_tasks, task_rng
from econ_models.studies.network_gdp.experiments import about_the_models

LENGTHS = (40, 80, 160, 320, 640, 1280)
SCORING = ("one year", "every year")


def enough_edges(named: int, edge_probability: float) -> int:
    """The least number of the named edges that chance gives at most one time in ten."""
    return int(binom.isf(0.1, named, edge_probability)) + 1


def parts(paper: Mapping[str, Any], named: int, edge_probability: float) -> dict[str, list[Part]]:
    over_ar, (low, high) = 100 * paper["gain_over_ar"], paper["gain_over_var"]
    gain, least = "GNAR's gain over the {} (%)", enough_edges(named, edge_probability)
    over_var = Part.size("The gain is 81% or 89%", "gain over VAR", gain.format("VAR"), 100 * high)
    return {
        "beats_ar": [
            Part.size("The gain is about 36%", "gain over AR", gain.format("AR"), over_ar)
        ],
        "beats_var": [
            replace(over_var, above=75 * low, below=math.inf),  # either printed digit will do
            Part(
                "The VAR is the worse rival", "VAR over AR", "The VAR's error ÷ the AR's", above=1
            ),
        ],
        "local_better": [
            Part(
                "Local alphas do better", "local over global", "Local error ÷ global error", below=1
            )
        ],
        "winning_model": [
            Part(
                "GNAR(2,[1,1]) wins",
                "rank",
                "Its rank among the 16 models",
                below=1.5,
                published=1,
                direction=(0, 3.5),
            )
        ],
        "meaningful_graph": [
            Part(
                "The paper's edges come back",
                "named edges",
                "Named edges in our winning graph",
                above=least - 0.5,
                published=named,
            )
        ],
    }


def plant(paper: Mapping[str, Any], rng: np.random.Generator) -> nx.Graph:
    return nx.gnm_random_graph(len(paper["countries"]), paper["edges"], int(rng.integers(2**31)))


def simulate(model: GNAR, params: Any, periods: int, rng: np.random.Generator) -> pd.DataFrame:
    return model.simulate(list(params), periods, seed=int(rng.integers(2**31)))


class Candidates:
    """Many graphs under the true model, global GNAR(2,[1,1]), which is generous to the search.

    With no gaps, each regression needs only the panel's cross-products, so length costs nothing.
    """

    def __init__(self, linked: np.ndarray) -> None:
        self.linked = linked
        self._weights = (linked / np.maximum(linked.sum(axis=2, keepdims=True), 1)).astype("f4")
        self._flat = self._weights.reshape(len(linked), -1)
        self._squares = (self._weights.transpose(0, 2, 1) @ self._weights).reshape(len(linked), -1)

    def errors(self, panel: np.ndarray) -> np.ndarray:
        """Each graph's squared error in the last row, and in all those that it was fitted to."""
        lagged = np.stack([panel[1:-2], panel[:-3], panel[2:-1]])  # lag 1, lag 2, outcome
        moments = np.einsum("ati,btj->abij", lagged, lagged, optimize=True).astype("f4")
        flat, count = moments.reshape(9, -1).T, len(self.linked)
        own = np.broadcast_to(np.einsum("abii->ab", moments), (count, 3, 3))
        mixed = (self._flat @ flat).reshape(-1, 3, 3)[:, :, :2]
        both = (self._squares @ flat).reshape(-1, 3, 3)[:, :2, :2]
        gram = np.block([[own[:, :2, :2], mixed[:, :2]], [mixed[:, :2].transpose(0, 2, 1), both]])
        cross = np.hstack([own[:, 2, :2], mixed[:, 2]])
        fit = np.linalg.solve(gram + 1e-6 * np.eye(4), cross[..., None])[..., 0]
        latest = panel[[-2, -3]].T.astype("f4")
        neighbours = (self._weights.reshape(-1, len(latest)) @ latest).reshape(count, -1, 2)
        forecast = fit[:, :2] @ latest.T + np.einsum("gij,gj->gi", neighbours, fit[:, 2:])
        in_sample = own[:, 2, 2] - (fit * cross).sum(axis=1)
        return np.array([((panel[-1] - forecast) ** 2).sum(axis=1), in_sample])


def recovery(
    paper: Mapping[str, Any],
    graphs: int,
    edge_probability: float,
    trials: int,
    seed: int,
    jobs: int | None = None,
) -> pd.DataFrame:
    """For each trial, length and way of scoring: the percent of the true edges that the best random
    graph has, and whether the true graph would have beaten it."""
    nodes = len(paper["countries"])
    flags = RandomGraphs(tuple(range(nodes)), edge_probability, seed).edges(range(graphs))
    linked = np.zeros((graphs, nodes, nodes), bool)
    linked[:, *np.triu_indices(nodes, 1)] = flags
    trial = partial(_recover, paper, Candidates(linked | linked.transpose(0, 2, 1)), seed)
    done = run_tasks(trial, range(trials), "Planted graphs", jobs, threads=True)
    columns = ["trial", "years", "scoring", "edges found", "truth wins"]
    return pd.DataFrame([row for rows in done for row in rows], columns=columns)


def _recover(paper: Mapping[str, Any], random: Candidates, seed: int, trial: int) -> list[tuple]:
    graph = plant(paper, rng := task_rng(seed, 2, trial))
    true = nx.to_numpy_array(graph).astype(bool)
    panel = simulate(GNAR(graph), paper["params"].values(), max(LENGTHS), rng).to_numpy()
    rows = []
    for years in LENGTHS:
        errors, truth = (c.errors(panel[: years - 1]) for c in (random, Candidates(true[None])))
        for scoring, each, own in zip(SCORING, errors, truth, strict=True):
            found = 100 * random.linked[each.argmin()][true].mean()
            rows.append((trial, years, scoring, found, 100 * (own[0] < each.min())))
    return rows


def power_on_edges(
    found: pd.DataFrame, named: int, least: int, edge_probability: float, seed: int
) -> Power:
    """Of the test that the winner holds `least` of `named` edges, if they are false or true."""
    paper_like = found[(found.years == LENGTHS[0]) & (found.scoring == SCORING[0])]
    shares = paper_like["edges found"].to_numpy() / 100

    def trial(rng: np.random.Generator) -> tuple:
        return tuple(rng.binomial(named, [edge_probability, rng.choice(shares)]) >= least)

    return chance_and_power(trial, 2000, seed)


def power_on_models(
    paper: Mapping[str, Any], parts: Sequence[Any], graphs: int, trials: int, seed: int
) -> Power:
    """Of the rules on local alphas and on the winning order.

    Both claims are false of a pooled AR(2), which has no network. For power, the paper's model
    makes the data, with each country's first alpha drawn from 0 to twice the published one.
    """
    alpha1, beta1, alpha2, beta2 = paper["params"].values()

    def answers(panel: pd.DataFrame, rng: np.random.Generator) -> np.ndarray:
        search = search_networks(panel, graphs, seed=int(rng.integers(2**31)), jobs=1)
        found = about_the_models(search)
        return np.array([part.true(found[part.measure]) for part in parts])

    def trial(rng: np.random.Generator) -> tuple:
        graph, years = plant(paper, rng), LENGTHS[0] - 1
        own = rng.uniform(0, 2 * alpha1, len(graph))
        # Each country's second alpha makes up the difference, so that all stay stationary.
        local = [*own, beta1, *(alpha1 + alpha2 - own), beta2]
        false = simulate(GNAR(graph, (0, 0)), [alpha1, alpha2], years, rng)
        true = simulate(GNAR(graph, global_alpha=False), local, years, rng)
        return answers(false, rng), answers(true, rng)

    return chance_and_power(trial, trials, seed)
