"""Pin the packages of pyproject.toml, and check that every system has wheels of them. Needs uv.

requirements.txt is the book's list. Each list in this folder adds what one task of make.py needs.
"""

import os
import subprocess
import sys
import tempfile
from itertools import product
from pathlib import Path

from wheels import PYTHONS, ROOT

TASKS = ["test", "lint", "lab", "bench", "marking"]
PLATFORMS = [
    "x86_64-pc-windows-msvc",
    "aarch64-apple-darwin",
    "x86_64-manylinux_2_28",
    "aarch64-manylinux_2_28",
]


def resolve(*words: str | Path) -> list[str]:
    command: list[str | Path] = ["uv", "pip", "compile", "--no-header", "--no-annotate", *words]
    command.append("--no-python-downloads")
    return subprocess.check_output(command, cwd=ROOT, encoding="utf-8").splitlines()


def main() -> None:
    os.environ["MACOSX_DEPLOYMENT_TARGET"] = "14.0"
    lists = [ROOT / "requirements.txt", *(ROOT / f"requirements/{task}.txt" for task in TASKS)]
    # This package is optional, and would add over a second to the start of every kernel.
    common = ["pyproject.toml", "--universal", "--python-version", PYTHONS[0]]
    common += ["--no-emit-package", "rfc3987-syntax", "--extra", "setup"]
    with tempfile.TemporaryDirectory() as scratch:
        every = Path(scratch, "every.txt")  # uv keeps the pins that it finds there
        every.write_text("".join(p.read_text("utf-8") for p in lists if p.exists()), "utf-8")
        resolve(*common, *(f"--extra={task}" for task in TASKS), "-o", every)
        book = resolve(*common, "-c", every)
        lists[0].write_text("".join(f"{pin}\n" for pin in book), "utf-8")
        for task, path in zip(TASKS, lists[1:], strict=True):
            more = [
                pin for pin in resolve(*common, "-c", every, "--extra", task) if pin not in book
            ]
            path.write_text("".join(f"{pin}\n" for pin in more), "utf-8")
    for platform, python in product(PLATFORMS, PYTHONS):
        target = ["--python-platform", platform, "--python-version", python]
        resolve(*lists, "--no-deps", "--only-binary", ":all:", *target)
        print(f"{platform}, Python {python}: every pin has a wheel", file=sys.stderr)


if __name__ == "__main__":
    main()
