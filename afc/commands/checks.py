"""`afc check`: whether an install is fit to deploy."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator

from django.conf import settings

from afc.environment import notices
from afc.startup import broker_fault, open_database, setup_django
from sites.errors import InputError


def add_check_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--strict", action="store_true", help="exit with 1 for a warning too")


def check_command(args: Namespace) -> int:
    """Check the settings and the services that they name, and run Django's deployment checks. It changes no data."""
    setup_django()
    found = list(_findings())
    for level, words in found:
        print(f"{level}: {words}")
    if not found:
        print("No problem was found.")
    return int(any(args.strict or level == "error" for level, _ in found))


def _findings() -> Iterator[tuple[str, str]]:
    from django.core import checks

    from afc.backups.installs import database_name
    from sites.accounts.sso.provider import provider_fault
    from sites.base.mail import has_mail_server

    print(f"Checking {database_name()}, and the data folder {settings.DATA_DIR}.")
    try:
        open_database()
    except InputError as error:
        yield "error", str(error)
    if fault := broker_fault():
        yield "error", fault
    if settings.AFC_OIDC_ISSUER and (fault := provider_fault()):
        yield "error", fault
    yield from (("warning", notice) for notice in notices())
    # Django's words for these name settings that only AFC_BASE_URL and AFC_SECRET_KEY can change.
    said = ["security.W009"] if len(settings.SECRET_KEY) < 50 else []
    if not settings.SECURE_SSL_REDIRECT:
        said += ["security.W004", "security.W008", "security.W012", "security.W016"]
        yield "warning", "AFC_BASE_URL is no https:// address, so passwords and cookies travel unencrypted."
    if not has_mail_server():
        yield "warning", "EMAIL_URL names no mail server, so no mail is delivered."
    for message in checks.run_checks(include_deployment_checks=True):
        if message.id not in said and message.level >= checks.WARNING:
            yield "error" if message.is_serious() else "warning", f"{message.msg} ({message.id})"
