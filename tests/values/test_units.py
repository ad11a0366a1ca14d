"""Each unit against its definition: the SI prefixes, and the foot of 0.3048 m and 12 inches agreed in 1959."""

import pytest

from sites.base import values
from sites.errors import InputError

FEET_IN_A_METRE = 1 / 0.3048
UNITS = [
    (values.parse_length_ft, "ft feet foot ' FT ft.", 1),
    (values.parse_length_ft, 'in inch inches "', 1 / 12),
    (values.parse_length_ft, "m meter meters metre metres mtr mtrs", FEET_IN_A_METRE),
    (values.parse_length_ft, "cm", FEET_IN_A_METRE / 100),
    (values.parse_length_ft, "km", FEET_IN_A_METRE * 1000),
    (values.parse_power_w, "W watt watts", 1),
    (values.parse_power_w, "kW kilowatt kilowatts", 1000),
    (values.parse_power_w, "mW mw milliwatt milliwatts", 1 / 1000),
    (values.parse_hz, "Hz", 1),
    (values.parse_hz, "kHz", 1000),
    (values.parse_hz, "MHz Mc megahertz", 1_000_000),
    (values.parse_hz, "GHz", 1_000_000_000),
    (values.parse_offset_hz, "Hz", 1),
    (values.parse_offset_hz, "kHz", 1000),
    (values.parse_offset_hz, "MHz", 1_000_000),
    (values.parse_duty_cycle, "% percent pct", 1 / 100),
    (values.parse_decibels, "dB dBc", 1),
    (values.parse_gain_dbi, "dBi", 1),
]


@pytest.mark.parametrize(
    ("parser", "spelling", "factor"),
    [(parser, spelling, factor) for parser, spellings, factor in UNITS for spelling in spellings.split()],
)
def test_a_unit_has_its_defined_size(parser, spelling, factor):
    assert parser(f"37 {spelling}") == pytest.approx(37 * factor, abs=5e-5)


@pytest.mark.parametrize(("dbm", "watts"), [(0, 0.001), (30, 1), (43, 19.9526), (60, 1000), (-30, 0.000001)])
def test_a_level_is_ten_times_the_logarithm_of_its_power(dbm, watts):
    assert values.parse_power_w(f"{dbm} dBm") == pytest.approx(watts, rel=1e-5)
    assert values.parse_power_w(f"{dbm - 30} dBW") == pytest.approx(watts, rel=1e-5)


@pytest.mark.parametrize(
    ("parser", "bare", "unit", "with_unit"),
    [
        (values.parse_length_ft, 12, "in", 1),
        (values.parse_power_w, 12, "kW", 12_000),
        (values.parse_gain_dbi, 12, "dBd", 14.15),  # a half-wave dipole has 2.15 dBi
        (values.parse_hz, 12_000_000, "kHz", 12_000),
        (values.parse_offset_hz, 12_000, "Hz", 12),
    ],
)
def test_a_bare_number_is_in_the_usual_unit_or_else_in_its_columns(parser, bare, unit, with_unit):
    assert (parser("12"), parser("12", unit=unit)) == (bare, with_unit)


def test_a_unit_in_the_value_beats_its_columns():
    assert values.parse_length_ft("30 ft", unit="m") == 30


@pytest.mark.parametrize(
    ("parser", "typed"),
    [
        (values.parse_length_ft, "37 W"),
        (values.parse_power_w, "37 dB"),
        (values.parse_gain_dbi, "37 dBm"),
        (values.parse_decibels, "37 dBm"),
        (values.parse_hz, "37 m"),
        (values.parse_number, "37 ft"),
    ],
)
def test_a_unit_of_another_quantity_is_refused(parser, typed):
    with pytest.raises(InputError, match="not one number"):
        parser(typed)
