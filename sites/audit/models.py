"""The events of the audit log."""

from typing import Any, NoReturn, Self

from django.conf import settings
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.db.models import Q
from django.utils import timezone

from sites.base.prepared import PreparedQuerySet
from sites.people.access import Viewer, access_of

SHARED_SUBJECTS = ("licensee", "radiotype", "filtertype", "cabletype")
MEMBERSHIP_SUBJECTS = ("role", "invitation", "accessrequest")


def subject_type_of(subject: models.Model) -> str:
    """The model's name in lower case, except that a Transmitter is a station to users, as in actions and the API."""
    name = str(subject._meta.model_name)
    return "station" if name == "transmitter" else name


class EventIsPermanent(Exception):
    """Raised at an attempt to change or delete an event."""

    def __init__(self) -> None:
        super().__init__("An event in the audit log cannot be changed or deleted.")


class EventQuerySet(PreparedQuerySet["Event"]):
    def visible_to(self, user: Viewer) -> Self:
        """What belongs to no airport is read by whoever did it, and by all who may see or manage that kind of thing."""
        access = access_of(user)
        if access.is_administrator:
            return self
        subjects = (SHARED_SUBJECTS if access.is_overseer else ()) + (
            MEMBERSHIP_SUBJECTS if access.is_coordinator else ()
        )
        own_logins = Q(subject_type="user", subject_id=user.pk or 0, action__startswith="login.")
        elsewhere = Q(airport=None) & (Q(subject_type__in=subjects) | Q(actor_id=user.pk or 0) | own_logins)
        merged = Q(licensee__merged_into__in=access.licensee_ids) if access.is_member else Q()
        return self.filter(access.scope(airport="airport", licensee="licensee") | elsewhere | merged)

    def about(self, subject: models.Model) -> Self:
        return self.filter(subject_type=subject_type_of(subject), subject_id=subject.pk)

    def update(self, **values: Any) -> int:
        """Only an event's place in the feed can be written, and only once."""
        if values.keys() != {"position"}:
            raise EventIsPermanent
        return models.QuerySet.update(self.filter(position=None), **values)

    def delete(self) -> NoReturn:
        raise EventIsPermanent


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
    position = models.BigIntegerField(null=True, unique=True, editable=False)  # see sites.audit.feed

    objects = EventQuerySet.as_manager()

    class Meta:
        indexes = [models.Index(fields=["subject_type", "subject_id"])]

    def __str__(self) -> str:
        return f"{self.action}: {self.subject_name}"

    def save(self, *args: Any, **options: Any) -> None:
        if self.pk is not None:
            raise EventIsPermanent
        super().save(*args, **options)

    def delete(self, *args: Any, **options: Any) -> NoReturn:
        raise EventIsPermanent
