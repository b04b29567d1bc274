"""A study run under every reading of its paper and many seeds, so that luck decides nothing."""

import itertools
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Self

import numpy as np
import pandas as pd

from econ_models.errors import InputError, check_choice, check_count
from econ_models.evaluation.verdicts import Part, judge
from econ_models.parallel import run_tasks, task_rng

Experiment = Callable[..., Mapping[str, float]]


@dataclass(frozen=True)
class Choice:
    """Something that a paper leaves open.

    Args:
        name: The keyword under which an experiment gets the option.
        question: What is open, as a reader would ask it.
        options: Each defensible answer, with the reason for it.
    """

    name: str
    question: str
    options: Mapping[Any, str]

    def __post_init__(self) -> None:
        if not isinstance(self.options, Mapping) or not self.options:
            raise InputError(
                f"Give the options of '{self.name}' with their reasons, as in "
                '{1: "As in its Table 2.", 4: "As in its text."}.'
            )

    def __deepcopy__(self, memo: dict) -> Self:
        return self  # pandas copies a table's `attrs` at every step


@dataclass(frozen=True)
class Grid:
    """Every reading of a paper, which is one option of each choice, times a number of seeds.

    Args:
        choices: What the paper leaves open.
        seeds: How many seeds each reading gets; None where nothing is random.
        seed: The one from which all of them are spawned.

    >>> sign = em.Choice("sign", "Up or down?", {"+1": "One reason.", "-1": "Another."})
    >>> em.Grid([sign], seeds=20).run(lambda seed, sign: {"x": int(sign)}).shape
    (40, 1)
    """

    choices: Sequence[Choice] = ()
    seeds: int | None = None
    seed: int = 0

    def __post_init__(self) -> None:
        if self.seeds is not None:
            check_count("seeds", self.seeds)

    @property
    def readings(self) -> list[dict[str, Any]]:
        names = [choice.name for choice in self.choices]
        combinations = itertools.product(*(choice.options for choice in self.choices))
        return [dict(zip(names, options, strict=True)) for options in combinations]

    def only(self, *names: str) -> Self:
        """The grid of an experiment on which the other choices have no bearing."""
        for name in names:
            check_choice("choice", name, [choice.name for choice in self.choices])
        return replace(self, choices=[each for each in self.choices if each.name in names])

    def without(self, *options: Any) -> Self:
        """The grid of an experiment that these options make no sense for."""
        for option in options:
            check_choice("option", option, [o for choice in self.choices for o in choice.options])
        kept = [{o: why for o, why in c.options.items() if o not in options} for c in self.choices]
        choices = zip(self.choices, kept, strict=True)
        return replace(self, choices=[replace(each, options=left) for each, left in choices])

    def seed_of(self, number: int) -> int:
        return int(task_rng(self.seed, number).integers(2**31))

    def run(
        self,
        experiment: Experiment,
        claims: Iterable[Sequence[Part]] = (),
        jobs: int | None = None,
        threads: bool = False,
    ) -> pd.DataFrame:
        """A row for each reading and seed, with the numbers of `experiment(seed, **reading)`.

        If one of `claims` comes out as a close call, the seeds are doubled. One worker takes all
        the readings of a seed, so an experiment can remember what they share. A run that the data
        does not allow is a row of NaN. Where nothing is random, the experiment gets no seed.
        The table keeps the choices in its `attrs`, from which a page explains them.
        """
        work = partial(self._rows, experiment, jobs=jobs, threads=threads)
        runs = work(range(self.seeds or 1))
        if self.seeds and any(judge(runs, parts).close for parts in claims):
            runs = pd.concat([runs, work(range(self.seeds, 2 * self.seeds))])
        runs.attrs["choices"] = list(self.choices)
        return runs

    def _rows(
        self, experiment: Experiment, numbers: range, jobs: int | None, threads: bool
    ) -> pd.DataFrame:
        readings = self.readings
        if self.seeds:
            tasks = [((self.seed_of(number),), readings) for number in numbers]
        else:
            tasks = [((), [reading]) for reading in readings]  # type: ignore[misc]
        done = run_tasks(partial(_attempt, experiment), tasks, "Grid", jobs, threads)
        outcomes = [outcome for each in done for outcome in each]
        if all(isinstance(outcome, InputError) for outcome in outcomes):
            raise outcomes[0]  # type: ignore[misc]
        index = pd.MultiIndex.from_tuples(
            [(*reading.values(), number) for number in numbers for reading in readings],
            names=[*(choice.name for choice in self.choices), "seed"],
        )
        return pd.DataFrame([{} if isinstance(o, InputError) else o for o in outcomes], index)


def _attempt(experiment: Experiment, task: tuple) -> list[dict[str, Any] | InputError]:
    outcomes: list[dict[str, Any] | InputError] = []
    for reading in task[1]:
        try:
            outcomes.append(dict(experiment(*task[0], **reading)))
        except InputError as error:
            outcomes.append(error)
    return outcomes


def over_seeds(runs: pd.DataFrame) -> dict[tuple, dict[str, Any]]:
    """For each reading of a grid whose runs hold arrays of losses, their means over the seeds.

    >>> runs = em.Grid([em.Choice("k", "Which?", {2: "A reason."})], 3).run(
    ...     lambda seed, k: {"losses": k * np.ones(2)}
    ... )
    >>> em.over_seeds(runs)
    {(2,): {'losses': array([2., 2.])}}
    """
    grouped: dict[tuple, list] = {}
    for key, row in runs.dropna().iterrows():
        grouped.setdefault(key[:-1], []).append(row)
    return {
        reading: {name: np.mean([row[name] for row in rows], axis=0) for name in runs}
        for reading, rows in grouped.items()
    }


def pick(runs: Any, **options: Any) -> Any:
    """The runs that take these options, without the levels of those choices."""
    return runs.xs(tuple(options.values()), level=list(options))
