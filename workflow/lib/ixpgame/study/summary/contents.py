"""What the summary writes, and where each part stands in the report. Planning reads this, so it imports nothing."""

OVERVIEW = "overview.json"
COUNTEREXAMPLES = "counterexamples"
REPORT = "report.html"
FIGURE_WARNINGS = "warnings.txt"
"""In the folder of figures, and in each folder of maps."""

TABLES = {
    "summary": True,
    "statistics": True,
    "audit": True,
    "memberships": True,
    "roundings": False,
    "constructions": False,
    "budgets": False,
    "dynamics": False,
    "rules": False,
}
"""The Parquet files, and whether each has a CSV file beside it."""

QUESTIONS = (
    *("memberships", "growth", "threshold", "policy", "dynamics"),
    *("approximation", "tradeoff", "savings", "prices"),
)
"""Each has findings, and a figure and a table of its name."""
EVIDENCE = ("statistics", "measures", "real_games")
"""The other tables to read, but for the audit."""
