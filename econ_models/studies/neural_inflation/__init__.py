"""An early-stopped network against autoregressions: its sample and its experiments."""

from econ_models.studies.neural_inflation import claims, tables
from econ_models.studies.neural_inflation.experiments import Experiments
from econ_models.studies.neural_inflation.rolling import roll
from econ_models.studies.neural_inflation.sample import select
