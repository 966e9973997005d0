"""Kernels as plain Python and as machine code, and the cache of that code."""

import copy
import os
import subprocess
import sys
import threading
import time
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

import ixpgame
from ixpgame.families.gaps import frustrated_game
from ixpgame.families.geometric import geometric_game
from ixpgame.support import kernels
from ixpgame.support.clock import announcing, clock, compiling
from ixpgame.support.kernels import Kernel, kernel

LONG = kernels.TOY_ENTRIES + 1
CALLEE = """
from collections import namedtuple
from ixpgame.support.kernels import kernel
Pair = namedtuple("Pair", "low high")
FACTOR = 2

@kernel
def inner(pair):
    return pair.low * FACTOR
"""
CALLER = """
from ixpgame.support.kernels import kernel
from callee import Pair, inner

@kernel
def outer(values):
    return inner(Pair(values[3], values[5]))
"""


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Loads two files of kernels anew, as a new process would. Returns their result, and whether they were compiled."""
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))

    def run(callee=CALLEE, folder="here", dtype=np.int64):
        heard = []
        for name, source in (("callee", callee), ("caller", CALLER)):
            monkeypatch.setitem(sys.modules, name, module := type(sys)(name))
            exec(compile(source, f"{folder}/{name}.py", "exec"), vars(module))
        with announcing(heard.append):
            return module.outer(np.arange(LONG, dtype=dtype)), bool(heard)

    return run


def test_a_change_to_anything_that_a_kernel_uses_makes_new_code(run):
    assert run() == (6, True)
    assert run(CALLEE.replace("= 2", "= 10")) == (30, True)
    assert run(CALLEE.replace("low high", "high low")) == (10, True)
    assert run(CALLEE.replace("*", "+")) == (5, True)
    assert run(dtype=np.float64) == (6, True)
    assert run() == (6, False)


def test_nothing_else_does(run, monkeypatch):
    run()
    monkeypatch.setenv("OMP_NUM_THREADS", "3")
    assert run("\n# a comment\n" + CALLEE + "\nOTHER = 1", folder="elsewhere") == (6, False)


def test_a_damaged_file_is_made_again(run, tmp_path):
    run()
    for pattern, damage in (("*.nbi", lambda _: b""), ("*.nbc", lambda data: data[:900] + b"?!" + data[902:])):
        (path,) = tmp_path.rglob(pattern)
        path.write_bytes(damage(path.read_bytes()))
        assert [run(), run()] == [(6, True), (6, False)]


def test_a_cache_that_cannot_be_written_is_named(run, tmp_path, monkeypatch, caplog):
    """Root ignores permission bits, but nobody can make a folder where a file has its name."""
    (tmp_path / "cache").touch()
    assert [run(), run()] == [(6, True), (6, True)]
    (message,) = caplog.messages
    assert str(tmp_path / "cache") in message and "every run compiles anew" in message


def test_the_usual_cache_is_the_users(run, tmp_path, monkeypatch):
    monkeypatch.delenv("NUMBA_CACHE_DIR")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "home"))
    assert [run(), run()] == [(6, True), (6, False)]
    assert list((tmp_path / "home/ixpgame").rglob("*.nbc"))


def test_numbas_file_of_settings_is_followed(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    settings, past_the_end = tmp_path / ".numba_config.yaml", np.arange(LONG)[:5]
    settings.write_text("disable_jit: 1")
    assert run() == (6, False) and not list(tmp_path.rglob("*.nbc"))
    settings.write_text("")
    assert run() == (6, True)
    settings.write_text(f"boundscheck: 1\ncache_dir: {tmp_path / 'other'}")
    assert run() == (6, True)
    with pytest.raises(IndexError):
        sys.modules["caller"].outer.compiled((past_the_end,))(past_the_end)
    monkeypatch.delenv("NUMBA_CACHE_DIR")
    assert run() == (6, True) and list((tmp_path / "other").rglob("*.nbc"))


def test_an_empty_switch_does_not_stop_the_compiler(run, monkeypatch):
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "")
    with pytest.warns(RuntimeWarning, match="NUMBA_DISABLE_JIT"):
        assert run() == (6, True)


def copied(values):
    return values.copy()


def test_numba_heeds_its_private_option_against_counting_references(tmp_path, monkeypatch):
    """Without that counting it cannot return a new array, which is how the option shows."""
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    assert kernel(copied)(np.ones(LONG)).sum() == LONG
    with pytest.raises(Exception, match="Only accept returning of array passed into the function"):
        kernel(allocates=False)(copied)(np.ones(LONG))


def test_a_brief_kernel_is_compiled_once_it_has_taken_long_and_then_loaded_at_once(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    first, later = (kernel(brief=True)(copied) for _ in range(2))
    assert first(np.ones(LONG)).sum() == LONG and not list(tmp_path.rglob("*.nbc"))
    first.plain_seconds = kernels.BRIEF_SECONDS
    assert first(np.ones(LONG)).sum() == LONG and list(tmp_path.rglob("*.nbc"))
    assert later(np.ones(LONG)).sum() == LONG and not later.plain_seconds


def test_the_clock_stands_while_compiling(run):
    heard = []
    with announcing(lambda now: heard.append((now, compiling(), clock(), time.monotonic()))):
        run()
    start, end = heard
    assert start[:2] == (True, True) and end[:2] == (False, False)
    assert 0 <= end[2] - start[2] < end[3] - start[3]


@kernel
def wait_for(flags):
    flags[1] = 1
    while flags[flags[2]] == 0:  # the write keeps the compiler from reading the flag only once
        flags[flags[3]] += 1


def test_a_kernel_lets_other_threads_run():
    flags = np.array([0, 0, 0, 4] + [0] * LONG)
    thread = threading.Thread(target=wait_for, args=(flags,), daemon=True)
    thread.start()
    while not flags[1]:
        time.sleep(0.01)
    flags[0] = 1
    thread.join()
    assert wait_for.machine_code and not wait_for.plain_seconds


def bits(value):
    if isinstance(value, tuple):
        return type(value), [bits(part) for part in value]
    return (value.dtype, value.tolist()) if isinstance(value, np.ndarray) else (type(value), value)


def test_plain_python_gives_the_very_numbers_of_the_machine_code(monkeypatch):
    """In every call that may run either way: the result, and what is written to the arguments, counts of work too."""
    calls, usual = Counter(), Kernel.__call__

    def both_ways(self, *arguments):
        if kernels._thread.in_plain_kernel or not self.exact or calls[self] >= 25:
            return usual(self, *arguments)
        calls[self] += 1
        copies, types = copy.deepcopy(arguments), kernels._types(arguments)
        code = self.machine_code[types] = self.machine_code.get(types) or self.compiled(arguments)
        result = code(*arguments)
        np.testing.assert_equal(bits((self.plain(*copies), copies)), bits((result, arguments)), err_msg=self.__name__)
        return result

    monkeypatch.setattr(Kernel, "__call__", both_ways)
    seen = set()
    for game in (frustrated_game(0, length=5, connection=1.6, noise=0.1), geometric_game(1, 12, 4, 4, 0.4)):
        for mode in ("single", "multi"):
            ixpgame.solve(game, mode)
            ixpgame.solve(game, mode, rule="traffic_shares", only=["pos"], work_limit=0.01)
            seen |= set(calls)
            calls.clear()
    assert len(seen) >= 8


def test_a_toy_game_waits_for_no_compiler(tmp_path):
    script = "import ixpgame, sys; print(ixpgame.solve(ixpgame.read_game(sys.argv[1])).pos, 'numba' in sys.modules)"
    command = [sys.executable, "-c", script, Path(__file__).parents[2] / "data" / "example"]
    done = subprocess.run(command, env=os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}, capture_output=True, text=True)
    assert done.stdout.endswith(" False\n"), done.stderr


@pytest.mark.slow
def test_jobs_that_start_at_once_leave_a_good_cache_whatever_their_threads(tmp_path):
    (tmp_path / "callee.py").write_text(CALLEE)
    (tmp_path / "caller.py").write_text(CALLER)
    script = f"""
import sys, numpy, caller
from ixpgame.support.clock import announcing
with announcing(lambda now: now and print("compiled")):
    print(caller.outer(numpy.arange({LONG}, dtype=sys.argv[1])))"""

    def outputs(threads):
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path), "NUMBA_NUM_THREADS": threads}
        commands = [[sys.executable, "-c", script, dtype] for dtype in ("int64", "float64") * 2]
        jobs = [subprocess.Popen(one, cwd=tmp_path, env=environment, stdout=subprocess.PIPE) for one in commands]
        return [job.communicate()[0].split() for job in jobs]

    assert [words[-1] for words in outputs("1")] == [b"6", b"6.0"] * 2
    assert outputs("2") == [[b"6"], [b"6.0"]] * 2
    assert len(list((tmp_path / "ixpgame").iterdir())) == 2


@pytest.mark.slow
def test_the_solvers_leave_other_threads_idle():
    script = """
import time
from ixpgame import solve
from ixpgame.families.geometric import geometric_game
game = geometric_game(1, 1000, 20, 10, 0.8)
solve(game, only=["approximations", "equilibrium", "peering"])  # numpy's own threads spin for a moment after they start
everyone, main = time.process_time(), time.thread_time()
solve(game, only=["approximations", "equilibrium", "peering"])
print((time.process_time() - everyone) / (time.thread_time() - main))
"""
    environment = {key: value for key, value in os.environ.items() if not key.endswith("_NUM_THREADS")}
    done = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, text=True, check=True)
    assert float(done.stdout) < 1.05
