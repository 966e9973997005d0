# Finds the library that the rules call.

import os
import runpy
import sys
from pathlib import Path

os.environ.update(MPLBACKEND="agg")  # a notebook passes on a backend that may not be installed here


def stop(*problems, status=2):
    """End with plain messages, in place of a traceback into these files."""
    print(*(f"error: {problem}" for problem in problems), sep="\n", file=sys.stderr)
    sys.exit(status)


# A checkout runs the library and the scripts beside it. From a wheel or a git address, the installed ones run.
HERE = Path(str(workflow.current_basedir))
if (HERE.parent / "lib").is_dir():
    sys.path.insert(0, str(HERE.resolve().parent / "lib"))
try:
    import ixpgame
except ModuleNotFoundError:
    stop("this workflow needs the package ixpgame; install it beside Snakemake, from the same address and tag")
if not HERE.is_dir():
    release = runpy.run_path(workflow.source_path("../lib/ixpgame/support/version.py"))["__version__"]
    if release != ixpgame.__version__:
        stop(f"these are the rules of ixpgame {release}, but {ixpgame.__version__} is installed; install {release}")
