"""The airports that a change of a networked channel touches (ASRI §2.2.6), as they are on file today."""

from collections.abc import Collection
from typing import NamedTuple

from analysis.channels.access import Sight
from analysis.channels.users import Use, uses_of_channel
from analysis.rf.inputs import Snapshot, Station, party_key
from analysis.rf.study.reuse import Channel, air_channels
from sites.base.geometry import distance_nm
from sites.base.radio import format_channel
from sites.models import Airport
from sites.people.access import Viewer


class TouchedAirport(NamedTuple):
    airport: str | None  # None where the reader may not see it
    distance_nm: float
    stations: tuple[str, ...]

    @property
    def words(self) -> str:
        where = f"{self.airport} ({', '.join(self.stations)})" if self.airport else "another airport"
        return f"{where}, {self.distance_nm:,.0f} NM away" if self.distance_nm or not self.airport else where


class NetworkedChannel(NamedTuple):
    """A station's channel, and where the rest of its network is on it."""

    station: str
    network: str
    frequency_mhz: str
    given_up: bool  # by the proposal itself. Otherwise only a plan would change it
    airports: list[TouchedAirport]

    @property
    def sentence(self) -> str:
        leaves = f"{self.station} would leave {self.frequency_mhz} MHz, a channel of the network “{self.network}”."
        if not (count := len(self.airports)):
            return f"{leaves} No other station of that network is on file on it."
        airports = f"{count:,} airport{'s' * (count > 1)}"
        return f"{leaves} That touches the network's stations at {airports}."


def networked_channels(user: Viewer, snapshot: Snapshot) -> list[NetworkedChannel]:
    """The networked channels that a proposal's stations have or give up. Give it the snapshot that the user may see."""
    found = []
    for station in (one for one in snapshot.stations if one.proposed):
        kept = air_channels(station)
        for old in (one for one in snapshot.replaced if one.name == station.name and one.network):
            left = [channel for channel in air_channels(old) if channel[0] not in dict(kept)]
            found += [_networked(user, snapshot, old, channel, given_up=True) for channel in left]
        if station.network and kept:
            found.append(_networked(user, snapshot, station, kept[0], given_up=False))
    return found


def changing_networks(user: Viewer, snapshot: Snapshot, retuned: Collection[str] = ()) -> list[NetworkedChannel]:
    """Those that the proposal gives up, and those of the stations to which a plan gives another channel."""
    return [one for one in networked_channels(user, snapshot) if one.given_up or one.station in retuned]


def _networked(
    user: Viewer, snapshot: Snapshot, station: Station, channel: Channel, *, given_up: bool
) -> NetworkedChannel:
    here, sight = Airport.objects.get(code=snapshot.airport), Sight(user)
    by_airport: dict[int, list[Use]] = {}
    for use in uses_of_channel(channel):
        is_itself = (use.airport_id, use.name) == (here.pk, station.name)
        if party_key(use.network) == party_key(station.network) and use.channel[0] == channel[0] and not is_itself:
            by_airport.setdefault(use.airport_id, []).append(use)
    touched = []
    for airport in Airport.objects.filter(pk__in=by_airport):
        names = tuple(sorted({use.name for use in by_airport[airport.pk] if sight.sees(use)}))
        away_nm = distance_nm(here.origin, airport.origin)
        touched.append(
            TouchedAirport(airport.code, away_nm, names) if names else TouchedAirport(None, round(away_nm), ())
        )
    touched.sort(key=lambda one: one.distance_nm)
    return NetworkedChannel(station.name, station.network, format_channel(channel), given_up, touched)
