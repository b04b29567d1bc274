"""The search for a network of economies: its sample and its experiments."""

from econ_models.evaluation.lasting import lasts_in_most
from econ_models.studies.network_gdp import claims, planted
from econ_models.studies.network_gdp.audit import edge_shares
from econ_models.studies.network_gdp.experiments import RIVALS, Design
from econ_models.studies.network_gdp.rolling import AVERAGE, roll
from econ_models.studies.network_gdp.sample import select
from econ_models.studies.network_gdp.search import MODELS

__all__ = [
    "AVERAGE",
    "MODELS",
    "RIVALS",
    "Design",
    "claims",
    "lasts_in_most",
    "edge_shares",
    "planted",
    "roll",
    "select",
]
