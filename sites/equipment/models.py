"""The editable catalogue. Field names are those of catalogue.json and of the engine."""

from typing import Any

from django.db import models

from sites.constraints import one_of, within
from sites.versions import Versioned

FILTER_KINDS = ("bandpass", "notch", "isolator", "crystal", "combiner")


class EquipmentType(Versioned):
    name = models.CharField(max_length=100, unique=True)
    source = models.TextField(blank=True, help_text="Where the figures come from.")
    assumed = models.JSONField(default=list, blank=True)

    class Meta:
        abstract = True
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    def as_entry(self) -> dict[str, Any]:
        names = (field.name for field in self._meta.fields if field.name not in ("id", "version"))
        return {name: getattr(self, name) for name in names}


class RadioType(EquipmentType):
    is_default = models.BooleanField(default=False)
    modulation = models.CharField(max_length=2, choices=[("am", "AM"), ("fm", "FM")], default="am")
    band_low_hz = models.BigIntegerField()
    band_high_hz = models.BigIntegerField()
    threshold_dbm = models.FloatField()
    noise_floor_dbm = models.FloatField()
    im_attenuation_db = models.FloatField()
    iip2_dbm = models.FloatField()
    iip3_dbm = models.FloatField()
    iip5_dbm = models.FloatField()
    noise_dbc = models.JSONField()
    tolerated_dbm = models.JSONField()
    preselector_db = models.JSONField()
    harmonic_dbc = models.FloatField()
    spurs_dbc = models.JSONField(default=list, blank=True)
    if_hz = models.BigIntegerField(null=True, blank=True)
    oscillator_side = models.CharField(max_length=4, choices=[("high", "High"), ("low", "Low")], default="high")
    image_rejection_db = models.FloatField(default=80)
    if_rejection_db = models.FloatField(default=80)
    oscillator_leakage_dbm = models.FloatField(default=-57)
    built_in_isolator = models.BooleanField(default=False)
    type_accepted = models.BooleanField(null=True, blank=True)
    aircraft_radio = models.BooleanField(default=False)
    relative_cost = models.FloatField(default=0)

    class Meta(EquipmentType.Meta):
        constraints = [
            within("threshold_dbm", -160, 0),
            within("noise_floor_dbm", -180, 0),
            within("im_attenuation_db", 0, 150),
            models.CheckConstraint(
                name="radio_band_rises", condition=models.Q(band_high_hz__gt=models.F("band_low_hz"))
            ),
        ]


class FilterType(EquipmentType):
    kind = models.CharField(max_length=10, choices=[(kind, kind.capitalize()) for kind in FILTER_KINDS])
    insertion_loss_db = models.FloatField()
    rejection_db = models.JSONField(default=list, blank=True)
    unloaded_q = models.FloatField(null=True, blank=True)
    min_notch_offset_hz = models.BigIntegerField(default=0)
    reverse_loss_db = models.FloatField(default=0)
    relative_cost = models.FloatField(default=0)

    class Meta(EquipmentType.Meta):
        constraints = [
            one_of("kind", FILTER_KINDS),
            within("insertion_loss_db", 0, 60),
            within("reverse_loss_db", 0, 150),
        ]


class CableType(EquipmentType):
    loss_150_mhz_db_per_100_ft = models.FloatField()
    loss_450_mhz_db_per_100_ft = models.FloatField()
    solid_outer_conductor = models.BooleanField(default=False)

    class Meta(EquipmentType.Meta):
        constraints = [within("loss_150_mhz_db_per_100_ft", 0, 100), within("loss_450_mhz_db_per_100_ft", 0, 100)]
