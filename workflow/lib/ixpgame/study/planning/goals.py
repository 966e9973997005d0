"""The goals for which a study searches: those of `frontier.goals`, or without that key ours and all of the user's."""

from dataclasses import dataclass

from ixpgame.support.errors import InputError
from ixpgame.support.registry import OWN_GOALS, Entry


@dataclass(frozen=True)
class Goals:
    built_in: list[str] | None
    """None stands for all."""
    own: list[Entry]


def chosen_goals(named: list[str] | None, declared: list[Entry]) -> Goals:
    if named is None and not declared:
        return Goals(None, [])
    from ixpgame.frontier.goals import GOALS  # brings the compiler, which planning otherwise does without

    if taken := [entry for entry in declared if entry.name.lower() in GOALS]:
        raise InputError(*(f"{one.place}: the name {one.name!r} is already taken by a built-in goal" for one in taken))
    if named is None:
        return Goals(None, declared)
    known = [*GOALS, *(entry.name for entry in declared)]
    if unknown := [name for name in named if name not in known]:
        raise InputError(*(f"config: frontier.goals: {OWN_GOALS.unknown(name, known)}" for name in unknown))
    return Goals([name for name in GOALS if name in named], [entry for entry in declared if entry.name in named])
