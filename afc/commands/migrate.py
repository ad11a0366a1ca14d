"""`afc migrate` brings the database up to this release."""

from argparse import ArgumentParser, Namespace

from afc.startup import connect


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--no-backup", action="store_true", help="do not first back up an earlier release's data")


def run(args: Namespace) -> int:
    connect()
    from django.conf import settings

    from afc.migrating import migrate
    from sites.accounts.services import setup_path

    migrate(backup=not args.no_backup)
    print("The database is up to date.")
    if path := setup_path():
        print(f"There is no user yet. Make the administrator at {settings.AFC_BASE_URL}{path}")
    return 0
