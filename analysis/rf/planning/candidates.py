"""The channels that a station may be given, in the order that every search prefers them."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from analysis.rf.inputs import Snapshot, Station, are_partners
from analysis.rf.mechanisms.co_channel import DATA_LINKS
from analysis.rf.paths.losses import can_be_tuned
from analysis.rf.results import Reuse
from analysis.rf.study.reuse import Channel, Elsewhere, NearestUsers, air_channels, blocks_around, studied_stations
from sites.base.radio import (
    ENROUTE_HZ,
    GULF_RESTRICTED_HZ,
    NARROW_SPACING_HZ,
    NARROW_STEPS_HZ,
    WIDE_SPACING_HZ,
    block_hz,
    channels_overlap,
)

WIDE_CHANNELS = tuple((hz, WIDE_SPACING_HZ) for hz in ENROUTE_HZ)
NARROW_CHANNELS = tuple((hz + step_hz, NARROW_SPACING_HZ) for hz in ENROUTE_HZ for step_hz in NARROW_STEPS_HZ)
FEWEST_TRIED = 24  # so that a few free channels with conflicts here do not hide one that has only a warning
_GRADES = 4  # of crowding. Within one, what matters at this airport decides


@dataclass(frozen=True, kw_only=True)
class Candidate:
    """An enroute channel for one station, and who else uses it."""

    frequency_hz: int  # the carrier
    spacing_hz: int
    barred: str = ""  # why it is never offered to this station, as a sentence
    taken: bool = False  # by a stranger at this airport, or by a row that an import left out
    shared_with: tuple[str, ...] = ()  # the stations here with which it may be shared: partners, or data links
    elsewhere: tuple[Reuse, ...] = ()  # its use at other airports that are too near, the nearest first

    @property
    def is_free(self) -> bool:
        return not (self.barred or self.taken or self.shared_with or self.elsewhere)

    @property
    def is_restricted(self) -> bool:
        return block_hz(self.frequency_hz) == GULF_RESTRICTED_HZ

    @property
    def crowding(self) -> float:
        """The share of the needed distance that is missing, at worst. It is 0 where no other airport is too near."""
        return max((max(1 - one.distance_nm / one.needed_nm, 1e-3) for one in self.elsewhere), default=0.0)

    @property
    def crowding_grade(self) -> int:
        return math.ceil(_GRADES * self.crowding)

    @property
    def grade(self) -> int:
        """Lower is better: 0 is free, 1 to 4 is in use at another airport, and from 5 it is shared here."""
        return self.crowding_grade + (_GRADES + 1) * bool(self.shared_with)


def candidate_channels(snapshot: Snapshot, station: Station, channels: Sequence[Channel]) -> list[Candidate]:
    """Say who else uses each channel, and order them: free, used at another airport, shared here, taken, barred.

    The station takes the place of any of its name in the snapshot, and its own frequency is ignored.
    """
    users: dict[int, list[tuple[Channel, Station | None]]] = defaultdict(list)
    for other in snapshot.stations:
        for used in air_channels(other) if other.name != station.name else ():
            users[block_hz(used[0])].append((used, other))
    for used in (used for row in snapshot.left_out for used in row.channels):
        users[block_hz(used[0])].append((used, None))
    elsewhere = Elsewhere(snapshot.elsewhere)

    def candidate(channel: Channel) -> Candidate:
        near = (user for block in blocks_around(channel) for user in users.get(block, ()))
        here = [(used, other) for used, other in near if channels_overlap(channel, used)]
        sharers = [other.name for used, other in here if other and used[0] == channel[0] and _may_share(station, other)]
        return Candidate(
            frequency_hz=channel[0],
            spacing_hz=channel[1],
            barred=_why_barred(snapshot, station, channel),
            taken=len(sharers) < len(here),
            shared_with=tuple(sorted(set(sharers))),
            elsewhere=elsewhere.too_near(station, channel),
        )

    found = map(candidate, channels)
    return sorted(found, key=lambda one: (bool(one.barred), one.taken, one.grade, one.crowding, one.frequency_hz))


def channels_to_try(snapshot: Snapshot, station: Station) -> list[Candidate]:
    """The candidates that a search may choose from, the best first. Of those that do as well, take the lowest `grade`.

    They are the free channels that the station's equipment can take, made up to `FEWEST_TRIED` with the least crowded
    of those in use at other airports. Only where there is neither are those shared here given.
    """
    notches = [fitted for fitted in station.filters if fitted.filter.kind == "notch"]
    usable = [
        one
        for one in candidate_channels(snapshot, station, [(hz, station.spacing_hz) for hz in ENROUTE_HZ])
        if not (one.barred or one.taken or one.is_restricted)
        and station.radio.band_low_hz <= one.frequency_hz <= station.radio.band_high_hz
        and all(can_be_tuned(notch, one.frequency_hz) for notch in notches)
    ]
    unshared = [one for one in usable if not one.shared_with]
    return unshared[: max(sum(one.is_free for one in unshared), FEWEST_TRIED)] or usable


def nearest_users(
    snapshot: Snapshot, seeking: Sequence[Station] | None = None, *, narrow: bool = False
) -> NearestUsers:
    """What picks the stations at other airports that a study of the snapshot, and a search for channels, need.

    `seeking` are the only stations that matter to a search. By default, the proposed ones may seek a channel.
    """
    choosing = [one for one in snapshot.stations if one.proposed] if seeking is None else seeking
    choices = {(hz, one.spacing_hz) for one in choosing for hz in ENROUTE_HZ}.union(
        NARROW_CHANNELS if narrow else WIDE_CHANNELS
    )
    return NearestUsers(studied_stations(snapshot) if seeking is None else (), choosing, sorted(choices))


def sharing_sentence(snapshot: Snapshot, name: str) -> str:
    """Who else uses the channel that a search gave to this station of the snapshot. It names no other airport."""
    station = next(one for one in snapshot.stations if one.name == name)
    (channel,) = candidate_channels(snapshot, station, [(station.frequency_hz, station.spacing_hz)])
    sentences = []
    if channel.shared_with:
        sentences.append(f"No channel is free here, so it would share that of {', '.join(channel.shared_with)}.")
    if channel.elsewhere:
        sentences.append(f"That channel is in use at another airport, {channel.elsewhere[0].distance_nm:,.0f} NM away.")
    return " ".join(sentences)


def _may_share(station: Station, other: Station) -> bool:
    return are_partners(station, other) or (station.sends in DATA_LINKS and other.sends in DATA_LINKS)


def _why_barred(snapshot: Snapshot, station: Station, channel: Channel) -> str:
    if any(abs(channel[0] - hz) <= WIDE_SPACING_HZ // 2 for hz in snapshot.criteria.protected_hz):
        return "It is a protected frequency, and is never assigned."
    if station.sends not in DATA_LINKS and snapshot.criteria.is_data_link(channel):
        return "It is kept for data links, and is not offered for voice."
    return ""
