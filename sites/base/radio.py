"""The aeronautical band and its channels (47 CFR 87.263), how radio figures are written, and two shared ones.

The engine and the inventory both use this module, so it imports only the standard library.
"""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

MAX_STATIONS = 2000  # at one airport, and in one study
UNITY_GAIN_DBI = 2.15  # a half-wave dipole

AERONAUTICAL_BAND_HZ = (117_975_000, 137_000_000)
FM_BAND_HZ = (87_500_000, 108_000_000)
ENROUTE_HZ = (*range(128_825_000, 132_000_001, 25_000), *range(136_500_000, 136_975_001, 25_000))
SMALL_OPERATOR_HZ = (122_825_000, 122_875_000)
GULF_RESTRICTED_HZ = 136_750_000
# Kept for ACARS and VDL. Assumed, from a public list of what listeners hear.
DATA_LINK_HZ = (
    *(129_125_000, 130_025_000, 130_425_000, 130_450_000, 131_125_000, 131_550_000),
    *(136_650_000, 136_700_000, 136_800_000, 136_975_000),
)

WIDE_SPACING_HZ = 25_000
NARROW_SPACING_HZ = 8333
# Within a 25 kHz block: the offset of each 8.33 kHz carrier, and the offset that names its channel.
NARROW_NAMES_HZ = {0: 5_000, 8333: 10_000, 16_667: 15_000}
NARROW_STEPS_HZ = tuple(NARROW_NAMES_HZ)

_ENROUTE_BLOCKS_HZ = frozenset(ENROUTE_HZ)


class Channel(NamedTuple):
    """A carrier, and the channel spacing of the plan that it belongs to."""

    carrier_hz: int
    spacing_hz: int


def block_hz(frequency_hz: int) -> int:
    """The 25 kHz channel whose name an 8.33 kHz channel builds on."""
    return frequency_hz - frequency_hz % WIDE_SPACING_HZ


def is_aeronautical(frequency_hz: int) -> bool:
    return AERONAUTICAL_BAND_HZ[0] <= frequency_hz <= AERONAUTICAL_BAND_HZ[1]


def is_enroute(frequency_hz: int) -> bool:
    return block_hz(frequency_hz) in _ENROUTE_BLOCKS_HZ


def is_on_a_channel(frequency_hz: int, spacing_hz: int) -> bool:
    return frequency_hz % WIDE_SPACING_HZ in (NARROW_STEPS_HZ if spacing_hz == NARROW_SPACING_HZ else (0,))


def channels_overlap(a: tuple[int, int], b: tuple[int, int]) -> bool:
    """Whether either carrier of two (carrier, spacing) lies within the other's channel."""
    return abs(a[0] - b[0]) <= max(a[1], b[1]) // 2


def format_mhz(hz: int) -> str:
    """Write 130400000 as "130.400", with more places only where they are needed."""
    whole, part = divmod(abs(int(hz)), 10**6)
    return f"{'-' if hz < 0 else ''}{whole}.{f'{part:06d}'.rstrip('0'):0<3}"


def format_channels(channels: Iterable[tuple[int, int]]) -> str:
    """Write a radio's channels, like "131.225 / 130.150"."""
    return " / ".join(map(format_channel, channels))


def format_channel(channel: tuple[int, int]) -> str:
    """Write the name of a (carrier, spacing) in MHz. An 8.33 kHz channel's name is not its carrier."""
    return _channel_name(*channel)


@lru_cache(maxsize=4096)
def _channel_name(carrier_hz: int, spacing_hz: int) -> str:
    if spacing_hz == NARROW_SPACING_HZ and is_on_a_channel(carrier_hz, spacing_hz):
        return format_mhz(block_hz(carrier_hz) + NARROW_NAMES_HZ[carrier_hz % WIDE_SPACING_HZ])
    return format_mhz(carrier_hz)


def format_feet(feet: float) -> str:
    """Write a length to the tenth of a foot that the rules judge by, so one that fails never reads as its limit."""
    return f"{feet:z,.1f}".removesuffix(".0")


def format_watts(watts: float) -> str:
    """Write a power without the long tail of one that was typed in dBm."""
    return f"{watts:.3g}" if watts < 1 else f"{watts:,.2f}".rstrip("0").removesuffix(".")
