# Sourced from the root of the checkout: brings .venv in line with the pinned requirements and activates it.
# Set PYTHON to choose the interpreter.

wanted="$(cat requirements.txt pyproject.toml | cksum) $PWD"
if [[ ! -x .venv/bin/python || "$(cat .venv/installed 2>/dev/null)" != "$wanted" ]]; then
    python=
    for candidate in ${PYTHON:+"$PYTHON"} python3 python3.13 python3.12 python3.11; do
        if "$candidate" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            python=$("$candidate" -c 'import sys; print(sys._base_executable)')
            break
        fi
    done
    if [[ -z "$python" ]]; then
        echo "ixpgame needs Python 3.11 or newer; set PYTHON to such an interpreter." >&2
        exit 1
    fi
    echo "Installing the pinned requirements into .venv" >&2
    # An environment holds absolute paths, so one that was moved or left half-made starts again.
    [[ -x .venv/bin/python && "$(cat .venv/installed 2>/dev/null)" == *" $PWD" ]] || "$python" -m venv --clear .venv
    .venv/bin/python -m pip install --quiet --no-compile --no-deps --requirement requirements.txt >&2
    .venv/bin/python -m pip install --quiet --no-deps --no-build-isolation --editable . >&2
    # Byte-compile just what gets imported. Where Python is told to keep no bytecode, every job would do it anew.
    PYTHONDONTWRITEBYTECODE= .venv/bin/python -c 'import seaborn, matplotlib.backends.backend_pdf' &
    PYTHONDONTWRITEBYTECODE= .venv/bin/python -c 'import snakemake.cli, snakemake.workflow, pyarrow.parquet, networkx
import compileall, highspy, numba, pulp, pydantic.main
numba.njit(lambda: 0)()
compileall.compile_dir("workflow/lib", quiet=1)'
    wait $!
    echo "$wanted" >.venv/installed
fi
source .venv/bin/activate
