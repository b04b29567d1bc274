import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

from econ_models import sources

FAULTS = """() => [
  ...[...document.images].filter(i => !i.naturalWidth || !i.alt || i.alt.endsWith('.png')).map(i => 'image ' + i.src.slice(0, 80)),
  ...[...document.querySelectorAll('mjx-merror, [data-mjx-error], mjx-mtext[style*=red], .stderr')]
      .map(e => e.textContent),
  ...[...document.querySelectorAll('.math')].filter(e => !e.querySelector('mjx-container'))
      .map(e => 'maths ' + e.textContent),
  ...(document.documentElement.scrollWidth > innerWidth + 1 ? ['wider than the screen'] : []),
]"""  # noqa: E501
TOY = """# %% [markdown]
# # A toy paper

# %%
import sys

import econ_models as em
from econ_models.chapter import Chapter, Count

# %% tags=["parameters"]
# The horizons.
horizons: list[Count] = [1]
# The first month.
start: str = "a=b"
# Whether to fail.
fail: bool = False
# Cut the experiments down.
quick: bool = False

# %%
chapter = Chapter("toy", globals())

# %% [markdown]
# ## The experiment

# %%
growth = chapter.load("iran_growth").growth
chapter.values(mean=growth.mean(), total=sum(horizons), share=1 / (1 - fail))
chapter.table(em.AR(1).fit(growth).forecast(2).to_frame(), "forecasts", "Forecasts.")
runs = em.Grid().run(lambda: {"mean": growth.mean()})
chapter.claim("grows", runs, [em.Part.size("It grows", "mean", "Growth", 0.05)], sys.prefix)

# %%
chapter.finish()
"""
PAPER = """title = "A toy"
paper = "Nobody wrote it."
[claims.grows]
claim = "The economy grows."
published = "By 5%."
"""


@pytest.fixture
def toy(tmp_path):
    """A copy of the project whose only chapter is a throw-away paper. Commands run in it use it."""
    root = tmp_path / "پروژه with spaces"
    shutil.copytree(sources.PACKAGE, root / "econ_models")
    shutil.copytree(sources.DATA, root / "data")
    for folder in ("_ext", "_static"):
        shutil.copytree(sources.BOOK / folder, root / "book" / folder)
    shutil.copy(sources.ROOT / "_config.yml", root)
    files = {
        "notebooks/toy.py": TOY,
        "data/published/toy.toml": PAPER,
        "book/index.md": "# Toy\n\n## Verdicts\n\n<!-- ledger -->\n",
        "_toc.yml": "format: jb-book\nroot: index\nparts:\n- chapters:\n  - file: notebooks/toy\n",
    }
    for name, text in files.items():
        (root / name).parent.mkdir(exist_ok=True)
        (root / name).write_text(text, encoding="utf-8")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONPATH", str(root), prepend=os.pathsep)
        patch.chdir(root)
        yield root


@pytest.fixture(scope="session")
def chromium():
    from econ_models.errors import InputError
    from econ_models.publish.pdf import find_chromium

    try:
        return find_chromium()
    except InputError:
        if os.environ.get("ECON_MODELS_OUTSIDE"):  # the full CI run must not skip these
            raise
        pytest.skip("needs Chromium, Chrome or Edge")


@pytest.fixture(scope="module")
def visit(chromium):
    """Open a file at the width of a phone, and return the page with whatever is wrong on it."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        page, faults = browser.new_page(offline=True), []
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("requestfailed", lambda request: faults.append(request.url))

        def open_page(address, width=390):
            faults.clear()
            page.set_viewport_size({"width": width, "height": 800})
            page.goto(address)
            page.evaluate("window.MathJax?.startup?.promise")
            return page, faults + page.evaluate(FAULTS)

        yield open_page
