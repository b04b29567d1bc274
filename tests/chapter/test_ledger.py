from types import SimpleNamespace

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import econ_models as em
from econ_models.chapter.ledger import grounds, tally
from econ_models.chapter.results import read_results, unpacked, write_results
from econ_models.evaluation.verdicts import share

RATE = em.Choice("rate", "Which rate?", {"yearly": "A reason.", "quarterly": "Another."})
LAGS = em.Choice("lags", "How many?", {1: "A reason.", 4: "Another."})
RISES = [em.Part("It rises", "x", "Change", above=0)]


def entry(experiment, parts=RISES):
    runs = em.Grid([RATE, LAGS], 2).run(experiment)
    return grounds(runs, em.judge(runs, parts))


def test_a_verdict_depends_on_the_choices_that_alone_would_change_it():
    found = entry(lambda seed, rate, lags: {"x": lags * (1 if rate == "yearly" else -1)})
    assert found["depends_on"] == ["rate"]
    assert (
        found["reason"] == "it would hold with only “yearly”; it would fail with only “quarterly”"
    )
    assert entry(lambda seed, rate, lags: {"x": lags})["depends_on"] == []


def test_partly_has_a_reason_when_no_one_choice_decides_it():
    found = entry(lambda seed, rate, lags: {"x": 1 if (rate == "yearly") == (lags == 1) else -1})
    assert found["depends_on"] == []
    assert found["reason"] == "true in 50% of runs, and no one choice decides it"
    size = [em.Part.size("It gains", "x", "Gain", 10)]
    half = entry(lambda seed, rate, lags: {"x": 5}, size)
    assert half["reason"] == "the right direction, at 0.5 times the published size"


def test_the_file_has_a_row_for_each_run_with_the_measures_that_decide(tmp_path):
    def experiment(seed, rate, lags):
        if (rate, lags) == ("quarterly", 4):
            raise em.InputError("Too short.")
        return {"x": lags / 8, "unused": 0}

    claim = {"id": "a", "verdict": "holds"} | entry(experiment)
    run = {"format": 3, "chapter": "toy", "values": {}, "claims": [claim]}
    write_results(tmp_path / "results.json", unpacked(run))
    grid = read_results(tmp_path)["claims"][0]["grid"]
    assert len(grid) == 8
    assert grid[5] == {"reading": {"rate": "yearly", "lags": 4}, "seed": 1, "measures": {"x": 0.5}}
    assert grid[3]["measures"] == {"x": None}


@given(st.lists(st.tuples(*[st.integers(0, 2)] * 3, st.booleans()), min_size=1))
def test_readings_weigh_equally_however_many_runs_each_has(rows):
    table = pd.DataFrame(rows, columns=["a", "seed", "b", "true"])
    expected = table.groupby(["a", "b"]).true.mean().mean()
    assert share(table.set_index(["a", "seed", "b"]).true) == pytest.approx(expected)


def test_a_grid_drops_an_option_and_names_one_that_it_lacks():
    grid = em.Grid([RATE, LAGS])
    assert grid.without("yearly", 1).readings == [{"rate": "quarterly", "lags": 4}]
    with pytest.raises(em.InputError, match="yearly"):
        grid.without("yealy")


@pytest.mark.parametrize(
    ("holds", "fails", "close"), [(0, 66, True), (0, 90, False), (20, 0, True), (48, 0, False)]
)
def test_a_count_of_cases_near_a_boundary_is_a_close_call(holds, fails, close):
    words = ["holds"] * holds + ["fails"] * fails + ["untestable"] * (96 - holds - fails)
    assert ("a close call" in tally(SimpleNamespace(word=word) for word in words)) == close
