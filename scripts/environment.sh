# Sourced from the root of the checkout: brings .venv in line with the pinned requirements and activates it.
# Set PYTHON to choose the interpreter.

wanted="$(cat requirements.txt pyproject.toml | cksum) $PWD"
if [[ ! -x .venv/bin/python || "$(cat .venv/installed 2>/dev/null)" != "$wanted" ]]; then (
    set -e # in a subshell, so that a failure does not close the terminal that sourced this
    python=
    # From Python 3.14 on, one of Snakemake's dependencies has no wheel. Such a Python is taken only if it is named.
    supported='import sys
assert (3, 11) <= sys.version_info and (sys.version_info < (3, 14) or sys.argv[1] == sys.argv[2])
print(sys._base_executable)'
    for candidate in ${PYTHON:+"$PYTHON"} python3 python3.13 python3.12 python3.11; do
        python=$("$candidate" -c "$supported" "$candidate" "${PYTHON:-}" 2>/dev/null) && break
    done
    if [[ -z "$python" ]]; then
        echo "ixpgame needs Python 3.11, 3.12 or 3.13; set PYTHON to such an interpreter." >&2
        echo "A newer one is taken only if PYTHON names it, and then needs a C compiler." >&2
        exit 1
    fi
    echo "Installing the pinned requirements into .venv" >&2
    # An environment holds absolute paths, so one that was moved or left half-made starts again.
    [[ -x .venv/bin/python && "$(cat .venv/installed 2>/dev/null)" == *" $PWD" ]] || "$python" -m venv --clear .venv
    .venv/bin/python -m pip install --quiet --no-compile --no-deps --requirement requirements.txt >&2
    .venv/bin/python -m pip install --quiet --no-deps --no-build-isolation --editable . >&2
    # Byte-compile just what gets imported. Where Python is told to keep no bytecode, every job would do it anew.
    PYTHONDONTWRITEBYTECODE= .venv/bin/python -c 'import pandas, scipy.stats, matplotlib.backends.backend_pdf' &
    PYTHONDONTWRITEBYTECODE= .venv/bin/python -c 'import snakemake.cli, snakemake.workflow, pyarrow.parquet, networkx
import compileall, highspy, numba, pulp, pydantic.main, rich.live, rich.progress
numba.njit(lambda: 0)()
compileall.compile_dir("workflow/lib", quiet=1)'
    wait $!
    echo "$wanted" >.venv/installed
) fi
[[ "$(cat .venv/installed 2>/dev/null)" == "$wanted" ]] && source .venv/bin/activate
