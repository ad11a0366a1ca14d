"""A validated station, the same whether it came from a form, a file, the API or the database."""

from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from sites.base.radio import UNITY_GAIN_DBI, Channel

ROLES = ("transceiver", "transmitter", "receiver")
SERVICES = ("enroute", "local", "atc", "uhf", "broadcast", "other")
STATUSES = ("active", "proposed")


class FilterChoice(NamedTuple):
    name: str
    notch_hz: int | None = None


@dataclass(frozen=True, kw_only=True)
class StationRecord:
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
