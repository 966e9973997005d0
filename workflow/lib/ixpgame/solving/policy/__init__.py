"""What a budget buys, where selfish play ends, and what a change of the game does."""

NAMED_STARTS = ("empty", "optimum", "random", "cheapest", "together")
DEFAULT_RUNS = 20
REFERENCE_WORK = 2.0
"""The default work limit for the optimum and best stable state that runs of play are compared with."""
