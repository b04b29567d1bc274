"""The book's checks, on a table of outcomes and forecasts."""

from econ_models.studies.trial.checks import gain, simple_rivals, surprises
from econ_models.studies.trial.columns import sort_columns
