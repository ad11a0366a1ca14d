"""The search for remedies, with its stored plans."""

from functools import cached_property
from typing import Self

from django.db import models
from django.urls import reverse

from analysis.rf.remedies import Remedies, remedies_from_json
from analysis.studies.models import Study
from sites.base.jobs.models import Job
from sites.base.prepared import PreparedQuerySet
from sites.people.access import Viewer, access_of


class RemedySearchQuerySet(PreparedQuerySet["RemedySearch"]):
    def visible_to(self, user: Viewer) -> Self:
        """Whoever sees its study. A licensee is shown it as analysis.studies.display.remedies allows."""
        return self.filter(access_of(user).scope(airport="study__airport", licensee="study__proposal__licensee"))


class RemedySearch(Job):
    """The remedies for one study, or one finding of it, within one set of limits. Each is sought once and shared."""

    runner = "analysis.remedies.tasks"

    study = models.ForeignKey(Study, models.CASCADE, related_name="remedy_searches", db_index=False)
    finding_rank = models.PositiveIntegerField(default=0)  # 0 for all the study's conflicts
    limits = models.JSONField()  # by the names in analysis.remedies.limits
    limits_digest = models.CharField(max_length=32)
    result = models.JSONField(null=True)

    objects = RemedySearchQuerySet.as_manager()

    class Meta:
        verbose_name_plural = "remedy searches"
        constraints = [
            models.UniqueConstraint(fields=["study", "finding_rank", "limits_digest"], name="one_search_of_a_kind")
        ]

    def __str__(self) -> str:
        return f"Remedies {self.pk} for study {self.study_id}"

    def get_absolute_url(self) -> str:
        return reverse("study-remedies", args=[self.study_id], query={"search": self.pk})

    @cached_property
    def remedies(self) -> Remedies | None:
        return remedies_from_json(self.result) if self.result else None
