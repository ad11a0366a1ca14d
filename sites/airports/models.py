"""Airports and their runways."""

from typing import Any, Self

from django.db import models
from django.db.models import F, Func, Q
from django.utils import timezone

from sites.airports.criteria import CRITERIA, DEFAULTS, for_engine
from sites.airports.lookup import ambiguity
from sites.base.db import within
from sites.base.geometry import Position
from sites.base.prepared import PreparedManager, PreparedQuerySet, fixed
from sites.base.versions import Versioned
from sites.people.access import Viewer, access_of


def emergency_channels_hz() -> list[int]:
    """The default protected frequencies. The first migration imports this function."""
    return list(DEFAULTS["protected_hz"])


def data_link_channels_hz() -> list[int]:
    """The default data-link channels. A migration imports this function."""
    return list(DEFAULTS["data_link_hz"])


@fixed
def _total(function: str, column: str) -> Func:
    """Not Django's aggregate, which takes a call that cannot be prepared."""
    return Func(column, function=function)


def _totals() -> list[Func]:
    counts = [_total("COUNT", "pk"), _total("SUM", "version"), _total("SUM", "inventory_version")]
    return [*counts, _total("MAX", "inventory_changed_at")]  # a restore can bring the counts round again


class AirportQuerySet(PreparedQuerySet["Airport"]):
    def visible_to(self, user: Viewer) -> Self:
        """A licensee may apply at any airport, so it sees them all by name."""
        access = access_of(user)
        return self if access.is_member else self.filter(access.scope(airport="pk"))

    def with_code(self, code: str) -> "Airport | None":
        """By its own code, else its FAA code, else its IATA code. None if it could mean two US airports on file."""
        code = code.strip().upper()
        if not code or not code.isprintable():
            return None
        matches = self.filter(Q(code=code) | Q(faa=code) | Q(iata=code))
        if len(matches) > 1 and ambiguity(code):
            return next((airport for airport in matches if airport.code == code), None)
        return min(matches, key=lambda airport: (airport.code != code, airport.faa != code), default=None)

    def lock(self) -> None:
        """Lock these airports in the order of their keys, so that two such changes never wait for each other."""
        list(self.select_for_update(no_key=True).order_by("pk").values_list("pk"))

    def stamp(self) -> tuple[Any, ...]:
        """Differs after any change to these airports that makes a study stale, and after any edit of their details."""
        return tuple(self.order_by().values_list(*_totals())[:1])

    def mark_changed(self) -> None:
        """Make these airports' studies stale. Call it in the transaction that changes what a study rests on."""
        self.update(inventory_version=F("inventory_version") + 1, inventory_changed_at=timezone.now())


class Airport(Versioned):
    """An airport, with the criteria of its studies. Its reference point is the origin of local positions."""

    code = models.CharField(max_length=10, unique=True)
    iata = models.CharField("IATA code", max_length=3, blank=True, db_index=True)
    faa = models.CharField("FAA code", max_length=5, blank=True, db_index=True)
    name = models.CharField(max_length=200)
    city = models.CharField(max_length=100, blank=True)
    latitude = models.FloatField()
    longitude = models.FloatField()
    elevation_ft = models.FloatField(null=True, blank=True)
    made_up = models.BooleanField(default=False, editable=False)
    shows_nearby_antennas = models.BooleanField(default=True)
    strict_concurrence = models.BooleanField(default=True)

    margin_db = models.FloatField(default=DEFAULTS["margin_db"])
    allowance_db = models.FloatField(default=DEFAULTS["allowance_db"])
    noise_conflict_db = models.FloatField(default=DEFAULTS["noise_conflict_db"])
    conflict_probability = models.FloatField(default=DEFAULTS["conflict_probability"])
    colocation_ft = models.FloatField(default=DEFAULTS["colocation_ft"])
    duty_cycle = models.FloatField(default=DEFAULTS["duty_cycle"])
    atc_duty_cycle = models.FloatField(default=DEFAULTS["atc_duty_cycle"])
    isolation_model = models.CharField(max_length=12, default=DEFAULTS["isolation_model"])
    mast_ft = models.FloatField(default=DEFAULTS["mast_ft"])
    ramp_loss_db = models.FloatField(default=DEFAULTS["ramp_loss_db"])
    flight_loss_db = models.FloatField(default=DEFAULTS["flight_loss_db"])
    further_order_db = models.FloatField(default=DEFAULTS["further_order_db"])
    protected_hz = models.JSONField(default=emergency_channels_hz, blank=True)
    data_link_hz = models.JSONField(default=data_link_channels_hz, blank=True)

    inventory_version = models.PositiveIntegerField(default=0, editable=False)
    inventory_changed_at = models.DateTimeField(default=timezone.now, editable=False)

    objects = AirportQuerySet.as_manager()

    class Meta:
        ordering = ["code"]
        constraints = [
            models.CheckConstraint(name="airport_has_a_code_and_name", condition=~Q(code="") & ~Q(name="")),
            within("elevation_ft", -1500, 20_000),
            within("latitude", -90, 90),
            within("longitude", -180, 180),
            *(within(criterion.field, *criterion.limits) for criterion in CRITERIA if criterion.limits),
        ]

    def __str__(self) -> str:
        return self.code

    @property
    def origin(self) -> Position:
        return Position(self.latitude, self.longitude)

    @property
    def criteria(self) -> dict[str, Any]:
        """The arguments of the engine's `Criteria`."""
        return for_engine({criterion.field: getattr(self, criterion.field) for criterion in CRITERIA})

    def lock(self) -> None:
        """Inside a transaction, wait for whoever is changing this airport, and read it again.

        Writers, approvals and snapshots all take this lock first, so each sees the others whole.
        """
        self.refresh_from_db(from_queryset=Airport.objects.select_for_update(no_key=True))

    def mark_changed(self) -> None:
        Airport.objects.filter(pk=self.pk).mark_changed()
        self.refresh_from_db(fields=["inventory_version", "inventory_changed_at"])


class Runway(models.Model):
    """A runway's two ends, for the map."""

    airport = models.ForeignKey(Airport, models.CASCADE, related_name="runways")
    name = models.CharField(max_length=30)
    start_latitude = models.FloatField()
    start_longitude = models.FloatField()
    end_latitude = models.FloatField()
    end_longitude = models.FloatField()
    width_ft = models.FloatField(null=True, blank=True)

    objects = PreparedManager["Runway"]()

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(fields=["airport", "name"], name="one_runway_of_a_name")]

    def __str__(self) -> str:
        return self.name
