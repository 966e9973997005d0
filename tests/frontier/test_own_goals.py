"""The search for a user's goal, and the choice of goals."""

from pathlib import Path

import pytest

import ixpgame
from ixpgame import InputError
from ixpgame.study.loading import load_extensions
from studies import run_task, table, tasks_of

RESULTS = Path("results")
MINE = '''import ixpgame

@ixpgame.goal
def dear(game, solution):
    """PoS, in millionths."""
    return solution.pos / 1e6

@ixpgame.goal(modes="single")
def never(game, solution):
    return None
'''


@pytest.fixture
def planned(tmp_path, monkeypatch):
    def planned(goals, source=MINE, effort=1):
        Path("mine.py").write_text(source)
        frontier = {"seeds": 1, "effort": effort, "goals": goals}
        return tasks_of({"extensions": "mine.py", "frontier": frontier, "experiments": {"e": {"family": "tight"}}})

    monkeypatch.chdir(tmp_path)
    yield planned
    load_extensions([])


def searched(tasks):
    for name in tasks.searches():
        run_task(tasks, f"{'own_goal' if '/' in name else 'frontier'}/{name}", RESULTS)
    run_task(tasks, "finds", RESULTS)
    return table(RESULTS, "frontier/finds")


@pytest.mark.slow
def test_a_find_is_saved_and_has_the_value_of_its_row(planned):
    finds = searched(planned(["dear", "never", "equal_shares"], effort=2))
    files = [f"{mode}/{goal}.json" for mode in ("single", "multi") for goal in ("equal_shares", "dear")]
    assert finds.file.tolist() == files
    assert sorted(
        path.relative_to(RESULTS / "frontier").as_posix() for path in RESULTS.glob("*/[sm][iu]*/*")
    ) == sorted(files)
    for row in finds.query("goal == 'dear'").itertuples():
        pos = ixpgame.solve(ixpgame.read_game(RESULTS / "frontier" / row.file), row.mode).pos
        assert (row.value, row.description) == (pos / 1e6, "PoS, in millionths.")
        assert pos > 1.2


def test_without_a_list_all_goals_are_sought_and_an_edit_repeats_only_its_own(planned):
    def recipes(source):
        return planned(None, source)["finds"].settings["searches"]

    before, after = recipes(MINE), recipes(MINE.replace("1e6", "1e3"))
    assert list(before) == ["single-0", "multi-0", "dear/single-0", "dear/multi-0", "never/single-0"]
    assert [name for name in before if before[name] != after[name]] == ["dear/single-0", "dear/multi-0"]


def test_a_goal_that_fails_is_reported_with_python_that_repeats_it(planned):
    with pytest.raises(InputError, match=r"mine.py, line 6: the goal 'dear' failed on the game") as raised:
        searched(planned("dear", MINE.replace("1e6", "0")))
    with pytest.raises(ZeroDivisionError):
        exec("\n".join(line.strip() for line in raised.value.problems[2:]), {})


def test_an_unknown_goal_and_a_taken_name_are_refused(planned):
    with pytest.raises(InputError, match=r"frontier\.goals: unknown goal 'deer'; did you mean 'dear'"):
        planned("deer")
    with pytest.raises(InputError, match="already taken by a built-in goal"):
        planned(None, MINE.replace("never", "subsidy"))
