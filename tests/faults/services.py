"""A PostgreSQL and a Redis of our own, to stop, freeze and restart."""

import os
import shutil
import signal
import subprocess
import tempfile
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

import psycopg2
import redis

from tests.faults.processes import Process, free_port


def postgres_folder() -> Path | None:
    """Where the server's programs are. Debian keeps them off PATH."""
    folders = [Path(found).resolve().parent for found in [shutil.which("initdb")] if found]
    if shutil.which("pg_config"):
        folders.append(Path(subprocess.run(["pg_config", "--bindir"], capture_output=True, text=True).stdout.strip()))
    folders += sorted(Path("/usr/lib/postgresql").glob("*/bin"), reverse=True)
    return next((folder for folder in folders if (folder / "initdb").exists() and (folder / "postgres").exists()), None)


class Postgres:
    def __init__(self, programs: Path, *, durable: bool = False) -> None:
        """Without `durable` it outlives its own crash, though not the machine's, and is quicker."""
        self.port = free_port()
        self._folder = folder = Path(tempfile.mkdtemp(prefix="afc-postgres-"))
        options: dict[str, Any] = {"cwd": folder}
        if os.geteuid() == 0:  # PostgreSQL refuses to run as root
            shutil.chown(folder, "nobody")
            options["user"] = "nobody"
        make = ["-D", "data", "--username", "afc", "--auth", "trust", "--encoding", "UTF8", "--no-locale", "--no-sync"]
        subprocess.run([programs / "initdb", *make], check=True, capture_output=True, **options)
        where = ["-D", "data", "-h", "127.0.0.1", "-p", self.port, "-k", ""]
        fsync = f"--fsync={'on' if durable else 'off'}"
        self.process = Process([programs / "postgres", *where, fsync], folder / "log", **options)
        self.process.wait_until(self._answers, "PostgreSQL to answer")

    def new_database(self, name: str) -> str:
        with closing(psycopg2.connect(self._url("postgres"))) as connection:
            connection.autocommit = True
            connection.cursor().execute(f"CREATE DATABASE {name}")
        return self._url(name)

    def crash(self) -> None:
        self.process.stop(signal.SIGQUIT)  # no checkpoint, so the next start has to recover

    def ensure_running(self) -> None:
        if not self.process.running:
            self.process.start()
        self.process.wait_until(self._answers, "PostgreSQL to answer")

    def close(self) -> None:
        self.crash()
        shutil.rmtree(self._folder)

    def _url(self, database: str) -> str:
        return f"postgres://afc:not-for-logs@127.0.0.1:{self.port}/{database}"

    def _answers(self) -> bool:
        try:
            psycopg2.connect(self._url("postgres")).close()
        except psycopg2.OperationalError:
            return False
        return True


class Redis:
    def __init__(self, folder: Path, command: Sequence[str] = ("redis-server", "--save", "")) -> None:
        self.port = free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"
        self.client = redis.Redis("127.0.0.1", self.port, socket_timeout=5)
        self.process = Process([*command, "--bind", "127.0.0.1", "--port", self.port], folder / "redis.log", cwd=folder)
        self.ensure_running()

    def ensure_running(self) -> None:
        if not self.process.running:
            self.process.start()
        self.process.send(signal.SIGCONT)
        self.process.wait_until(lambda: "Ready to accept" in self.process.output, "Redis to answer")

    def close(self) -> None:
        self.client.close()
        self.process.kill()
