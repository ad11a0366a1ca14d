"""Roofs and gates, and what an import of them keeps."""

from datetime import timedelta
from typing import Any, Self

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils import timezone

from sites.airports.models import Airport
from sites.base.db import within
from sites.base.geometry import Position
from sites.base.prepared import PreparedQuerySet
from sites.base.versions import Versioned
from sites.people.access import Viewer, access_of

MAX_NAME_LENGTH = 100
MAX_CREDIT_LENGTH = 200
HEIGHT_LIMITS_FT = (1, 2000)
OSM_CREDIT = "© OpenStreetMap contributors"
PREVIEW_KEPT_FOR = timedelta(days=7)


class FeatureQuerySet(PreparedQuerySet[Any]):
    def visible_to(self, user: Viewer) -> Self:
        """Whoever may see an airport may see its buildings."""
        access = access_of(user)
        return self if access.is_member else self.filter(access.scope(airport="airport"))


class MapFeature(Versioned):
    """What a roof and a gate share: a name at an airport, and where it came from."""

    class Source(models.TextChoices):
        BY_HAND = "by_hand", "Entered by hand"
        OVERPASS = "overpass", "Overpass JSON"
        GEOJSON = "geojson", "GeoJSON"
        KML = "kml", "KML"

    name = models.CharField(max_length=MAX_NAME_LENGTH)
    # SQLite's LOWER knows only ASCII, so the name is folded here. Folding can make three letters of one.
    folded_name = models.CharField(max_length=3 * MAX_NAME_LENGTH, editable=False)
    source = models.CharField(max_length=10, choices=Source, default=Source.BY_HAND)
    source_id = models.CharField(max_length=100, blank=True)  # such as "way/123"
    credit = models.CharField(max_length=MAX_CREDIT_LENGTH, blank=True)
    # What the last import's file said. A value that differs from it is a coordinator's correction.
    imported = models.JSONField(default=dict, blank=True, editable=False)

    class Meta:
        abstract = True
        ordering = ["folded_name"]
        constraints = [
            models.UniqueConstraint(fields=["airport", "folded_name"], name="one_%(class)s_of_a_name"),
            models.CheckConstraint(name="%(class)s_has_a_name", condition=~Q(name="")),
        ]

    def __str__(self) -> str:
        return self.name

    def save(self, *args: Any, **options: Any) -> None:
        self.folded_name = self.name.casefold()
        if "name" in (options.get("update_fields") or ()):
            options["update_fields"] = [*options["update_fields"], "folded_name"]
        super().save(*args, **options)


class Roof(MapFeature):
    """A building's roof, taken as flat."""

    airport = models.ForeignKey(Airport, models.CASCADE, related_name="roofs")
    outline = models.JSONField()  # a GeoJSON Polygon or MultiPolygon in WGS 84
    height_ft = models.FloatField(null=True, blank=True)  # above the ground
    height_is_estimate = models.BooleanField(default=False)  # worked out from the number of storeys

    objects = FeatureQuerySet.as_manager()

    class Meta(MapFeature.Meta):
        constraints = [*MapFeature.Meta.constraints, within("height_ft", *HEIGHT_LIMITS_FT)]


class Gate(MapFeature):
    """A gate. Its roof is the one that it is on, or else the nearest within a jet bridge's reach."""

    airport = models.ForeignKey(Airport, models.CASCADE, related_name="gates")
    latitude = models.FloatField()
    longitude = models.FloatField()
    roof = models.ForeignKey(Roof, models.SET_NULL, null=True, blank=True, editable=False, related_name="gates")

    objects = FeatureQuerySet.as_manager()

    class Meta(MapFeature.Meta):
        constraints = [*MapFeature.Meta.constraints, within("latitude", -90, 90), within("longitude", -180, 180)]

    @property
    def position(self) -> Position:
        return Position(self.latitude, self.longitude)


class DeclinedFeature(models.Model):
    """A file's feature that a coordinator unticked or deleted, so that the next import does not bring it back."""

    airport = models.ForeignKey(Airport, models.CASCADE, related_name="declined_features")
    key = models.CharField(max_length=400)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["airport", "key"], name="one_declined_feature_of_a_key")]

    def __str__(self) -> str:
        return self.key


class MapUpload(models.Model):
    """A map file that waits in its preview, with what the coordinator has chosen there. Applying it deletes it."""

    airport = models.ForeignKey(Airport, models.CASCADE, related_name="map_uploads")
    actor = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    file_name = models.CharField(max_length=255)
    content = models.BinaryField()
    choices = models.JSONField(default=dict)
    created_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.file_name
