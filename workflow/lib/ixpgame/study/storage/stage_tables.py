"""The columns of the stages' tables that the summary passes on whole. It needs no solver to read them."""

from ixpgame.study.storage.columns import AMOUNTS, COUNT, FLAG, MEMBERSHIPS, NUMBER, TEXT, result_schema, rows_of

ROUNDING_FIGURES = {
    "method": TEXT,
    "opening_costs": FLAG,
    "optimum": NUMBER,
    "optimum_proven": FLAG,
    "relaxation": NUMBER,
    "relaxation_lower_bound": NUMBER,
    "relaxation_solved": FLAG,
    "draws": COUNT,
    "mean_cost": NUMBER,
    "worst_cost": NUMBER,
    "expected_cost": NUMBER,
    "cost_ceiling": NUMBER,
    "ratio_lower": NUMBER,
    "ratio_upper": NUMBER,
    "worst_ratio_lower": NUMBER,
    "worst_ratio_upper": NUMBER,
    "relaxation_ratio": NUMBER,
    "guarantee": NUMBER,
    "guarantee_chance": NUMBER,
    "successes": COUNT,
    "best_cost": NUMBER,
    "fractional": FLAG,
    "cut_short": FLAG,
}
APPROXIMATIONS = result_schema(
    roundings=rows_of(**ROUNDING_FIGURES, cost=NUMBER, assignment=MEMBERSHIPS),
    best_draws=rows_of(assignment=MEMBERSHIPS),
)
"""`best_draws` has each method's cheapest assignment, where it might beat a search that stopped early."""

RULES = result_schema(
    rule=TEXT,
    stable_exists=FLAG,
    **dict.fromkeys(("pos", "pos_lower", "pos_upper", "poa", "poa_lower", "poa_upper"), NUMBER),
    **dict.fromkeys(("best_stable", "best_stable_lower_bound", "worst_stable", "worst_stable_upper"), NUMBER),
    cut_short=FLAG,
    best_stable_assignment=MEMBERSHIPS,
    best_stable_prices=AMOUNTS,
    worst_stable_assignment=MEMBERSHIPS,
)
"""A row for each rule. `stable_exists` is null if a limit ended the search before that was known."""
