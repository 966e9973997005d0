rule dynamics:
    input:
        shards("dynamics"),
    message:
        gathered("dynamics")


rule dynamics_shard:
    """Let the agents make improving moves from several starts, as in the proof of Theorem 4.3, and see where they end."""
    input:
        instances="results/instances/{shard}.parquet",
        optimum="results/optimum/{shard}.parquet",
        equilibrium="results/equilibrium/{shard}.parquet",
        payments="results/payments/{shard}.parquet",
        records=records,
    output:
        dynamics="results/dynamics/{shard}.parquet",
    log:
        "logs/dynamics/{shard}.log",
    benchmark:
        "results/benchmarks/dynamics/{shard}.tsv"
    threads: cores("dynamics")
    resources:
        mem_mb=shard_memory,
        runtime=shard_minutes("dynamics"),
    params:
        code=code("dynamics"),
        settings=settings("dynamics"),
        upstream=upstream("dynamics"),
        job=job("dynamics"),
    shell:
        python("scripts/dynamics.py")
