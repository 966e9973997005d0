"""`solve` and a study are two fronts of one computation, and give equal results under every setting that both take."""

import random

import pytest

from ixpgame import Game, read_game, read_instance, solve, write_game
from ixpgame.analysis.parts import PARTS
from ixpgame.study.stages.restoring import known_from
from ixpgame.study.stages.solutions import stored_solution
from ixpgame.study.storage.tables import read_rows
from samples import hard_cover, medium
from studies import planned, run_in_process, table

pytestmark = pytest.mark.slow

STAGES = ("optimum", "approximations", "equilibrium", "payments")
KEY = ["experiment", "instance", "mode"]


def stored_rows(config, results):
    """For each game and mode, its row of each stage."""
    run_in_process(config | {"budgets": False, "dynamics": False}, results)
    for key in planned(config).shards:
        for rows in zip(*(read_rows(results / stage / f"{key}.parquet") for stage in STAGES), strict=True):
            yield dict(zip(STAGES, rows, strict=True))


def _figures(found):
    """As the summary's columns."""
    figures = {name: found[name] for name in ("pos_lower", "pos_upper", "worst_stable")}
    for part in ("optimum", "best_stable"):
        figures[part] = found[part]["cost"]
        figures |= {f"{part}_{name}": found[part][name] for name in ("lower_bound", "proven")}
    least = {"delta_lower": found.subsidy.lower_bound, "delta_upper": found.subsidy.upper_bound}
    return figures | least | {"delta": found.subsidy.total, "peering": found.peering.total}


def agree(folder, seed, solver="fast", **fixed):
    """Returns the solutions, so that a test can see what they covered."""
    rng = random.Random(seed)
    chosen = {
        "gap": rng.choice([0, 0.05, 0.3]),
        "seed": rng.randrange(100),
        "draws": rng.randint(1, 6),
        "alpha": rng.choice([1, 1.3, 2]),
        "threads": rng.choice([1, 2]),
        "solver": solver,
    } | fixed
    paths = [folder / f"{index}.json" for index in range(3)]
    for path, costs in zip(paths, [hard_cover(seed, 24, 10), medium(3 * seed), medium(3 * seed + 1)], strict=True):
        write_game(Game.from_costs(*costs), path)
    config = {
        "experiments": {
            "mine": {"family": "files", "parameters": {"path": list(map(str, paths))}},
            "drawn": {"family": "random", "parameters": {"agents": 16, "facilities": 4}, "seeds": 2},
        },
        "modes": chosen.pop("modes", ["single", "multi"]),
        "alphas": [chosen["alpha"]],
        "rounding": {"seed": chosen["seed"], "draws": chosen["draws"]},
        **{name: chosen[name] for name in ("gap", "solver", "threads")},
    }
    solutions, files = [], [read_game(path) for path in paths]
    for stored in stored_rows(config, folder / "results"):
        row = stored["optimum"]
        game, mode = read_instance(row["experiment"], row["instance"], folder / "results"), row["mode"]
        if row["experiment"] == "mine":  # as a user would read it, under the file's own name
            game = next(one for one in files if one.pair_cost.tolist() == game.pair_cost.tolist())
        direct = solve(game, mode, only=[part for part in PARTS if (mode, part) != ("multi", "witnesses")], **chosen)
        study = stored_solution(known_from(game, stored), stored)
        built = stored["equilibrium"]["constructions"][-1]
        assert (built["alpha"], built["cost"]) == (direct.equilibrium.alpha, direct.equilibrium.cost)
        if chosen["alpha"] != 1:
            study["equilibrium"] = direct["equilibrium"]
        assert study == direct
        line = table(folder / "results", "summary").set_index(KEY).loc[tuple(row[name] for name in KEY)]
        assert dict(line[list(_figures(direct))]) == pytest.approx(_figures(direct), rel=1e-9)
        assert stored["payments"]["facilities_opened"] == direct.optimum.assignment.to_frame().facility.nunique()
        assert solve(game, mode, **chosen).figures() == [
            line for line in direct.figures() if not line[0].startswith(("Least potential", "Doubled", "Witness"))
        ]
        solutions.append(direct)
    return solutions


def test_with_exact_searches(tmp_path):
    solutions = agree(tmp_path, 0, gap=0, alpha=1, draws=5)
    assert any(found.mean_cost != found.cost for one in solutions for found in one.approximations.values())


@pytest.mark.parametrize("modes", [["single", "multi"], pytest.param(["multi"], marks=pytest.mark.slow)])
def test_with_a_gap(modes, tmp_path):
    assert any(not one.optimum.proven for one in agree(tmp_path, 1, gap=0.3, modes=modes))


@pytest.mark.parametrize(("seed", "solver"), [*((seed, "fast") for seed in range(2, 8)), (8, "highs")])
def test_under_random_settings(seed, solver, tmp_path):
    assert len(agree(tmp_path, seed, solver)) == 10


@pytest.mark.parametrize("limits", [{"work_limit": 1e-5}, {"gap": 0.3}])
def test_the_summary_merges_the_finds_of_stopped_searches_as_known_does(limits, tmp_path):
    parameters = {"agents": 20, "facilities": 4, "peering": [1, 3]}
    config = {"experiments": {"e": {"family": "geometric", "parameters": parameters, "seeds": 8}}, **limits}
    rows = list(stored_rows(config, tmp_path))
    summary, known, improved = table(tmp_path, "summary").set_index(KEY), None, 0
    for stored in rows:
        row, previous = stored["optimum"], known
        single = (lambda previous=previous: previous) if row["mode"] == "multi" else None
        known = known_from(read_instance("e", row["instance"], tmp_path), stored, single)
        optimum, stable, line = known.optimum(), known.best_stable(), summary.loc[tuple(row[name] for name in KEY)]
        assert (line.optimum, line.best_stable) == (optimum.cost, stable.cost)
        assert (line.optimum_lower_bound, line.best_stable_lower_bound) == pytest.approx(
            (optimum.lower_bound, stable.lower_bound), rel=2e-9
        )
        assert line.best_stable_proven == stable.proven
        # The summary's Δ is that of a proven optimum, so it calls one proven only where the payments stabilise it.
        assert line.optimum_proven == (optimum.proven and optimum.cost == line.held)
        improved += optimum.cost < row["cost"] or optimum.lower_bound > row["lower_bound"]
    assert improved >= 4
