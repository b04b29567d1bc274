"""The whole book as one PDF, printed by a browser."""

import os
import shutil
import subprocess
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import psutil
from bs4 import BeautifulSoup, Tag

from econ_models.chapter.markup import escape
from econ_models.errors import InputError, RunError
from econ_models.publish.report import page_html
from econ_models.scratch import scratch_in

_COMMANDS = ("chromium", "chromium-browser", "google-chrome", "chrome", "microsoft-edge", "msedge")
_WINDOWS = ("Google/Chrome/Application/chrome.exe", "Microsoft/Edge/Application/msedge.exe")
_MACOS = ("Chromium", "Google Chrome", "Microsoft Edge")


def find_chromium() -> str:
    """Chromium, Chrome or Edge; ECON_MODELS_CHROMIUM names one that is somewhere else."""
    roots = [os.environ.get(name) for name in ("PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA")]
    places = [*_COMMANDS, *(f"/Applications/{name}.app/Contents/MacOS/{name}" for name in _MACOS)]
    places += [str(Path(root, program)) for root in roots if root for program in _WINDOWS]
    named = os.environ.get("ECON_MODELS_CHROMIUM")
    if found := next(filter(None, map(shutil.which, [named] if named else places)), None):
        return found
    raise InputError(
        f"A PDF needs Chromium, Chrome or Edge, and none was found{f' at {named}' if named else ''}"
        ". Install one, or set ECON_MODELS_CHROMIUM to its path, or build without --pdf."
    )


def print_book(site: Path, pages: Sequence[str], title: str, chromium: str) -> None:
    """Write book.pdf in `site`, from the built `pages` joined into one.

    The Persian edition's folder has a style sheet of its own, which makes it a Persian book.
    """
    with scratch_in(site) as scratch:  # a snap's Chromium cannot see the temporary folder
        joined, pdf = Path(scratch, "book.html"), Path(scratch, "book.pdf")
        persian = (sheet := site.resolve() / "_static" / "persian.css").is_file()
        text = page_html(title, _joined(site, pages, "فهرست" if persian else "Contents"))
        if persian:
            text = text.replace('<html lang="en">', '<html lang="fa" dir="rtl">', 1)
            text = text.replace(
                "</head>", f'<link rel="stylesheet" href="{sheet.as_uri()}"></head>', 1
            )
        joined.write_text(text, encoding="utf-8")
        options = ["--headless", "--no-pdf-header-footer", "--generate-pdf-document-outline"]
        options += ["--virtual-time-budget=60000", "--disable-background-networking"]
        options += [f"--user-data-dir={scratch}", f"--print-to-pdf={pdf}"]
        if hasattr(os, "geteuid") and os.geteuid() == 0:
            options.append("--no-sandbox")  # it refuses to start as root otherwise
        log = _print([chromium, *options, joined.as_uri()], pdf)
        if not _is_whole(pdf):
            raise RunError(f"{chromium} did not print the book:\n{log[-1000:]}")
        shutil.copyfile(pdf, site / "book.pdf")


def _is_whole(pdf: Path) -> bool:
    try:
        return pdf.read_bytes().rstrip().endswith(b"%%EOF")
    except OSError:
        return False


def _print(command: list[str], pdf: Path) -> str:
    """The browser's log. On macOS it may write the file and never exit, so we watch the file."""
    log, deadline = pdf.with_suffix(".log"), time.monotonic() + 600
    try:
        with log.open("wb") as output:
            browser = subprocess.Popen(command, stdout=output, stderr=output)
    except OSError as error:
        return str(error)
    try:
        while browser.poll() is None and not _is_whole(pdf) and time.monotonic() < deadline:
            time.sleep(0.5)
    finally:
        with suppress(psutil.Error):
            for helper in psutil.Process(browser.pid).children(recursive=True):
                helper.kill()
        browser.kill()
        browser.wait()
    return log.read_text(encoding="utf-8", errors="replace")


def _joined(site: Path, pages: Sequence[str], heading: str) -> str:
    """The pages in order, with a list of the others after the first."""
    names = [Path(page).name for page in pages]
    front, *others = (_article(site / f"{page}.html", names) for page in pages)
    titles = [(each["id"], each.select("h1")[0].get_text()) for each in others]
    entries = "".join(f'<li><a href="#{name}">{escape(title)}</a></li>' for name, title in titles)
    contents = f"<article><h1>{heading}</h1><ol>{entries}</ol></article>" * bool(others)
    return "".join(map(str, [front, contents, *others]))


def _article(page: Path, names: Sequence[str]) -> Tag:
    """A page's contents, with its solutions and tables unfolded and its drawing code left out."""
    article = BeautifulSoup(page.read_bytes(), "html.parser").select_one("article.bd-article")
    assert article is not None
    # The explorer's static figure is in its place in the chapter already.
    left_out = ".headerlink, .toctree-wrapper, .tag_hide-input > details, .explorer, small > a"
    for unwanted in article.select(left_out):
        unwanted.decompose()
    for table in article.select("p.exhibit-caption + details"):
        table.select("summary")[0].decompose()
        table.unwrap()
    for folded in article.select("details"):
        folded["open"] = ""
    for image in article.select("img"):
        image["src"] = (page.parent / str(image["src"])).resolve().as_uri()
    for link in article.select("a:not([href^=http])"):
        if (target := Path(str(link.get("href")).split("#")[0]).stem) in names:
            link["href"] = f"#page-{target}"
        else:
            link.unwrap()
    article["id"] = f"page-{page.stem}"
    return article
