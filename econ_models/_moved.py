"""The import paths of earlier releases, which lead to the modules' present homes."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

MOVED = {
    "publish.chapter": "chapter.core",
    "publish.inputs": "chapter.inputs",
    "publish.markup": "chapter.markup",
    "publish.notebooks": "chapter.notebooks",
    "publish.parameters": "chapter.parameters",
    "publish.plots": "chapter.plots",
    "publish.prose": "chapter.prose",
    "publish.recorded": "chapter.recorded",
    "publish.results": "chapter.results",
    "publish.rules": "chapter.rules",
    "studies.anfis_trial": "studies.fuzzy_growth.anfis_trial",
    "studies.horizons": "studies.neural_inflation.horizons",
    "studies.multistep": "studies.direct_iterated.comparison",
    "studies.multistep_audit": "studies.direct_iterated.audit",
    "studies.multistep_bootstrap": "studies.direct_iterated.bootstrap",
    "studies.multistep_kernels": "studies.direct_iterated.kernels",
    "studies.multistep_pairs": "studies.direct_iterated.pairs",
    "studies.network_audit": "studies.network_gdp.audit",
    "studies.network_kernels": "studies.network_gdp.kernels",
    "studies.network_search": "studies.network_gdp.search",
    "studies.varma_monte_carlo": "studies.robust_varma.monte_carlo",
}


class Forwarder(MetaPathFinder, Loader):
    """Gives the very same module under its old name, so that no class exists twice."""

    def find_spec(self, name: str, path: Any, target: Any = None) -> ModuleSpec | None:
        package, _, rest = name.partition(".")
        if package != "econ_models" or rest not in MOVED:
            return None
        return ModuleSpec(name, self, loader_state=f"{package}.{MOVED[rest]}")

    def exec_module(self, module: ModuleType) -> None:
        assert module.__spec__ is not None
        sys.modules[module.__name__] = import_module(module.__spec__.loader_state)
