"""What a run ends with: the count of games, the audit, the comparison with the shipped results, and the report."""

import json
import re
import shutil
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Any

from ixpgame.study.planning.tasks import Tasks
from ixpgame.study.running import reference
from ixpgame.study.storage.job import edited_since
from ixpgame.study.storage.packages import upgrade_notice
from ixpgame.study.summary.contents import FIGURE_WARNINGS, OVERVIEW, REPORT
from ixpgame.support.registry import shown
from ixpgame.support.wording import labelled, printable

MOST_WARNINGS, MOST_HEADLINES = 5, 8
_WIDEST = 400
_FULL_DISK = 5_000_000
"""With fewer bytes free than this, a job may be unable even to write its log."""


@dataclass(frozen=True)
class Study:
    """A planned study and its stored results. Paths lead from `folder`, which must be the working one."""

    tasks: Tasks
    folder: Path
    started_in: Path
    results: Path
    fetch: Callable[[str], Path | None]
    """Gives a local copy of a file of the results, if there is one."""
    configs: Sequence[Path]
    begun: int

    def overview(self) -> dict[str, Any]:
        """The summary's opening figures, or nothing if the summary is not current."""
        with suppress(ValueError):
            if (path := self.fetch(OVERVIEW)) and (found := json.loads(path.read_bytes())):
                return found if found.get("recipe") == self.tasks["tables"].recipe else {}
        return {}

    def has_report(self) -> bool:
        """Whether the report, and so every figure, is current."""
        path = self.fetch(REPORT)
        return path is not None and self.tasks["report_page"].recipe.encode() in path.read_bytes()

    def closing(self, warnings: Sequence[str] = ()) -> str:
        """The run's last words.

        They quote the results only if those are current, which after a target such as `optimum` they need not be.
        """
        overview, warnings = self.overview(), [*self.tasks.warnings, *warnings, *self._changes()]
        results = self.results if self.folder == self.started_in else self.folder / self.results
        if not overview:
            places = [("Shards", f"{results}/; the target `summary` gathers them into current tables")]
            return _blocks(_spoken(warnings), labelled(places))
        places = [("Tables", f"{results / 'summary.csv'} and {results / 'tables'}/")]
        warnings += [*filter(None, [upgrade_notice(overview["packages"])]), *overview["warnings"]]
        if self.has_report():
            places += [("Figures", f"{results / 'figures'}/"), ("Report", str(results / REPORT))]
            notes = self.fetch(f"figures/{FIGURE_WARNINGS}")
            warnings += notes.read_text(encoding="utf-8").splitlines() if notes else []
        unproven = f"{overview['unproven']:,} unproven, given by bounds" if overview["unproven"] else "all proven"
        facts = [("Games", f"{overview['games']:,} solved, {unproven}"), ("Audit", overview["audit"])]
        if (statistics := self.fetch("statistics.csv")) and (verdict := reference.verdict(self.tasks.plan, statistics)):
            facts.append(("Reference", verdict))
        facts.append(("Warnings", str(len(set(warnings)) or "none")))
        return _blocks(overview["headlines"][:MOST_HEADLINES], [*labelled(facts), *_spoken(warnings)], labelled(places))

    def _changes(self) -> list[str]:
        edited = edited_since(self.begun, [*self.configs, *self.tasks.plan.sources()])
        return [
            f"{shown(path)} has changed since this run began; run again to bring the results up to date"
            for path in edited
        ]

    def full_disk(self) -> str | None:
        """The likely cause of a failure, if the disk is full."""
        folder = self.folder / self.results
        free = shutil.disk_usage(folder if folder.exists() else self.folder).free
        return f"the disk is full: {free // 1000:,} kB are free for {self.results}/" if free < _FULL_DISK else None


def _spoken(warnings: Sequence[str]) -> list[str]:
    """The first few warnings. Each file's first comes before any file's second, as a warning begins with its file."""
    turns: defaultdict[str, Iterator[int]] = defaultdict(count)
    ordered = sorted(dict.fromkeys(warnings), key=lambda line: next(turns[re.split("[,:] ", line)[0]]))
    lines = [f"  {cut(line)}" for line in ordered[:MOST_WARNINGS]]
    if len(ordered) > MOST_WARNINGS:
        lines.append(f"  and {len(ordered) - MOST_WARNINGS} more, in the report and in {OVERVIEW}")
    return lines


def cut(line: str) -> str:
    """The line, shortened to what a terminal can show."""
    return line if len(line) <= _WIDEST else f"{line[:_WIDEST]}…"


def _blocks(*blocks: Sequence[str]) -> str:
    return "\n\n".join("\n".join(map(printable, block)) for block in blocks if block)
