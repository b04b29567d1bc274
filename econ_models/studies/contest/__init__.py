"""Every method of the book against the standard rivals, at the same rolling origins."""

from econ_models.studies.contest.entrants import WITH_PREDICTOR, entrants
from econ_models.studies.contest.panels import choose, groups_of
from econ_models.studies.contest.ranking import DEFAULT, PICKING, Ranking
from econ_models.studies.contest.run import COMBINATIONS, Contest, contest
