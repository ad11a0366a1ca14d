"""Station records become the engine's snapshot here, for a file and for the database alike."""

from collections.abc import Iterable, Sequence

from analysis.rf.equipment import FittedFilter, Parts
from analysis.rf.inputs import Antenna, Installation, Station
from analysis.rf.serial import cable_from_entry, filter_from_entry, radio_from_entry
from sites.base.geometry import Position, to_local_ft
from sites.equipment.catalogue import Catalogue
from sites.errors import InputError
from sites.stations.fields import StationData


def parts_of(catalogue: Catalogue) -> Parts:
    return Parts(
        radios=tuple(map(radio_from_entry, catalogue.radios.values())),
        filters=tuple(map(filter_from_entry, catalogue.filters.values())),
    )


def engine_stations(
    records: Iterable[StationData], catalogue: Catalogue, origin: Position | None
) -> tuple[Station, ...]:
    radios = {name: radio_from_entry(entry) for name, entry in catalogue.radios.items()}
    filters = {name: filter_from_entry(entry) for name, entry in catalogue.filters.items()}
    cables = {name: cable_from_entry(entry) for name, entry in catalogue.cables.items()}

    def station(record: StationData) -> Station:
        try:
            radio = radios[record.radio or catalogue.default_radio(record.channel.carrier_hz)["name"]]
            fitted = tuple(FittedFilter(filter=filters[name], notch_hz=notch_hz) for name, notch_hz in record.filters)
            cable = cables[record.cable] if record.cable else None
        except KeyError as missing:
            raise InputError(f"{record.name} names {missing}, which is no longer in the catalogue.") from None
        rx_frequency_hz, rx_spacing_hz = record.rx_channel or (None, None)
        return Station(
            **{name: getattr(record, name) for name in _SHARED_FIELDS},
            proposed=record.status == "proposed",
            frequency_hz=record.channel.carrier_hz,
            spacing_hz=record.channel.spacing_hz,
            rx_frequency_hz=rx_frequency_hz,
            rx_spacing_hz=rx_spacing_hz,
            radio=radio,
            filters=fitted,
            cable=cable,
            antenna=_antenna(record, origin),
            installation=Installation(**{name: getattr(record, name) for name in _INSTALLATION_FIELDS}),
        )

    return tuple(map(station, records))


_SHARED_FIELDS: Sequence[str] = (
    *("name", "licensee", "call_sign", "network", "role", "service", "offset_hz", "power_w", "im_attenuation_db"),
    *("duty_cycle", "cable_length_ft", "installed_on"),
)
_INSTALLATION_FIELDS = ("licence", "licence_expires", "outdoor_cable_ft", "grounding_kit", "declarations")


def _antenna(record: StationData, origin: Position | None) -> Antenna:
    east_ft, north_ft = record.east_ft, record.north_ft
    if record.latitude is not None and record.longitude is not None:
        if origin is None:
            raise InputError(f"{record.name} has a latitude and longitude, but the airport's position is not known.")
        east_ft, north_ft = to_local_ft(origin, Position(record.latitude, record.longitude))
    return Antenna(
        name=record.antenna,
        east_ft=east_ft,
        north_ft=north_ft,
        height_ft=record.height_ft,
        ground_elevation_ft=record.ground_elevation_ft,
        gain_dbi=record.gain_dbi,
        latitude=record.latitude,
        longitude=record.longitude,
    )
