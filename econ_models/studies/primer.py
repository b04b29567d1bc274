"""The primer's one series."""

import pandas as pd

from econ_models.data.countries import country_name
from econ_models.data.selection import check_unbroken, one_series, select_span


def select(
    table: pd.DataFrame, name: str | None, start: str | None, end: str | None
) -> tuple[pd.Series, str]:
    """The series, and what to call it."""
    growth = select_span(one_series(table, name), start, end, at_least=24)
    check_unbroken(growth)
    return growth, country_name(growth.name)
