"""`afc admin USERNAME` makes an administrator, and prints a random password to change after the first login."""

import secrets
from argparse import ArgumentParser, Namespace

from django.core.exceptions import ValidationError

from afc.startup import open_database
from sites.errors import InputError


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("username")
    parser.add_argument("--email", default="", help="for a forgotten password")


def run(args: Namespace) -> int:
    open_database()
    from django.contrib.auth.models import User

    from sites.accounts.services import make_administrator

    user, password = User(username=args.username, email=args.email), secrets.token_hex(8)
    user.set_password(password)
    try:
        user.full_clean()
    except ValidationError as error:
        raise InputError(" ".join(error.messages)) from error
    make_administrator(user)
    print(f"Log in as {user.username} with the password {password}")
    return 0
