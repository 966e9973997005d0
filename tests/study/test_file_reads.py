"""A file that a user's code reads is part of its job's settings, or the job is refused."""

import re
import sys
from pathlib import Path

import pandas as pd
import pytest

import ixpgame
from ixpgame import InputError
from ixpgame.study.loading import load_extensions
from studies import run_in_process, run_task, solve_shards, tasks_of

pytestmark = pytest.mark.slow

CONFIG = {"extensions": "mine.py", "budgets": False, "dynamics": False, "modes": "single"}
STUDY = CONFIG | {"experiments": {"e": {"family": "priced"}}}
HEAD = """
import runpy, sqlite3, sys, tempfile
from pathlib import Path
import ixpgame, numpy, pandas, pyarrow.parquet

def game_at(price):
    return ixpgame.Game.from_costs({"f": float(price)}, {("a", "f"): 0, ("b", "f"): 0}, {("a", "b"): 100})
"""


@pytest.fixture(autouse=True)
def study(tmp_path, monkeypatch):
    (tmp_path / "study/prices").mkdir(parents=True)
    monkeypatch.chdir(tmp_path / "study")
    set_price(1)
    yield
    load_extensions([])


def set_price(price):
    for name in ("price.txt", "prices/2020.txt", "../outside.txt"):
        Path(name).write_text(f"{price}\n")
    Path("settings.py").write_text(f"PRICE = {price}")
    pd.DataFrame({"price": [price]}).to_parquet("price.parquet")


def family(price, declared="", top="", parameters=""):
    source = f"{HEAD}\n{top}\n@ixpgame.family({declared})\ndef priced({parameters}): return game_at({price})\n"
    Path("mine.py").write_text(source)


def make_games():
    """The settings of the job that makes the games, after it has run."""
    tasks = tasks_of(STUDY)
    task = tasks[tasks.shards("instances")[0]]
    run_task(tasks, task.name, Path("results"))
    return task.settings


@pytest.mark.parametrize(
    ("price", "file"),
    [
        ("open('price.txt').read()", "price.txt"),
        ("open('price.txt', 'r+').read()", "price.txt"),
        ("Path(__file__).with_name('price.txt').read_text()", "price.txt"),
        ("numpy.loadtxt('prices/%d.txt' % 2020)", "prices/2020.txt"),
        ("pandas.read_csv('price.txt').columns[0]", "price.txt"),
        ("runpy.run_path('settings.py')['PRICE']", "settings.py"),
        ("sqlite3.connect('price.txt').close() or 1", "price.txt"),
        ("open('../outside.txt').read()", "outside.txt"),
    ],
)
def test_a_family_is_refused_until_it_declares_its_file_as_the_message_says(price, file):
    family(price)
    with pytest.raises(InputError, match=rf"mine.py, line \d+: the family 'priced' reads \S*{file} without") as caught:
        make_games()
    family(price, re.search(r"@ixpgame.family\((.*)\)$", str(caught.value))[1])
    before = make_games()
    set_price(2)
    assert make_games() != before


@pytest.mark.parametrize(
    "how",
    [
        {"price": "open('price.txt').read()", "declared": "reads='price.txt'"},
        {"price": "open('prices/2020.txt').read()", "declared": "reads=[Path('prices')]"},
        {"price": "open('prices/2020.txt').read()", "declared": "reads='prices/*.txt'"},
        {"price": "open('price.txt').read()", "declared": "reads='.'"},
        {"price": "open('../outside.txt').read()", "declared": "reads=Path('../out*').absolute()"},
        {"price": "PRICE", "top": "PRICE = open('price.txt').read()"},
        {"price": "file.read_text()", "parameters": "file: Path = Path('price.txt')"},
        {"price": "(folder / '2020.txt').read_text()", "parameters": "folder: Path = Path('prices')"},
        {"price": "pyarrow.parquet.read_table(FILE)['price'][0].as_py()", "top": "FILE = 'price.parquet'"},
        {"price": "__import__('settings').PRICE"},
        {
            "price": "ixpgame.generate('base').opening_cost[0]",
            "top": "@ixpgame.family(reads='price.txt')\ndef base(): return game_at(open('price.txt').read())",
        },
    ],
)
def test_a_known_file_counts_by_its_content(how):
    family(**how)
    seen = []
    for price in (1, 2, 1):
        set_price(price)
        seen.append(make_games())
        assert ixpgame.generate("priced").opening_cost.tolist() == [price]
    assert seen[0] == seen[2] != seen[1]


def test_a_new_file_in_a_declared_folder_counts_and_other_functions_are_left_alone():
    family("1", "reads='prices'", "@ixpgame.measure\ndef one(game, solution): return 1")
    before = tasks_of(STUDY).plan.extensions
    Path("prices/2021.txt").write_text("3")
    after = tasks_of(STUDY).plan.extensions
    assert before.settings("measure") == after.settings("measure")
    assert before.settings("family") != after.settings("family")
    assert Path("prices/2021.txt").resolve() in after.sources


def test_a_module_from_another_folder_counts(monkeypatch):
    monkeypatch.setattr("sys.path", [*sys.path])
    family("fees.PRICE", top="sys.path.insert(0, 'prices')\nsys.modules.pop('fees', None)\nimport fees")
    Path("prices/fees.py").write_text("PRICE = 1")
    before = tasks_of(STUDY).plan.extensions.settings("family")
    sys.path.remove("prices")
    Path("prices/fees.py").write_text("PRICE = 2")
    assert tasks_of(STUDY).plan.extensions.settings("family") != before


def test_files_of_the_codes_own_making_need_no_declaration():
    scratch = """
def scratch():
    with tempfile.TemporaryDirectory() as folder, tempfile.NamedTemporaryFile(dir=".") as file:
        ixpgame.write_game(game_at(3), Path(folder, "game"))
        Path("made.txt").write_text("4")
        print("called", file=open("log.txt", "a"))
        read = ixpgame.read_game(Path(folder, "game")).opening_cost[0]
        return read + float(open("made.txt").read() + open(file.name).read())
"""
    family("scratch()", top=scratch)
    assert make_games() == make_games()
    assert ixpgame.generate("priced").opening_cost.tolist() == [7]
    family("scratch() + float(open('price.txt').read())", top=scratch)
    with pytest.raises(InputError, match=r"reads price\.txt without"):
        make_games()


@pytest.mark.parametrize(
    ("kind", "function"),
    [
        ("algorithm", "own(game, mode, rng): return open('price.txt').read() and {}"),
        ("measure", "own(game, solution): return float(open('price.txt').read())"),
    ],
)
def test_algorithms_and_measures_follow_the_same_rule(kind, function):
    family("1", top=f"@ixpgame.{kind}\ndef {function}")
    with pytest.raises(InputError, match=rf"the {kind} 'own' reads price\.txt .* @ixpgame\.{kind}\(reads="):
        solve_shards(STUDY, Path("results"))
    family("1", top=f"@ixpgame.{kind}(reads='price.txt')\ndef {function}")
    solve_shards(STUDY, Path("results"))
    before = tasks_of(STUDY)
    before = {name: before[name].settings for name in before.all_shards()}
    set_price(2)
    after = tasks_of(STUDY)
    assert {name.partition("/")[0] for name in before if after[name].settings != before[name]} == {f"{kind}s"}


def test_a_figure_may_read_the_results_and_must_declare_the_rest():
    figure = "def own(summary, ax): ax.set_title(open('price.txt').read() + str(len(ixpgame.read_results().answers)))"
    family("1", top=f"@ixpgame.figure\n{figure}")
    run_in_process(STUDY, Path("results"))
    with pytest.raises(InputError, match=r"the figure 'own' reads price\.txt without"):
        run_task(tasks_of(STUDY), "figure/own", Path("results"))
    family("1", top=f"@ixpgame.figure(reads='price.txt')\n{figure}")
    run_task(before := tasks_of(STUDY), "figure/own", Path("results"))
    set_price(2)
    assert tasks_of(STUDY)["figure/own"].settings != before["figure/own"].settings
