"""A forecast's numbers on the terminal, before the report that takes longer."""

import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from econ_models.chapter.notebooks import parameters_of
from econ_models.chapter.parameters import check
from econ_models.data.periods import calendar_of, label
from econ_models.data.reader.read import read
from econ_models.errors import InputError
from econ_models.studies.outlook import outlook, select_span

_INFLATION = "% on year"


def print_forecasts(given: Mapping[str, Any]) -> list[str]:
    """Print what the notebook will compute from the same parameters; return the notices shown.

    A rival's forecasts need the backtest, so they are left to the report.
    """
    declared = parameters_of("forecast")
    chosen = {name: each.default for name, each in declared.items()} | check(declared, given)
    if chosen["method"] != "combination":
        return []
    frame, said = read(Path(chosen["data"]).expanduser(), **chosen["file_options"]), []
    settings = {name: chosen[name] for name in ("steps", "clean", "prices")}
    for name, series in select_span(frame, chosen["start"], chosen["end"]).items():
        try:
            made = outlook(series, compare=False, **settings)
        except InputError:
            continue  # the notebook names it
        table = made.forecasts.map(_figures(made.forecasts.abs().max(axis=None)).format)
        if (rises := made.inflation) is not None:
            table[_INFLATION] = rises.forecast.map("{:.1f}".format)
        table.index = [label(period, calendar_of(frame)) for period in table.index]
        title = "".join(
            each if each.isprintable() or each == "\u200c" else " " for each in str(name)
        )
        print(title, table.to_string(), sep="\n")
        if rises is not None:
            print(f"For a price index, {_INFLATION} is the yearly inflation that this implies.")
        print(flush=True)
        for text in made.notices:
            said.append(f"{name}: {text}")
            print(said[-1], file=sys.stderr)
    return said


def _figures(largest: float) -> str:
    """A format that gives the largest number five figures, and the others as many decimals."""
    return f"{{:,.{max(4 - int(f'{largest:e}'.split('e')[1]), 0)}f}}"
