"""The searches for a station's best channel and best spot."""

from datetime import timedelta
from typing import ClassVar, Self

from django.conf import settings
from django.db import models
from django.urls import reverse

from sites.base.jobs.models import Job
from sites.base.prepared import PreparedQuerySet
from sites.models import Airport
from sites.people.access import Viewer


class FinderQuerySet(PreparedQuerySet["Finder"]):
    def visible_to(self, user: Viewer) -> Self:
        """A search tells of plans that nobody has submitted yet, so only whoever asked sees it."""
        return self.filter(requested_by_id=user.pk or 0, airport__in=Airport.objects.visible_to(user))


class Finder(Job):
    """A search on behalf of one station. Its result names neighbours, and holds none of their figures."""

    runner = "analysis.planning.tasks"
    page_name: ClassVar[str]
    kept_for = timedelta(days=30)

    airport = models.ForeignKey(Airport, models.CASCADE, related_name="+")
    # The proposal that the station is part of, whose other stations then count too.
    proposal = models.ForeignKey("analysis.Proposal", models.CASCADE, null=True, related_name="+")
    requested_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    station = models.JSONField()  # a station-table row
    inventory_version = models.PositiveIntegerField(null=True)  # what the result rests on
    result = models.JSONField(null=True)

    objects = FinderQuerySet.as_manager()

    class Meta:
        abstract = True

    def get_absolute_url(self) -> str:
        return reverse(self.page_name, args=[self.pk])

    @property
    def is_stale(self) -> bool:
        return self.inventory_version not in (None, self.airport.inventory_version)


class ChannelSearch(Finder):
    page_name = "channel-search"

    narrow = models.BooleanField(default=False)  # the 8.33 kHz channels

    def __str__(self) -> str:
        return f"Best channel at {self.airport}"


class SpotSearch(Finder):
    page_name = "spot-search"

    area = models.JSONField()  # its edges: west_ft, east_ft, south_ft, north_ft

    def __str__(self) -> str:
        return f"Best spot at {self.airport}"


class OfferSearch(Finder):
    """A search for a channel and a spot together, with the filters that they take."""

    runner = "analysis.planning.offers.tasks"

    keep_frequency = models.BooleanField(default=False)
    # For a station of a draft: the fields of the Contents that it is tried among, itself first.
    draft = models.JSONField(null=True)

    def __str__(self) -> str:
        return f"Best channel and spot at {self.airport}"
