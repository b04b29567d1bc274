import runpy

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import econ_models as em
from econ_models.chapter.notebooks import published
from econ_models.data import seasonal
from econ_models.data.preparation import prepare_panel, recipes_for
from econ_models.evaluation.multistep.pairs import RULES
from econ_models.studies import direct_iterated as study
from econ_models.studies.direct_iterated import claims
from econ_models.studies.direct_iterated.sample import select

LAGS = {"x1": 1, "x2": 2, "x3": 2, "x4": 1}


@pytest.fixture
def panel(fixtures):
    frame = pd.read_csv(fixtures / "multistep/panel.csv", index_col=0)
    return frame.set_axis(pd.PeriodIndex(frame.index, freq="Q"))


@pytest.mark.parametrize("rule", study.RULES)
@pytest.mark.parametrize("units", [(1, 0), (1e12, 5e14)])
def test_ratios_match_the_plain_loops(fixtures, panel, rule, units):
    expected = pd.read_csv(fixtures / "multistep/expected.csv").query("rule == @rule")
    run = em.direct_vs_iterated(panel.y, panel[list(LAGS)] * units[0] + units[1], LAGS, rule)
    assert_allclose(run.ratios.stack(), expected.ratio, rtol=1e-9)
    rows = run.forecasts.query("predictor == 'x2' and horizon == 3")
    assert ((rows.direct - rows.actual) ** 2).mean() == pytest.approx(run.msfe.loc["direct"][3].x2)


@pytest.mark.parametrize(("own", "other", "noise"), [(0, 0, 1), (2, 0, 1), (0, 3, 1), (1, 1, 1e-3)])
def test_other_lags_and_collinear_series(fixtures, panel, own, other, noise):
    plain, x = runpy.run_path(fixtures / "multistep/plain.py")["ratio"], panel.y + noise * panel.x1
    ours = em.direct_vs_iterated(panel.y, x.rename("x"), {"y": own, "x": other}, "aic", 8).ratios
    expected = [plain(panel.y.to_numpy(), x.to_numpy(), other, "aic", h, 8, own) for h in (1, 4)]
    assert_allclose(ours.loc["x", [1, 4]], expected, rtol=1e-6)


@pytest.mark.parametrize("rule", RULES)
def test_nothing_unpublished_moves_a_forecast(panel, rule):
    origin, lags = panel.index[-12], LAGS | {"y": 1}
    known = panel.apply(lambda s: s.where(s.index <= origin - lags[s.name]))
    runs = [
        em.direct_vs_iterated(each.y, each[list(LAGS)], lags, rule).forecasts
        for each in (panel, known.fillna(panel * -9 + 50))
    ]
    before, after = (run[run.origin == origin] for run in runs)
    methods = ["direct", "iterated"]
    assert before[methods].equals(after[methods])
    today = em.forecast_ragged(known.y[:origin], known[list(LAGS)][:origin], rule)
    assert_allclose(today.query("period > @origin"), before[methods], rtol=1e-10)


def test_a_late_start_is_the_same_as_a_shorter_panel(panel):
    late = em.direct_vs_iterated(panel.y, panel.x1.where(panel.index >= panel.index[6])).ratios
    assert_allclose(late, em.direct_vs_iterated(panel.y.iloc[6:], panel.x1.iloc[6:]).ratios)


def test_unusable_predictors_are_reported(panel):
    odd = panel[["x1"]].assign(flat=2.0, same=3 * panel.y, short=panel.x2.iloc[-35:])
    with pytest.warns(em.ModelWarning, match="flat .*constant.*same .*equals.*short .*too short"):
        assert list(em.direct_vs_iterated(panel.y, odd).ratios.index) == ["x1"]
    with pytest.raises(em.InputError, match="at least 0"):
        em.direct_vs_iterated(panel.y, panel.x1, {"x1": -1})
    with pytest.raises(em.InputError, match="Did you mean 'x1'"):
        em.direct_vs_iterated(panel.y, panel.x1, {"x11": 2})
    with pytest.raises(em.InputError, match="Unknown group"):
        recipes_for(panel, lags={"money": 1})


def test_the_bootstrap_has_about_its_size_and_some_power():
    found = claims.size_and_power(80, seed=1)
    assert 0.01 < found.chance.mean() < 0.11
    assert found.power["Fixed 0"].max() > 0.25


@pytest.mark.parametrize("method", ["X-11", "STL"])
def test_adjustment_recovers_a_known_seasonal(method, monkeypatch):
    if method == "STL":
        monkeypatch.setattr(seasonal, "_program", lambda: None)
    elif seasonal.method() != method:
        pytest.skip("the Census program does not run on this platform")
    trend = pd.Series(np.linspace(1e12, 2e12, 60), pd.period_range("1990Q2", periods=60, freq="Q"))
    series = (trend + np.tile([3e11, -1e11, 0, -2e11], 15)).rename("قیمت")
    adjusted = seasonal.seasonally_adjust(series)
    assert_allclose(adjusted, trend, rtol=0.01)
    assert adjusted.name == series.name


def test_inflation_is_the_annualised_change_in_the_log_of_prices(panel):
    levels = np.exp(panel[["y", "x1"]].cumsum() / 400)
    inflation = prepare_panel(levels, "y", recipes_for(levels), adjust=False)[0]
    assert_allclose(inflation.iloc[1:], panel.y.iloc[1:])


@pytest.mark.parametrize("row", ["x1;a;-1", "x9;a;1"])
def test_a_companion_file_is_read_or_refused(panel, tmp_path, row):
    path = tmp_path / "a_series.csv"
    path.write_text("Notes\nName;Group;Publication lag;Remarks\nx2;پول;۲.0;late", encoding="utf-16")
    assert list(recipes_for(panel, path).loc["x2"]) == ["پول", 2, False, True]
    path.write_text(f"name;group;publication_lag\n{row}", encoding="utf-8")
    with pytest.raises(em.InputError, match="a_series.csv"):
        recipes_for(panel, path)


def test_the_papers_own_tables_meet_its_main_claims():
    paper = published("direct_iterated")
    found = claims.in_the_paper(paper, "all four statistics")
    # Counted from the printed tables.
    counts = {"gains": 15 / 16, "direct near": 1, "iterated far": 13 / 16, "zigzag": 19 / 24}
    assert {name: found[name] / 100 for name in counts} == pytest.approx(counts)


def test_the_kept_losses_give_the_librarys_ratios():
    levels = em.load("us_macro")[["CPIAUCSL", "M2SL", "INDPRO", "UNRATE"]]
    sample = study.select(levels, None, False, None, None, {"M2SL": 2}, (None, None), None, False)
    found = study.compare(sample, sample.end, study.DIFFERENCED, sample.scored)
    for rule, name in study.RULES.items():
        np.testing.assert_allclose(found.table.loc[name], found.runs[rule].statistics)
    assert (sample.scored, sample.later) == (33, 33)


def test_a_smaller_panel_keeps_the_target_and_both_ends_of_the_list():
    levels = em.load("us_macro")
    sample = select(levels, None, False, None, None, {}, (None, None), None, True, most=5)
    others = levels.columns.drop(sample.target)
    assert sample.levels.shape[1] == 6
    assert {sample.target, others[0], others[-1]} < set(sample.levels)


@pytest.mark.parametrize("rule", ["sic", "aic"])
@pytest.mark.parametrize("late", [0, 5])
def test_a_refit_is_least_squares_on_every_row_that_the_chosen_terms_allow(panel, rule, late):
    y, x = panel.y, panel.x2.where(panel.index >= panel.index[late])
    chosen, run = (
        em.direct_vs_iterated(y, x, {"x2": 2}, each, 12) for each in (rule, f"{rule}_refit")
    )
    assert run.lags.equals(chosen.lags)
    assert not np.allclose(run.ratios, chosen.ratios)
    for row in run.forecasts.itertuples():
        own, other = run.lags.loc["x2", f"direct {row.horizon}", row.origin]
        lags = [y.shift(1 + j) for j in range(own)] + [x.shift(2 + j) for j in range(other)]
        design = pd.concat(lags, axis=1, keys=range(len(lags))).assign(constant=1)
        rows = design.assign(outcome=y[: row.origin - 1].shift(-row.horizon)).dropna()
        fit = np.linalg.lstsq(rows.drop(columns="outcome"), rows.outcome)[0]
        assert design.loc[row.origin] @ fit == pytest.approx(row.direct)


@pytest.fixture(scope="module")
def american():
    levels = em.load("us_macro")[["CPIAUCSL", "M2SL", "INDPRO", "UNRATE"]]
    return study.select(levels, None, False, None, None, {}, (None, None), None, False)


def test_the_later_fits_can_be_as_long_as_the_studys(american):
    def before_the_test(sample):
        return len(sample.levels[: sample.end]) - sample.scored

    moved, grown = american.moved_on(study.AS_LONG), american.moved_on(study.GROWING)
    assert (moved.end, moved.scored) == (grown.end, grown.scored) == (american.end + 33, 33)
    assert before_the_test(moved) == before_the_test(american) == before_the_test(grown) - 33


def test_the_widened_interval_covers_in_a_world_that_did_not_set_it(american):
    found = study.compare(american, american.end, study.AS_TESTED, american.scored)
    *worlds, third = (
        study.simulated_errors(found, 400, k, -1, world)
        for k, world in enumerate(["fitted", "slow level", "heavy tails"])
    )
    usual, widened = (study.misses(third, each).sum(axis=1) for each in ((), worlds))
    assert widened.max() < 0.25 < usual.mean()


def test_a_group_weighs_as_much_as_in_the_paper(american):
    found = study.compare(american, american.end, study.AS_TESTED, american.scored)
    groups = pd.Series({"M2SL": "money", "INDPRO": "output", "UNRATE": "unknown"})
    mixed = found.mixed(groups, {"money": 1, "output": 2})
    assert_allclose(mixed.msfe.mean(axis=0), (found.msfe[0] + 2 * found.msfe[1]) / 3)
