"""A webhook, and the log of its deliveries."""

from datetime import datetime
from typing import Self
from urllib.parse import urlsplit

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone

from sites.audit.models import Event
from sites.base.prepared import PreparedQuerySet
from sites.base.versions import Versioned
from sites.people.access import Viewer, access_of

MAX_URL_LENGTH = 500


class WebhookQuerySet(PreparedQuerySet["Webhook"]):
    def visible_to(self, user: Viewer) -> Self:
        return self if access_of(user).is_administrator else self.filter(owner_id=user.pk or 0)

    def live(self) -> Self:
        return self.filter(active=True, owner__is_active=True)


class Webhook(Versioned):
    """A reader of the feed that AFC runs for its owner. The feed is its queue, so it has only a cursor."""

    class State(models.TextChoices):
        ACTIVE = "active"
        FAILING = "failing"
        PAUSED = "paused"
        OWNER_DISABLED = "owner_disabled", "Owner disabled"

    owner = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="webhooks")
    target_url = models.CharField(max_length=MAX_URL_LENGTH)
    actions = models.JSONField(default=list, blank=True)  # like "study.done" or "proposal.*"; none means all
    secret = models.CharField(max_length=100)  # signing needs it whole, so it cannot be kept as a digest
    active = models.BooleanField(default=True)
    created_at = models.DateTimeField(default=timezone.now)
    cursor = models.BigIntegerField(default=0)  # every event up to here was delivered, or was not for it
    failures = models.PositiveIntegerField(default=0)  # in a row
    due_at = models.DateTimeField(default=timezone.now)
    claimed_until = models.DateTimeField(default=timezone.now)  # one sender at a time keeps the order

    objects = WebhookQuerySet.as_manager()

    def __str__(self) -> str:
        """Only the host, since a path may hold the receiver's own secret."""
        return urlsplit(self.target_url).netloc

    def get_absolute_url(self) -> str:
        return reverse("webhook", args=[self.pk])

    @property
    def state(self) -> "Webhook.State":
        if not self.owner.is_active:
            return self.State.OWNER_DISABLED
        if not self.active:
            return self.State.PAUSED
        return self.State.FAILING if self.failures else self.State.ACTIVE

    @property
    def retry_at(self) -> datetime | None:
        return self.due_at if self.state == self.State.FAILING else None


class WebhookDelivery(models.Model):
    """One attempt to deliver one event. The receiver's body is never read, so the log cannot show it."""

    webhook = models.ForeignKey(Webhook, models.CASCADE, related_name="deliveries")
    event = models.ForeignKey(Event, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now, db_index=True)
    attempt = models.PositiveIntegerField()
    status_code = models.PositiveSmallIntegerField(null=True)
    error = models.CharField(max_length=500, blank=True)
    duration_ms = models.PositiveIntegerField()

    class Meta:
        verbose_name_plural = "webhook deliveries"

    def __str__(self) -> str:
        return f"Event {self.event_id} to {self.webhook}"

    @property
    def delivered(self) -> bool:
        return not self.error
