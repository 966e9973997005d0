rule frontier_shard:
    output:
        "results/frontier/shards/{mode}-{seed}.json",
    log:
        "logs/frontier/{mode}-{seed}.log",
    benchmark:
        "results/benchmarks/frontier/{mode}-{seed}.tsv"
    threads: 1
    resources:
        mem_mb=lambda wildcards, attempt: 1000 * attempt,
        runtime=lambda wildcards, attempt: needs.frontier_minutes(STUDY.frontier.effort, attempt),
    params:
        code=code("frontier"),
        settings=lambda wildcards: json.dumps(
            {"mode": wildcards.mode, "seed": int(wildcards.seed), "effort": STUDY.frontier.effort}
        ),
    shell:
        command("frontier")


rule finds:
    input:
        expand(rules.frontier_shard.output, mode=["single", "multi"], seed=range(STUDY.frontier.seeds)),
    output:
        table="results/frontier/finds.parquet",
        single=directory("results/frontier/single"),
        multi=directory("results/frontier/multi"),
    log:
        "logs/finds.log",
    benchmark:
        "results/benchmarks/finds.tsv"
    threads: 1
    resources:
        mem_mb=study_memory,
        runtime=study_minutes,
    params:
        code=code("finds"),
        settings=settings(),
    shell:
        command("finds")


rule extremes:
    input:
        "results/summary.parquet",
        rules.finds.output.table,
    output:
        figure_files("Extreme games", wide=["frontier"], tall=["extremes_single", "extremes_multi"]),
        table_files(frontier="Extreme games"),
    log:
        "logs/extremes.log",
    benchmark:
        "results/benchmarks/extremes.tsv"
    threads: 1
    resources:
        mem_mb=study_memory,
        runtime=study_minutes,
    params:
        code=code("extremes"),
        settings=settings(),
    shell:
        command("extremes")


rule frontier:
    input:
        rules.finds.output,
        rules.extremes.output,
