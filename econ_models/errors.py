"""What the package raises and warns with, and the checks that every layer shares."""

import difflib
import inspect
import numbers
import threading
import warnings
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import Any


class InputError(ValueError):
    """The data or a setting cannot be used. The message names the cause and the cure."""


class RunError(RuntimeError):
    """A notebook or the site failed for a reason that is not a mistake in the input."""


class ModelWarning(UserWarning):
    """There is a result, but something about it needs care."""


def warn(message: str) -> None:
    """Warn from the line that called into the package."""
    package, frame, level = str(Path(__file__).parent), inspect.currentframe(), 1
    while frame is not None and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, ModelWarning, stacklevel=level)


_catching: dict[int, list[list[str]]] = {}  # by thread, the list of each block that it is in
_lock, _filters = threading.Lock(), ExitStack()


@contextmanager
def caught_warnings() -> Iterator[list[str]]:
    """The block's warnings as a list of texts, in place of showing them.

    Python's own `catch_warnings` swaps global filters, so threads that overlap restore each other's
    and silence the program for good. Here the first thread in sets them, and the last resets them.
    """
    thread, caught = threading.get_ident(), list[str]()
    with _lock:
        if not _catching:
            _filters.enter_context(warnings.catch_warnings(action="always"))
            warnings.showwarning = partial(_sort_warning, warnings.showwarning)
        _catching.setdefault(thread, []).append(caught)
    try:
        yield caught
    finally:
        with _lock:
            _catching[thread].pop()
            if not _catching[thread]:
                del _catching[thread]
            if not _catching:
                _filters.close()


def _sort_warning(show: Any, message: Any, category: type, *place: Any) -> None:
    if not issubclass(category, DeprecationWarning | PendingDeprecationWarning | ResourceWarning):
        if lists := _catching.get(threading.get_ident()):
            lists[-1].append(str(message))
        else:
            show(message, category, *place)


def listing(items: Iterable[Any], most: int = 8) -> str:
    """'a, b and c', cut short when there are many."""
    names = [str(item) for item in items]
    if len(names) > most:
        return f"{', '.join(names[:most])} and {len(names) - most} more"
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def unknown(kind: str, name: Any, known: Iterable[Any]) -> InputError:
    """The error for a name that is not among `known`, with the nearest one."""
    names = {str(item).casefold(): str(item) for item in known}
    nearest = difflib.get_close_matches(str(name).casefold(), names, n=1)
    hint = f" Did you mean '{names[nearest[0]]}'?" if nearest else ""
    return InputError(f"Unknown {kind} '{name}'.{hint} Known: {listing(names.values(), 24)}.")


def check_choice(kind: str, value: Any, choices: Iterable[Any]) -> None:
    choices = list(choices)
    if value not in choices:
        raise unknown(kind, value, choices)


def check_count(name: str, value: Any, least: int = 1) -> None:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < least:
        raise InputError(f"`{name}` must be a whole number of at least {least}, not {value!r}.")


def check_share(name: str, value: Any) -> None:
    if not isinstance(value, numbers.Real) or not 0 < float(value) < 1:
        raise InputError(f"`{name}` must lie strictly between 0 and 1, not {value!r}.")
