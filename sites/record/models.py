from typing import Any, NoReturn, Self

from django.conf import settings
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.db.models import Q
from django.utils import timezone

from sites.people.access import Viewer, access_of

EQUIPMENT_SUBJECTS = ("radiotype", "filtertype", "cabletype")


class RecordIsPermanent(Exception):
    def __init__(self) -> None:
        super().__init__("An event on the record cannot be changed or deleted.")


class EventQuerySet(models.QuerySet["Event"]):
    def visible_to(self, user: Viewer) -> Self:
        """Licensees and the catalogue belong to no airport, so everyone who oversees one reads their history."""
        access = access_of(user)
        if access.is_administrator:
            return self
        shared = Q(subject_type__in=["licensee", *EQUIPMENT_SUBJECTS] if access.is_overseer else [])
        return self.filter(access.scope(airport="airport", licensee="licensee") | shared)

    def about(self, subject: models.Model) -> Self:
        return self.filter(subject_type=subject._meta.model_name, subject_id=subject.pk)

    def update(self, **values: Any) -> int:
        """Only an event's place in the feed can be written, and only once."""
        if values.keys() != {"position"}:
            raise RecordIsPermanent
        return models.QuerySet.update(self.filter(position=None), **values)

    def delete(self) -> NoReturn:
        raise RecordIsPermanent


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
    position = models.BigIntegerField(null=True, unique=True, editable=False)  # see sites.record.feed

    objects = EventQuerySet.as_manager()

    class Meta:
        indexes = [models.Index(fields=["subject_type", "subject_id"])]

    def __str__(self) -> str:
        return f"{self.action}: {self.subject_name}"

    def save(self, *args: Any, **options: Any) -> None:
        if self.pk is not None:
            raise RecordIsPermanent
        super().save(*args, **options)

    def delete(self, *args: Any, **options: Any) -> NoReturn:
        raise RecordIsPermanent
