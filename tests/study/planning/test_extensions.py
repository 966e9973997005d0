import re
import sys
from pathlib import Path

import pytest

import ixpgame
from ixpgame import InputError
from ixpgame.study.loading import load_extensions
from ixpgame.support.registry import FAMILIES
from studies import ROOT, planned, tasks_of

EXAMPLE = (ROOT / "config/mine.py").read_text()
CONFIG = {"extensions": ["mine.py"], "experiments": {"rings": {"family": "ring"}, "theirs": {"family": "tight"}}}


@pytest.fixture(autouse=True)
def study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield
    load_extensions([])


def plan_of(source, **experiment):
    Path("mine.py").write_text("import ixpgame\nfrom pathlib import Path\nfrom typing import *\n" + source)
    return planned({"extensions": "mine.py", "experiments": {"e": {"family": "tight"} | experiment}})


def recipes(source):
    Path("mine.py").write_text(source)
    tasks = tasks_of(CONFIG)
    shards = {"/".join(name.split("/")[:2]): tasks[name].settings for name in tasks.all_shards()}
    return shards | {"plots": [tasks[f"figure/{name}"].settings["extensions"] for name in tasks.own_figures]}


def edited(before, after):
    old, new = recipes(before), recipes(after)
    return {name for name in new if old.get(name) != new[name]}


@pytest.mark.parametrize(
    ("old", "new", "jobs"),
    [
        ("uniform(1, 4)", "uniform(1, 5)", {"instances/rings"}),
        ("= min(", "= max(", {"algorithms/rings", "algorithms/theirs"}),
        ("sum(joined)", "2 * sum(joined)", {"measures/rings", "measures/theirs", "plots"}),
        ('marker="o"', 'marker="x"', {"plots"}),
        ("The mean share", "The average share", {"plots"}),
        ("# A family.", "\n\n# One family.", set()),
        ("# A family.", "COLOUR = 'red'\ndef unused(): ...\n#", set()),
    ],
)
def test_an_edit_changes_the_jobs_that_depend_on_it(old, new, jobs):
    assert old in EXAMPLE
    assert edited(EXAMPLE, EXAMPLE.replace(old, new)) == jobs


@pytest.mark.parametrize(
    "source",
    [
        "SIZE = 1\n@family\ndef ring(): return SIZE",
        "A = 1\nB = {'a': A}\n@family\ndef ring(): return B",
        "def deep(): return 1\ndef inner(): return deep()\n@family\ndef ring(): return inner()",
        "def hidden(): return 1\n@family\ndef ring(): return globals()['hid' + 'den']()",
        "@family\ndef base(): return 1\n@family\ndef ring(): return generate('base')",
        "SEEN = []\n@SEEN.append\ndef kept(): return 1\n@family\ndef ring(): return SEEN",
        "def made(): return 1\nfamily(name='ring')(made)",
    ],
)
def test_whatever_a_family_can_reach_counts(source):
    source = "from ixpgame import family, generate\n" + source
    assert edited(source, source.replace("1", "2")) == {"instances/rings"}


def test_a_module_beside_the_extension_counts_and_is_read_afresh():
    source = "import ixpgame, prices\n@ixpgame.family\ndef ring(): return ixpgame.Game.from_costs(prices.OPEN, {}, {})"
    seen = []
    for cost in (1, 2):
        Path("prices.py").write_text(f"OPEN = {{'f': {cost}}}")
        seen.append(recipes(source)["instances/rings"])
        assert ixpgame.generate("ring").opening_cost == cost
    assert seen[0] != seen[1]


def test_a_file_that_a_path_parameter_names_counts_by_its_content():
    source = "import ixpgame, pathlib\n@ixpgame.family\ndef ring(data: pathlib.Path = pathlib.Path('a.csv')): ..."
    seen = [Path("a.csv").write_text(text) and recipes(source)["instances/rings"] for text in "121"]
    assert seen[0] == seen[2] != seen[1]


def test_parameters_come_from_the_signature():
    source = """@ixpgame.family
def odd(copy: int, shape: tuple[int, int] = (1, 2), rate=1, kind: Literal["a", "b"] = "a", cap: float = float("inf"),
        weigh=abs, note: str = None):
    return ixpgame.Game.from_costs({repr((copy, shape, rate, cap, weigh(-1), note)): 0}, {}, {})"""
    plan = plan_of(source, family="odd", parameters={"copy": "3", "shape": [3, 4], "rate": [1, 1.5], "note": 7})
    assert list(plan.points["e"]) == [f"odd copy=3 shape=3,4 rate={rate} kind=a note=7" for rate in (1, 1.5)]
    assert ixpgame.generate("odd", copy=3, shape=[3, 4]).facilities == ("(3, (3, 4), 1, inf, 1, None)",)


def test_a_path_and_a_choice_stand_in_the_lines_that_reproduce_a_failure():
    source = """import enum
Kind = enum.Enum("Kind", {"A": "a"})
@ixpgame.family
def odd(data: Path, kind: Kind): raise KeyError(data.suffix, kind.name)"""
    plan_of(source)
    with pytest.raises(InputError) as caught:
        ixpgame.generate("odd", data="a.csv", kind="a")
    with pytest.raises(KeyError, match=r"'\.csv', 'A'"):
        exec("\n".join(map(str.strip, caught.value.problems[2:])), {})
    del sys.modules["mine"]
    FAMILIES.forget("odd")


RING = "@ixpgame.family\ndef ring(agents: int = 3): ..."


@pytest.mark.parametrize(
    ("source", "experiment", "cause"),
    [
        (RING, {"family": "ring", "parameters": {"agent": 3}}, "parameters.agent: unknown key; did you mean 'agents'"),
        (RING, {"family": "ring", "parameters": {"agents": 2.5}}, "parameters.agents: Input should be a valid integer"),
        (RING, {"family": "ring", "seeds": 2}, "the family ring is not random"),
        (RING, {"family": "rign"}, "did you mean 'ring'"),
        (RING.replace("int", "'Nowhere'"), {"family": "ring"}, "mine.py, line 4: cannot read the annotations"),
        (RING.replace("3", "3, /"), {"family": "ring"}, "mine.py, line 4: a family cannot take 'agents' by name"),
        (RING + "\n" + RING, {}, "mine.py, line 6: the name 'ring' is already taken by the family at mine.py, line 4"),
        ("@ixpgame.family\ndef files(): ...", {}, "mine.py, line 4: the name 'files' is already taken"),
        ("@ixpgame.algorithm\ndef threshold(a, b, c): ...", {}, "line 4: the name 'threshold' is already taken"),
        ("@ixpgame.algorithm\ndef threshold_cleaned(a, b, c): ...", {}, "line 4: the name 'threshold_cleaned' is alr"),
        ("@ixpgame.measure\ndef delta(a, b): ...", {}, "mine.py, line 4: the name 'delta' is already taken"),
        ("@ixpgame.measure\ndef seconds(a, b): ...", {}, "mine.py, line 4: the name 'seconds' is already taken"),
        ("@ixpgame.measure\ndef param_x(a, b): ...", {}, "mine.py, line 4: the name 'param_x' is already taken"),
        ("@ixpgame.family\ndef growing(): ...", {}, "line 4: the name 'growing' is already taken by a built-in"),
        ("@ixpgame.figure\ndef threshold(a, b): ...", {}, "line 4: the name 'threshold' is already taken"),
        ("@ixpgame.measure\ndef cut_short(a, b): ...", {}, "line 4: the name 'cut_short' is already taken"),
        ("@ixpgame.measure\ndef observed_cost(a, b): ...", {}, "line 4: the name 'observed_cost' is already taken"),
        ("@ixpgame.family(reads='no.txt')\ndef ring(): ...", {}, "line 4: `reads` names no.txt, and there is no such"),
        ("@ixpgame.family(reads=3)\ndef ring(): ...", {}, "line 4: `reads` takes a path or a list of paths, not 3"),
        ("@ixpgame.figure\ndef frontier(a, b): ...", {}, "mine.py, line 4: the name 'frontier' is already taken"),
        ("@ixpgame.algorithm\ndef mine(game): ...", {}, "line 4: the algorithm 'mine' must take the arguments (game, "),
        ("def broken(:", {}, "mine.py, line 4: the extension cannot be loaded: SyntaxError"),
        ("\nimport absent_module", {}, "mine.py, line 5: the extension cannot be loaded: ModuleNotFoundError"),
    ],
)
def test_a_faulty_extension_is_refused_before_any_job(source, experiment, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        plan_of(source, **experiment)


def test_a_missing_extension_is_named():
    with pytest.raises(InputError, match=r"config: extensions: mine\.py: no such file"):
        planned(CONFIG)
