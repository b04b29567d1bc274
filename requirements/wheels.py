"""Fill wheels/ with the packages for the book and JupyterLab, for another system if need be."""

import argparse
import shutil
import subprocess
import sys
from pathlib import Path

from packaging.requirements import Requirement

ROOT = Path(__file__).resolve().parents[1]
PYTHONS = ["3.11", "3.12", "3.13", "3.14"]


def _linux(machine: str) -> list[str]:
    return [
        f"manylinux{glibc}_{machine}" for glibc in ["2014", *(f"_2_{n}" for n in range(17, 29))]
    ]


# sys_platform, platform_system, platform_machine, and the tags of the wheels that it takes.
SYSTEMS = {
    "windows": ("win32", "Windows", "AMD64", ["win_amd64"]),
    "macos": ("darwin", "Darwin", "arm64", ["macosx_14_0_arm64"]),
    "linux": ("linux", "Linux", "x86_64", _linux("x86_64")),
    "linux-arm": ("linux", "Linux", "aarch64", _linux("aarch64")),
}


def pins(system: str, python: str, lists: list[Path], patch: int = 0) -> list[str]:
    """Those that the students' system needs. pip would judge the conditions by this one."""
    platform, name, machine, _ = SYSTEMS[system]
    theirs = {
        "sys_platform": platform,
        "platform_system": name,
        "platform_machine": machine,
        "os_name": "nt" if system == "windows" else "posix",
        "python_version": python,
        "python_full_version": f"{python}.{patch}",
    }
    wanted = [Requirement(line) for path in lists for line in path.read_text("utf-8").splitlines()]
    return [f"{r.name}{r.specifier}" for r in wanted if not r.marker or r.marker.evaluate(theirs)]


def main() -> None:
    parser = argparse.ArgumentParser("python make.py wheels", description=__doc__)
    parser.add_argument("system", choices=SYSTEMS)
    parser.add_argument("python", choices=PYTHONS)
    asked = parser.parse_args()
    lists = [ROOT / "requirements.txt", ROOT / "requirements/lab.txt"]
    # make.py installs from wheels/ as soon as it exists, so it gets that name only when whole.
    folder, target = ROOT / "wheels.part", f"{asked.system} {asked.python}"
    words = ["download", "--no-deps", "--only-binary=:all:", "--retries=10", "--dest", str(folder)]
    words += [f"--platform={tag}" for tag in SYSTEMS[asked.system][3]]
    words += [f"--python-version={asked.python}", "--ignore-requires-python"]
    subprocess.run([sys.executable, "-m", "ensurepip"], check=True, stdout=subprocess.DEVNULL)
    # Some pins differ between, say, 3.11.0 and 3.11.9, and pip takes one version at a time.
    early, late = (set(pins(asked.system, asked.python, lists, patch)) for patch in (0, 99))
    for batch in filter(None, [early, late - early]):
        if subprocess.call([sys.executable, "-m", "pip", *words, *sorted(batch)]):
            sys.exit("The download stopped. Run the same command again: finished files are kept.")
    (folder / "made-for.txt").write_text(target, encoding="ascii")
    shutil.copytree(folder, ROOT / "wheels", dirs_exist_ok=True)
    shutil.rmtree(folder)
    print(
        f"wheels/ is ready for {target}. Copy this whole folder, without .venv, to each computer."
    )


if __name__ == "__main__":
    main()
