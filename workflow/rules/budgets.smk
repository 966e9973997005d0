rule budgets:
    input:
        shards("budgets"),
    message:
        gathered("budgets")


rule budgets_shard:
    """Find the cheapest state that each budget can make stable. Theorem 5.3 is about the budget Δ."""
    input:
        instances="results/instances/{shard}.parquet",
        optimum="results/optimum/{shard}.parquet",
        equilibrium="results/equilibrium/{shard}.parquet",
        payments="results/payments/{shard}.parquet",
        records=records,
    output:
        budgets="results/budgets/{shard}.parquet",
    log:
        "logs/budgets/{shard}.log",
    benchmark:
        "results/benchmarks/budgets/{shard}.tsv"
    threads: cores("budgets")
    resources:
        mem_mb=shard_memory,
        runtime=shard_minutes("budgets"),
    params:
        code=code("budgets"),
        settings=settings("budgets"),
        upstream=upstream("budgets"),
        job=job("budgets"),
    shell:
        python("scripts/budgets.py")
