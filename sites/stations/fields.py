"""A validated station, the same whether it came from a form, a file, the API or the database."""

from dataclasses import dataclass
from datetime import date
from typing import Literal, NamedTuple

from sites.base.radio import UNITY_GAIN_DBI, Channel

ROLES = ("transceiver", "transmitter", "receiver")
SERVICES = ("enroute", "local", "atc", "uhf", "broadcast", "other")
STATUSES = ("active", "proposed")


class FilterChoice(NamedTuple):
    name: str
    notch_hz: int | None = None


@dataclass(frozen=True, kw_only=True)
class StationData:
    """One row of the station table. Equipment is named, and resolved against a catalogue when it is studied."""

    name: str
    airport: str = ""
    licensee: str = ""
    call_sign: str = ""
    network: str = ""
    channel: Channel
    rx_channel: Channel | None = None
    offset_hz: int = 0
    role: str = "transceiver"
    service: str = "enroute"
    power_w: float | None = None
    im_attenuation_db: float | None = None
    duty_cycle: float | None = None
    radio: str = ""  # empty: the catalogue's default for the band
    filters: tuple[FilterChoice, ...] = ()
    antenna: str  # the station's own name unless it shares one
    height_ft: float | None = None
    ground_elevation_ft: float | None = None
    gain_dbi: float = UNITY_GAIN_DBI
    cable: str = ""
    cable_length_ft: float | None = None
    outdoor_cable_ft: float | None = None
    grounding_kit: bool | None = None
    # A position is kept as it was given: one pair or the other, or neither when it is unknown.
    latitude: float | None = None
    longitude: float | None = None
    east_ft: float | None = None
    north_ft: float | None = None
    status: str = "active"
    licence: str = ""
    licence_expires: date | None = None
    installed_on: date | None = None
    declarations: tuple[tuple[str, str], ...] = ()  # (rule id, "yes" | "no" | "n/a"), sorted

    @property
    def located(self) -> bool:
        return self.height_ft is not None and (self.latitude is not None or self.east_ft is not None)


Kind = Literal["text", "frequency", "number", "coordinate", "choice", "date", "yes_no", "filters", "declarations"]


@dataclass(frozen=True)
class Field:
    name: str
    label: str
    kind: Kind
    help: str
    example: str = ""
    required: bool = False
    unit: str = ""  # of a bare number
    limits: tuple[float, float] | None = None  # in `unit`, both allowed
    max_length: int | None = None
    choices: tuple[str, ...] = ()  # the first is the default


_FIELDS = (
    Field("name", "Station name", "text", "A name that no other station at this airport has.",
          "Example station", required=True, max_length=100),
    Field("airport", "Airport", "text", "The airport's ICAO, IATA or FAA code.", "KORD", max_length=20),
    Field("licensee", "Licensee", "text", "The organisation that owns the station.", "Example Air", max_length=200),
    Field("call_sign", "Call sign", "text", "As it stands on the licence.", "WXY1", max_length=50),
    Field("network", "Network", "text", "Only if the channel is shared with other stations as one network.",
          max_length=50),
    Field("frequency_mhz", "Frequency", "frequency", "The channel in MHz, like 130.400. 8.33 kHz names are understood.",
          "130.400", required=True, unit="MHz"),
    Field("rx_frequency_mhz", "Receive frequency", "frequency",
          "Only if the station listens on another frequency than it transmits on.", unit="MHz"),
    Field("offset_khz", "Carrier offset", "number", "Only for an offset carrier: up to 8 kHz above or below.",
          unit="kHz", limits=(-8, 8)),
    Field("role", "Role", "choice", "A transceiver both talks and listens, as most radios do.", "transceiver",
          choices=ROLES),
    Field("service", "Service", "choice",
          "Enroute reaches aircraft in flight; local serves those on the ground or close by.", "local",
          choices=SERVICES),
    Field("power_w", "Power", "number",
          "The radio's output, like 10 W or 40 dBm. The advice is at most 25 W enroute and 10 W local.", "10",
          unit="W", limits=(0.001, 1_000_000)),
    Field("im_attenuation_db", "IM attenuation", "number",
          "The transmitter's intermodulation attenuation, from its data sheet. Leave it empty to use the radio type's.",
          unit="dB", limits=(0, 150)),
    Field("duty_cycle", "Duty cycle", "number",
          "The share of the time on the air, like 0.05 or 5%. Leave it empty if you do not know.", limits=(0, 1)),
    Field("radio", "Radio type", "text", "A type from the catalogue. Leave it empty for a typical radio of the band.",
          max_length=200),
    Field("filters", "Filters", "filters",
          "Types from the catalogue, separated by semicolons. A notch takes its frequency: Notch cavity @ 130.400."),
    Field("antenna", "Antenna", "text", "Only if several radios share one antenna: give them the same name here.",
          max_length=100),
    Field("height_ft", "Antenna height", "number", "Above the ground, not above the roof: 45 ft or 13.7 m.", "45",
          unit="ft", limits=(0, 3000)),
    Field("ground_elevation_ft", "Ground elevation", "number",
          "The ground's height above sea level. Leave it empty on a level airport.",
          unit="ft", limits=(-1500, 20_000)),
    Field("gain_dbi", "Antenna gain", "number", "Leave it empty for the usual unity-gain antenna, 2.15 dBi.",
          unit="dBi", limits=(-20, 30)),
    Field("cable", "Cable type", "text", "A type from the catalogue. With none, no cable loss is counted.", "LMR-400",
          max_length=200),
    Field("cable_length_ft", "Cable length", "number", "The whole run from the radio to the antenna.", "50",
          unit="ft", limits=(0, 5000)),
    Field("outdoor_cable_ft", "Cable outdoors", "number", "How much of the cable runs outside the building.",
          unit="ft", limits=(0, 5000)),
    Field("grounding_kit", "Grounding kit", "yes_no", "Whether the cable is grounded within 2 ft of the antenna."),
    Field("latitude", "Latitude", "coordinate", "Of the antenna, like 41.978611 or 41°58'43\"N.", "41.978611"),
    Field("longitude", "Longitude", "coordinate", "Of the antenna, like -87.904722 or 87°54'17\"W. West is negative.",
          "-87.904722"),
    Field("east_ft", "Feet east", "number",
          "In place of coordinates: the distance east of the airport's reference point. West is negative.", unit="ft"),
    Field("north_ft", "Feet north", "number",
          "In place of coordinates: the distance north of the airport's reference point. South is negative.",
          unit="ft"),
    Field("status", "Status", "choice", "Active if it stands today, proposed if it is asked for.", "active",
          choices=STATUSES),
    Field("licence", "Licence", "text", "The licence's number.", max_length=50),
    Field("licence_expires", "Licence expires", "date", "Like 2030-06-30."),
    Field("installed_on", "Installed on", "date", "Like 2021-06-30. The newest station pays for a remedy."),
    Field("declarations", "Declarations", "declarations",
          "Answers to the installation rules, as rule=yes, rule=no or rule=n/a, separated by semicolons."),
)  # fmt: skip

FIELDS = {field.name: field for field in _FIELDS}
COLUMNS = tuple(FIELDS)
POSITION_COLUMNS = ("latitude", "longitude", "east_ft", "north_ft")
ANTENNA_COLUMNS = (*POSITION_COLUMNS, "height_ft", "ground_elevation_ft", "gain_dbi")
