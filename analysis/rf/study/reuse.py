"""The same channel at another airport: how far off it must be, and where it is nearer. It gives warnings only.

The distance is assumed, after ICAO's radio-horizon method: aircraft at the edges of the two service volumes are to be
below each other's horizon. Distances are between the airports' reference points, so a station needs no position.
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cache

from analysis.rf.inputs import Coverage, DistantStation, Snapshot, Station, are_partners
from analysis.rf.mechanisms.co_channel import DATA_LINKS
from analysis.rf.paths.coverage import REACH
from analysis.rf.results import Reuse
from analysis.rf.rules.station import COMPANY_SERVICES
from sites.base.radio import WIDE_SPACING_HZ, block_hz, channels_overlap, is_aeronautical

HORIZON_NM_PER_ROOT_FT = 1.23
# At the horizon, P.528 leaves the wider one's signal only 11 to 14 dB ahead. Each NM beyond adds a third of a dB.
_NEED_MORE = ({"high", "low"}, {"high", "helicopter"}, {"medium", "helicopter"})
_FURTHER_NM = 10.0
NEAREST_LISTED = 3  # for each station and channel

Channel = tuple[int, int]  # carrier and spacing


def assumed_coverage(service: str) -> Coverage:
    """The coverage that counts where none is stated."""
    return "high" if service == "enroute" else "low"


def needed_nm(a: Station | DistantStation, b: Station | DistantStation) -> float:
    """How far apart two stations on one channel must be: both radii + 1.23 (√ceiling₁ + √ceiling₂), or over."""
    return _needed_nm(a.coverage or assumed_coverage(a.service), b.coverage or assumed_coverage(b.service))


@cache
def _needed_nm(a: Coverage, b: Coverage) -> float:
    horizons_nm = sum(HORIZON_NM_PER_ROOT_FT * math.sqrt(REACH[one].ceiling_ft) for one in (a, b))
    return REACH[a].radius_nm + REACH[b].radius_nm + horizons_nm + _FURTHER_NM * ({a, b} in _NEED_MORE)


def is_too_near(station: Station, channel: Channel, other: DistantStation) -> bool:
    """Whether the station, on this channel, gets a warning about one at another airport that overlaps it."""
    if other.distance_nm >= needed_nm(station, other) or not (station.transmits or other.transmits):
        return False
    if station.service not in COMPANY_SERVICES and other.service not in COMPANY_SERVICES:
        return False
    # Channels that only overlap carry different traffic, whoever owns them.
    by_design = are_partners(station, other) or (station.sends in DATA_LINKS and other.emission in DATA_LINKS)
    return not (by_design and channel[0] == other.frequency_hz)


def air_channels(station: Station) -> list[Channel]:
    """The channels of the aeronautical band on which a station sends or listens."""
    heard = station.listen_hz, station.rx_spacing_hz or station.spacing_hz
    own = *station.channels, heard
    return [channel for channel in dict.fromkeys(own) if is_aeronautical(channel[0])]


def blocks_around(channel: Channel) -> range:
    """The 25 kHz blocks in which a carrier may overlap this channel."""
    block = block_hz(channel[0])
    return range(block - WIDE_SPACING_HZ, block + 2 * WIDE_SPACING_HZ, WIDE_SPACING_HZ)


class Elsewhere:
    """The stations at other airports, by channel."""

    def __init__(self, others: Iterable[DistantStation]) -> None:
        self._by_block: dict[int, list[DistantStation]] = defaultdict(list)
        for other in others:
            self._by_block[block_hz(other.frequency_hz)].append(other)

    def too_near(self, station: Station, channel: Channel, before: Station | None = None) -> tuple[Reuse, ...]:
        """The nearest few that would be too near to the station on this channel, the nearest first.

        Those are left out that were as near to the station as it was `before`, on the same channel.
        """
        near = [
            other
            for block in blocks_around(channel)
            for other in self._by_block.get(block, ())
            if channels_overlap(channel, other.channel) and is_too_near(station, channel, other)
        ]
        return tuple(
            Reuse(
                own_station=station.name,
                frequency_hz=channel[0],
                spacing_hz=channel[1],
                airport=other.airport,
                station=other.name,
                distance_nm=other.distance_nm,
                needed_nm=round(needed_nm(station, other), 1),
            )
            for other in sorted(near, key=nearest_first)[:NEAREST_LISTED]
            if before is None
            or not is_too_near(before, channel, other)
            or needed_nm(before, other) < needed_nm(station, other)
        )


def nearest_first(other: DistantStation) -> tuple[float, str, str, int]:
    return other.distance_nm, other.airport, other.name, other.frequency_hz


def studied_stations(snapshot: Snapshot) -> Sequence[Station]:
    """The proposed stations, or of a whole airport all."""
    return [one for one in snapshot.stations if one.proposed] if snapshot.is_proposal else snapshot.stations


def reuse_warnings(snapshot: Snapshot) -> tuple[Reuse, ...]:
    """Where the studied stations' channels are used too near, the nearest first. Of a change, what is new or worse."""
    if not snapshot.elsewhere:
        return ()
    found = _new_or_worse(snapshot, Elsewhere(snapshot.elsewhere))
    return tuple(sorted(found, key=lambda one: (one.distance_nm, one.own_station, one.frequency_hz)))


def _new_or_worse(snapshot: Snapshot, elsewhere: Elsewhere) -> Iterator[Reuse]:
    before = {station.name: station for station in snapshot.replaced}
    for station in studied_stations(snapshot):
        old = before.get(station.name)
        for channel in air_channels(station):
            yield from elsewhere.too_near(station, channel, old if old and channel in air_channels(old) else None)


class NearestUsers:
    """Picks out of a country's stations those that a snapshot needs. Offer them in the order of `nearest_first`.

    For each of `stations` and each of its channels, it keeps the nearest few that are too near. One that is among
    `choosing` may yet get any of `choices`, so it has those channels too.
    """

    def __init__(self, stations: Iterable[Station], choosing: Iterable[Station], choices: Sequence[Channel]) -> None:
        self.kept: list[DistantStation] = []
        # Stations that are alike in all that the rule reads need the same users, so one stands for them.
        alike: dict[tuple[object, ...], tuple[Station, set[Channel]]] = {}
        for group, more in ((stations, ()), (choosing, choices)):
            for one in group:
                key = one.licensee, one.network, one.service, one.coverage, one.sends, one.transmits
                alike.setdefault(key, (one, set()))[1].update(air_channels(one), more)
        # Two that have the same key keep the same stations.
        self.key: Hashable = frozenset((key, frozenset(channels)) for key, (_, channels) in alike.items())
        self._wanted: dict[Channel, list[tuple[Station, int]]] = defaultdict(list)  # with how many each still lacks
        for station, channels in alike.values():
            for channel in channels:
                self._wanted[channel].append((station, NEAREST_LISTED))
        self._by_block: dict[int, list[Channel]] = defaultdict(list)
        for channel in self._wanted:
            for block in blocks_around(channel):
                self._by_block[block].append(channel)
        self._overlapping: dict[Channel, list[Channel]] = {}
        own = {one.coverage or assumed_coverage(one.service) for one, _ in alike.values()}
        self.range_nm = max((_needed_nm(one, other) for one in own for other in REACH), default=0.0)

    @property
    def open_channels(self) -> list[Channel]:
        """The channels whose users are still sought."""
        return [channel for channel, waiting in self._wanted.items() if waiting]

    def wants(self, channel: Channel) -> bool:
        """Whether a user of this channel is still worth offering."""
        if (found := self._overlapping.get(channel)) is None:
            near = self._by_block.get(block_hz(channel[0]), ())
            found = self._overlapping[channel] = [one for one in near if channels_overlap(one, channel)]
        return any(map(self._wanted.get, found))

    def offer(self, other: DistantStation) -> None:
        if not self.wants(other.channel):
            return
        is_needed = False
        for channel in self._overlapping[other.channel]:
            still_wanted = []
            for one, lacks in self._wanted[channel]:
                is_needed |= (counts := is_too_near(one, channel, other))
                if lacks > counts:
                    still_wanted.append((one, lacks - counts))
            self._wanted[channel] = still_wanted
        if is_needed:
            self.kept.append(other)
