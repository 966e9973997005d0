"""Payments that make the optimum stable: paid peering (Theorem 5.1) and the coordinator's subsidy (Theorem 5.3)."""
