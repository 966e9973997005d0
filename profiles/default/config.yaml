# Snakemake reads this unless --workflow-profile names another. It would override a site's --profile, so with one it
# sets only the size up to which a touched or copied file is known by its checksum.
__use_yte__: true
__definitions__:
  - import os, sys
  - words = " ".join(sys.argv).replace("=", " ") + " "
  - site = ("--profile " in words or os.environ.get("SNAKEMAKE_PROFILE")) and "--profile none " not in words
  - jobs = any(word.startswith(("--jobs", "-j")) for word in sys.argv)

max-checksum-file-size: 1TB
?if not site:
  rerun-incomplete: true
  scheduler: greedy  # the default solves an integer program for every job that ends
  show-failed-logs: true
  ?if not jobs:
    cores: all
