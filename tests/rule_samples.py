"""Games that tell the rules of stability apart, as the three dictionaries of `samples`."""

import random

from samples import scattered


def priced(seed, mode):
    """Small whole costs, so that ties are common, with opening costs that matter. Every fourth game has real costs."""
    rng = random.Random(seed)
    agents, facilities = rng.choice([(5, 2), (4, 3)] if mode == "single" else [(4, 2), (3, 3)])
    top, dearer = rng.choice([2, 4, 9]), rng.choice([1, 2, 4])
    draw = (lambda: rng.randint(0, top)) if seed % 4 else rng.random
    opening, connections, pairs = scattered(rng, agents, facilities, draw, 0.8, rng.choice([1, 2, 3]))
    return {k: dearer * cost for k, cost in opening.items()}, connections, pairs


def two_for_one(z=5, opening=0, far=0):
    """Agent a may leave both X and Y, where it pays 3 each, for Z. Its partners are at Z, and `far` from X and Y."""
    connections = {("a", "X"): 3, ("a", "Y"): 3, ("a", "Z"): z, ("b", "X"): far, ("c", "Y"): far}
    connections |= {("b", "Z"): 0, ("c", "Z"): 0}
    return {"X": opening, "Y": opening, "Z": 0}, connections, {("a", "b"): 10, ("a", "c"): 10}


def leaving_one_behind():
    """In the paper's best stable state a is at X and Y, for 6. Going to Z pays for a, and cuts it from d."""
    opening, connections, pairs = two_for_one()
    return opening, connections | {("d", "X"): 0}, pairs | {("b", "c"): 10, ("a", "d"): 0.75}


SPREAD_OUT = {"a": ["X", "Y"], "b": ["X", "Z"], "c": ["Y", "Z"]}

ROOMMATES = (
    {"ab": 0, "bc": 0, "ca": 0},
    {("a", "ab"): 1, ("b", "ab"): 2, ("b", "bc"): 1, ("c", "bc"): 2, ("c", "ca"): 1, ("a", "ca"): 2},
    dict.fromkeys([("a", "b"), ("b", "c"), ("a", "c")], 10),
)
"""In single mode each agent would rather meet the next one, so no state is pairwise stable."""

SPECIAL = {
    "roommates": ROOMMATES,
    "two for one": two_for_one(),
    "prices that just suffice": two_for_one(7, 1, 9.5),
    "prices that fall short": two_for_one(6.75, 1, 9.5),
    "members of weight 0": (
        {"f": 3, "g": 0},
        dict.fromkeys([("a", "f"), ("b", "f"), ("c", "f"), ("c", "g")], 0),
        {("a", "b"): 2},
    ),
    "a tie in shares": ({"f": 6}, {("a", "f"): 1, ("b", "f"): 1, ("c", "f"): 1}, {("a", "b"): 3, ("a", "c"): 3}),
    "sharing a second facility": (
        {"f": 6, "g": 6},
        {("a", "f"): 0, ("b", "f"): 0, ("a", "g"): 0, ("b", "g"): 0, ("c", "g"): 0},
        {("a", "b"): 2, ("a", "c"): 3, ("b", "c"): 3},
    ),
}
