"""The world as one game can be solved, and refuses every question about today's market."""

import json
from pathlib import Path

import pandas as pd
import pytest

from ixpgame import InputError, check, import_peeringdb, read_game
from ixpgame.study.storage.games import _instance, game_columns
from samples import ROOT
from studies import solve_shards

DUMP = ROOT / "data" / "invented_dump.json"
ABOUT_TODAY = (
    "check g g/observed.csv",
    "calibrate g g/observed.csv",
    "compare g --from g/observed.csv --scale pairs=2",
    "transition g g/observed.csv",
    "dynamics g --from g/observed.csv",
)
NOTED = {
    "now": {"importer": "peeringdb", "metro": ""},
    "release 3": {"importer": "peeringdb", "metro": "", "partners": 0, "transit_price": 0.0, "traffic": {}},
    "releases 1 and 2": None,
}


def note_provenance(record):
    about = json.loads(Path("g/ixpgame.json").read_text())
    del about["provenance"]
    Path("g/ixpgame.json").write_text(json.dumps(about | {"provenance": record} if record else about))


@pytest.mark.parametrize("release", NOTED)
def test_questions_about_today_are_refused(ixpgame, release):
    assert ixpgame("import", "peeringdb", DUMP, "--largest", 6, "--out", "g").status == 0
    note_provenance(NOTED[release])
    for command in ABOUT_TODAY:
        status, out, err = ixpgame(*command.split())
        assert (status, out) == (2, "") and "import a metro" in err, command
    for command in ("solve g", "dynamics g --runs 2", "compare g --scale pairs=2"):
        assert ixpgame(*command.split()).status == 0, command


def test_a_metro_of_release_3_is_a_market(ixpgame):
    assert ixpgame("import", "peeringdb", DUMP, "--metro", "Arcadia", "--largest", 6, "--out", "g").status == 0
    note_provenance(NOTED["release 3"] | {"metro": "Arcadia", "traffic": dict.fromkeys(read_game("g").agents, 1.0)})
    assert [ixpgame(*command.split()).status for command in ABOUT_TODAY] == [0] * len(ABOUT_TODAY)


def test_a_world_in_a_study_of_release_2_is_known_by_its_assumptions():
    game, today, assumptions = import_peeringdb(DUMP, largest=6)
    row = game_columns(game, None) | {"experiment": "e", "instance": "i", "assumptions": json.dumps(assumptions)}
    for world in (game, game.scaled(pairs=2), _instance(row).game):
        with pytest.raises(InputError, match="import a metro"):
            check(world, today)


def test_a_study_solves_the_world_without_today(ixpgame, tmp_path):
    assert ixpgame("import", "peeringdb", DUMP, "--largest", 6, "--out", "g").status == 0

    def study(results, **parameters):
        experiments = {"e": {"family": "files", "parameters": {"path": str(tmp_path / "g"), **parameters}}}
        solve_shards({"modes": "multi", "budgets": False, "dynamics": {"runs": 1}, "experiments": experiments}, results)

    study(results := tmp_path / "results")
    checks, runs = (pd.read_parquet(next(results.glob(f"{stage}/e/*.parquet"))) for stage in ("checks", "dynamics"))
    assert checks.cost.isna().all() and len(runs) and "today" not in set(runs.start)
    with pytest.raises(InputError, match="import a metro"):
        study(tmp_path / "asked", assignment=str(tmp_path / "g/observed.csv"))
