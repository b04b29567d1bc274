"""The Monte Carlo of the VARMA study, under the names of f59db6e."""

from econ_models._released.robust_varma import simulate_designs as experiment
from econ_models.studies.robust_varma.claims import AVERAGES, Replications
from econ_models.studies.robust_varma.experiments import designs
from econ_models.studies.robust_varma.tables import LEVELS, by_parameter, coverage, summary
