from ixpgame.study.planning.plan import EXTREME_FIGURES


rule frontier_shard:
    """Search, from one seed, for small games that come close to the bounds of Theorems 4.3, 5.3 and 7.1 to 7.3."""
    input:
        records=records,
    output:
        search="results/frontier/shards/{search}.json",
    log:
        "logs/frontier/{search}.log",
    benchmark:
        "results/benchmarks/frontier/{search}.tsv"
    threads: 1
    resources:
        mem_mb=lambda wildcards, attempt: 1000 * attempt,
        runtime=lambda wildcards, attempt: needs.frontier_minutes(PLAN.config.frontier.effort, attempt),
    params:
        code=code("frontier"),
        settings=settings("frontier"),
        job=job("frontier"),
    shell:
        python("scripts/frontier.py")


rule own_goal:
    """Search, from one seed, for small games that make a user's quantity large."""
    input:
        records=records,
    output:
        search="results/frontier/shards/{goal}/{search}.json",
    log:
        "logs/own_goal/{goal}/{search}.log",
    benchmark:
        "results/benchmarks/own_goal/{goal}/{search}.tsv"
    wildcard_constraints:
        goal=r"\w+",
    threads: 1
    resources:
        mem_mb=lambda wildcards, attempt: 1000 * attempt,
        runtime=lambda wildcards, attempt: needs.frontier_minutes(PLAN.config.frontier.effort, attempt),
    params:
        code=code("own_goal"),
        settings=settings("own_goal"),
        job=job("own_goal"),
    shell:
        python("scripts/own_goal.py")


rule finds:
    """Verify the best game for each mode and goal in exact arithmetic, and save it."""
    input:
        searches=expand("results/frontier/shards/{search}.json", search=TASKS.searches()),
        records=records,
    output:
        finds="results/frontier/finds.parquet",
        single=directory("results/frontier/single"),
        multi=directory("results/frontier/multi"),
    log:
        "logs/finds.log",
    benchmark:
        "results/benchmarks/finds.tsv"
    threads: 1
    resources:
        mem_mb=study_memory,
        runtime=study_minutes,
    params:
        code=code("finds"),
        settings=settings("finds"),
        job=job("finds"),
    shell:
        python("scripts/finds.py")


rule extremes:
    """Draw the extreme games, and where they lie beside the study's."""
    input:
        summary="results/summary.parquet",
        finds="results/frontier/finds.parquet",
        games=[ancient("results/frontier/single"), ancient("results/frontier/multi")],  # they change with `finds`
        records=records,
    output:
        pages=reported("results/figures/{name}.html", "4 Extreme games", EXTREME_FIGURES),
        files=expand("results/figures/{name}.{suffix}", name=EXTREME_FIGURES, suffix=["png", "pdf", "txt", "tex"]),
        table=reported("results/tables/{name}.html", "4 Extreme games", ["frontier"]),
        latex="results/tables/frontier.tex",
    log:
        "logs/extremes.log",
    benchmark:
        "results/benchmarks/extremes.tsv"
    threads: 1
    resources:
        mem_mb=study_memory,
        runtime=study_minutes,
    params:
        code=code("extremes"),
        settings=settings("extremes"),
        job=job("extremes"),
    shell:
        python("scripts/extremes.py")


rule frontier:
    input:
        rules.finds.output,
        rules.extremes.output,
