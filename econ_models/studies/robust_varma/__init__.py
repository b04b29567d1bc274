"""The robust VARMA: its sample and its experiments."""

from econ_models.evaluation.lasting import lasts
from econ_models.evaluation.monte_carlo import Design
from econ_models.studies.robust_varma import claims, tables
from econ_models.studies.robust_varma.experiments import (
    LAGS,
    SPIKES,
    WEIGHTS,
    Experiments,
    designs,
    simulate_designs,
    spike_errors,
)
from econ_models.studies.robust_varma.rolling import roll
from econ_models.studies.robust_varma.sample import LONGEST_CLOSURE, select
