"""After approval: what is reserved, its inspection, and taking it down again."""

from typing import Self

from django.conf import settings
from django.db import models

from analysis.proposals.models.proposal import Proposal
from sites.base.prepared import PreparedQuerySet
from sites.models import Airport, Transmitter
from sites.people.access import Viewer, access_of


class ReservationQuerySet(PreparedQuerySet["Reservation"]):
    def awaiting_inspection(self, airport: Airport) -> Self:
        return self.filter(proposal__airport=airport, proposal__state=Proposal.State.APPROVED)


class Reservation(models.Model):
    """What an approval promises for one station. It follows the station through a change of name."""

    class Action(models.TextChoices):
        ADD = "add"
        CHANGE = "change"
        REMOVE = "remove"
        FIT = "fit"

    proposal = models.ForeignKey(Proposal, models.PROTECT, related_name="reservations")
    station = models.ForeignKey(Transmitter, models.PROTECT, related_name="reservations")
    action = models.CharField(max_length=10, choices=Action)
    before = models.JSONField()  # its row in the inventory once the approval was made
    after = models.JSONField()  # its row as approved
    # The columns that were built otherwise. For a fitting, the `filters` and `radio` that were really fitted.
    built = models.JSONField(default=dict)

    objects = ReservationQuerySet.as_manager()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.get_action_display()} {self.station}"


class Inspection(models.Model):
    """The answers to an approved proposal's checklist: the coordinator's, and apart from them the installer's."""

    proposal = models.OneToOneField(Proposal, models.PROTECT, related_name="inspection")
    answers = models.JSONField(default=dict)  # "yes", "no" or "n/a" by the key of a checklist item
    notes = models.TextField(blank=True)
    inspected_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    saved_at = models.DateTimeField(null=True)

    installer_answers = models.JSONField(default=dict)
    installer_notes = models.TextField(blank=True)
    ready_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    ready_at = models.DateTimeField(null=True)  # None again once it is sent back
    sent_back_for = models.TextField(blank=True)  # the coordinator's reason, until the work is ready again
    # The latest study of work that was built otherwise than approved.
    study = models.ForeignKey("analysis.Study", models.PROTECT, null=True, related_name="+")

    def __str__(self) -> str:
        return f"Inspection of {self.proposal}"


class RemovalTaskQuerySet(PreparedQuerySet["RemovalTask"]):
    def visible_to(self, user: Viewer) -> Self:
        return self.filter(access_of(user).scope(airport="proposal__airport", licensee="proposal__licensee"))

    def open(self) -> Self:
        """Marking the antenna as removed in the inventory settles the task too."""
        return self.filter(done_at=None, station__antenna__removed_on=None)


class RemovalTask(models.Model):
    """A decommissioned station's antenna and cable have to come down (§1.2, §1.3)."""

    proposal = models.ForeignKey(Proposal, models.PROTECT, related_name="removal_tasks")
    station = models.ForeignKey(Transmitter, models.PROTECT, related_name="+")
    text = models.TextField()
    created_at = models.DateTimeField(auto_now_add=True)
    done_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    done_at = models.DateTimeField(null=True)

    objects = RemovalTaskQuerySet.as_manager()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.text

    @property
    def is_done(self) -> bool:
        return self.done_at is not None or self.station.antenna.removed_on is not None
