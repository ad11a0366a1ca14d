"""An import, with its file, its options and its last report."""

from datetime import timedelta
from typing import Any, Self

from django.conf import settings
from django.db import models
from django.utils import timezone

from sites.base.jobs.models import Job
from sites.base.versions import Versioned
from sites.people.access import Viewer, access_of

PREVIEW_KEPT_FOR = timedelta(days=7)


class ImportQuerySet(models.QuerySet["Import"]):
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
