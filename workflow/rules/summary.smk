# The shards of a large study would not fit on a command line, so the summary finds them in this file.
rule plan:
    output:
        "results/plan.json",
    log:
        "logs/plan.log",
    localrule: True
    params:
        code=code("plan"),
        settings=lambda wildcards: json.dumps(PLAN.manifest()),
    shell:
        command("plan")


rule summary:
    input:
        [shards(stage) for stage in ("instances", "optimum", "approximations", "equilibrium", "payments", "checks")],
        plan=rules.plan.output,
    output:
        multiext("results/summary", ".parquet", ".csv"),
        multiext("results/statistics", ".parquet", ".csv"),
        multiext("results/audit", ".parquet", ".csv"),
        multiext("results/memberships", ".parquet", ".csv"),
        "results/roundings.parquet",
        "results/constructions.parquet",
        table_files(audit="Summary", statistics="Summary", real_games="Real games", memberships="Real games"),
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
        settings=settings(),
    shell:
        command("summary", inputs="{input.plan:q}")
