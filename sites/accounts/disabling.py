"""Ends a disabled user's logins, tokens, links and webhooks for good."""

from collections.abc import Collection
from typing import Any

from django.contrib.auth import SESSION_KEY
from django.contrib.auth.models import User
from django.contrib.sessions.backends.db import SessionStore
from django.contrib.sessions.models import Session
from django.db import transaction
from django.db.models import F
from django.utils import timezone

from sites.accounts.logins import ALL_ENDED
from sites.audit.log import log

REASON = "The account was disabled."


def end_access_on_change(instance: User, raw: bool, update_fields: Collection[str] | None, **_: Any) -> None:
    """Runs before any user is saved.

    Enabling ends them too, for an account that was disabled by SQL or by release 1.0, or in the midst of a login.
    """
    if raw or instance.pk is None or (update_fields is not None and "is_active" not in update_fields):
        return
    if User.objects.filter(pk=instance.pk).exclude(is_active=instance.is_active).exists():
        _end_access(instance)


@transaction.atomic
def _end_access(user: User) -> None:
    now, store = timezone.now(), SessionStore()
    stored = Session.objects.filter(expire_date__gt=now).values_list("pk", "session_data")
    sessions = [key for key, data in stored.iterator() if store.decode(data).get(SESSION_KEY) == str(user.pk)]
    Session.objects.filter(pk__in=sessions).delete()
    for token in user.api_tokens.filter(revoked_at=None):
        token.revoked_at = now
        token.save(update_fields=["revoked_at"])
        log(None, "token.revoked", token, reason=REASON)
    for webhook in user.webhooks.filter(active=True):
        user.webhooks.filter(pk=webhook.pk).update(active=False, version=F("version") + 1)
        log(None, "webhook.changed", webhook, before={"active": True}, after={"active": False}, reason=REASON)
    log(None, ALL_ENDED, user, after={"logins": len(sessions)}, reason=REASON)


@transaction.atomic
def set_enabled(user: User, enabled: bool, reason: str) -> None:
    """Enable or disable an account for the operator, on the record."""
    if user.is_active != enabled:
        user.is_active = enabled
        user.save(update_fields=["is_active"])
        log(None, "user.changed", user, before={"active": not enabled}, after={"active": enabled}, reason=reason)
