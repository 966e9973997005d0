rule claims:
    input:
        shards("claims"),
    message:
        gathered("claims")


rule claims_shard:
    """Test a user's own claims on each game's stored solution."""
    input:
        instances="results/instances/{shard}.parquet",
        optimum="results/optimum/{shard}.parquet",
        approximations="results/approximations/{shard}.parquet",
        equilibrium="results/equilibrium/{shard}.parquet",
        payments="results/payments/{shard}.parquet",
        records=records,
    output:
        claims="results/claims/{shard}.parquet",
    log:
        "logs/claims/{shard}.log",
    benchmark:
        "results/benchmarks/claims/{shard}.tsv"
    threads: cores("claims")
    resources:
        mem_mb=shard_memory,
        runtime=shard_minutes("claims"),
    params:
        code=code("claims"),
        settings=settings("claims"),
        upstream=upstream("claims"),
        job=job("claims"),
    shell:
        python("scripts/claims.py")
