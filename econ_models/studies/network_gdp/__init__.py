"""The search for a network of economies: its sample and its experiments."""

from econ_models.evaluation.lasting import lasts_in_most
from econ_models.studies.network_gdp import claims, tables
from econ_models.studies.network_gdp.experiments import RIVALS, Experiments
from econ_models.studies.network_gdp.rolling import AVERAGE, roll
from econ_models.studies.network_gdp.sample import select
