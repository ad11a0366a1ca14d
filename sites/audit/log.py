"""Writes the audit log. Call these in the transaction that makes the change."""

from collections.abc import Iterable
from typing import Any

from django.contrib.auth.models import User
from django.db.models import Model

from sites.audit.models import Event, subject_type_of
from sites.base.db import insert_all


def event(
    actor: User | None,
    action: str,
    subject: Model,
    *,
    airport_id: int | None = None,
    licensee_id: int | None = None,
    before: Any = None,
    after: Any = None,
    reason: str = "",
) -> Event:
    """An unsaved event. The airport's overseers and the licensee's members can read all of it."""
    return Event(
        actor=actor,
        action=action,
        subject_type=subject_type_of(subject),
        subject_id=subject.pk,
        subject_name=str(subject)[:300],
        airport_id=airport_id,
        licensee_id=licensee_id,
        before=before,
        after=after,
        reason=reason,
    )


def log_all(events: Iterable[Event]) -> None:
    insert_all(list(events))


def log(actor: User | None, action: str, subject: Model, **details: Any) -> None:
    """Write one event. It takes the arguments of `event`."""
    log_all([event(actor, action, subject, **details)])
