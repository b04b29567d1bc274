"""What a notebook uses to load its data, show its exhibits and give its verdicts.

Tables and results travel in the metadata of the notebook's own outputs. Running a notebook thus
writes no file, and behaves the same in JupyterLab, under papermill and in a build.
"""

import ast
import base64
import io
import math
import os
import time
import warnings
from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from textwrap import dedent
from typing import Any

import matplotlib.pyplot as plt
import pandas as pd
from IPython.display import Markdown, display
from matplotlib.figure import Figure

from econ_models.chapter import inputs, markup, plots, recorded, results
from econ_models.chapter.notebooks import parameters_of, published
from econ_models.chapter.parameters import check
from econ_models.chapter.prose import minus_signs, plain
from econ_models.chapter.rules import Ruling
from econ_models.data import catalog
from econ_models.data.periods import calendar_of, label
from econ_models.data.spreadsheet import csv_text
from econ_models.errors import InputError, check_choice, listing
from econ_models.parallel import cluster

_DPI = 150
_NOT_THE_PAPERS = (
    "This is not the paper's data. A verdict says whether the claim would hold on this file, and "
    "published numbers are shown only for comparison."
)


class Chapter:
    """One run of a notebook. Create it in the cell after the parameters.

    It checks the parameters in `namespace` (the notebook's `globals()`), gives them their declared
    types, and under `quick` shrinks those that were not set.
    """

    def __init__(self, name: str, namespace: dict[str, Any]) -> None:
        self.name, self.published = name, published(name)
        self.jobs = int(os.environ.get("ECON_MODELS_JOBS", -1))
        self.calendar = "gregorian"
        self.source: catalog.Source | None = None
        self._started = time.perf_counter()
        self._sources: dict[str, catalog.Source] = {}
        self._values: dict[str, float | None] = {}
        self._claims: dict[str, dict[str, str]] = {}
        self._numbers: dict[str, dict[str, int]] = {"Figure": {}, "Table": {}}
        self._summaries: dict[str, dict[str, Any]] = {}
        self._simulated: list[str] = []
        self._answer: Any = None
        self._answer_text = ""
        plt.rcParams.update(plots.STYLE)  # type: ignore[arg-type]
        # A warning may end up on a page, where the path of a source file does not belong.
        warnings.formatwarning = lambda message, *_, **__: f"Warning: {message}\n"  # type: ignore
        self.parameters = self._settle_parameters(namespace)
        self._cluster = ExitStack()
        self._cluster.enter_context(cluster(os.environ.get("ECON_MODELS_SCHEDULER")))

    def _settle_parameters(self, namespace: dict[str, Any]) -> dict[str, Any]:
        declared, injected = parameters_of(self.name), _injected(namespace)
        given = check(declared, {n: namespace[n] for n in [*injected, *declared] if n in namespace})
        changed = [name for name, value in given.items() if value != declared[name].default]
        if given.get("quick"):
            for name, parameter in declared.items():
                if parameter.quick is not None and name not in [*changed, *injected]:
                    given[name] = parameter.quick
            self.notice(
                "Quick run",
                "The experiments on this page are cut down, for a class or a test. Its numbers "
                "and verdicts are not the book's findings.",
            )
        settings = [f"{n} = {given[n]}" for n in changed if n not in ("quick", "data", "reading")]
        if settings and self.published:
            self.notice(
                "Changed settings",
                f"This run has {listing(settings, 20)}. The results and verdicts are for these "
                "settings, not for the paper's study.",
            )
        namespace.update(given)
        return given

    def load(self, name: str, frequency: str | None = None, main: bool = True) -> pd.DataFrame:
        """A data set of the catalogue, or what takes its place, noted with its checksum.

        The parameter `data` replaces the `main` set, and a stand-in replaces one that the data
        folder lacks. Finer data is averaged to `frequency`. A notice says each of these things.
        """
        own = self.parameters.get("data") if main else None
        source, frame, notices = inputs.load(name, own, self.parameters.get("reading"))
        if own and self.published:
            notices[0] = (notices[0][0], f"{notices[0][1]} {_NOT_THE_PAPERS}")
        self._sources[source.name] = source
        if main:
            self.source, self.calendar = source, calendar_of(frame)
        for heading, text in notices:
            self.notice(heading, text)
        return self.aggregate(frame, frequency) if frequency else frame

    def aggregate(self, frame: pd.DataFrame, frequency: str) -> pd.DataFrame:
        frame, text = inputs.coarsen(frame, frequency)
        if text:
            display(Markdown(text))
        return frame

    def companion(self) -> Path | None:
        """The file NAME_series.csv beside the main data, which describes its series, if any."""
        assert self.source is not None, "load the data first"
        path = self.source.path.with_name(f"{self.source.path.stem}_series.csv")
        if self.source.origin == "shipped":
            path = catalog.locate(path.stem).path
        if not path.is_file():
            text = (
                f"Without {path.name}, each publication lag is 1 unless set, nothing is deflated, "
            )
            self.notice("No companion file", text + "and positive series are logged.")
            return None
        checksum = catalog.checksum(path)
        self._sources[path.stem] = replace(self.source, name=path.stem, path=path, sha256=checksum)
        return path

    @property
    def own(self) -> bool:
        """Whether the run is on a file that the reader passed."""
        return self.source is not None and self.source.origin == "own"

    @property
    def stand_in(self) -> bool:
        return self.source is not None and self.source.stand_in

    def other_sample(self, papers: str, data: pd.Series | pd.DataFrame) -> None:
        """Say that a file of the data folder is run on its own span."""
        if not self.own and not self.stand_in:
            text = f"The paper studies {papers}. This run covers {self.span(data)}."
            self.notice("Not the paper's sample", text)

    def label(self, period: Any) -> str:
        """A period in the calendar of the data."""
        return label(period, self.calendar)

    def span(self, data: pd.Series | pd.DataFrame) -> str:
        return f"{self.label(data.index[0])} to {self.label(data.index[-1])}"

    def notice(self, heading: str, text: str) -> None:
        _show_html(markup.notice_html(heading, text), f"{heading}: {text}")

    def figure(self, figure: Figure, name: str, caption: str, alt: str) -> None:
        """Show a figure. `alt` says what it looks like, for a reader who cannot see it."""
        image = io.BytesIO()
        figure.savefig(image, format="png", dpi=_DPI, facecolor="white")
        plt.close(figure)
        display(
            {"image/png": base64.b64encode(image.getvalue()).decode("ascii"), "text/plain": alt},
            metadata={
                "image/png": {"alt": alt, "width": round(100 * figure.get_figwidth())},
                "econ_models": {"figure": name},
            },
            raw=True,
        )
        _show_html(self._caption("Figure", name, caption), caption)

    def table(
        self,
        frame: pd.DataFrame,
        name: str,
        caption: str,
        digits: int | Mapping[Any, int] = 3,
        summary: bool = False,
    ) -> None:
        """Show a table, rounded. Its CSV keeps every digit.

        A `summary` table holds no observation, forecast or residual, and so may be recorded.
        """
        frame = markup.with_labels(frame, self.calendar)
        if summary:
            self._summaries[name] = recorded.pack(frame, caption, digits)
        caption += " On the stand-in data." * (summary and self.stand_in)
        lead, folded = self._caption("Table", name, caption), len(frame) > 24
        html = markup.table_html(frame, "" if folded else lead, digits)
        if folded:
            html = f"{lead}<details><summary>Show its {len(frame)} rows</summary>{html}</details>"
        _show_html(html, caption, {"table": name, "csv": csv_text(frame)})

    def _caption(self, kind: str, name: str, caption: str) -> str:
        numbers = self._numbers[kind]
        return markup.caption_html(f"{kind} {numbers.setdefault(name, len(numbers) + 1)}", caption)

    def record(self, on_data: bool = True, **values: Any) -> None:
        """Put named numbers in results.json; one that is undefined becomes null.

        Numbers from a simulation, not `on_data`, are always live and so are never recorded.
        """
        self._simulated += [] if on_data else values
        for name, value in values.items():
            self._values[name] = float(value) if math.isfinite(value) else None

    def judge(self, claim: str, ruling: Ruling, ours: str, on_data: bool = True) -> None:
        """Enter the verdict on one of the paper's claims, with our evidence in a sentence.

        A stand-in decides no claim that rests `on_data`; it does decide one about a simulation.
        """
        check_choice("claim", claim, self.published["claims"])
        printed = self.published["claims"][claim]
        self._simulated += [] if on_data else [claim]
        self._claims[claim] = {
            "id": claim,
            "claim": printed["claim"],
            "published": printed["published"],
            "ours": minus_signs(" ".join(ours.split())),
            "rule": ruling.rule,
            "verdict": ruling.verdict,
        }
        if self.stand_in and on_data:
            self._claims[claim] |= {
                "verdict": "untestable",
                "stand_in_verdict": ruling.verdict,
                "ours": f"This run lacks Iran's data. On the stand-in: {' '.join(ours.split())}",
            }

    def answer_here(self) -> None:
        """Keep this place for the answer, which is known only at the end."""
        waiting = Markdown("*The answer appears here once the whole notebook has run.*")
        self._answer = display(waiting, display_id=True)

    def answer(self, text: str) -> None:
        text = self._answer_text = minus_signs(dedent(text).strip())
        if self.stand_in and (record := recorded.read(self.name)):
            text = (
                f"**For Iran, from the recorded run:**\n\n{record['answer']}\n\n"
                f"**On the stand-in, computed here:**\n\n{text}"
            )
        if self.source is not None and self.own:
            text = f"**Run on your file, {plain(self.source.name)}:**\n\n{text}"
        if self._answer is not None:
            self._answer.update(Markdown(text))

    def recorded(self) -> None:
        """Beside a run on the stand-in, show the one on Iran's data. Otherwise show nothing."""
        if self.stand_in and (record := recorded.read(self.name)):
            display(Markdown("### The recorded run on Iran's data"))
            _show_html(recorded.html(record), "The recorded run on Iran's data.")

    def verdicts(self) -> None:
        """Show the ledger of claims."""
        claims = self._ledger()
        text = "\n".join(f"{claim['verdict']}: {claim['claim']}" for claim in claims)
        _show_html(markup.ledger_html(claims), text)

    def _ledger(self) -> list[dict[str, str]]:
        ids = self.published.get("claims", {})
        if unjudged := [claim for claim in ids if claim not in self._claims]:
            raise InputError(f"No verdict was given on {listing(unjudged)}. Run the cells above.")
        return [self._claims[claim] for claim in ids]

    def finish(self) -> None:
        """Close the run: say what it ran on, and hand over the contents of results.json."""
        run: dict[str, Any] = {
            "format": results.FORMAT,
            "chapter": self.name,
            "parameters": {
                name: Path(value).name if name == "data" and value else value
                for name, value in self.parameters.items()
            },
            "data": [
                {"name": source.name, "sha256": source.sha256, "stand_in": source.stand_in}
                for source in self._sources.values()
            ],
            "values": self._values,
            "claims": self._ledger(),
            "versions": results.versions(),
            "seconds": round(time.perf_counter() - self._started, 1),
        }
        self._cluster.close()
        summary = {
            "answer": self._answer_text,
            "tables": self._summaries,
            "simulated": self._simulated,
        }
        software = listing(f"{name} {number}" for name, number in run["versions"].items())
        text = f"Computed in {run['seconds']:.0f} seconds with {software}."
        _show_html(
            f'<p class="colophon">{markup.escape(text)}</p>',
            text,
            {"results": run, "summary": summary},
        )


def _show_html(html: str, text: str, carried: dict[str, Any] | None = None) -> None:
    metadata = {"econ_models": carried} if carried else {}
    display({"text/html": html, "text/plain": text}, metadata=metadata, raw=True)


def _injected(namespace: dict[str, Any]) -> list[str]:
    """The names that papermill set. It only warns of an unknown one, so they are checked here."""
    cells = [cell for cell in namespace.get("In", []) if cell.startswith("# Parameters\n")]
    statements = ast.parse(cells[-1]).body if cells else []
    return [ast.unparse(node.targets[0]) for node in statements if isinstance(node, ast.Assign)]
