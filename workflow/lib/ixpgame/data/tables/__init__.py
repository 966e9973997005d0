"""The tables of a game, as files and Python objects alike deliver them, and the one check that they pass."""
