"""The station table's columns: their public names, and what a form, a schema or a template says about each."""

from dataclasses import dataclass
from typing import Literal

from sites.stations.record import ROLES, SERVICES, STATUSES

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
