"""Direct against iterated forecasts: its sample and its experiments."""

from econ_models.data.seasonal import method as seasonal_method
from econ_models.studies.direct_iterated import claims, tables
from econ_models.studies.direct_iterated.experiments import (
    BLOCK,
    MEAN,
    RULES,
    as_table,
    compare,
    sic_over_aic,
)
from econ_models.studies.direct_iterated.rolling import (
    in_real_time,
    misses,
    simulated_errors,
    sizes,
)
from econ_models.studies.direct_iterated.sample import (
    ADJUSTED,
    AS_LONG,
    AS_TESTED,
    DIFFERENCED,
    GROWING,
    LAST,
    ONE_EARLIER,
    OWN_ROWS,
    SAME_ROWS,
    WITH_SEASONS,
    select,
)
