"""What `ixpgame run` shows in place of Snakemake's own output: a progress bar, plain errors, and the closing words."""

import logging
import os
import re
import signal
import time
from contextlib import chdir, suppress
from pathlib import Path
from typing import Any

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TaskID, TextColumn, TimeElapsedColumn
from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent

from ixpgame.cli.process import BAD_INPUT, FAILED, INTERRUPTED
from ixpgame.cli.terminal import note
from ixpgame.study.planning.stage_settings import STAGES
from ixpgame.study.running.closing import Study, cut
from ixpgame.study.running.launch import Launch
from ixpgame.support.registry import shown
from ixpgame.support.wording import counted

MOST_CAUSE_LINES = 16
_LOG_END = 20_000
_ONLY_GATHER = {"total", "study", "all", "findings", "summary", "plots", "frontier", *STAGES}
"""Rules without work of their own."""
_SILENT = "It left no message, so it may have been cancelled, or killed for want of memory."


class Session:
    """Follows the events of Snakemake's log."""

    def __init__(self) -> None:
        columns = TextColumn("{task.description}", markup=False), BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
        console = Console(stderr=True)
        self.progress = Progress(*columns, console=console, transient=True, disable=not console.is_interactive)
        self.study: Study | None = None
        self.warnings: list[str] = []
        self.notes: list[str] = []
        """The messages of the rules that only gather."""
        self.interrupted, self.retried, self.done, self.total = False, 0, 0, 0
        self._bars: dict[str, TaskID] = {}
        self._running: dict[int, str] = {}
        self._errors: list[str] = []
        self._failures: dict[int, list[str]] = {}
        """What to say of each job that has failed and not succeeded since."""
        self._told: int | None = None
        self._bad_input: set[int] = set()

    def take(self, record: logging.LogRecord) -> None:
        facts: dict[str, Any] = vars(record)
        event = facts.get("event")
        if "study" in facts:
            self.study = facts["study"]
        elif event == LogEvent.RUN_INFO and "stats" in facts:
            self._plan(facts["stats"])
        elif event == LogEvent.JOB_INFO and facts["rule_name"] in self._bars:
            self._running[facts["jobid"]] = facts["rule_name"]
            self.progress.start_task(self._bars[facts["rule_name"]])
        elif event == LogEvent.JOB_INFO and facts["rule_msg"]:
            self.notes.append(facts["rule_msg"])
        elif event == LogEvent.JOB_FINISHED and facts["job_id"] in self._running:
            self._finish(facts["job_id"])
        elif event == LogEvent.JOB_ERROR and not self.interrupted:
            self._fail(facts)
        elif event == LogEvent.ERROR:
            self._errors.append(record.getMessage())
        elif record.levelno == logging.WARNING:
            self.warnings.append(" ".join(record.getMessage().split()))

    def _plan(self, jobs: dict[str, int]) -> None:
        working = {rule: count for rule, count in jobs.items() if rule not in _ONLY_GATHER}
        self._bars = {rule: self.progress.add_task(rule, total=count, start=False) for rule, count in working.items()}
        self.total = sum(working.values())
        if working:
            note(f"Running {counted(self.total, 'job')}: {', '.join(working)}")
            self.progress.start()

    def _finish(self, job: int) -> None:
        """Count the job. Where no bar can be shown, a line marks each tenth of a run."""
        self.retried += self._failures.pop(job, None) is not None
        self.progress.advance(self._bars[self._running.pop(job)])
        self.done += 1
        if self.progress.disable and 20 <= self.total > self.done and self.done % (self.total // 10 + 1) == 0:
            note(f"{self.done:,} of {counted(self.total, 'job')} done")

    def _fail(self, facts: dict[str, Any]) -> None:
        """Tell the first failure at once, since the other jobs may go on for long. Snakemake repeats each."""
        job, errors, self._errors = facts["jobid"], self._errors, []
        if self._running.pop(job, None) is None and job in self._failures:
            return
        logs = [Path(self.study.folder if self.study else "", log) for log in facts["log"]]
        logged = next(filter(None, map(cause_in, logs)), [])
        if logged and logged[-1].startswith("error: "):  # as a job ends on bad input
            self._bad_input.add(job)
        full = self.study.full_disk() if self.study else None
        said = [line for error in errors[-1:] if "CalledProcessError" not in error for line in error.splitlines()]
        cause = [full] if full else logged or _shortened(said or [facts["rule_msg"] or _SILENT])
        self._failures[job] = [
            f"error: a job of the rule {facts['rule_name']} failed:",
            *(f"  {line.removeprefix('error: ')}" for line in cause),
            *(f"Its log: {shown(log)}" for log in logs[:1]),
        ]
        if self._told is None:
            self._told = job
            for line in self._failures[job]:
                note(line)

    @property
    def status(self) -> int:
        """The exit status of a run that failed."""
        return BAD_INPUT if self._failures and self._bad_input >= self._failures.keys() else FAILED

    def failure(self) -> list[str]:
        """What is left to say of a run that failed."""
        if not self._failures:
            cause = next(iter(self._errors), "Snakemake gave up; --verbose shows more").removeprefix("WorkflowError:")
            return [f"error: {line}" for line in _shortened(cause.splitlines())]
        untold = [] if self._told in self._failures else next(iter(self._failures.values()))
        return [
            *untold,
            f"{counted(len(self._failures), 'job')} failed, so the results are not current. "
            "Mend the cause and run again: finished jobs are kept, and --verbose shows more.",
        ]


def cause_in(log: Path) -> list[str]:
    """The end of a job's log, without the traceback that leads to it."""
    with suppress(OSError), log.open("rb") as file:
        file.seek(max(0, log.stat().st_size - _LOG_END))
        text = file.read().decode("utf-8", "replace")
        lines = re.split(r'(?m)^  File ".*\n(?:    .*\n)*', text)[-1].strip().splitlines()
        return _shortened([line.removeprefix("ixpgame.support.errors.") for line in lines])
    return []


def _shortened(lines: list[str]) -> list[str]:
    lines, half = [cut(line) for line in lines if line.strip()], MOST_CAUSE_LINES // 2
    if len(lines) <= MOST_CAUSE_LINES:
        return lines
    return [*lines[: half - 1], f"({counted(len(lines) - 2 * half + 1, 'line')} left out)", *lines[-half:]]


def watch(launch: Launch) -> int:
    """Run the study, and return the exit status."""
    session, started = Session(), time.monotonic()
    logging.raiseExceptions = False  # on a full disk, each line of Snakemake's log file would print a traceback

    class Handler(LogHandlerBase):
        writes_to_stream = has_filter = has_formatter = True
        writes_to_file = needs_rulegraph = False

        def emit(self, record: logging.LogRecord) -> None:
            try:
                session.take(record)
            except Exception:  # it would end the thread that passes on the records
                self.handleError(record)

    def on_signal(*_: object) -> None:
        session.interrupted = True
        raise KeyboardInterrupt

    if signal.getsignal(signal.SIGINT) is not signal.SIG_IGN:
        signal.signal(signal.SIGINT, on_signal)
    try:
        succeeded = launch.run(Handler)
    finally:
        if session.progress.live.is_started:
            session.progress.stop()
    if session.interrupted and not succeeded:
        note(f"Interrupted after {session.done} of {counted(session.total, 'job')}. Run again to go on from there.")
        return INTERRUPTED
    if not succeeded:
        for line in [*(f"warning: {warning}" for warning in session.warnings[:3]), *session.failure()]:
            note(line)
        return session.status
    print(_ending(session, time.monotonic() - started))
    if session.study:
        with chdir(session.study.folder):
            print(f"\n{session.study.closing(session.warnings)}")
    if launch.options.report:
        print(f"\nSnakemake's report is {os.path.relpath(launch.options.report)}")
    return 0


def _ending(session: Session, seconds: float) -> str:
    if not session.total:
        return " ".join(session.notes) or "Nothing to be done: the results are current."
    taken = f"{seconds:.0f} s" if seconds < 90 else f"{seconds / 60:,.0f} min"
    ending = f"Finished {counted(session.done, 'job')} in {taken}."
    if session.retried:
        ending += f" {counted(session.retried, 'job')} failed at first, and succeeded when tried again."
    return ending
