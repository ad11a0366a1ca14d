"""The catalogue in the database."""

from typing import Any

from django.apps.registry import Apps

from sites.equipment.catalogue import Catalogue, bundled_catalogue
from sites.equipment.models import CableType, FilterType, RadioType


def stored_catalogue() -> Catalogue:
    return Catalogue.of(
        (radio.as_entry() for radio in RadioType.objects.all()),
        (part.as_entry() for part in FilterType.objects.all()),
        (cable.as_entry() for cable in CableType.objects.all()),
    )


def seed_catalogue(using: str = "default", apps: Apps | None = None, **_: Any) -> None:
    """Fill a new database from the bundled file. One that has radios is the coordinators' own, and is left alone."""
    if apps is not None and "radiotype" not in apps.all_models["sites"]:
        return  # migrated back to before the tables existed
    if RadioType.objects.using(using).exists():
        return
    bundled = bundled_catalogue()
    RadioType.objects.using(using).bulk_create(RadioType(**entry) for entry in bundled.radios.values())
    FilterType.objects.using(using).bulk_create(FilterType(**entry) for entry in bundled.filters.values())
    CableType.objects.using(using).bulk_create(CableType(**entry) for entry in bundled.cables.values())
