"""Reads settings from the environment and the data folder. A blank variable is unset; a bad one is refused by name."""

import math
import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import environ
from django.core.exceptions import ImproperlyConfigured

from sites.errors import InputError


class BadSetting(InputError):
    """Not an ImproperlyConfigured, which manage.py would swallow and report as something else."""


def text(name: str, default: str = "") -> str:
    return os.environ.get(name, "").strip() or default


def number(name: str, default: float, *, least: float = 0) -> float:
    try:
        value = float(text(name, str(default)))
    except ValueError:
        value = math.nan
    if not least <= value < math.inf:
        raise BadSetting(f"{name} must be a number, {least:g} or more, not {text(name)!r}.")
    return value


def one_of(name: str, default: str, choices: tuple[str, ...]) -> str:
    value = text(name, default).upper()
    if value not in choices:
        raise BadSetting(f"{name} must be one of {', '.join(choices)}.")
    return value


def url(name: str, schemes: tuple[str, ...], default: str = "") -> str:
    """The message never repeats the value, which may hold a password."""
    value = text(name, default)
    if value and not value.startswith(tuple(f"{scheme}://" for scheme in schemes)):
        raise BadSetting(f"{name} must begin with {' or '.join(f'{scheme}://' for scheme in schemes)}")
    try:
        urlsplit(value).port  # noqa: B018  (reading it checks it)
    except ValueError:
        raise BadSetting(f"{name} is not a valid URL. Percent-encode any / # ? or @ in a password.") from None
    return value


def base_url() -> str:
    value = url("AFC_BASE_URL", ("https", "http"), "http://127.0.0.1:8000").rstrip("/")
    if not urlsplit(value).hostname or any(urlsplit(value)[2:]):
        raise BadSetting("AFC_BASE_URL must be a host with no path, such as https://afc.example.com")
    return value


def database(default_path: os.PathLike[str]) -> dict[str, Any]:
    """The database's settings, from DATABASE_URL or else for the embedded SQLite file."""
    chosen: dict[str, Any] = {"ENGINE": "django.db.backends.sqlite3", "NAME": default_path}
    if address := url("DATABASE_URL", ("postgres", "postgresql", "sqlite")):
        chosen = environ.Env.db_url_config(address)
    if chosen["ENGINE"].endswith("sqlite3"):
        # A deferred transaction that later writes fails at once with "database is locked"; an immediate one waits.
        options = {"transaction_mode": "IMMEDIATE", "timeout": 30, "init_command": "PRAGMA journal_mode=WAL"}
    else:
        # Each end finds out when the other's host has vanished, or a lost worker would keep an airport locked.
        probing = {"keepalives_idle": 30, "keepalives_interval": 5, "keepalives_count": 3}
        from_server = " ".join(f"-c tcp_{name}={value}" for name, value in probing.items())
        options = {"connect_timeout": 5, **probing, "options": from_server}
    return {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True, **chosen, "OPTIONS": options | chosen.get("OPTIONS", {})}


def mail(default_folder: os.PathLike[str]) -> dict[str, Any]:
    """The mail settings, from EMAIL_URL or else for writing each message to a folder."""
    if not text("EMAIL_URL"):
        return {"EMAIL_BACKEND": "django.core.mail.backends.filebased.EmailBackend", "EMAIL_FILE_PATH": default_folder}
    try:
        return dict(environ.Env.email_url_config(text("EMAIL_URL")))
    except (ImproperlyConfigured, ValueError):
        raise BadSetting("EMAIL_URL must look like smtp+tls://user:password@host:587") from None


def data_folder() -> Path:
    """The folder that holds the embedded database, the secret key, safety backups, and mail when no server takes it."""
    folder = Path(os.environ.get("AFC_DATA_DIR") or Path.home() / ".afc").expanduser().resolve()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise BadSetting(f"The data folder {folder} cannot be made: {error.strerror}. Set AFC_DATA_DIR.") from None
    return folder


def secret_key(folder: Path) -> str:
    """The install's secret key, made on first use."""
    path = folder / "secret_key"
    if not path.exists():
        # Linked into place whole, so that two processes starting together end with one key.
        with tempfile.NamedTemporaryFile("w", dir=folder) as draft, suppress(FileExistsError):
            draft.write(secrets.token_urlsafe(48))
            draft.flush()
            os.fsync(draft.fileno())
            os.link(draft.name, path)
    return path.read_text().strip()
