rule instances:
    input:
        shards("instances"),


rule instances_shard:
    output:
        "results/instances/{shard}.parquet",
    log:
        "logs/instances/{shard}.log",
    benchmark:
        "results/benchmarks/instances/{shard}.tsv"
    priority: 1
    threads: 1
    resources:
        mem_mb=shard_memory,
        runtime=shard_minutes("instances"),
    params:
        code=instances_code,
        settings=settings(lambda shard: shard.settings()),
    shell:
        command("instances")
