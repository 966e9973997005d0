"""Anshelevich and Zhu's game of networks choosing Internet exchange points."""
