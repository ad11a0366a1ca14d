"""Runs the embedded workers in a process of their own, so that a study and a page do not share one Python's lock.

The server writes each job's message to that process as a line. When the lines end, even because the server was killed,
the process hands its jobs back and stops. It writes an empty line back when a job ends that someone may wait for.
"""

import json
import logging
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from queue import SimpleQueue
from typing import IO

logger = logging.getLogger("afc.workers")
RESTART_SECONDS = 2
STOP_SECONDS = 40  # it may have to wait for SQLite's write lock, to hand its jobs back
_START, _READY = b"start\n", b"ready\n"
_LINES_AT_ONCE = 4096


class WorkerProcess:
    """Loads as soon as it is made, but touches the database only while `working`."""

    def __init__(self) -> None:
        self._child = _spawn()
        self._lines: SimpleQueue[bytes] = SimpleQueue()
        self._stopping = threading.Event()

    @contextmanager
    def working(self) -> Iterator[None]:
        """Send it this process's jobs, and start it again if it dies."""
        from sites.base.jobs.queue import relayed_to

        self._begin()
        for task in (self._pass_on, self._watch):
            threading.Thread(target=task, name="workers", daemon=True).start()
        with relayed_to(lambda *message: self._lines.put(f"{json.dumps(message)}\n".encode())):
            yield

    def close(self) -> None:
        self._stopping.set()
        _close(self._child.stdin)
        try:
            self._child.wait(STOP_SECONDS)
        except subprocess.TimeoutExpired:
            self._child.kill()

    def _begin(self) -> None:
        from sites.base.jobs.models import Job
        from sites.base.jobs.workers import lanes_served_here

        self._write(_START)
        if self._child.stdout and self._child.stdout.readline() == _READY:
            lanes_served_here.update(Job.Lane.values)

    def _write(self, line: bytes) -> None:
        """A message that is lost is sent again by the sweeper."""
        with suppress(OSError, ValueError):
            if pipe := self._child.stdin:
                pipe.write(line)

    def _pass_on(self) -> None:
        """On a thread of its own, so that no request waits for a full pipe."""
        while True:
            self._write(self._lines.get())

    def _watch(self) -> None:
        from sites.base.jobs.waiting import wake_polls
        from sites.base.jobs.workers import lanes_served_here

        while True:
            while self._child.stdout and self._child.stdout.read(_LINES_AT_ONCE):
                wake_polls()
            status = self._child.wait()
            lanes_served_here.clear()
            if self._stopping.wait(RESTART_SECONDS):
                return
            logger.error("The workers' process ended with status %s. It is being started again.", status)
            _close(self._child.stdin)
            _close(self._child.stdout)
            self._child = _spawn()
            self._begin()


def _spawn() -> subprocess.Popen[bytes]:
    command, path = [sys.executable, "-P", "-m", __name__], os.pathsep.join(map(os.path.abspath, sys.path))
    pipe = subprocess.PIPE
    return subprocess.Popen(command, stdin=pipe, stdout=pipe, bufsize=0, env=os.environ | {"PYTHONPATH": path})


def _close(pipe: IO[bytes] | None) -> None:
    with suppress(OSError):
        if pipe:
            pipe.close()


def _work() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches both, and the server first ends its requests
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    to_server = os.fdopen(os.dup(sys.stdout.fileno()), "wb", buffering=0)
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # whatever a job prints goes to the log

    from afc.startup import setup_django

    setup_django()

    from afc.background.embedded import embedded_workers
    from afc.background.warming import warm_up
    from sites.base import logs
    from sites.base.jobs import waiting
    from sites.base.jobs.queue import publish

    warm_up()
    if _START not in sys.stdin.buffer:  # it reads up to that line; the sweeper sends again any job before it
        return
    with embedded_workers():
        to_server.write(_READY)

        def tell_the_server() -> None:
            with suppress(OSError):
                to_server.write(b"\n")

        waiting.tell_the_server = tell_the_server
        for line in sys.stdin.buffer:
            *job, request_id = json.loads(line)
            logs.request_id.set(request_id)
            publish(*job)


if __name__ == "__main__":
    _work()
