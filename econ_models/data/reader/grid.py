"""The cells of one sheet, whatever the file that they came from."""

from collections.abc import Callable
from dataclasses import dataclass, field

import pandas as pd

DAMAGED = "It is damaged, incomplete or locked by a password. Download or save it again."
RAISED_NOTE = "Raised footnote marks beside figures are dropped."


@dataclass
class CellGrid:
    """Rows of cells. `decimal` is the mark that the format implies, if it implies one.

    A table that was plain enough to read at once is in `table`, and has no `rows`.
    """

    rows: list[list]
    notes: list[str] = field(default_factory=list)
    decimal: str | None = None
    table: pd.DataFrame | None = None


Sheets = dict[str, Callable[[], CellGrid]]
