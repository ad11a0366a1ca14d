"""`afc migrate` brings the database up to this release."""

from argparse import ArgumentParser, Namespace

from afc.startup import setup_django


def add_arguments(parser: ArgumentParser) -> None:
    """It takes none."""


def run(args: Namespace) -> int:
    setup_django()
    from django.conf import settings

    from afc.migrating import migrate
    from sites.people.first_run import setup_path

    migrate()
    print("The database is up to date.")
    if path := setup_path():
        print(f"There is no user yet. Make the administrator at {settings.AFC_BASE_URL}{path}")
    return 0
