"""A change played from today, in games that all explain today."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ixpgame.families.gravity import with_partners
from ixpgame.game.costs import social_cost
from ixpgame.game.deviations import Incentives
from ixpgame.game.model import Assignment, Game, Mode
from ixpgame.game.states import verified_prices
from ixpgame.solving.policy.calibration import Conditions, costs_of, least_change, with_costs
from ixpgame.solving.policy.changes import Change, outlays
from ixpgame.solving.policy.draws import Draw, drawn_games
from ixpgame.solving.policy.play import play
from ixpgame.solving.policy.transition.least import Schedule, least_payments
from ixpgame.support.arrays import Floats, totals
from ixpgame.support.tolerances import VERIFICATION

NUDGE = 0.05
"""A cut of all connection costs by this share shows how easily today tips, whatever the change."""


@dataclass(frozen=True, eq=False)
class Outcome:
    """What a change does in one draw."""

    end: Assignment
    """Where play ends, in the game afterwards."""
    gain: Floats
    """By agent afterwards. It is 0 for one that is new."""
    gain_at_first: Floats
    """The fall of each agent's own cost before anybody moves."""
    figures: dict[str, float]
    founding: Schedule | None
    """If a new facility is open at the end, the payments that lead there from today."""
    free: set[str]
    """The facilities whose opening cost the calibration took away."""


def varied(change: Change, spread: float) -> list[str]:
    """What differs between the draws. Pair costs do only where an importer modelled them."""
    if not spread or change.before.provenance is None:
        return ["costs"] * bool(spread)
    partners = _same_pairs(change) and with_partners(change.before, change.before.provenance.partners) is not None
    return ["costs", "traffic"] + ["partners"] * partners


def outcomes(change: Change, mode: Mode, today: Assignment, spread: float, entropy: list[int]) -> Iterator[Outcome]:
    """One for each draw, without end unless the spread is 0. A draw does not depend on the change that is played."""
    for index, (conditions, draw) in enumerate(_draws(change, mode, today, spread, entropy)):
        drawn, rng = draw.game, np.random.default_rng([*entropy, index, 1])
        after = _afterwards(change, draw, rng.lognormal(0.0, spread, len(costs_of(change.after))))
        start, new = change.carried(today), change.facilities[after.connection_facility] < 0
        run = play(after, mode, _everybody_at(after, mode, start, new), rng)
        charged = verified_prices(state := Incentives(drawn, mode, today))
        prices = change.steady_prices(state, charged, Incentives(after, mode, run.assignment), run.prices)
        order = np.random.default_rng([*entropy, index, 3])  # its own, so that the change has no say in it
        nudged = play(drawn.rescaled(connections=1 - NUDGE), mode, today, order).assignment
        cost = social_cost(drawn, today)
        rise, first = _difference(np.array([run.cost, social_cost(after, start)]), cost).tolist()
        figures = {
            "unexplained": float((conditions.worth[today] == 0).sum()),
            "traffic_factor": draw.traffic,
            "cost_before": cost,
            "cost_change": rise,
            "relative_change": rise / cost if cost else 0.0,
            "cost_change_at_first": first,
            "nudged_movers": float(len(np.unique(drawn.connection_agent[nudged != today]))),
        }
        yield Outcome(
            run.assignment,
            _gains(change, outlays(drawn, today, charged), outlays(after, run.assignment, prices)),
            _gains(change, outlays(drawn, today, 0.0), outlays(after, start, 0.0)),
            figures,
            least_payments(after, start, run.assignment) if (run.assignment & new).any() else None,
            {drawn.facilities[k] for k in np.flatnonzero((drawn.opening_cost == 0) & (change.before.opening_cost > 0))},
        )


def _difference(one: Floats, other: Floats | float) -> Floats:
    return np.where(np.isclose(one, other, rtol=VERIFICATION, atol=0.0), 0.0, one - other)


def _gains(change: Change, paid: Floats, pays: Floats) -> Floats:
    return np.where(change.agents < 0, 0.0, _difference(np.append(paid, 0.0)[change.agents], pays))


def _draws(
    change: Change, mode: Mode, today: Assignment, spread: float, entropy: list[int]
) -> Iterator[tuple[Conditions, Draw]]:
    """Those of `calibrate`, unless an importer modelled the game. Then each has a chain, and partners, of its own."""
    game, kinds = change.before, varied(change, spread)
    if game.provenance is None or not spread:
        least = least_change(conditions := Conditions(game, mode, today)).game
        chain = drawn_games(conditions, least, spread, np.random.default_rng(entropy))
        yield from ((conditions, draw) for draw in (chain if spread else [Draw(least, 1.0, np.ones(len(game.agents)))]))
        return
    for index in itertools.count():
        rng = np.random.default_rng([*entropy, index, 2])
        partners, seed = max(1, round(game.provenance.partners * 2 ** rng.uniform(-1, 1))), int(rng.integers(2**62))
        conditions = Conditions(("partners" in kinds and with_partners(game, partners, seed)) or game, mode, today)
        yield conditions, next(drawn_games(conditions, least_change(conditions).game, spread, rng, shared=True))


def _same_pairs(change: Change) -> bool:
    one, other = change.before, change.unscaled
    columns = ("agents", "pair_first", "pair_second", "pair_cost")
    return all(np.array_equal(getattr(one, column), getattr(other, column)) for column in columns)


def _afterwards(change: Change, draw: Draw, factors: Floats) -> Game:
    """The changed game in a draw.

    A cost changes by the same factor as between the given games, or by the same amount if it was 0 there. A cost
    that is new has a factor of its own, and its agent's level.
    """
    size, game, drawn = len(change.before.connection_cost), change.unscaled, draw.game
    origin = np.concatenate([change.connections, np.where(change.facilities < 0, -1, size + change.facilities)])
    old, now = (np.append(costs_of(one), 0.0)[origin] for one in (change.before, drawn))
    levels = np.append(np.append(draw.levels, 1.0)[change.agents[game.connection_agent]], np.ones(len(game.facilities)))
    new = costs_of(game)
    kept = np.where(old > 0, now * (new / np.where(old > 0, old, 1.0)), now + new)
    game = with_costs(game, np.where(origin < 0, new * factors * levels, kept))
    if not _same_pairs(change):
        return change.scaled(game.scaled(pairs=draw.traffic))
    game = replace(game, pair_first=drawn.pair_first, pair_second=drawn.pair_second, pair_cost=drawn.pair_cost)
    return change.scaled(game)


def _everybody_at(game: Game, mode: Mode, start: Assignment, new: Assignment) -> Assignment:
    """Nobody is the first to join an empty facility, so all start at every new one (in single mode, at one)."""
    if mode == "multi":
        return start | new
    moved = totals(game.connection_agent, new, len(game.agents)) > 0
    start = start & ~moved[game.connection_agent]
    start[np.flatnonzero(new)[np.unique(game.connection_agent[new], return_index=True)[1]]] = True
    return start
