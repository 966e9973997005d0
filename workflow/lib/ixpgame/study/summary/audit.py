"""Checks every game against every theorem and conjecture, a batch at a time, and keeps the nearest and the broken."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pandas as pd

from ixpgame.study.storage.tables import Row
from ixpgame.study.summary.batches import Batch
from ixpgame.study.summary.columns import ASSIGNMENT_IN_NAME
from ixpgame.study.summary.conjectures import Conjecture
from ixpgame.study.summary.contents import COUNTEREXAMPLES
from ixpgame.study.summary.theorems import THEOREMS, Theorem, too_few
from ixpgame.support.wording import counted

KEPT = 10
"""How many of the games that break a theorem are named."""


@dataclass
class Tally:
    theorem: Theorem
    games: int = 0
    unproven: int = 0
    broken: int = 0
    culprits: list[tuple[str, str]] = field(default_factory=list)
    """Experiment and instance."""
    nearest: Any = None
    successes: int = 0
    draws: int = 0
    unluckiest: tuple[float, str, str] = (math.inf, "", "")

    def add(self, found: pd.DataFrame) -> None:
        found = found[found["mode"] == self.theorem.mode]
        if found.empty:
            return
        broken = found[found.broken].drop_duplicates("game")
        self.games += found.game.nunique()
        self.broken += len(broken)
        self.culprits += list(zip(broken.experiment, broken.instance, strict=True))[: KEPT - len(self.culprits)]
        self.unproven += found[~found.exact].game.nunique()
        if len(exact := self._candidates(found)):
            nearest = exact.iloc[exact.nearness.fillna(math.inf).argmax()]
            if self.nearest is None or nearest.nearness > self.nearest.nearness:
                self.nearest = nearest
        if "draws" in found:
            self.successes += int(found.successes.sum())
            self.draws += int(found.draws.sum())
            worst = found.iloc[(found.successes / found.draws).argmin()]
            self.unluckiest = min(self.unluckiest, (worst.successes / worst.draws, worst.experiment, worst.instance))

    def _candidates(self, found: pd.DataFrame) -> pd.DataFrame:
        """The games of which one may be shown as the nearest."""
        return found[found.exact]

    def finish(self) -> None:
        """Many games that each fall a little short can break a rate that none of them breaks alone."""
        if self.draws and not self.broken and too_few(self.successes, self.draws):
            self.broken, self.culprits = 1, [self.unluckiest[1:]]

    def row(self) -> Row:
        theorem, nearest = self.theorem, self.nearest
        row = {"theorem": theorem.number, "mode": theorem.mode, "claim": theorem.claim, "enforced": theorem.enforced}
        row |= {"kind": "theorem", "games": self.games, "unproven": self.unproven, "broken": self.broken, "doubtful": 0}
        if nearest is not None:
            row |= {"closest": nearest["value"], **nearest[["bound", "experiment", "instance"]]}
        if self.draws:
            row["note"] = f"{self.successes:,} of {self.draws:,} draws succeeded; lowest rate {self.unluckiest[0]:.3g}"
        return row


class Counterexample(NamedTuple):
    """A game that breaks a conjecture. The least in this order is saved."""

    uncertain: bool
    """Whether the game is unproven, so that the break may be only that of the best states found."""
    agents: int
    facilities: int
    costs: int
    """The number of its connections and pairs."""
    experiment: str
    instance: str


@dataclass
class ConjectureTally(Tally):
    theorem: Conjecture
    doubtful: int = 0
    smallest: Counterexample | None = None

    def add(self, found: pd.DataFrame) -> None:
        super().add(found)
        found = found[found["mode"] == self.theorem.mode]
        self.doubtful += found[found.doubtful].game.nunique()
        games = found[found.broken].itertuples()
        breaking = [
            Counterexample(not g.certain, g.agents, g.facilities, g.connections + g.pairs, g.experiment, g.instance)
            for g in games
        ]
        self.smallest = min(filter(None, [self.smallest, *breaking]), default=None)

    def _candidates(self, found: pd.DataFrame) -> pd.DataFrame:
        return found[found.exact & found.nearness.notna()]

    def row(self) -> Row:
        row, notes = super().row(), []
        if smallest := self.smallest:
            if self.nearest is None:
                row |= {"experiment": smallest.experiment, "instance": smallest.instance}
            notes.append(f"the smallest has {counted(smallest.agents, 'agent')}")
            if smallest.uncertain:
                notes.append("all of them are unproven")
        if self.doubtful:
            notes.append(f"in {counted(self.doubtful, 'game')} the mean draw is above it, perhaps by chance")
        return row | {"kind": self.theorem.kind, "doubtful": self.doubtful, "note": "; ".join(notes) or None}


def _with_games(found: pd.DataFrame, *, seeded: bool) -> pd.DataFrame:
    """Add the column `game`. Every row is checked, but a file that is listed with several assignments counts once."""
    names = found.instance
    return found.assign(game=names if seeded else names.astype(str).str.replace(ASSIGNMENT_IN_NAME, r"\1", regex=True))


class Audit:
    def __init__(self, conjectures: Iterable[Conjecture] = ()) -> None:
        self._own = [ConjectureTally(conjecture) for conjecture in conjectures]
        self.tallies = [*(Tally(theorem) for theorem in THEOREMS), *self._own]

    def add(self, batch: Batch) -> None:
        measured = {measure: measure(batch) for measure in {tally.theorem.measure for tally in self.tallies}}
        seeded = bool(batch.summary.seed.notna().any())
        measured = {measure: _with_games(found, seeded=seeded) for measure, found in measured.items()}
        for tally in self.tallies:
            tally.add(measured[tally.theorem.measure])

    def failures(self) -> list[Tally]:
        """The enforced theorems that are broken. Call it once every batch is in."""
        for tally in self.tallies:
            tally.finish()
        return [tally for tally in self.tallies if tally.broken and tally.theorem.enforced]

    def counterexamples(self) -> dict[str, tuple[Counterexample, str]]:
        """By the name of each broken conjecture, the smallest game that breaks it, and in which mode."""
        found: dict[str, tuple[Counterexample, str]] = {}
        for tally in self._own:
            name = tally.theorem.number
            if tally.smallest and (name not in found or tally.smallest < found[name][0]):
                found[name] = tally.smallest, tally.theorem.mode
        return found

    def table(self) -> pd.DataFrame:
        rows = [tally.row() for tally in self.tallies]
        saved = {(name, mode) for name, (_, mode) in self.counterexamples().items()}
        for row in rows:
            if (row["theorem"], row["mode"]) in saved:
                row["counterexample"] = f"{COUNTEREXAMPLES}/{row['theorem']}.json"
        return pd.DataFrame(rows)
