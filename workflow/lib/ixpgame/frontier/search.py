"""One shard of the search for extreme games, and the games that the proofs add to it."""

from collections.abc import Collection, Iterator
from fractions import Fraction
from functools import partial

import numpy as np

from ixpgame.frontier.climbing import Hill, climb
from ixpgame.frontier.cost_program import CostProgram
from ixpgame.frontier.cost_search import best_programs
from ixpgame.frontier.exact import WholeGame
from ixpgame.frontier.finds import Find, best_finds, subsidy_finds
from ixpgame.frontier.goals import BANDS, GOALS, SUBSIDY_GOALS, goals, sense, subsidy_value
from ixpgame.frontier.hubs import blocks, reaching
from ixpgame.frontier.shapes import labelling, market, scattered
from ixpgame.frontier.simplify import ALLOWED_LOSS, Score, Scored, simplified
from ixpgame.game.model import MODES, Mode
from ixpgame.support.errors import InputError

SOLVES_PER_EFFORT: dict[Mode, int] = {"single": 150, "multi": 450}
"""Single mode needs few linear programs, as four agents are enough to reach its bound."""

TRIES_PER_EFFORT = 20
FEW_CONNECTIONS = 20
"""A larger game keeps its tethers: without them it has too many cheap states for the exact check to be fast."""

SCALES = (20, 50, 100, 200, 500, 1_000, 2_000, 5_000, 10_000, 20_000)
ROUNDING_LOSS = 1e-3
"""Of the `SCALES` for whole costs, the first is taken that comes this close to the linear program's figure."""


def search(mode: Mode, seed: int, effort: int, wanted: Collection[str] | None = None) -> list[Find]:
    """The most extreme game found for each goal of the mode, or for those wanted.

    The work grows in proportion to `effort`. A goal's find depends on the mode, the seed and the effort alone.
    """
    if mode not in MODES:
        raise InputError(f"the mode must be one of {', '.join(MODES)}, not {mode!r}")
    if seed < 0 or effort < 1:
        raise InputError(f"the seed must be at least 0 and the effort at least 1, not {seed} and {effort}")
    hills = {goal: hill for goal in goals(mode) if (hill := GOALS[goal].hill)}
    subsidy_rng, *hill_rngs = np.random.default_rng([seed, MODES.index(mode)]).spawn(1 + len(hills))
    wanted, finds = set(GOALS if wanted is None else wanted), list[Find]()
    if wanted.intersection(SUBSIDY_GOALS):
        finds += _searched_finds(mode, seed, subsidy_rng, effort * SOLVES_PER_EFFORT[mode])
    for (goal, hill), rng in zip(hills.items(), hill_rngs, strict=True):
        if goal in wanted and (top := climb(hill, mode, rng, effort * TRIES_PER_EFFORT)):
            value, game = simplified(top, hill.score)
            finds.append(Find(goal, value, seed, game))
    return best_finds(find for find in finds if find.goal in wanted)


def search_own_goal(goal: str, score: Score, mode: Mode, seed: int, effort: int) -> list[Find]:
    """The game with the highest score that was found, if any has one. A user's score may be of any size."""
    hill = Hill(score, (market, market, market, scattered, labelling))
    if top := climb(hill, mode, np.random.default_rng([seed, MODES.index(mode)]), effort * TRIES_PER_EFFORT):
        value, game = simplified(top, score, loss=ALLOWED_LOSS * abs(top.value))
        return [Find(goal, value, seed, game, own=True)]
    return []


def proof_finds(main_blocks: int = 12, prize_blocks: int = 60) -> list[Find]:
    """The proof's games for multi mode from a PoS of 1.7, which need more facilities than a search can try.

    More blocks come closer to the curve, but the agents grow as the square of `main_blocks`.
    """
    low = blocks(main_blocks, 10_000)
    games = [low, *(reaching(BANDS[band], low, prize_blocks) for band in ("band_1.8", "band_1.9"))]
    finds = best_finds(find for game, figures in games for find in subsidy_finds(game, figures, None))
    return [find for find in finds if find.goal != "subsidy"]  # two agents show that as well


def _searched_finds(mode: Mode, seed: int, rng: np.random.Generator, solves: int) -> Iterator[Find]:
    for aim, program in best_programs(mode, rng, solves).items():
        score = partial(_subsidy_score, aim)
        if rounded := _whole_game(program, score):
            _, game = simplified(rounded, score, finely=len(rounded.game.connections) <= FEW_CONNECTIONS)
            yield from subsidy_finds(game, game.solve(), seed)


def _subsidy_score(goal: str, game: WholeGame) -> Fraction | None:
    value = subsidy_value(goal, game.solve())
    return None if value is None else sense(goal) * value


def _whole_game(program: CostProgram, score: Score) -> Scored | None:
    structure = program.plan.structure
    best: Scored | None = None
    for costs in program.whole_costs(SCALES):
        # A cut pair counts twice, so one cut tether costs more than the best stable state.
        game = structure.game(costs, tether=round(structure.social[program.plan.optimum] @ costs) + 1)
        if (value := score(game)) is not None and (best is None or value > best.value):
            best = Scored(value, game)
            if value >= program.score - ROUNDING_LOSS:
                break
    return best
