rule approximations:
    input:
        shards("approximations"),


rule approximations_shard:
    input:
        "results/instances/{shard}.parquet",
        "results/optimum/{shard}.parquet",
    output:
        "results/approximations/{shard}.parquet",
    log:
        "logs/approximations/{shard}.log",
    benchmark:
        "results/benchmarks/approximations/{shard}.tsv"
    threads: 1
    resources:
        mem_mb=shard_memory,
        runtime=shard_minutes("approximations"),
    params:
        code=code("approximations"),
        settings=settings(lambda shard: shard.limits() | STUDY.rounding.model_dump()),
    shell:
        command("approximations")
