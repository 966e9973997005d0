"""Studies in a storage plugin, or whose jobs see little of the run. `run`, beside this file, starts them."""

import io
import os
import shlex
import shutil

import boto3
import pandas as pd
import pytest
from moto.server import ThreadedMotoServer

from ixpgame.study.running.folder import init_study
from studies import EXTENSION, Study, table

SMALL = {"modes": "single", "budgets": False, "dynamics": False}
# The job's script runs with no environment but the library's path and the keys of the local server. With FOLDER it runs
# in a new folder that has only a copy of the study's sources, as on a node that shares no file system.
SUBMIT = """\
#!/bin/sh
if [ -n "{folder}" ]; then
    node=$(mktemp -d -p "{folder}") && cp -r Snakefile config data mine.py "$node" && cd "$node"
fi
env -i PATH="$PATH" HOME="$HOME" {kept} sh "$1" >&2 && echo success || echo failed
"""


def config(seeds):
    drawn = {"family": "geometric", "seeds": seeds, "parameters": {"agents": 5}, "map": True}
    return SMALL | {"experiments": {"drawn": drawn}}


@pytest.fixture
def fs(tmp_path):
    """The options that select the storage, and a function that gives the bytes of a file in it."""
    store = tmp_path / "store"
    return ["--default-storage-provider", "fs", "--default-storage-prefix", str(store)], lambda name: (
        store / name
    ).read_bytes()


@pytest.fixture
def s3(monkeypatch):
    server = ThreadedMotoServer("127.0.0.1", port=0, verbose=False)
    server.start()
    address = f"http://127.0.0.1:{server.get_host_and_port()[1]}"
    for name in ("SNAKEMAKE_STORAGE_S3_ACCESS_KEY", "SNAKEMAKE_STORAGE_S3_SECRET_KEY"):
        monkeypatch.setenv(name, "test")
    monkeypatch.setenv("AWS_EC2_METADATA_DISABLED", "true")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    client = boto3.client(
        "s3", "us-east-1", endpoint_url=address, aws_access_key_id="test", aws_secret_access_key="test"
    )
    client.create_bucket(Bucket="study")
    options = ["--default-storage-provider", "s3", "--default-storage-prefix", "s3://study"]
    yield (
        [*options, "--storage-s3-endpoint-url", address],
        lambda name: client.get_object(Bucket="study", Key=name)["Body"].read(),
    )
    server.stop()


def cluster(folder, nodes=""):
    names = ("PYTHONPATH", "AWS_EC2_METADATA_DISABLED", "no_proxy")
    kept = " ".join(f"{name}={shlex.quote(os.environ[name])}" for name in names if name in os.environ)
    (submit := folder / "submit").write_text(SUBMIT.format(folder=nodes, kept=kept))
    commands = ["--cluster-generic-submit-cmd", f"sh {submit}", "--cluster-generic-status-cmd", "echo"]
    return ["--executor", "cluster-generic", "--jobs", "2", "--seconds-between-status-checks", "1", *commands]


@pytest.mark.parametrize(("storage", "shared"), [("fs", []), ("s3", ["--shared-fs-usage", "none"])])
def test_results_in_storage_are_current_after_the_scratch_folder_is_lost(storage, shared, request, tmp_path):
    options, read = request.getfixturevalue(storage)
    study, scratch = Study(tmp_path / "study", config(3)), tmp_path / "scratch"
    options += ["--local-storage-prefix", str(scratch), *shared]
    assert "3 solved, all proven" in study.run(*options)
    assert b"data:image/png" in read("results/report.html")
    assert "Nothing to be done" in study.run(*options)

    shutil.rmtree(scratch)
    said = study.watch(*options)
    assert "Nothing to be done" in said and "3 solved" in said
    shutil.rmtree(scratch)
    study.configure(config(20))
    assert "20 solved" in study.watch("summary", *options)
    assert len(pd.read_parquet(io.BytesIO(read("results/summary.parquet")))) == 20
    assert not study.results.exists()

    shutil.rmtree(study.folder / ".snakemake")
    study.configure(config(3))
    assert "rule gather:" in study.run("results/summary.csv", "--dry-run", *options)


@pytest.mark.parametrize("storage", ["fs", "s3"])
def test_jobs_that_share_no_folder(storage, request, tmp_path):
    options, read = request.getfixturevalue(storage)
    init_study(tmp_path / "study")
    mine = {"family": "files", "parameters": {"path": "data/example"}}
    study = Study(tmp_path / "study", SMALL | {"extensions": "mine.py", "experiments": {"mine": mine}})
    (study.folder / "mine.py").write_text(EXTENSION)
    options += ["--shared-fs-usage", "software-deployment", *cluster(tmp_path, nodes=tmp_path)]
    assert "1 solved, all proven" in study.run("summary", *options)
    (row,) = pd.read_parquet(io.BytesIO(read("results/summary.parquet"))).itertuples()
    assert row.optimum == 244 and row.joined > 0
    assert "Nothing to be done" in study.run("summary", *options)


def test_a_job_without_environment_finds_the_config_from_another_directory(tmp_path):
    study = Study(tmp_path / "study", config(2))
    study.run("instances", "--directory", str(tmp_path / "elsewhere"), *cluster(tmp_path))
    (shard,) = (tmp_path / "elsewhere/results/instances/drawn").iterdir()
    assert len(table(shard.parent, shard.stem)) == 2
