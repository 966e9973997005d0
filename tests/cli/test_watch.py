import logging
from pathlib import Path

import pytest
from snakemake_interface_logger_plugins.common import LogEvent

from ixpgame.cli.watch import MOST_CAUSE_LINES, Session, cause_in

TRACEBACK = """\
Traceback (most recent call last):
  File "optimum.py", line 3, in run
    solve(game)
    ^^^^^^^^^^^
ixpgame.support.errors.VerificationError: the cost is wrong
In the game 'g' of the experiment e, single mode:
"""


@pytest.fixture
def session(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    session = Session()
    send(session, LogEvent.RUN_INFO, stats={"optimum_shard": 3, "optimum": 1, "total": 4})
    assert capsys.readouterr().err == "Running 3 jobs: optimum_shard\n"
    return session


def send(session, event, **facts):
    session.take(logging.makeLogRecord({"event": event, "levelno": logging.INFO, **facts}))


def fail(session, job, text):
    facts = {"jobid": job, "rule_name": "optimum_shard", "log": [f"{job}.log"], "rule_msg": None}
    send(session, LogEvent.JOB_INFO, **facts)
    Path(f"{job}.log").write_text(text)
    for _ in range(2):  # Snakemake repeats each error at the end
        send(session, LogEvent.JOB_ERROR, **facts)


def test_a_failure_shows_its_cause_and_log_once(session, capsys):
    fail(session, 1, TRACEBACK)
    fail(session, 2, TRACEBACK)
    assert capsys.readouterr().err.splitlines() == [
        "error: a job of the rule optimum_shard failed:",
        "  VerificationError: the cost is wrong",
        "  In the game 'g' of the experiment e, single mode:",
        "Its log: 1.log",
    ]
    (last,) = session.failure()
    assert last.startswith("2 jobs failed")
    assert session.status == 1


def test_bad_input_alone_gives_status_2(session, capsys):
    fail(session, 1, "what an extension printed\nerror: game.json: no such file\n")
    assert "\n  game.json: no such file\n" in capsys.readouterr().err
    assert session.status == 2
    fail(session, 2, TRACEBACK)
    assert session.status == 1


def test_after_a_retry_succeeds_the_lasting_failure_is_told(session, capsys):
    fail(session, 1, "")
    assert "killed for want of memory" in capsys.readouterr().err
    send(session, LogEvent.JOB_INFO, jobid=1, rule_name="optimum_shard")
    send(session, LogEvent.JOB_FINISHED, job_id=1)
    assert session.retried == 1
    fail(session, 2, "the disk is full")
    assert session.failure()[1:3] == ["  the disk is full", "Its log: 2.log"]


def test_a_log_cannot_flood_or_steer_the_terminal(session, capsys):
    fail(session, 1, "row\x1b[2J\n" * 1000)
    assert "\x1b" not in capsys.readouterr().err
    assert len(cause_in(Path("1.log"))) == MOST_CAUSE_LINES
