"""make.py, in a copy whose folder has a Persian name and a space."""

import ast
import importlib.metadata
import importlib.util
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


def load(path):
    spec = importlib.util.spec_from_file_location(path.stem, path)
    spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
    return module


@pytest.fixture
def make(tmp_path):
    (folder := tmp_path / "کتاب من").mkdir()
    for name in ("make.py", "pyproject.toml", "requirements.txt"):
        shutil.copy(ROOT / name, folder)
    return load(folder / "make.py")


def test_an_old_python_is_told_so():
    ast.parse((ROOT / "make.py").read_text("utf-8"), feature_version=(3, 6))
    program = "import runpy, sys; sys.version_info = (3, 9, 0); runpy.run_path('make.py')"
    said = subprocess.run([sys.executable, "-c", program], cwd=ROOT, capture_output=True).stderr
    assert b"needs Python 3.11" in said


def test_what_cannot_work_is_named_before_any_download(make, monkeypatch):
    monkeypatch.setattr(make.shutil, "which", lambda _: None)
    monkeypatch.setattr(make.importlib.util, "find_spec", lambda _: None)
    with pytest.raises(SystemExit, match="python3-venv"):
        make.set_up([])
    make.WHEELS.mkdir()
    (make.WHEELS / "made-for.txt").write_text("windows 3.9", encoding="ascii")
    with pytest.raises(SystemExit, match="is for windows 3.9"):
        make.set_up([])
    monkeypatch.setattr(make.sysconfig, "get_platform", lambda: "macosx-10.13-universal2")
    monkeypatch.setattr(make.platform, "machine", lambda: "x86_64")
    with pytest.raises(SystemExit, match="not built for this system"):
        make.set_up([])
    assert not make.VENV.exists()


def test_a_certificate_error_is_not_blamed_on_the_network(make):
    with pytest.raises(SystemExit, match="certificate was not accepted"):
        make.install_step(sys.executable, "-c", "raise SystemExit('CERTIFICATE_VERIFY_FAILED')")


def test_the_pointer_to_the_checkout_works_in_any_code_page(make):
    make.install_step(sys.executable, "-m", "venv", "--without-pip", make.VENV)
    pointer = next(make.VENV.rglob("site-packages")) / "_econ_models.pth"
    pointer.write_text(str(make.ROOT), encoding="utf-8")
    make.point_at_checkout()
    assert pointer.read_bytes().isascii()
    plain = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    subprocess.run([make.PYTHON, "-c", "import make"], cwd=make.VENV, env=plain, check=True)


@pytest.mark.skipif(os.name == "nt", reason="Windows has no process groups to signal")
def test_ctrl_c_lets_the_task_clean_up(make):
    task = "import os, time\ntry: os.mkdir('work'); time.sleep(60)\n"
    task += "finally: time.sleep(1); os.rmdir('work')"
    program = "import make, subprocess, sys\n"
    program += f"make.finish(subprocess.Popen([sys.executable, '-c', {task!r}]))"
    child = subprocess.Popen(
        [sys.executable, "-c", program],
        cwd=make.ROOT,
        start_new_session=True,
        stderr=subprocess.DEVNULL,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    )
    while not (make.ROOT / "work").exists():
        assert child.poll() is None
        time.sleep(0.05)
    time.sleep(0.1)
    os.killpg(child.pid, signal.SIGINT)
    child.wait(30)
    assert not (make.ROOT / "work").exists()


def test_wheels_are_chosen_for_the_students_system_and_the_book_stays_light():
    pins = load(ROOT / "requirements/wheels.py").pins
    windows, mac = (
        " ".join(pins(s, "3.12", [ROOT / "requirements.txt"])) for s in ("windows", "macos")
    )
    assert "colorama" in windows and "appnope" not in windows and "appnope" in mac
    assert not any(f" {heavy}==" in mac for heavy in ("jupyterlab", "dask", "mypy", "playwright"))


def test_wheels_cover_pins_that_depend_on_the_patch_release(tmp_path):
    (tmp_path / "a.txt").write_text("a==2 ; python_full_version >= '3.11.5'", encoding="utf-8")
    pins = load(ROOT / "requirements/wheels.py").pins
    assert [pins("linux", "3.11", [tmp_path / "a.txt"], patch) for patch in (0, 99)] == [
        [],
        ["a==2"],
    ]


@pytest.mark.skipif(not importlib.util.find_spec("ensurepip"), reason="this Python has no pip")
def test_a_moved_checkout_gets_a_working_activate_and_commands(make):
    make.install_step(sys.executable, "-m", "venv", "--without-pip", make.VENV)
    (about := next(make.VENV.rglob("site-packages")) / "tool-1.dist-info").mkdir()
    (about / "METADATA").write_text("Name: tool\nVersion: 1\n", encoding="utf-8")
    (about / "entry_points.txt").write_text("[console_scripts]\ntool = json.tool:main", "utf-8")
    old = make.ROOT
    moved = load(old.rename(old.with_name("جای نو")) / "make.py")
    moved.follow_move()
    activate = (moved.PYTHON.parent / "activate").read_text("utf-8")
    assert "جای نو" in activate and old.name not in activate
    tool = shutil.which("tool", path=moved.PYTHON.parent)
    assert subprocess.check_output([tool], input=b"1").strip() == b"1"
    moved.install_step = lambda *_: pytest.fail("It has not moved again.")
    moved.follow_move()


def test_a_folder_too_deep_for_windows_is_named_before_any_download(make, monkeypatch):
    monkeypatch.setattr(make, "long_paths_work", lambda: False)
    monkeypatch.setattr(make, "LONGEST_PATH", len(str(make.VENV)) + make.DEEPEST_FILE - 3)
    with pytest.raises(SystemExit, match="3 characters too long"):
        make.set_up([])
    assert not make.VENV.exists()


def test_no_installed_file_is_deeper_than_make_allows_for(make):
    for package in importlib.metadata.distributions():
        for_lab = "jupyter" in package.name or package.name in ("notebook", "nbgrader")
        limit = make.DEEPEST_FOR_LAB if for_lab else make.DEEPEST_FILE
        names = [str(each) for each in package.files or [] if "__pycache__" not in each.parts]
        assert len("/Lib/site-packages/") + max(map(len, names), default=0) <= limit, package.name


def test_a_moved_environment_keeps_the_python_that_made_it(make, monkeypatch):
    make.install_step(sys.executable, "-m", "venv", "--without-pip", make.VENV)
    moved, used = load(make.ROOT.rename(make.ROOT.with_name("moved")) / "make.py"), []
    moved.install_step = lambda python, *_: used.append(python)
    monkeypatch.setattr(subprocess, "call", lambda *_, **__: 1)
    monkeypatch.setattr(sys, "executable", "another-python")
    moved.follow_move()
    assert Path(used[0]).is_file()


def test_the_lab_opens_on_notebooks_that_were_written_first(make, monkeypatch):
    commands = []
    monkeypatch.setattr(os, "environ", dict(os.environ))
    monkeypatch.setattr(subprocess, "Popen", lambda words, **_: commands.append(words[2:]))
    make.set_up = make.finish = lambda _: 0
    make.main(["lab"])
    assert commands == [["econ_models", "notebooks", "--out", "lab"], ["jupyterlab", "lab"]]
