# What the rules share.
#
# A shard is a group of one experiment's games that share a job and a file in each stage, such as
# results/optimum/regional/3fa2c41b09de-0.parquet. Snakemake runs a job again when an input has changed, or one of the
# params `code`, `settings` and `upstream`. The library's study/planning/tasks.py gives their values.

import json
from functools import cache

from ixpgame.study.planning import resources as needs


wildcard_constraints:
    shard=r"[\w-]+/[\w-]+",
    experiment=r"[\w-]+",
    search=r"(single|multi)-\d+",


def records(wildcards):
    """An input of every job, by which Snakemake redoes a result that it has no record of: see running/records.py."""
    if SNAKEMAKE.is_main and (options := SNAKEMAKE.blinding_options()):
        stop(f"this workflow refuses {options[0]}, under which Snakemake would take stale results for current ones")
    SNAKEMAKE.lift_default_rate_limit()
    return local(str(RUN.path))


def task(stage, wildcards):
    return TASKS["/".join([stage, *wildcards])]


def code(stage):
    """A digest of the source files that the stage runs, since Snakemake does not follow imports."""
    return lambda wildcards: task(stage, wildcards).code


def settings(stage):
    """What the stage takes from the config."""
    return lambda wildcards: task(stage, wildcards).settings


def upstream(stage):
    """The recipes, or digests of code and settings, of the shard's earlier stages that this one builds on.

    Snakemake overlooks an input that a failed job has removed, for as long as what was made from it exists.
    """

    def recipes(wildcards):
        earlier = built_on(stage, bool(PLAN.shards[wildcards.shard].setup.gap))
        return {name: task(name, wildcards).recipe for name in earlier}

    return recipes


@cache
def built_on(stage, has_gap):
    """The stages that the rule names as inputs, and those behind them. Those from `with_gap` are functions."""
    inputs = getattr(rules, f"{stage}_shard").input.items()
    direct = [name for name, path in inputs if name != "records" and (has_gap or not callable(path))]
    return sorted({*direct, *(name for one in direct for name in built_on(one, has_gap))})


def recipe(stage):
    """One digest of code and settings, for a job whose settings are too long to show."""
    return lambda wildcards: task(stage, wildcards).recipe


def job(stage):
    """All that the script is told, as the JSON that `study/storage/job.py` reads.

    Snakemake keeps no record of a param that takes `input` or `output`, so this one never makes a job run.
    """

    def described(wildcards, input, output, threads):
        planned = task(stage, wildcards)
        facts = {
            "name": planned.name,
            "results": str(SNAKEMAKE.local_results),
            "results_as_target": str(SNAKEMAKE.results),
            "input": {name: path for name, path in input.items() if isinstance(path, str) and name != "records"},
            "output": {name: path for name, path in output.items() if isinstance(path, str)},
            "settings": planned.settings,
            "code": planned.code,
            "current": TASKS.current(planned.name),
            "threads": threads,
            "sources": [str(path) for path in planned.sources],
            "begun": RUN.begun,
        }
        return json.dumps(facts)

    return described


# These reach the command through the environment, so that it is the same after the checkout has moved. On a cluster,
# the Snakemake that runs the job sets them anew.
os.environ.update(IXPGAME_ROOT=str(bundle()), IXPGAME_PYTHON=sys.executable)


def python(script):
    """The command that runs one of our scripts."""
    return (
        'PYTHONPATH="$IXPGAME_ROOT/workflow/lib${{PYTHONPATH:+:$PYTHONPATH}}" NUMBA_NUM_THREADS={threads} '
        "POLARS_MAX_THREADS={threads} "
        f'"$IXPGAME_PYTHON" -P "$IXPGAME_ROOT/{script}" {{log:q}} <<<{{params.job:q}} >{{log:q}} 2>&1'
    )


def shards(stage):
    """Every shard of a stage, and the plan that lists them."""
    return ["results/plan.json", *(f"results/{name}.parquet" for name in TASKS.shards(stage))]


def mapped_shards(wildcards):
    """The tables that an experiment's maps are drawn from."""
    made = task("maps", wildcards).settings["shards"]
    return [f"results/{stage}/{shard}.parquet" for shard, stages in made.items() for stage in stages]


def gathered(stage):
    return f"The shards of `{stage}` are current. To compute them anew, use --forcerun {stage}_shard."


def with_gap(path):
    """An input only if the searches stop at a gap, as its stage may then have better assignments."""
    return lambda wildcards: path.format(**wildcards) if PLAN.shards[wildcards.shard].setup.gap else []


def in_report(path, category, name, **options):
    """An output that stands in a section of Snakemake's report, which must show no stale numbers."""

    def labels(wildcards):
        if not STUDY.overview() or (path == "results/report.html" and not STUDY.has_report()):
            stop("the results are not current; add --report-after-run to make them first", status=1)
        return {"name": name.format_map({"name": "{name}", **wildcards})}

    return report(path, category=category, labels=labels, **options)


def reported(pattern, category, names):
    kind = " (table)" if "tables" in pattern else ""
    return [in_report(pattern.format(name=name), category, name + kind) for name in names]


def cores(stage):
    return lambda wildcards: task(stage, wildcards).threads


def shard_memory(wildcards, attempt):
    return needs.shard_memory(PLAN.shards[wildcards.shard], attempt)


def shard_minutes(stage):
    return lambda wildcards, attempt: needs.shard_minutes(PLAN.shards[wildcards.shard], stage, attempt)


def study_memory(wildcards, attempt):
    return needs.study_memory(PLAN, attempt)


def loading_memory(wildcards, attempt):
    return needs.loading_memory(PLAN, attempt)


def study_minutes(wildcards, attempt):
    return needs.study_minutes(PLAN, attempt)
