"""Forecasting models, their evaluation, and the experiments of the book's chapters."""

import sys

import lazy_loader

from econ_models._moved import Forwarder

__version__ = "0.1.0"

# The names in __init__.pyi are loaded on first use: numba and statsmodels take seconds to import.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
sys.meta_path.append(Forwarder())
