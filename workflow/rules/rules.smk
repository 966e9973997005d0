rule rules:
    input:
        shards("rules"),
    message:
        gathered("rules")


rule rules_shard:
    """Find the best and the worst stable state under each of the config's rules of stability."""
    input:
        instances="results/instances/{shard}.parquet",
        optimum="results/optimum/{shard}.parquet",
        equilibrium="results/equilibrium/{shard}.parquet",
        payments="results/payments/{shard}.parquet",
        records=records,
    output:
        rules="results/rules/{shard}.parquet",
    log:
        "logs/rules/{shard}.log",
    benchmark:
        "results/benchmarks/rules/{shard}.tsv"
    threads: cores("rules")
    resources:
        mem_mb=shard_memory,
        runtime=shard_minutes("rules"),
    params:
        code=code("rules"),
        settings=settings("rules"),
        upstream=upstream("rules"),
        job=job("rules"),
    shell:
        python("scripts/rules.py")
