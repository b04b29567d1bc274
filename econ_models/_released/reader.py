"""How f59db6e joined the spellings of a label."""

from collections import Counter
from collections.abc import Sequence

import pandas as pd

from econ_models.data.reader.names import from_labels
from econ_models.data.reader.text import key
from econ_models.errors import listing


def spelled_alike(
    labels: Sequence[tuple[str, list[str]]], periods: Sequence[int], notes: list[str]
) -> list[str]:
    """`from_labels`, with IRAN, Iran and Iran. as one series unless their periods overlap."""

    def commonest(cells: list[str]) -> list[str]:
        folded = {cell: key(cell).strip(".,;:،*") for cell in dict.fromkeys(cells)}
        usual = {folded[cell]: cell for cell, _ in Counter(cells).most_common()[::-1]}
        return [usual[folded[cell]] for cell in cells]

    exact, alike = from_labels(labels), from_labels([(h, commonest(c)) for h, c in labels])
    rows = pd.DataFrame({"exact": exact, "alike": alike, "period": periods}).drop_duplicates()
    apart = set(rows.alike[rows.duplicated(["alike", "period"])])
    spellings = rows[~rows.alike.isin(apart)].groupby("alike", sort=False).exact.unique()
    if not (merged := [" = ".join(each) for each in spellings if len(each) > 1]):
        return exact
    notes.append(
        f"Read as one series: {listing(merged, 4)}. To keep them apart, pass --labels exact."
    )
    return [own if name in apart else name for own, name in zip(exact, alike, strict=True)]
