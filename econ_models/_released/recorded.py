"""A record in pieces, and its verdicts beside a stand-in's, as the first release showed them."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from econ_models.chapter import markup
from econ_models.chapter.markup import pack as pack
from econ_models.chapter.markup import unpack as unpack
from econ_models.chapter.notebooks import read_record, record_path
from econ_models.chapter.results import write_results
from econ_models.data.catalog import catalog
from econ_models.errors import InputError
from econ_models.publish.records import best_claims as best_claims
from econ_models.publish.records import differences as differences


def read(chapter: str) -> dict[str, Any] | None:
    return read_record(chapter) or None


def figure_folder(chapter: str) -> Path:
    return record_path(chapter).with_suffix("")


def staleness(fresh: dict[str, Any]) -> list[str]:
    """Where the stored record differs from a fresh one, beyond the rounding of another machine."""
    return differences(read(fresh["chapter"]) or {}, fresh)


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
        record_path(record["chapter"]).parent.mkdir(exist_ok=True)
        write_results(record_path(record["chapter"]), record)
    except OSError as error:
        raise InputError(f"Cannot store the record: {error.strerror}. Use a checkout.") from None
