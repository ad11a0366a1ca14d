"""Making and changing webhooks, from a page or the API. Whoever may see a webhook may change it."""

import base64
import re
import secrets
from collections.abc import Mapping
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from sites.audit.feed import place_new_events, require_cursor
from sites.audit.log import log
from sites.audit.webhooks.addresses import check_target
from sites.audit.webhooks.models import Webhook
from sites.base.mail import absolute_url, queue_mail
from sites.base.values.text import quoted
from sites.base.versions import Seen, StateError, require_version, write_fields
from sites.errors import FieldErrors, InputError

MAX_WEBHOOKS = 10  # of one user
MAX_ACTIONS = 50
_ACTION = re.compile(r"[a-z_]{1,40}\.([a-z_]{1,40}|\*)")


@transaction.atomic
def add_webhook(values: Mapping[str, Any], *, actor: User) -> Webhook:
    """Make a webhook that gets what happens from here on, or else all since the `cursor` given."""
    _check(values)
    if actor.webhooks.count() >= MAX_WEBHOOKS:
        raise InputError(f"A user can have {MAX_WEBHOOKS} webhooks at most. Delete one first.")
    webhook = Webhook.objects.create(owner=actor, secret=_new_secret(), **{"cursor": place_new_events(), **values})
    log(actor, "webhook.created", webhook, after=_facts(webhook))
    return webhook


@transaction.atomic
def change_webhook(webhook: Webhook, values: Mapping[str, Any], *, actor: User, seen: Seen = None) -> None:
    """Change the fields that are given. A failing webhook is then tried again at once."""
    _check(values)
    _lock(webhook, seen)
    if changes := {name: value for name, value in values.items() if value != getattr(webhook, name)}:
        before = _facts(webhook)
        write_fields(webhook, changes | {"failures": 0, "due_at": timezone.now()})
        log(actor, "webhook.changed", webhook, before=before, after=_facts(webhook))


@transaction.atomic
def replace_secret(webhook: Webhook, *, actor: User, seen: Seen = None) -> None:
    _lock(webhook, seen)
    write_fields(webhook, {"secret": _new_secret()})
    log(actor, "webhook.secret_replaced", webhook)


@transaction.atomic
def try_webhook(webhook: Webhook, *, actor: User, seen: Seen = None) -> None:
    """Try a failing webhook again at once, or give a working one the event `webhook.tested`."""
    _lock(webhook, seen)
    if webhook.state == Webhook.State.FAILING:
        webhook.due_at = timezone.now()
        webhook.save(update_fields=["due_at"])
    elif webhook.state != Webhook.State.ACTIVE:
        raise StateError("Nothing is sent while a webhook is paused, or its owner is disabled.")
    elif actor.pk != webhook.owner_id:
        raise StateError("Only its owner can send a test, since the event is theirs alone to see.")
    else:
        log(actor, "webhook.tested", webhook)


@transaction.atomic
def delete_webhook(webhook: Webhook, *, actor: User, seen: Seen = None) -> None:
    _lock(webhook, seen)
    log(actor, "webhook.deleted", webhook, before=_facts(webhook))
    webhook.delete()


def tell_owner(webhook: Webhook, news: str, text: str) -> None:
    link = absolute_url(webhook.get_absolute_url())
    queue_mail([webhook.owner.email], f"Your webhook to {webhook} {news}", f"{text}\n\n{link}\n")


def _lock(webhook: Webhook, seen: Seen) -> None:
    try:
        webhook.refresh_from_db(from_queryset=Webhook.objects.select_for_update())
    except Webhook.DoesNotExist:
        raise StateError("That webhook has just been deleted.") from None
    require_version(webhook, seen)


def _check(values: Mapping[str, Any]) -> None:
    errors = {}
    for name, check in (("target_url", check_target), ("actions", _check_actions), ("cursor", _check_cursor)):
        try:
            if name in values:
                check(values[name])
        except InputError as error:
            errors[name] = str(error)
    if errors:
        raise FieldErrors(errors)


def _check_actions(actions: Any) -> None:
    if not isinstance(actions, list) or len(actions) > MAX_ACTIONS:
        raise InputError(f"Give a list of {MAX_ACTIONS} actions at most.")
    for action in actions:
        if not (isinstance(action, str) and _ACTION.fullmatch(action)):
            raise InputError(f"{quoted(action)} is not written like study.done or proposal.*.")


def _check_cursor(cursor: Any) -> None:
    try:
        require_cursor(cursor, place_new_events())
    except FieldErrors as error:
        raise InputError(error.errors["since"][0]) from None


def _facts(webhook: Webhook) -> dict[str, Any]:
    return {"host": str(webhook), "actions": webhook.actions, "active": webhook.active, "cursor": webhook.cursor}


def _new_secret() -> str:
    return f"whsec_{base64.b64encode(secrets.token_bytes(32)).decode()}"
