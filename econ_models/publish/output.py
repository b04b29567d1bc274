"""Replacing the output in a folder whole or not at all, and never touching other files there."""

import json
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from econ_models.errors import InputError, listing
from econ_models.scratch import scratch_in

MANIFEST = ".econ-models-files.json"


@contextmanager
def replacing(folder: Path, expected: Sequence[str] = ()) -> Iterator[Path]:
    """An empty folder to fill. Its files move into `folder` only if the block succeeds.

    `expected` names files that will be written, so that a clash shows before the work is done.
    """
    folder = folder.resolve()
    created = [path for path in (folder, *folder.parents) if not path.exists()]
    scratch = ExitStack()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        work = scratch.enter_context(scratch_in(folder))
    except OSError as error:
        raise InputError(f"Cannot write to {folder}: {error.strerror}. Choose another.") from None
    try:
        _refuse_clashes(folder, expected)
        (work / "new").mkdir()
        yield work / "new"
        _swap(folder, work / "new", work / "old")
    finally:
        scratch.close()
        for path in created:
            with suppress(OSError):
                path.rmdir()  # succeeds only if the run left it empty


def _ours(folder: Path) -> set[str]:
    try:
        names = json.loads((folder / MANIFEST).read_bytes())
        return {MANIFEST, *(n for n in names if (folder / n).resolve().is_relative_to(folder))}
    except (OSError, ValueError, TypeError):
        return {MANIFEST}


def foreign(folder: Path, names: Sequence[str]) -> list[str]:
    """Those of the files that are there, and that somebody else wrote."""
    ours = _ours(folder.resolve())
    return [name for name in names if name not in ours and (folder / name).exists()]


def _refuse_clashes(folder: Path, names: Sequence[str]) -> None:
    if clashes := foreign(folder, names):
        raise InputError(
            f"{folder} holds {listing(clashes, 3)}, which econ-models did not write and will not "
            "overwrite. Choose another folder with --out."
        )


def _swap(folder: Path, new: Path, old: Path) -> None:
    names = sorted(path.relative_to(new).as_posix() for path in new.rglob("*") if path.is_file())
    _refuse_clashes(folder, names)
    (new / MANIFEST).write_text(json.dumps(names), encoding="utf-8")
    previous = [name for name in _ours(folder) if (folder / name).is_file()]
    moves = [(folder / name, old / name) for name in previous]
    moves += [(new / name, folder / name) for name in [MANIFEST, *names]]
    done = []
    try:
        for source, target in moves:
            target.parent.mkdir(parents=True, exist_ok=True)
            source.replace(target)
            done.append((source, target))
    except BaseException as error:
        for origin, moved in reversed(done):
            moved.replace(origin)
        if isinstance(error, OSError):
            raise InputError(
                f"Cannot replace {source.name} in {folder}: {error.strerror}. If it is open in "
                "another program, close it and run again. The earlier output is as it was."
            ) from None
        raise
    for parent in sorted({p for name in previous for p in Path(name).parents[:-1]}, reverse=True):
        with suppress(OSError):
            (folder / parent).rmdir()
