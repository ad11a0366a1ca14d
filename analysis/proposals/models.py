from typing import Self

from django.conf import settings
from django.db import models

from sites.models import Airport, Licensee
from sites.people.access import Viewer, access_of
from sites.versions import Versioned


class ProposalQuerySet(models.QuerySet["Proposal"]):
    def visible_to(self, user: Viewer) -> Self:
        return self.filter(access_of(user).scope(airport="airport", licensee="licensee"))


class Proposal(Versioned):
    class State(models.TextChoices):
        DRAFT = "draft"
        SUBMITTED = "submitted"
        CHANGES_REQUESTED = "changes_requested"
        APPROVED = "approved"
        REJECTED = "rejected"
        WITHDRAWN = "withdrawn"
        INSTALLED = "installed"
        DECOMMISSIONED = "decommissioned"

    airport = models.ForeignKey(Airport, models.PROTECT, related_name="proposals")
    licensee = models.ForeignKey(Licensee, models.PROTECT, related_name="proposals")
    title = models.CharField(max_length=200)
    state = models.CharField(max_length=20, choices=State, default=State.DRAFT, db_index=True)
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    submitted_at = models.DateTimeField(null=True)
    study = models.ForeignKey("analysis.Study", models.PROTECT, null=True, related_name="+")  # the latest

    objects = ProposalQuerySet.as_manager()

    def __str__(self) -> str:
        return self.title


class Revision(models.Model):
    proposal = models.ForeignKey(Proposal, models.PROTECT, related_name="revisions")
    number = models.PositiveIntegerField()
    stations = models.JSONField(default=list)  # station-table rows that are added or changed
    removals = models.JSONField(default=list)  # names of stations
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["proposal", "number"], name="one_revision_of_a_number")]

    def __str__(self) -> str:
        return f"{self.proposal}, revision {self.number}"
