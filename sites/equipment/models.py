"""The editable catalogue. Field names are those of catalogue.json and of the engine."""

from dataclasses import replace
from typing import Any, Self

from django.apps.registry import Apps
from django.db import models
from django.db.models import F, Q
from django.db.models.functions import Lower

from sites.base.db import one_of, within
from sites.base.prepared import PreparedQuerySet
from sites.base.versions import Versioned
from sites.equipment.catalogue import Catalogue, bundled_catalogue
from sites.people.access import Viewer, access_of

FILTER_KINDS = ("bandpass", "notch", "isolator", "crystal", "combiner", "attenuator")
# The limits of every figure, for validation and for the database alike.
RANGES: dict[str, tuple[float, float]] = {
    "band_low_hz": (1_000_000, 6_000_000_000),
    "band_high_hz": (1_000_000, 6_000_000_000),
    "threshold_dbm": (-160, -30),
    "noise_floor_dbm": (-180, -30),
    "im_attenuation_db": (0, 150),
    "iip2_dbm": (-60, 150),
    "iip3_dbm": (-60, 100),
    "iip5_dbm": (-60, 100),
    "harmonic_dbc": (-200, 0),
    "if_hz": (10_000, 1_000_000_000),
    "image_rejection_db": (0, 200),
    "if_rejection_db": (0, 200),
    "oscillator_leakage_dbm": (-200, 0),
    "relative_cost": (0, 1_000_000),
    "price": (0, 1_000_000_000),
    "insertion_loss_db": (0, 60),
    "unloaded_q": (10, 1_000_000),
    "min_notch_offset_hz": (0, 100_000_000),
    "reverse_loss_db": (0, 150),
    "loss_150_mhz_db_per_100_ft": (0, 100),
    "loss_450_mhz_db_per_100_ft": (0, 100),
}


def _checks(*figures: str) -> list[models.BaseConstraint]:
    plain_name = ~Q(name="") & ~Q(name__contains=";") & ~Q(name__contains="@")  # those two separate a filters cell
    return [
        models.UniqueConstraint(Lower("name"), name="one_%(class)s_of_a_name"),
        models.CheckConstraint(name="%(class)s_has_a_plain_name", condition=plain_name),
        *(within(figure, *RANGES[figure]) for figure in figures),
    ]


class EquipmentQuerySet(PreparedQuerySet[Any]):
    def visible_to(self, user: Viewer) -> Self:
        return self if access_of(user).has_role else self.none()


class EquipmentType(Versioned):
    """What radios, filters and cables share: a name, a source, and which figures are assumed."""

    name = models.CharField(max_length=100, unique=True)
    source = models.TextField(blank=True, help_text="Where the figures come from.")
    assumed = models.JSONField(default=list, blank=True)

    objects = EquipmentQuerySet.as_manager()

    class Meta:
        abstract = True
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    def as_entry(self) -> dict[str, Any]:
        names = (field.name for field in self._meta.fields if field.name not in ("id", "version"))
        return {name: getattr(self, name) for name in names}


class PricedType(EquipmentType):
    """Equipment that a remedy may buy. It has a price only where a coordinator has given one."""

    price = models.FloatField(null=True, blank=True)
    currency = models.CharField(max_length=3, blank=True)

    class Meta(EquipmentType.Meta):
        abstract = True


class RadioType(PricedType):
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
            *_checks(
                *("band_low_hz", "band_high_hz", "threshold_dbm", "noise_floor_dbm", "im_attenuation_db", "iip2_dbm"),
                *("iip3_dbm", "iip5_dbm", "harmonic_dbc", "if_hz", "image_rejection_db", "if_rejection_db"),
                *("oscillator_leakage_dbm", "relative_cost", "price"),
            ),
            one_of("modulation", ["am", "fm"]),
            one_of("oscillator_side", ["high", "low"]),
            models.CheckConstraint(name="radio_band_rises", condition=Q(band_high_hz__gt=F("band_low_hz"))),
        ]


class RadioModel(models.Model):
    """A make and model that is studied as a type of the catalogue, wherever a station names no type of its own."""

    name = models.CharField(max_length=200)
    key = models.TextField(unique=True)  # the name's letters and digits alone
    radio = models.ForeignKey(RadioType, models.CASCADE, related_name="tied_models")

    objects = EquipmentQuerySet.as_manager()

    class Meta:
        ordering = ["key"]

    def __str__(self) -> str:
        return self.name


class FilterType(PricedType):
    kind = models.CharField(max_length=10, choices=[(kind, kind.capitalize()) for kind in FILTER_KINDS])
    insertion_loss_db = models.FloatField()
    rejection_db = models.JSONField(default=list, blank=True)
    unloaded_q = models.FloatField(null=True, blank=True)
    min_notch_offset_hz = models.BigIntegerField(default=0)
    reverse_loss_db = models.FloatField(default=0)
    loss_sweep = models.JSONField(default=list, blank=True)
    relative_cost = models.FloatField(default=0)

    class Meta(EquipmentType.Meta):
        constraints = [
            one_of("kind", FILTER_KINDS),
            *_checks("insertion_loss_db", "unloaded_q", "min_notch_offset_hz", "reverse_loss_db", "relative_cost"),
            within("price", *RANGES["price"]),
        ]


class CableType(EquipmentType):
    loss_150_mhz_db_per_100_ft = models.FloatField()
    loss_450_mhz_db_per_100_ft = models.FloatField()
    solid_outer_conductor = models.BooleanField(default=False)

    class Meta(EquipmentType.Meta):
        constraints = _checks("loss_150_mhz_db_per_100_ft", "loss_450_mhz_db_per_100_ft")


def stored_catalogue() -> Catalogue:
    """The catalogue as the database holds it."""
    catalogue = Catalogue.of(
        (radio.as_entry() for radio in RadioType.objects.all()),
        (part.as_entry() for part in FilterType.objects.all()),
        (cable.as_entry() for cable in CableType.objects.all()),
    )
    return replace(catalogue, ties=dict(RadioModel.objects.values_list("key", "radio__name")))


def stored_prices() -> list[tuple[str, float, str]]:
    """The name, price and currency of each radio and filter that has a price."""
    radios, filters = (
        model.objects.exclude(price=None).order_by().values_list("name", "price", "currency")
        for model in (RadioType, FilterType)
    )
    return sorted(radios.union(filters, all=True))


def _is_migrated(model: type[EquipmentType], apps: Apps) -> bool:
    """Whether the model's table has all its columns. A restore first migrates only as far as its backup."""
    stored = apps.all_models["sites"].get(model.__name__.lower())
    return stored is not None and {one.name for one in model._meta.fields} <= {one.name for one in stored._meta.fields}


def seed_catalogue(using: str = "default", apps: Apps | None = None, **_: Any) -> None:
    """Fill a new database from the bundled file. One that has radios is the coordinators' own, and is left alone."""
    if apps is not None and not all(_is_migrated(model, apps) for model in (RadioType, FilterType, CableType)):
        return
    if RadioType.objects.using(using).exists():
        return
    bundled = bundled_catalogue()
    RadioType.objects.using(using).bulk_create(RadioType(**entry) for entry in bundled.radios.values())
    FilterType.objects.using(using).bulk_create(FilterType(**entry) for entry in bundled.filters.values())
    CableType.objects.using(using).bulk_create(CableType(**entry) for entry in bundled.cables.values())
