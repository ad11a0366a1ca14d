"""Everything a study rests on. A snapshot is whole: the engine reads nothing else."""

from dataclasses import dataclass, field, replace
from datetime import date
from typing import Literal

from analysis.rf.equipment import Cable, FittedFilter, Radio, Sweep
from sites.base.radio import (
    DATA_LINK_HZ,
    FM_BAND_HZ,
    NARROW_SPACING_HZ,
    WIDE_SPACING_HZ,
    channels_overlap,
    is_aeronautical,
)

Role = Literal["transceiver", "transmitter", "receiver"]
Service = Literal["enroute", "local", "atc", "uhf", "broadcast", "other"]
Coverage = Literal["ramp", "helicopter", "low", "medium", "high"]
Emission = Literal["voice", "acars", "vdl2", "fm_broadcast", "narrow_fm"]
IsolationModel = Literal["guidelines", "cautious"]


@dataclass(frozen=True, kw_only=True)
class Antenna:
    """Stations whose antennas have one name share it. An unlocated one has no east_ft, north_ft or height_ft."""

    name: str
    east_ft: float | None = None
    north_ft: float | None = None
    height_ft: float | None = None
    ground_elevation_ft: float | None = None
    gain_dbi: float = 2.15
    latitude: float | None = None  # as entered, for reports; the engine works in east_ft and north_ft
    longitude: float | None = None
    mast_ft: float | None = None  # its height above the roof, where that is known
    # A rough position: how far across, and how far up or down, the antenna may really be from it.
    doubt_ft: float = 0.0
    height_doubt_ft: float = 0.0

    @property
    def located(self) -> bool:
        return self.east_ft is not None and self.north_ft is not None and self.height_ft is not None

    @property
    def rough(self) -> bool:
        return self.located and (self.doubt_ft > 0 or self.height_doubt_ft > 0)

    def moved_to(self, east_ft: float, north_ft: float, height_ft: float) -> "Antenna":
        """The antenna at a chosen spot, which is exact. A known mast grows with it, and a doubt of its height stays."""
        stays = (east_ft, north_ft) == (self.east_ft, self.north_ft)
        rise_ft = height_ft - (height_ft if self.height_ft is None else self.height_ft)
        return replace(
            self,
            east_ft=east_ft,
            north_ft=north_ft,
            height_ft=height_ft,
            latitude=self.latitude if stays else None,
            longitude=self.longitude if stays else None,
            mast_ft=None if self.mast_ft is None else max(round(self.mast_ft + rise_ft, 6), 0.0),
            doubt_ft=0.0,
        )


@dataclass(frozen=True, kw_only=True)
class Installation:
    """What the installation rules need beyond the RF figures. None or absent means not stated."""

    licence: str = ""
    licence_expires: date | None = None
    licence_expires_by: date | None = None  # where only its month or year is known, that one's last day
    outdoor_cable_ft: float | None = None
    grounding_kit: bool | None = None
    declarations: tuple[tuple[str, str], ...] = ()  # (rule id, "yes" | "no" | "n/a")
    gain_confirmed: bool = False  # tells a unity gain that was stated from the default


@dataclass(frozen=True, kw_only=True)
class Station:
    """A radio with its line and its antenna."""

    name: str
    licensee: str = ""
    call_sign: str = ""
    network: str = ""
    role: Role = "transceiver"
    service: Service = "enroute"
    proposed: bool = False
    frequency_hz: int  # the channel's carrier, without offset_hz
    spacing_hz: int = 25_000
    rx_frequency_hz: int | None = None  # None: it listens on frequency_hz
    rx_spacing_hz: int | None = None
    offset_hz: int = 0
    power_w: float | None = None  # None only for a receiver, or an unlocated station from a public list
    im_attenuation_db: float | None = None  # None: the radio's
    duty_cycle: float | None = None  # None: the default for its kind
    radio: Radio
    filters: tuple[FittedFilter, ...] = ()
    cable: Cable | None = None
    cable_length_ft: float | None = None
    antenna: Antenna
    installed_on: date | None = None  # decides who is newest, after the proposed
    installation: Installation = Installation()
    coverage: Coverage | Literal[""] = ""  # whom it must hear. Empty: the faintest signal that its radio can
    emission: Emission | Literal[""] = ""  # empty: the usual one for its service and radio
    other_channels: tuple[tuple[int, int], ...] = ()  # (carrier, spacing) of each further one; it uses one at a time
    installed_by: date | None = None  # where only its month or year is known, that one's last day
    main_hz: tuple[int, int] | None = None  # only in a tuning: where its radio's main channel sends and listens

    @property
    def channels(self) -> tuple[tuple[int, int], ...]:
        """(carrier, spacing) of each of its channels, its own first."""
        return tuple(dict.fromkeys([(self.frequency_hz, self.spacing_hz), *self.other_channels]))

    @property
    def used_hz(self) -> tuple[int, ...]:
        """Every carrier on which its radio may send or listen."""
        return self.frequency_hz, self.listen_hz, *(self.main_hz or ()), *(hz for hz, _ in self.other_channels)

    # The columns that nobody stated, such as "radio". They change no level, but pass no installation rule.
    assumed: tuple[str, ...] = field(default=(), compare=False)

    @property
    def is_broadcaster(self) -> bool:
        return self.service == "broadcast"

    @property
    def sends(self) -> Emission:
        """The emission that is stated, or else the usual one."""
        if self.emission:
            return self.emission
        if self.is_broadcaster or FM_BAND_HZ[0] <= self.frequency_hz < FM_BAND_HZ[1]:
            return "fm_broadcast"
        return "narrow_fm" if self.radio.modulation == "fm" else "voice"

    @property
    def only_sends_fm(self) -> bool:
        """Whether it is a broadcaster or a land-mobile transmitter. Two such owe each other nothing here."""
        is_fm = self.sends in ("fm_broadcast", "narrow_fm") and not is_aeronautical(self.frequency_hz)
        return is_fm and self.role == "transmitter"

    @property
    def listen_hz(self) -> int:
        return self.rx_frequency_hz or self.frequency_hz

    @property
    def transmits(self) -> bool:
        return self.role != "receiver"

    @property
    def receives(self) -> bool:
        return self.role != "transmitter"


@dataclass(frozen=True, kw_only=True)
class DistantStation:
    """One channel of a station at another airport."""

    airport: str
    name: str
    distance_nm: float  # between the two airports' reference points
    frequency_hz: int
    spacing_hz: int = 25_000
    licensee: str = ""
    network: str = ""
    service: Service = "enroute"
    coverage: Coverage | Literal[""] = ""
    emission: Emission | Literal[""] = ""
    transmits: bool = True

    @property
    def channel(self) -> tuple[int, int]:
        return self.frequency_hz, self.spacing_hz


def are_partners(a: Station, b: Station | DistantStation) -> bool:
    """One licensee or one network, so that they may share a channel."""
    return _is_one_party(a.licensee, b.licensee) or _is_one_party(a.network, b.network)


def _is_one_party(name: str, other: str) -> bool:
    return bool(key := party_key(name)) and key == party_key(other)


def party_key(name: str) -> str:
    """A licensee's or a network's name as it is compared. An empty one matches nothing."""
    return name.strip().casefold()


@dataclass(frozen=True, kw_only=True)
class AntennaPair:
    """What was surveyed or measured between two antennas, in either order."""

    antenna_a: str
    antenna_b: str
    distance_ft: float | None = None
    isolation_db: float | None = None
    isolation_sweep: Sweep = ()  # within its span it replaces isolation_db


@dataclass(frozen=True, kw_only=True)
class Criteria:
    """What a coordinator may set for an airport."""

    margin_db: float = 6.0
    allowance_db: float = 0.0
    noise_conflict_db: float = 28.0  # a noise or blocking shortfall past this is a conflict
    conflict_probability: float = 0.001
    colocation_ft: float = 200.0
    duty_cycle: float = 0.05
    further_order_db: float = 5.0
    protected_hz: tuple[int, ...] = (121_500_000, 123_100_000, 243_000_000)
    atc_duty_cycle: float = 0.2
    isolation_model: IsolationModel = "guidelines"
    # What a wanted signal loses beyond free space, from an aircraft on the ground and from one in flight.
    ramp_loss_db: float = 20.0
    flight_loss_db: float = 10.0
    mast_ft: float = 6.0  # for cautious isolation, where an antenna's height above its roof is not known
    data_link_hz: tuple[int, ...] = DATA_LINK_HZ  # never offered for voice

    def is_data_link(self, channel: tuple[int, int]) -> bool:
        """Whether a (carrier, spacing) overlaps a channel that is kept for data links."""
        kept = ((hz, NARROW_SPACING_HZ if hz % WIDE_SPACING_HZ else WIDE_SPACING_HZ) for hz in self.data_link_hz)
        return any(channels_overlap(channel, one) for one in kept)


@dataclass(frozen=True, kw_only=True)
class RetiredAntenna:
    """A decommissioned antenna that still stands."""

    name: str
    licensee: str = ""


@dataclass(frozen=True, kw_only=True)
class Roof:
    """A roof that antennas may stand on. A ring that lies within another is a yard."""

    name: str
    rings: tuple[tuple[tuple[float, float], ...], ...]  # each ring's corners, in feet east and north
    height_ft: float | None = None
    height_doubt_ft: float = 0.0  # where the height is an estimate


@dataclass(frozen=True, kw_only=True)
class LeftOutRow:
    """A row of a station table that could not be read as a station. Only its channels are known, if even those."""

    channels: tuple[tuple[int, int], ...] = ()  # (carrier, spacing), in hertz

    def takes(self, station: Station) -> bool:
        """Whether the station sends or listens on one of its channels."""
        own = (*station.channels, (station.listen_hz, station.rx_spacing_hz or station.spacing_hz))
        return any(
            abs(hz - own_hz) <= max(step, own_step) // 2 for hz, step in self.channels for own_hz, own_step in own
        )


@dataclass(frozen=True, kw_only=True)
class UnusualValue:
    """A station's figure that is more likely a slip than true. Until it is confirmed, no study is clear."""

    station: str
    field: str  # a column of the station table, or "position"
    value: str
    message: str
    confirmed: bool = False
    is_guess: bool = False  # nobody has stated it: an assumed power or height, or an antenna that may be shared


@dataclass(frozen=True, kw_only=True)
class Snapshot:
    """An airport as it would be. It is a proposal's snapshot when a station is proposed or one is replaced."""

    airport: str = ""
    stations: tuple[Station, ...]
    replaced: tuple[Station, ...] = ()  # today's form of the stations that a proposal changes or removes
    pairs: tuple[AntennaPair, ...] = ()
    criteria: Criteria = Criteria()
    retired_antennas: tuple[RetiredAntenna, ...] = ()
    taken_on: date = field(default_factory=date.today)  # licences expire against this day
    roofs: tuple[Roof, ...] = ()  # those under the antennas that may move. They change no level
    unusual: tuple[UnusualValue, ...] = ()
    left_out: tuple[LeftOutRow, ...] = ()
    excused: tuple[str, ...] = ()  # unlocated stations that a coordinator has marked as elsewhere or not knowable
    elsewhere: tuple[DistantStation, ...] = ()  # at other airports: the nearest users of the channels that matter

    @property
    def to_confirm(self) -> tuple[UnusualValue, ...]:
        """The unusual values of its stations that nobody has confirmed."""
        names = {station.name for station in self.stations} if self.unusual else ()
        return tuple(one for one in self.unusual if not one.confirmed and one.station in names)

    @property
    def is_proposal(self) -> bool:
        return bool(self.replaced) or any(station.proposed for station in self.stations)
