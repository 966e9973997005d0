rule measures:
    input:
        shards("measures"),
    message:
        gathered("measures")


rule measures_shard:
    """Compute a user's own measures from each game's stored solution."""
    input:
        instances="results/instances/{shard}.parquet",
        optimum="results/optimum/{shard}.parquet",
        approximations="results/approximations/{shard}.parquet",
        equilibrium="results/equilibrium/{shard}.parquet",
        payments="results/payments/{shard}.parquet",
        records=records,
    output:
        measures="results/measures/{shard}.parquet",
    log:
        "logs/measures/{shard}.log",
    benchmark:
        "results/benchmarks/measures/{shard}.tsv"
    threads: cores("measures")
    resources:
        mem_mb=shard_memory,
        runtime=shard_minutes("measures"),
    params:
        code=code("measures"),
        settings=settings("measures"),
        upstream=upstream("measures"),
        job=job("measures"),
    shell:
        python("scripts/measures.py")
