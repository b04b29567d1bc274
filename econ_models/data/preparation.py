"""From a panel of levels to inflation and stationary predictors, as the multi-step paper does."""

from collections.abc import Mapping
from difflib import get_close_matches
from itertools import dropwhile
from pathlib import Path

import numpy as np
import pandas as pd

from econ_models.data.reader.files import open_file
from econ_models.data.reader.numbers import both_values
from econ_models.data.reader.options import Options
from econ_models.data.reader.text import TRUTH, clean, key
from econ_models.data.seasonal import seasonally_adjust
from econ_models.data.selection import check_unbroken, inner_gaps, log_change, up_to_last
from econ_models.errors import InputError, check_choice, check_count, unknown

_COLUMNS = ("name", "group", "publication_lag", "deflate", "log", "description", "fred_md_tcode")


def recipes_for(
    levels: pd.DataFrame, companion: Path | None = None, lags: Mapping[str, int] | None = None
) -> pd.DataFrame:
    """Each series' group and publication lag, and whether to deflate and to log it.

    What the `companion` file leaves out is a lag of 1, no deflation, and logs if it is positive.
    `lags` overrides it, by the name of a series or a group.
    """
    defaults = {"group": "all", "publication_lag": 1, "deflate": False, "log": True}
    recipes = pd.DataFrame(defaults, levels.columns)
    if companion:
        try:
            _fill(recipes, companion)
        except InputError as error:
            raise InputError(f"{companion.name}: {error}") from None
    for name, lag in (lags or {}).items():
        check_choice("group or series", name, [*recipes.group.unique(), *recipes.index])
        check_count(f"the publication lag of {name}", lag, least=0)
        recipes.loc[(recipes.group == name) | (recipes.index == name), "publication_lag"] = lag
    return recipes


def _fill(recipes: pd.DataFrame, companion: Path) -> None:
    sheets = list(open_file(companion, Options()).values())
    table = (
        [[clean(cell) for cell in row] for row in sheets[0]().rows if any(row)] if sheets else []
    )
    table = list(dropwhile(lambda row: "name" not in map(key, row), table))
    header = [cell.casefold().replace(" ", "_") for cell in table[0]] if table else []
    for column in set(header) - set(_COLUMNS):
        if column == "lag" or get_close_matches(column, _COLUMNS):  # a slip, not a user's remarks
            raise unknown("column", column, _COLUMNS)
    rows = [{k: v for k, v in zip(header, row, strict=False) if v} for row in table[1:]]
    if not rows or not all("name" in row for row in rows):
        raise InputError("It needs a column called name, and a row for each series.")
    names = {key(name): name for name in recipes.index}
    complete = {key(row["name"]) for row in rows} >= names.keys()
    for row in rows:
        if (name := names.get(key(row["name"]))) is None:
            if complete:
                continue
            raise unknown("series", row["name"], recipes.index)
        lag = both_values(text := row.get("publication_lag", "1"))[0]
        if lag is None or not lag.is_integer() or lag < 0:
            raise InputError(f"The publication lag of '{name}' is {text}. Give 0 or more quarters.")
        usual = {
            "deflate": "no",
            "log": "no" if row.get("fred_md_tcode") in tuple("123") else "yes",
        }
        flags = [row.get(column, usual[column]).casefold() for column in usual]
        for flag in flags:
            check_choice(f"yes or no for '{name}':", flag, TRUTH)
        recipes.loc[name] = [row.get("group", "all"), int(lag), *(TRUTH[flag] for flag in flags)]


def prepare_panel(
    levels: pd.DataFrame, target: str, recipes: pd.DataFrame, adjust: bool = True
) -> tuple[pd.Series, pd.DataFrame, pd.DataFrame]:
    """Annualised inflation of the price index `target`, the predictors, and what was done to each.

    A predictor is deflated by that index, logged, seasonally adjusted, and differenced (twice at
    most) until ADF rejects a unit root at 5%. One with a gap starts after its last.
    """
    prices = levels[target]
    check_unbroken(prices.loc[prices.first_valid_index() : prices.last_valid_index()])
    log_change(prices)
    logs = seasonally_adjust(np.log(prices)) if adjust else np.log(prices)
    predictors, done = {}, {}
    for name, series in levels.drop(columns=target).items():
        recipe = recipes.loc[name]
        series = series / prices if recipe.deflate else series
        series = series.mask(up_to_last(inner_gaps(series)))
        logged = bool(recipe.log and (series.dropna() > 0).all())
        done[name] = {
            "from": series.first_valid_index(),
            "deflated": recipe.deflate,
            "logged": logged,
        }
        try:
            if series.count() < 16 or series.nunique() == 1:
                raise InputError(
                    "it is constant" if series.count() >= 16 else "too short: under 16 values"
                )
            series = np.log(series) if logged else series
            predictors[name], steps = _stationary(seasonally_adjust(series) if adjust else series)
            done[name] |= steps
        except InputError as error:
            done[name]["left out"] = str(error)
    columns = ["from", "deflated", "logged", "differences", "ADF p", "left out"]
    table = pd.DataFrame.from_dict(done, "index").reindex(columns=columns)
    return 400 * logs.diff(), pd.DataFrame(predictors, levels.index), table


def _stationary(series: pd.Series) -> tuple[pd.Series, dict]:
    from arch.unitroot import ADF
    from arch.utility.exceptions import InfeasibleTestException

    for differences in range(3):
        series = series.diff() if differences else series
        values = series.dropna()
        try:
            pvalue = ADF(values / (values.std() or 1), max_lags=4, method="bic").pvalue
        except InfeasibleTestException:
            raise InputError("it is too regular for a unit-root test") from None
        if pvalue < 0.05:
            break
    return series, {"differences": differences, "ADF p": pvalue}
