import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import ixpgame
from studies import summarise, table

VICTIM = "tight example=pos epsilon=0.1"


def plant(results, stage, mode, changes, chosen=lambda row: row["instance"] == VICTIM):
    for path in (results / stage).glob("*/*.parquet"):
        stored = pq.read_table(path)
        rows = stored.to_pylist()
        for row in (row for row in rows if row["mode"] == mode and chosen(row)):
            for target in (row, *row.get("roundings", []), *row.get("constructions", [])):
                target.update({name: value for name, value in changes.items() if name in target})
        pq.write_table(pa.Table.from_pylist(rows, stored.schema), path)


def test_every_theorem_is_checked_and_names_its_nearest_game(results):
    audit = table(results, "audit").set_index(["theorem", "mode"])
    numbers = "4.1 4.2 4.3 4.4 5.1 5.2 5.3 6.1 6.2 6.3 6.4 6.5 7.1 7.2 7.3 3/7 2/7 curve least"
    assert set(audit.index.get_level_values(0)) == set(numbers.split())
    assert (audit.games > 0).all()
    assert (audit[audit.enforced].broken == 0).all()
    nearest = audit.loc["4.3", "single"]
    assert (nearest.games, nearest.instance, nearest.closest) == (18, VICTIM, pytest.approx(2 / 1.1))


def test_the_tradeoff_is_reported_in_multi_mode_and_not_enforced(results):
    row = table(results, "audit").query("theorem == '5.3' and mode == 'multi'").iloc[0]
    beyond = table(results, "summary").query("breaks_tradeoff")
    assert row.broken == len(beyond) > 0
    assert set(beyond["mode"]) == {"multi"}
    assert row.instance in set(beyond.instance)


@pytest.mark.parametrize(
    ("theorem", "mode", "stage", "changes"),
    [
        ("4.1", "single", "equilibrium", {"potential_descent": 0.1}),
        ("6.1", "multi", "equilibrium", {"potential_minimiser": 2.3}),
        ("4.2", "single", "equilibrium", {"worst_stable": 1.9}),
        ("4.3", "single", "equilibrium", {"equilibrium": 2.3}),
        ("6.3", "multi", "equilibrium", {"potential_falls": False}),
        ("4.4", "single", "equilibrium", {"cost": 1.5}),
        ("6.5", "multi", "payments", {"peering_share": 1.01}),
        ("5.2", "single", "payments", {"doubling_strain": float("nan")}),
        ("5.3", "single", "payments", {"delta": 0.31}),
        ("3/7", "single", "payments", {"delta": 0.25}),
        ("3/7", "single", "payments", {"witness_potential": 9}),
        ("2/7", "multi", "payments", {"delta": 0.54}),
        ("curve", "multi", "payments", {"delta": 0.5}),
        ("curve", "single", "payments", {"delta": 0.15}),
        ("least", "single", "payments", {"delta": 0}),
        ("7.1", "single", "approximations", {"expected_cost": 2.3}),
        ("7.1", "single", "approximations", {"mean_cost": 110}),
        ("7.2", "multi", "approximations", {"relaxation": 2, "relaxation_lower_bound": 2}),
        ("7.2", "multi", "approximations", {"worst_cost": 2.3}),
        ("7.3", "multi", "approximations", {"successes": 0}),
    ],
)
def test_a_planted_value_fails_the_run_and_saves_the_game(own_results, theorem, mode, stage, changes):
    plant(own_results, stage, mode, changes)
    before = (own_results / "summary.parquet").stat().st_mtime_ns
    with pytest.raises(ixpgame.VerificationError, match=f"Theorem {theorem} is broken .* {mode} mode.*\n.*{VICTIM}"):
        summarise(own_results)
    saved = ixpgame.read_game(own_results / f"violations/{theorem.replace('/', '-')}_{mode}_1.json")
    assert (saved.name, list(saved.connection_cost)) == (VICTIM, [0, 1.1])
    assert (own_results / "summary.parquet").stat().st_mtime_ns == before


@pytest.mark.slow
def test_one_unlucky_game_passes_and_a_low_rate_in_all_fails(own_results):
    plant(own_results, "approximations", "multi", {"successes": 9})
    summarise(own_results)
    assert "349 of 360 draws" in table(own_results, "audit").query("theorem == '7.3'").note.iloc[0]
    plant(own_results, "approximations", "multi", {"successes": 9}, lambda row: True)
    with pytest.raises(ixpgame.VerificationError, match=r"Theorem 7\.3"):
        summarise(own_results)
