"""The robust VARMA: its sample and its experiments."""

from econ_models.evaluation.monte_carlo import Design, pooled
from econ_models.studies.robust_varma import claims, tables
from econ_models.studies.robust_varma.experiments import (
    ALL_TERMS,
    AS_IT_IS,
    CLEANED,
    LAGS,
    MEASURES,
    SPIKES,
    WEIGHTS,
    ZEROS,
    ByWeek,
    Experiments,
    designs,
    simulate,
    spike_errors,
)
from econ_models.studies.robust_varma.rolling import step_through
from econ_models.studies.robust_varma.sample import FRIDAY, LONGEST_CLOSURE, SUNDAY, select
