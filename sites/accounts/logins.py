"""Begins and ends logins, and puts them on the record.

These events belong to no airport and no licensee, so only administrators and the account's own user read them.
"""

import logging
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.contrib import auth
from django.contrib.auth.backends import ModelBackend
from django.contrib.auth.models import User
from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.core import signing
from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone

from sites.audit.log import log
from sites.audit.models import Event
from sites.base.mail import absolute_url

logger = logging.getLogger(__name__)
PASSWORD, SINGLE_SIGN_ON, LINK = "password", "single sign-on", "one-time link"
ALL_ENDED = "login.ended_everywhere"
FAILURES_AN_HOUR = 10  # for one account: the record is never pruned, and strangers can fail at will
LINK_MINUTES = 10
# AFC is not told when the provider disables someone, so it asks again this often.
SINGLE_SIGN_ON_HOURS = 12
_LINK_SALT = "afc.login-link"


class PasswordlessBackend(ModelBackend):
    """Holds the logins that took no password, so that turning passwords off ends only the others."""

    def authenticate(self, *args: Any, **kwargs: Any) -> None:
        return None


def log_in(request: HttpRequest, user: User, method: str) -> None:
    backend = ModelBackend if method == PASSWORD else PasswordlessBackend
    auth.login(request, user, f"{backend.__module__}.{backend.__name__}")
    request.session["login_method"] = method
    request.session.set_expiry(None if method == PASSWORD else timezone.now() + timedelta(hours=SINGLE_SIGN_ON_HOURS))
    log(user, "login.succeeded", user, after=_how(request, method))


def log_failure(request: HttpRequest, user: User | None, method: str, reason: str) -> None:
    """Record a failed login. What was typed for an unknown name is kept nowhere, as it may be a password."""
    logger.info("A login by %s from %s failed: %s", method, request.META.get("REMOTE_ADDR"), reason)
    if user is None:
        return
    lately = Event.objects.about(user).filter(action="login.failed", at__gt=timezone.now() - timedelta(hours=1)).count()
    if lately == FAILURES_AN_HOUR - 1:
        reason += f" No more than {FAILURES_AN_HOUR} failures in an hour are recorded."
    if lately < FAILURES_AN_HOUR:
        log(None, "login.failed", user, after=_how(request, method), reason=reason)


def _how(request: HttpRequest, method: str) -> dict[str, str]:
    return {"method": method, "address": request.META.get("REMOTE_ADDR", "")}


def _last_ending(user: User) -> str:
    """Changes whenever all of the account's logins are ended. Links hold it, so that they end too."""
    return str(Event.objects.about(user).filter(action=ALL_ENDED).order_by("pk").values_list("pk").last() or "")


class ResetTokens(PasswordResetTokenGenerator):
    def _make_hash_value(self, user: Any, timestamp: int) -> str:
        return super()._make_hash_value(user, timestamp) + _last_ending(user)


def login_link(user: User) -> str:
    """An address that logs this user in, until it is LINK_MINUTES old or they have logged in."""
    return absolute_url(reverse("login-link", args=[signing.dumps([user.pk, _link_state(user)], salt=_LINK_SALT)]))


def user_of_link(secret: str) -> User | None:
    try:
        pk, state = signing.loads(secret, salt=_LINK_SALT, max_age=timedelta(minutes=LINK_MINUTES))
    except signing.BadSignature:
        return None
    user = User.objects.filter(pk=pk, is_active=True).first()
    return user if user and state == _link_state(user) else None


def _link_state(user: User) -> str:
    return f"{user.last_login.timestamp() if user.last_login else ''}/{_last_ending(user)}"


def template_context(request: HttpRequest) -> dict[str, Any]:
    return {
        "sso_name": settings.AFC_OIDC_NAME if settings.AFC_OIDC_ISSUER else "",
        "passwords_are_off": not settings.AFC_PASSWORDS,
    }
