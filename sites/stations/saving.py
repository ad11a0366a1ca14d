"""The one writer of the inventory: batched, recorded, and all or nothing."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from sites.airports.models import Airport
from sites.equipment.models import CableType, FilterType, RadioType
from sites.errors import InputError
from sites.licensees.models import Licensee
from sites.record.log import event, log, log_all
from sites.stations.models import ANTENNA_FIELDS, TRANSMITTER_FIELDS, Antenna, AntennaPair, FittedFilter, Transmitter
from sites.stations.record import StationRecord
from sites.stations.rows import to_row

MAX_STATIONS = 2000
BATCH = 500


@dataclass
class Saved:
    created: list[Transmitter] = field(default_factory=list)
    changed: list[Transmitter] = field(default_factory=list)
    unchanged: list[Transmitter] = field(default_factory=list)


def inventory_records(airport: Airport) -> list[StationRecord]:
    return [station.as_record() for station in airport.transmitters.current().whole().order_by("name")]


@transaction.atomic
def save_stations(
    airport: Airport,
    records: Sequence[StationRecord],
    *,
    actor: User | None,
    reason: str = "",
    new_state: str = Transmitter.State.ACTIVE,
) -> Saved:
    """Create or change validated stations, matched by name. Licensees that do not exist yet are made."""
    airport.lock()
    existing = {station.name: station for station in airport.transmitters.current().whole()}
    if len(existing.keys() | {record.name for record in records}) > MAX_STATIONS:
        raise InputError(f"An airport can hold at most {MAX_STATIONS:,} stations.")
    licensees = _licensees({record.licensee for record in records} - {""}, actor, reason)
    before = {name: station.as_record() for name, station in existing.items()}
    after = {
        record.name: replace(
            record,
            airport=airport.code,
            status="active",
            licensee=licensees[record.licensee.casefold()].name if record.licensee else "",
        )
        for record in records
    }
    saved = Saved(unchanged=[existing[name] for name in after if before.get(name) == after[name]])
    due = [record for name, record in after.items() if before.get(name) != record]
    if not due:
        return saved
    antennas = _save_antennas(airport, due, actor)
    # A shared antenna takes its other radios with it, and the record says so for each.
    due += [
        moved
        for name, record in before.items()
        if name not in after and (moved := _on_antenna(record, antennas[record.antenna])) != record
    ]
    stations = [existing.get(record.name) or Transmitter(airport=airport, state=new_state) for record in due]
    for station in stations:
        (saved.changed if station.pk else saved.created).append(station)
    _write_stations(stations, due, antennas, licensees)
    _forget_pairs(Antenna.objects.filter(airport=airport, transmitters=None), actor, "The antenna has no radio.")
    Antenna.objects.filter(airport=airport, transmitters=None).delete()
    log_all(
        event(
            actor,
            "station.changed" if record.name in before else "station.created",
            station,
            airport_id=airport.pk,
            licensee_id=station.licensee_id,
            before=to_row(before[record.name]) if record.name in before else None,
            after=to_row(record),
            reason=reason,
        )
        for station, record in zip(stations, due, strict=True)
    )
    airport.mark_changed()
    return saved


@transaction.atomic
def set_state(station: Transmitter, state: str, *, actor: User | None, reason: str = "") -> None:
    """Put a reserved station on the air, or decommission one. Its antenna stands until it is marked removed."""
    station.airport.lock()
    station.claim_version()
    before, station.state = station.state, state
    if state == Transmitter.State.DECOMMISSIONED:
        station.decommissioned_on = timezone.localdate()
    station.save(update_fields=["state", "decommissioned_on"])
    log(
        actor,
        "station.decommissioned" if state == Transmitter.State.DECOMMISSIONED else "station.installed",
        station,
        airport_id=station.airport_id,
        licensee_id=station.licensee_id,
        before={"state": before},
        after={"state": state},
        reason=reason,
    )
    station.airport.mark_changed()


def _licensees(names: set[str], actor: User | None, reason: str) -> dict[str, Licensee]:
    known = {licensee.name.casefold(): licensee for licensee in Licensee.objects.all()}
    new = {name.casefold(): Licensee(name=name) for name in sorted(names) if name.casefold() not in known}
    Licensee.objects.bulk_create(new.values(), batch_size=BATCH)
    log_all(event(actor, "licensee.created", made, after={"name": made.name}, reason=reason) for made in new.values())
    return known | new


def _placement(holder: Antenna | StationRecord) -> dict[str, Any]:
    return {name: getattr(holder, name) for name in ANTENNA_FIELDS}


def _on_antenna(record: StationRecord, antenna: Antenna) -> StationRecord:
    return replace(record, **_placement(antenna))


def _save_antennas(airport: Airport, records: Sequence[StationRecord], actor: User | None) -> dict[str, Antenna]:
    standing = {antenna.name: antenna for antenna in airport.antennas.standing()}
    new, moved = [], []
    for name, placement in {record.antenna: _placement(record) for record in records}.items():
        old = standing.get(name)
        if old is None:
            new.append(Antenna(airport=airport, name=name, **placement))
        elif _placement(old) != placement:
            moved.append(Antenna(pk=old.pk, version=old.version + 1, airport=airport, name=name, **placement))
    Antenna.objects.bulk_create(new, batch_size=BATCH)
    _update_all(moved, [*ANTENNA_FIELDS, "version"])
    _forget_pairs(moved, actor, "The antenna was changed, so the figure no longer holds.")
    return standing | {antenna.name: antenna for antenna in new + moved}


def _update_all(rows: Sequence[Any], fields: list[str]) -> None:
    """An upsert on the key, because bulk_update builds a CASE for every field and row and is far slower."""
    if rows:
        manager = type(rows[0]).objects
        manager.bulk_create(rows, batch_size=BATCH, update_conflicts=True, unique_fields=["id"], update_fields=fields)


def _forget_pairs(antennas: Any, actor: User | None, reason: str) -> None:
    pairs = AntennaPair.objects.filter(Q(antenna_a__in=antennas) | Q(antenna_b__in=antennas))
    log_all(
        event(
            actor,
            "pair.deleted",
            pair,
            airport_id=pair.antenna_a.airport_id,
            before={"distance_ft": pair.distance_ft, "isolation_db": pair.isolation_db},
            reason=reason,
        )
        for pair in pairs.select_related("antenna_a", "antenna_b")
    )
    pairs.delete()


def _write_stations(
    stations: Sequence[Transmitter],
    records: Sequence[StationRecord],
    antennas: dict[str, Antenna],
    licensees: dict[str, Licensee],
) -> None:
    radios = RadioType.objects.in_bulk(field_name="name")
    cables = CableType.objects.in_bulk(field_name="name")
    filters = FilterType.objects.in_bulk(field_name="name")
    values: dict[str, Any] = {}
    for station, record in zip(stations, records, strict=True):
        _require_equipment(record, radios.keys() | cables.keys() | filters.keys())
        rx_frequency_hz, rx_spacing_hz = record.rx_channel or (None, None)
        values = {name: getattr(record, name) for name in TRANSMITTER_FIELDS} | {
            "antenna": antennas[record.antenna],
            "licensee": licensees.get(record.licensee.casefold()),
            "frequency_hz": record.channel.carrier_hz,
            "spacing_hz": record.channel.spacing_hz,
            "rx_frequency_hz": rx_frequency_hz,
            "rx_spacing_hz": rx_spacing_hz,
            "radio": radios.get(record.radio),
            "cable": cables.get(record.cable),
            "declarations": dict(record.declarations),
            "version": station.version + 1 if station.pk else 1,
        }
        for name, value in values.items():
            setattr(station, name, value)
    changed = [station for station in stations if station.pk]
    Transmitter.objects.bulk_create([station for station in stations if not station.pk], batch_size=BATCH)
    _update_all(changed, list(values))
    FittedFilter.objects.filter(transmitter__in=changed).delete()
    FittedFilter.objects.bulk_create(
        (
            FittedFilter(transmitter=station, filter_type=filters[choice.name], notch_hz=choice.notch_hz)
            for station, record in zip(stations, records, strict=True)
            for choice in record.filters
        ),
        batch_size=BATCH,
    )
    for station in changed:
        getattr(station, "_prefetched_objects_cache", {}).clear()


def _require_equipment(record: StationRecord, known: set[str]) -> None:
    """A record can outlive a catalogue entry: a proposal waits for weeks."""
    for name in {record.radio, record.cable, *(choice.name for choice in record.filters)} - known - {""}:
        raise InputError(f"{record.name} names {name}, which is no longer in the catalogue.")
