"""Forecasting models, their evaluation, and the experiments of the book's chapters."""

import lazy_loader

from econ_models import _released

__version__ = "0.2.0"

# The names in __init__.pyi are loaded on first use: numba and statsmodels take seconds to import.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
_released.install()
