"""`afc restore FILE` fills the database from a backup of this release or an earlier one."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import IO

from afc.startup import connect
from sites.errors import InputError


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", help="the backup; - for standard input")
    parser.add_argument("--overwrite", "--force", action="store_true", help="replace what the database holds")
    parser.add_argument("--no-backup", action="store_true", help="do not first back up what is replaced")


def run(args: Namespace) -> int:
    with _open(args.file) as file:
        connect()
        from afc.backups import archive, restoring

        archive.verify(file)
        header, entries = archive.read(file)
        migrations = restoring.migrations_of(header)
        if restoring.holds_work():
            _make_way(args)
        try:
            count = restoring.restore(migrations, entries)
        except InputError as error:
            raise InputError(f"{error}\nNothing was changed.") from error
    print(f"Restored {count:,} rows, as they stood at {header.get('created_at')}.")
    return 0


def _open(name: str) -> IO[bytes]:
    try:
        return sys.stdin.buffer if name == "-" else Path(name).open("rb")
    except OSError as error:
        raise InputError(f"Cannot read {name}: {error.strerror}.") from None


def _make_way(args: Namespace) -> None:
    from django.conf import settings
    from django.db import connection

    from afc.backups.writing import save_safety_backup
    from sites.base.jobs.models import Worker
    from sites.base.jobs.workers import live_workers

    if not args.overwrite:
        raise InputError("The database already holds data. To replace all of it, add --overwrite.")
    if Worker._meta.db_table in connection.introspection.table_names() and live_workers().exists():
        seconds = f"{settings.AFC_LOST_SECONDS:g}"
        raise InputError(f"AFC is running on this database. Stop it first; after a crash, wait {seconds} seconds.")
    if not args.no_backup:
        print(f"What the database holds was backed up to {save_safety_backup('restoring')}", flush=True)
