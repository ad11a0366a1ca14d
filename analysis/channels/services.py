"""Everywhere that one channel is used, as far as a reader may see."""

from dataclasses import dataclass
from typing import NamedTuple

from django.http import Http404

from analysis.channels.access import Sight
from analysis.channels.users import Use, uses_of_channel
from analysis.rf.inputs import Criteria
from analysis.rf.paths.coverage import REACH
from analysis.rf.study.reuse import assumed_coverage
from sites.base.geometry import distance_nm
from sites.base.radio import Channel, format_channel, is_aeronautical
from sites.base.values import parse_frequency
from sites.errors import InputError
from sites.models import Airport
from sites.people.access import Viewer, access_of, require


class ChannelStation(NamedTuple):
    """A station on the channel. What its antenna tag does not show is None for a licensee's rival."""

    id: int
    name: str
    licensee: str
    frequency_mhz: str  # its own channel, which may only overlap
    approved_only: bool | None
    network: str | None
    coverage: str | None
    coverage_assumed: bool | None
    radius_nm: float | None


class ChannelAirport(NamedTuple):
    airport: Airport
    stations: list[ChannelStation]


class Unseen(NamedTuple):
    """The nearest use at an airport that the reader may not see, from one that they oversee."""

    distance_nm: int
    from_airport: str


@dataclass(frozen=True)
class ChannelUsage:
    channel: Channel
    airports: list[ChannelAirport]
    nearest_unseen: Unseen | None

    @property
    def frequency_mhz(self) -> str:
        return format_channel(self.channel)

    @property
    def station_count(self) -> int:
        return len({station.id for one in self.airports for station in one.stations})

    @property
    def usually_data_link(self) -> bool:
        return Criteria().is_data_link(self.channel)


def channel_named(text: str) -> Channel | None:
    try:
        return parse_frequency(text).channel
    except InputError:
        return None


def channel_usage(user: Viewer, name: str) -> ChannelUsage:
    """`name` is the channel as it is typed, in MHz. One that is no channel answers 404."""
    require(access_of(user).has_role, "Only someone with a role may look up a channel.")
    if (channel := channel_named(name)) is None:
        raise Http404
    sight, uses = Sight(user), uses_of_channel(channel)
    seen: dict[int, list[ChannelStation]] = {}
    for use in sorted(filter(sight.sees, uses), key=lambda one: (one.name, one.is_approved)):
        seen.setdefault(use.airport_id, []).append(_station(use, is_open=sight.is_open(use)))
    airports = list(Airport.objects.filter(pk__in={use.airport_id for use in uses}))
    unseen = [] if access_of(user).is_member else [airport for airport in airports if airport.pk not in seen]
    listed = [ChannelAirport(airport, seen[airport.pk]) for airport in airports if airport.pk in seen]
    return ChannelUsage(channel, listed, _nearest(user, unseen))


def _station(use: Use, *, is_open: bool) -> ChannelStation:
    tag = use.station_id, use.name, use.licensee or "", format_channel(use.channel)
    if not is_open:
        return ChannelStation(*tag, None, None, None, None, None)
    if not is_aeronautical(use.channel[0]):
        return ChannelStation(*tag, use.is_approved, use.network, None, None, None)
    coverage = use.coverage or assumed_coverage(use.service)
    return ChannelStation(*tag, use.is_approved, use.network, coverage, not use.coverage, REACH[coverage].radius_nm)


def _nearest(user: Viewer, unseen: list[Airport]) -> Unseen | None:
    own = Airport.objects.visible_to(user) if unseen else ()
    found = (Unseen(round(distance_nm(here.origin, there.origin)), here.code) for here in own for there in unseen)
    return min(found, default=None)
