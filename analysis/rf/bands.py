"""The aeronautical band and its channels (47 CFR 87.263), and how frequencies are written in sentences."""

AERONAUTICAL_BAND_HZ = (117_975_000, 137_000_000)
ENROUTE_HZ = (*range(128_825_000, 132_000_001, 25_000), *range(136_500_000, 136_975_001, 25_000))
SMALL_OPERATOR_HZ = (122_825_000, 122_875_000)
GULF_RESTRICTED_HZ = 136_750_000

WIDE_SPACING_HZ = 25_000
NARROW_SPACING_HZ = 8333
NARROW_STEPS_HZ = (0, 8333, 16_667)  # the 8.33 kHz carriers within a 25 kHz block

_ENROUTE_BLOCKS_HZ = frozenset(ENROUTE_HZ)


def block_hz(frequency_hz: int) -> int:
    """The 25 kHz channel whose name an 8.33 kHz channel builds on."""
    return frequency_hz - frequency_hz % WIDE_SPACING_HZ


def is_enroute(frequency_hz: int) -> bool:
    return block_hz(frequency_hz) in _ENROUTE_BLOCKS_HZ


def is_on_a_channel(frequency_hz: int, spacing_hz: int) -> bool:
    return frequency_hz % WIDE_SPACING_HZ in (NARROW_STEPS_HZ if spacing_hz == NARROW_SPACING_HZ else (0,))


def mhz(frequency_hz: int, spacing_hz: int = WIDE_SPACING_HZ) -> str:
    """Such as "130.400". With its spacing given, an 8.33 kHz channel goes by its name."""
    if spacing_hz == NARROW_SPACING_HZ and is_on_a_channel(frequency_hz, spacing_hz):
        frequency_hz = block_hz(frequency_hz) + 5000 * (1 + NARROW_STEPS_HZ.index(frequency_hz % WIDE_SPACING_HZ))
    return f"{frequency_hz / 1e6:.6f}".removesuffix("0").removesuffix("0").removesuffix("0")
