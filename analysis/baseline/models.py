"""Accepted conflicts. They are held by their findings' keys, so they outlive the studies that showed them."""

from typing import Self

from django.conf import settings
from django.db import models

from analysis.studies.models import FindingQuerySet, Study
from sites.base.prepared import PreparedManager, PreparedQuerySet
from sites.models import Airport
from sites.people.access import Viewer, access_of


class ConflictAcceptanceQuerySet(PreparedQuerySet["ConflictAcceptance"]):
    def visible_to(self, user: Viewer) -> Self:
        return self.filter(access_of(user).scope(airport="airport"))


class ConflictAcceptance(models.Model):
    """A coordinator's decision to live with some conflicts until a review date."""

    airport = models.ForeignKey(Airport, models.PROTECT, related_name="conflict_acceptances")
    reason = models.TextField()
    review_on = models.DateField()
    accepted_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    accepted_at = models.DateTimeField(auto_now_add=True)

    proposal = None  # where an approval's acceptance has one

    objects = ConflictAcceptanceQuerySet.as_manager()

    def __str__(self) -> str:
        return self.reason


class AcceptedConflict(models.Model):
    """One conflict of an acceptance, as bad as it was then. Accepting it again replaces the row."""

    acceptance = models.ForeignKey(ConflictAcceptance, models.CASCADE, related_name="conflicts")
    airport = models.ForeignKey(Airport, models.PROTECT, related_name="+", db_index=False)
    key = models.CharField(max_length=16)
    excess_db = models.FloatField()
    probability = models.FloatField()

    objects = PreparedManager["AcceptedConflict"]()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["airport", "key"], name="one_acceptance_of_a_conflict")]

    def __str__(self) -> str:
        return self.key


class Withdrawal(models.Model):
    """Voids what earlier approvals accepted of one conflict. Their own records stay as they were decided."""

    airport = models.ForeignKey(Airport, models.PROTECT, related_name="+")
    key = models.CharField(max_length=16)
    withdrawn_at = models.DateTimeField(auto_now_add=True)

    objects = PreparedManager["Withdrawal"]()

    def __str__(self) -> str:
        return self.key


class Recount(models.Model):
    """Says that all the conflicts past a study's cuts are known. There may be none."""

    study = models.OneToOneField(Study, models.CASCADE, primary_key=True, related_name="recount")

    objects = PreparedManager["Recount"]()

    def __str__(self) -> str:
        return str(self.study)


class UnlistedConflict(models.Model):
    """A conflict past the cut of its list. Its columns are a Finding's, so that the same filters serve."""

    recount = models.ForeignKey(Recount, models.CASCADE, related_name="conflicts")
    key = models.CharField(max_length=16)
    mechanism = models.CharField(max_length=20)
    victim = models.CharField(max_length=200)
    source_1 = models.CharField(max_length=200)
    source_2 = models.CharField(max_length=200, blank=True)
    source_3 = models.CharField(max_length=200, blank=True)
    frequency_hz = models.BigIntegerField()
    shortfall_db = models.FloatField(null=True)
    excess_db = models.FloatField(null=True)
    probability = models.FloatField()
    responsible = models.TextField(blank=True)

    objects = FindingQuerySet.as_manager()

    def __str__(self) -> str:
        return f"{self.mechanism} at {self.victim}"
