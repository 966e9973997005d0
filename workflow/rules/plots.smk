import re

from ixpgame.study.summary.contents import EVIDENCE, QUESTIONS

MAPS = expand("results/figures/maps/{experiment}", experiment=PLAN.maps)


# Snakemake's report cuts off the top of a tall image, so it gets each figure as a page, with its caption.
rule figures:
    """Draw our figures of the study, among them the price of stability, the approximation ratios and the trade-off."""
    input:
        summary="results/summary.parquet",
        tables=rules.tables.input.tables,
        records=records,
    output:
        answers=reported("results/figures/{name}.html", "1 Answers", [*QUESTIONS, *SWEEPS]),
        evidence=reported("results/figures/{name}.html", "2 Evidence", [n for n in TASKS.figures if n not in QUESTIONS]),
        files=expand(
            "results/figures/{name}.{suffix}", name=[*TASKS.figures, *SWEEPS], suffix=["png", "pdf", "txt", "tex"]
        ),
        warnings="results/figures/warnings/built-in.txt",
    log:
        "logs/plots.log",
    benchmark:
        "results/benchmarks/plots.tsv"
    priority: 1
    threads: 1
    resources:
        mem_mb=study_memory,
        runtime=study_minutes,
    params:
        code=code("plots"),
        settings=settings("plots"),
        job=job("plots"),
    shell:
        python("scripts/plots.py")


rule own_figure:
    """Draw one of a user's figures. Each has a job of its own, so that a fault in it takes no other figure along."""
    input:
        summary="results/summary.parquet",
        tables=[*rules.tables.input.tables, "results/statistics.parquet"],
        overview="results/overview.json",
        records=records,
    output:
        page=in_report("results/figures/{figure}.html", "2 Evidence", "{figure}"),
        files=multiext("results/figures/{figure}", ".png", ".pdf", ".txt", ".tex"),
        warnings="results/figures/warnings/{figure}.txt",
    log:
        "logs/figure/{figure}.log",
    benchmark:
        "results/benchmarks/figure/{figure}.tsv"
    wildcard_constraints:
        figure="|".join(map(re.escape, TASKS.own_figures)) or "(?!)",
    threads: 1
    resources:
        mem_mb=loading_memory,
        runtime=study_minutes,
    params:
        code=code("figure"),
        settings=settings("figure"),
        job=job("figure"),
    shell:
        python("scripts/plots.py")


rule maps:
    """Draw an experiment's games where they lie: the optimum with its payments, beside the best stable state."""
    input:
        shards=mapped_shards,
        records=records,
    output:
        maps=in_report(
            directory("results/figures/maps/{experiment}"),
            "2 Evidence",
            "{name}",
            caption="../report/map.rst",
            patterns=["{name}.png"],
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
        recipe=recipe("maps"),
        job=job("maps"),
    shell:
        python("scripts/maps.py")


rule worst_games:
    """Draw the game with the largest price of stability in each experiment: its optimum, and its best stable state."""
    input:
        summary="results/summary.parquet",
        shards=[path for stage in ("instances", "optimum", "equilibrium", "payments") for path in shards(stage)[1:]],
        records=records,
    output:
        games=in_report(directory("results/figures/worst"), "2 Evidence", "worst/{name}", patterns=["{name}.html"]),
    log:
        "logs/worst.log",
    benchmark:
        "results/benchmarks/worst.tsv"
    threads: 1
    resources:
        mem_mb=study_memory,
        runtime=study_minutes,
    params:
        code=code("worst"),
        settings=settings("worst"),
        job=job("worst"),
    shell:
        python("scripts/worst.py")


rule report_page:
    """Put the findings, figures, tables and audit on one page."""
    input:
        summary="results/summary.parquet",
        overview="results/overview.json",
        tables=expand("results/tables/{name}.html", name=[*QUESTIONS, *SWEEPS, *EVIDENCE, "audit"]),
        figures=expand(
            "results/figures/{name}.{suffix}",
            name=[*TASKS.figures, *SWEEPS, *TASKS.own_figures],
            suffix=["png", "txt"],
        ),
        warnings=expand("results/figures/warnings/{name}.txt", name=["built-in", *TASKS.own_figures]),
        # A folder has no checksum, so a copy would look changed. Their recipes are among the settings instead.
        maps=[ancient(folder) for folder in MAPS],
        worst=ancient("results/figures/worst"),
        records=records,
    output:
        page=in_report("results/report.html", "1 Answers", "all on one page"),
        warnings="results/figures/warnings.txt",
    log:
        "logs/report_page.log",
    threads: 1
    resources:
        mem_mb=study_memory,
        runtime=study_minutes,
    params:
        code=code("report_page"),
        settings=settings("report_page"),
        job=job("report_page"),
    shell:
        python("scripts/report_page.py")


rule plots:
    input:
        rules.report_page.output,
        rules.figures.output,
        expand("results/figures/{name}.{suffix}", name=TASKS.own_figures, suffix=["html", "pdf"]),
        MAPS,
        rules.worst_games.output,
        rules.gather.input.shards,
