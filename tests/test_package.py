"""The public names, and what importing them costs."""

import doctest
import inspect
import pydoc
import subprocess
import sys

import grimp
import networkx as nx
import pytest

import ixpgame
from studies import run_in_process


def test_dir_and_help_show_every_public_name():
    assert [name for name in dir(ixpgame) if name[0] != "_"] == sorted(set(ixpgame.__all__) - {"__version__"})
    page = pydoc.plain(pydoc.render_doc(ixpgame))
    for name in ixpgame.__all__:
        assert name.strip("_").lower() in page.lower()
        assert inspect.getdoc(getattr(ixpgame, name)), name


def test_no_modules_import_each_other_in_a_circle():
    """Imports inside functions count, and so do those for the type checker."""
    library = grimp.build_graph("ixpgame", cache_dir=None)
    imports = nx.DiGraph({module: library.find_modules_directly_imported_by(module) for module in library.modules})
    assert imports.has_edge("ixpgame.data.files.reader", "ixpgame.data.files.parquet")  # made inside a function
    assert [sorted(circle) for circle in nx.strongly_connected_components(imports) if len(circle) > 1] == []


def test_a_type_checker_sees_each_name_where_it_is_loaded_from():
    stated = {}
    exec(inspect.getsource(ixpgame).replace("if TYPE_CHECKING:", "if True:"), stated)
    assert all(stated[name] is getattr(ixpgame, name) for name in ixpgame.__all__ if name != "__version__")


@pytest.mark.parametrize("name", ["solve", "check", "states", "is_stable", "social_cost", "best_response"])
def test_the_examples_in_the_docstrings(name):
    (example,) = doctest.DocTestFinder().find(getattr(ixpgame, name))
    failed, tried = doctest.DocTestRunner().run(example)
    assert (failed, tried > 1) == (0, True)


def test_planning_reading_results_and_drawing_load_no_solver(tmp_path):
    config = {"experiments": {"e": {"family": "random", "seeds": 2}}, "budgets": False, "dynamics": False}
    run_in_process(config, tmp_path)
    script = """if True:
        import sys, ixpgame
        import ixpgame.study.planning.tasks, ixpgame.study.stages.plots, ixpgame.study.stages.summary
        results = ixpgame.read_results(sys.argv[1])
        game = ixpgame.read_instance("e", results.summary.instance[0], sys.argv[1])
        ixpgame.plot.tradeoff(results)
        ixpgame.plot.state(game, {})
        solvers = {"numba", "llvmlite", "highspy", "pulp", "ixpgame.solving.search", "ixpgame.support.mip"}
        print(*solvers & set(sys.modules))
    """
    assert subprocess.check_output([sys.executable, "-c", script, tmp_path], text=True) == "\n"
