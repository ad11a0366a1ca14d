"""An import, with its file, its options and its last report, and the work that imports leave behind."""

from datetime import timedelta
from typing import Any, Self

from django.conf import settings
from django.db import models
from django.utils import timezone

from sites.base.jobs.models import Job
from sites.base.prepared import PreparedQuerySet
from sites.base.radio import format_channel
from sites.base.versions import Versioned
from sites.people.access import Viewer, access_of
from sites.stations.models import Transmitter

PREVIEW_KEPT_FOR = timedelta(days=7)
MARKABLE_SERVICES = ("atc", "other")  # what the FAA's lists give. A tenant can be asked where its antenna is


class ImportQuerySet(PreparedQuerySet["Import"]):
    def visible_to(self, user: Viewer) -> Self:
        """An import may span airports, so it is its maker's alone. What it changed is in each airport's audit log."""
        access = access_of(user)
        if access.is_administrator:
            return self
        return self.filter(actor=user.pk) if access.is_coordinator else self.none()

    def brief(self) -> Self:
        return self.defer("content", "entries")

    def abandoned(self) -> Self:
        return self.filter(applied_at=None, queued_at__lt=timezone.now() - PREVIEW_KEPT_FOR)


class Import(Job, Versioned):
    """An uploaded table. Its job runs once for each preview, and once more to apply it."""

    runner = "sites.importing.tasks"

    actor = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    file_name = models.CharField(max_length=255)
    content = models.BinaryField()  # emptied once applied
    size_bytes = models.PositiveIntegerField()
    created_at = models.DateTimeField(default=timezone.now)
    options = models.JSONField(default=dict)  # the fields of plan.Options
    applying = models.BooleanField(default=False)
    reason = models.CharField(max_length=500, blank=True)
    applied_at = models.DateTimeField(null=True)
    # The last preview, or what was applied: see report.py.
    summary = models.JSONField(default=dict)
    entries = models.JSONField(default=dict)

    objects = ImportQuerySet.as_manager()

    def __str__(self) -> str:
        return self.file_name

    @property
    def counts(self) -> dict[str, Any]:
        return dict(self.summary.get("counts", {}))

    @property
    def stage(self) -> str:
        if self.is_pending:
            return "applying" if self.applying else "reading"
        if self.status == self.Status.FAILED:
            return "failed"
        if self.applied_at:
            return "applied"
        return "questions" if self.summary.get("questions") else "preview"


class SheetMemory(models.Model):
    """The answers and corrections with which a sheet was last imported: see plan/memory.py."""

    actor = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    # Set where the sheet is of one airport, whose other coordinators then share it.
    airport = models.ForeignKey("sites.Airport", models.CASCADE, null=True, related_name="+")
    file_name = models.CharField(max_length=255)
    saved_at = models.DateTimeField(auto_now=True)
    contents = models.JSONField(default=dict)

    class Meta:
        verbose_name_plural = "sheet memories"

    def __str__(self) -> str:
        return f"Answers for {self.file_name}"


class LeftOutRowQuerySet(PreparedQuerySet["LeftOutRow"]):
    def visible_to(self, user: Viewer) -> Self:
        """Its cells may hold any licensee's figures, so it is for the airport's overseers."""
        return self.filter(access_of(user).scope(airport="airport"))

    def open(self) -> Self:
        return self.filter(state=LeftOutRow.State.OPEN)

    def missing_from_studies(self) -> Self:
        """A proposed row is not on the air, and its channel is its applicant's secret."""
        return self.open().filter(is_proposed=False)


class LeftOutRow(Versioned):
    """A row that an import could not take. While it is open, its channels are taken and studies are incomplete."""

    class State(models.TextChoices):
        OPEN = "open", "Open"
        IMPORTED = "imported", "Imported"
        DISMISSED = "dismissed", "Dismissed"

    airport = models.ForeignKey("sites.Airport", models.CASCADE, related_name="left_out_rows")
    file_name = models.CharField(max_length=255)
    sheet = models.CharField(max_length=200, blank=True)
    number = models.PositiveIntegerField()
    name = models.CharField(max_length=200, blank=True)
    cells = models.JSONField(default=list)  # of {"header", "field", "answer", "value"}
    reading = models.JSONField(default=dict)  # the options with which its figures and dates were read
    causes = models.JSONField(default=list)  # of {"column", "message"}
    channels = models.JSONField(default=list)  # of [carrier_hz, spacing_hz], as far as they can be read
    is_proposed = models.BooleanField(default=False)
    left_out_at = models.DateTimeField(default=timezone.now)
    state = models.CharField(max_length=10, choices=State, default=State.OPEN)
    reason = models.TextField(blank=True)  # why it is no longer open

    objects = LeftOutRowQuerySet.as_manager()

    def __str__(self) -> str:
        return f"{self.name or 'A row with no name'} (row {self.number} of {self.file_name})"

    @property
    def frequencies_mhz(self) -> list[str]:
        return [format_channel((carrier_hz, spacing_hz)) for carrier_hz, spacing_hz in self.channels]


class UnplacedMarkQuerySet(PreparedQuerySet["UnplacedMark"]):
    def visible_to(self, user: Viewer) -> Self:
        return self.filter(access_of(user).scope(airport="station__airport"))

    def in_force(self) -> Self:
        """A mark says nothing of a station that has been given a position."""
        return self.filter(station__in=Transmitter.objects.current().unlocated().filter(service__in=MARKABLE_SERVICES))


class UnplacedMark(models.Model):
    """A coordinator's word that a station will get no position, so that approvals need no reason on its account."""

    class Kind(models.TextChoices):
        ELSEWHERE = "elsewhere", "Known to be elsewhere"
        UNKNOWABLE = "unknowable", "Not knowable"

    station = models.OneToOneField(Transmitter, models.CASCADE, related_name="unplaced_mark")
    kind = models.CharField(max_length=10, choices=Kind)
    reason = models.TextField()
    marked_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    marked_at = models.DateTimeField(auto_now=True)

    objects = UnplacedMarkQuerySet.as_manager()

    def __str__(self) -> str:
        return f"{self.station}: {self.get_kind_display()}"
