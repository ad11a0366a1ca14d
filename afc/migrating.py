"""Bringing the database up to this release."""

import sys

from django.core.management import call_command

from afc.backups.schema import applied_migrations, is_behind
from afc.backups.writing import save_safety_backup


def migrate(*, backup: bool = True) -> None:
    if is_behind() and applied_migrations() and backup:
        path = save_safety_backup("migrating")
        print(f"The database is from an earlier release. It was backed up to {path}", file=sys.stderr, flush=True)
    call_command("migrate", verbosity=0, interactive=False, skip_checks=True)
