"""The settings of the database, the broker and the mail server, from their URLs."""

import logging
import os
import ssl
from typing import Any
from urllib.parse import parse_qsl, urlsplit

import environ
from django.core.mail.backends import smtp
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.backends.signals import connection_created

from afc import environment as env

logger = logging.getLogger(__name__)
# Each end finds out when the other's host has vanished, or a lost worker would keep an airport locked.
PROBING = {"keepalives_idle": 30, "keepalives_interval": 5, "keepalives_count": 3}


def database(default_path: os.PathLike[str]) -> dict[str, Any]:
    """The database's settings, from DATABASE_URL or else for the embedded SQLite file."""
    chosen: dict[str, Any] = {"ENGINE": "django.db.backends.sqlite3", "NAME": default_path}
    if address := env.DATABASE_URL.read(""):
        chosen = environ.Env.db_url_config(address)
    if chosen["ENGINE"].endswith("sqlite3"):
        # A deferred transaction that later writes fails at once with "database is locked"; an immediate one waits.
        options = {"transaction_mode": "IMMEDIATE", "timeout": 30, "init_command": "PRAGMA journal_mode=WAL"}
    else:
        options = {"connect_timeout": 5, **PROBING}
        connection_created.connect(_ask_server_to_probe)
    return {
        "CONN_MAX_AGE": 600,  # with it go the plans that the server has kept
        "CONN_HEALTH_CHECKS": True,
        **chosen,
        "OPTIONS": options | chosen.get("OPTIONS", {}),
    }


def _ask_server_to_probe(connection: BaseDatabaseWrapper, **_: Any) -> None:
    """By SET, since PgBouncer refuses the `options` start-up parameter."""
    if connection.vendor == "postgresql":
        with connection.wrap_database_errors, connection.connection.cursor() as cursor:
            cursor.execute("; ".join(f"SET tcp_{name} = {value}" for name, value in PROBING.items()))


def broker_url() -> str:
    """Kombu checks no certificate unless the URL says so, and redis-py before 6 no host name."""
    address = env.REDIS_URL.read("memory://localhost/")
    if address.startswith("rediss://"):
        given = dict(parse_qsl(urlsplit(address).query))
        unchecked = given.get("ssl_cert_reqs", "").lower().endswith("none")
        for option, value in {"ssl_cert_reqs": "required", "ssl_check_hostname": str(not unchecked).lower()}.items():
            if option not in given:
                address += f"{'&' if '?' in address else '?'}{option}={value}"
    return address


def mail(default_folder: os.PathLike[str]) -> dict[str, Any]:
    """The mail settings, from EMAIL_URL or else for writing each message to a folder."""
    address = env.EMAIL_URL.read("")
    if not address:
        return {"EMAIL_BACKEND": "django.core.mail.backends.filebased.EmailBackend", "EMAIL_FILE_PATH": default_folder}
    chosen = dict(environ.Env.email_url_config(address))
    if urlsplit(address).scheme == "smtps":  # django-environ takes it for STARTTLS
        chosen |= {"EMAIL_BACKEND": f"{__name__}.SmtpsBackend", "EMAIL_USE_SSL": True, "EMAIL_USE_TLS": False}
    return chosen


class SmtpsBackend(smtp.EmailBackend):
    """TLS from the first byte. A server that wants STARTTLS, which release 1.0 took smtps:// to mean, still gets it.

    Either way the certificate is checked before a password or a message is sent.
    """

    def open(self) -> bool | None:
        try:
            return super().open()
        except OSError as error:
            speaks_plainly = isinstance(error, ssl.SSLError) or not self.port  # with no port, 465 and then 25
            if not self.use_ssl or self.connection or isinstance(error, ssl.CertificateError) or not speaks_plainly:
                raise
        logger.warning("EMAIL_URL's server did not answer in TLS. Trying STARTTLS, for which write smtp+tls://")
        self.use_ssl, self.use_tls = False, True
        return super().open()
