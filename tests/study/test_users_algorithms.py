"""A user's algorithm: its answers are checked, and it obeys the time limit."""

from pathlib import Path

import pytest

from ixpgame import Game, InputError, algorithm
from ixpgame.study.loading import load_extensions
from ixpgame.study.stages.algorithms import draws
from ixpgame.support.registry import ALGORITHMS
from studies import run_in_process, table

GAME = Game.from_costs({"f": 1, "g": 2}, {(i, k): 1 for i in "ab" for k in "fg"}, {("a", "b"): 5}, "tiny")


@pytest.fixture
def run():
    def run(function, mode="single"):
        algorithm(name="mine")(function)
        return [GAME.memberships(drawn) for drawn, _ in draws(ALGORITHMS["mine"], GAME, mode, [7], 6, "trial")]

    yield run
    ALGORITHMS.forget("mine")


@pytest.fixture
def study(tmp_path, monkeypatch):
    def study(source):
        Path("mine.py").write_text("import ixpgame, itertools, os\n" + source)
        experiments = {"e": {"family": "tight", "time_limit": 1, "modes": "single"}}
        config = {"extensions": "mine.py", "budgets": False, "dynamics": False, "experiments": experiments}
        run_in_process(config, Path("results"))
        return table(Path("results"), "roundings").query("relaxation.isna()").set_index("method")

    monkeypatch.chdir(tmp_path)
    yield study
    load_extensions([])


def test_an_algorithm_that_draws_runs_once_for_each_draw(run):
    found = run(lambda game, mode, rng: dict.fromkeys("ab", rng.choice(["f", "g"])))
    assert (len(found), {drawn["a"][0] for drawn in found}) == (6, {"f", "g"})


def test_an_algorithm_that_draws_nothing_runs_once(run):
    assert run(lambda game, mode, rng: {"a": ["f", "g"]}, "multi") == [{"a": ["f", "g"], "b": []}]


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (lambda: {"a": ["f", "g"]}, "'a' joins several"),
        (lambda: {"a": ["h"]}, "unknown facility 'h'"),
        (lambda: {"z": []}, "unknown agent 'z'"),
        (lambda: None, "returned a NoneType"),
        (lambda: 1 / 0, "ZeroDivisionError"),
    ],
)
def test_a_fault_names_the_file_the_game_and_the_seed(answer, cause, run):
    with pytest.raises(InputError, match=cause) as raised:
        run(lambda game, mode, rng: answer())
    for told in ("test_users_algorithms.py, line", "'tiny'", "'trial'", "seed 7", "numpy.random.default_rng([7, 0])"):
        assert told in str(raised.value)


@pytest.mark.slow
def test_the_time_limit_stops_any_algorithm_and_keeps_the_draws_that_ended(study, capsys):
    rows = study("""
@ixpgame.algorithm
def never(game, mode, rng):
    print("thinking")
    sum(itertools.count())  # no signal interrupts this

calls = itertools.count()

@ixpgame.algorithm
def tiring(game, mode, rng):
    rng.random()
    while next(calls) >= 3:
        pass
    return {}

@ixpgame.algorithm
def prompt(game, mode, rng):
    return {}
""")
    assert rows.draws.to_dict() == {"never": 0, "tiring": 3, "prompt": 1}
    assert rows.cut_short.tolist() == [True, True, False]
    assert rows.ratio_lower.isna().tolist() == [True, False, False]
    assert "thinking" in capsys.readouterr().err


@pytest.mark.filterwarnings("ignore:.*crashed")
def test_an_algorithm_that_ends_its_process_is_named(study):
    with pytest.raises(InputError, match=r"mine\.py, line 2: the algorithm 'fatal' ended its process"):
        study("@ixpgame.algorithm\ndef fatal(game, mode, rng): os._exit(3)")
