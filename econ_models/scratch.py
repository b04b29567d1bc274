"""A folder for files that will be moved into place."""

import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def scratch_in(parent: Path) -> Iterator[Path]:
    """It is inside `parent`, so that a move is a rename within one disk.

    On Windows, what is made in a folder from `tempfile` stays private to its owner after the move.
    """
    folder = parent / f".writing-{secrets.token_hex(4)}"
    folder.mkdir()
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)
