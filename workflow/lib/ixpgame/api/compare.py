"""What a change of the game does."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from numbers import Real
from typing import Any

from ixpgame.analysis.case import Case
from ixpgame.analysis.compare import comparison_record
from ixpgame.analysis.from_today import from_today
from ixpgame.api.options import check_game, chosen_limits
from ixpgame.api.results.comparison import Comparison
from ixpgame.api.today import Given, given_assignment, market_mode
from ixpgame.data.tables.likeness import look
from ixpgame.game.deviations import check_mode
from ixpgame.game.model import Game, Mode
from ixpgame.solving.policy.changes import (
    KINDS,
    Change,
    unknown_facility,
    with_facility,
    with_factors,
    without_facilities,
)
from ixpgame.support.errors import InputError
from ixpgame.support.limits import FAST
from ixpgame.support.provenance import refuse_world


def compare(
    game: Game,
    other: Game | None = None,
    mode: Mode | None = None,
    *,
    start: Given | None = None,
    without: str | Iterable[Any] = (),
    scale: Mapping[str, float] | None = None,
    add: str | None = None,
    add_opening: float | None = None,
    add_connection: float | None = None,
    solve: bool = False,
    strict: bool = False,
    time_limit: float | None = None,
    work_limit: float | None = None,
    total_time: float | None = None,
    gap: float = 0.0,
    solver: str = FAST,
    threads: int | None = None,
    progress: Callable[[str, float, float], None] | None = None,
) -> Comparison:
    """Say what a change does: to the best states, or with a `start` to today's costs before anybody moves.

    Args:
        game: The game before.
        other: The game after. Agents and facilities are matched by name. By default it is `game`.
        mode: `"single"` or `"multi"`. By default it is multi for a game from PeeringDB, or if an agent has several
            facilities in `start`.
        start: Today's memberships, as for `check`. They need not be stable, as the costs are taken as they are.
        without: Facilities to remove from the game after.
        scale: Factors for the costs of the game after, under `"opening"`, `"connections"` and `"pairs"`. Under a
            facility's name, a factor for its fees: its opening cost and the connections to it.
        add: The name of a new facility.
        add_opening: Its opening cost. By default it is the median of the others'.
        add_connection: What any agent pays to connect to it. By default each pays the median of its other connections.
        solve: With a start, also solve the game before and after.
        strict: Make a warning about the start an error.
        time_limit: As for `solve`.
        work_limit: As for `solve`.
        total_time: As for `solve`.
        gap: As for `solve`.
        solver: As for `solve`.
        threads: As for `solve`.
        progress: As for `solve`. The names begin with `before` or `after`.

    Returns:
        A dictionary that equals what `ixpgame compare --json` prints, and has its keys as typed attributes too.

    Raises:
        InputError: Neither a change nor a start is given, a facility or kind of cost is unknown, the new facility's
            name is taken, the games do not match in their names or units, the start is not an assignment of this game
            and mode, a start is given for the world as one game, or an argument is out of range.

    Examples:
        >>> connections = {("a", "f"): 1, ("b", "f"): 1, ("a", "g"): 2, ("b", "g"): 2}
        >>> game = Game.from_costs({"f": 0, "g": 0}, connections, {("a", "b"): 5})
        >>> changes = compare(game, without="f").changes
        >>> changes.optimum.change, changes.in_optimum.opened
        (2.0, ['g'])

        Until they move there, each pays 5 for their pair in place of 1 for a connection:

        >>> compare(game, start={"a": "f", "b": "f"}, without="f").from_today.cost_change_at_first
        8.0
    """
    check_game(game)
    closed = list(map(str, without if isinstance(without, Iterable) and not isinstance(without, str) else [without]))
    if other is not None and not isinstance(other, Game):
        raise InputError(f"the game to compare with must be a Game, not {other!r}")
    if other is not None:
        _refuse_mismatch(game, other)
    if scale is not None and not isinstance(scale, Mapping):
        raise InputError(f"scale must be a dictionary such as {{'pairs': 0.5}}, not {scale!r}")
    target = _added(game, game if other is None else other, add, add_opening, add_connection)
    if start is None and other is None and add is None and not closed and not scale:
        raise InputError(
            "there is nothing to compare with: give another game, facilities to remove or add, or costs to scale"
        )
    if both := [name for name in map(str, scale or {}) if name in closed and name not in KINDS]:
        raise InputError(f"the fees of {both[0]!r} cannot be scaled, as that facility is removed")
    target = without_facilities(target, closed)
    change = Change(game, with_factors(target, _factors(target, scale or {})))
    today = game.empty_assignment()
    if start is not None:
        for one in (game, target):
            refuse_world(one.name, one.provenance)
        today = given_assignment(game, start, strict)
    limits = chosen_limits(time_limit, gap, solver, threads, progress, work_limit, total_time)
    chosen = market_mode(game, today, mode)
    check_mode(chosen)

    def side(name: str, game: Game, share: float) -> Case:
        told = progress and (lambda search, lower, upper: progress(f"{name}, {search}", lower, upper))
        return Case(game, chosen, replace(limits.share(share), progress=told))

    stranded = change.after.pair_cost[change.stranded()]
    result: dict[str, Any] = {"mode": chosen, "stranded": {"pairs": len(stranded), "cost": 2 * float(stranded.sum())}}
    if start is not None:
        result["from_today"] = from_today(change, today)
    if start is None or solve:
        result |= comparison_record(change, side("before", game, 0.5), side("after", change.after, 1.0))
    return Comparison(result, warnings=list(dict.fromkeys([*game.warnings, *target.warnings])))


def _refuse_mismatch(before: Game, after: Game) -> None:
    """Refuse two games whose costs cannot be subtracted, or whose names would be matched wrongly."""
    if before.unit and after.unit and before.unit != after.unit:
        raise InputError(f"one game is in {before.unit!r} and the other in {after.unit!r}; give both the same unit")
    for kind, old, new in (("agent", before.agents, after.agents), ("facility", before.facilities, after.facilities)):
        gone = {look(name): name for name in sorted(set(old) - set(new))}
        for name in sorted(set(new) - set(old)):
            if twin := gone.get(look(name)):
                raise InputError(
                    f"the {kind} {twin!r} is only in the game before, and {name!r} only in the game after; "
                    "spell them alike if they are one, or else give the new one a more distinct name"
                )
    if before.agents and after.agents and set(before.agents).isdisjoint(after.agents):
        raise InputError(
            "the two games have no agent in common; agents are matched by name, so name them alike in both. "
            "To set two different markets side by side, solve each"
        )


def _added(game: Game, target: Game, name: str | None, opening: float | None, connection: float | None) -> Game:
    if name is None:
        if opening is not None or connection is not None:
            raise InputError("the costs of a new facility need its name (--add)")
        return target
    if not isinstance(name, str) or not name.strip():
        raise InputError(f"the new facility needs a name, not {name!r}")
    for taken in (*game.facilities, *target.facilities):
        if taken.strip().casefold() == name.strip().casefold():
            raise InputError(f"the name {taken!r} is taken by a facility of the game; give the new one another")
    for kind, cost in (("opening", opening), ("connection", connection)):
        _check_number(f"the new facility's {kind} cost", 0 if cost is None else cost)
    return with_facility(target, name.strip(), opening, connection)


def _factors(game: Game, scale: Mapping[Any, float]) -> dict[str, float]:
    for kind, factor in scale.items():
        if str(kind) not in (*KINDS, *game.facilities):
            choices = f"choose from {', '.join(KINDS)}, or name a facility"
            raise InputError(f"unknown kind of cost {kind!r}; {choices}: {unknown_facility(game, str(kind))}")
        _check_number(f"the factor for {kind}", factor)
    return {str(kind): float(factor) for kind, factor in scale.items()}


def _check_number(what: str, value: object) -> None:
    if not (isinstance(value, Real) and 0 <= float(value) < math.inf):
        raise InputError(f"{what} must be a finite number of at least 0, not {value!r}")
