"""`afc backup` and `afc restore`."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import IO

from django.conf import settings
from django.db import connection

from afc.startup import connect
from sites.errors import InputError

ADVICE = "Nothing was written. Set DATABASE_URL, or add --force."


def add_backup_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", help="where to write it; - for standard output")
    parser.add_argument("--force", action="store_true", help="go on though this database seems to be the wrong one")


def backup_command(args: Namespace) -> None:
    """Write the whole database to one file, whether or not AFC is running."""
    connect()
    from afc.backups.dump import save_backup, write_backup
    from afc.backups.installs import database_name, moved_to

    if not args.force and (successor := moved_to()):
        raise InputError(f"This install moved to {successor}, and {database_name()} is unchanged since. {ADVICE}")
    if args.file == "-":
        if sys.stdout.isatty():
            raise InputError("A backup is not text. Name a file, or redirect the output.")
        print(f"Wrote {write_backup(sys.stdout.buffer):,} rows of {database_name()}.", file=sys.stderr)
        return
    path = Path(args.file)
    try:
        _spare_other_files(path, force=args.force)
        count = save_backup(path)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None
    print(f"Wrote {count:,} rows to {path}.\nThey are from {database_name()}.")


def _spare_other_files(path: Path, *, force: bool) -> None:
    from afc.backups import archive
    from afc.backups.installs import database_name, fresher_source

    if not path.exists():
        return
    if not path.is_file():
        raise InputError(f"{path} is not a file. Name the file to write.")
    if path.stat().st_size:
        with path.open("rb") as file:
            try:
                header, _ = archive.read(file)
            except InputError:
                raise InputError(f"{path} exists and is not an AFC backup, so it was left alone.") from None
        if not force and (source := fresher_source(header)):
            raise InputError(f"{path} is a backup of {source}, and holds later work than {database_name()}. {ADVICE}")


def add_restore_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", help="the backup; - for standard input")
    parser.add_argument("--overwrite", "--force", action="store_true", help="replace what the database holds")
    parser.add_argument("--no-backup", action="store_true", help="do not first back up what is replaced")
    parser.add_argument(
        "--revive-access", action="store_true", help="bring back the tokens, passwords and roles that have ended since"
    )


def restore_command(args: Namespace) -> None:
    """Fill the database from a backup of this release or an earlier one."""
    with _open(args.file) as file:
        connect()
        from afc.backups import archive, installs, restore

        archive.verify(file)
        header, entries = archive.read(file)
        restore.migrations_of(header)  # a later release's backup is refused before any work
        if restore.holds_work():
            _make_way(args)
        try:
            count, kept = restore.restore_backup(header, entries, revive_access=args.revive_access)
        except InputError as error:
            raise InputError(f"{error}\nNothing was changed.") from error
    print(f"Restored {count:,} rows, as they stood at {header.get('created_at')}.")
    print(f"They are in {installs.database_name()}.")
    installs.note_move()
    if kept is None:
        print("Any token, password or role that was ended after that time works again. End it again.")
    for line in kept or ():
        print(f"Kept from the replaced database: {line}.")


def _open(name: str) -> IO[bytes]:
    try:
        return sys.stdin.buffer if name == "-" else Path(name).open("rb")
    except OSError as error:
        raise InputError(f"Cannot read {name}: {error.strerror}.") from None


def _make_way(args: Namespace) -> None:
    from afc.backups.dump import save_safety_backup
    from afc.backups.installs import database_name
    from sites.base.jobs.models import Worker
    from sites.base.jobs.workers import live_workers

    if not args.overwrite:
        name = database_name()
        raise InputError(f"The database already holds data. To replace all that AFC has in {name}, add --overwrite.")
    if Worker._meta.db_table in connection.introspection.table_names() and live_workers().exists():
        seconds = f"{settings.AFC_LOST_SECONDS:g}"
        raise InputError(f"AFC is running on this database. Stop it first; after a crash, wait {seconds} seconds.")
    if not args.no_backup:
        print(f"What the database holds was backed up to {save_safety_backup('restoring')}", flush=True)
