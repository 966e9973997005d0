rule algorithms:
    input:
        shards("algorithms"),
    message:
        gathered("algorithms")


rule algorithms_shard:
    """Run a user's own algorithms on each game, and compare their costs with the optimum."""
    input:
        instances="results/instances/{shard}.parquet",
        optimum="results/optimum/{shard}.parquet",
        records=records,
    output:
        algorithms="results/algorithms/{shard}.parquet",
    log:
        "logs/algorithms/{shard}.log",
    benchmark:
        "results/benchmarks/algorithms/{shard}.tsv"
    threads: cores("algorithms")
    resources:
        mem_mb=shard_memory,
        runtime=shard_minutes("algorithms"),
    params:
        code=code("algorithms"),
        settings=settings("algorithms"),
        upstream=upstream("algorithms"),
        job=job("algorithms"),
    shell:
        python("scripts/algorithms.py")
