"""Direct against iterated forecasts: its sample and its experiments."""

from econ_models.data.seasonal import method as seasonal_method
from econ_models.evaluation.lasting import lasts
from econ_models.studies.direct_iterated import claims, tables
from econ_models.studies.direct_iterated.experiments import (
    MEAN,
    RULES,
    as_table,
    compare,
    sic_over_aic,
)
from econ_models.studies.direct_iterated.rolling import in_real_time
from econ_models.studies.direct_iterated.sample import (
    AS_TESTED,
    DIFFERENCED,
    LAST,
    ONE_EARLIER,
    select,
)
