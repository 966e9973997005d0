"""A game for other programs: solvers, Gambit and LaTeX. Each form gives its lines, or refuses a game at once."""
