"""The `econ-models` command. Each command imports what it needs, so that help is instant."""

import functools
import inspect
import io
import sys
import textwrap
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from econ_models.errors import InputError, RunError

app = typer.Typer(
    help="Build the book, or run one of its chapters on your own terms.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)

Out = Annotated[Path, typer.Option(metavar="DIR", help="The folder to write.")]
Quick = Annotated[bool, typer.Option("--quick", help="Small experiments, for a class or a test.")]
Jobs = Annotated[int, typer.Option(metavar="N", help="Workers; -1 uses every core.")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="A Dask scheduler to use.")]
DataDir = Annotated[Path | None, typer.Option(metavar="DIR", help="The data folder.")]
WITH_PARAMETERS: dict[str, Any] = {
    "context_settings": {"allow_extra_args": True, "ignore_unknown_options": True},
    "options_metavar": "[-p NAME VALUE]... [OPTIONS]",
}
FILE_FLAGS: dict[str, tuple[Any, str]] = {
    "sheet": (str, "The sheet of a workbook, or the file in a ZIP."),
    "columns": (list[str], "The series to keep, in order; repeat it or use commas."),
    "date_column": (str, "The heading or number of the column of dates."),
    "calendar": (str, "gregorian or jalali."),
    "frequency": (str, "What the dates stand for: Y, H, Q, M, W or D."),
    "date_order": (str, "dmy, mdy or ymd."),
    "first_year": (int, "The earliest year in full, when years have two digits."),
    "decimal": (str, "The decimal mark: . or ,"),
    "separator": (str, "The mark between cells, or the word tab."),
    "encoding": (str, "Such as utf-8 or cp1256."),
    "missing": (str, "The numbers that mean missing, such as -999; or none."),
    "time_zone": (str, "Where times in UTC are to be dated, such as Asia/Tehran; or UTC."),
    "fiscal_year": (str, "What names a year that starts midway: start, end or calendar."),
    "suffixes": (str, "What letters after a number are: sizes, flags or none."),
    "labels": (str, "exact keeps IRAN and Iran apart in a long table."),
}


def with_file_options(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the reader's flags, which it receives together as its last argument."""
    *own, last = inspect.signature(command).parameters.values()

    @functools.wraps(command)
    def gather(**given: Any) -> None:
        flags = {name: given.pop(name) for name in FILE_FLAGS}
        command(**given, **{last.name: {n: v for n, v in flags.items() if v not in (None, [])}})

    flags = [
        inspect.Parameter(
            name,
            inspect.Parameter.KEYWORD_ONLY,
            default=None,
            annotation=Annotated[kind | None, typer.Option(help=text)],
        )
        for name, (kind, text) in FILE_FLAGS.items()
    ]
    gather.__signature__ = inspect.Signature(own + flags)  # type: ignore[attr-defined]
    gather.__annotations__ = {p.name: p.annotation for p in own + flags}
    return gather


@app.command()
def build(
    chapters: Annotated[list[str] | None, typer.Argument(help="Default: all.")] = None,
    out: Out = Path("_build/html"),
    data_dir: DataDir = None,
    quick: Quick = False,
    jobs: Jobs = -1,
    scheduler: Scheduler = None,
    pdf: Annotated[bool, typer.Option("--pdf", help="Also print the book to book.pdf.")] = False,
) -> None:
    """Run the chapters that have changed, and build the site."""
    from econ_models.publish.execute import Resources
    from econ_models.publish.site import build_site

    build_site(out, chapters or [], quick, Resources(jobs, scheduler, data_dir), pdf)
    print(f"Open {out.resolve() / 'index.html'}" + " or book.pdf beside it" * pdf)


@app.command(**WITH_PARAMETERS)
@with_file_options
def run(
    context: typer.Context,
    chapter: str,
    out: Out,
    data: Annotated[Path | None, typer.Option(metavar="FILE", help="Your own data.")] = None,
    data_dir: DataDir = None,
    quick: Quick = False,
    jobs: Jobs = -1,
    scheduler: Scheduler = None,
    *,
    options: dict,
) -> None:
    """Run one chapter and write its report, results, tables and figures.

    Each -p NAME VALUE sets a parameter; `econ-models list CHAPTER` shows them.
    """
    from econ_models.publish.execute import Resources
    from econ_models.publish.run import run_chapter

    chapter, given = _split_parameters([chapter, *context.args], "chapter")
    given |= {k: v for k, v in {"quick": quick, "data": data, "file_options": options}.items() if v}
    run_chapter(chapter, given, out, Resources(jobs, scheduler, data_dir))
    print(f"Open {out.resolve() / 'report.html'}")


@app.command(**WITH_PARAMETERS)
@with_file_options
def forecast(
    context: typer.Context,
    file: str,
    steps: Annotated[int, typer.Option(metavar="N", help="How many periods ahead.")],
    out: Out,
    quick: Quick = False,
    jobs: Jobs = -1,
    scheduler: Scheduler = None,
    *,
    options: dict,
) -> None:
    """Forecast each series of a file, and test whether the book's methods would do better.

    `econ-models list forecast` shows what -p NAME VALUE can set.
    """
    from econ_models.publish.terminal import print_forecasts

    file, given = _split_parameters([file, *context.args], "file")
    given |= {"data": file, "file_options": options, "steps": steps} | (
        {"quick": True} if quick else {}
    )
    said = print_forecasts(given)

    from econ_models.publish.execute import Resources
    from econ_models.publish.run import run_chapter

    run_chapter("forecast", given, out, Resources(jobs, scheduler), ["forecasts"], said)
    print(f"Open {out.resolve() / 'report.html'}; the numbers are in forecasts.csv")


@app.command(**WITH_PARAMETERS)
@with_file_options
def trial(
    context: typer.Context,
    file: str,
    actual: Annotated[str, typer.Option(metavar="COLUMN", help="The heading of the outcomes.")],
    out: Out,
    horizon: Annotated[
        int | None, typer.Option(metavar="N", help="Periods ahead; 1 by default.")
    ] = None,
    tried: Annotated[
        int | None, typer.Option(metavar="N", help="Methods tried, shown or not.")
    ] = None,
    quick: Quick = False,
    jobs: Jobs = -1,
    *,
    options: dict,
) -> None:
    """Put your own forecasts on trial, from a table of them and their outcomes.

    `econ-models list trial` shows what -p NAME VALUE can set.
    """
    from econ_models.publish.execute import Resources
    from econ_models.publish.run import run_chapter

    file, given = _split_parameters([file, *context.args], "file")
    flags = {"horizon": horizon, "tried": tried, "quick": quick or None, "file_options": options}
    given |= {"data": file, "actual": actual} | {k: v for k, v in flags.items() if v is not None}
    run_chapter("trial", given, out, Resources(jobs))
    print(f"Open {out.resolve() / 'report.html'}")


def _split_parameters(words: list[str], subject: str) -> tuple[str, dict]:
    """The subject and the -p pairs. typer has no option that repeats and takes two values."""
    given, others = {}, []
    while words:
        word, *words = words
        if word not in ("-p", "--parameter"):
            others.append(word)
        elif len(words) < 2:
            raise InputError("-p needs a name and a value, as in `-p seed 1`.")
        elif words[0] in given:
            raise InputError(f"Parameter '{words[0]}' is given twice. Keep one.")
        else:
            given[words[0]], words = words[1], words[2:]
    if len(others) != 1:
        raise InputError(
            f"Expected one {subject}, but found: {' '.join(others) or 'none'}. Set a parameter "
            "with `-p NAME VALUE`, and quote a value that has spaces."
        )
    return others[0], given


@app.command("list")
def list_(chapter: Annotated[str | None, typer.Argument()] = None) -> None:
    """List the chapters, or one chapter's parameters and values with their meaning."""
    from econ_models.chapter import notebooks

    if chapter is None:
        for name in notebooks.chapters():
            print(f"{name:<18}{notebooks.title(notebooks.read_notebook(name))}")
        return
    indented = functools.partial(
        textwrap.fill, width=96, initial_indent=" " * 4, subsequent_indent=" " * 4
    )
    for each in (each for each in notebooks.parameters_of(chapter).values() if each.meaning):
        quick = "" if each.quick is None else f" (quick: {each.quick})"
        print(f"{each.name} = {each.default!r}{quick}")
        print(indented(f"{each.meaning} It is {each.kind}."))
    if meanings := notebooks.value_meanings(chapter):
        print("\nThe values in its results.json:")
    for name, meaning in meanings.items():
        print(name, indented(meaning), sep="\n")


@app.command()
@with_file_options
def read(file: Path, *, options: dict) -> None:
    """Print a file's table as it is understood: CSV on stdout, notes on stderr."""
    from econ_models.data.reader.read import read as read_file
    from econ_models.data.spreadsheet import dated_csv

    frame = read_file(file, **options)
    print(*frame.attrs["notes"], sep="\n", file=sys.stderr)
    sys.stdout.write(dated_csv(frame))


@app.command()
def fetch(
    name: Annotated[str, typer.Argument(help="world_growth, iran_gold_dollar or iran_cpi.")],
    data_dir: DataDir = None,
    timeout: Annotated[float, typer.Option(help="Seconds to wait for each reply.")] = 30,
    saved: Annotated[
        list[Path] | None, typer.Option(help="A reply that a browser has saved.")
    ] = None,
) -> None:
    """Download a series into the data folder, where the chapters find it."""
    from econ_models.data.fetch import fetch as download
    from econ_models.data.reader.read import read as read_file

    path = download(name, data_dir, timeout, saved or ())
    print(*read_file(path).attrs["notes"], sep="\n", file=sys.stderr)
    print(f"Saved {path}")


@app.command()
def record(
    chapter: str,
    data_dir: DataDir = None,
    check: Annotated[bool, typer.Option("--check", help="Exit with 1 if it is stale.")] = False,
    jobs: Jobs = -1,
) -> None:
    """Store a chapter's page as it runs on Iran's data, for every reader to see."""
    from econ_models.publish.execute import Resources
    from econ_models.publish.run import record_chapter

    if stale := record_chapter(chapter, Resources(jobs, data_dir=data_dir), check):
        print(*stale[:30], f"The record is stale: run `econ-models record {chapter}`.", sep="\n")
        raise typer.Exit(1)
    print(f"data/recorded/{chapter}.json is up to date.")


@app.command()
def course(
    out: Out,
    countries: Annotated[
        str | None, typer.Option(metavar="CODES", help="One for each student: TUR,Egypt,IND.")
    ] = None,
    quick: Quick = False,
    jobs: Jobs = -1,
) -> None:
    """Write a term: chapters and labs in DIR/students; solutions and slides in DIR/instructors."""
    from econ_models.publish.course import write_course
    from econ_models.publish.execute import Resources

    write_course(out, countries, quick, Resources(jobs))
    print(f"Hand out {out.resolve() / 'students'}")


@app.command("notebooks")
def notebooks_(out: Out, jobs: Jobs = -1) -> None:
    """Write each chapter as an executed notebook. One that DIR already has is kept."""
    from econ_models.publish.execute import Resources
    from econ_models.publish.handouts import write_notebooks

    write_notebooks(out, Resources(jobs))
    print(f"The notebooks are in {out.resolve()}")


@app.command()
def compare(
    first: Path,
    second: Path,
    tolerance: Annotated[float, typer.Option(help="Relative difference to ignore.")] = 1e-6,
) -> None:
    """Show where two results.json differ in values or verdicts. The exit status is 1 if they do."""
    from econ_models.chapter.results import differences, read_results, setup_differences

    a, b = read_results(first), read_results(second)
    if not (found := differences(a, b, tolerance)):
        print(f"The runs agree on {len(a['values'])} values and {len(a['claims'])} verdicts.")
        return
    print("\n".join(found))
    if causes := setup_differences(a, b):
        print("\nThe runs were set up differently:", *causes, sep="\n")
    raise typer.Exit(1)


def main() -> None:
    # Redirected output on Windows would use a code page that has no Persian.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        app(prog_name="econ-models")
    except (InputError, RunError) as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
