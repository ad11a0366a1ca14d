"""`afc admin`, `afc token` and `afc user`: the operator's ways in."""

import secrets
import sys
from argparse import ArgumentParser, Namespace
from datetime import timedelta

from django.conf import settings
from django.core.exceptions import ValidationError
from django.utils import timezone

from afc import environment as env
from afc.startup import open_database
from sites.base.values import parse_text
from sites.errors import InputError

MAX_TOKEN_DAYS = 3650


def add_admin_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("username")
    parser.add_argument("--email", default="", help="for a forgotten password")


def admin_command(args: Namespace) -> None:
    """Make an administrator, and print a random password to change after the first login, or else a login link."""
    open_database()
    from django.contrib.auth.models import User

    from sites.accounts.logins import LINK_MINUTES, login_link
    from sites.accounts.services import make_administrator

    user, password = User(username=args.username, email=args.email), secrets.token_hex(8)
    user.set_password(password if settings.AFC_PASSWORDS else None)
    try:
        user.full_clean()
    except ValidationError as error:
        raise InputError(" ".join(error.messages)) from error
    make_administrator(user)
    if settings.AFC_PASSWORDS:
        print(f"Log in as {user.username} with the password {password}")
    else:
        print(f"Log in within {LINK_MINUTES} minutes, and link the account to {settings.AFC_OIDC_NAME}:")
        _print_link(login_link(user))


def _print_link(link: str) -> None:
    print(link)
    if not env.BASE_URL.read(""):
        guess = settings.AFC_BASE_URL
        print(f"AFC_BASE_URL is not set. If AFC is not at {guess}, put its address in that place.", file=sys.stderr)


def add_user_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("username")
    act = parser.add_mutually_exclusive_group(required=True)
    act.add_argument("--login-link", action="store_true", help="print an address that logs them in once")
    act.add_argument("--disable", action="store_true", help="also ends their logins and tokens for good")
    act.add_argument("--enable", action="store_true")
    act.add_argument("--unlink", action="store_true", help="forget who they are at the single sign-on provider")


def user_command(args: Namespace) -> None:
    open_database()
    from django.contrib.auth.models import User

    from sites.accounts.disabling import set_enabled
    from sites.accounts.logins import login_link
    from sites.accounts.sso.identities import unlink_account
    from sites.audit.log import log

    user, reason = User.objects.filter(username=args.username).first(), "At the command line."
    if user is None:
        raise InputError(f"There is no user named {args.username!r}.")
    if args.login_link:
        if not user.is_active:
            raise InputError(f"{user.username} is disabled.")
        log(None, "login.link_made", user, reason=reason)
        _print_link(login_link(user))
    elif args.unlink:
        unlink_account(user, reason)
        print(f"{user.username} is linked to no provider.")
    else:
        set_enabled(user, args.enable, reason)
        print(f"{user.username} is {'enabled' if args.enable else 'disabled'}.")


def add_token_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("username")
    parser.add_argument("--name", default="From the command line", help="what the account page calls it")
    parser.add_argument("--read-only", action="store_true")
    parser.add_argument("--days", type=int, help="expire after this many days (default: never)")


def token_command(args: Namespace) -> None:
    """Print a new API token and nothing else."""
    if args.days is not None and not 1 <= args.days <= MAX_TOKEN_DAYS:
        raise InputError(f"--days must be from 1 to {MAX_TOKEN_DAYS}.")
    open_database()
    from django.contrib.auth.models import User

    from sites.accounts.tokens import issue_token

    user = User.objects.filter(username=args.username, is_active=True).first()
    if user is None:
        raise InputError(f"There is no active user named {args.username!r}.")
    expires_at = timezone.now() + timedelta(days=args.days) if args.days else None
    print(issue_token(user, parse_text(args.name, 100), read_only=args.read_only, expires_at=expires_at)[1])
