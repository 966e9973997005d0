"""The versions of the packages that can change a result. An upgrade re-runs nothing, so each run names it."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import cache
from importlib import metadata

PACKAGES = ("highspy", "networkx", "numba", "numpy", "pulp", "scipy", "topohub")
SOLVER_PACKAGES = ("coptpy", "cplex", "cylp", "gurobipy", "mosek", "pyscipopt", "xpress")


@cache
def installed_version(package: str) -> str | None:
    with suppress(metadata.PackageNotFoundError):
        return metadata.version(package)
    return None


def package_versions(solver: str = "") -> dict[str, str]:
    """The installed versions, with that of the solver named."""
    names = (*PACKAGES, *(name for name in SOLVER_PACKAGES if name.replace("py", "") in solver.lower()))
    return {name: version for name in names if (version := installed_version(name))}


def upgrade_notice(used: Iterable[Mapping[str, str]]) -> str | None:
    """Name the packages whose versions in some stored results are not the installed ones."""
    other = sorted({item for versions in used for item in versions.items() if item[1] != installed_version(item[0])})
    changes = [f"{package} {version} (now {installed_version(package) or 'absent'})" for package, version in other]
    advice = "to compute them again, add --forceall to this command"
    return f"results were computed with {', '.join(changes)}; {advice}" if changes else None
