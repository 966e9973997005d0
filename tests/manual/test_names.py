"""Names that the manual has shown. Users' programs rely on them, so one goes only with a step in docs/upgrading.md."""

from operator import attrgetter

import pytest

import ixpgame

SHOWN = {
    "": """
    BudgetCurve Calibration Comparison Dynamics Game InputError InputWarning Market Results Solution Transition
    Verdict VerificationError __version__ algorithm best_response budget calibrate check compare describe dynamics
    family figure generate import_metros import_peeringdb measure plot read_game read_instance read_results
    social_cost solve transition workflow_path write_game
    """,
    "Game.": """
    from_arrays from_costs from_frames from_matrices from_networkx to_frames to_networkx assignment memberships
    scaled
    """,
    "Results.": """
    answers audit budgets constructions dynamics frontier memberships provenance roundings statistics summary
    """,
    "plot.": """
    alpha approximation budget budgets compare dynamics frontier gains growth path payments peak pos prices savings
    state style tradeoff
    """,
}


@pytest.mark.parametrize("owner", SHOWN)
def test_the_names_of_the_manual_are_still_there(owner):
    for name in SHOWN[owner].split():
        assert attrgetter(owner + name)(ixpgame) is not None, name
