"""Set up .venv, then run a task. Needs only Python 3.11 or later.

python make.py book [OPTIONS]     run every chapter and build _build/html
python make.py test [OPTIONS]     run the tests; the options go to pytest
python make.py lint               run ruff, mypy and import-linter
python make.py lab                open the notebooks in JupyterLab
python make.py bench [NAME...]    time the package beside its peers
python make.py setup              only install
"""

import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
STAMP = VENV / "installed.sha256"

TASKS = {
    "book": [["-m", "econ_models", "build"]],
    "test": [["-m", "pytest"]],
    "lint": [
        ["-m", "ruff", "check"],
        ["-m", "ruff", "format", "--check"],
        ["-m", "mypy"],
        ["-c", "from importlinter.cli import lint_imports_command as main; main(['--no-logo'])"],
    ],
    "lab": [["-m", "jupyterlab", "notebooks"]],
    "bench": [["-m", "benchmarks"]],
    "setup": [],
}


def fingerprint() -> str:
    """Changes with the requirements, and when the checkout moves: the install points at it."""
    files = [(ROOT / name).read_bytes() for name in ("requirements.txt", "pyproject.toml")]
    return hashlib.sha256(b"".join([os.fsencode(ROOT), *files])).hexdigest()


def call(*command: str | Path) -> int:
    return subprocess.call([str(part) for part in command], cwd=ROOT)


def set_up() -> None:
    if PYTHON.exists() and STAMP.exists() and STAMP.read_text(encoding="ascii") == fingerprint():
        return
    uv = shutil.which("uv")
    print(f"Installing into .venv with {'uv' if uv else 'pip (a few minutes)'} ...", flush=True)
    steps: list[list[str | Path]] = []
    if not PYTHON.exists():
        steps.append([sys.executable, "-m", "venv", "--without-pip", VENV])
    install: list[str | Path]
    if uv:
        install = [uv, "pip", "install", "--compile-bytecode", "--python", PYTHON]
    else:
        steps.append([PYTHON, "-m", "ensurepip"])
        install = [PYTHON, "-m", "pip", "install", "--retries", "10", "--timeout", "60"]
    # The list is complete and pinned, so there is nothing to resolve.
    steps.append([*install, "--no-deps", "-r", "requirements.txt"])
    steps.append([*install, "--no-deps", "--no-build-isolation", "-e", "."])
    for step in steps:
        if call(*step):
            sys.exit(
                "The install stopped; the cause is above. If the network dropped, run the same "
                "command again: finished downloads are kept."
            )
    STAMP.write_text(fingerprint(), encoding="ascii")


def main(arguments: list[str]) -> int:
    if not arguments or arguments[0] not in TASKS:
        asked_for_help = arguments[:1] in (["-h"], ["--help"])
        print(__doc__, file=sys.stdout if asked_for_help else sys.stderr)
        return 0 if asked_for_help else 2
    if sys.version_info < (3, 11):  # noqa: UP036 - this script is what meets an old Python
        sys.exit("This book needs Python 3.11 or later: https://www.python.org/downloads/")
    set_up()
    for command in TASKS[arguments[0]]:
        if status := call(PYTHON, *command, *arguments[1:]):
            return status
    return 0


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
