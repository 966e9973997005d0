"""Families of games, each declared by `@family` on its function.

The decorator's `size` and `ceilings` are functions of some of the parameters: about how many connections and pairs a
game has, and the limits that one parameter puts on another.

A game's name lists the parameters in the signature's order, and seeds its roundings, so that order is fixed. Planning
imports these modules: one that needs a slow library imports it inside its function.
"""
