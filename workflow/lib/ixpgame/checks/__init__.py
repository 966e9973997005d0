"""Observed memberships, judged against the optimum."""
