"""The generated parts of the prose pages. Each replaces a comment such as `<!-- ledger -->`."""

from collections import Counter
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from econ_models.chapter.markup import SHOWN_AS, ledger_html, notice_html
from econ_models.chapter.notebooks import published
from econ_models.data.catalog import catalog
from econ_models.errors import listing
from econ_models.publish.records import best_claims

Runs = Mapping[str, dict[str, Any]]


def generated_parts(runs: Runs) -> dict[str, Callable[[], str]]:
    return {
        "ledger": partial(ledger, runs),
        "catalogue": catalogue,
        "times": partial(run_times, runs),
    }


def run_times(runs: Runs) -> str:
    rows = [
        f"| [`{chapter}`](notebooks/{chapter}.ipynb) | {run['seconds']:.0f} |"
        for chapter, run in runs.items()
    ]
    quick = any(run["parameters"].get("quick") for run in runs.values())
    return "\n".join([f"| Chapter | Seconds in this {'quick ' * quick}build |", "|---|--:|", *rows])


def ledger(runs: Runs) -> str:
    """Every paper's claims with their verdicts."""
    papers = {chapter: best_claims(run) for chapter, run in runs.items() if run["claims"]}
    tally = Counter(claim["verdict"] for claims in papers.values() for claim in claims)
    parts = []
    if any(run["parameters"].get("quick") for run in runs.values()):
        text = "The experiments are cut down, so these verdicts are not the book's findings."
        parts.append(notice_html("Quick build", text))
    if tally:
        counts = listing(
            f"{tally[v]} *{SHOWN_AS.get(v, v)}*"
            for v in ("holds", "partly", "fails", "untestable")
            if tally[v]
        )
        parts.append(f"The verdicts on {tally.total()} claims: {counts}.")
    for chapter, claims in papers.items():
        paper = published(chapter)
        parts += [
            f"### {paper['title']}",
            f"{paper['paper']} [Read the chapter](notebooks/{chapter}.ipynb).",
            ledger_html(claims, with_rules=False),
        ]
    return "\n\n".join(parts)


def catalogue() -> str:
    headings = {
        "coverage": "Coverage",
        "source": "Source",
        "terms": "Terms",
        "derivation": "How it was made",
        "defects": "Known defects",
        "obtain": "Not shipped; to get it",
    }
    parts = []
    for name, entry in catalog().items():
        facts = [
            f"- **{heading}.** {entry[key]}" for key, heading in headings.items() if key in entry
        ]
        if "sha256" in entry:
            download = f"{{download}}`{name}.csv <data/{name}.csv>`"
            facts.append(f"- **File.** {download}, with SHA-256 `{entry['sha256']}`.")
        if "stand_in" in entry:
            facts.append(f"- **Stand-in.** `{entry['stand_in']}`.")
        parts += [f"## {entry['title']}", f"Name: `{name}`", "\n".join(facts)]
    return "\n\n".join(parts)
