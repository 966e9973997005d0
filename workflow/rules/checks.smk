rule checks:
    input:
        shards("checks"),
    message:
        gathered("checks")


rule checks_shard:
    """Test each game's observed memberships for stability (section 3.1), and price the move to the best stable state."""
    input:
        instances="results/instances/{shard}.parquet",
        optimum="results/optimum/{shard}.parquet",
        equilibrium="results/equilibrium/{shard}.parquet",
        payments="results/payments/{shard}.parquet",
        records=records,
    output:
        checks="results/checks/{shard}.parquet",
    log:
        "logs/checks/{shard}.log",
    benchmark:
        "results/benchmarks/checks/{shard}.tsv"
    threads: cores("checks")
    resources:
        mem_mb=shard_memory,
        runtime=shard_minutes("checks"),
    params:
        code=code("checks"),
        settings=settings("checks"),
        upstream=upstream("checks"),
        job=job("checks"),
    shell:
        python("scripts/checks.py")
