"""Direct against iterated forecasts: its sample and its experiments."""

from econ_models.data.seasonal import method as seasonal_method
from econ_models.evaluation.lasting import lasts
from econ_models.parallel import eager
from econ_models.studies.direct_iterated import claims, tables
from econ_models.studies.direct_iterated.experiments import (
    MEAN,
    RULES,
    as_table,
    compare,
    in_real_time,
    sic_over_aic,
)
from econ_models.studies.direct_iterated.sample import (
    AS_TESTED,
    DIFFERENCED,
    LAST,
    ONE_EARLIER,
    select,
)
from econ_models.studies.direct_iterated.simulation import size_and_power

__all__ = [
    "AS_TESTED",
    "DIFFERENCED",
    "LAST",
    "MEAN",
    "ONE_EARLIER",
    "RULES",
    "as_table",
    "claims",
    "compare",
    "eager",
    "in_real_time",
    "lasts",
    "seasonal_method",
    "select",
    "sic_over_aic",
    "size_and_power",
    "tables",
]
