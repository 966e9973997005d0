rule checks:
    input:
        shards("checks"),


rule checks_shard:
    input:
        "results/instances/{shard}.parquet",
        "results/optimum/{shard}.parquet",
    output:
        "results/checks/{shard}.parquet",
    log:
        "logs/checks/{shard}.log",
    benchmark:
        "results/benchmarks/checks/{shard}.tsv"
    threads: 1
    resources:
        mem_mb=shard_memory,
        runtime=shard_minutes("checks"),
    params:
        code=code("checks"),
        settings=settings(),
    shell:
        command("checks")
