"""Frequencies, in whole hertz. People type channel names, which in the 8.33 kHz plan are not carriers."""

from decimal import Decimal
from typing import NamedTuple

from sites.base.radio import (
    AERONAUTICAL_BAND_HZ,
    NARROW_NAMES_HZ,
    NARROW_SPACING_HZ,
    WIDE_SPACING_HZ,
    Channel,
    format_channel,
    format_mhz,
    is_aeronautical,
)
from sites.base.values.numbers import has_two_readings, read_quantity
from sites.base.values.text import quoted
from sites.errors import InputError

LOWEST_HZ, HIGHEST_HZ = 30_000_000, 1_000_000_000
# 118.0083 is 33 Hz from its carrier, and a single-precision float is up to 8 Hz from what was typed.
CARRIER_TOLERANCE_HZ = 70
# (from, below, spacing) outside the aeronautical band: FM broadcast, navigation aids, military UHF.
SPACINGS_HZ = (
    (87_500_000, 108_000_000, 200_000),
    (108_000_000, AERONAUTICAL_BAND_HZ[0], 50_000),
    (225_000_000, 400_000_000, WIDE_SPACING_HZ),
)
LAND_MOBILE_SPACING_HZ = 12_500

FREQUENCY_UNITS = {"mhz": "MHz", "mc": "MHz", "megahertz": "MHz", "khz": "kHz", "hz": "Hz", "ghz": "GHz"}
HZ_PER_UNIT = {"Hz": 1, "kHz": 10**3, "MHz": 10**6, "GHz": 10**9}
_NARROW_CARRIERS_HZ = {name: carrier for carrier, name in NARROW_NAMES_HZ.items()}


class Frequency(NamedTuple):
    """A frequency that was read: its channel, and any doubt about the reading."""

    channel: Channel
    notice: str = ""  # how the text was read, where its writer may have meant something else


def parse_hz(value: object, *, unit: str = "MHz") -> int:
    """A bare frequency, such as the edge of a band, which need not be on a channel."""
    number, unit = _read(value, unit)
    hz = round(number * HZ_PER_UNIT[unit])
    if hz <= 0:
        raise InputError(f"{quoted(value)} is no frequency: it must be above zero.")
    return hz


def parse_frequency(value: object, *, unit: str = "MHz") -> Frequency:
    """The channel that a name or a carrier stands for."""
    number, unit = _read(value, unit)
    hz = round(number * HZ_PER_UNIT[unit])
    if LOWEST_HZ <= hz <= HIGHEST_HZ:
        two_places = unit == "MHz" and number.as_tuple().exponent == -2
        return _channel_at(hz, value, two_places)
    for other in ("kHz", "Hz"):
        hz = round(number * HZ_PER_UNIT[other])
        if unit == "MHz" and "mhz" not in str(value).lower() and is_aeronautical(hz):
            channel = _channel_at(hz, value, two_places=False).channel
            return Frequency(channel, f"{quoted(value)} was read in {other}, as {format_channel(channel)} MHz.")
    raise InputError(
        f"{quoted(value)} is outside the frequencies that can be studied, {LOWEST_HZ // 10**6} to "
        f"{HIGHEST_HZ // 10**6} MHz. Write it in MHz, like 130.400."
    )


def _read(value: object, default_unit: str) -> tuple[Decimal, str]:
    """Only one reading of 131,550 can be a radio frequency, so a frequency needs no decimal mark to be known."""
    mark = "," if isinstance(value, str) and "," in value else "."
    number, unit = read_quantity(value, FREQUENCY_UNITS, default_unit, mark)
    if unit == "kHz" and has_two_readings(value):
        return number * 1000, unit
    return number, unit


def _channel_at(hz: int, value: object, two_places: bool) -> Frequency:
    if is_aeronautical(hz):
        return _aeronautical_channel(hz, value, two_places)
    spacing_hz = next((step for low, high, step in SPACINGS_HZ if low <= hz < high), LAND_MOBILE_SPACING_HZ)
    if spacing_hz == WIDE_SPACING_HZ and _is_short_form(hz):
        return _lengthened(hz, value)
    return Frequency(Channel(hz, spacing_hz))


def _is_short_form(hz: int) -> bool:
    return hz % 50_000 == 20_000


def _lengthened(hz: int, value: object) -> Frequency:
    hz += 5_000
    return Frequency(Channel(hz, WIDE_SPACING_HZ), f"{quoted(value)} was read as short for {format_mhz(hz)}.")


def _aeronautical_channel(hz: int, value: object, two_places: bool) -> Frequency:
    whole_khz = round(hz, -3)
    if abs(hz - whole_khz) <= CARRIER_TOLERANCE_HZ:
        hz = whole_khz
    within_hz = hz % WIDE_SPACING_HZ
    base_hz = hz - within_hz
    if within_hz == 0:
        return Frequency(Channel(hz, WIDE_SPACING_HZ))
    if _is_short_form(hz):
        return _lengthened(hz, value)
    if within_hz in _NARROW_CARRIERS_HZ:
        channel = Channel(base_hz + _NARROW_CARRIERS_HZ[within_hz], NARROW_SPACING_HZ)
        if two_places and channel.carrier_hz == base_hz:
            return Frequency(
                channel,
                f"{quoted(value)} was read as the 8.33 kHz channel {format_mhz(hz)}. "
                f"For the 25 kHz channel on the same carrier, write {format_mhz(base_hz)}.",
            )
        return Frequency(channel)
    for carrier_hz in _NARROW_CARRIERS_HZ.values():
        if abs(within_hz - carrier_hz) <= CARRIER_TOLERANCE_HZ:
            return Frequency(Channel(base_hz + carrier_hz, NARROW_SPACING_HZ))
    wide_hz = base_hz if within_hz < WIDE_SPACING_HZ / 2 else base_hz + WIDE_SPACING_HZ
    narrow_hz = base_hz + min((*_NARROW_CARRIERS_HZ, WIDE_SPACING_HZ + 5_000), key=lambda name: abs(name - within_hz))
    raise InputError(
        f"{quoted(value)} is on no channel. The nearest is {format_mhz(wide_hz)} "
        f"(or {format_mhz(narrow_hz)} at 8.33 kHz spacing)."
    )
