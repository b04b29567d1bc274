"""The data sets of the book: what each is, where it is, and whether it is intact."""

import hashlib
import json
import os
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
import platformdirs

from econ_models import sources
from econ_models.data.periods import make_period
from econ_models.data.reader.read import read
from econ_models.errors import InputError, check_choice


def catalog() -> dict[str, dict[str, Any]]:
    return tomllib.loads((sources.DATA / "catalog.toml").read_text(encoding="utf-8"))


def checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def data_folder() -> Path:
    """Where the reader's copies of catalogued series are, and where `fetch` writes."""
    named = os.environ.get("ECON_MODELS_DATA")
    return Path(named).expanduser() if named else platformdirs.user_data_path("econ-models", False)


@dataclass(frozen=True)
class Source:
    """The file that a run reads. `origin` is "shipped", "folder" or "own"."""

    name: str
    path: Path
    sha256: str
    origin: str = "shipped"
    stand_in: bool = False

    @property
    def downloaded(self) -> str | None:
        """The day on which `fetch` wrote this very file, if it did."""
        try:
            source = json.loads(self.path.with_suffix(".source.json").read_bytes())
            return source["date"] if source["sha256"] == self.sha256 else None
        except (OSError, ValueError, LookupError, TypeError):
            return None


def available(name: str) -> bool:
    check_choice("data set", name, catalog())
    return "sha256" in catalog()[name] or (data_folder() / f"{name}.csv").is_file()


def locate(name: str, shipped: bool = False) -> Source:
    """A data set's file: the data folder's, or else the shipped one, checked for damage."""
    if not available(name):
        raise InputError(
            f"{name} is not ours to pass on, and {data_folder()} has no {name}.csv. "
            f"{catalog()[name]['obtain']}"
        )
    entries, copy = catalog(), data_folder() / f"{name}.csv"
    if not shipped and copy.is_file() and (found := checksum(copy)) != entries[name].get("sha256"):
        return Source(name, copy, found, "folder")
    path = sources.DATA / f"{name}.csv"
    if not path.is_file():
        raise InputError(f"data/{name}.csv is missing. Restore it from Git, or install again.")
    if (found := checksum(path)) != entries[name]["sha256"]:
        raise InputError(
            f"data/{name}.csv does not match its checksum, so it was edited or damaged. Restore "
            f"it or, if you meant the change, set its sha256 in data/catalog.toml to {found}."
        )
    return Source(name, path, found)


def load(name: str, shipped: bool = False) -> pd.DataFrame:
    """A data set of the catalogue, on a PeriodIndex.

    A copy in the data folder takes the place of the `shipped` one, unless that is asked for.

    >>> em.load("iran_growth").shape
    (56, 1)
    """
    source, entry = locate(name, shipped), catalog()[name]
    if source.origin == "folder" and "frequency" in entry:
        return read(source.path)
    frame = pd.read_csv(source.path, index_col=0, encoding="utf-8")
    if "frequency" not in entry:
        return frame
    frame.attrs["calendar"] = entry.get("calendar", "gregorian")
    if entry.get("calendar") == "jalali":
        frame.index = pd.PeriodIndex([make_period("Y", year, 1, "jalali") for year in frame.index])
    else:
        frame.index = pd.PeriodIndex(frame.index.astype(str), freq=entry["frequency"])
    return frame.rename_axis("period")
