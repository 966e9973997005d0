rule payments:
    input:
        shards("payments"),
    message:
        gathered("payments")


rule payments_shard:
    """Find the payments that make each game's optimum stable.

    These are the paid peering of Theorem 5.1 (6.5 in multi mode), and the least subsidy Δ, which Theorem 5.3 weighs
    against the price of stability.
    """
    input:
        instances="results/instances/{shard}.parquet",
        optimum="results/optimum/{shard}.parquet",
        equilibrium=with_gap("results/equilibrium/{shard}.parquet"),
        records=records,
    output:
        payments="results/payments/{shard}.parquet",
    log:
        "logs/payments/{shard}.log",
    benchmark:
        "results/benchmarks/payments/{shard}.tsv"
    threads: cores("payments")
    resources:
        mem_mb=shard_memory,
        runtime=shard_minutes("payments"),
    params:
        code=code("payments"),
        settings=settings("payments"),
        upstream=upstream("payments"),
        job=job("payments"),
    shell:
        python("scripts/payments.py")
