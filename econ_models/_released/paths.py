"""Where the import paths and the names of earlier releases lead today.

An address is `module` or `module:name`, within the package.
"""

_DIRECT, _FUZZY, _NETWORK = "studies.direct_iterated", "studies.fuzzy_growth", "studies.network_gdp"
_NEURAL, _VARMA = "studies.neural_inflation", "studies.robust_varma"

# A module that is gone, and the one that takes its place.
MODULES = {
    # Of 30887d4.
    "publish.chapter": "chapter.core",
    "publish.inputs": "chapter.inputs",
    "publish.markup": "chapter.markup",
    "publish.notebooks": "chapter.notebooks",
    "publish.parameters": "chapter.parameters",
    "publish.persian": "_released.persian",
    "publish.plots": "chapter.plots",
    "publish.prose": "chapter.prose",
    "publish.recorded": "_released.recorded",
    "publish.results": "chapter.results",
    "publish.rules": "_released.rules",
    "studies.anfis_trial": f"{_FUZZY}.experiments",
    "studies.horizons": "_released.horizons",
    "studies.multistep": "evaluation.multistep.comparison",
    "studies.multistep_audit": "_released.multistep_audit",
    "studies.multistep_bootstrap": "evaluation.multistep.bootstrap",
    "studies.multistep_kernels": "evaluation.multistep.kernels",
    "studies.multistep_pairs": "evaluation.multistep.pairs",
    "studies.network_audit": "_released.network_audit",
    "studies.network_kernels": "models.gnar_kernels",
    "studies.network_search": "models.gnar_search",
    "studies.varma_monte_carlo": "evaluation.monte_carlo",
    # Of f59db6e.
    "chapter.recorded": "_released.recorded",
    "chapter.rules": "_released.rules",
    "publish.api": "_released.api",
    f"{_DIRECT}.audit": "_released.multistep_audit",
    f"{_DIRECT}.bootstrap": "evaluation.multistep.bootstrap",
    f"{_DIRECT}.comparison": "evaluation.multistep.comparison",
    f"{_DIRECT}.kernels": "evaluation.multistep.kernels",
    f"{_DIRECT}.pairs": "evaluation.multistep.pairs",
    f"{_DIRECT}.simulation": f"{_DIRECT}.claims",
    f"{_FUZZY}.anfis_trial": f"{_FUZZY}.experiments",
    f"{_NETWORK}.audit": "_released.network_audit",
    f"{_NETWORK}.kernels": "models.gnar_kernels",
    f"{_NETWORK}.planted": f"{_NETWORK}.claims",
    f"{_NETWORK}.search": "models.gnar_search",
    f"{_NEURAL}.horizons": "_released.horizons",
    f"{_NEURAL}.scoring": "_released.neural_inflation",
    f"{_VARMA}.application": f"{_VARMA}.experiments",
    f"{_VARMA}.efficiency": "_released.efficiency",
    f"{_VARMA}.monte_carlo": "evaluation.monte_carlo",
    f"{_VARMA}.spikes": "_released.spikes",
}
_EAGER = {"eager": "_released.workers:eager"}
_LASTS = {"lasts": "_released.evaluation:lasts"}
_GRID = {"Grid": "data.reader.grid:CellGrid"}


def _old(module: str, names: str) -> dict[str, str]:
    return {name: f"_released.{module}:{name}" for name in names.split()}


# The names that a module of today has lost. `Class.name` is a method or a property.
NAMES = {
    "chapter.core": {
        "Chapter.judge": "_released.chapter:judge",
        "Chapter.record": "_released.chapter:record",
        "Chapter.recorded": "_released.chapter:recorded",
    },
    "cli": {"READING": "cli:FILE_FLAGS", "with_reading_options": "cli:with_file_options"},
    "data.preparation": {"by_transformation_code": "_released.data:by_transformation_code"},
    "data.reader.files": _GRID,
    "data.reader.grid": _GRID,
    "data.reader.names": _old("reader", "spelled_alike"),
    "data.reader.numbers": {
        "Readings": "data.reader.numbers:BothValues",
        "readings": "data.reader.numbers:both_values",
    },
    "data.reader.parts": {"Part": "data.reader.parts:DatePart"},
    "data.selection": {"fill_lone_gaps": "_released.data:fill_lone_gaps"},
    "data.transformation": {"Transformation.choose": "_released.models:choose"},
    "evaluation.backtest": {"Backtest.without": "_released.evaluation:without"},
    "evaluation.lasting": {
        **_LASTS,
        "lasts_in_most": "_released.evaluation:lasts_in_most",
        "block_resample": "_released.evaluation:block_resample",
    },
    "evaluation.monte_carlo": {"MonteCarlo.worst_share": "_released.evaluation:worst_share"},
    "evaluation.real_time": {"choices": "evaluation.real_time:past_winners"},
    "models.combination.model": _old("combination", "Member"),
    "models.combination.sarima": _old("combination", "sarima"),
    "models.combination.smoothers": _old("combination", "drift in_logs theta"),
    "models.prepared": {
        "prepare": "_released.models:prepare",
        "restore": "_released.models:restore",
    },
    "models.varma.bmm": {
        "ITERATIONS": "models.varma.kernels:ITERATIONS",
        "scatter_step": "_released.varma:scatter_step",
    },
    "models.varma.kernels": {
        name: f"_released.varma:{name}" for name in ("bounded_pass", "error_derivatives")
    },
    "models.varma.map_kernels": {
        name: f"_released.varma:{name}"
        for name in ("exact_moments", "regress", "sample_moments", "simulate")
    },
    "models.varma.rsb": _old("robust_varma", "rsb"),
    "parallel": _EAGER,
    _DIRECT: _EAGER | _LASTS | {"size_and_power": f"{_DIRECT}.claims:size_and_power"},
    f"{_DIRECT}.claims": _old("direct_iterated", "effects one_run parts shares"),
    f"{_DIRECT}.experiments": {
        "Comparison": f"{_DIRECT}.experiments:Experiments",
        "in_real_time": f"{_DIRECT}.rolling:in_real_time",
    },
    _FUZZY: _EAGER
    | {
        "Design": f"{_FUZZY}.experiments:Experiments",
        "lasts_in_most": "_released.evaluation:lasts_in_most",
    },
    f"{_FUZZY}.experiments": {
        "Design": f"{_FUZZY}.experiments:Experiments",
        "Experiments.anfis_against_arima": "_released.fuzzy_growth:anfis_against_arima",
        "Experiments.fuzzy_against_rivals": "_released.fuzzy_growth:fuzzy_against_rivals",
        "Rolling": f"{_FUZZY}.rolling:Rolling",
        "Windows": f"{_FUZZY}.rolling:Windows",
        "one_step": "_released.fuzzy_growth:one_step",
        "roll": f"{_FUZZY}.rolling:roll",
    },
    f"{_FUZZY}.rolling": {"Windows.lead": "_released.fuzzy_growth:lead"},
    _NETWORK: {
        **_old("network_gdp", "AVERAGE Experiments RIVALS roll"),
        "Design": "_released.network_gdp:Experiments",
        "lasts_in_most": "_released.evaluation:lasts_in_most",
        "MODELS": "models.gnar_search:MODELS",
        "edge_shares": "_released.network_gdp:edge_shares",
        "planted": f"{_NETWORK}.claims",
    },
    f"{_NETWORK}.experiments": {
        **_old("network_gdp", "Experiments RIVALS losses_by_series"),
        "Design": "_released.network_gdp:Experiments",
    },
    f"{_NETWORK}.tables": _old("network_gdp", "edge_shares"),
    f"{_NETWORK}.rolling": _old("network_gdp", "AVERAGE Rolling roll"),
    f"{_NETWORK}.sample": {
        "PLACES": f"{_NETWORK}.tables:PLACES",
        "Sample.names": "_released.network_audit:names",
        "Sample.places": "_released.network_audit:places",
    },
    _NEURAL: _old("neural_inflation", "Experiments roll"),
    f"{_NEURAL}.claims": _old("neural_inflation", "on_linear_series over_all_rows parts"),
    f"{_NEURAL}.experiments": _old("neural_inflation", "CHANGES Experiments Scorer"),
    f"{_NEURAL}.rolling": _old("neural_inflation", "RECENT Rolling roll rolling_errors"),
    f"{_NEURAL}.sample": _old("neural_inflation", "QUARTERS_BACK SKIPPED")
    | {"Sample.rates": "_released.neural_inflation:rates_of"},
    f"{_NEURAL}.tables": _old("neural_inflation", "by_choice seasons"),
    _VARMA: {
        **_EAGER,
        **_LASTS,
        **_old("robust_varma", "roll"),
        "Application": f"{_VARMA}.experiments:Experiments",
        "SHOCKS": f"{_VARMA}.experiments:SHOCKS",
        "efficiency": "_released.efficiency",
        "spikes": "_released.spikes",
    },
    f"{_VARMA}.experiments": {
        "Application": f"{_VARMA}.experiments:Experiments",
        "Experiments.forecasts": "_released.robust_varma:forecasts",
        **_old("robust_varma", "Rolling roll"),
    },
}
