"""Set up .venv with what a task needs, then run the task. Needs only Python 3.11 to 3.14.

python make.py book [OPTIONS]         run every chapter and build _build/html
python make.py test [--all] [OPTIONS] run the tests; --all adds the slow ones
python make.py lint                   run ruff, mypy and import-linter
python make.py lab                    write the executed notebooks to lab/, and open JupyterLab
python make.py bench [NAME...]        time the package beside its peers
python make.py setup [TASK...]        only install, for the book and for those tasks
python make.py wheels SYSTEM PYTHON   fill wheels/ for a lab with no network: wheels windows 3.12

If there is a folder wheels/, everything is installed from it, and no network is used.
"""

import hashlib
import importlib.util
import os
import platform
import shutil
import signal
import subprocess
import sys
import sysconfig
from pathlib import Path

# This comes first, and the whole file is in the syntax of 3.6, so that an old Python gets here.
if not (3, 11) <= sys.version_info[:2] <= (3, 14):
    sys.exit(
        f"This book needs Python 3.11 to 3.14, and this is {platform.python_version()}. "
        "Get one from https://www.python.org/downloads/"
    )

ROOT = Path(__file__).resolve().parent
VENV, WHEELS = ROOT / ".venv", ROOT / "wheels"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
SYSTEMS = {
    "win-amd64": "windows",
    "macosx-arm64": "macos",
    "linux-x86_64": "linux",
    "linux-aarch64": "linux-arm",
}
# Windows' usual limit on a path, and what the deepest file of the book or of JupyterLab adds.
LONGEST_PATH, DEEPEST_FILE, DEEPEST_FOR_LAB = 259, 135, 156
# Each command, such as papermill, has Python's path in it. pip's own tool writes them again.
REWRITE_COMMANDS = """
import sys
from importlib.metadata import entry_points
from pip._vendor.distlib.scripts import ScriptMaker
maker = ScriptMaker(None, sys.argv[1])
maker.clobber, maker.variants = True, {""}
maker.make_multiple([f"{e.name} = {e.value}" for e in entry_points(group="console_scripts")])
"""
TASKS = {
    "book": [["-m", "econ_models", "build"]],
    "test": [["-m", "pytest", "--numprocesses=auto", "--maxprocesses=4", "--dist=loadfile"]],
    "lint": [
        ["-m", "ruff", "check"],
        ["-m", "ruff", "format", "--check"],
        ["-m", "mypy"],
        ["-c", "from importlinter.cli import lint_imports_command as main; main(['--no-logo'])"],
    ],
    "lab": [["-m", "jupyterlab", "lab"]],
    "bench": [["-m", "benchmarks"]],
    "wheels": [["requirements/wheels.py"]],
    "setup": [],
    "marking": [],  # nbgrader, for `setup`
}


def this_system() -> str:
    """Its name in SYSTEMS. On any other, pip would download much and then fail to compile."""
    kind = sysconfig.get_platform()
    if kind.startswith("macosx"):  # the build may be universal, so ask what is running
        kind = "macosx-" + platform.machine()
    if kind not in SYSTEMS or (kind.startswith("linux") and platform.libc_ver()[0] != "glibc"):
        sys.exit(
            f"The pinned packages are not built for this system ({kind}). They need 64-bit Windows "
            "on Intel or AMD, a Mac with Apple silicon, or Linux with glibc. On Apple silicon or "
            "Windows on ARM, a Python for arm64 or for x64 respectively may cure this. Nothing was "
            "downloaded."
        )
    return SYSTEMS[kind]


def long_paths_work() -> bool:
    if sys.platform != "win32":
        return True
    import ctypes

    enabled = getattr(ctypes.windll.ntdll, "RtlAreLongPathsEnabled", None)
    return bool(enabled and enabled() & 0xFF)


def check_depth(deepest: int) -> None:
    """pip would stop half-way, at a file that it says does not exist."""
    excess = len(str(VENV)) + deepest - LONGEST_PATH
    if excess > 0 and not long_paths_work():
        sys.exit(
            f"This folder's path is {excess} characters too long for Windows to hold the packages "
            "in it. Move the folder to a shorter path, such as C:\\econ, or turn on long paths in "
            "Windows' settings. Nothing was downloaded."
        )


def finish(child: subprocess.Popen) -> int:
    """Wait for it, after Ctrl-C too, so that it can stop its workers and remove its files."""
    try:
        return child.wait()
    except KeyboardInterrupt:
        try:
            child.wait(5)  # a terminal has sent it the same signal
        except subprocess.TimeoutExpired:
            if os.name != "nt":
                child.send_signal(signal.SIGINT)
            child.wait()
        raise


def install_step(*command: str | Path) -> None:
    child = subprocess.Popen([str(part) for part in command], cwd=ROOT, stderr=subprocess.PIPE)
    said = b""
    for line in child.stderr or []:
        sys.stderr.buffer.write(line)
        sys.stderr.flush()
        said += line.lower()
    if not finish(child):
        return
    if b"certificate" in said:
        cure = (
            "The index's certificate was not accepted. Check the computer's date; behind a proxy "
            "that inspects traffic, set SSL_CERT_FILE and PIP_CERT to its certificate."
        )
    elif WHEELS.is_dir():
        cure = "Only wheels/ was searched. Make it again, or delete it to use the network."
    else:
        cure = "If the network dropped, run the same command again: finished downloads are kept."
    sys.exit(f"The install stopped; the cause is above. {cure}")


def point_at_checkout() -> None:
    """Python before 3.12.4 reads .pth files in the locale's code page, and cannot start if one
    holds a Persian path. A relative path is plain ASCII."""
    for pattern in ("[Ll]ib/site-packages", "lib/python*/site-packages"):
        for pointer in VENV.glob(f"{pattern}/*econ_models*.pth"):
            pointer.write_text(os.path.relpath(ROOT, pointer.parent) + "\n", encoding="ascii")


def follow_move() -> None:
    """If .venv was made elsewhere, write its new path into `activate` and into its commands."""
    settings = VENV / "pyvenv.cfg"
    lines = settings.read_text("utf-8", "replace").splitlines() if settings.is_file() else []
    if all(line.endswith(f" {VENV}") for line in lines if line.startswith("command =")):
        return
    print("This folder has moved, so .venv is being told its new path ...", flush=True)
    # By the Python that made it, if that is still here: its packages suit no other version.
    made_by = [line.partition(" = ")[2] for line in lines if line.startswith("executable =")]
    python = next(filter(os.path.isfile, made_by), sys.executable)
    install_step(python, "-m", "venv", "--without-pip", VENV)
    if subprocess.call([str(PYTHON), "-m", "ensurepip"], stdout=subprocess.DEVNULL) == 0:
        subprocess.call([str(PYTHON), "-c", REWRITE_COMMANDS, str(PYTHON.parent)])


def installer() -> list[str | Path]:
    target = f"{this_system()} {sys.version_info[0]}.{sys.version_info[1]}"
    source: list[str | Path] = []
    if WHEELS.is_dir():
        label = WHEELS / "made-for.txt"
        made_for = label.read_text(encoding="ascii") if label.is_file() else target
        if made_for != target:
            sys.exit(
                f"wheels/ is for {made_for}, and this is {target}. Use that Python, or have it "
                f"made again by `python make.py wheels {target}`, or delete it to use the network."
            )
        source = ["--no-index", "--find-links", "wheels"]
    uv = shutil.which("uv")
    if not uv and not importlib.util.find_spec("ensurepip"):
        sys.exit(
            "This Python has no pip to give. On Debian or Ubuntu: sudo apt install python3-venv"
        )
    print(f"Installing into .venv with {'uv' if uv else 'pip (a few minutes)'} ...", flush=True)
    if not PYTHON.exists():
        install_step(sys.executable, "-m", "venv", "--without-pip", VENV)
    # The lists are complete and pinned, so there is nothing to resolve.
    common = ["--no-deps", "--no-compile", *source]
    if uv:
        return [uv, "pip", "install", "--python", PYTHON, *common]
    install_step(PYTHON, "-m", "ensurepip")
    return [PYTHON, "-m", "pip", "install", "--retries=10", "--timeout=60", *common]


def set_up(tasks: list[str]) -> None:
    """Install each list that is new or has changed."""
    point_at_checkout()
    follow_move()
    lists = ["requirements.txt", *(f"requirements/{task}.txt" for task in tasks)]
    command: list[str | Path] = []
    for name in (each for each in lists if (ROOT / each).is_file()):
        state = [
            os.fsencode(ROOT),
            *((ROOT / each).read_bytes() for each in (name, "pyproject.toml")),
        ]
        stamp, digest = VENV / f"{Path(name).stem}.sha256", hashlib.sha256(b"".join(state)).digest()
        if PYTHON.exists() and stamp.exists() and stamp.read_bytes() == digest:
            continue
        check_depth(DEEPEST_FOR_LAB if {"lab", "marking"} & set(tasks) else DEEPEST_FILE)
        command = command or installer()
        install_step(*command, "-r", name)
        if name == lists[0]:
            try:
                install_step(*command, "--no-build-isolation", "-e", ".")
            finally:
                point_at_checkout()
        # Compiling now saves time later. The libraries' own tests, left out, would add 90 MB.
        tests = r"[/\\]site-packages[/\\].*[/\\]tests?[/\\]"
        subprocess.call(
            [
                str(PYTHON),
                "-W",
                "ignore",
                "-m",
                "compileall",
                "-qq",
                "-j0",
                "-x",
                tests,
                VENV,
                ROOT / "econ_models",
            ]
        )
        stamp.write_bytes(digest)


def main(arguments: list[str]) -> int:
    task, options = "".join(arguments[:1]), arguments[1:]
    if task not in TASKS or (task == "setup" and set(options) - set(TASKS)):
        asked_for_help = task in ("-h", "--help")
        print(__doc__, file=sys.stdout if asked_for_help else sys.stderr)
        return 0 if asked_for_help else 2
    os.environ.setdefault("PYTHONUTF8", "1")  # a Persian path, whatever the locale
    set_up(options if task == "setup" else [task])
    first = [["-m", "econ_models", "notebooks", "--out", "lab"]] if task == "lab" else []
    for command in first + [each + options for each in TASKS[task]]:
        status = finish(subprocess.Popen([str(PYTHON), *command], cwd=ROOT))
        if status:
            return status
    return 0


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
