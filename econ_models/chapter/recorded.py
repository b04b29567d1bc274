"""The stored run on data that we may not pass on. It holds no array of observations."""

import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from econ_models import sources
from econ_models.chapter import markup
from econ_models.chapter.results import changes, write_results
from econ_models.data.catalog import catalog
from econ_models.errors import InputError


def figure_folder(chapter: str) -> Path:
    return sources.DATA / "recorded" / chapter


def _path(chapter: str) -> Path:
    return figure_folder(chapter).with_suffix(".json")


def read(chapter: str) -> dict[str, Any] | None:
    return json.loads(_path(chapter).read_bytes()) if _path(chapter).is_file() else None


def make(name: str, results: Mapping[str, Any], summary: Mapping[str, Any]) -> dict[str, Any]:
    record = {key: results[key] for key in ("format", "chapter", "parameters", "data")} | {
        "origin": catalog()[name]["source"],
        "values": results["values"],
        "claims": results["claims"],
        "answer": summary["answer"],
        "tables": summary["tables"],
    }
    return json.loads(json.dumps(record))


def write(record: dict[str, Any]) -> None:
    try:
        _path(record["chapter"]).parent.mkdir(exist_ok=True)
        write_results(_path(record["chapter"]), record)
    except OSError as error:
        raise InputError(f"Cannot store the record: {error.strerror}. Use a checkout.") from None


def staleness(fresh: dict[str, Any]) -> list[str]:
    """Where the stored record differs from a fresh one, beyond the rounding of another machine."""
    return differences(read(fresh["chapter"]) or {}, fresh)


def differences(stored: Any, fresh: Any) -> list[str]:
    return changes("recorded", dict(_leaves(stored)), dict(_leaves(fresh)), tolerance=1e-4)


def _leaves(node: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    if isinstance(node, dict | list):
        for key, child in node.items() if isinstance(node, dict) else enumerate(node):
            yield from _leaves(child, f"{path}/{key}")
    else:
        yield path, node


def pack(frame: pd.DataFrame, caption: str, digits: markup.Digits) -> dict[str, Any]:
    places = markup.decimal_places(frame, digits)
    cells = json.loads(frame.to_json(orient="split", double_precision=7))
    return {"caption": caption, "digits": places, "stubs": list(frame.index.names), **cells}


def unpack(table: Mapping[str, Any], lead: str = "", folded: bool = False) -> str:
    index, columns = (
        pd.Index([tuple(item) if isinstance(item, list) else item for item in table[axis]])
        for axis in ("index", "columns")
    )
    frame = pd.DataFrame(table["data"], index.set_names(table["stubs"]), columns, dtype=object)
    lead = lead or markup.caption_html("Recorded", table["caption"])
    digits = dict(zip(columns, table["digits"], strict=True))
    return markup.folding_table_html(frame, digits, lead, folded)


def html(record: Mapping[str, Any]) -> str:
    """The verdicts and tables alone, for a notebook that shows them beside a stand-in's."""
    source = record["data"][0]
    about = (
        f"These results were not computed in this run. They are from this same notebook on "
        f"{source['name']}.csv (SHA-256 {source['sha256'][:12]}), at its default settings, and are "
        f"recomputed whenever the book changes. Source: {record['origin']}"
    )
    claims = markup.ledger_html([claim | {"recorded": True} for claim in record["claims"]])
    tables = "".join(unpack(table) for table in record["tables"].values())
    return f'<div class="recorded"><p>{markup.escape(about)}</p>{claims}{tables}</div>'


def best_claims(run: Mapping[str, Any]) -> list[dict[str, Any]]:
    """A run's claims, or the recorded ones if it ran on a stand-in, as the chapter's page has."""
    stored = {claim["id"]: claim for claim in (read(run["chapter"]) or {}).get("claims", [])}
    stand_in = any("stand_in_verdict" in claim for claim in run["claims"])
    return [
        stored[claim["id"]] | {"recorded": True} if stand_in and claim["id"] in stored else claim
        for claim in run["claims"]
    ]
