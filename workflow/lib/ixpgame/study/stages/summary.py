"""The `summary` stage: one pass over the shards that writes the tables and audits the theorems."""

import json
import shutil
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from ixpgame.data.files.writer import write_game
from ixpgame.study.storage.games import read_instance
from ixpgame.study.storage.job import Job
from ixpgame.study.storage.layout import read_manifest, shard_path
from ixpgame.study.storage.recipes import current_provenance
from ixpgame.study.storage.tables import read_provenance, remedy
from ixpgame.study.summary.audit import Audit, Tally
from ixpgame.study.summary.batches import read_batches
from ixpgame.study.summary.conjectures import conjectures
from ixpgame.study.summary.contents import COUNTEREXAMPLES, GATHERED, GATHERED_TABLES, TABLES
from ixpgame.study.summary.exports import frame_writer
from ixpgame.study.summary.schemas import schemas
from ixpgame.study.summary.verdict import audit_verdict
from ixpgame.support.atomic import write_text
from ixpgame.support.errors import InputError, VerificationError


def run(job: Job) -> None:
    """If a theorem is broken, nothing is written but the games that break it, and a VerificationError is raised."""
    results, manifest = job.results, read_manifest(job.input["plan"])
    if manifest.get("recipe") != job.settings.get("plan"):
        raise InputError(f"{job.input['plan']}: is not the plan of the present config; {remedy(job.input['plan'])}")
    code, packages = _origins(results, manifest["shards"])
    origin = job.provenance | {"settings": manifest["config"], "inputs": code}
    shutil.rmtree(results / "violations", ignore_errors=True)
    shutil.rmtree(results / COUNTEREXAMPLES, ignore_errors=True)
    declared, audit, warnings = schemas(manifest), Audit(conjectures(manifest)), list(manifest["warnings"])

    def writer(name: str) -> Any:
        about = origin | {"games": _games(manifest["shards"])} if name == "summary" else origin
        return frame_writer(results / f"{name}.parquet", declared[name], about, csv=TABLES[name])

    gathered = [name for name in GATHERED_TABLES if name != "audit"]
    with ExitStack() as files:
        appenders = {name: files.enter_context(writer(name)) for name in gathered}
        for batch in read_batches(results, manifest):
            audit.add(batch)
            warnings += batch.warnings
            for name, append in appenders.items():
                append(getattr(batch, name))
        if failures := audit.failures():
            raise VerificationError("\n".join(_save_violations(results, failures)))

    if manifest.get("claims") or manifest.get("guarantees"):
        _save_counterexamples(results, audit)
    with writer("audit") as append:
        append(claims := audit.table().reindex(columns=declared["audit"].names))
    verdict = audit_verdict(claims.to_dict("records"))
    notes = {"audit": verdict, "warnings": list(dict.fromkeys(warnings)), "packages": packages}
    write_text(results / GATHERED, json.dumps(notes, indent=1) + "\n")


def _origins(results: Path, shards: list[dict[str, Any]]) -> tuple[dict[str, Any], list[dict[str, str]]]:
    """Check that every shard is current. Give the code of each experiment's stages, and the package versions used."""
    code: dict[str, dict[str, str]] = {}
    packages: list[dict[str, str]] = []
    for shard in shards:
        paths = [shard_path(results, stage, shard["key"]) for stage in shard["stages"]]
        if "recipes" in shard:
            tables = current_provenance(dict.fromkeys(paths, shard["recipes"]))
        else:  # a plan of format 3 or before
            tables = list(map(read_provenance, paths))
        for stage, made in zip(shard["stages"], tables, strict=True):
            code.setdefault(shard["experiment"], {})[stage] = made["code"]
            if made.get("packages", {}) not in packages:
                packages.append(made.get("packages", {}))
    return code, packages


def _games(shards: list[dict[str, Any]]) -> dict[str, str | None]:
    """The recipe of each shard of games, by which `read_instance` knows the summary's."""
    return {shard["key"]: shard.get("recipes", {}).get("instances") for shard in shards}


def _save_counterexamples(results: Path, audit: Audit) -> None:
    (results / COUNTEREXAMPLES).mkdir()
    for name, (game, _) in audit.counterexamples().items():
        write_game(read_instance(game.experiment, game.instance, results), results / COUNTEREXAMPLES / f"{name}.json")


def _save_violations(results: Path, failures: list[Tally]) -> list[str]:
    lines = []
    for tally in failures:
        theorem = tally.theorem
        lines.append(
            f"Theorem {theorem.number} is broken in {tally.broken} games in {theorem.mode} mode: {theorem.claim}"
        )
        for count, (experiment, instance) in enumerate(tally.culprits, 1):
            path = results / "violations" / f"{theorem.number.replace('/', '-')}_{theorem.mode}_{count}.json"
            write_game(read_instance(experiment, instance, results), path)
            lines.append(f"  {instance!r} of the experiment {experiment}, saved as {path}")
    return lines
