"""Delivers each webhook's events in order. A sweeper starts it on threads of its own, so no study waits for it."""

import json
import logging
import threading
import time
from datetime import datetime, timedelta
from http import HTTPStatus

from django.db import connection, transaction
from django.db.models import Q
from django.utils import timezone
from standardwebhooks import Webhook as Signer

from sites.audit.api import EventSerializer
from sites.audit.feed import RESTORED, place_new_events
from sites.audit.log import log
from sites.audit.models import Event, subject_type_of
from sites.audit.webhooks.models import Webhook, WebhookDelivery, WebhookQuerySet
from sites.audit.webhooks.services import tell_owner
from sites.audit.webhooks.transport import post
from sites.base.mail import absolute_url
from sites.errors import InputError
from sites.people.access import access_of

logger = logging.getLogger(__name__)
RETRY_SECONDS = (5, 30, 120, 600, 1800, 3600)  # and the last again, for as long as it takes
CLAIM = timedelta(seconds=60)  # well past one attempt; a sender that dies holds its webhook up this long
TURN_SECONDS = 10  # then a webhook with a backlog lets the others have its thread
SENDERS = 8  # in each process
LOG_KEPT_FOR = timedelta(days=30)
_senders: dict[int, threading.Thread] = {}


def start_due_webhooks() -> None:
    """Start a sender for each webhook that has events to look at, as far as threads are free."""
    for pk in [pk for pk, thread in _senders.items() if not thread.is_alive()]:
        del _senders[pk]
    if not _due().exists():
        return
    behind = _due().filter(cursor__lt=place_new_events()).exclude(pk__in=list(_senders))
    for pk in behind.order_by("claimed_until").values_list("pk", flat=True)[: SENDERS - len(_senders)]:
        _senders[pk] = threading.Thread(target=_send_on_a_thread, args=[pk], name="webhook", daemon=True)
        _senders[pk].start()


def _due() -> WebhookQuerySet:
    now = timezone.now()
    return Webhook.objects.live().filter(due_at__lte=now, claimed_until__lte=now)


def _send_on_a_thread(pk: int) -> None:
    try:
        deliver_events(pk)
    except Exception:  # its claim runs out, and the event is sent again
        logger.exception("Webhook %s could not be served", pk)
    finally:
        connection.close()


def deliver_events(pk: int) -> None:
    """Take one turn at a webhook, if it is due and no other sender has it."""
    now, turn_ends = timezone.now(), time.monotonic() + TURN_SECONDS
    until: datetime | None = now + CLAIM
    # With no join, PostgreSQL checks the condition again on a row that another sender has just claimed.
    if not Webhook.objects.filter(pk=pk, due_at__lte=now, claimed_until__lte=now).update(claimed_until=until):
        return
    last = place_new_events()
    while until and time.monotonic() < turn_ends:
        # Read afresh for each event, with its owner's roles as they are at this moment.
        webhook = Webhook.objects.live().select_related("owner").filter(pk=pk, claimed_until=until).first()
        if webhook is None or webhook.due_at > timezone.now() or webhook.cursor >= last:
            break
        event = _next_event(webhook, last)
        if event is None:
            _as_read(webhook).update(cursor=last)
            break
        until = _record(webhook, _attempt(webhook, event))
    if until:
        Webhook.objects.filter(pk=pk, claimed_until=until).update(claimed_until=timezone.now())


def _next_event(webhook: Webhook, last: int) -> Event | None:
    """Every receiver hears of a restore, as every reader of the feed does: it may have undone what they were told."""
    events = Event.objects.visible_to(webhook.owner)
    if webhook.actions:
        wanted = Q(action="webhook.tested", subject_type=subject_type_of(webhook), subject_id=webhook.pk)
        for action in webhook.actions:
            wanted |= Q(action__startswith=action[:-1]) if action.endswith("*") else Q(action=action)
        events = events.filter(wanted)
    due = (events | Event.objects.filter(action=RESTORED)).filter(position__gt=webhook.cursor, position__lte=last)
    event = due.select_related("actor", "airport").order_by("position").first()
    if event and event.action == RESTORED and not access_of(webhook.owner).is_administrator:
        event.after = None  # it names the database
    return event


def message_id(event: Event) -> str:
    """The same at each attempt. It holds the time, since a restored database gives an id out a second time."""
    return f"evt_{event.pk}_{round(event.at.timestamp() * 1000)}"


def _attempt(webhook: Webhook, event: Event) -> WebhookDelivery:
    data = dict(EventSerializer(event, context={"request": None}).data)
    data["url"] = absolute_url(data["url"])
    body = json.dumps({"type": event.action, "timestamp": data["at"], "cursor": event.position, "data": data})
    delivery, started = WebhookDelivery(webhook=webhook, event=event, attempt=webhook.failures + 1), time.monotonic()
    headers = {
        "Content-Type": "application/json",
        "User-Agent": "AFC",
        "webhook-id": message_id(event),
        "webhook-timestamp": str(int(delivery.at.timestamp())),
        "webhook-signature": Signer(webhook.secret).sign(message_id(event), delivery.at, body),
    }
    try:
        delivery.status_code = status = post(webhook.target_url, body.encode(), headers)
    except InputError as error:
        delivery.error = str(error)[:500]
    else:
        if not 200 <= status < 300:
            delivery.error = f"It answered {status}.{' Redirects are not followed.' * (300 <= status < 400)}"
    delivery.duration_ms = round((time.monotonic() - started) * 1000)
    return delivery


def _as_read(webhook: Webhook) -> WebhookQuerySet:
    """The row, unless it was edited or went to another sender meanwhile. Then the event is simply sent again."""
    return Webhook.objects.filter(pk=webhook.pk, version=webhook.version, claimed_until=webhook.claimed_until)


@transaction.atomic
def _record(webhook: Webhook, delivery: WebhookDelivery) -> datetime | None:
    """Log an attempt, and move on or put the next one off. Gives the end of the renewed claim, if it still holds."""
    row, now = Webhook.objects.filter(pk=webhook.pk), timezone.now()
    if not row.select_for_update().values_list("pk"):
        return None
    delivery.save()
    if delivery.delivered:
        _as_read(webhook).update(cursor=delivery.event.position, failures=0)
    else:
        wait = timedelta(seconds=RETRY_SECONDS[min(delivery.attempt, len(RETRY_SECONDS)) - 1])
        if _as_read(webhook).update(failures=delivery.attempt, due_at=now + wait):
            _after_failure(webhook, delivery)
    return now + CLAIM if row.filter(claimed_until=webhook.claimed_until).update(claimed_until=now + CLAIM) else None


def _after_failure(webhook: Webhook, delivery: WebhookDelivery) -> None:
    if delivery.status_code == HTTPStatus.GONE:  # by the standard, the receiver wants no more
        _as_read(webhook).update(active=False, version=webhook.version + 1)
        log(None, "webhook.changed", webhook, before={"active": True}, after={"active": False}, reason=delivery.error)
        subject, sequel = "is paused", "Its events wait until you resume it."
    elif delivery.attempt == len(RETRY_SECONDS):
        subject, sequel = "is failing", "AFC tries again every hour, and its events wait."
    else:
        return
    tell_owner(webhook, subject, f"An event was not delivered. {delivery.error} {sequel}")


def prune_deliveries() -> None:
    WebhookDelivery.objects.filter(at__lt=timezone.now() - LOG_KEPT_FOR).delete()
