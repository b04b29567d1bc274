"""What only the programs and notebooks of earlier releases use. Nothing current imports it.

`install` teaches Python's import system the old paths and names, which `paths.py` lists. The other
modules here are loaded only when an old name is asked for.
"""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType
from typing import Any

from econ_models._released.paths import MODULES, NAMES

_PREFIX = "econ_models."


def install() -> None:
    sys.meta_path.insert(0, _Finder())


def _resolve(address: str) -> Any:
    module, _, name = address.partition(":")
    found = import_module(_PREFIX + module)
    return getattr(found, name) if name else found


class _Finder(MetaPathFinder, Loader):
    """Gives the very same module under its old name, so that no class exists twice."""

    def find_spec(self, name: str, path: Any, target: Any = None) -> ModuleSpec | None:
        inner = name.removeprefix(_PREFIX) if name.startswith(_PREFIX) else None
        if inner in MODULES:
            return ModuleSpec(name, self, loader_state=MODULES[inner])
        spec = PathFinder.find_spec(name, path) if inner in NAMES else None
        if spec and spec.origin:
            spec.loader = _WithOldNames(name, spec.origin)
        return spec

    def exec_module(self, module: ModuleType) -> None:
        assert module.__spec__ is not None
        sys.modules[module.__name__] = _resolve(module.__spec__.loader_state)


class _WithOldNames(SourceFileLoader):
    """Loads a module of today, and lets it answer to the names that it has lost."""

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        names = NAMES[module.__name__.removeprefix(_PREFIX)]
        own = vars(module).get("__getattr__")

        def find(name: str) -> Any:
            if name in names:
                return _resolve(names[name])
            if name == "__all__":  # for `import *`
                return [
                    each for each in [*vars(module), *names] if each[0] != "_" and "." not in each
                ]
            if own:
                return own(name)
            raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")

        vars(module)["__getattr__"] = find
        for name, address in names.items():
            kind, _, member = name.partition(".")
            if member:
                setattr(getattr(module, kind), member, _Member(address))


class _Member:
    """A method that a class has lost."""

    def __init__(self, address: str) -> None:
        self.address = address

    def __get__(self, instance: Any, owner: type) -> Any:
        return _resolve(self.address).__get__(instance, owner)
