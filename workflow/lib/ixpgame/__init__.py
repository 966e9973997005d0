"""Anshelevich and Zhu's game of networks choosing Internet exchange points.

The names below are the public interface. Everything in the submodules is internal and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ixpgame.support.errors import InputError, VerificationError
from ixpgame.support.input_warnings import InputWarning
from ixpgame.support.version import __version__

if TYPE_CHECKING:
    from ixpgame import plot
    from ixpgame.api.budget import budget
    from ixpgame.api.calibrate import calibrate
    from ixpgame.api.check import check
    from ixpgame.api.compare import compare
    from ixpgame.api.describe import describe
    from ixpgame.api.dynamics import dynamics
    from ixpgame.api.export import export
    from ixpgame.api.generate import generate
    from ixpgame.api.model import best_response, social_cost
    from ixpgame.api.peeringdb import Market, import_metros, import_peeringdb
    from ixpgame.api.read_results import Results, read_results
    from ixpgame.api.relaxation import relaxation
    from ixpgame.api.results.budget import BudgetCurve
    from ixpgame.api.results.calibration import Calibration
    from ixpgame.api.results.comparison import Comparison
    from ixpgame.api.results.dynamics import Dynamics
    from ixpgame.api.results.relaxation import Relaxation
    from ixpgame.api.results.solution import Solution
    from ixpgame.api.results.states import States
    from ixpgame.api.results.transition import Transition
    from ixpgame.api.results.verdict import Verdict
    from ixpgame.api.solve import solve
    from ixpgame.api.states import is_stable, states
    from ixpgame.api.transition import transition
    from ixpgame.data.files.reader import read_game
    from ixpgame.data.files.writer import write_game
    from ixpgame.game.model import Game
    from ixpgame.study.running.folder import workflow_path
    from ixpgame.study.storage.games import read_instance
    from ixpgame.support.registry import algorithm, claim, family, figure, goal, measure, rule

__all__ = [
    "BudgetCurve",
    "Calibration",
    "Comparison",
    "Dynamics",
    "Game",
    "InputError",
    "InputWarning",
    "Market",
    "Relaxation",
    "Results",
    "Solution",
    "States",
    "Transition",
    "Verdict",
    "VerificationError",
    "__version__",
    "algorithm",
    "best_response",
    "budget",
    "calibrate",
    "check",
    "claim",
    "compare",
    "describe",
    "dynamics",
    "export",
    "family",
    "figure",
    "generate",
    "goal",
    "import_metros",
    "import_peeringdb",
    "is_stable",
    "measure",
    "plot",
    "read_game",
    "read_instance",
    "read_results",
    "relaxation",
    "rule",
    "social_cost",
    "solve",
    "states",
    "transition",
    "workflow_path",
    "write_game",
]

# Loaded on first use, so that planning a study or printing help does not wait for the compiler to be imported.
_MODULES = {
    "BudgetCurve": "api.results.budget",
    "Calibration": "api.results.calibration",
    "Comparison": "api.results.comparison",
    "Dynamics": "api.results.dynamics",
    "Game": "game.model",
    "Market": "api.peeringdb",
    "Relaxation": "api.results.relaxation",
    "Results": "api.read_results",
    "Solution": "api.results.solution",
    "States": "api.results.states",
    "Transition": "api.results.transition",
    "Verdict": "api.results.verdict",
    "algorithm": "support.registry",
    "best_response": "api.model",
    "budget": "api.budget",
    "calibrate": "api.calibrate",
    "check": "api.check",
    "claim": "support.registry",
    "compare": "api.compare",
    "dynamics": "api.dynamics",
    "describe": "api.describe",
    "export": "api.export",
    "family": "support.registry",
    "figure": "support.registry",
    "generate": "api.generate",
    "goal": "support.registry",
    "import_metros": "api.peeringdb",
    "import_peeringdb": "api.peeringdb",
    "is_stable": "api.states",
    "measure": "support.registry",
    "plot": "plot",
    "read_game": "data.files.reader",
    "read_instance": "study.storage.games",
    "read_results": "api.read_results",
    "relaxation": "api.relaxation",
    "rule": "support.registry",
    "social_cost": "api.model",
    "solve": "api.solve",
    "states": "api.states",
    "transition": "api.transition",
    "workflow_path": "study.running.folder",
    "write_game": "data.files.writer",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'ixpgame' has no attribute {name!r}")
    module = import_module(f"ixpgame.{_MODULES[name]}")
    return module if _MODULES[name] == name else getattr(module, name)


def __dir__() -> list[str]:
    return sorted({*__all__, *(name for name in globals() if name.startswith("__"))})
