"""Writes the files in 1.0.0/, by running the release itself. It needs pg_dump and an empty PostgreSQL database.

    git worktree add ../afc-1.0.0 31fc636
    python tests/release/make_pins.py ../afc-1.0.0 postgres://localhost/empty

Run it only to pin more of that release. A failing test is mended in the product, never by remaking its pin.
"""

import json
import lzma
import os
import re
import shutil
import sqlite3
import subprocess
import sys
import tempfile
from pathlib import Path

import time_machine
from describing import interface
from filling import fill
from pins import FOLDER, pin
from visiting import MADE_AT, visit

COMMIT = "31fc636"


def main(checkout, postgres_url, data_folder):
    head = subprocess.check_output(["git", "-C", checkout, "describe", "--always", "--dirty", "--exclude=*"], text=True)
    if not head.startswith(COMMIT) or "dirty" in head:
        sys.exit(f"{checkout} is not a clean checkout of {COMMIT}.")
    sys.path.insert(0, checkout)
    os.chdir(checkout)  # Celery puts the working folder first on the path
    os.environ.update(DATABASE_URL="", REDIS_URL="", DJANGO_SETTINGS_MODULE="afc.settings", PYTHONPATH=checkout)
    os.environ.update(AFC_DATA_DIR=str(data_folder), AFC_ALLOWED_HOSTS="testserver", AFC_LOG_LEVEL="ERROR")
    from afc.cli import main as afc

    with time_machine.travel(MADE_AT):
        assert afc(["migrate"]) == 0
        held = json.loads(json.dumps(fill()))
        assert afc(["backup", str(FOLDER / "all.afcbackup")]) == 0
    (FOLDER / "all.afcbackup").chmod(0o644)
    pin("held", held)
    save_data_folder(data_folder)
    save_postgres_dump(postgres_url)
    visited = visit(held)
    statuses = {who: {path: got[path][0] for path in got} for who, got in visited["pages"].items()}
    pin("visit", {"answers": visited["answers"], "pages": statuses})
    pin("interface", interface(checkout))
    assert all(
        Path(sys.modules[name].__file__).is_relative_to(checkout) for name in ("afc", "analysis", "sites", "tests")
    )


def save_data_folder(data_folder):
    shutil.copyfile(data_folder / "secret_key", FOLDER / "secret_key")
    copy = data_folder / "copy.sqlite3"
    sqlite3.connect(data_folder / "afc.sqlite3").execute("VACUUM INTO ?", [str(copy)])
    (FOLDER / "afc.sqlite3.xz").write_bytes(lzma.compress(copy.read_bytes()))


def save_postgres_dump(url):
    restore = [sys.executable, "-m", "afc", "restore", FOLDER.resolve() / "all.afcbackup"]
    subprocess.run(restore, env=os.environ | {"DATABASE_URL": url}, check=True)
    dump = subprocess.check_output(["pg_dump", "--rows-per-insert=500", "--no-owner", "--no-privileges", url])
    plain_sql = re.sub(rb"(?m)^(\\(un)?restrict |SET transaction_timeout|-- Dumped ).*\n", b"", dump)
    (FOLDER / "postgres.sql.xz").write_bytes(lzma.compress(plain_sql))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(str(Path(sys.argv[1]).resolve()), sys.argv[2], Path(folder))
