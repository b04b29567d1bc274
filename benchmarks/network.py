"""The network search against the bare least-squares calls that a plain loop would make."""

from collections.abc import Iterator
from functools import partial

import numpy as np

import econ_models as em
from benchmarks.timing import Row, measure
from econ_models.chapter.notebooks import published

WIDTHS = (1, 2, 2, 3, 4, 4, 5, 6, 18, 19, 36, 37, 38, 38, 39, 40)
PEER_GRAPHS = 300


def run(scale: int) -> Iterator[Row]:
    world, graphs = em.load("world_growth"), 10_000 * scale
    panel = world.loc["1980":, published("network_gdp")["countries"]]
    em.search_networks(panel, 10)
    rng = np.random.default_rng(0)
    designs, target = [rng.normal(size=(594, width)) for width in WIDTHS], rng.normal(size=594)
    peer = measure(lambda: [np.linalg.lstsq(x, target)[0] for x in designs * PEER_GRAPHS])
    for level in (None, 0.05):
        ours = measure(partial(em.search_networks, panel, graphs, significance=level), 3)
        task = f"Search, {graphs:,} graphs, `significance={level}`"
        yield Row(task, ours, "`lstsq`", peer.seconds * graphs / PEER_GRAPHS)
    ours = measure(lambda: em.search_networks(world, graphs))
    yield Row(f"Search, {graphs:,} graphs, 202 countries", ours)
