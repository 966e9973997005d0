rule equilibrium:
    input:
        shards("equilibrium"),
    message:
        gathered("equilibrium")


rule equilibrium_shard:
    """Find each game's stable states with their prices, and so its price of stability.

    It builds the α-stable states of Theorems 4.3 and 4.4 from the optimum (6.3 and 6.4 in multi mode), and searches
    for the best stable state.
    """
    input:
        instances="results/instances/{shard}.parquet",
        optimum="results/optimum/{shard}.parquet",
        approximations=with_gap("results/approximations/{shard}.parquet"),
        records=records,
    output:
        equilibrium="results/equilibrium/{shard}.parquet",
    log:
        "logs/equilibrium/{shard}.log",
    benchmark:
        "results/benchmarks/equilibrium/{shard}.tsv"
    # The longest jobs go first, and those that they wait for, so that no core idles at the end.
    priority: 1
    threads: cores("equilibrium")
    resources:
        mem_mb=shard_memory,
        runtime=shard_minutes("equilibrium"),
    params:
        code=code("equilibrium"),
        settings=settings("equilibrium"),
        upstream=upstream("equilibrium"),
        job=job("equilibrium"),
    shell:
        python("scripts/equilibrium.py")
