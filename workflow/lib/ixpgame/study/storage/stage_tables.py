"""The columns of the stages' tables that the summary passes on whole. It needs no solver to read them."""

from ixpgame.study.storage.columns import COUNT, FLAG, MEMBERSHIPS, NUMBER, TEXT, result_schema, rows_of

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
