"""The Persian summaries, filled with the same numbers and verdicts as the English pages."""

import re
import tomllib
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from econ_models.chapter.markup import escape
from econ_models.chapter.notebooks import published, read_record
from econ_models.publish.records import best_claims

_DIGITS = str.maketrans("0123456789.,%-", "۰۱۲۳۴۵۶۷۸۹٫٬٪−")


def summaries(runs: Mapping[str, dict[str, Any]]) -> str:
    texts = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    words, claims = texts["words"], {name: best_claims(run) for name, run in runs.items()}
    tally = Counter(claim["verdict"] for each in claims.values() for claim in each)
    counts = {verdict: tally[verdict] for verdict in texts["verdicts"]} | {"claims": tally.total()}
    parts = [_paragraphs(texts["front"]["text"], counts)]
    if any(run["parameters"].get("quick") for run in runs.values()):
        parts.append(f"**{words['quick']}**")
    for chapter, run in runs.items():
        if chapter not in texts:
            continue
        record = read_record(chapter) if any(each["stand_in"] for each in run["data"]) else None
        parts += [
            f"## {texts[chapter]['title']}",
            _paragraphs(texts[chapter]["text"], run["values"] | (record or run)["values"]),
            f"{words['recorded'] if record else ''} [{words['link']}](notebooks/{chapter}.ipynb)",
        ]
        printed = published(chapter).get("claims", {})
        items = [
            f'<li><span class="verdict {claim["verdict"]}">{texts["verdicts"][claim["verdict"]]}'
            f"</span> {escape(printed[claim['id']].get('persian', claim['claim']))}"
            + _how(claim, words)
            + (
                f" ({words['lasts']} {texts['verdicts'][claim['lasts']]})"
                if claim.get("lasts")
                else ""
            )
            + "</li>"
            for claim in claims[chapter]
        ]
        parts.append(f'<ol class="ledger">{"".join(items)}</ol>' if items else "")
    return "\n\n".join(parts)


def _how(claim: Mapping[str, Any], words: Mapping[str, str]) -> str:
    """What "partly" means for this claim."""
    if claim["verdict"] != "partly" or claim["agreement"] is None:
        return ""
    return " " + _paragraphs(words["share" if claim["agreement"] > 0.25 else "direction"], claim)


def _paragraphs(template: str, values: Mapping[str, Any]) -> str:
    """`{name:format}` is one of the run's values, in Persian digits."""

    def number(found: re.Match) -> str:
        value = values[found[1]]
        text = "–" if value is None else format(value, found[2]).translate(_DIGITS)
        return f'<bdi dir="ltr">{text}</bdi>'

    return re.sub(r"\{(\w+):([^}]*)\}", number, template.strip())
