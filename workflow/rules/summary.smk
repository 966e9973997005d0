from ixpgame.study.summary.contents import EVIDENCE, QUESTIONS, TABLES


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


rule summary:
    """Gather the shards into the study's tables, and audit every game against the theorems of sections 4 to 7."""
    input:
        plan="results/plan.json",
        shards=[f"results/{name}.parquet" for name in TASKS.all_shards()],
        records=records,
    output:
        tables=expand("results/{name}.parquet", name=TABLES),
        spreadsheets=expand("results/{name}.csv", name=[name for name in TABLES if TABLES[name]]),
        overview="results/overview.json",
        counterexamples=[directory("results/counterexamples")] if any(PLAN.extensions.conjectures().values()) else [],
        answers=reported("results/tables/{name}.html", "1 Answers", QUESTIONS),
        evidence=reported("results/tables/{name}.html", "2 Evidence", EVIDENCE),
        audit=reported("results/tables/{name}.html", "3 Audit", ["audit"]),
        latex=expand("results/tables/{name}.tex", name=[*QUESTIONS, *EVIDENCE, "audit"]),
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
