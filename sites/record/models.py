from typing import Self

from django.conf import settings
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.utils import timezone

from sites.people.access import Viewer, access_of


class EventQuerySet(models.QuerySet["Event"]):
    def visible_to(self, user: Viewer) -> Self:
        return self.filter(access_of(user).scope(airport="airport", licensee="licensee"))


class Event(models.Model):
    """One change or decision: who, when, before, after and why. Never edited and never deleted."""

    at = models.DateTimeField(default=timezone.now)
    actor = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    action = models.CharField(max_length=50)  # such as "station.changed"
    subject_type = models.CharField(max_length=50)
    subject_id = models.BigIntegerField()
    subject_name = models.CharField(max_length=300)
    airport = models.ForeignKey("sites.Airport", models.PROTECT, null=True, related_name="events")
    licensee = models.ForeignKey("sites.Licensee", models.PROTECT, null=True, related_name="events")  # may read it
    before = models.JSONField(null=True, encoder=DjangoJSONEncoder)
    after = models.JSONField(null=True, encoder=DjangoJSONEncoder)
    reason = models.TextField(blank=True)

    objects = EventQuerySet.as_manager()

    class Meta:
        indexes = [models.Index(fields=["subject_type", "subject_id"])]

    def __str__(self) -> str:
        return f"{self.action}: {self.subject_name}"
