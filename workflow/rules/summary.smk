from ixpgame.study.summary.contents import EVIDENCE, GATHERED_TABLES, QUESTIONS, TABLES

SWEEPS = [f"sweeps/{experiment}" for experiment in TASKS.sweeps]


rule plan:
    """List the study's shards with their recipes. The summary and `read_instance` find them by this list."""
    input:
        records=records,
    output:
        plan="results/plan.json",
    log:
        "logs/plan.log",
    priority: 2
    localrule: True
    params:
        recipe=recipe("plan"),
        job=job("plan"),
    shell:
        python("scripts/plan.py")


# Snakemake checksums every input once for each output, so the rule that reads the shards writes nothing more.
rule gather:
    """Gather the shards into the study's tables, and audit every game against the theorems of sections 4 to 7."""
    input:
        plan="results/plan.json",
        shards=[f"results/{name}.parquet" for name in TASKS.all_shards()],
        records=records,
    output:
        tables=expand("results/{name}.parquet", name=GATHERED_TABLES),
        spreadsheets=expand("results/{name}.csv", name=[name for name in GATHERED_TABLES if TABLES[name]]),
        notes="results/gathered.json",
        counterexamples=[directory("results/counterexamples")] if any(PLAN.extensions.conjectures().values()) else [],
    log:
        "logs/summary.log",
    benchmark:
        "results/benchmarks/summary.tsv"
    threads: 1
    resources:
        mem_mb=study_memory,
        runtime=study_minutes,
    params:
        code=code("summary"),
        settings=settings("summary"),
        job=job("summary"),
    shell:
        python("scripts/summary.py")


rule tables:
    """Compute each experiment's means and confidence intervals, and put them in tables and sentences."""
    input:
        summary="results/summary.parquet",
        tables=expand("results/{name}.parquet", name=[name for name in GATHERED_TABLES if name != "summary"]),
        notes="results/gathered.json",
        records=records,
    output:
        statistics=multiext("results/statistics", ".parquet", ".csv"),
        overview="results/overview.json",
        answers=reported("results/tables/{name}.html", "1 Answers", [*QUESTIONS, *SWEEPS]),
        evidence=reported("results/tables/{name}.html", "2 Evidence", EVIDENCE),
        audit=reported("results/tables/{name}.html", "3 Audit", ["audit"]),
        latex=expand("results/tables/{name}.tex", name=[*QUESTIONS, *SWEEPS, *EVIDENCE, "audit"]),
    log:
        "logs/tables.log",
    benchmark:
        "results/benchmarks/tables.tsv"
    threads: 1
    resources:
        mem_mb=study_memory,
        runtime=study_minutes,
    params:
        code=code("tables"),
        settings=settings("tables"),
        job=job("tables"),
    shell:
        python("scripts/tables.py")


rule summary:
    input:
        rules.gather.output,
        rules.tables.output,
    message:
        "The tables are current. To compute them anew, use --forcerun gather."
