"""Reads and writes an airport's stations in bulk. A write is logged, and is all or nothing."""

import json
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet, TextField
from django.db.models.functions import Cast
from django.utils import timezone

from sites.airports.models import Airport
from sites.audit.log import event, log, log_all
from sites.base.db import insert_all, update_all
from sites.base.prepared import fixed
from sites.base.radio import MAX_STATIONS, Channel, format_channel
from sites.base.versions import Seen, StateError, require_version
from sites.equipment.models import CableType, EquipmentType, FilterType, RadioType, stored_catalogue
from sites.errors import InputError
from sites.licensees.models import Licensee
from sites.licensees.services import licensees_named
from sites.stations.fields import ANTENNA_COLUMNS, TEXTS_COLUMNS, FilterChoice, StationData
from sites.stations.models import (
    TRANSMITTER_FIELDS,
    Antenna,
    FittedFilter,
    Transmitter,
    TransmitterQuerySet,
    update_stamp,
)
from sites.stations.places import Places
from sites.stations.rows import sorted_pairs, stored_channels, to_row
from sites.stations.services.placement import drop_bare_antennas, place_antennas, placement_of
from sites.stations.validation import AntennaSite, StationContext
from sites.stations.validation.confirmations import without_lapsed
from sites.stations.validation.plausibility import Unusual, unusual_values

_MAPPINGS = ("declarations", *TEXTS_COLUMNS)


@dataclass
class Saved:
    """What `save_stations` did."""

    created: list[Transmitter] = field(default_factory=list)
    changed: list[Transmitter] = field(default_factory=list)  # with those that a shared antenna took along
    unchanged: list[Transmitter] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # what else it led to, such as a measurement that was dropped


def current_stations(airport: Airport) -> list[StationData]:
    """The airport's stations in service or reserved, in the order of their names."""
    return list(station_data_by_pk(airport.transmitters.current().order_by("name")).values())


def unusual_at(airport: Airport) -> list[Unusual]:
    """The unusual figures of the airport's current stations, confirmed or not."""
    return unusual_values(current_stations(airport), airport.origin, airport.elevation_ft)


@transaction.atomic
def save_stations(
    airport: Airport,
    validated: Sequence[StationData],
    *,
    actor: User | None,
    reason: str = "",
    new_state: str = Transmitter.State.ACTIVE,
    old_names: Mapping[str, str] | None = None,
) -> Saved:
    """Create or change validated stations, matched by name without case. Licensees that do not exist yet are made.

    `old_names` gives, by its new name, the present name of a station that is being renamed.
    """
    airport.lock()
    new_keys = {old.casefold(): new.casefold() for new, old in (old_names or {}).items()}
    current = {station.name.casefold(): station for station in airport.transmitters.current()}
    existing = {new_keys.get(key, key): station for key, station in current.items()}
    given = {data.name.casefold(): data for data in validated}
    if len(given) < len(validated) or len(existing) < len(current):
        raise InputError("Two stations have one name. Each needs its own.")
    if len(existing.keys() | given.keys()) > MAX_STATIONS:
        raise InputError(f"An airport can hold at most {MAX_STATIONS:,} stations.")

    saved = Saved()
    stored = station_data_by_pk(airport.transmitters.current()) if existing else {}
    before = {key: stored[station.pk] for key, station in existing.items()}
    licensees = licensees_named({data.licensee for data in (before | given).values()} - {""}, actor, reason)
    antennas = place_antennas(airport, given, existing, actor, saved.notes)
    after = {key: _as_stored(data, airport, antennas, licensees) for key, data in (before | given).items()}
    saved.unchanged = [existing[key] for key in given if before.get(key) == after[key]]
    due = {key: after[key] for key in (given | before) if before.get(key) != after[key]}
    if not due:
        return saved

    stations = {key: existing.get(key) or Transmitter(airport=airport, state=new_state) for key in due}
    for station in stations.values():
        (saved.changed if station.pk else saved.created).append(station)
    _write_stations(list(stations.values()), list(due.values()), antennas, licensees)
    log_all(
        event(
            actor,
            "station.changed" if key in before else "station.created",
            station,
            airport_id=airport.pk,
            licensee_id=station.licensee_id,
            before=to_row(before[key]) if key in before else None,
            after=to_row(due[key]),
            reason=reason,
        )
        for key, station in stations.items()
    )
    if any(key in before and before[key].antenna != data.antenna for key, data in due.items()):
        drop_bare_antennas(airport, actor, saved.notes)
    airport.mark_changed()
    return saved


@transaction.atomic
def set_state(station: Transmitter, state: str, *, actor: User | None, reason: str = "", seen: Seen = None) -> None:
    """Put a reserved station on the air, or decommission one. Its antenna stands until it is marked removed."""
    airport = station.airport
    airport.lock()
    station.refresh_from_db(fields=["version", "state", "licensee"])
    require_version(station, seen)
    if station.state == state:
        return
    if not station.is_current or state == Transmitter.State.RESERVED:
        raise StateError(f"{station} is {station.state}, and cannot become {state}.")
    station.claim_version()
    before, station.state = station.state, state
    if not station.is_current:
        station.decommissioned_on = timezone.localdate()
    station.save(update_fields=["state", "decommissioned_on"])
    log(
        actor,
        "station.installed" if station.is_current else "station.decommissioned",
        station,
        airport_id=airport.pk,
        licensee_id=station.licensee_id,
        before={"state": before},
        after={"state": state},
        reason=reason,
    )
    airport.mark_changed()


def _as_stored(
    data: StationData, airport: Airport, antennas: Mapping[str, Antenna], licensees: Mapping[str, Licensee]
) -> StationData:
    """The station as it will read back. A shared antenna that moves takes its other radios with it."""
    antenna = antennas[data.antenna.casefold()]
    licensee = licensees[data.licensee.casefold()].name if data.licensee else ""
    stored = placement_of(antenna)
    stored.update(airport=airport.code, status="active", licensee=licensee, antenna=antenna.name)
    return data if stored.items() <= vars(data).items() else without_lapsed(replace(data, **stored))


def _write_stations(
    stations: Sequence[Transmitter],
    validated: Sequence[StationData],
    antennas: Mapping[str, Antenna],
    licensees: Mapping[str, Licensee],
) -> None:
    radio_ids = _catalogue_ids(RadioType, {data.radio: data for data in validated})
    cable_ids = _catalogue_ids(CableType, {data.cable: data for data in validated})
    filter_ids = _catalogue_ids(FilterType, {choice.name: data for data in validated for choice in data.filters})
    stamp = update_stamp()
    for station, data in zip(stations, validated, strict=True):
        vars(station).update(stamp)
        for name in TRANSMITTER_FIELDS:
            setattr(station, name, getattr(data, name))
        station.frequency_hz, station.spacing_hz = data.channel
        station.rx_frequency_hz, station.rx_spacing_hz = data.rx_channel or (None, None)
        station.antenna = antennas[data.antenna.casefold()]
        station.licensee = licensees.get(data.licensee.casefold())
        station.radio_id, station.cable_id = radio_ids.get(data.radio), cable_ids.get(data.cable)
        station.other_frequencies_mhz = " ".join(map(format_channel, data.other_channels))
        for name in _MAPPINGS:
            setattr(station, name, dict(getattr(data, name)))
        station.version += bool(station.pk)
    changed = [station for station in stations if station.pk]
    update_all(changed)
    insert_all([station for station in stations if not station.pk])
    FittedFilter.objects.filter(transmitter__in=[station.pk for station in changed]).delete()
    insert_all(
        [
            FittedFilter(transmitter_id=station.pk, filter_type_id=filter_ids[choice.name], notch_hz=choice.notch_hz)
            for station, data in zip(stations, validated, strict=True)
            for choice in data.filters
        ]
    )


def _catalogue_ids(model: type[EquipmentType], named_by: Mapping[str, StationData]) -> dict[str, int]:
    """The keys of these types, by name. A row can outlive a catalogue entry: a proposal waits for weeks."""
    names = named_by.keys() - {""}
    ids = dict(model._default_manager.values_list("name", "pk")) if names else {}
    if missing := min(names - ids.keys(), default=""):
        raise InputError(f"{named_by[missing].name} names {missing}, which is no longer in the catalogue.")
    return ids


_PLAIN = {
    **{field: field for field in TRANSMITTER_FIELDS},
    **{field: f"antenna__{field}" for field in ANTENNA_COLUMNS},
    "airport": "airport__code",
    "antenna": "antenna__name",
}
_OTHERS = (
    *("frequency_hz", "spacing_hz", "rx_frequency_hz", "rx_spacing_hz"),
    *("licensee__name", "radio__name", "cable__name", "other_frequencies_mhz"),
)


def station_data_by_pk(stations: TransmitterQuerySet) -> dict[int, StationData]:
    """What `as_data` gives for each station, by its key and in the order of the query."""
    rows = list(as_rows(stations, "airport_id"))
    # A hub's list of keys would be slow to ask by.
    fitted = FittedFilter.objects.filter(transmitter__airport__in={row.airport_id for row in rows})
    return {row.id: data for row, data in zip(rows, station_data_of(rows, fitted), strict=True)}


def as_rows(stations: QuerySet[Transmitter], *columns: str) -> QuerySet[Any]:
    """Named rows for `station_data_of`, with `id` and these columns besides. They are far quicker than models."""
    return stations.values_list("id", *columns, *_OTHERS, *_PLAIN.values(), *map(_as_text, _MAPPINGS), named=True)


def station_data_of(rows: Sequence[Any], fitted: QuerySet[FittedFilter] | None = None) -> list[StationData]:
    """`fitted` must hold these stations' filters, and may hold others."""
    filters, width = defaultdict(list), len(_OTHERS) + len(_PLAIN) + len(_MAPPINGS)
    if fitted is None:
        fitted = FittedFilter.objects.filter(transmitter__in=[row.id for row in rows])
    for pk, name, notch_hz in fitted.values_list("transmitter", "filter_type__name", "notch_hz"):
        filters[pk].append(FilterChoice(name, notch_hz))
    return [_station_data(row[-width:], tuple(filters.get(row.id, ()))) for row in rows]


@fixed
def _as_text(column: str) -> Cast:
    return Cast(column, TextField())


@lru_cache(maxsize=2 * MAX_STATIONS)
def _station_data(row: tuple[Any, ...], filters: tuple[FilterChoice, ...]) -> StationData:
    """Kept by the whole of its row, since each proposal at an airport reads the same rows."""
    hz, spacing_hz, rx_hz, rx_spacing_hz, licensee, radio, cable, others, *rest = row
    mappings = (() if text == "{}" else sorted_pairs(json.loads(text)) for text in rest[len(_PLAIN) :])
    return StationData(
        channel=Channel(hz, spacing_hz),
        rx_channel=Channel(rx_hz, rx_spacing_hz) if rx_hz else None,
        licensee=licensee or "",
        radio=radio or "",
        cable=cable or "",
        filters=filters,
        other_channels=stored_channels(others.split()),
        **dict(zip(_PLAIN, rest, strict=False)),
        **dict[str, Any](zip(_MAPPINGS, mappings, strict=True)),
    )


def station_context(
    airport: Airport,
    *,
    require_position: bool = False,
    without: Collection[str] = (),
    declarable: Collection[str] | None = None,
) -> StationContext:
    """`without` names stations to leave out, such as those being removed, so that they hold no antenna in place.

    An antenna with no radio left on it is left out too: a new station never inherits its position unasked.
    """
    left_out = {name.casefold() for name in without}
    columns = [f"antenna__{field}" for field in ("name", *ANTENNA_COLUMNS)]
    carried: dict[tuple[Any, ...], set[str]] = defaultdict(set)
    for station, *antenna in airport.transmitters.current().values_list("name", *columns):
        if station.casefold() not in left_out:
            carried[tuple(antenna)].add(station)
    return StationContext(
        stored_catalogue(),
        origin=airport.origin,
        airport=airport.code,
        airport_aliases=tuple(filter(None, (airport.iata, airport.faa))),
        antennas=tuple(_site(antenna, names) for antenna, names in carried.items()),
        require_position=require_position,
        declarable=declarable,
        places=Places(airport),
    )


def _site(antenna: tuple[Any, ...], stations: set[str]) -> AntennaSite:
    name, *placement = antenna
    return AntennaSite(name=name, stations=frozenset(stations), **dict(zip(ANTENNA_COLUMNS, placement, strict=True)))
