"""The robust VARMA: its sample and its experiments."""

from econ_models.evaluation.lasting import lasts
from econ_models.parallel import eager
from econ_models.studies.robust_varma import claims, efficiency, spikes
from econ_models.studies.robust_varma.application import LAGS, SHOCKS, WEIGHTS, Application, roll
from econ_models.studies.robust_varma.monte_carlo import Design
from econ_models.studies.robust_varma.sample import LONGEST_CLOSURE, select

__all__ = [
    "LAGS",
    "LONGEST_CLOSURE",
    "SHOCKS",
    "WEIGHTS",
    "Application",
    "Design",
    "claims",
    "eager",
    "efficiency",
    "lasts",
    "roll",
    "select",
    "spikes",
]
