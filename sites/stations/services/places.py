"""Keeps antennas in step with the roofs and gates that they name. The caller holds the airport's lock."""

from collections.abc import Mapping

from django.contrib.auth.models import User
from django.db.models import F

from sites.airports.models import Airport
from sites.audit.log import log
from sites.base.versions import write_fields
from sites.stations.places import Places


def stations_resting_on(places: Places, noun: str, name: str) -> list[str]:
    """The stations whose position or height is worked out from this roof or gate."""
    stations = places.airport.transmitters.current().select_related("antenna").order_by("name")
    return [station.name for station in stations if places.rests_on(station.antenna, noun, name)]


def rename_in_antennas(airport: Airport, noun: str, new_names: Mapping[str, str], actor: User | None) -> None:
    """`new_names` is by old name. An empty one takes the name off."""
    for antenna in airport.antennas.exclude(**{noun: ""}):
        if (old := getattr(antenna, noun)) in new_names:
            after = {noun: new_names[old]}
            write_fields(antenna, after)
            antenna.transmitters.update(version=F("version") + 1)  # it is in their rows
            reason = f"The {noun} was {'renamed' if after[noun] else 'deleted'}."
            log(
                actor, "antenna.changed", antenna, airport_id=airport.pk, before={noun: old}, after=after, reason=reason
            )
