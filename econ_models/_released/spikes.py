"""The spikes of the VARMA study, under the names of f59db6e."""

from econ_models.studies.robust_varma.experiments import AROUND_A_SPIKE as METHODS
from econ_models.studies.robust_varma.experiments import PERIODS, PERSISTENCE, SHARE, SIZE
from econ_models.studies.robust_varma.experiments import SPIKES as KINDS
from econ_models.studies.robust_varma.experiments import spike_errors as errors
from econ_models.studies.robust_varma.experiments import spiked_price as price
