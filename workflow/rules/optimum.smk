rule optimum:
    input:
        shards("optimum"),


rule optimum_shard:
    input:
        "results/instances/{shard}.parquet",
    output:
        "results/optimum/{shard}.parquet",
    log:
        "logs/optimum/{shard}.log",
    benchmark:
        "results/benchmarks/optimum/{shard}.tsv"
    priority: 1
    threads: 1
    resources:
        mem_mb=shard_memory,
        runtime=shard_minutes("optimum"),
    params:
        code=code("optimum"),
        settings=settings(lambda shard: shard.limits() | {"modes": shard.setup.modes}),
    shell:
        command("optimum")
