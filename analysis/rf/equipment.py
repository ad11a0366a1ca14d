"""The figures of radios, filters and cables, as the engine takes them.

Field names match the catalogue's, so a catalogue entry becomes one of these by name.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

# (offset in Hz, dB) points, rising in offset; interpolated against log(offset) and flat past the ends.
Curve = tuple[tuple[float, float], ...]
# (frequency in Hz, loss in dB) points from a network analyser, rising in frequency; interpolated in a straight line.
Sweep = tuple[tuple[float, float], ...]
FilterKind = Literal["bandpass", "notch", "isolator", "crystal", "combiner", "attenuator"]


@dataclass(frozen=True, kw_only=True)
class Radio:
    """A type of transmitter and receiver."""

    name: str
    modulation: Literal["am", "fm"]
    band_low_hz: int
    band_high_hz: int
    threshold_dbm: float
    noise_floor_dbm: float
    im_attenuation_db: float
    iip2_dbm: float
    iip3_dbm: float
    iip5_dbm: float
    noise_dbc: Curve
    tolerated_dbm: Curve
    preselector_db: Curve  # rejection by distance outside the band
    harmonic_dbc: float
    spurs_dbc: Curve = ()  # declared spurs as (signed offset from the carrier in Hz, dBc); not interpolated
    if_hz: int | None = None
    oscillator_side: Literal["high", "low"] = "high"
    image_rejection_db: float = 80.0
    if_rejection_db: float = 80.0
    oscillator_leakage_dbm: float = -57.0
    built_in_isolator: bool = False
    type_accepted: bool | None = None
    aircraft_radio: bool = False
    relative_cost: float = 0.0
    # Names of the fields whose figures come from no standard or data sheet. "curve_ends" stands for the first and last
    # points of noise_dbc and tolerated_dbm.
    assumed: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Filter:
    """A type of filter, isolator, combiner or attenuator."""

    name: str
    kind: FilterKind
    insertion_loss_db: float
    rejection_db: Curve = ()  # beyond the insertion loss, by offset from the pass frequency (a notch: from the notch)
    unloaded_q: float | None = None  # a single resonator, in place of the table
    min_notch_offset_hz: int = 0  # how near to the pass frequency a notch can be tuned
    reverse_loss_db: float = 0.0  # an isolator, or a combiner from port to port
    relative_cost: float = 0.0
    assumed: tuple[str, ...] = ()
    loss_sweep: Sweep = ()  # the whole loss of one filter as it was tuned and measured, in place of the figures above


@dataclass(frozen=True, kw_only=True)
class FittedFilter:
    """A filter in a station's line."""

    filter: Filter
    notch_hz: int | None = None


@dataclass(frozen=True, kw_only=True)
class Cable:
    """A type of feed line."""

    name: str
    loss_150_mhz_db_per_100_ft: float
    loss_450_mhz_db_per_100_ft: float
    solid_outer_conductor: bool  # §1.3, which counts Heliax and the LMR series
    assumed: tuple[str, ...] = ()


class Price(NamedTuple):
    """What one part costs to buy."""

    amount: float
    currency: str  # a code of ISO 4217, such as USD


@dataclass(frozen=True, kw_only=True)
class Parts:
    """What a remedy may choose from."""

    radios: tuple[Radio, ...] = ()
    filters: tuple[Filter, ...] = ()
    # By name, for those that have one. No study rests on a price, so a snapshot holds none.
    radio_prices: Mapping[str, Price] = field(default_factory=dict, hash=False)
    filter_prices: Mapping[str, Price] = field(default_factory=dict, hash=False)
