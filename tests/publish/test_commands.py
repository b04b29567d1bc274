import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from functools import partial

import psutil
import pytest
from distributed import LocalCluster

import econ_models as em
from econ_models import sources
from econ_models.data.catalog import checksum


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8", newline="\n")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["network_gdp", "-p", "grahps", "8"], "Did you mean 'graphs'"),
        (["network_gdp", "-p", "graphs", "many"], "whole number"),
        (["network_gdp", "-p", "edge_probability", "2"], "between 0 and 1"),
        (["netwrk_gdp"], "Did you mean 'network_gdp'"),
        (["network_gdp", "-p", "countries", "IRN,TURK"], "Did you mean 'TUR'"),
    ],
)
def test_a_mistake_gets_one_message_and_no_output(command, tmp_path, words, message):
    assert message in command("run", *words, "--out", tmp_path / "out", status=2).stderr
    assert not (tmp_path / "out").exists()


def test_list_gives_each_parameter_its_meaning(command):
    assert "network_gdp" in command("list").stdout
    assert "How many random graphs" in command("list", "network_gdp").stdout
    assert "without the first observation" in command("list", "neural_inflation").stdout


def test_run_compare_and_failure(toy, command, read_json):
    foreign = toy / "jupyter/kernels/python3"
    foreign.mkdir(parents=True)
    spec = {"argv": ["no-such-python"], "language": "python", "display_name": "Foreign"}
    (foreign / "kernel.json").write_text(json.dumps(spec), encoding="utf-8")
    typed = ["-p", "horizons", "[1,2]", "-p", "start", "1390.10"]
    command("run", "toy", *typed, "--out", "a", JUPYTER_PATH=toy / "jupyter")
    results = read_json(toy / "a/results.json")
    assert results["parameters"]["horizons"] == [1, 2]
    assert results["parameters"]["start"] == "1390.10"
    assert results["claims"][0]["ours"] == sys.prefix
    assert "1391" in (toy / "a/tables/forecasts.csv").read_text(encoding="utf-8")

    command("run", "toy", "--quick", "--out", "b")
    assert read_json(toy / "b/results.json")["parameters"]["start"] == "a=b"
    assert "Quick run" in (toy / "b/report.html").read_text(encoding="utf-8")
    assert "value total: 3.0 -> 1.0" in command("compare", "a", "b", status=1).stdout
    command("compare", "a", "a")

    failure = command("run", "toy", "-p", "fail", "true", "--out", "a", status=1).stderr
    assert "toy, cell 8 (The experiment): ZeroDivisionError" in failure
    assert re.findall(r"--> ([\w.]+)", failure) == ["chapter.values"]
    assert read_json(toy / "a/results.json") == results


@pytest.mark.slow
def test_plain_papermill_runs_a_downloaded_notebook(toy, command):
    command("run", "toy", "--out", "a")
    papermill = [sys.executable, "-m", "papermill", "toy.ipynb", "new.ipynb", "-p"]
    subprocess.run([*papermill, "horizons", "[4,5]"], cwd=toy / "a", check=True)
    assert '"total": 9.0' in (toy / "a/new.ipynb").read_text(encoding="utf-8")
    wrong = subprocess.run([*papermill, "horizns", "1"], cwd=toy / "a", capture_output=True)
    assert b"Did you mean 'horizons'" in wrong.stderr


@pytest.mark.slow
def test_a_rebuild_follows_edits_and_a_warning_keeps_the_last_site(toy, command, read_json):
    def build():
        log = command("build").stderr
        return read_json(toy / "_build/html/results/toy.json")["values"], log

    first, _ = build()
    assert "The economy grows" in (toy / "_build/html/index.html").read_text(encoding="utf-8")

    data = toy / "data/iran_growth.csv"
    before = checksum(data)
    edit(data, "0.12834", "0.92834")
    assert "checksum" in command("build", status=2).stderr
    edit(toy / "data/catalog.toml", before, checksum(data))
    assert build()[0]["mean"] == pytest.approx(first["mean"] + 0.8 / 56)

    edit(toy / "econ_models/chapter/core.py", "= float(value) if", "= 2 * float(value) if")
    assert build()[0]["total"] == 2

    edit(toy / "book/index.md", "# Toy", "# Toy\n\n[Broken](nowhere.md)")
    failure = command("build", status=1).stderr
    assert "nowhere" in failure
    assert "toy: unchanged" in failure
    assert "Broken" not in (toy / "_build/html/index.html").read_text(encoding="utf-8")


@pytest.mark.slow
def test_the_pdf_is_printed_or_its_lack_explained(toy, command, chromium):
    missing = command("build", "--pdf", status=2, ECON_MODELS_CHROMIUM="no-such-browser").stderr
    assert "needs Chromium" in missing
    shutil.copytree(sources.BOOK / "fa/static", toy / "book/fa/static")
    shutil.copy(sources.BOOK / "fa/common.po", toy / "book/fa")
    assert "lack of a translation" in command("build", "--pdf").stderr
    persian = (toy / "_build/html/fa/book.pdf").read_bytes()
    assert b"Vazirmatn" in persian
    assert b"/Lang (fa)" in persian
    page = (toy / "_build/html/fa/notebooks/toy.html").read_text("utf-8")
    assert all(text in page for text in ("آزمایش", "A toy paper†"))
    assert (toy / "_build/html/book.pdf").read_bytes().count(b"/Type /Page\n") >= 3
    assert b"/page-toy" in (toy / "_build/html/book.pdf").read_bytes()  # the contents link to it


@pytest.mark.slow
@pytest.mark.skipif(os.name == "nt", reason="sends a POSIX signal")
@pytest.mark.parametrize("task", [["run", "toy"], ["build"]])
def test_ctrl_c_stops_the_workers_and_keeps_the_last_output(toy, command, task):
    command(*task, "--out", "a")
    before = sorted((path, path.read_bytes()) for path in (toy / "a").rglob("*") if path.is_file())
    waiting = f"lambda _: (open({str(toy / 'started')!r}, 'w').close(), time.sleep(600))"
    work = f"import time\nem.parallel.run_tasks({waiting}, range(4), '', jobs=2)\nchapter.finish()"
    edit(
        toy / "notebooks/toy.py",
        "chapter.finish()",
        work.replace("em.parallel.", "from econ_models.parallel import run_tasks\n"),
    )
    words = [sys.executable, "-m", "econ_models", *task, "--out", "a"]
    restore = partial(signal.signal, signal.SIGINT, signal.default_int_handler)
    with psutil.Popen(
        words, stderr=subprocess.PIPE, start_new_session=True, preexec_fn=restore
    ) as run:
        while not (toy / "started").exists():
            assert run.poll() is None, run.stderr.read()
            time.sleep(0.2)
        family = run.children(recursive=True)
        os.killpg(run.pid, signal.SIGINT)
        assert b"Traceback" not in run.communicate(timeout=60)[1]
    assert run.returncode == 130
    assert len(family) >= 3
    assert all(each.status() == "zombie" for each in psutil.wait_procs(family, timeout=10)[1])
    assert sorted((p, p.read_bytes()) for p in (toy / "a").rglob("*") if p.is_file()) == before


def test_a_chapter_runs_on_a_scheduler(toy, command, read_json):
    where = "chapter.values(worker=run_tasks(lambda _: os.getpid(), range(2), '', chapter.jobs)[0])"
    work = f"import os\nfrom econ_models.parallel import run_tasks\n{where}\nchapter.finish()"
    edit(toy / "notebooks/toy.py", "chapter.finish()", work)
    with LocalCluster(
        n_workers=1, processes=False, protocol="tcp://", host="127.0.0.1", dashboard_address=None
    ) as local:
        command("run", "toy", "--scheduler", local.scheduler_address, "--out", "a")
    assert read_json(toy / "a/results.json")["values"]["worker"] == os.getpid()


IRAN = """growth = chapter.load("iran_cpi").iloc[:40, 0]
figure, (axis,) = plots.panels(1)
plots.line(axis, growth)
chapter.figure(figure, "series", "The series.", alt="A line.")
chapter.table(growth.describe().to_frame(), "moments", "Its moments.", summary=True)
chapter.finding(f"Iran has {growth.mean():.4f}.", growth.mean() < 0.06, "Plainly, it is some.")
"""


@pytest.fixture
def about_iran(toy):
    """The toy paper on data that is not shipped, with a made-up copy of that data."""
    edit(toy / "notebooks/toy.py", 'growth = chapter.load("iran_growth").growth\n', IRAN)
    edit(toy / "notebooks/toy.py", "import Chapter, Count", "import Chapter, Count, plots")
    edit(toy / "data/published/toy.toml", 'title = "A toy"', 'title = "A toy"\ndata = "iran_cpi"')
    rows = "".join(f"{1950 + t},{0.05 + t % 3 / 1000}\n" for t in range(40))
    (toy / "iran_cpi.csv").write_text("year,cpi\n" + rows, encoding="utf-8")
    return toy


@pytest.mark.slow
def test_the_page_is_the_record_and_a_stand_in_decides_nothing(about_iran, command, read_json):
    def page(name):
        return (about_iran / f"_build/html/{name}.html").read_text(encoding="utf-8")

    assert "has no iran_cpi.csv" in command("record", "toy", status=2).stderr
    command("record", "toy", "--data-dir", ".")
    command("build")
    live = read_json(about_iran / "_build/html/results/toy.json")
    assert (live["data"][0]["stand_in"], live["claims"][0]["verdict"]) == (True, "untestable")
    assert 'holds</span> <span class="aside">(recorded;' in page("index")
    iran, elsewhere = page("notebooks/toy"), page("notebooks/toy_elsewhere")
    for wanted in ("Iran has 0.0510", 'alt="A line."', "Its moments.", "recorded run omits it"):
        assert wanted in iran
    assert checksum(about_iran / "iran_cpi.csv")[:12] in iran
    assert "A recorded run" in iran
    assert "Stand-in data" not in iran
    assert all(text in elsewhere for text in ("A toy: the United States", "Plainly", "Stand-in"))
    assert "The same studies elsewhere" in page("index")

    download = about_iran / "_build/html/_sources/notebooks/toy.ipynb"
    subprocess.run([sys.executable, "-m", "papermill", download, "new.ipynb"], check=True)
    assert "Plainly" in (about_iran / "new.ipynb").read_text(encoding="utf-8")

    command("build", "--data-dir", ".")
    assert "Iran has 0.0510" in page("notebooks/toy")
    assert "A recorded run" not in page("notebooks/toy")
    assert not (about_iran / "_build/html/notebooks/toy_elsewhere.html").exists()


@pytest.mark.slow
def test_a_stale_record_is_caught_and_a_figure_kept_until_it_changes(about_iran, command):
    record, picture = (
        ["record", "toy", "--data-dir", "."],
        about_iran / "data/recorded/toy/series.png",
    )
    command(*record)
    picture.write_bytes(b"as another machine drew it")
    edit(about_iran / "notebooks/toy.py", "Iran has", "It has")
    command(*record, "--check")
    edit(about_iran / "notebooks/toy.py", "growth.mean():.4f", "growth.max():.4f")
    assert "It has 0.0520" in command(*record, "--check", status=1).stdout
    command(*record)
    assert picture.read_bytes() == b"as another machine drew it"

    edit(about_iran / "iran_cpi.csv", "1951,0.051", "1951,0.091")
    stale = command(*record, "--check", status=1).stdout
    assert "values/mean" in stale
    assert "drawn/numbers" in stale
    command(*record)
    assert picture.read_bytes().startswith(b"\x89PNG")

    edit(about_iran / "notebooks/toy.py", "chapter.finish()", "print(growth)\nchapter.finish()")
    assert "could hold observations" in command(*record, status=1).stderr


FINDING = """# %% [markdown] holds="growth.mean() < 0.06"
# Prices rose by {eval}`growth.mean():.1%` in the tpyo.

# %% [markdown] tags=["otherwise"]
# The {eval}`len(growth)` values are plain.

# %%
chapter.finish()"""


@pytest.mark.slow
def test_a_word_is_mended_without_the_data_and_a_new_number_is_not(about_iran, command):
    def build():
        said = command("build").stderr
        return (about_iran / "_build/html/notebooks/toy.html").read_text("utf-8"), said

    notebook = about_iran / "notebooks/toy.py"
    edit(notebook, "# %%\nchapter.finish()", FINDING)
    command("record", "toy", "--data-dir", ".")
    (about_iran / "iran_cpi.csv").unlink()
    build()
    for old, new in [
        ("tpyo", "sample"),
        ("Its moments.", "The moments, in brief."),
        ("Iran has", "We get"),
    ]:
        edit(notebook, old, new)
    page, said = build()
    assert "Prices rose by 5.1% in the sample." in page
    assert "We get 0.0510" in page and "The moments, in brief." in page
    assert "the record lacks" not in said and "earlier code" not in page
    elsewhere = (about_iran / "_build/html/notebooks/toy_elsewhere.html").read_text("utf-8")
    assert "The 40 values are plain." in elsewhere

    edit(notebook, "`growth.mean():.1%`", "`growth.max():.1%`")
    page, said = build()
    assert "the record lacks `growth.max():.1%`" in said
    assert "earlier code" in page and "5.1%" not in page


@pytest.mark.slow
def test_a_false_guard_fails_the_build_and_only_the_shown_text_is_evaluated(toy, command):
    edit(toy / "notebooks/toy.py", "# %%\nchapter.finish()", FINDING.replace("< 0.06", "< 0"))
    assert "It needs: growth.mean() < 0" in command("build", status=1).stderr
    edit(toy / "notebooks/toy.py", "`growth.mean():.1%`", "`only_in_the_book`")
    command("run", "toy", "--quick", "--out", "a")
    assert "The 56 values are plain." in (toy / "a/report.html").read_text("utf-8")


@pytest.mark.slow
def test_a_false_finding_fails_the_build_and_no_readers_run(toy, command):
    finding = 'chapter.finding("It shrinks.", growth.mean() < 0, "Plainly, it is some.")'
    edit(toy / "notebooks/toy.py", "chapter.finish()", f"{finding}\nchapter.finish()")
    assert "It shrinks." in command("build", status=1).stderr
    command("build", "--quick")
    page = (toy / "_build/html/notebooks/toy.html").read_text(encoding="utf-8")
    assert "<p>Plainly" in page
    assert "<p>It shrinks" not in page


@pytest.mark.slow
def test_the_guide_to_adding_a_paper_works(toy, command):
    guide = (sources.ROOT / "docs/add-a-paper.md").read_text(encoding="utf-8")
    paper, notebook = re.findall(r"```\w+\n(.*?)```", guide, re.S)
    (toy / "data/published/my_paper.toml").write_text(paper, encoding="utf-8")
    (toy / "notebooks/my_paper.py").write_text(notebook, encoding="utf-8")
    edit(toy / "_toc.yml", "notebooks/toy\n", "notebooks/toy\n  - file: notebooks/my_paper\n")
    edit(toy / "book/index.md", "# Toy", "# Toy\n\n[Left out](notebooks/toy.ipynb)")
    command("build", "my_paper")
    assert "grows by 5% a year" in (toy / "_build/html/index.html").read_text(encoding="utf-8")
    assert "my_paper: unchanged" not in command("build", "toy").stderr
    assert "my_paper: unchanged" in command("build").stderr
    command("run", "my_paper", "--data", "data/world_growth.csv", "--quick", "--out", "mine")


@pytest.mark.parametrize(
    ("file", "old", "new", "cure"),
    [
        (
            "_toc.yml",
            "  - file: notebooks/toy",
            "  - file: a\n - file: b",
            "_toc.yml cannot be read",
        ),
        ("_toc.yml", "notebooks/toy", "other", "add `- file: notebooks/toy`"),
        ("data/published/toy.toml", "title =", "name =", "Add title to data/published/toy.toml"),
        ("data/published/toy.toml", "published =", "said =", "Add claims.grows.published"),
        ("data/published/toy.toml", "title =", "title", "Correct data/published/toy.toml"),
        ("data/published/toy.toml", "title =", 'headline = "grow"\ntitle =', "mean 'grows'"),
    ],
)
def test_an_authors_slip_is_named_before_anything_runs(toy, command, file, old, new, cure):
    edit(toy / file, old, new)
    assert cure in command("build", "toy", status=2).stderr
    assert not (toy / "_build").exists()


def test_a_download_changes_the_build_only_on_request(toy, command, read_json, monkeypatch):
    def mean(*words):
        said = command("build", *words).stderr
        return read_json(toy / "_build/html/results/toy.json")["values"]["mean"], said

    (folder := toy / "downloads").mkdir()
    rows = "".join(f"{1950 + t},{0.05 + t % 2 / 1000}\n" for t in range(40))
    (file := folder / "iran_growth.csv").write_text("year,growth\n" + rows, encoding="utf-8")
    source = {"format": 1, "date": "2026-01-01", "sha256": checksum(file)}
    (folder / "iran_growth.source.json").write_text(json.dumps(source), encoding="utf-8")
    books = em.load("iran_growth").growth.mean()
    monkeypatch.setenv("ECON_MODELS_DATA", str(folder))
    found, said = mean()
    assert found == pytest.approx(books)
    assert "iran_growth.csv is not used" in said
    assert mean("--data-dir", folder)[0] == pytest.approx(0.0505)


def test_the_kernel_finds_a_package_that_is_not_installed(toy, command, read_json, monkeypatch):
    monkeypatch.delenv("PYTHONPATH")  # the copy is then found only from its own folder
    edit(toy / "notebooks/toy.py", "sys.prefix", "em.__file__")
    command("run", "toy", "--out", "a")
    assert read_json(toy / "a/results.json")["claims"][0]["ours"].startswith(str(toy))


def test_a_wrong_name_for_the_chapter_gets_its_cure(toy, command):
    edit(toy / "notebooks/toy.py", 'Chapter("toy"', 'Chapter("my_paper"')
    assert 'write `Chapter("toy", ...)`' in command("run", "toy", "--out", "a", status=2).stderr
