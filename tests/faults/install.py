"""An install of AFC in a folder of its own, used from outside: by its commands, its API and its tables."""

import os
import re
import sqlite3
import subprocess
import sys
from collections.abc import Mapping
from contextlib import closing
from pathlib import Path
from typing import Any

import psycopg2
import requests

from tests.faults.processes import PATIENCE_SECONDS, Process, free_port, wait_for

ROOT = Path(__file__).resolve().parents[2]
OUR_VARIABLES = ("AFC_", "DATABASE_URL", "REDIS_URL", "EMAIL_URL", "DJANGO_", "CELERY_", "GUNICORN_")


class Install:
    def __init__(self, folder: Path, **variables: str) -> None:
        self.folder, self.port, self.token = folder, free_port(), ""
        self.url = f"http://127.0.0.1:{self.port}"
        self.processes: list[Process] = []
        self.environment = {name: value for name, value in os.environ.items() if not name.startswith(OUR_VARIABLES)} | {
            "AFC_DATA_DIR": str(folder / "data"),
            "HOME": str(folder),
            "PATH": f"{_commands(folder / 'bin')}{os.pathsep}{os.environ['PATH']}",
            "PYTHONPATH": os.pathsep.join(map(str, [ROOT, folder])),
            "no_proxy": "127.0.0.1",
            **variables,
        }

    def run(self, *command: object, status: int = 0, **variables: str) -> subprocess.CompletedProcess[str]:
        options: dict[str, Any] = {"env": self.environment | variables, "cwd": self.folder, "timeout": 3600}
        ended = subprocess.run([str(word) for word in command], capture_output=True, text=True, **options)
        if ended.returncode != status:
            raise AssertionError(f"{command} ended with {ended.returncode}:\n{ended.stdout}{ended.stderr}")
        return ended

    def start(self, *command: object, **variables: str) -> Process:
        log = self.folder / f"{len(self.processes)}-{command[0]}.log"
        self.processes.append(Process(command, log, env=self.environment | variables, cwd=self.folder))
        return self.processes[-1]

    def serve(self, *options: str, **variables: str) -> Process:
        server = self.start("afc", "serve", "--port", self.port, *options, **variables)
        self.wait_until_serving(server)
        return server

    def wait_until_serving(self, server: Process) -> None:
        server.wait_until(lambda: re.search("Ctrl-C|Booting worker", server.output), "the server to start")
        self.request("GET", "/healthz").raise_for_status()

    def wait_until_ready(self) -> None:
        wait_for(lambda: self.request("GET", "/readyz").ok, "readiness")

    def request(self, method: str, path: str, headers: Mapping[str, str] = {}, **options: Any) -> requests.Response:
        with requests.Session() as session:
            session.trust_env = False  # no proxy
            session.headers.update({"Authorization": f"Bearer {self.token}", **headers})
            url = path if path.startswith(self.url) else self.url + path
            return session.request(method, url, timeout=PATIENCE_SECONDS, allow_redirects=False, **options)

    def get(self, path: str) -> Any:
        response = self.request("GET", path)
        response.raise_for_status()
        return response.json()

    def connect(self) -> Any:
        if "DATABASE_URL" in self.environment:
            return psycopg2.connect(self.environment["DATABASE_URL"], options="-c timezone=UTC")
        return sqlite3.connect(self.folder / "data" / "afc.sqlite3", timeout=PATIENCE_SECONDS)

    def sql(self, statement: str) -> list[tuple[Any, ...]]:
        with closing(self.connect()) as connection, connection:
            cursor = connection.cursor()
            cursor.execute(statement)
            return list(cursor.fetchall()) if cursor.description else []

    def close(self) -> None:
        for process in self.processes:
            process.kill()


def _commands(folder: Path) -> Path:
    """The commands that an installed AFC has on its PATH, for this checkout and this Python."""
    folder.mkdir(parents=True, exist_ok=True)
    for name in ("afc", "celery", "gunicorn", "python"):
        module = "" if name == "python" else f"-m {name}"
        (folder / name).write_text(f'#!/bin/sh\nexec "{sys.executable}" {module} "$@"\n')
        (folder / name).chmod(0o755)
    return folder
