"""Rules by name."""

from collections.abc import Callable
from typing import Any

from ixpgame.solving.rules.any_deviation import AnyDeviation
from ixpgame.solving.rules.equal_shares import EqualShares
from ixpgame.solving.rules.pairwise import Pairwise
from ixpgame.solving.rules.paper import Paper
from ixpgame.solving.rules.rule import Rule
from ixpgame.solving.rules.traffic_shares import TrafficShares
from ixpgame.solving.rules.users_rule import UsersRule
from ixpgame.support.errors import InputError
from ixpgame.support.registry import RULES

BUILT_IN = {rule.name: rule for rule in (Paper(), AnyDeviation(), EqualShares(), TrafficShares(), Pairwise())}
"""Imported by name, so that the digest of a stage covers them."""


def rule_named(name: str | Callable[..., Any], experiment: str = "") -> Rule:
    """A built-in rule or a user's, which may also be given as its function. `experiment` is for its failures."""
    users = RULES.users()
    if isinstance(name, str) and name in BUILT_IN:
        return BUILT_IN[name]
    for entry in users.values():
        if name is entry.function or (isinstance(name, str) and name == entry.name):
            return UsersRule(entry, experiment)
    known = ", ".join([*BUILT_IN, *users])
    shown = getattr(name, "__name__", name)
    raise InputError(
        f"unknown rule {shown!r:.80}; choose from {known}. "
        "A rule of your own needs @ixpgame.rule, in a file that is imported or given as an extension"
    )
