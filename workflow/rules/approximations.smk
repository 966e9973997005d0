rule approximations:
    input:
        shards("approximations"),
    message:
        gathered("approximations")


rule approximations_shard:
    """Solve each game's linear relaxation and round it.

    Single mode has the rounding of Theorem 7.1, and multi mode those of Theorems 7.2 and 7.3.
    """
    input:
        instances="results/instances/{shard}.parquet",
        optimum="results/optimum/{shard}.parquet",
        records=records,
    output:
        approximations="results/approximations/{shard}.parquet",
    log:
        "logs/approximations/{shard}.log",
    benchmark:
        "results/benchmarks/approximations/{shard}.tsv"
    threads: cores("approximations")
    resources:
        mem_mb=shard_memory,
        runtime=shard_minutes("approximations"),
    params:
        code=code("approximations"),
        settings=settings("approximations"),
        upstream=upstream("approximations"),
        job=job("approximations"),
    shell:
        python("scripts/approximations.py")
