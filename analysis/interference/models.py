"""The interference report."""

from typing import Self

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.urls import reverse

from sites.base.db import both_or_neither
from sites.base.prepared import PreparedQuerySet
from sites.base.versions import Versioned
from sites.models import Airport, Transmitter
from sites.people.access import Viewer, access_of


class InterferenceReportQuerySet(PreparedQuerySet["InterferenceReport"]):
    def visible_to(self, user: Viewer) -> Self:
        """The airport's overseers, and the owner of the receiver. A suspect's owner is not shown it."""
        return self.filter(access_of(user).scope(airport="airport", licensee="station__licensee"))

    def open(self) -> Self:
        return self.filter(resolved_at=None)

    def whole(self) -> Self:
        return self.select_related("airport", "station__licensee", "reported_by", "resolved_by")


class InterferenceReport(Versioned):
    """Interference heard on one receiver, the evidence so far, and in the end how it was resolved."""

    class Outcome(models.TextChoices):
        FIXED = "fixed", "The cause was found and fixed"
        ELSEWHERE = "elsewhere", "The cause is no station on file here"
        OWN_FAULT = "own_fault", "It was a fault in the receiver's own installation"
        STOPPED = "stopped", "It stopped, and no cause was found"

    airport = models.ForeignKey(Airport, models.PROTECT, related_name="interference_reports")
    station = models.ForeignKey(Transmitter, models.PROTECT, related_name="interference_reports")
    reported_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    reported_at = models.DateTimeField(auto_now_add=True)
    description = models.TextField()
    began_on = models.DateField(null=True)
    # Stations by id, since they can be renamed.
    heard = models.JSONField(default=list)
    ruled_out = models.JSONField(default=list)
    known_hz = models.JSONField(default=list)  # frequencies known to take part, on file or not
    pad_db = models.FloatField(null=True)
    drop_db = models.FloatField(null=True)

    outcome = models.CharField(max_length=20, choices=Outcome, blank=True)
    resolution = models.TextField(blank=True)
    culprits = models.JSONField(default=list)  # stations by id
    resolved_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    resolved_at = models.DateTimeField(null=True)
    last_suspects = models.JSONField(default=list)  # the ranking as it stood when the report was resolved

    objects = InterferenceReportQuerySet.as_manager()

    class Meta:
        constraints = [
            both_or_neither("pad_db", "drop_db"),
            models.CheckConstraint(
                name="a_resolved_report_has_an_outcome",
                condition=Q(resolved_at=None, outcome="") | (Q(resolved_at__isnull=False) & ~Q(outcome="")),
            ),
        ]

    def __str__(self) -> str:
        return f"Interference on {self.station.name} at {self.airport}"

    def get_absolute_url(self) -> str:
        return reverse("interference", args=[self.pk])

    @property
    def is_open(self) -> bool:
        return self.resolved_at is None

    @property
    def state(self) -> str:
        return "open" if self.is_open else "resolved"

    @property
    def heard_on_hz(self) -> int:
        return self.station.rx_frequency_hz or self.station.frequency_hz
