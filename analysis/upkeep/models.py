"""A round of studies, each airport's turn in it, and the reminders of licences."""

from functools import cached_property
from typing import Self

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils import timezone

from sites.base.jobs.models import PENDING, Job
from sites.base.prepared import PreparedQuerySet
from sites.people.access import Viewer, access_of


class StudyRoundQuerySet(PreparedQuerySet["StudyRound"]):
    def visible_to(self, user: Viewer) -> Self:
        access = access_of(user)
        if access.is_administrator:
            return self
        return self.filter(requested_by=user.pk) if access.is_coordinator else self.none()


class StudyRound(models.Model):
    """One request to study many airports again."""

    requested_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    airport_count = models.PositiveIntegerField()

    objects = StudyRoundQuerySet.as_manager()

    def __str__(self) -> str:
        return f"Round {self.pk} of studies"

    @cached_property
    def finished_count(self) -> int:
        return self.airport_count - self.turns.pending().count()

    @property
    def is_pending(self) -> bool:
        return self.finished_count < self.airport_count

    @cached_property
    def failures(self) -> list[tuple[str, str]]:
        """Each airport's code, with the reason."""
        failed = self.turns.filter(Q(status=Job.Status.FAILED) | Q(study__status=Job.Status.FAILED))
        rows = failed.order_by("airport__code").values_list("airport__code", "error", "study__error")
        return [(code, own or of_study) for code, own, of_study in rows]


class RoundTurnQuerySet(PreparedQuerySet["RoundTurn"]):
    def pending(self) -> Self:
        return self.filter(Q(status__in=PENDING) | Q(study__status__in=PENDING))


class RoundTurn(Job):
    """An airport's place in a round. Its snapshot is taken by a worker when its turn comes, not by the request."""

    runner = "analysis.upkeep.tasks"

    round = models.ForeignKey(StudyRound, models.CASCADE, related_name="turns")
    airport = models.ForeignKey("sites.Airport", models.CASCADE, related_name="+")
    study = models.ForeignKey("analysis.Study", models.CASCADE, null=True, related_name="+")

    objects = RoundTurnQuerySet.as_manager()

    def __str__(self) -> str:
        return f"{self.airport} in {self.round}"


class LicenceReminder(models.Model):
    """A station's holder has been written to about this expiry date."""

    station = models.ForeignKey("sites.Transmitter", models.CASCADE, related_name="+")
    expires_on = models.DateField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["station", "expires_on"], name="one_reminder_of_an_expiry")]

    def __str__(self) -> str:
        return f"The licence of {self.station} expires on {self.expires_on}"
