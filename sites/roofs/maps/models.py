"""What lies under the maps: the install's background, and an airport's picture."""

from django.db import models

from sites.airports.models import Airport
from sites.base.prepared import PreparedManager
from sites.base.versions import Versioned


class MapBackground(models.Model):
    """The administrator's choice of tiles. There is one row at most, and none until a choice is made."""

    choice = models.CharField(max_length=20)

    objects = PreparedManager["MapBackground"]()

    def __str__(self) -> str:
        return "Map background"


class MapPicture(Versioned):
    """A roof plan or an aerial picture. Maps show it once it has its two known points."""

    airport = models.OneToOneField(Airport, models.CASCADE, related_name="map_picture")
    file_name = models.CharField(max_length=255)
    content = models.BinaryField()  # WebP, as AFC encoded it
    checksum = models.CharField(max_length=16)
    width_px = models.PositiveIntegerField()
    height_px = models.PositiveIntegerField()
    # Each has x and y, in pixels right and down from the top left corner, and its latitude and longitude.
    points = models.JSONField(default=list, blank=True)
    opacity_percent = models.PositiveSmallIntegerField(default=70)
    credit = models.CharField(max_length=200, blank=True)

    objects = PreparedManager["MapPicture"]()

    def __str__(self) -> str:
        return self.file_name
