rule optimum:
    input:
        shards("optimum"),
    message:
        gathered("optimum")


rule optimum_shard:
    """Find each game's cheapest assignment, with a bound that proves it.

    Our own branch and bound solves the integer program of section 7.2. Among tied optima it takes the one that needs
    the least subsidy.
    """
    input:
        instances="results/instances/{shard}.parquet",
        records=records,
    output:
        optimum="results/optimum/{shard}.parquet",
    log:
        "logs/optimum/{shard}.log",
    benchmark:
        "results/benchmarks/optimum/{shard}.tsv"
    priority: 1
    threads: cores("optimum")
    resources:
        mem_mb=shard_memory,
        runtime=shard_minutes("optimum"),
    params:
        code=code("optimum"),
        settings=settings("optimum"),
        upstream=upstream("optimum"),
        job=job("optimum"),
    shell:
        python("scripts/optimum.py")
