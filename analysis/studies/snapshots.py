"""Validated stations become the engine's snapshot here, for a file and for the database alike."""

from collections.abc import Iterable, Mapping
from dataclasses import fields
from datetime import date
from functools import cache
from typing import TYPE_CHECKING, Any, Protocol

from analysis.rf.equipment import FittedFilter, Parts, Price
from analysis.rf.inputs import Antenna, AntennaPair, Installation, Station, UnusualValue
from analysis.rf.serial import cable_from_entry, filter_from_entry, radio_from_entry
from sites.base.geometry import Position, to_local_ft
from sites.equipment.catalogue import Catalogue, Entry
from sites.equipment.sweeps import Sweep
from sites.errors import InputError
from sites.stations.fields import StationData
from sites.stations.validation.confirmations import is_assumed
from sites.stations.validation.plausibility import unusual_values

if TYPE_CHECKING:
    from sites.stations.places import Places

# A field that the engine's Station or Installation has under the same name is copied, unless it names equipment.
_PLAIN = {field.name for field in fields(StationData)} - {"radio", "filters", "cable", "antenna", "other_channels"}
_STATION_FIELDS = [field.name for field in fields(Station) if field.name in _PLAIN]
_INSTALLATION_FIELDS = [field.name for field in fields(Installation) if field.name in _PLAIN]


class Measured(Protocol):
    """What was measured between two antennas, in the inventory or for a proposal."""

    @property
    def distance_ft(self) -> float | None: ...
    @property
    def isolation_db(self) -> float | None: ...
    @property
    def isolation_sweep(self) -> Sweep: ...


def parts_of(catalogue: Catalogue) -> Parts:
    """The radios and filters that a remedy may use."""
    return Parts(
        radios=tuple(map(radio_from_entry, catalogue.radios.values())),
        filters=tuple(map(filter_from_entry, catalogue.filters.values())),
        radio_prices=_prices(catalogue.radios),
        filter_prices=_prices(catalogue.filters),
    )


def _prices(entries: Mapping[str, Entry]) -> dict[str, Price]:
    return {name: Price(one["price"], one["currency"]) for name, one in entries.items() if one.get("price") is not None}


def engine_stations(
    stations: Iterable[StationData], catalogue: Catalogue, origin: Position | None, places: "Places | None" = None
) -> tuple[Station, ...]:
    """The engine's stations, with their equipment looked up and their positions in feet from `origin`.

    `places` is needed for those that are given by a gate, a roof or a height above the roof.
    """
    stations = list(stations)
    return placed_stations(stations, antennas_on_roofs(stations, places), catalogue, origin)


def antennas_on_roofs(stations: Iterable[StationData], places: "Places | None") -> tuple[Antenna | None, ...]:
    """Each station's antenna where its place rests on `places`, and otherwise None."""
    return tuple(
        _on_roof(data, places) if data.needs_roofs or (places and places.listed_site(data)) else None
        for data in stations
    )


def placed_stations(
    stations: Iterable[StationData], on_roofs: Iterable[Antenna | None], catalogue: Catalogue, origin: Position | None
) -> tuple[Station, ...]:
    """The rest of `engine_stations`, which depends on these arguments alone."""
    radio_named = cache(lambda name: radio_from_entry(catalogue.radios[name]))
    filter_named = cache(lambda name: filter_from_entry(catalogue.filters[name]))
    cable_named = cache(lambda name: cable_from_entry(catalogue.cables[name]))
    default_radio = cache(catalogue.default_radio)

    def station(data: StationData, on_roof: Antenna | None) -> Station:
        try:
            radio = radio_named(data.radio or default_radio(data.channel.carrier_hz)["name"])
            fitted = tuple(
                FittedFilter(filter=filter_named(name), notch_hz=notch_hz) for name, notch_hz in data.filters
            )
            cable = cable_named(data.cable) if data.cable else None
        except KeyError as missing:
            raise InputError(f"{data.name} names {missing}, which is no longer in the catalogue.") from None
        rx_frequency_hz, rx_spacing_hz = data.rx_channel or (None, None)
        return Station(
            **_copied(data, _STATION_FIELDS),
            proposed=data.status == "proposed",
            frequency_hz=data.channel.carrier_hz,
            spacing_hz=data.channel.spacing_hz,
            rx_frequency_hz=rx_frequency_hz,
            rx_spacing_hz=rx_spacing_hz,
            other_channels=tuple((hz, spacing_hz) for hz, spacing_hz in data.other_channels),
            installed_by=_last_day(data, "installed_on"),
            radio=radio,
            assumed=("radio",) * (not data.radio) + ("power_w",) * _has_assumed_power(data),
            filters=fitted,
            cable=cable,
            antenna=on_roof or _antenna(data, origin),
            installation=Installation(
                **_copied(data, _INSTALLATION_FIELDS),
                licence_expires_by=_last_day(data, "licence_expires"),
                gain_confirmed="gain_dbi" in dict(data.confirmed_values),
            ),
        )

    return tuple(map(station, stations, on_roofs))


def engine_unusual(
    stations: Iterable[StationData], origin: Position | None, elevation_ft: float | None
) -> tuple[UnusualValue, ...]:
    """The figures that may be slips, among all of an airport's stations."""
    return tuple(
        UnusualValue(
            station=one.station,
            field=one.key,
            value=one.value,
            message=one.message,
            confirmed=one.confirmed,
            is_guess=one.is_guess,
        )
        for one in unusual_values(stations, origin, elevation_ft)
    )


def engine_pair(antenna_a: str, antenna_b: str, measured: Measured) -> AntennaPair:
    return AntennaPair(
        antenna_a=antenna_a,
        antenna_b=antenna_b,
        distance_ft=measured.distance_ft,
        isolation_db=measured.isolation_db,
        isolation_sweep=tuple((hz, loss_db) for hz, loss_db in measured.isolation_sweep),
    )


def _has_assumed_power(station: StationData) -> bool:
    return is_assumed(station, "power_w") and "power_w" not in dict(station.confirmed_values)


def _last_day(station: StationData, column: str) -> date | None:
    """Of a date that is known only to its month or year."""
    period = station.period(column) if station.partial_dates else None
    return period.last if period and period.last != period.first else None


def _copied(source: object, names: Iterable[str]) -> dict[str, Any]:
    return {name: getattr(source, name) for name in names}


def _on_roof(station: StationData, places: "Places | None") -> Antenna:
    site = places.listed_site(station) or places.site_of(station) if places else None
    if site is None:
        raise InputError(f"{station.name} is placed by a roof or a gate, but the airport's are not known.")
    return Antenna(
        name=station.antenna,
        mast_ft=station.above_roof_ft,
        **_copied(site, ("east_ft", "north_ft", "height_ft", "doubt_ft", "height_doubt_ft")),
        **_copied(station, ("ground_elevation_ft", "gain_dbi", "latitude", "longitude")),
    )


def _antenna(station: StationData, origin: Position | None) -> Antenna:
    east_ft, north_ft = station.east_ft, station.north_ft
    if station.latitude is not None and station.longitude is not None:
        if origin is None:
            raise InputError(f"{station.name} has a latitude and longitude, but the airport's position is not known.")
        east_ft, north_ft = to_local_ft(origin, Position(station.latitude, station.longitude))
    return Antenna(
        name=station.antenna,
        east_ft=east_ft,
        north_ft=north_ft,
        height_ft=station.height_ft,
        ground_elevation_ft=station.ground_elevation_ft,
        gain_dbi=station.gain_dbi,
        latitude=station.latitude,
        longitude=station.longitude,
    )
