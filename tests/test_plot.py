import subprocess
import sys

import pytest
from matplotlib.figure import Figure

import ixpgame
from ixpgame import plot
from studies import ROOT, unpack_released_study


@pytest.fixture(scope="module")
def released(tmp_path_factory):
    return unpack_released_study(tmp_path_factory.mktemp("study")).folder


@pytest.mark.parametrize("name", ["growth", "peak", "pos", "tradeoff", "approximation", "alpha", "savings", "prices"])
def test_results_of_the_first_format_are_drawn_on_the_given_axes(name, released):
    axes = Figure().subplots()
    assert getattr(plot, name)(ixpgame.read_results(released), axes) is axes
    assert axes.lines or axes.texts


def test_a_table_and_a_mode_are_chosen_and_mistakes_are_named(released, tmp_path):
    results = ixpgame.read_results(released / "results")
    assert results.budgets.empty and "recovered" in results.budgets
    axes = plot.tradeoff(results.summary, Figure().subplots(), mode="multi")
    assert "Anshelevich–Zhu bound" not in [text.get_text() for text in axes.get_legend().texts]
    for wrong, message in (
        (lambda: plot.tradeoff(results.roundings), "or its table summary"),
        (lambda: plot.tradeoff(results, mode="both"), "no rows in both mode"),
        (lambda: plot.budgets(results), "the table budgets has no rows"),
        (lambda: plot.budget(results), "what ixpgame.budget returns"),
        (lambda: ixpgame.read_results(tmp_path), "has no summary.parquet"),
    ):
        with pytest.raises(ixpgame.InputError, match=message):
            wrong()


@pytest.mark.slow
def test_each_kind_of_result_is_drawn():
    game = ixpgame.read_game(ROOT / "data/example")
    solution, runs = ixpgame.solve(game), ixpgame.dynamics(game, runs=3)
    comparison = ixpgame.compare(game, without=["Milan"])
    for draw, *arguments in (
        (plot.state, game, solution.optimum),
        (plot.payments, game, solution),
        (plot.budget, ixpgame.budget(game)),
        *((draw, runs) for draw in (plot.dynamics, plot.path)),
        *((draw, comparison) for draw in (plot.compare, plot.gains)),
    ):
        assert draw(*arguments, Figure().subplots()).has_data()


@pytest.mark.slow
def test_reading_and_drawing_load_no_solver(released):
    code = f"""
import sys, ixpgame
ixpgame.plot.tradeoff(ixpgame.read_results({str(released)!r}))
import ixpgame.study.stages.plots
print(sorted({{"numba", "llvmlite", "highspy", "pulp"}} & set(sys.modules)))"""
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "[]\n"
