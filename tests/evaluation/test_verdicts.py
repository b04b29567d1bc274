import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lfilter
from scipy.stats import norm

import econ_models as em
from econ_models.evaluation.lasting import Advantage, lasts
from econ_models.evaluation.power import Power, resample

BELOW_ONE = em.Part("It wins", "x", "Ratio", below=1)
SHIFT = em.Choice("shift", "Which?", {"0": "A reason.", "1": "Another."})


def runs_of(*readings):
    cells = {
        (str(r), seed): x for r, values in enumerate(readings) for seed, x in enumerate(values)
    }
    return pd.Series(cells).rename_axis(["reading", "seed"]).to_frame("x")


def draw(seed, shift):
    return {"x": np.random.default_rng(seed).random() + float(shift)}


@pytest.mark.parametrize(
    ("true", "word", "close"),
    [
        (20, "holds", False),
        (15, "holds", True),
        (14, "partly", True),
        (10, "partly", False),
        (6, "partly", True),
        (5, "fails", True),
        (2, "fails", False),
    ],
)
def test_the_share_of_runs_gives_the_word(true, word, close):
    verdict = em.judge(runs_of([0] * true + [2] * (20 - true)), [BELOW_ONE])
    assert (verdict.word, verdict.agreement, verdict.close) == (word, true / 20, close)


def test_readings_weigh_equally_whatever_runs_fail():
    verdict = em.judge(runs_of([0, 0, 0, 0], [2, np.nan, np.nan, np.nan]), [BELOW_ONE])
    assert (verdict.agreement, verdict.failed) == (0.5, 3)
    assert em.judge(runs_of([np.nan]), [BELOW_ONE]).word == "untestable"


@pytest.mark.parametrize(("gain", "word"), [(0.28, "holds"), (0.6, "partly"), (-0.1, "fails")])
def test_a_size(gain, word):
    assert em.judge(runs_of([gain]), [em.Part.size("Gain", "x", "Gain", 0.36)]).word == word
    assert em.judge(runs_of([1 - gain]), [em.Part.size("", "x", "", 0.64, none=1)]).word == word


def test_the_weakest_part_decides():
    verdict = em.judge(runs_of([0, 0, 0.7, 0.7]), [BELOW_ONE, em.Part("", "x", "", below=0.5)])
    assert (verdict.word, verdict.agreement) == ("partly", 0.5)


@pytest.mark.parametrize(
    ("values", "power", "word"),
    [
        ([2, 2], 0.3, "untestable"),
        ([2, 2], 0.8, "fails"),
        ([0, 2], 0.3, "partly"),
        ([0], 0.3, "holds"),
    ],
)
def test_a_weak_test_that_finds_nothing_cannot_tell(values, power, word):
    assert em.judge(runs_of(values), [BELOW_ONE.tested(Power(0.2, power, 100))]).word == word


def test_a_grid_ignores_the_workers_and_follows_its_seed():
    grid = em.Grid([SHIFT], seeds=6, seed=3)
    runs = grid.run(draw)
    pd.testing.assert_frame_equal(runs, grid.run(draw, jobs=2))
    assert runs.index.names == ["shift", "seed"]
    assert runs.x.nunique() == 12
    assert not set(runs.x) & set(em.Grid([SHIFT], seeds=6, seed=4).run(draw).x)


def test_only_a_close_call_gets_more_seeds():
    grid = em.Grid([SHIFT], seeds=40)
    close = grid.run(draw, [[em.Part("", "x", "", below=0.5)]])
    assert (len(grid.run(draw, [[BELOW_ONE]])), len(close)) == (80, 160)
    pd.testing.assert_frame_equal(close.iloc[:80], grid.run(draw))


def test_a_reading_that_the_data_does_not_allow_is_kept_as_a_gap():
    def experiment(shift):
        return {"x": em.AR(1 + 9 * int(shift)).fit(pd.Series([1.0, 3, 2, 5, 4])).params.iloc[0]}

    assert em.Grid([SHIFT]).run(experiment).x.isna().tolist() == [False, True]
    with pytest.raises(em.InputError, match="usable rows"):
        em.Grid([em.Choice("shift", "", {"1": ""})]).run(experiment)


def test_chance_and_power_of_a_z_test():
    def trial(rng):
        return (pd.Series({"5%": z > 1.645, "10%": z > 1.282}) for z in rng.normal([0, 2]))

    found = em.chance_and_power(lambda rng: tuple(trial(rng)), 2000)
    assert found["5%"].chance == pytest.approx(0.05, abs=0.015)
    assert found["10%"].power == pytest.approx(norm.sf(1.282 - 2), abs=0.03)


@given(st.integers(0, 10**6), st.integers(1, 4), st.floats(0.5, 2), st.sampled_from([1e-9, 1, 1e9]))
def test_the_interval_inverts_diebold_mariano(seed, horizon, spread, unit):
    a, b = unit * np.random.default_rng(seed).normal(size=(2, 40)) * [[spread], [1]]
    found = em.advantage(a**2, b**2, horizon)

    def pvalue(ratio):
        return em.diebold_mariano(a, b * ratio**0.5, horizon, 2, "less", "bartlett").pvalue

    assert found.pvalue == pytest.approx(pvalue(1))
    assert (pvalue(found.lower), pvalue(found.upper)) == pytest.approx((0.9, 0.1))


def test_the_interval_covers_the_true_ratio_and_its_power_is_the_real_one():
    rng, found = np.random.default_rng(0), []
    for _ in range(400):
        common, a, b = lfilter([1, 0.5], [1], rng.normal(size=(3, 80)))
        found.append(em.advantage(0.75 * (common + a) ** 2, (common + b) ** 2, 2, 0.75, trials=10))
    assert np.mean([each.lower < 0.75 < each.upper for each in found]) == pytest.approx(
        0.8, abs=0.06
    )
    real = np.mean([each.word == "holds" for each in found])
    assert np.mean([each.test.power for each in found]) == pytest.approx(real, abs=0.1)


def test_the_words_for_lasting():
    wins = Advantage(0.8, 0.7, 0.9, 0.01, 50, published=0.7)
    rules_out = Advantage(0.95, 0.86, 1.05, 0.3, 50, published=0.7)
    vague = Advantage(0.95, 0.84, 1.05, 0.3, 50, published=0.7)
    assert [each.word for each in (wins, rules_out, vague)] == ["holds", "fails", "untestable"]
    assert [lasts([wins, rules_out]), lasts([vague, rules_out])] == ["partly", "fails"]
    assert em.advantage([1.0, 2], [2.0, 3]).word == "untestable"
    assert em.advantage(np.arange(9.0), np.arange(9.0)).word == "untestable"


@pytest.mark.parametrize(("chance", "word"), [(0.8, "untestable"), (0.2, "holds")])
def test_a_test_that_would_miss_it_cannot_show_that_something_is_absent(chance, word):
    part = em.Part("", "x", "", above=0.05, absence=True, test=Power(chance, 0.95, 100))
    assert em.judge(runs_of([0.4]), [part]).word == word


def test_a_mistyped_measure_is_named():
    with pytest.raises(em.InputError, match="Did you mean 'gain'"):
        em.judge(pd.DataFrame({"gain": [1.0]}), [em.Part("It gains", "gian", "%", above=0)])


@pytest.mark.parametrize(
    ("holding", "failing", "vague", "word"),
    [
        (3, 1, 0, "holds"),
        (1, 3, 0, "fails"),
        (2, 2, 0, "partly"),
        (2, 0, 5, "partly"),
        (1, 0, 3, "untestable"),
        (0, 2, 1, "untestable"),
        (0, 0, 0, "untestable"),
    ],
)
def test_whether_a_claim_lasts_follows_from_the_shares_of_its_cases(holding, failing, vague, word):
    cases = [Advantage(0.8, 0.7, 0.9, 0.01, 50, published=0.7)] * holding
    cases += [Advantage(0.95, 0.86, 1.05, 0.3, 50, published=0.7)] * failing
    cases += [Advantage(0.95, 0.84, 1.05, 0.3, 50, published=0.7)] * vague
    assert em.does_it_last(iter(cases)) == word


@given(st.integers(1, 200), st.integers(1, 8), st.integers(0, 99))
def test_periods_are_resampled_in_blocks_as_long_as_the_horizon(count, horizon, seed):
    rows = resample(count, np.random.default_rng(seed), horizon)
    assert len(rows) == count
    assert set(rows) <= set(range(count))
    assert (np.diff(rows[:horizon]) % count == 1).all()


def test_every_period_is_drawn_equally_often():
    drawn = resample(10, np.random.default_rng(0), horizon=4, size=100_000)
    assert np.bincount(drawn) / 10_000 == pytest.approx(np.ones(10), abs=0.03)


def test_options_may_be_numbers_but_need_their_reasons():
    runs = em.Grid([em.Choice("lags", "", {1: "", 4: ""})]).run(lambda lags: {"x": lags + 1})
    assert list(runs.x) == [2, 5]
    with pytest.raises(em.InputError, match="options of 'lags' with their reasons"):
        em.Choice("lags", "", [1, 4])


def overlapping_losses(rng, origins, horizon):
    """Two forecasts of a walk, equally biased in opposite ways."""
    moves = np.convolve(rng.standard_t(5, origins + horizon - 1), np.ones(horizon), "valid")
    return np.abs(moves - 0.2 * horizon), np.abs(moves + 0.2 * horizon)


@pytest.mark.parametrize(("origins", "horizon"), [(12, 1), (20, 4), (40, 4), (40, 12), (120, 12)])
def test_the_cosine_test_keeps_its_size_at_long_horizons(origins, horizon):
    rng = np.random.default_rng(1)
    samples = [overlapping_losses(rng, origins, horizon) for _ in range(1500)]
    pvalues = np.array([em.advantage(*s, horizon, variance="cosine").pvalue for s in samples])
    assert 0.07 < np.mean(pvalues < 0.1) < 0.145
    assert np.mean(pvalues < 0.005) < 0.025


def test_the_cosine_variance_is_that_of_the_cosine_transform():
    from scipy.fft import dct
    from scipy.stats import t

    own, rival = np.random.default_rng(0).chisquare(1, (2, 40))
    spread = np.sqrt(np.mean(dct(own - rival, norm="ortho")[1:6] ** 2) / 40)
    found = em.advantage(own, rival, 4, variance="cosine")
    assert found.pvalue == pytest.approx(t.cdf(np.mean(own - rival) / spread, 5))


def test_more_tries_widen_the_interval_as_they_raise_the_pvalue():
    rival = np.random.default_rng(0).chisquare(3, 60)
    own = 0.7 * np.random.default_rng(1).chisquare(3, 60)
    alone = em.advantage(own, rival)
    for tried in (2, 10, 1000, 10**6):
        found = em.advantage(own, rival, tried=tried)
        assert found.pvalue == pytest.approx(min(tried * alone.pvalue, 1))
        assert (found.upper < 1) == (found.pvalue < 0.1)
        assert found.lower < alone.lower
