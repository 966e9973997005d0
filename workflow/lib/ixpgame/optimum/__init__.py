"""The social optimum: a first-order bound, reduced-cost fixing, branching, and an integer program for the rest."""
