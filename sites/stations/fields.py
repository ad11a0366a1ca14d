"""Every field of a station, declared once.

The table's columns, validation, the forms, the API, the audit log, exports and the engine's input all follow from
`StationData`. A field that is stored also needs a column of its name in `models.Transmitter`.
"""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field, fields, replace
from datetime import date
from functools import cached_property
from typing import Annotated, Any, Literal, NamedTuple, get_type_hints

from sites.base.radio import UNITY_GAIN_DBI, Channel
from sites.base.values.dates import Period, parse_period
from sites.base.values.text import squashed

Kind = Literal[
    "text", "frequency", "frequencies", "number", "coordinate", "choice", "date", "yes_no", "filters", "declarations",
    "texts",  # by name: an object in the API, and sorted pairs in StationData
]  # fmt: skip
FormGroup = Literal["station", "antenna", "equipment", "licence", "special"]
Card = Literal["radio", "antenna", "licence"]

ASSUMED_MAST_FT = 10  # give or take as much
ASSUMED_ROOF_FT = 40  # likewise


@dataclass(frozen=True)
class Field:
    """One column of the station table: how it is read, where it is shown, and what it bears on."""

    label: str
    kind: Kind  # chooses the parser, the widget and the API's type
    help: str
    _: KW_ONLY
    group: FormGroup | None  # its part of the forms; None if no form has a box for it
    place: int = 99  # within the group; equals go in the table's order
    card: Card | None = None  # of the station's page, which lists it once filled in; None if the template words it
    on_tag: bool = False  # every licensee may see it, not only its own and the airport's overseers
    paperwork: bool = False  # it bears on no level. Any other field needs its namesake in analysis.rf.inputs
    in_table: bool = True  # False if only the API and stored rows have it under its own name
    example: str = ""
    required: bool = False
    unit: str = ""  # of a bare number
    limits: tuple[float, float] | None = None  # in `unit`, both allowed
    max_length: int | None = None
    choices: Mapping[str, str] = field(default_factory=dict)  # each with its other spellings, as letters alone
    choice_labels: Mapping[str, str] = field(default_factory=dict)  # where a capital letter is not enough
    headers: str = ""  # other headers, as letters alone; one that ends in ? counts only if no other column names it
    hints: str = ""  # beginnings of words that suggest it, so that an import asks about the column
    # These come from the attribute of StationData. `name` is given only where the column is called otherwise.
    name: str = ""
    attribute: str = ""
    default: Any = None

    @cached_property
    def spellings(self) -> dict[str, str]:
        """The choice that each word stands for."""
        return {word: choice for choice, others in self.choices.items() for word in (squashed(choice), *others.split())}

    @property
    def labelled_choices(self) -> dict[str, str]:
        return {key: self.choice_labels.get(key, key.replace("_", " ").capitalize()) for key in self.choices}


class FilterChoice(NamedTuple):
    """A fitted filter, by its name in the catalogue."""

    name: str
    notch_hz: int | None = None


class Placement:
    """What is stated of an antenna's place, by a station's row or by the inventory. `places` works out the rest."""

    latitude: Any
    longitude: Any
    east_ft: Any
    north_ft: Any
    height_ft: Any
    above_roof_ft: Any
    roof: Any
    gate: Any

    @staticmethod
    def of(values: Mapping[str, Any]) -> "Placement":
        given = Placement()
        vars(given).update({column: values.get(column, FIELDS[column].default) for column in ANTENNA_COLUMNS})
        return given

    @property
    def has_position(self) -> bool:
        return self.latitude is not None or self.east_ft is not None

    @property
    def has_height(self) -> bool:
        return self.height_ft is not None or self.above_roof_ft is not None

    @property
    def rough(self) -> bool:
        """Whether its position or its height is only assumed, from its gate or roof."""
        return bool(self.gate or self.roof) and not (self.has_position and self.has_height)

    @property
    def located(self) -> bool:
        return self.rough or (self.has_position and self.has_height)

    @property
    def needs_roofs(self) -> bool:
        """Whether its place depends on the airport's roofs and gates."""
        return self.rough or self.above_roof_ft is not None

    @property
    def place_words(self) -> str:
        """Like "near gate B12" or "on Terminal 1". Empty if it names neither."""
        return ", ".join(filter(None, [self.roof and f"on {self.roof}", self.gate and f"near gate {self.gate}"]))


@dataclass(frozen=True, kw_only=True)
class StationData(Placement):
    """A validated station, the same whether it came from a form, a file, the API or the database.

    Its attributes are in the order of the table's columns. A default is what "not stated" reads as, also in a row
    that was stored before the field existed.
    """

    # fmt: off
    name: Annotated[str, Field(
        "Station name", "text", "A name that no other station at this airport has.",
        group="station", place=1, on_tag=True, example="Example station", required=True, max_length=100,
        headers="station stationname stationid? stn radioname radioid? transmittername id? label? sitename? site?")]
    airport: Annotated[str, Field(
        "Airport", "text", "The airport's ICAO, IATA or FAA code.",
        group=None, on_tag=True, example="KORD", max_length=20,
        headers="airportcode airportid airportident icao icaocode iata? iatacode? locid? faaid? apt aerodrome")] = ""
    licensee: Annotated[str, Field(
        "Licensee", "text", "The organisation that owns the station.",
        group="station", on_tag=True, example="Example Air", max_length=200,
        headers="owner operator? airline? company? tenant? licenceholder licenseholder licencee organisation? "
                "organization? agency? ownername licenseename")] = ""
    call_sign: Annotated[str, Field(
        "Call sign", "text", "As it stands on the licence.",
        group="station", on_tag=True, paperwork=True, example="WXY1", max_length=50, headers="call? fcccallsign")] = ""
    use: Annotated[str, Field(
        "Use", "text", "What the radio is for, like de-icing.",
        group="station", card="radio", paperwork=True, max_length=200)] = ""
    location: Annotated[str, Field(
        "Location", "text", "Where to find it, in words, like “Terminal 2, room 214”. It does not place the antenna.",
        group="station", card="antenna", paperwork=True, max_length=200,
        headers="locationdescription antennalocation? radiolocation? where?")] = ""
    network: Annotated[str, Field(
        "Network", "text", "Only if the channel is shared with other stations as one network.",
        group="special", place=3, card="radio", max_length=50, headers="networkname")] = ""
    channel: Annotated[Channel, Field(
        "Frequency", "frequency", "The channel in MHz, like 130.400. 8.33 kHz names are understood.",
        name="frequency_mhz", group="station", place=2, on_tag=True, example="130.400", required=True, unit="MHz",
        headers="freq frq txfrequency txfreq transmitfrequency transmitfreq frequencytx freqtx assignedfrequency "
                "channel? frequencies frequenz frequence frecuencia", hints="freq mhz khz chan")]
    rx_channel: Annotated[Channel | None, Field(
        "Receive frequency", "frequency", "Only if the station listens on another frequency than it transmits on.",
        name="rx_frequency_mhz", group="special", place=1, unit="MHz",
        headers="rxfrequency rxfreq receivefreq frequencyrx freqrx")] = None
    other_channels: Annotated[tuple[Channel, ...], Field(
        "Other channels", "frequencies",
        "Only if this one radio is switched between channels: the others, like 130.150; 128.850.",
        name="other_frequencies_mhz", group="special", place=1, on_tag=True, unit="MHz",
        headers="otherfrequencies otherfreqs otherfrequency additionalfrequencies")] = ()
    offset_hz: Annotated[int, Field(
        "Carrier offset", "number", "Only for an offset carrier: up to 8 kHz above or below.",
        name="offset_khz", group="special", place=2, unit="kHz", limits=(-8, 8), headers="offset")] = 0
    role: Annotated[str, Field(
        "Role", "choice", "A transceiver both talks and listens, as most radios do.",
        group="station", example="transceiver", headers="txrx",
        choices={"transceiver": "txrx rxtx trx tr xcvr both transmitreceive tranceiver transmitterreceiver",
                 "transmitter": "tx txonly transmit transmitonly xmtr",
                 "receiver": "rx rxonly receive receiveonly rcvr reciever"})] = "transceiver"
    service: Annotated[str, Field(
        "Service", "choice", "Enroute reaches aircraft in flight; local serves those on the ground or close by.",
        group="station", example="local", headers="servicetype",
        choices={"enroute": "aeronauticalenroute", "local": "inrange ramp onground", "atc": "airtrafficcontrol",
                 "uhf": "uhfbusiness businessradio", "broadcast": "fmbroadcast", "other": ""},
        choice_labels={"atc": "Air traffic control", "uhf": "UHF"})] = "enroute"
    coverage: Annotated[str, Field(
        "Coverage", "choice",
        "The farthest aircraft that it must hear. Left empty, it is protected down to the faintest that its radio can.",
        group="station", card="radio", headers="coverageclass servicelevel?",
        choices={"ramp": "rl ramplevel", "helicopter": "ho heli", "low": "ll lowlevel", "medium": "ml mid midlevel",
                 "high": "hl highlevel"},
        choice_labels={"ramp": "Ramp: on the ground here", "helicopter": "Helicopter: to 20 NM and 2,000 ft",
                       "low": "Low: to 50 NM and 10,000 ft", "medium": "Medium: to 100 NM and 20,000 ft",
                       "high": "High: to 200 NM and 45,000 ft"})] = ""
    emission: Annotated[str, Field(
        "Emission", "choice",
        "What it sends. Left empty, it is voice in the air band, and FM for a broadcaster or a land-mobile radio.",
        group="special", card="radio", headers="emissiontype",
        choices={"voice": "am amvoice a3e 6k00a3e 5k60a3e", "acars": "poa a2d 13k0a2d",
                 "vdl2": "vdl vdlm2 vdlmode2 g1d 14k0g1d", "fm_broadcast": "wfm widefm", "narrow_fm": "nfm nbfm"},
        choice_labels={"acars": "ACARS", "vdl2": "VDL Mode 2", "fm_broadcast": "FM broadcast",
                       "narrow_fm": "Narrow FM"})] = ""
    power_w: Annotated[float | None, Field(
        "Power", "number",
        "The radio's output, like 10 W or 40 dBm. The advice is at most 25 W enroute and 10 W local.",
        group="station", place=3, example="10", unit="W", limits=(0.001, 1_000_000),
        headers="pwr txpower txpwr powertx transmitpower transmitterpower outputpower poweroutput powerout rfpower "
                "carrierpower tpo wattage", hints="power pwr watt dbm erp eirp output")] = None
    im_attenuation_db: Annotated[float | None, Field(
        "IM attenuation", "number",
        "The transmitter's intermodulation attenuation, from its data sheet. Leave it empty to use the radio type's.",
        group="special", card="radio", unit="dB", limits=(0, 150),
        headers="ima imatten imatt intermodattenuation intermodulationattenuation", hints="intermod atten")] = None
    duty_cycle: Annotated[float | None, Field(
        "Duty cycle", "number", "The share of the time on the air, like 0.05 or 5%. Leave it empty if you do not know.",
        group="special", card="radio", limits=(0, 1), headers="duty", hints="duty")] = None
    radio: Annotated[str, Field(
        "Radio type", "text", "A type from the catalogue. Leave it empty for a typical radio of the band.",
        group="equipment", max_length=200)] = ""
    radio_model: Annotated[str, Field(
        "Make and model", "text", "As it stands on the radio. Only a type from the catalogue bears on a study.",
        group="equipment", card="radio", paperwork=True, max_length=200)] = ""
    filters: Annotated[tuple[FilterChoice, ...], Field(
        "Filters", "filters",
        "Types from the catalogue, separated by semicolons. A notch takes its frequency: Notch cavity @ 130.400.",
        group="equipment", place=100,
        headers="filter filtering cavity cavities cavityfilter cavityfilters filtertype")] = ()
    antenna: Annotated[str, Field(  # validation gives it the station's own name unless it shares one
        "Antenna", "text", "Only if several radios share one antenna: give them the same name here.",
        group="antenna", place=100, max_length=100,
        headers="antennaname antennaid antennano antennanumber ant antid sharedantenna")]
    height_ft: Annotated[float | None, Field(
        "Antenna height", "number", "Above the ground, not above the roof: 45 ft or 13.7 m.",
        group="antenna", place=3, example="45", unit="ft", limits=(0, 3000),
        headers="height ht hgt antheight antht antennaht heightaboveground antennaheightaboveground aerialheight",
        hints="height hgt elev alt agl amsl")] = None
    above_roof_ft: Annotated[float | None, Field(
        "Height above the roof", "number", "In place of the height above the ground, where the roof's is on file.",
        group="antenna", place=3, unit="ft", limits=(0, 500), headers="aboveroof heightaboveroof")] = None
    ground_elevation_ft: Annotated[float | None, Field(
        "Ground elevation", "number", "The ground's height above sea level. Leave it empty on a level airport.",
        group="antenna", unit="ft", limits=(-1500, 20_000),
        headers="groundelev groundlevel siteelevation groundelevationamsl groundelevationmsl")] = None
    gain_dbi: Annotated[float, Field(
        "Antenna gain", "number", "Leave it empty for the usual unity-gain antenna, 2.15 dBi.",
        group="antenna", unit="dBi", limits=(-20, 30), headers="gain antgain", hints="gain dbi dbd")] = UNITY_GAIN_DBI
    cable: Annotated[str, Field(
        "Cable type", "text", "A type from the catalogue. With none, no cable loss is counted.",
        group="equipment", example="LMR-400", max_length=200,
        headers="coax coaxtype feeder feedertype feedline feedlinetype transmissionline")] = ""
    cable_length_ft: Annotated[float | None, Field(
        "Cable length", "number", "The whole run from the radio to the antenna.",
        group="equipment", example="50", unit="ft", limits=(0, 5000),
        headers="cablelen cablerun coaxlength feederlength feedlinelength linelength", hints="length")] = None
    outdoor_cable_ft: Annotated[float | None, Field(
        "Cable outdoors", "number", "How much of the cable runs outside the building.",
        group="equipment", paperwork=True, unit="ft", limits=(0, 5000),
        headers="outdoorcable outdoorcablelength")] = None
    grounding_kit: Annotated[bool | None, Field(
        "Grounding kit", "yes_no", "Whether the cable is grounded within 2 ft of the antenna.",
        group="equipment", card="antenna", paperwork=True, headers="groundkit")] = None
    # A position is kept as it was given: one pair or the other, or neither when it is unknown.
    latitude: Annotated[float | None, Field(
        "Latitude", "coordinate", "Of the antenna, like 41.978611 or 41°58'43\"N.",
        group="antenna", place=1, example="41.978611",
        headers="lat antennalatitude antennalat gpslat gpslatitude", hints="lat coord gps wgs")] = None
    longitude: Annotated[float | None, Field(
        "Longitude", "coordinate", "Of the antenna, like -87.904722 or 87°54'17\"W. West is negative.",
        group="antenna", place=2, example="-87.904722", hints="lon lng",
        headers="lon long lng antennalongitude antennalon antennalong gpslon gpslong gpslongitude")] = None
    east_ft: Annotated[float | None, Field(
        "Feet east", "number",
        "In place of coordinates: the distance east of the airport's reference point. West is negative.",
        group="antenna", place=4, unit="ft", headers="east easting x? eastoffset offseteast", hints="east")] = None
    north_ft: Annotated[float | None, Field(
        "Feet north", "number",
        "In place of coordinates: the distance north of the airport's reference point. South is negative.",
        group="antenna", place=5, unit="ft", headers="north northing y? northoffset offsetnorth", hints="north")] = None
    gate: Annotated[str, Field(
        "Gate", "text", "The nearest gate, like B12. With no position, the station is placed there, roughly.",
        group="antenna", place=6, max_length=100)] = ""
    roof: Annotated[str, Field(
        "Roof", "text", "The roof's name, like Terminal 1. With no position, the station is placed there, roughly.",
        group="antenna", place=7, max_length=100)] = ""
    status: Annotated[str, Field(
        "Status", "choice", "Active if it stands today, proposed if it is asked for.",
        group=None, example="active", headers="stationstatus",
        choices={"active": "existing installed inservice operational inuse onair live",
                 "proposed": "planned new"})] = "active"
    licence: Annotated[str, Field(
        "Licence", "text", "The licence's number.",
        group="licence", paperwork=True, max_length=50,
        headers="license licenceno licenseno licencenumber licensenumber fcclicense")] = ""
    licence_expires: Annotated[date | None, Field(
        "Licence expires", "date", "Like 2030-06-30, or as far as it is known: 2030-06 or 2030.",
        group="licence", paperwork=True,
        headers="licenseexpires licenceexpiry licenseexpiry licenseexpiration licenseexpirationdate expires expiry "
                "expirydate expiration expirationdate")] = None
    installed_on: Annotated[date | None, Field(
        "Installed on", "date", "Like 2021-06-30, 2021-06 or 2021. The newest station pays for a remedy.",
        group="licence", headers="installed installdate dateinstalled installationdate")] = None
    declarations: Annotated[tuple[tuple[str, str], ...], Field(  # (rule id, "yes" | "no" | "n/a"), sorted
        "Declarations", "declarations",
        "Answers to the installation rules, as rule=yes, rule=no or rule=n/a, separated by semicolons.",
        group=None, paperwork=True)] = ()
    external_id: Annotated[str, Field(
        "External id", "text", "Its number in another system, such as an asset register.",
        group="licence", card="licence", paperwork=True, max_length=100,
        headers="assetid? assettag? assetno? assetnumber?")] = ""
    notes: Annotated[str, Field(
        "Notes", "text", "Anything else. Its licensee can read this, and other licensees cannot.",
        group="licence", card="licence", paperwork=True, max_length=2000,
        headers="note? remarks? remark? comments? comment?")] = ""
    confirmed_values: Annotated[tuple[tuple[str, str], ...], Field(
        "Confirmed values", "texts",
        "Unusual figures that were checked and are right, like height_ft=450; power_w=2000. Each lapses if it changes.",
        group=None, paperwork=True)] = ()
    partial_dates: Annotated[tuple[tuple[str, str], ...], Field(
        "Dates known in part", "texts",
        "Each date of which only the year or the month is known, like 2016 or 2019-03. Its field holds the first day.",
        group=None, paperwork=True, in_table=False)] = ()
    extra: Annotated[tuple[tuple[str, str], ...], Field(
        "Other columns", "texts", "The text of a table's other columns, by their headers.",
        group=None, paperwork=True, in_table=False)] = ()
    # fmt: on

    @property
    def channels(self) -> tuple[Channel, ...]:
        """Every channel that it can be switched to, the main one first."""
        return (self.channel, *self.other_channels)

    def period(self, column: str) -> Period | None:
        """The date of this column, as far as it is known."""
        day: date | None = getattr(self, column)
        text = dict(self.partial_dates).get(column)
        partial = parse_period(text) if text else None
        return partial if partial and partial.first == day else Period(day, day) if day else None


def _completed(attribute: str, declared: Field) -> Field:
    default = getattr(StationData, attribute, None)
    return replace(declared, name=declared.name or attribute, attribute=attribute, default=default)


_TYPES = get_type_hints(StationData, include_extras=True)
_DECLARED = (_completed(one.name, _TYPES[one.name].__metadata__[0]) for one in fields(StationData))
FIELDS = {one.name: one for one in _DECLARED}
COLUMNS = tuple(name for name in FIELDS if FIELDS[name].in_table)
DATE_COLUMNS = tuple(name for name in FIELDS if FIELDS[name].kind == "date")
TEXTS_COLUMNS = tuple(name for name in FIELDS if FIELDS[name].kind == "texts")
REQUIRED_COLUMNS = tuple(name for name in FIELDS if FIELDS[name].required)
TAG_COLUMNS = tuple(name for name in FIELDS if FIELDS[name].on_tag)
POSITION_COLUMNS = ("latitude", "longitude", "east_ft", "north_ft")
PLACE_COLUMNS = ("gate", "roof")
HEIGHT_COLUMNS = ("height_ft", "above_roof_ft")  # one or the other
_FIGURES = (*POSITION_COLUMNS, "height_ft", "ground_elevation_ft", "gain_dbi")
ANTENNA_COLUMNS = (*_FIGURES, "above_roof_ft", *PLACE_COLUMNS)  # its radios share these
# A table may have a column of such a name that means something else, so none of its cells stops an import.
LOOSE_COLUMNS = ("use", "location", "notes", "external_id", "confirmed_values", *PLACE_COLUMNS)


def measured_state(antenna: Any) -> list[Any]:
    """What must stay the same for a measurement to hold. A gate or roof counts only if the place depends on it.

    Proposals store this list, so its beginning never changes.
    """
    columns = ANTENNA_COLUMNS if antenna.needs_roofs else _FIGURES
    return [getattr(antenna, column) for column in columns]


def columns_in(group: FormGroup) -> list[str]:
    """The columns of one part of the forms, in the order of their boxes."""
    return sorted((name for name in FIELDS if FIELDS[name].group == group), key=lambda name: FIELDS[name].place)
