"""The inventory. Write to it through `services.inventory`, which logs each change and makes studies stale."""

import re
from datetime import datetime
from typing import Any, Self

from django.db import models, transaction
from django.db.models import CheckConstraint, Exists, F, OuterRef, Q
from django.db.models.functions import Lower
from django.utils import timezone

from sites.airports.models import Airport
from sites.base.db import both_or_neither, one_of, within
from sites.base.prepared import PreparedManager, PreparedQuerySet, fixed
from sites.base.radio import NARROW_SPACING_HZ, UNITY_GAIN_DBI, WIDE_SPACING_HZ, Channel, format_channel
from sites.base.values.frequencies import HIGHEST_HZ, LOWEST_HZ
from sites.base.versions import Seen, Versioned
from sites.equipment.models import CableType, FilterType, RadioType
from sites.equipment.sweeps import for_audit_log
from sites.licensees.models import Licensee
from sites.people.access import Viewer, access_of
from sites.stations.fields import ANTENNA_COLUMNS, FIELDS, TEXTS_COLUMNS, FilterChoice, Placement, StationData
from sites.stations.rows import sorted_pairs, stored_channels

ROLES, SERVICES = tuple(FIELDS["role"].choices), tuple(FIELDS["service"].choices)
_CONVERTED = (
    *("airport", "licensee", "antenna", "radio", "cable", "filters"),  # rows of other tables
    *("frequency_mhz", "rx_frequency_mhz", "other_frequencies_mhz", "declarations", *TEXTS_COLUMNS, "status"),
)
# The attributes of StationData that a Transmitter holds as they are, under the same name.
TRANSMITTER_FIELDS = tuple(FIELDS[name].attribute for name in FIELDS if name not in (*_CONVERTED, *ANTENNA_COLUMNS))
PAIR_RANGES = {"distance_ft": (0.1, 250_000), "isolation_db": (0, 200)}


def _as_validated(*columns: str) -> list[CheckConstraint]:
    """The database holds a column to the limits that validation does."""
    return [within(column, *limits) for column in columns if (limits := FIELDS[column].limits)]


class AntennaQuerySet(PreparedQuerySet["Antenna"]):
    def visible_to(self, user: Viewer) -> Self:
        """A licensee sees the antennas that carry its radios, and those that it left behind."""
        access = access_of(user)
        if access.is_administrator:
            return self
        own = Transmitter.objects.filter(licensee__in=access.licensee_ids)
        left_behind = Q(pk__in=own.values("antenna")) & ~Q(_carries_a_radio())
        return self.filter(access.scope(airport="airport") | Q(pk__in=own.current().values("antenna")) | left_behind)

    def standing(self) -> Self:
        return self.filter(removed_on=None)

    def retired(self) -> Self:
        """Standing, with every radio on it decommissioned."""
        return self.standing().filter(~Q(_carries_a_radio()))

    def in_use(self) -> Self:
        return self.filter(_carries_a_radio())


@fixed
def _carries_a_radio() -> Exists:
    return Exists(Transmitter.objects.current().filter(antenna=OuterRef("pk")))


class Antenna(Placement, Versioned):
    """An antenna, which one or more stations use. It stands until it is marked as taken down."""

    airport = models.ForeignKey(Airport, models.PROTECT, related_name="antennas")
    name = models.CharField(max_length=100)
    latitude = models.FloatField(null=True, blank=True)
    longitude = models.FloatField(null=True, blank=True)
    east_ft = models.FloatField(null=True, blank=True)
    north_ft = models.FloatField(null=True, blank=True)
    height_ft = models.FloatField(null=True, blank=True)
    above_roof_ft = models.FloatField(null=True, blank=True)
    gate = models.CharField(max_length=100, blank=True)
    roof = models.CharField(max_length=100, blank=True)
    ground_elevation_ft = models.FloatField(null=True, blank=True)
    gain_dbi = models.FloatField(default=UNITY_GAIN_DBI)
    removed_on = models.DateField(null=True, blank=True)

    objects = AntennaQuerySet.as_manager()

    class Meta:
        constraints = [
            models.UniqueConstraint(
                "airport", Lower("name"), condition=Q(removed_on=None), name="one_antenna_of_a_name"
            ),
            models.CheckConstraint(name="antenna_has_a_name", condition=~Q(name="")),
            both_or_neither("latitude", "longitude"),
            both_or_neither("east_ft", "north_ft"),
            models.CheckConstraint(name="antenna_has_one_position", condition=Q(latitude=None) | Q(east_ft=None)),
            within("latitude", -90, 90),
            within("longitude", -180, 180),
            within("east_ft", -1e6, 1e6),
            within("north_ft", -1e6, 1e6),
            *_as_validated("height_ft", "above_roof_ft", "ground_elevation_ft", "gain_dbi"),
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def state(self) -> str:
        """Prefetch `transmitters` to ask this of many."""
        if self.removed_on:
            return "removed"
        return "in_use" if any(station.is_current for station in self.transmitters.all()) else "retired"


_NOT_STATED = Q(antenna__latitude=None, antenna__east_ft=None) | Q(antenna__height_ft=None, antenna__above_roof_ft=None)
_NO_PLACE = Q(antenna__gate="", antenna__roof="")


def described_as(text: str) -> Q:
    """The stations that have this in their use, location, notes, external id or model. None of those is on a tag."""
    columns = ("use", "location", "notes", "external_id", "radio_model")
    return Q(*((f"{column}__icontains", text) for column in columns), _connector=Q.OR)


def on_carrier(carrier_hz: int) -> Q:
    """The stations that have a channel on this carrier, be it their main one or another."""
    names = {format_channel((carrier_hz, spacing_hz)) for spacing_hz in (NARROW_SPACING_HZ, WIDE_SPACING_HZ)}
    listed = Q(other_frequencies_mhz__regex=f"(^| )({'|'.join(map(re.escape, sorted(names)))})( |$)")
    return Q(frequency_hz=carrier_hz) | (~Q(other_frequencies_mhz="") & listed)


def update_stamp() -> dict[str, Any]:
    """The values that mark a station as changed just now.

    A long transaction shows its change well after the time that it wrote, and by then a reader has moved past that
    time. So `committed_at` is filled in only after the commit, and until then the station counts as just changed.
    """
    stamp_on_commit()
    return {"committed_at": None}


def stamp_on_commit() -> None:
    transaction.on_commit(_stamp_committed, robust=True)


def _stamp_committed() -> None:
    waiting = Transmitter.objects.filter(committed_at=None)
    while waiting.exists():
        with transaction.atomic():
            ids = list(waiting.select_for_update(skip_locked=True).values_list("pk", flat=True)[:20_000])
            if not Transmitter.objects.filter(pk__in=ids).update(committed_at=timezone.now()):
                return  # the rest are being written again


class TransmitterQuerySet(PreparedQuerySet["Transmitter"]):
    def visible_to(self, user: Viewer) -> Self:
        """A licensee also finds its neighbours' stations here, of which it is shown only the tag: see `open_to`."""
        access = access_of(user)
        if access.is_administrator:
            return self
        scope = access.scope(airport="airport", licensee="licensee")
        return self.filter(scope | ~Q(state=Transmitter.State.DECOMMISSIONED) if access.is_member else scope)

    def open_to(self, user: Viewer) -> Self:
        """Those of which the user sees more than the tag."""
        return self.filter(access_of(user).scope(airport="airport", licensee="licensee"))

    def update(self, **values: Any) -> int:
        """Whatever counts up a version is a change that `updated_since` must find."""
        return super().update(**values, **(update_stamp() if "version" in values else {}))

    def mark_updated(self) -> None:
        """For a change elsewhere that shows in these stations' rows, and counts up no version."""
        self.update(**update_stamp())

    def updated_since(self, moment: datetime) -> Self:
        return self.filter(Q(committed_at__gte=moment) | Q(committed_at=None))

    def current(self) -> Self:
        """What a study counts: on the air, or approved and reserved."""
        return self.exclude(state=Transmitter.State.DECOMMISSIONED)

    def unlocated(self) -> Self:
        return self.filter(_NOT_STATED & _NO_PLACE)

    def rough(self) -> Self:
        """Those whose position or height is only assumed, from their gate or roof."""
        return self.filter(_NOT_STATED & ~_NO_PLACE)

    def whole(self) -> Self:
        """With all that `as_data` reads."""
        related = self.select_related("airport", "antenna", "licensee")
        return related.prefetch_related("radio", "cable", "fitted_filters__filter_type")


class Transmitter(Versioned):
    """A station: a transceiver, a transmitter or a receiver."""

    class State(models.TextChoices):
        ACTIVE = "active"
        RESERVED = "reserved"
        DECOMMISSIONED = "decommissioned"

    airport = models.ForeignKey(Airport, models.PROTECT, related_name="transmitters")
    antenna = models.ForeignKey(Antenna, models.PROTECT, related_name="transmitters")
    licensee = models.ForeignKey(Licensee, models.PROTECT, null=True, blank=True, related_name="transmitters")
    state = models.CharField(max_length=20, choices=State, default=State.ACTIVE)
    name = models.CharField(max_length=100)
    call_sign = models.CharField(max_length=50, blank=True)
    use = models.CharField(max_length=200, blank=True)
    location = models.CharField(max_length=200, blank=True)
    external_id = models.CharField(max_length=100, blank=True)
    notes = models.CharField(max_length=2000, blank=True)
    radio_model = models.CharField(max_length=200, blank=True)
    network = models.CharField(max_length=50, blank=True)
    role = models.CharField(max_length=20, choices=[(role, role.capitalize()) for role in ROLES], default=ROLES[0])
    service = models.CharField(max_length=20, choices=[(kind, kind) for kind in SERVICES], default=SERVICES[0])
    frequency_hz = models.BigIntegerField(db_index=True)
    spacing_hz = models.IntegerField(default=25_000)
    rx_frequency_hz = models.BigIntegerField(null=True, blank=True)
    rx_spacing_hz = models.IntegerField(null=True, blank=True)
    other_frequencies_mhz = models.CharField(max_length=100, blank=True)  # channels' names, with spaces between
    offset_hz = models.IntegerField(default=0)
    power_w = models.FloatField(null=True, blank=True)
    im_attenuation_db = models.FloatField(null=True, blank=True)
    coverage = models.CharField(max_length=12, blank=True)
    emission = models.CharField(max_length=12, blank=True)
    duty_cycle = models.FloatField(null=True, blank=True)
    radio = models.ForeignKey(RadioType, models.PROTECT, null=True, blank=True, related_name="transmitters")
    cable = models.ForeignKey(CableType, models.PROTECT, null=True, blank=True, related_name="transmitters")
    cable_length_ft = models.FloatField(null=True, blank=True)
    outdoor_cable_ft = models.FloatField(null=True, blank=True)
    grounding_kit = models.BooleanField(null=True, blank=True)
    licence = models.CharField(max_length=50, blank=True)
    licence_expires = models.DateField(null=True, blank=True)
    installed_on = models.DateField(null=True, blank=True)
    decommissioned_on = models.DateField(null=True, blank=True)
    declarations = models.JSONField(default=dict, blank=True)
    confirmed_values = models.JSONField(default=dict, blank=True)
    partial_dates = models.JSONField(default=dict, blank=True)
    extra = models.JSONField(default=dict, blank=True)
    committed_at = models.DateTimeField(null=True, editable=False, db_index=True)  # see update_stamp

    objects = TransmitterQuerySet.as_manager()

    class Meta:
        verbose_name = "station"
        indexes = [models.Index(fields=["airport", "name", "state"], name="stations_as_listed")]
        constraints = [
            models.UniqueConstraint(
                "airport", Lower("name"), condition=~Q(state="decommissioned"), name="one_station_of_a_name"
            ),
            models.CheckConstraint(name="station_has_a_name", condition=~Q(name="")),
            one_of("state", ["active", "reserved", "decommissioned"]),
            one_of("role", ROLES),
            one_of("service", SERVICES),
            within("frequency_hz", LOWEST_HZ, HIGHEST_HZ),
            within("rx_frequency_hz", LOWEST_HZ, HIGHEST_HZ),
            within("spacing_hz", 8333, 200_000),
            within("rx_spacing_hz", 8333, 200_000),
            both_or_neither("rx_frequency_hz", "rx_spacing_hz"),
            within("offset_hz", -8000, 8000),
            *_as_validated("power_w", "im_attenuation_db", "duty_cycle", "cable_length_ft", "outdoor_cable_ft"),
            models.CheckConstraint(name="station_is_on_the_air_at_times", condition=~Q(duty_cycle=0)),
            models.CheckConstraint(name="cable_has_a_length", condition=Q(cable=None) | ~Q(cable_length_ft=None)),
        ]

    def __str__(self) -> str:
        return self.name

    def claim_version(self, seen: Seen = None) -> None:
        super().claim_version(seen)
        stamp = update_stamp()
        Transmitter.objects.filter(pk=self.pk).update(**stamp)
        vars(self).update(stamp)

    @property
    def channel(self) -> Channel:
        return Channel(self.frequency_hz, self.spacing_hz)

    @property
    def other_channels(self) -> tuple[Channel, ...]:
        return stored_channels(self.other_frequencies_mhz.split())

    @property
    def channels(self) -> tuple[Channel, ...]:
        return (self.channel, *self.other_channels)

    @property
    def is_current(self) -> bool:
        return self.state != self.State.DECOMMISSIONED

    def open_to(self, user: Viewer) -> bool:
        """Whether the user may see more than its tag: the fields declared `on_tag`, and its owner's contact."""
        return access_of(user).sees_in_full(self.airport_id, self.licensee_id)

    def as_data(self) -> StationData:
        rx_hz, rx_spacing_hz = self.rx_frequency_hz, self.rx_spacing_hz
        pairs: dict[str, Any] = {name: sorted_pairs(getattr(self, name)) for name in ("declarations", *TEXTS_COLUMNS)}
        return StationData(
            airport=self.airport.code,
            licensee=self.licensee.name if self.licensee else "",
            channel=self.channel,
            rx_channel=Channel(rx_hz, rx_spacing_hz) if rx_hz and rx_spacing_hz else None,
            radio=self.radio.name if self.radio else "",
            cable=self.cable.name if self.cable else "",
            filters=tuple(FilterChoice(part.filter_type.name, part.notch_hz) for part in self.fitted_filters.all()),
            antenna=self.antenna.name,
            other_channels=self.other_channels,
            **pairs,
            **{field: getattr(self, field) for field in TRANSMITTER_FIELDS},
            **{field: getattr(self.antenna, field) for field in ANTENNA_COLUMNS},
        )


class FittedFilter(models.Model):
    """A filter in a station's line. Only a notch has a frequency of its own."""

    transmitter = models.ForeignKey(Transmitter, models.CASCADE, related_name="fitted_filters")
    filter_type = models.ForeignKey(FilterType, models.PROTECT, related_name="fitted")
    notch_hz = models.BigIntegerField(null=True, blank=True)

    objects = PreparedManager["FittedFilter"]()

    class Meta:
        ordering = ["pk"]
        constraints = [within("notch_hz", LOWEST_HZ, HIGHEST_HZ)]

    def __str__(self) -> str:
        return str(self.filter_type)


class AntennaPairQuerySet(PreparedQuerySet["AntennaPair"]):
    def visible_to(self, user: Viewer) -> Self:
        return self.filter(access_of(user).scope(airport="antenna_a__airport"))


class AntennaPair(Versioned):
    """A surveyed distance or a measured isolation. It is dropped when either antenna moves."""

    antenna_a = models.ForeignKey(Antenna, models.CASCADE, related_name="+")
    antenna_b = models.ForeignKey(Antenna, models.CASCADE, related_name="+")
    distance_ft = models.FloatField(null=True, blank=True)
    isolation_db = models.FloatField(null=True, blank=True)
    isolation_sweep = models.JSONField(default=list, blank=True)
    note = models.CharField(max_length=300, blank=True)

    objects = AntennaPairQuerySet.as_manager()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["antenna_a", "antenna_b"], name="one_pair_of_two_antennas"),
            models.CheckConstraint(name="pair_is_in_order", condition=Q(antenna_a__lt=F("antenna_b"))),
            models.CheckConstraint(
                name="pair_has_a_figure", condition=~Q(distance_ft=None, isolation_db=None, isolation_sweep=[])
            ),
            *(within(field, *limits) for field, limits in PAIR_RANGES.items()),
        ]

    def __str__(self) -> str:
        return f"{self.antenna_a} and {self.antenna_b}"

    @property
    def figures(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("distance_ft", "isolation_db", "isolation_sweep", "note")}

    @property
    def logged_figures(self) -> dict[str, Any]:
        return for_audit_log(self.figures)

    @property
    def channels(self) -> list[tuple[str, int]]:
        """The (station, Hz) of each channel of the radios on the two antennas."""
        radios = Transmitter.objects.current().filter(antenna__in=(self.antenna_a, self.antenna_b)).order_by("name")
        used = ((one.name, [*(hz for hz, _ in one.channels), one.rx_frequency_hz]) for one in radios)
        return [(name, hz) for name, all_hz in used for hz in dict.fromkeys(all_hz) if hz]
