"""An extension of all four kinds, through a whole study."""

import subprocess
import sys
from pathlib import Path

import pytest

import ixpgame
from ixpgame import InputError
from ixpgame.study.loading import load_extensions
from studies import ROOT, Study, run_in_process, run_task, solve_shards, table, tasks_of

pytestmark = pytest.mark.slow

EXAMPLE = (ROOT / "config/mine.py").read_text()
CONFIG = {
    "extensions": ["mine.py"],
    "budgets": False,
    "dynamics": False,
    "experiments": {
        "rings": {"family": "ring", "seeds": 2, "parameters": {"agents": 5, "peering": 1.2}},
        "theirs": {"family": "tight"},
    },
}
RESULTS = Path("results")


@pytest.fixture(autouse=True)
def study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("mine.py").write_text(EXAMPLE)
    yield
    load_extensions([])


def edit(old, new):
    source = Path("mine.py").read_text()
    assert old in source
    Path("mine.py").write_text(source.replace(old, new))
    return source[: source.index(old)].count("\n") + 1


def test_the_study_has_the_numbers_of_a_notebook():
    summary = run_in_process(CONFIG, RESULTS).query("experiment == 'rings'")
    roundings = table(RESULTS, "roundings").query("method == 'cheapest'").set_index(["instance", "mode"])
    assert (len(summary), len(roundings)) == (4, 6)
    for row in summary.itertuples():
        game = ixpgame.generate("ring", int(row.seed), agents=row.param_agents, peering=row.param_peering)
        solution = ixpgame.solve(game, row.mode)
        assert (game.name, solution.optimum.cost) == (row.instance, row.optimum)
        assert row.joined_share == sum(map(bool, solution.optimum.assignment.values())) / 5
        _, connections, _ = game.to_frames()
        chosen = connections.loc[connections.groupby("agent").cost.idxmin()].set_index("agent").facility
        assert roundings.mean_cost[row.instance, row.mode] == pytest.approx(ixpgame.social_cost(game, chosen))
    statistics = table(RESULTS, "statistics")
    assert "joined_share" in set(statistics.quantity)
    assert statistics.quantity.str.contains("cheapest").any()


def test_a_users_code_sees_the_coordinates_and_warnings_of_a_game():
    Path("mine.py").write_text(
        "import ixpgame\n"
        "@ixpgame.measure\ndef doubts(game, solution): return len(solution['warnings'])\n"
        "@ixpgame.measure\ndef placed(game, solution): return game.positions is not None\n"
    )
    unplaced = {"family": "files", "parameters": {"path": str(next((ROOT / "tests").rglob("bad_coordinate")))}}
    experiments = {"a": {"family": "geometric", "parameters": {"agents": 6}}, "b": unplaced}
    summary = run_in_process(CONFIG | {"experiments": experiments, "modes": "single"}, RESULTS)
    assert (summary.placed.tolist(), summary.doubts.tolist()) == ([1, 0], [0, 1])


def test_a_measure_may_leave_games_out_and_an_algorithm_modes():
    first = "@ixpgame.measure\ndef odd(game, solution):\n    solution.clear()\n    return float('nan')\n"
    edit("# A measure:", first + "#")
    edit("@ixpgame.algorithm", "@ixpgame.algorithm(modes=['multi'], guarantee=1)")
    summary = run_in_process(CONFIG, RESULTS)
    assert summary.odd.isna().all() and summary.joined_share.notna().all()
    own = table(RESULTS, "roundings").query("method == 'cheapest'")
    assert (set(own["mode"]), set(own.guarantee)) == ({"multi"}, {1})
    assert own.ratio_lower.max() > 1  # a user's false claim is shown, and is no broken theorem


@pytest.mark.parametrize(
    ("old", "new", "words", "again"),
    [
        ("random.Random(seed)", "random.Random(1 / (seed - 1))", ["family 'ring'", "seed=1'", "the seed 1"], "Zero"),
        ("{agent: [facility] for", "{agent: [facility + 1] for", ["algorithm 'cheapest'", "seed=0'"], "TypeError"),
        ("sum(joined) /", "1 / (solution.mode == 'single') /", ["measure 'joined_share'", "seed=0'"], "Zero"),
    ],
)
def test_an_exception_names_its_place_and_can_be_reproduced(old, new, words, again):
    line = edit(old, new)
    with pytest.raises(InputError) as caught:
        solve_shards(CONFIG, RESULTS)
    first, _, *python = caught.value.problems
    assert first.startswith(f"mine.py, line {line}: ")
    assert [word for word in words if word not in first] == []
    done = subprocess.run([sys.executable, "-c", "\n".join(map(str.strip, python))], capture_output=True, text=True)
    assert done.stderr.splitlines()[-1].startswith(again)
    assert f'mine.py", line {line}' in done.stderr


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("return ixpgame.Game.from_costs(", "return (", "family 'ring' failed .* returned tuple, not an ixpgame.Game"),
        ("uniform(1, 4)", "uniform(-4, -1)", "family 'ring' failed .* connections.* is negative"),
        ("[facility] for", "['west'] for", "algorithm 'cheapest' failed .* unknown facility 'west'"),
        ("[facility] for", "game.facilities for", "algorithm 'cheapest' failed .* single"),
        ("return sum(joined) / len(joined)", "return 'all'", "measure 'joined_share' failed .* returned 'all'"),
    ],
)
def test_an_invalid_result_is_refused(old, new, cause):
    edit(old, new)
    with pytest.raises(InputError, match=rf"^mine\.py, line \d+: the {cause}"):
        solve_shards(CONFIG, RESULTS)


def test_a_study_runs_an_extension_and_then_only_what_an_edit_changes(tmp_path):
    study = Study(tmp_path, CONFIG | {"modes": "single"})
    study.run("--cores", "1")
    assert (RESULTS / "figures/joined_by_size.pdf").read_bytes().startswith(b"%PDF")
    assert (RESULTS / "figures/joined_by_size.txt").read_text().startswith("The mean share of the agents")

    def stale():
        return {"/".join(name.split("/")[:2]) for name in study.stale()}

    edit('marker="o"', 'marker="x"')
    assert stale() == {"figure/joined_by_size", "report_page"}
    edit("uniform(1, 4)", "uniform(1, 5)")
    jobs = stale()
    assert "optimum/rings" in jobs and not [job for job in jobs if job.endswith("theirs")]
    edit("uniform(1, 5)", "uniform(1, 4)")  # or the figure would refuse the summary as stale
    line = edit('marker="x"', "marker=1 / 0")
    with pytest.raises(InputError, match=f"mine.py, line {line}: the figure 'joined_by_size' failed"):
        run_task(tasks_of(CONFIG | {"modes": "single"}), "figure/joined_by_size", RESULTS)
