rule payments:
    input:
        shards("payments"),


rule payments_shard:
    input:
        "results/instances/{shard}.parquet",
        "results/optimum/{shard}.parquet",
    output:
        "results/payments/{shard}.parquet",
    log:
        "logs/payments/{shard}.log",
    benchmark:
        "results/benchmarks/payments/{shard}.tsv"
    threads: 1
    resources:
        mem_mb=shard_memory,
        runtime=shard_minutes("payments"),
    params:
        code=code("payments"),
        settings=settings(),
    shell:
        command("payments")
