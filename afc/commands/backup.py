"""`afc backup FILE` writes the whole database to one file, whether or not AFC is running."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from afc.startup import connect
from sites.errors import InputError


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", help="where to write it; - for standard output")


def run(args: Namespace) -> int:
    connect()
    from afc.backups.writing import save_backup, write_backup

    if args.file == "-":
        if sys.stdout.isatty():
            raise InputError("A backup is not text. Name a file, or redirect the output.")
        write_backup(sys.stdout.buffer)
        return 0
    path = Path(args.file)
    try:
        _spare_other_files(path)
        count = save_backup(path)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None
    print(f"Wrote {count:,} rows to {path}.")
    return 0


def _spare_other_files(path: Path) -> None:
    from afc.backups import archive

    if not path.exists():
        return
    if not path.is_file():
        raise InputError(f"{path} is not a file. Name the file to write.")
    if path.stat().st_size:
        with path.open("rb") as file:
            try:
                archive.read(file)
            except InputError:
                raise InputError(f"{path} exists and is not an AFC backup, so it was left alone.") from None
