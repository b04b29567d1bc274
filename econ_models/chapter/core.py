"""What a notebook uses to load its data, state its findings and give its verdicts."""

import math
import os
import time
import warnings
from collections.abc import Iterable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import pandas as pd
from IPython.display import Markdown, display
from joblib import effective_n_jobs

from econ_models import sources
from econ_models.chapter import claim_plots, findings, inputs, ledger, markup, plots, results
from econ_models.chapter.exhibits import Exhibits, show_html
from econ_models.chapter.messages import hide_tracebacks_of_mistakes
from econ_models.chapter.notebooks import parameters_of, published, read_notebook, read_record
from econ_models.chapter.parameters import (
    FILE_OPTIONS,
    check,
    check_file_options,
    injected_names,
    misspelt_names,
)
from econ_models.chapter.prose import capitalised, minus_signs, paragraphs, plain, say
from econ_models.data import catalog
from econ_models.data.periods import calendar_of, label, make_periods
from econ_models.errors import InputError, check_choice, listing
from econ_models.evaluation.grid import Grid
from econ_models.evaluation.lasting import Advantage, does_it_last
from econ_models.evaluation.verdicts import WEAKEST_FIRST, Part, judge
from econ_models.parallel import cluster

_NOT_THE_PAPERS = (
    "This is not the paper's data. A verdict says whether the claim would hold on this file, and "
    "published numbers are shown only for comparison."
)


class Chapter(Exhibits):
    """One run of a notebook. Create it in the cell after the parameters.

    It checks the parameters in `namespace` (the notebook's `globals()`), gives them their declared
    types, and under `quick` shrinks those that were not set.

    Attributes:
        published: The paper's printed numbers and claims, from data/published.
        jobs: The `jobs` for one long experiment.
        workers: The `jobs` for many short ones, none of which alone would repay the processes.
    """

    def __init__(self, name: str, namespace: dict[str, Any]) -> None:
        super().__init__()
        hide_tracebacks_of_mistakes()
        self.name, self.published = name, published(name)
        self.jobs = int(os.environ.get("ECON_MODELS_JOBS", -1))
        self.source: catalog.Source | None = None
        self._started = time.perf_counter()
        self._sources: dict[str, catalog.Source] = {}
        self._values: dict[str, float | None] = {}
        self._claims: dict[str, dict[str, Any]] = {}
        self._answer: Any = None
        self._answer_text = ""
        self._pending_answer: tuple = ()
        self._namespace, self._has_prose = namespace, False
        plt.style.use(["default", plots.STYLE])  # whatever the reader's own style
        # A warning may end up on a page, where the path of a source file does not belong.
        warnings.formatwarning = lambda message, *_, **__: f"Warning: {message}\n"  # type: ignore
        if (running := os.environ.get("ECON_MODELS_CHAPTER", name)) != name:
            raise InputError(
                f'This notebook is {running}.py, so write `Chapter("{running}", ...)`.'
            )
        self.parameters = self._settle_parameters(namespace)
        every_core = min(effective_n_jobs(-1), 4) if self.jobs == -1 else self.jobs
        self.workers = 1 if self.parameters.get("quick") else every_core
        self._say_at_top("*No data has been read yet.*")
        self._cluster = ExitStack()
        self._cluster.enter_context(cluster(os.environ.get("ECON_MODELS_SCHEDULER")))

    def _settle_parameters(self, namespace: dict[str, Any]) -> dict[str, Any]:
        declared, injected = parameters_of(self.name), injected_names(namespace.get("In", []))
        injected += misspelt_names(namespace.get("In", []), declared)
        given = check(declared, {n: namespace[n] for n in [*injected, *declared] if n in namespace})
        check_file_options(given)
        changed = [name for name, value in given.items() if value != declared[name].default]
        self._books_settings = not set(changed) - {"data", *FILE_OPTIONS}
        if given.get("quick"):
            for name, parameter in declared.items():
                if parameter.quick is not None and name not in [*changed, *injected]:
                    given[name] = parameter.quick
            self.notice(
                "Quick run",
                "The experiments on this page are cut down, for a class or a test. Its numbers "
                "and verdicts are not the book's findings.",
            )
        settings = [
            f"{n} = {given[n]}" for n in changed if n not in ("quick", "data", *FILE_OPTIONS)
        ]
        if settings and "claims" in self.published:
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
        source, frame, notices = inputs.load(name, own, self.parameters.get("file_options"))
        if own and "claims" in self.published:
            notices[0] = (notices[0][0], f"{notices[0][1]} {_NOT_THE_PAPERS}")
        self._note(source)
        if main:
            self.source, self.calendar = source, calendar_of(frame)
            self._for_translation &= not (source.stand_in and self._record)
        for heading, text in notices:
            self.notice(heading, text)
        return self.aggregate(frame, frequency) if frequency else frame

    def load_printed(self, paper: str, table: str) -> pd.DataFrame:
        """A table of another chapter's `paper`, by Jalali `year`, as the main data."""
        path, self.calendar = sources.DATA / "published" / f"{paper}.toml", "jalali"
        self._note(source := catalog.Source(paper, path, catalog.checksum(path)))
        self.source, frame = source, pd.DataFrame(published(paper)[table])
        frame.attrs["calendar"] = self.calendar
        return frame.set_index(make_periods("Y", frame.pop("year").to_numpy(), 1, self.calendar))

    def _note(self, source: catalog.Source) -> None:
        self._sources[source.name] = source
        quick = " It is a quick run, with small experiments." * bool(self.parameters.get("quick"))
        used = ", and ".join(map(inputs.described, self._sources.values()))
        self._say_at_top(f"This run used {used}.{quick}")

    def aggregate(self, frame: pd.DataFrame, frequency: str) -> pd.DataFrame:
        """Finer data averaged to `frequency`, with a sentence that says so."""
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
        """Whether the run is on other data, because the paper's own is not at hand."""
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
        """Its first and last periods in words."""
        return f"{self.label(data.index[0])} to {self.label(data.index[-1])}"

    def finding(self, text: str, holds: Any, otherwise: str, on_data: bool = True) -> None:
        """A paragraph that is written for the book's own run, and the condition that makes it true.

        Any other data or settings get `otherwise`, a plain statement of the numbers. If the
        condition is false in the book's own run, the build fails. A finding that is not `on_data`
        rests on a simulation or on printed numbers, so other data does not change it.
        """
        shown, about = self._guarded(text, holds, otherwise, on_data)
        if shown or about:
            display(Markdown(shown), metadata=about)

    def prose(self, text: str, holds: str = "", otherwise: str = "", on_data: bool = True) -> None:
        """What a Markdown cell with expressions becomes when its notebook is run.

        It is a `finding` whose condition is text. Only the words that are shown are evaluated.
        Without a condition, `text` is shown on any data.
        """
        shown, about = self._evaluated(text, holds, otherwise, on_data)
        if shown or about:
            display(Markdown(shown), metadata=about)

    def _evaluated(self, text: str, holds: str, otherwise: str, on_data: bool = True) -> tuple:
        about: dict[str, Any] = {}
        self._has_prose = True
        if holds and not self._books_run(on_data):
            text = otherwise
        elif holds and not findings.evaluate(holds, self._namespace):
            text, about["stale"] = otherwise, f"{' '.join(text.split())}\nIt needs: {holds}"

        def value_of(expression: str) -> str:
            value = findings.as_text(expression, self._namespace)
            return about.setdefault("said", {}).setdefault(expression, value)

        return paragraphs(findings.fill(text, value_of)), about and {"econ_models": about}

    def _books_run(self, on_data: bool) -> bool:
        return self._books_settings and (not on_data or self._books_data())

    def _guarded(self, text: str, holds: Any, otherwise: str, on_data: bool) -> tuple[str, dict]:
        self._has_prose = True
        if not self._books_run(on_data):
            return paragraphs(otherwise), {}
        if holds:
            return paragraphs(text), {}
        return paragraphs(otherwise), {"econ_models": {"stale": " ".join(text.split())}}

    def _books_data(self) -> bool:
        on_record = [each["sha256"] for each in self._record.get("data", [])]
        recording = os.environ.get("ECON_MODELS_RECORDING") == self.name
        return not (self.own or self.stand_in) and all(
            source.origin == "shipped" or source.sha256 in on_record or recording
            for source in self._sources.values()
        )

    @cached_property
    def _record(self) -> dict[str, Any]:
        return read_record(self.name)

    def readings(self, grid: Grid) -> None:
        """List what the paper leaves open, with the reason for each reading."""
        lines = []
        for choice in grid.choices:
            lines.append(f"- **{choice.question}**")
            lines += [
                f"  - *{capitalised(option)}.* {' '.join(reason.split())}"
                for option, reason in choice.options.items()
            ]
        say("\n".join(lines))

    def runs(
        self,
        name: str,
        runs: pd.DataFrame,
        parts: Sequence[Part],
        caption: str,
        folded: bool = False,
    ) -> None:
        """Draw all the runs of a claim, in a row for each reading, or for each option if many."""
        alt = (
            "Rows of dots for the readings of the paper, one for each run, against the line "
            f"between true and false. Panels: {listing(part.label for part in parts)}."
        )
        self.figure(claim_plots.runs_figure(runs, judge(runs, parts)), name, caption, alt, folded)

    def advantages(
        self, name: str, cases: Mapping[tuple, Advantage], unit: str, caption: str
    ) -> None:
        """Draw ratios of losses with their intervals. A case is named by its group and its row."""
        alt = "A point with an interval for each comparison, against a line at one."
        self.figure(claim_plots.advantage_figure(cases, unit), name, caption, alt)

    def values(self, /, **values: Any) -> None:
        """Put named numbers in results.json; one that is undefined becomes null."""
        for name, value in values.items():
            self._values[name] = float(value) if math.isfinite(value) else None

    def claim(
        self,
        claim: str,
        runs: pd.DataFrame,
        parts: Sequence[Part],
        ours: str,
        lasts: Mapping[Any, Advantage] | Advantage | str | None = None,
        later: str = "",
        on_data: bool = True,
    ) -> None:
        """Enter a claim's two verdicts, each with our evidence in a sentence.

        Whether it replicates follows from the grid's `runs`. `lasts` is a dictionary of cases, one
        case, a word, or None where that question has no meaning. A stand-in decides no claim that
        rests `on_data`; it does decide one about a simulation.
        """
        reason = "not in every case" * (lasts == "partly")
        if isinstance(lasts, Mapping):
            cases = list(lasts.values())
            lasts, reason = does_it_last(cases), ledger.tally(cases)
        lasts = lasts.word if isinstance(lasts, Advantage) else lasts
        check_choice("verdict", lasts, [None, *WEAKEST_FIRST])
        found = {"lasts": lasts, "later": _sentence(later), "lasts_reason": reason}
        verdict = judge(runs, parts)
        found = ledger.fields(verdict) | found | ledger.grounds(runs, verdict)
        self._enter(claim, ours, found, on_data)

    def _enter(self, claim: str, ours: str, found: dict[str, Any], on_data: bool) -> None:
        check_choice(f"claim of data/published/{self.name}.toml:", claim, self.published["claims"])
        printed = self.published["claims"][claim]
        entry = {"id": claim, "claim": printed["claim"], "published": printed["published"]}
        entry |= {"ours": _sentence(ours), **found}
        if self.stand_in and on_data:
            entry["ours"] = f"This run lacks Iran's data. On the stand-in: {entry['ours']}"
            for question in filter(entry.get, ("verdict", "lasts")):
                entry |= {question: "untestable", f"stand_in_{question}": entry[question]}
        self._claims[claim] = entry

    def answer_here(
        self, figure: str | None = None, text: str = "", holds: str = "", otherwise: str = ""
    ) -> None:
        """Keep this place for the answer, and for the named `figure`. Both come at the end.

        The answer is given to `answer`, or here as for `prose`, to be evaluated by `finish`.
        """
        self._pending_answer = (text, holds, otherwise) if text else ()
        waiting = Markdown("*The answer appears here once the whole notebook has run.*")
        self._answer = display(waiting, display_id=True)
        if figure:
            self._keep_place(figure)

    def answer(self, text: str, holds: Any = True, otherwise: str | None = None) -> None:
        """Fill that place. With `otherwise`, the text is guarded like a `finding`."""
        about: dict = {}
        if otherwise is not None:
            text, about = self._guarded(text, holds, otherwise, on_data=True)
        text = self._answer_text = paragraphs(text)
        if otherwise is None and self.stand_in and (record := self._record):
            text = (
                f"**For Iran, from the recorded run:**\n\n{record['answer']}\n\n"
                f"**On the stand-in, computed here:**\n\n{text}"
            )
        self._show_answer(text, about)

    def _show_answer(self, text: str, about: dict) -> None:
        if self.source is not None and self.own:
            text = f"**Run on your file, {plain(self.source.name)}:**\n\n{text}"
        if self._answer is not None:
            self._answer.update(Markdown(text), metadata=about)

    def verdicts(self, closest: Iterable[Any] = ()) -> None:
        """Show the ledger of claims. On a page, the explorer of their readings follows it.

        `closest` has the options of the closest reading, where they are not each choice's first.
        """
        claims, closest = self._ledger(), list(closest)
        for choice in (choice for claim in claims for choice in claim.get("choices", [])):
            named = [each["option"] for each in choice["options"] if each["option"] in closest]
            choice["closest"] = next(iter(named), choice["closest"])
        text = "\n".join(f"{claim['verdict']}: {claim['claim']}" for claim in claims)
        show_html(markup.ledger_html(claims), text)

    def _ledger(self) -> list[dict[str, Any]]:
        ids = self.published.get("claims", {})
        entries = {claim: dict(self._claims[claim]) for claim in ids if claim in self._claims}
        for claim in (claim for claim in ids if claim not in entries):
            # A notebook of an earlier release judges the two halves of a split claim as one, and
            # knows nothing of a claim that was added.
            if ids[claim].get("added") and not self._pending_answer:
                continue
            if self._pending_answer or (whole := entries.get(ids[claim].get("split_from"))) is None:
                raise InputError(f"No verdict was given on {claim}. Run the cells above.")
            whole["claim"] += f" {ids[claim]['claim']}"
        return list(entries.values())

    def finish(self) -> None:
        """Close the run: say what it ran on, and hand over the contents of results.json."""
        if self._pending_answer:
            self._answer_text, about = self._evaluated(*self._pending_answer)
            self._show_answer(self._answer_text, about)
        elif not self._has_prose and "{eval}`" in str(read_notebook(self.name).cells):
            text = (
                "This is the notebook's source, so the numbers in its sentences are not filled in. "
            )
            self.notice(
                "Source form", text + "`python make.py lab` gives a copy in which they are."
            )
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
        summary = {"answer": self._answer_text, "tables": self._summaries}
        software = listing(f"{name} {number}" for name, number in run["versions"].items())
        text = f"Computed in {run['seconds']:.0f} seconds with {software}."
        colophon = f'<p class="colophon">{markup.escape(text)}</p>'
        show_html(colophon, text, {"results": run, "summary": summary})


def _sentence(text: str) -> str:
    return minus_signs(" ".join(text.split()))
