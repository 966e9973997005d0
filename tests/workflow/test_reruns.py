"""One small study in a copy of the checkout: what it writes, and what each change makes stale."""

import copy
import os
import re
import shutil
import time
from contextlib import contextmanager

import pytest

from ixpgame.study.storage.tables import read_provenance
from ixpgame.support.version import __version__
from studies import EXTENSION, ROOT, STAGES, Study, assert_same_tables, planned, run_in_process, table, tasks_of

pytestmark = pytest.mark.slow

HOSTILE = "my {game} $(touch hacked); 'a'.json"
CONFIG = {
    "shard_size": 3,
    "budgets": False,
    "dynamics": False,
    "experiments": {
        "drawn": {"family": "geometric", "seeds": 4, "parameters": {"agents": 6, "facilities": 2}},
        "mine": {"family": "files", "parameters": {"path": HOSTILE}, "budgets": True, "dynamics": {"runs": 3}},
    },
}
LAST = {"summary", "tables", "plots", "worst", "report_page"}
PLANNED = LAST | {"plan"}
POLICY = ("budgets", "dynamics")


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("a checkout")
    for part in ("workflow", "scripts", "profiles"):
        shutil.copytree(ROOT / part, folder / part)  # keeps the files' times, and so the compiled code
    shutil.copy(ROOT / "Snakefile", folder)
    shutil.copy(ROOT / "data/two_cities.json", folder / HOSTILE)
    study = Study(folder, CONFIG)
    study.said = study.watch()
    return study


@pytest.fixture(autouse=True)
def _in_study(study, monkeypatch):
    monkeypatch.chdir(study.folder)
    yield
    study.configure(CONFIG)


@contextmanager
def edited(path, change):
    before, times = path.read_bytes(), path.stat()
    path.write_bytes(change(before))
    try:
        yield
    finally:
        path.write_bytes(before)
        os.utime(path, ns=(times.st_atime_ns, times.st_mtime_ns))


def jobs(stages, shards=None):
    return {f"{stage}/{key}" for stage in stages for key in shards or planned(CONFIG).shards}


def mine(*stages):
    return {name for stage in stages for name in tasks_of(CONFIG).shards(stage) if "/mine/" in name}


def test_the_run_closes_with_a_short_summary(study):
    assert len(study.said.splitlines()) <= 40
    for words in ("Games +5 solved, all proven", "Audit +\\w", "Warnings +none", "Figures +results/figures/"):
        assert re.search(f"(?m)^{words}", study.said), study.said


def test_the_study_has_its_tables_figures_logs_and_benchmarks(study):
    assert len(table(study.results, "summary")) == 2 * 5
    for name in ("pos", "approximation", "tradeoff", "alpha", "savings"):
        assert (study.results / f"figures/{name}.png").read_bytes().startswith(b"\x89PNG")
        assert (study.results / f"figures/{name}.pdf").read_bytes().startswith(b"%PDF")
    for job in jobs(STAGES) | mine(*POLICY) | {"summary", "plots"}:
        assert (study.folder / f"logs/{job}.log").is_file()
        assert (study.results / f"benchmarks/{job}.tsv").is_file()
    assert not (study.folder / "hacked").exists()


def test_results_do_not_depend_on_shard_size_or_on_snakemake(study, tmp_path):
    run_in_process(CONFIG | {"shard_size": 1}, tmp_path)
    assert_same_tables(study.results, tmp_path)


def test_a_result_records_what_made_it(study):
    made = read_provenance(next((study.results / "equilibrium/drawn").glob("*-0.parquet")))
    assert made["version"] == __version__
    assert re.fullmatch("[0-9a-f]{16}", made["code"])
    assert set(made["recipes"]) == {"instances", "optimum", "equilibrium"}
    assert "highspy" in made["packages"]
    assert made["inputs"][0]["settings"]["seeds"] == [0, 3]
    assert read_provenance(study.results / "summary.parquet")["settings"]["experiments"]["drawn"]["seeds"] == 4


def test_a_copy_of_the_whole_study_has_nothing_to_do(study, tmp_path):
    shutil.copytree(study.folder, tmp_path, copy_function=shutil.copyfile, dirs_exist_ok=True)
    made = [path for path in tmp_path.glob("results/**/*") if path.is_file()]
    made.sort(key=lambda path: (study.folder / path.relative_to(tmp_path)).stat().st_mtime_ns)
    for age, path in enumerate(made):  # each input is now newer than what was made from it
        os.utime(path, (time.time() - age,) * 2)
    assert "Nothing to be done" in Study(tmp_path).run()


def test_without_snakemakes_records_no_target_is_taken_for_current(study, tmp_path):
    shutil.copytree(study.folder, tmp_path, ignore=shutil.ignore_patterns(".snakemake"), dirs_exist_ok=True)
    stale = Study(tmp_path, CONFIG | {"alphas": [1.3]}).stale("results/summary.csv")
    assert stale >= jobs(["equilibrium"]) | {"summary"}


def test_a_dry_run_gives_the_old_and_the_new_setting(study):
    said = study.run("equilibrium", "--dry-run", "--config", "alphas=[1, 1.3]")
    assert re.search(r"Params have changed.*before: .*1\.25.* now: .*\[1\.0, 1\.3\]", said), said
    assert "Forced" not in said


def test_what_would_hide_a_change_is_refused_and_a_forced_target_names_its_rule(study):
    assert "refuses --touch" in study.run("--touch", "--config", "modes=single", succeeds=False)
    assert "refuses --rerun-triggers" in study.run("--rerun-triggers", "mtime", succeeds=False)
    for run in (study.run, study.watch):
        assert "--forcerun equilibrium_shard" in run("--forcerun", "equilibrium")


def test_a_bare_run_ends_with_the_verdict(study, tmp_path):
    shutil.copytree(study.folder, tmp_path, dirs_exist_ok=True)
    (tmp_path / "results/report.html").unlink()
    end = "\n".join(Study(tmp_path).run().splitlines()[-12:])
    assert re.search(r"Games +5 solved, all proven\nAudit +all .*Report +results/report.html", end, re.DOTALL), end


def test_what_is_forced_takes_its_readers_along_and_nothing_else(study):
    assert study.stale("--forcerun", "equilibrium_shard") == jobs(["equilibrium"]) | mine(*POLICY) | LAST
    (name,) = mine("payments")
    assert study.stale("all", "--forcerun", f"results/{name}.parquet") == mine("payments", *POLICY) | LAST


def test_a_damaged_shard_is_refused_with_the_command_that_mends_it(study, tmp_path):
    shutil.copytree(study.folder, tmp_path, dirs_exist_ok=True)
    (name,), copied = mine("payments"), Study(tmp_path)
    os.truncate(copied.results / f"{name}.parquet", 999)
    assert f"run `snakemake --forcerun results/{name}.parquet`" in copied.watch("summary", succeeds=False)
    copied.run("summary", "--forcerun", f"results/{name}.parquet")
    assert_same_tables(study.results, copied.results)


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


@pytest.mark.parametrize(
    ("source", "stages", "others"),
    [
        ("study/figures/pos.py", (), {"plots", "report_page"}),
        ("solving/equilibrium/construction.py", ("equilibrium", *POLICY), PLANNED),
        slow("solving/payments/peering.py", ("payments", *POLICY), PLANNED),
        slow("study/summary/statistics.py", (), {"tables", "report_page"}),
        slow("study/stages/payments.py", ("payments", *POLICY), PLANNED),
        slow("study/stages/approximations.py", ("approximations",), PLANNED),
        slow("solving/policy/curve.py", ("budgets",), PLANNED),
        slow("solving/search/root.py", (*STAGES[1:], *POLICY), PLANNED),
        slow("study/storage/games.py", (*STAGES, *POLICY), PLANNED),
    ],
)
def test_editing_code_reruns_its_stage_and_what_follows(study, source, stages, others):
    expected = {name for stage in stages for name in tasks_of(CONFIG).shards(stage)} | others
    with edited(study.folder / "workflow/lib/ixpgame" / source, lambda text: text + b"EDITED = 1\n"):
        assert study.stale() == expected


@pytest.mark.parametrize(
    ("experiment", "path", "old", "new"),
    [
        ("mine", HOSTILE, b'"cost": ', b'"cost": 1'),
        slow("mine", "workflow/lib/ixpgame/data/files/reader.py", b"\n", b"\n\n"),
        slow("drawn", "workflow/lib/ixpgame/families/geometric.py", b"PORT = ", b"PORT = 1"),
    ],
)
def test_editing_a_game_or_what_makes_it_reruns_that_game(study, experiment, path, old, new):
    expected = {name for name in tasks_of(CONFIG).all_shards() if f"/{experiment}/" in name} | PLANNED
    with edited(study.folder / path, lambda text: text.replace(old, new, 1)):
        assert study.stale() == expected


@pytest.mark.parametrize("target", ["all", "plots", "payments"])
def test_a_deleted_shard_is_made_again(study, tmp_path, target):
    (name,) = mine("payments")
    expected = {name} if target == "payments" else {name} | mine(*POLICY) | LAST
    shard = (study.results / f"{name}.parquet").rename(tmp_path / "shard")
    try:
        assert study.stale(target) == expected
    finally:
        shard.rename(study.results / f"{name}.parquet")


def test_changing_alpha_leaves_the_optimum_alone(study):
    stale = study.stale("--config", "alphas=[1, 1.3]", "threads=2")
    assert stale == jobs(["equilibrium"]) | mine(*POLICY) | PLANNED


def test_a_search_gets_its_threads_and_a_stage_its_own_settings(study):
    output = study.run("budgets", "--dry-run", "-p", "-c", "4", "--config", "threads=3", "budgets={time_limit: 1}")
    assert set(re.findall(r"THREADS=(\d) .*scripts/(\w+)\.py", output)) == {("3", "budgets"), ("1", "plan")}


def test_editing_an_extension_reruns_what_depends_on_it_and_no_other_solve(study, tmp_path):
    shutil.copytree(study.folder, tmp_path, dirs_exist_ok=True)
    experiments = CONFIG["experiments"] | {"ring": {"family": "ring"}}
    extended = Study(
        tmp_path, CONFIG | {"extensions": "mine.py", "experiments": experiments, "select": ["mine", "ring"]}
    )
    (tmp_path / "mine.py").write_text(EXTENSION)
    extended.watch()
    assert (extended.results / "figures/joined_by_size.pdf").is_file()
    assert table(extended.results, "summary").joined.notna().all()
    assert "nobody" in set(table(extended.results, "roundings").method)

    def stale_after(old, new):
        with edited(tmp_path / "mine.py", lambda text: text.replace(old, new)):
            return {"/".join(name.split("/")[:2]) for name in extended.stale()}

    assert stale_after(b'"o"', b'"x"') == {"figure/joined_by_size", "report_page"}
    last = PLANNED | {"figure/joined_by_size"}
    assert stale_after(b"return sum(", b"return 2 * sum(") == {"measures/mine", "measures/ring"} | last
    ring = {name.rpartition("/")[0] for name in extended.stale("--forceall") if "/ring/" in name}
    assert stale_after(b"1.5", b"2.5") == ring | last

    with edited(tmp_path / "mine.py", lambda text: text.replace(b"ax.plot(", b"ax.plt(")):
        assert "plt" in extended.watch(succeeds=False)
    assert not (extended.results / "figures/joined_by_size.pdf").exists()
    assert (extended.results / "figures/pos.pdf").is_file() and (extended.results / "report.html").is_file()


def test_additions_compute_only_the_new_games_and_one_part_filled_shard(study):
    config = copy.deepcopy(CONFIG)
    config["experiments"]["drawn"]["seeds"] = 7
    config["experiments"]["drawn"]["parameters"]["peering"] = [0.2, 0.4]
    config["experiments"]["new"] = {"family": "tight"}
    study.configure(config)
    full = next(key for key, shard in planned(CONFIG).shards.items() if shard.seeds == (0, 3))
    changed = [key for key in planned(config).shards if key != full and not key.startswith("mine/")]
    assert len(changed) == 2 + 3 + 1
    assert study.stale() == jobs(STAGES, changed) | PLANNED


def test_the_report_holds_the_figures_with_captions_from_the_run(study):
    study.run("--report", "report.html")
    page = (study.folder / "report.html").read_text()
    assert page.count("data:image/png") >= 4
    assert "results/figures/pos.html" in page
    assert "No game exceeds the bound of 2" in page and "worst/drawn" in page
    assert "audit (table)" in page
    assert not re.search(r"<(script|link)[^>]*(src|href)=.?http", page)


def test_removing_an_experiment_drops_it_and_solves_nothing(study, tmp_path):
    shutil.copytree(study.folder, tmp_path, dirs_exist_ok=True)
    smaller = Study(tmp_path, CONFIG | {"select": ["mine"]})
    assert "_shard" not in smaller.run("summary")
    assert list(table(smaller.results, "summary").instance) == [HOSTILE] * 2
