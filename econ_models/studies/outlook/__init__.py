"""A forecast of one series, with intervals, and a test of whether another method is better."""

from econ_models.data.selection import select_span
from econ_models.studies.outlook.past_winner import LEVELS, PROCEDURE
from econ_models.studies.outlook.preparation import unit_of
from econ_models.studies.outlook.procedure import DEFAULT, Outlook, outlook, outlooks
