"""An extension and the user's other modules load as ordinary Python does."""

import pickle
import sys
from pathlib import Path

import pytest

import ixpgame
from ixpgame import InputError
from ixpgame.study.loading import load_extensions
from ixpgame.support.registry import MEASURES
from studies import Study, planned, table, tasks_of

CONFIG = {"budgets": False, "dynamics": False, "modes": "single", "experiments": {"e": {"family": "tight"}}}


@pytest.fixture(autouse=True)
def study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield
    load_extensions([])


def write(files):
    for name, source in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(source)


def measure(name, importing="import prices"):
    return f"import ixpgame\n@ixpgame.measure\ndef {name}(game, solution):\n    {importing}\n    return prices.PORT\n"


def ports(*extensions, **config):
    plan = planned(CONFIG | {"extensions": list(extensions)} | config)
    return [entry.function(None, None) for entry in plan.extensions.entries("measure")]


@pytest.mark.parametrize(
    ("file", "module", "importing", "helper"),
    [
        ("mine.py", "mine", "import prices", "prices.py"),
        ("my-code.py", "my-code", "import prices", "prices.py"),
        ("code/mine.py", "mine", "import prices", "code/prices.py"),
        ("code/mine.py", "mine", "import prices", "prices.py"),
        ("mine.py", "mine", "from shared import prices", "shared/prices.py"),
        ("mine.py", "mine", "prices = __import__('pri' + 'ces')", "prices.py"),
        ("own/mine.py", "own.mine", "from . import prices", "own/prices.py"),
        ("own/mine.py", "own.mine", "from own import prices", "own/prices.py"),
        ("own/mine.py", "own.mine", "import prices", "own/prices.py"),
        ("own/__init__.py", "own", "from . import prices", "own/prices.py"),
    ],
)
def test_it_has_its_own_name_can_be_pickled_and_depends_on_its_helper(file, module, importing, helper):
    settings = set()
    for port in (1, 50):
        write({"own/__init__.py": "", file: measure("port", importing), helper: f"PORT = {port}"})
        assert ports(file) == [port]
        function = MEASURES["port"].function
        assert (function.__module__, pickle.loads(pickle.dumps(function))) == (module, function)
        settings.add(planned(CONFIG | {"extensions": file}).extensions.settings("measure")["digest"])
    assert len(settings) == 2


@pytest.mark.parametrize("importing", ["import prices", "import importlib; prices = importlib.import_module('prices')"])
def test_two_helpers_of_one_name_are_refused(importing):
    write({"a/one.py": measure("one", importing), "b/two.py": measure("two", importing)})
    write({"a/prices.py": "PORT = 1", "b/prices.py": "PORT = 50"})
    with pytest.raises(InputError, match=r"b/two\.py: `import prices` would give a/prices\.py, not b/prices\.py"):
        ports("a/one.py", "b/two.py")
    Path("b/prices.py").unlink()
    with pytest.raises(InputError, match=r"b/two\.py: imports a/prices\.py, which lies beside another extension"):
        ports("a/one.py", "b/two.py")


def test_a_clash_is_named_also_where_it_stops_the_loading():
    write({"a/one.py": "from prices import PORT", "b/two.py": "from prices import FEE"})
    write({"a/prices.py": "PORT = 1", "b/prices.py": "FEE = 50"})
    with pytest.raises(InputError, match=r"would give a/prices\.py, not b/prices\.py"):
        ports("a/one.py", "b/two.py")


def test_the_module_beside_an_extension_comes_before_that_of_the_study(monkeypatch):
    write({"code/mine.py": measure("port"), "code/prices.py": "PORT = 50", "prices.py": "PORT = 1"})
    monkeypatch.syspath_prepend(Path.cwd())  # as Snakemake does
    assert ports("code/mine.py") == [50]


def test_an_extension_that_another_imports_runs_once(capsys):
    write({"one.py": "import two", "two.py": "print('running')\n" + measure("port"), "prices.py": "PORT = 1"})
    assert ports("one.py", "two.py") == [1]
    assert capsys.readouterr().err == "running\n"


@pytest.mark.parametrize("files", [["random.py"], ["a/mine.py", "b/mine.py"], ["mine.v2.py"]])
def test_an_extension_whose_name_leads_elsewhere_is_refused(files):
    write({file: measure(f"port{n}") for n, file in enumerate(files)} | {"prices.py": "PORT = 1"})
    with pytest.raises(InputError, match=f"{files[-1]}: `import .*` does not give this file"):
        ports(*files)
    assert sys.modules["random"].Random


def test_a_helper_that_an_installed_module_hides_is_refused():
    write({"mine.py": "import statistics", "statistics.py": ""})
    with pytest.raises(InputError, match=r"`import statistics` would give .*, not statistics\.py; rename yours"):
        ports("mine.py")


@pytest.mark.parametrize(
    ("importing", "helper", "cause"),
    [
        ("import prices", "\n1 / 0", r"mine\.py, line 1: .* division by zero \(prices\.py, line 2\)"),
        ("import prices", "\ndef (", r"prices\.py, line 2"),
        ("def later(): import prices", "\ndef (", r"prices\.py, line 2"),
    ],
)
def test_a_fault_in_a_helper_shows_in_planning(importing, helper, cause):
    write({"mine.py": importing, "prices.py": helper})
    with pytest.raises(InputError, match=cause):
        tasks_of(CONFIG | {"extensions": "mine.py"})


def test_a_family_whose_file_is_not_loaded_gets_a_hint():
    config = {"experiments": {"e": {"family": "road"}}}
    with pytest.raises(InputError, match="If it is your own, list its file under `extensions:`"):
        planned(config)
    write({"mine.py": "import ixpgame\n@ixpgame.family\ndef road(): ..."})
    with pytest.raises(InputError, match=r"declared in mine\.py, so list its file under `extensions:`"):
        planned(config)
    with pytest.raises(InputError, match=r"declared in mine\.py, so .* import it in Python"):
        ixpgame.generate("road")


POOLS = """
import concurrent.futures, multiprocessing
import ixpgame, joblib
import prices

@joblib.Memory("cache", verbose=0).cache
def cached(n):
    return prices.PORT * n

def cost(n):
    return cached(n)

def in_pools():
    with concurrent.futures.ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(cost, 1).result() + sum(joblib.Parallel(2)(joblib.delayed(cost)(n) for n in (2, 3)))

@ixpgame.family
def pooled():
    return ixpgame.Game.from_costs({"f": in_pools()}, {("a", "f"): 0, ("b", "f"): 0}, {("a", "b"): 1000})

@ixpgame.algorithm
def also_pooled(game, mode, rng):
    return dict.fromkeys("ab", "f") if in_pools() == 300 else {}
"""


@pytest.mark.slow
def test_process_pools_and_caches_work_in_a_job(tmp_path):
    write({"code/measures.py": POOLS, "code/prices.py": "PORT = 50"})
    study = Study(tmp_path, CONFIG | {"extensions": "code/measures.py", "experiments": {"e": {"family": "pooled"}}})
    study.run("summary", "--cores", "1")
    assert table(study.results, "summary").optimum.tolist() == [300]
    assert table(study.results, "roundings").query("method == 'also_pooled'").mean_cost.tolist() == [300]
