"""The job that plans a whole roof."""

from datetime import timedelta
from typing import Self

from django.conf import settings
from django.db import models
from django.urls import reverse

from sites.base.jobs.models import Job
from sites.base.prepared import PreparedQuerySet
from sites.models import Airport
from sites.people.access import Viewer


class RoofSearchQuerySet(PreparedQuerySet["RoofSearch"]):
    def visible_to(self, user: Viewer) -> Self:
        """A search tells of plans that nobody has submitted yet, so only whoever asked sees it."""
        return self.filter(requested_by_id=user.pk or 0, airport__in=Airport.objects.visible_to(user))


class RoofSearch(Job):
    """A search for many stations' channels, spots and filters. Its result holds no figure of a neighbour's."""

    runner = "analysis.planning.roofs.tasks"
    kept_for = timedelta(days=30)

    airport = models.ForeignKey(Airport, models.CASCADE, related_name="+")
    requested_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    stations = models.JSONField()  # rows of the station table, with no frequency where one is to be chosen
    options = models.JSONField()  # by the names of fields of the engine's Freedom
    notices = models.JSONField(default=list)  # how the stations were read
    inventory_version = models.PositiveIntegerField(null=True)  # what the result rests on
    result = models.JSONField(null=True)
    proposals = models.ManyToManyField("analysis.Proposal", related_name="+")  # those made from the plan

    objects = RoofSearchQuerySet.as_manager()

    def __str__(self) -> str:
        return f"Roof plan at {self.airport}"

    def get_absolute_url(self) -> str:
        return reverse("roof-search", args=[self.pk])

    @property
    def is_stale(self) -> bool:
        return self.inventory_version not in (None, self.airport.inventory_version)
