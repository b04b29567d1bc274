"""Build the book in other environments: from a wheel, from a Git URL, and from the pins alone."""

import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
CHAPTER = "primer"


def install(source: str, folder: Path) -> Path:
    """A new environment with the package alone, which borrows the pinned dependencies."""
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", folder], check=True)
    python = folder / "bin/python"
    packages = next(folder.glob("lib/*/site-packages"))
    (packages / "pinned.pth").write_text(sysconfig.get_path("purelib"), encoding="utf-8")
    subprocess.run(["uv", "pip", "install", "--no-deps", "--python", python, source], check=True)
    return packages / "econ_models"


def contents(package: Path) -> dict[Path, bytes]:
    return {path.relative_to(package): path.read_bytes() for path in package.rglob("*.*")}


with tempfile.TemporaryDirectory() as scratch:
    work = Path(scratch)
    subprocess.run([sys.executable, "-m", "build", "-n", "-o", work, ROOT], check=True)
    from_wheel = install(str(next(work.glob("*.whl"))), work / "wheel")
    from_git = install(f"git+{ROOT.as_uri()}", work / "git")
    if contents(from_wheel) != contents(from_git):
        sys.exit("The wheel and the Git URL install different files. Is everything committed?")

    command = work / "wheel/bin/econ-models"
    subprocess.run([command, "build", CHAPTER, "--out", "site"], cwd=work, check=True)
    if "فهرست" not in (work / f"site/fa/notebooks/{CHAPTER}.html").read_text("utf-8"):
        sys.exit("The installed package does not write the Persian edition.")
    results = [site / f"results/{CHAPTER}.json" for site in (work / "site", ROOT / "_build/html")]
    subprocess.run([command, "compare", *results], cwd=work, check=True)

    subprocess.run(
        [work / "git/bin/econ-models", "build", "--quick", "--out", "all"], cwd=work, check=True
    )
    if (work / "all/fa").exists() or list(work.glob("all/runs/*/figures/wordless")):
        sys.exit("A quick build spent time on the Persian edition.")
    for record in (ROOT / "data/recorded").glob("*.json"):
        if "A recorded run." not in (work / f"all/notebooks/{record.stem}.html").read_text("utf-8"):
            sys.exit(f"The installed package does not show the recorded page of {record.stem}.")


with tempfile.TemporaryDirectory() as scratch:  # as the README says, with the package not installed
    subprocess.run([sys.executable, "-m", "venv", scratch], check=True)
    for words in (
        ["pip", "install", "--quiet", "--no-compile", "-r", "requirements.txt"],
        ["econ_models", "build", CHAPTER, "--quick", "--out", Path(scratch, "site")],
    ):
        subprocess.run([Path(scratch, "bin/python"), "-m", *words], cwd=ROOT, check=True)
