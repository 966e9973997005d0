"""Python processes that are kept for work which is not safe in the caller's own: solvers, and users' algorithms.

A worker is a new interpreter, so it inherits no thread's state and does not import the user's script. It talks in
pickles over its standard input and output, and ends, with whatever it has started, when its input closes.

Pools that build on `multiprocessing`, such as pebble, do neither, and pass on only a job's last result: a solver that
is killed at its limit would lose what it had found.
"""

import atexit
import contextlib
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import traceback
import warnings
from collections.abc import Callable, Generator
from pathlib import Path
from typing import IO, Any, NamedTuple

POLL_SECONDS = 0.25
YIELD_SECONDS = 0.2
"""How long a job that is no longer wanted may take to stop. That is about what it costs to start a new worker."""

_START = "import sys; sys.path[:] = sys.argv[1:]; from ixpgame.support.workers import serve; serve()"
_READY = b"the worker is ready\n"
"""Messages follow this. What comes before it is no message, such as the banner of a site's `sitecustomize`."""


class Channel(NamedTuple):
    """What a job gets: a way to send to the caller, and to ask whether the caller still listens."""

    send: Callable[[Any], None]
    unwanted: Callable[[], bool]


class WorkerError(RuntimeError):
    """A job raised an exception, whose traceback this contains, or its process could not start."""


def _write(stream: IO[bytes], message: object) -> None:
    data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    for part in (len(data).to_bytes(8), data):
        rest = memoryview(part)
        while rest:
            rest = rest[stream.write(rest) :]


def _read(stream: IO[bytes], size: int | None = None) -> bytearray:
    """One message, still pickled. The streams have no buffer, whose lock a forked or ending process would wait for."""
    size = int.from_bytes(_read(stream, 8)) if size is None else size
    data = bytearray()
    while len(data) < size:
        if not (part := stream.read(min(size - len(data), 2**16))):
            raise EOFError
        data += part
    return data


class _Worker:
    def __init__(self) -> None:
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START, *map(str, sys.path)],
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
            start_new_session=True,  # Ctrl-C is for the caller, and the group contains a solver that is a program
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        assert self.process.stdin and self.process.stdout
        self.input, self.output = self.process.stdin, self.process.stdout
        self.messages: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        self.started = False
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self) -> None:
        with self.output, contextlib.suppress(EOFError, OSError, MemoryError):
            self.started = any(line.endswith(_READY) for line in self.output)
            while True:
                self.messages.put(pickle.loads(_read(self.output)))
        self.messages.put(("gone", None))

    def send(self, message: object) -> None:
        with contextlib.suppress(OSError):  # the listener reports its end
            _write(self.input, message)

    def answers(self) -> bool:
        """An idle worker may have been killed for its memory."""
        self.send((_nothing, (), None))
        return self.messages.get()[0] == "done"

    def stops(self) -> bool:
        """Ask the job to stop, and say whether it did so promptly."""
        with contextlib.suppress(OSError, queue.Empty):
            _write(self.input, None)
            for _ in range(10):
                if (kind := self.messages.get(timeout=YIELD_SECONDS)[0]) != "sent":
                    return kind == "done"
        return False

    def end(self) -> None:
        if self.process.returncode is None:
            _kill_with_children(self.process.pid)
        self.process.wait()
        self.input.close()


def _nothing(channel: Channel) -> None:
    pass


def _kill_with_children(process: int) -> None:
    if sys.platform == "win32":
        subprocess.run(["taskkill", "/F", "/T", "/PID", str(process)], capture_output=True, check=False)
    else:
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(process, signal.SIGKILL)


class Pool:
    """Workers for one kind of job: as many as threads have needed at once."""

    def __init__(self) -> None:
        self._idle: list[_Worker] = []
        self._all: set[_Worker] = set()
        atexit.register(self.close)
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(after_in_child=self._disown)

    def run(self, job: Callable[..., None], *arguments: Any) -> Generator[Any, None, None]:
        """Call `job(channel, *arguments)` in a worker. Yield what it sends, and None now and then while it is silent.

        The job ends with the iterator. If its process dies or runs out of memory, the iterator just ends.
        """
        worker, listening, reusable = self._take(), False, False
        try:
            worker.send((job, arguments, _surroundings()))
            listening = True
            while listening:
                try:
                    kind, content = worker.messages.get(timeout=POLL_SECONDS)
                except queue.Empty:
                    kind, content = "sent", None
                listening, reusable = kind == "sent", kind == "done"
                if kind == "sent":
                    yield content
                elif kind == "failed":
                    raise WorkerError(content)
                elif not worker.started:
                    raise WorkerError(f"{sys.executable} could not be started as a worker process")
        except GeneratorExit:
            reusable = worker in self._all and worker.stops()
            raise
        finally:
            if reusable:
                self._idle.append(worker)
            else:
                self._end(worker)
        if (status := worker.process.returncode) not in (None, 0, -9):  # the system kills with 9, for lack of memory
            warnings.warn(f"a solver's process crashed, with status {status}", RuntimeWarning, 2)

    def close(self) -> None:
        """End every worker. The next job starts a new one."""
        self._idle.clear()
        for worker in list(self._all):
            self._end(worker)

    def _take(self) -> _Worker:
        with contextlib.suppress(IndexError):
            while not (worker := self._idle.pop()).answers():
                self._end(worker)
            return worker
        worker = _Worker()
        self._all.add(worker)
        return worker

    def _end(self, worker: _Worker) -> None:
        if worker in self._all:
            self._all.discard(worker)
            worker.end()

    def _disown(self) -> None:
        """A process that the user forks must neither talk to its parent's workers nor keep them alive."""
        for worker in self._all:
            worker.input.close()
            worker.output.close()
            worker.process.returncode = 0
        self._idle, self._all = [], set()


def serve() -> None:
    """The worker's side. Nothing that a job prints reaches the user's terminal or the messages."""
    source, sink = (os.fdopen(os.dup(number), mode, buffering=0) for number, mode in ((0, "rb"), (1, "wb")))
    nowhere = os.open(os.devnull, os.O_RDWR)
    for number in (0, 1, 2):
        os.dup2(nowhere, number)
    jobs: queue.SimpleQueue[tuple[bytearray, threading.Event]] = queue.SimpleQueue()
    threading.Thread(target=_take_orders, args=(source, jobs), daemon=True).start()
    sink.write(_READY)
    while True:
        order, unwanted = jobs.get()
        try:
            job, arguments, surroundings = pickle.loads(order)
            del order
            if surroundings is not None:
                _adopt(*surroundings)
            job(Channel(lambda content: _write(sink, ("sent", content)), unwanted.is_set), *arguments)
            del arguments
        except MemoryError:
            return
        except Exception:
            _write(sink, ("failed", traceback.format_exc()))
        else:
            _write(sink, ("done", None))


def _surroundings() -> tuple[dict[str, str], str]:
    with contextlib.suppress(OSError):  # the working folder is gone
        return dict(os.environ), str(Path.cwd())
    return dict(os.environ), os.curdir


def _adopt(environment: dict[str, str], folder: str) -> None:
    """The caller may have set a solver's path or licence, or changed its folder, since the worker started."""
    os.chdir(folder)
    environment["OPENBLAS_NUM_THREADS"] = "1"
    for name in os.environ.keys() - environment.keys():
        del os.environ[name]
    os.environ.update(environment)


def _take_orders(source: IO[bytes], jobs: "queue.SimpleQueue[tuple[bytearray, threading.Event]]") -> None:
    unwanted, stop = threading.Event(), pickle.dumps(None, pickle.HIGHEST_PROTOCOL)
    try:
        while True:
            if (order := _read(source)) == stop:
                unwanted.set()
            else:
                unwanted = threading.Event()
                jobs.put((order, unwanted))
            del order
    finally:
        _kill_with_children(os.getpid())
