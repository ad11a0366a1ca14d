"""The environment variables that AFC reads, each declared with its check. A blank one is unset.

A value that cannot work is refused by name before anything starts. One that works but looks wrong gets a notice.
Tests hold this list against the manual and docker-compose.yml.
"""

import difflib
import ipaddress
import math
import os
import re
import secrets
import tempfile
import zoneinfo
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from email.utils import parseaddr
from pathlib import Path
from typing import Any, Generic, TypeVar
from urllib.parse import parse_qsl, urlsplit

from sites.errors import InputError

Value = TypeVar("Value")
Default = TypeVar("Default")
VARIABLES: "dict[str, Variable[Any]]" = {}


class BadSetting(InputError):
    """Not an ImproperlyConfigured, which manage.py would swallow and report as something else."""


@dataclass(frozen=True)
class Variable(Generic[Value]):
    """`parse` raises ValueError, and `doubt` returns a notice or nothing. Their words follow the variable's name."""

    name: str
    parse: Callable[[str], Value]
    doubt: Callable[[Value], str] = lambda _: ""

    def __post_init__(self) -> None:
        VARIABLES[self.name] = self

    def read(self, default: Default) -> Value | Default:
        typed = os.environ.get(self.name, "").strip()
        try:
            return self.parse(typed) if typed else default
        except ValueError as error:
            raise BadSetting(f"{self.name} {error}") from None


def refuse_bad_settings() -> None:
    """Check every variable, whether or not this install uses it, and name all that are bad at once."""
    faults = []
    for variable in VARIABLES.values():
        try:
            variable.read(None)
        except BadSetting as fault:
            faults.append(str(fault))
    if faults := faults or _login_faults():
        raise BadSetting("\n".join(faults))


def _login_faults() -> list[str]:
    """Settings for logging in that are good one by one and cannot work together."""
    needed = (OIDC_ISSUER, OIDC_CLIENT_ID, OIDC_CLIENT_SECRET)
    unset = [variable.name for variable in needed if not variable.read("")]
    if len(unset) < len(needed):
        return [f"{name} must be set too, for single sign-on." for name in unset]
    return ["AFC_PASSWORDS is off, so nobody could log in. Set AFC_OIDC_ISSUER."] if PASSWORDS.read("") == "off" else []


def notices() -> list[str]:
    """What is doubtful about the settings, misspelt names included."""
    given = [(variable, value) for variable in VARIABLES.values() if (value := variable.read(None)) is not None]
    found = [f"{variable.name} {doubt}" for variable, value in given if (doubt := variable.doubt(value))]
    for name in sorted(name for name in os.environ if name.startswith("AFC_") and name not in VARIABLES):
        for meant in difflib.get_close_matches(name, VARIABLES, 1, 0.85):
            found.append(f"{name} is no setting. Did you mean {meant}?")
    return found


def number(least: float = 0) -> Callable[[str], float]:
    def parse(typed: str) -> float:
        with suppress(ValueError):
            if least <= float(typed) < math.inf:
                return float(typed)
        raise ValueError(f"must be a number, {least:g} or more, not {typed!r}.")

    return parse


def one_of(*choices: str) -> Callable[[str], str]:
    def parse(typed: str) -> str:
        for choice in choices:
            if typed.lower() == choice.lower():
                return choice
        raise ValueError(f"must be one of {', '.join(choices)}.")

    return parse


def url(*schemes: str) -> Callable[[str], str]:
    """The message never repeats the value, which may hold a password."""

    def parse(typed: str) -> str:
        beginnings = tuple(f"{scheme}://" for scheme in schemes)
        if not typed.startswith(beginnings):
            raise ValueError(f"must begin with {' or '.join(beginnings)}")
        try:
            urlsplit(typed).port  # noqa: B018  (reading it checks it)
        except ValueError:
            raise ValueError("is not a valid URL. Percent-encode any / # ? or @ in a password.") from None
        return typed

    return parse


def _base_url(typed: str) -> str:
    address = url("https", "http")(typed).rstrip("/")
    if not urlsplit(address).hostname or any(urlsplit(address)[2:]):
        raise ValueError("must be a host with no path, such as https://afc.example.com")
    return address


def _issuer(typed: str) -> str:
    address = url("https", "http")(typed).removesuffix("/.well-known/openid-configuration").rstrip("/")
    parts = urlsplit(address)
    if not parts.hostname or parts.query or parts.fragment or parts.username or len(address) > 500:
        raise ValueError("must be the provider's issuer, such as https://login.example.com/realms/staff")
    if parts.scheme == "http" and parts.hostname not in ("localhost", "127.0.0.1", "::1"):
        raise ValueError("must begin with https:// unless the provider is on this machine.")
    return address


def _metrics_token(typed: str) -> str:
    if not re.fullmatch(r"[!-~]{16,}", typed):
        raise ValueError("must be 16 or more random letters, digits or signs, with no space.")
    return typed


def _redis_url(typed: str) -> str:
    parts = urlsplit(url("redis", "rediss")(typed))
    if not re.fullmatch(r"/?[0-9]*", parts.path):
        raise ValueError("must end with the number of a database, as in redis://host:6379/0")
    options = dict(parse_qsl(parts.query))
    # Kombu takes any other word for "check nothing".
    if not re.fullmatch("required|optional|none|CERT_(REQUIRED|OPTIONAL|NONE)", options.get("ssl_cert_reqs", "none")):
        raise ValueError("must have ssl_cert_reqs=required or ssl_cert_reqs=none, or neither.")
    for option in ("ssl_ca_certs", "ssl_certfile", "ssl_keyfile"):
        if option in options and not os.access(options[option], os.R_OK):
            raise ValueError(f"has {option}={options[option]}, which cannot be read.")
    return typed


def _unchecked_certificate(address: str) -> str:
    unchecked = re.search("[?&]ssl_(cert_reqs=(cert_)?none|check_hostname=false)", address, re.IGNORECASE)
    return "turns off the check of Redis's certificate, so another host could pose as it." if unchecked else ""


def _email_url(typed: str) -> str:
    schemes = ("smtp", "smtps", "smtp+tls", "smtp+ssl", "consolemail", "filemail", "memorymail", "dummymail")
    with suppress(ValueError):
        parts = urlsplit(typed)
        if parts.scheme in schemes and parts.port != 0 and (parts.hostname or "smtp" not in parts.scheme):
            return typed
    raise ValueError("must look like smtp+tls://user:password@host:587")


def _rate(typed: str) -> str:
    """Django REST framework reads only the period's first letter, so it would take a month for a minute."""
    if not re.fullmatch(r"0*[1-9][0-9]* */[smhd][a-z]*", typed):
        raise ValueError(f"must be a count above 0 for a sec, min, hour or day, such as 1800/min, not {typed!r}.")
    return typed


def _odd_period(rate: str) -> str:
    period = rate.partition("/")[2]
    taken = {"s": "second", "m": "minute", "h": "hour", "d": "day"}[period[0]]
    return "" if taken.startswith(period.removesuffix("s")) or period == "hr" else f"counts by the {taken}."


def _time_zone(typed: str) -> str:
    try:
        return zoneinfo.ZoneInfo(typed).key
    except (KeyError, OSError, ValueError):
        raise ValueError(f"must be a time zone such as America/Chicago, not {typed!r}.") from None


def _odd_host(hosts: list[str]) -> str:
    odd = [host for host in hosts if not re.fullmatch(r"\*|[\w.-]+|\[[0-9a-fA-F:.]+\]", host)]
    return f"has {odd[0]}, which matches nothing. Give names with no scheme or port, or .example.com" if odd else ""


def _networks(typed: str) -> list[str]:
    try:
        return [str(ipaddress.ip_network(part)) for part in typed.replace(",", " ").split()]
    except ValueError as error:
        raise ValueError(f"must list addresses or networks, such as 10.20.0.0/16: {error}.") from None


def _sender(typed: str) -> str:
    if not typed.isprintable() or not parseaddr(typed)[1]:
        raise ValueError("must be an e-mail address, such as AFC <afc@example.com>")
    return typed


def _tile_url(typed: str) -> str:
    try:
        urlsplit(typed)
    except ValueError:
        raise ValueError("is not a valid URL.") from None
    return typed


def _odd_tiles(address: str) -> str:
    usable = address.startswith(("https://", "http://", "/")) and all(part in address for part in ("{z}", "{x}", "y}"))
    return "" if usable else "should look like https://tiles.example.com/{z}/{x}/{y}.png"


DATA_DIR = Variable("AFC_DATA_DIR", Path)
DATABASE_URL = Variable("DATABASE_URL", url("postgres", "postgresql", "sqlite"))
REDIS_URL = Variable("REDIS_URL", _redis_url, _unchecked_certificate)
SECRET_KEY = Variable("AFC_SECRET_KEY", str, lambda key: "is short. Use 50 random characters." if len(key) < 50 else "")
BASE_URL = Variable("AFC_BASE_URL", _base_url)
ALLOWED_HOSTS = Variable("AFC_ALLOWED_HOSTS", lambda typed: typed.replace(",", " ").split(), _odd_host)
PROXIES = Variable("AFC_PROXIES", number())
HSTS_SECONDS = Variable("AFC_HSTS_SECONDS", number())
EMAIL_URL = Variable("EMAIL_URL", _email_url)
MAIL_FROM = Variable("AFC_MAIL_FROM", _sender, lambda sender: "" if "@" in sender else "has no @ and domain.")
TIME_ZONE = Variable("AFC_TIME_ZONE", _time_zone)
TILE_URL = Variable("AFC_TILE_URL", _tile_url, _odd_tiles)
TILE_CREDIT = Variable("AFC_TILE_CREDIT", str)
LOG_LEVEL = Variable("AFC_LOG_LEVEL", one_of("DEBUG", "INFO", "WARNING", "ERROR"))
JOB_SECONDS = Variable("AFC_JOB_SECONDS", number(least=1))
LOST_SECONDS = Variable("AFC_LOST_SECONDS", number(least=3))
QUIET_SECONDS = Variable("AFC_QUIET_SECONDS", number())
REQUESTS_A_MINUTE = Variable("AFC_REQUESTS_A_MINUTE", number())
WEBHOOK_NETWORKS = Variable("AFC_WEBHOOK_NETWORKS", _networks)
API_RATE = Variable("AFC_API_RATE", _rate, _odd_period)
OIDC_ISSUER = Variable("AFC_OIDC_ISSUER", _issuer)
OIDC_CLIENT_ID = Variable("AFC_OIDC_CLIENT_ID", str)
OIDC_CLIENT_SECRET = Variable("AFC_OIDC_CLIENT_SECRET", str)
OIDC_NAME = Variable("AFC_OIDC_NAME", str)
OIDC_ADMITS = Variable("AFC_OIDC_ADMITS", one_of("invited", "anyone"))
OIDC_TRUST_EMAIL = Variable("AFC_OIDC_TRUST_EMAIL", one_of("on", "off"))
PASSWORDS = Variable("AFC_PASSWORDS", one_of("on", "off"))
METRICS_TOKEN = Variable("AFC_METRICS_TOKEN", _metrics_token)


def data_folder() -> Path:
    """The folder that holds the embedded database, the secret key, safety backups, and mail when no server takes it."""
    folder = (DATA_DIR.read(None) or Path.home() / ".afc").expanduser().resolve()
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
