rule figures:
    input:
        expand("results/{table}.parquet", table=["summary", "statistics", "roundings", "constructions"]),
    output:
        figure_files("Figures", wide=["approximation", "tradeoff", "alpha", "savings"], tall=["pos"]),
    log:
        "logs/plots.log",
    benchmark:
        "results/benchmarks/plots.tsv"
    threads: 1
    resources:
        mem_mb=study_memory,
        runtime=study_minutes,
    params:
        code=code("plots"),
        settings=settings(),
    shell:
        command("plots")


rule maps:
    input:
        lambda wildcards: expand(
            "results/{stage}/{shard}.parquet",
            stage=["instances", "optimum", "equilibrium", "payments"],
            shard=PLAN.map_shards(wildcards.experiment),
        ),
    output:
        report(
            directory("results/figures/maps/{experiment}"),
            caption="../report/map.rst",
            category="Real games",
            patterns=["{name}.png"],
            labels={"name": "{name}"},
        ),
    log:
        "logs/maps/{experiment}.log",
    benchmark:
        "results/benchmarks/maps/{experiment}.tsv"
    threads: 1
    resources:
        mem_mb=study_memory,
        runtime=study_minutes,
    params:
        code=code("maps"),
        settings=lambda wildcards: json.dumps(
            {"shards": PLAN.map_shards(wildcards.experiment), "games": PLAN.maps[wildcards.experiment]}
        ),
    shell:
        command("maps")


rule plots:
    input:
        rules.figures.output,
        expand("results/figures/maps/{experiment}", experiment=PLAN.maps),
