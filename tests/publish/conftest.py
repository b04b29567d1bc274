import os
import shutil

import pytest

from econ_models import sources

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
