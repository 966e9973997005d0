# Snakemake reads this unless --workflow-profile names another. It overrides a site's --profile, so it sets no resources.
cores: all
rerun-incomplete: true
scheduler: greedy  # the default solves an integer program for every job that ends
show-failed-logs: true
