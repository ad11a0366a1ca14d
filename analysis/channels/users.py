"""Reads who is on a channel, and gives a snapshot the stations at other airports that matter to it."""

from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from django.db.models import Q, QuerySet

from analysis.rf.inputs import DistantStation, Snapshot, Station
from analysis.rf.planning.candidates import nearest_users
from analysis.rf.results import Reuse
from analysis.rf.study.reuse import Channel, NearestUsers, reuse_warnings, studied_stations
from sites.base.geometry import Position, distance_nm
from sites.base.memory import ROW_BYTES, kept
from sites.base.radio import NARROW_STEPS_HZ, WIDE_SPACING_HZ, block_hz, channels_overlap
from sites.models import Airport, Transmitter
from sites.stations.rows import from_row, stored_channels

_FIRST_RING, _LARGEST_RING = 16, 512  # airports read at once
_COLUMNS = ("pk", "airport_id", "name", "licensee_id", "licensee__name", "network", "service", "coverage", "emission")
_CHANNEL_COLUMNS = ("frequency_hz", "spacing_hz", "rx_frequency_hz", "rx_spacing_hz", "other_frequencies_mhz")


class Use(NamedTuple):
    """One station on one channel."""

    station_id: int
    airport_id: int
    name: str
    licensee_id: int | None
    licensee: str | None
    network: str
    service: Any
    coverage: Any
    emission: Any
    role: str
    channel: Channel
    is_approved: bool  # and not yet on the air
    is_on_tag: bool  # false of a receive frequency, and of a change that is only approved


def uses_of(
    stations: QuerySet[Transmitter], channels: Collection[Channel], wants: Callable[[Channel], bool]
) -> list[Use]:
    """The uses that `wants` takes, of those that overlap these channels. An approved change counts in both forms."""
    blocks = {block_hz(hz) + step for hz, _ in channels for step in (-WIDE_SPACING_HZ, 0, WIDE_SPACING_HZ)}
    near = (block + step for block in blocks for step in NARROW_STEPS_HZ)
    carriers = sorted({hz for hz in near if wants((hz, WIDE_SPACING_HZ))} | {hz for hz, _ in channels})
    stations = stations.exclude(state=Transmitter.State.DECOMMISSIONED)
    likely = stations.filter(Q(frequency_hz__in=carriers) | ~Q(rx_frequency_hz=None) | ~Q(other_frequencies_mhz=""))
    uses: dict[tuple[object, ...], Use] = {}
    for *facts, state, hz, spacing_hz, rx_hz, rx_spacing_hz, others in likely.values_list(
        *_COLUMNS, "role", "state", *_CHANNEL_COLUMNS
    ):
        on_tag = [(hz, spacing_hz), *(stored_channels(others.split()) if others else ())]
        for channel in (*on_tag, *([(rx_hz, rx_spacing_hz)] if rx_hz else ())):
            if wants(channel):
                use = Use._make((*facts, channel, state == Transmitter.State.RESERVED, channel in on_tag))
                uses.setdefault((use.station_id, channel), use)
    for use in _approved_changes(stations):
        standing = uses.get((use.station_id, use.channel))
        if wants(use.channel) and (standing is None or standing[:-2] != use[:-2]):
            uses[use.station_id, use.channel, "approved"] = use
    return list(uses.values())


def uses_of_channel(channel: Channel) -> list[Use]:
    """Every use, at any airport, of this channel or of one that overlaps it."""
    return uses_of(Transmitter.objects.all(), [channel], lambda other: channels_overlap(channel, other))


def _approved_changes(stations: QuerySet[Transmitter]) -> Iterator[Use]:
    """A change enters the inventory at its inspection, but its channel is spoken for from the approval."""
    approved = stations.filter(reservations__action="change", reservations__proposal__state="approved")
    for *facts, row in approved.values_list(*_COLUMNS[:5], "reservations__after"):
        new = from_row(row)
        for channel in filter(None, (new.channel, *new.other_channels, new.rx_channel)):
            yield Use._make(
                (*facts, new.network, new.service, new.coverage, new.emission, new.role, channel, True, False)
            )


def with_other_airports(
    airport: Airport,
    snapshot: Snapshot,
    seeking: Sequence[Station] | None = None,
    *,
    narrow: bool = False,
    stamp: Hashable = None,
) -> Snapshot:
    """The snapshot with the nearest users, today, of its studied stations' channels and of those they may be given.

    A search names the stations that are `seeking` a channel. By default they are the proposed ones. A caller that has
    just read `Airport.objects.stamp()` gives it.
    """
    nearest = nearest_users(snapshot, seeking, narrow=narrow)
    # The stamp is read first, so that what is kept is never older than its key.
    key = _nearest_users, airport.pk, airport.origin, nearest.key, stamp or Airport.objects.stamp()
    found = kept(key, lambda: _nearest_users(airport, nearest), lambda users: ROW_BYTES * (10 + len(users) // 4))
    return replace(snapshot, elsewhere=found)


def warnings_today(airport: Airport, snapshot: Snapshot) -> tuple[Reuse, ...]:
    """The `reuse_warnings` of `with_other_airports`, without reading the users of every channel that may be given."""
    nearest = _nearest_users(airport, NearestUsers(studied_stations(snapshot), (), ()))
    return reuse_warnings(replace(snapshot, elsewhere=nearest))


def _nearest_users(airport: Airport, nearest: NearestUsers) -> tuple[DistantStation, ...]:
    for ring in _rings(airport, nearest.range_nm):
        if not (channels := nearest.open_channels):
            break
        uses = uses_of(Transmitter.objects.filter(airport__in=ring), channels, nearest.wants)
        for use in sorted(uses, key=lambda one: (ring[one.airport_id], one.name, one.channel)):
            if nearest.wants(use.channel):
                nearest.offer(_distant(use, *ring[use.airport_id]))
    return tuple(nearest.kept)


def _rings(airport: Airport, range_nm: float) -> Iterable[dict[int, tuple[float, str]]]:
    """The distance and code of the other airports in range, by id, in ever larger lots from the nearest outwards."""
    degrees = range_nm / 59  # of latitude
    others = Airport.objects.filter(latitude__range=(airport.latitude - degrees, airport.latitude + degrees))
    if not airport.made_up:
        others = others.filter(made_up=False)
    rows, origin = (
        others.exclude(pk=airport.pk).order_by().values_list("pk", "code", "latitude", "longitude"),
        airport.origin,
    )
    found = sorted((distance_nm(origin, Position(lat, lon)), code, pk) for pk, code, lat, lon in rows)
    found, size = [one for one in found if one[0] < range_nm], _FIRST_RING
    while found:
        yield {pk: (away_nm, code) for away_nm, code, pk in found[:size]}
        found, size = found[size:], min(2 * size, _LARGEST_RING)


def _distant(use: Use, away_nm: float, code: str) -> DistantStation:
    return DistantStation(
        airport=code,
        name=use.name,
        distance_nm=away_nm,
        frequency_hz=use.channel[0],
        spacing_hz=use.channel[1],
        licensee=use.licensee or "",
        network=use.network,
        service=use.service,
        coverage=use.coverage,
        emission=use.emission,
        transmits=use.role != "receiver",
    )
