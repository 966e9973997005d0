rule instances:
    input:
        shards("instances"),
    message:
        gathered("instances")


rule instances_shard:
    """Make the games of one shard (section 3), from a family or from a user's files.

    Those files count by their content, whose digest is among the settings.
    """
    input:
        records=records,
    output:
        instances="results/instances/{shard}.parquet",
    log:
        "logs/instances/{shard}.log",
    benchmark:
        "results/benchmarks/instances/{shard}.tsv"
    priority: 1
    threads: cores("instances")
    resources:
        mem_mb=shard_memory,
        runtime=shard_minutes("instances"),
    params:
        code=code("instances"),
        settings=settings("instances"),
        job=job("instances"),
    shell:
        python("scripts/instances.py")
