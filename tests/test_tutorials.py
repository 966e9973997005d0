"""The tutorials, run from their pages: each file is written, each command run, and each printed value compared."""

import doctest
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import matplotlib as mpl
import pytest

from ixpgame.support.registry import REGISTRIES
from studies import ROOT

pytestmark = pytest.mark.slow


@pytest.fixture(autouse=True)
def newcomer(tmp_path, monkeypatch):
    mpl.use("agg")
    monkeypatch.chdir(tmp_path)
    yield
    sys.modules.pop("mine", None)
    for registry in REGISTRIES:
        for name in registry.users():
            registry.forget(name)


def follow(page, monkeypatch):
    """Gives the number of lines of Python that were typed."""
    text, names, runner = (ROOT / "docs" / page).read_text(encoding="utf-8"), {}, doctest.DocTestRunner()
    for language, title, body in re.findall(r'^```(\w+)(?: title="(.*?)")?\n((?s:.*?))^```$', text, re.MULTILINE):
        if title:
            file, _, continued = title.partition(", ")
            Path(file).write_text((Path(file).read_text() + "\n\n" if continued else "") + body)
        elif language == "sh":
            for command, *arguments in map(shlex.split, body.splitlines()):
                if command == "cd":
                    os.chdir(*arguments)
                else:
                    subprocess.run([sys.executable, "-m", command, *arguments], check=True)
        elif language == "console":
            typed, shown = body.split("\n", 1)
            command = [sys.executable, "-m", *shlex.split(typed.removeprefix("$ "))]
            printed = subprocess.run(command, check=True, capture_output=True, text=True).stdout
            assert doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS), f"{typed}\n{printed}"
        else:
            assert language == "pycon"
            monkeypatch.syspath_prepend(Path.cwd())
            session = doctest.DocTestParser().get_doctest(body, names, page, page, 0)
            assert runner.run(session, clear_globs=False).failed == 0
            names = session.globs
    assert runner.tries == text.count("\n>>> ")
    return runner.tries


def test_from_idea_to_figure(monkeypatch):
    assert follow("own-family.md", monkeypatch) > 5
    assert Path("results/figures/exchanges_by_peering.png").read_bytes().startswith(b"\x89PNG")
    report = Path("results/report.html").read_text(encoding="utf-8")
    assert "Exchanges that the optimum opens along a road" in report and "your algorithm <code>nearest</code>" in report


def test_one_city_from_a_dump(monkeypatch):
    assert follow("market.md", monkeypatch) > 3
    assert Path("closure.png").read_bytes().startswith(b"\x89PNG")
    assert "Arcadia" in Path("results/report.html").read_text(encoding="utf-8")


def test_one_market_in_a_notebook(monkeypatch):
    assert follow("notebook.md", monkeypatch) > 20
    assert Path("market.png").read_bytes().startswith(b"\x89PNG")
