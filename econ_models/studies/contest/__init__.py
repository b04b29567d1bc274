"""Every method of the book against the standard rivals, at the same rolling origins."""

from econ_models.studies.contest.entrants import WITH_PREDICTOR, entrants
from econ_models.studies.contest.run import COMBINATIONS, Contest, contest
