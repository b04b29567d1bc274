"""The checks of a lab. They know each answer, and each usual mistake, only by a fingerprint."""

import base64
import hashlib
import json
import math
import numbers
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from econ_models.chapter.notebooks import published

_TOLERANCE, NEARBY = 1e-5, (0, -1, 1)
ROUNDED = "But take out the rounding, since later tasks need every digit."


class NotYet(AssertionError):
    """A check has failed. A notebook shows the message without a traceback."""

    def _render_traceback_(self) -> list[str]:
        return [str(self)]


class Lab:
    """The checks of one lab. `econ-models course` fills in the `key`.

    Without a key, as in the lab's source, a check only keeps the `answer` that it is given.
    """

    def __init__(self, key: str = "") -> None:
        self._key = json.loads(zlib.decompress(base64.b64decode(key))) if key else None
        self.answer: list[float | str] = []

    def check(self, task: int, probe: Callable[[], Any]) -> None:
        """Say whether `probe()` is the answer to the task. If it is not, raise with a hint."""
        try:
            with np.errstate(all="ignore"):
                found = list(_flat(probe()))
            self.answer = [each for each in found if each != "none"] or found
        except NotImplementedError:
            raise NotYet(
                "Replace `raise NotImplementedError()` by your code, and run it."
            ) from None
        except NameError as error:
            raise NotYet(
                f"Python says: {error}. Check the spelling, and run the cells above."
            ) from None
        if self._key is None:
            return
        count, hints = self._key[str(task)]
        known = [hints[mark] for mark in marks(self.answer, NEARBY) if mark in hints]
        if "" not in known and ROUNDED not in known:
            raise NotYet(f"Not yet. {known[0] if known else _general_hint(self.answer, count)}")
        print(f"Task {task} is right.", *[ROUNDED] * ("" not in known))

    @staticmethod
    def array(answer: Any) -> np.ndarray:
        """An answer's numbers as a flat array, however they were held, without the empty ones."""
        return np.array([each for each in _flat(answer) if not isinstance(each, str)])

    @staticmethod
    def printed(paper: str, table: str) -> pd.DataFrame:
        """A table that a paper printed."""
        return pd.DataFrame(published(paper)[table])

    @staticmethod
    def by_row(forecasts: Any, data: pd.Series) -> list:
        """Forecasts with the rows of `data` in which they stand, so that dates count too."""
        if isinstance(forecasts, pd.DataFrame) and forecasts.shape[1] == 1:
            forecasts = forecasts.iloc[:, 0]
        if not isinstance(forecasts, pd.Series) or not forecasts.index.isin(data.index).any():
            raise NotYet("Not yet. Return a pandas Series, with the labels of the data's periods.")
        if (made := forecasts.dropna()).map(np.ndim).any():
            raise NotYet("Not yet. Each row holds a list or an array. Take the number out of it.")
        return [data.index.get_indexer(made.index), made]

    @staticmethod
    def faults(method: Callable[[pd.Series, int], Any], series: pd.Series, least: int) -> str:
        """What is wrong with a student's own method and series, as one word."""
        if not isinstance(series, pd.Series) or series.hasnans or len(series) < least:
            return "series"

        def forecasts() -> np.ndarray:
            return np.ravel(method(past.copy(), 3)).astype(float)

        past, kept = series.iloc[:20].copy(), series.copy()
        if len(before := forecasts()) != 3 or not np.isfinite(before).all():
            return "shape"
        if not np.allclose(before, forecasts()):
            return "random"
        try:
            series.iloc[20:] = 2 * kept.iloc[20:] + 1
            return "sound" if np.allclose(before, forecasts()) else "future"
        finally:
            series.iloc[:] = kept


def marks(answer: list[float | str], nearby: Iterable[int] = (0,)) -> Iterator[str]:
    """An answer's fingerprint, and perhaps those of answers that differ only by rounding."""
    values = np.array([each for each in answer if not isinstance(each, str)])
    weights = 1 + np.arange(1, len(values) + 1) * math.sqrt(2) % 1
    # On this scale each number counts by its relative error, unless it is next to zero.
    total = round(weights @ np.arcsinh(1000 * values) / _TOLERANCE)
    words = [each for each in answer if isinstance(each, str)]
    for step in nearby:
        yield hashlib.sha256(repr((len(answer), words, total + step)).encode()).hexdigest()[:12]


def packed(key: Mapping[int, tuple[int, dict[str, str]]]) -> str:
    """For each task: how long its answer is, and a hint for each fingerprint. "" means right."""
    return base64.encodebytes(zlib.compress(json.dumps(key).encode())).decode()


def _flat(answer: Any) -> Iterator[float | str]:
    """Numbers and words, however they were held. Empty values are passed over."""
    if isinstance(answer, pd.DataFrame):
        answer = answer.to_numpy()
    if isinstance(answer, np.ndarray):
        answer = answer.tolist()
    if isinstance(answer, numbers.Real | np.bool_):
        value = float(answer)
        yield from [value] if math.isfinite(value) else [] if math.isnan(value) else ["inf"]
    elif isinstance(answer, Iterable) and not isinstance(answer, str):
        for each in answer.values() if isinstance(answer, Mapping) else answer:
            yield from _flat(each)
    else:
        yield str(answer).strip().casefold()


def _general_hint(answer: list[float | str], count: int) -> str:
    if "none" in answer:
        return "Part of your answer is None. Does your function end with `return`?"
    if len(answer) != count:
        size = "more" if len(answer) > count else "fewer"
        return f"Your code gives {size} values than are wanted. Print its result, and count them."
    return (
        "It gives as many values as are wanted, but other values. Go through the task a sentence "
        "at a time, and print what your code does for each, with its shape."
    )
