"""What a public list said of one transmitter, kept so that a later file can be compared with it."""

from typing import Any, Self

from django.db import models
from django.db.models import Exists, OuterRef, Q

from sites.airports.models import Airport
from sites.base.geometry import Position
from sites.base.prepared import PreparedQuerySet, fixed
from sites.base.values import parse_frequency
from sites.base.versions import Versioned
from sites.errors import InputError
from sites.people.access import Viewer, access_of
from sites.stations.models import Transmitter


class ListingQuerySet(PreparedQuerySet["Listing"]):
    def visible_to(self, user: Viewer) -> Self:
        return self.filter(access_of(user).scope(airport="airport"))

    def with_stations(self) -> Self:
        """With all that a station's `as_data` reads."""
        related = self.select_related("airport", "station__airport", "station__antenna", "station__licensee")
        return related.prefetch_related("station__radio", "station__cable", "station__fitted_filters__filter_type")

    def to_check(self) -> Self:
        """Those with a task. Decommissioning the station ends it, and so does another licence for one that is gone."""
        ended = Q(station__state=Transmitter.State.DECOMMISSIONED) | (Q(task=Listing.Task.GONE) & Q(_is_licensed()))
        return self.exclude(task="").exclude(ended)

    def missing_from_studies(self) -> Self:
        """Those to check that no station surely stands for. Each counts as a row that an import left out."""
        return self.to_check().filter(Q(task=Listing.Task.NOT_ADDED) | Q(task=Listing.Task.ELSEWHERE, tentative=True))


@fixed
def _is_licensed() -> Exists:
    live = Listing.objects.filter(gone="", tentative=False)
    return Exists(live.filter(station=OuterRef("station"), source=OuterRef("source")))


class Listing(Versioned):
    """One channel at one spot near an airport, as a public list last gave it, and the station that stands for it."""

    class Task(models.TextChoices):
        """Why the coordinator should look at it, the most pressing first."""

        NOT_ADDED = "not_added", "Not in the inventory"
        ELSEWHERE = "elsewhere", "Same channel on file"
        ADDED = "added", "Added from the list"
        GONE = "gone", "Gone from the list"

    airport = models.ForeignKey(Airport, models.CASCADE, related_name="listings")
    source = models.CharField(max_length=20)  # a key of SOURCE_NAMES
    key = models.CharField(max_length=200)
    region = models.CharField(max_length=20, blank=True)  # the part of the list that holds it, such as a state
    as_of = models.CharField(max_length=8, blank=True)  # the record's date as YYYYMMDD, so that no older one undoes it
    holder = models.CharField(max_length=200, blank=True)
    listed = models.JSONField(default=dict)  # by public column name
    assumed = models.JSONField(default=dict)  # column -> how its value was arrived at
    gone = models.CharField(max_length=200, blank=True)  # why it counts as gone

    station = models.ForeignKey(Transmitter, models.SET_NULL, null=True, blank=True, related_name="listings")
    tentative = models.BooleanField(default=False)  # the station only shares its channel, so it is given nothing
    written = models.JSONField(default=dict)  # the columns that the list gave the station; any other is surveyed
    task = models.CharField(max_length=20, choices=Task, blank=True)
    why_not_added = models.CharField(max_length=500, blank=True)

    objects = ListingQuerySet.as_manager()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["airport", "source", "key"], name="one_listing_of_a_key")]

    def __str__(self) -> str:
        return str(self.listed["name"])

    @property
    def channels(self) -> tuple[tuple[int, int], ...]:
        """Its carrier and spacing in hertz, if they can be read."""
        try:
            carrier_hz, spacing_hz = parse_frequency(self.listed["frequency_mhz"]).channel
        except InputError:
            return ()
        return ((carrier_hz, spacing_hz),)

    @property
    def position(self) -> Position | None:
        return Position(self.listed["latitude"], self.listed["longitude"]) if "latitude" in self.listed else None

    @property
    def state(self) -> dict[str, Any]:
        """All that an import or a coordinator may change."""
        return {field.attname: getattr(self, field.attname) for field in self._meta.fields}
