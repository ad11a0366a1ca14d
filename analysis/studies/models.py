from functools import cached_property
from typing import Self

from django.conf import settings
from django.db import models

from analysis.rf import results
from analysis.rf.inputs import Snapshot
from analysis.rf.serial import finding_from_json, snapshot_from_json
from sites.jobs.models import Job
from sites.models import Airport
from sites.people.access import Viewer, access_of


class StudyQuerySet(models.QuerySet["Study"]):
    def visible_to(self, user: Viewer) -> Self:
        """A licensee finds its own proposals' studies here, and is shown them as analysis.studies.disclosure allows."""
        return self.filter(access_of(user).scope(airport="airport", licensee="proposal__licensee"))


class Study(Job):
    """A study of a proposal's revision, or with neither, of the whole airport."""

    runner = "analysis.studies.running"

    airport = models.ForeignKey(Airport, models.PROTECT, related_name="studies")
    proposal = models.ForeignKey("analysis.Proposal", models.PROTECT, null=True, related_name="studies")
    revision = models.ForeignKey("analysis.Revision", models.PROTECT, null=True, related_name="studies")
    requested_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    inventory_version = models.PositiveIntegerField()

    # Empty until the study is done, so that no other state can read as clear.
    verdict = models.CharField(max_length=10, blank=True)
    complete = models.BooleanField(default=False)
    conflict_count = models.PositiveIntegerField(default=0)
    warning_count = models.PositiveIntegerField(default=0)
    failed_check_count = models.PositiveIntegerField(default=0)
    worst_shortfall_db = models.FloatField(null=True)
    summary = models.TextField(blank=True)  # the verdict in one sentence

    objects = StudyQuerySet.as_manager()

    class Meta:
        verbose_name_plural = "studies"
        indexes = [models.Index(fields=["airport", "proposal", "-id"])]
        constraints = [
            models.CheckConstraint(
                name="only_a_done_study_has_a_verdict", condition=models.Q(verdict="") | models.Q(status="done")
            )
        ]

    def __str__(self) -> str:
        return f"Study {self.pk} of {self.airport}"

    @property
    def is_stale(self) -> bool:
        return self.inventory_version != self.airport.inventory_version

    @cached_property
    def snapshot(self) -> Snapshot:
        return snapshot_from_json(self.detail.snapshot)


class StudyDetail(models.Model):
    """The bulky parts, apart so that lists of studies stay light."""

    study = models.OneToOneField(Study, models.CASCADE, primary_key=True, related_name="detail")
    snapshot = models.JSONField()
    engine_version = models.CharField(max_length=20)
    outcome = models.JSONField(default=dict)  # the result less its findings: see analysis.studies.stored

    def __str__(self) -> str:
        return str(self.study)


class Finding(models.Model):
    study = models.ForeignKey(Study, models.CASCADE, related_name="findings", db_index=False)
    rank = models.PositiveIntegerField()  # 1 is the worst
    key = models.CharField(max_length=16)  # the same for this finding in every study
    mechanism = models.CharField(max_length=20)
    severity = models.CharField(max_length=10)
    victim = models.CharField(max_length=200)
    # The sources again, as columns, to filter and count by.
    source_1 = models.CharField(max_length=100)
    source_2 = models.CharField(max_length=100, blank=True)
    source_3 = models.CharField(max_length=100, blank=True)
    frequency_hz = models.BigIntegerField()
    level_dbm = models.FloatField(null=True)
    shortfall_db = models.FloatField(null=True)
    data = models.JSONField()  # the whole finding with its budget, as the API gives it

    class Meta:
        constraints = [models.UniqueConstraint(fields=["study", "rank"], name="one_finding_of_a_rank")]

    def __str__(self) -> str:
        return f"{self.mechanism} at {self.victim}"

    def as_result(self) -> results.Finding:
        return finding_from_json(self.data)
