"""Downloading a catalogued series into the data folder. A failure leaves the old file whole."""

import datetime
import hashlib
import http.client
import json
import os
import ssl
import sys
import urllib.error
import urllib.request
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import pandas as pd
import tenacity
from tqdm import tqdm

from econ_models.data.catalog import data_folder
from econ_models.data.countries import aggregates_among
from econ_models.data.reader import replies
from econ_models.data.reader.files import CellGrid
from econ_models.data.reader.options import MOST_BYTES, Options
from econ_models.data.reader.read import read_grid
from econ_models.errors import InputError, check_choice, listing
from econ_models.parallel import shows_bars
from econ_models.scratch import scratch_in

SERVICES = {
    "WORLD_BANK": "https://api.worldbank.org/v2",
    "TGJU": "https://api.tgju.org/v1",
    "IMF": "https://api.imf.org/external/sdmx/3.0",
}
_GROWTH = "/country/all/indicator/NY.GDP.MKTP.KD.ZG?format=json&per_page={}&page={}"
_PRICES = "/market/indicator/summary-table-data/{}?start={}&length={}"
_CPI = "/data/dataflow/IMF.STA/CPI/+/IRN.CPI._T.IX.M?dimensionAtObservation=TIME_PERIOD"
# For a browser: everything in one page.
_WHOLE = {
    "world_growth": [("WORLD_BANK", _GROWTH.format(30000, 1))],
    "iran_gold_dollar": [
        ("TGJU", _PRICES.format(s, 0, 30000)) for s in ("mesghal", "price_dollar_rl")
    ],
    "iran_cpi": [("IMF", _CPI)],
}
ATTEMPTS, PAUSE_SECONDS, MOST_PAGES = 4, 1.0, 500


def fetch(
    name: str, folder: Path | None = None, timeout: float = 30, saved: Sequence[Path] = ()
) -> Path:
    """Download `world_growth`, `iran_gold_dollar` or `iran_cpi`, and return the file.

    Its source and date go in NAME.source.json beside it. A different file that was there is kept
    as NAME.CHECKSUM.csv, since services revise their history and some cover fewer years.
    With `saved`, the replies come from those files, which a browser has saved.
    """
    check_choice("download", name, _DOWNLOADS)
    if not timeout > 0:
        raise InputError(f"The time-out must be a positive number of seconds, not {timeout}.")
    client, folder = _Client(timeout, name, saved), folder or data_folder()
    try:
        frame = _DOWNLOADS[name](client)
    except InputError as error:
        raise InputError(f"{name} was not downloaded, and nothing was changed. {error}") from None
    except (LookupError, TypeError, AttributeError, ValueError):
        raise InputError(
            f"{name} was not downloaded: the reply from {client.last} has an unknown layout."
        ) from None
    content = frame.to_csv(lineterminator="\n").encode()
    source = {
        "format": 1,
        "source": client.first_pages,
        "date": datetime.date.today().isoformat(),
        "vintage": client.vintage,
        "sha256": hashlib.sha256(content).hexdigest(),
    }
    path = folder / f"{name}.csv"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if path.exists() and (old := path.read_bytes()) != content:
            kept = folder / f"{name}.{hashlib.sha256(old).hexdigest()[:8]}.csv"
            _write(kept, old)
            print(f"The earlier file is kept as {kept.name}.", file=sys.stderr)
        _write(path, content)
        _write(path.with_suffix(".source.json"), json.dumps(source, indent=1).encode())
    except OSError as error:
        raise InputError(
            f"Cannot write {path}: {error.strerror}. Close it if it is open, or use --data-dir."
        ) from None
    return path


def _write(path: Path, content: bytes) -> None:
    with scratch_in(path.parent) as scratch:
        Path(scratch, path.name).write_bytes(content)
        Path(scratch, path.name).replace(path)


class _Client:
    def __init__(self, timeout: float, name: str, saved: Sequence[Path]) -> None:
        self.name, self.saved, self.offline = name, list(saved), bool(saved)
        if saved and len(saved) != len(_WHOLE[name]):
            raise InputError(f"{name} needs {len(_WHOLE[name])} saved replies. {self.by_hand()}")
        self.timeout, self.last, self.vintage = timeout, "", None
        self.first_pages: list[str] = []

    def by_hand(self) -> str:
        addresses = [_address(*each) for each in _WHOLE[self.name]]
        files = " ".join(f"--saved FILE{k + 1}" for k in range(len(addresses)))
        return (
            f"Open {listing(addresses)} in a browser, on any computer that can, save each reply, "
            f"and run: econ-models fetch {self.name} {files}"
        )

    def _next_saved(self) -> Any:
        path = Path(self.saved.pop(0))
        self.last = path.name
        try:
            return json.loads(path.read_bytes())
        except (OSError, ValueError):
            raise InputError(
                f"{path} is missing, or is not a whole reply. {self.by_hand()}"
            ) from None

    def get(self, service: str, path: str) -> Any:
        if self.offline:
            return self._next_saved()
        self.last = _address(service, path)
        headers = {"Accept": "application/json", "User-Agent": "econ-models"}
        attempts = tenacity.Retrying(
            stop=tenacity.stop_after_attempt(ATTEMPTS),
            wait=tenacity.wait_exponential(PAUSE_SECONDS, exp_base=2.5),
            retry=tenacity.retry_if_exception_type(_Passing),
            before_sleep=lambda _: print("No good reply yet; trying again.", file=sys.stderr),
            reraise=True,
        )
        try:
            return attempts(
                _reply, urllib.request.Request(self.last, headers=headers), self.timeout
            )
        except InputError as cause:
            raise InputError(f"{cause}. {self.by_hand()}") from None

    def pages(self, title: str, page: Callable[[int, int], tuple[list, int]]) -> pd.DataFrame:
        """`page(number, rows so far)` gives a header with rows, and how many rows there are."""
        rows: dict[tuple, None] = {}
        count = 0
        with tqdm(desc=title, unit=" rows", ascii=True, disable=not shows_bars()) as bar:
            for number in range(1, MOST_PAGES):
                (header, *more), total = page(number, count)
                if number == 1:
                    self.first_pages.append(self.last)
                before, count, bar.total = len(rows), count + len(more), total
                rows |= dict.fromkeys(map(tuple, more))
                if len(rows) == before:
                    break
                bar.update(len(more))
                if count >= total:
                    return read_grid(CellGrid([header, *map(list, rows)], decimal="."), Options())
                if self.offline:
                    raise InputError(f"{self.last} is only one page of the data. {self.by_hand()}")
        raise InputError(f"The service sent {len(rows)} of {total} rows. Try again later.")


class _Passing(InputError):
    """A failure that another attempt may cure."""


def _reply(request: urllib.request.Request, timeout: float) -> Any:
    try:
        with urllib.request.urlopen(request, timeout=timeout) as reply:
            return json.loads(reply.read(MOST_BYTES))
    except urllib.error.HTTPError as error:
        kind = _Passing if error.code >= 500 or error.code == 429 else InputError
        raise kind(f"The service answered with HTTP {error.code}") from None
    except (OSError, http.client.HTTPException) as error:
        if isinstance(reason := getattr(error, "reason", error), ssl.SSLCertVerificationError):
            raise InputError(
                f"The service's certificate was not accepted ({reason}). Check the computer's "
                "date, or set SSL_CERT_FILE to your proxy's certificate"
            ) from None
        raise _Passing(f"The service cannot be reached, so you may be offline ({reason})") from None
    except ValueError:
        raise _Passing("The reply is not data, or is cut short") from None


def _address(service: str, path: str) -> str:
    return os.environ.get(f"ECON_MODELS_{service}_URL", SERVICES[service]).rstrip("/") + path


def _world_growth(client: _Client) -> pd.DataFrame:
    def page(number: int, _: int) -> tuple[list, int]:
        reply = client.get("WORLD_BANK", _GROWTH.format(1000, number))
        rows = replies.world_bank(reply)
        client.vintage = reply[0].get("lastupdated")
        return rows, int(reply[0]["total"])

    frame = client.pages("World Bank", page)
    return frame.drop(columns=aggregates_among(frame.columns)).dropna(axis=1, how="all")


def _gold_dollar(client: _Client) -> pd.DataFrame:
    def closes(symbol: str) -> pd.Series:
        def page(_: int, start: int) -> tuple[list, int]:
            reply = client.get("TGJU", _PRICES.format(symbol, start, 5000))
            return replies.tgju(reply), int(reply["recordsFiltered"])

        return client.pages(f"tgju, {symbol}", page)["close"]

    prices = {"gold": closes("mesghal"), "dollar": closes("price_dollar_rl")}
    if client.offline and not (prices["gold"] / prices["dollar"]).median() > 2:
        raise InputError("The first saved reply must be gold's, and the second the dollar's.")
    return pd.DataFrame(prices).rename_axis("date")


def _cpi(client: _Client) -> pd.DataFrame:
    def page(*_: int) -> tuple[list, int]:
        rows = replies.imf(client.get("IMF", _CPI))
        return rows, len(rows) - 1

    return client.pages("IMF", page).set_axis(["cpi"], axis=1)


_DOWNLOADS = {"world_growth": _world_growth, "iran_gold_dollar": _gold_dollar, "iran_cpi": _cpi}
