"""Processes on loopback, started and ended by their ids."""

import ctypes
import os
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

Found = TypeVar("Found")
PR_SET_PDEATHSIG = 1
PATIENCE_SECONDS = 90  # for a loaded machine; nothing that passes waits this long


def wait_for(
    look: Callable[[], Found | None], what: str, seconds: float = PATIENCE_SECONDS, pause: float = 0.1
) -> Found:
    deadline = time.monotonic() + seconds
    while not (found := look()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"Waited {seconds:g} s for {what}")
        time.sleep(pause)
    return found


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return int(listener.getsockname()[1])


def _end_with_parent() -> None:
    """So that a run which is itself killed leaves no server behind."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGKILL)


class Process:
    """A command and its children, in a process group of their own, with their output in a file."""

    def __init__(self, command: Sequence[object], log: Path, **options: Any) -> None:
        self._command, self._log, self._options = [str(word) for word in command], log, options
        self.start()

    def start(self) -> None:
        with self._log.open("ab") as log:
            self._read_from = log.tell()
            self.popen = subprocess.Popen(
                self._command,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
                preexec_fn=_end_with_parent,
                **self._options,
            )

    @property
    def running(self) -> bool:
        return self.popen.poll() is None

    @property
    def output(self) -> str:
        """Since it last started."""
        return self._log.read_bytes()[self._read_from :].decode(errors="replace")

    def wait_until(self, look: Callable[[], Found | None], what: str) -> Found:
        def look_while_running() -> Found | None:
            if not self.running:
                raise RuntimeError(f"{self._command} ended before {what}:\n{self.output}")
            return look()

        return wait_for(look_while_running, what)

    def send(self, signal_number: int) -> None:
        self.popen.send_signal(signal_number)

    def stop(self, signal_number: int = signal.SIGTERM) -> int:
        self.send(signal_number)
        return self.popen.wait(PATIENCE_SECONDS)

    def kill(self) -> None:
        if self.running:
            with suppress(ProcessLookupError):
                os.killpg(self.popen.pid, signal.SIGKILL)
        self.popen.wait()
