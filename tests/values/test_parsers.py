from contextlib import suppress
from datetime import date, datetime
from decimal import Decimal
from math import isfinite

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sites.base import values
from sites.base.geometry import Position, rough_distance_ft, to_local_ft, to_position
from sites.errors import InputError

PARSERS = [
    values.parse_frequency,
    values.parse_hz,
    values.parse_number,
    values.parse_power_w,
    values.parse_length_ft,
    values.parse_gain_dbi,
    values.parse_decibels,
    values.parse_duty_cycle,
    values.parse_offset_hz,
    values.parse_latitude,
    values.parse_longitude,
    values.parse_date,
]


@pytest.mark.parametrize(
    ("typed", "carrier_hz", "spacing_hz"),
    [
        (130.4, 130_400_000, 25_000),
        (131, 131_000_000, 25_000),
        (Decimal("128.825"), 128_825_000, 25_000),
        ("130.399994", 130_400_000, 25_000),  # through a single-precision float
        ("１３０．４", 130_400_000, 25_000),
        ("1.304E+02", 130_400_000, 25_000),
        ("131,550 kHz", 131_550_000, 25_000),
        ("131 550 kHz", 131_550_000, 25_000),
        ("131,550,000 Hz", 131_550_000, 25_000),
        ("131550", 131_550_000, 25_000),
        ("'130.4", 130_400_000, 25_000),
        ("129.12", 129_125_000, 25_000),
        ("118.015", 118_016_667, 8_333),
        ("118.0167", 118_016_667, 8_333),
        ("379.37", 379_375_000, 25_000),
        ("101.1", 101_100_000, 200_000),
        ("110.6", 110_600_000, 50_000),
    ],
)
def test_frequencies_are_read_to_the_hertz(typed, carrier_hz, spacing_hz):
    assert values.parse_frequency(typed).channel == (carrier_hz, spacing_hz)


@pytest.mark.parametrize("typed", ["118.445", "130.4/131.0", "130.4 ft", "13.04", "1304", "-130.4", "131550 MHz"])
def test_what_is_no_channel_is_refused(typed):
    with pytest.raises(InputError):
        values.parse_frequency(typed)


def test_every_aeronautical_channel_name_survives_a_round_trip():
    names = [f"{(base + step) / 1000:.3f}" for base in range(118_000, 137_000, 25) for step in (0, 5, 10, 15)]
    channels = [values.parse_frequency(name).channel for name in names]
    assert len(set(channels)) == 760 + 2280
    assert [values.format_channel(channel) for channel in channels] == names


@pytest.mark.parametrize(
    ("parser", "typed", "expected"),
    [
        (values.parse_power_w, "500 mW", 0.5),
        (values.parse_power_w, "10 dBW", 10),
        (values.parse_power_w, "-10dBm", 0.0001),
        (values.parse_power_w, "7,5 Watts", 7.5),
        (values.parse_length_ft, "30 ft 6 in", 30.5),
        (values.parse_length_ft, "30′-6″", 30.5),
        (values.parse_length_ft, "45 ft. AGL", 45),
        (values.parse_length_ft, "1,234.5", 1234.5),
        (values.parse_length_ft, "1.234,5", 1234.5),
        (values.parse_length_ft, "1\u00a0234,5", 1234.5),
        (values.parse_length_ft, "(2000)", -2000),
        (values.parse_length_ft, "2000-", -2000),
        (values.parse_length_ft, "0,305", 0.305),
        (values.parse_gain_dbi, "3 dBd", 5.15),
        (values.parse_gain_dbi, "Unity", 2.15),
        (values.parse_duty_cycle, "5 %", 0.05),
        (values.parse_offset_hz, "-7.5", -7500),
        (values.parse_offset_hz, "+5000 Hz", 5000),
        (values.parse_latitude, "41d58m43s", 41.978611),
        (values.parse_latitude, "33 56 46 S", -33.946111),
        (values.parse_latitude, "4158.717N", 41.978617),
        (values.parse_latitude, "41,978611", 41.978611),
        (values.parse_latitude, "41º 58’ 43'' North", 41.978611),
        (values.parse_longitude, "0875417W", -87.904722),
        (values.parse_longitude, "W 87.904722°", -87.904722),
        (values.parse_longitude, "-87:54:17", -87.904722),
        (values.parse_longitude, "(87.904722)", -87.904722),
    ],
)
def test_quantities_are_converted(parser, typed, expected):
    assert parser(typed) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(
    ("parser", "typed", "cause"),
    [
        (values.parse_length_ft, "1,250", "could mean 1250 or 1.25"),
        (values.parse_length_ft, "30 yd", "in ft or m"),
        (values.parse_length_ft, "30-40", "not one number"),
        (values.parse_length_ft, "30 40", "not one number"),
        (values.parse_length_ft, "5' 13\"", "12 inches"),
        (values.parse_duty_cycle, "5", "0.05 or 5%"),
        (values.parse_latitude, "87.9 W", "other coordinate"),
        (values.parse_latitude, "-41.9 N", "disagree"),
        (values.parse_latitude, "91", "beyond 90"),
        (values.parse_latitude, "41.5 30", "only the last part"),
        (values.parse_date, "01/02/2027", "2027-01-02 or 2027-02-01"),
        (values.parse_date, "2027-02-30", "no day of the calendar"),
        (values.parse_date, 46000, "not a date"),
    ],
)
def test_doubtful_values_are_refused_with_the_cause(parser, typed, cause):
    with pytest.raises(InputError, match=cause):
        parser(typed)


@pytest.mark.parametrize(
    "typed",
    ["2027-03-15", "3/15/27", "15/03/2027", "15.3.2027", "15-Mar-27", "March 15th, 2027", datetime(2027, 3, 15, 9)],
)
def test_dates_with_one_reading_are_read(typed):
    assert values.parse_date(typed) == date(2027, 3, 15)


@pytest.mark.parametrize("parser", PARSERS)
def test_no_parser_takes_what_is_no_finite_number(parser):
    infinite = (float("nan"), float("inf"), Decimal("sNaN"), "inf", "1e999", 10**5000, Decimal("1e999999"))
    for value in (*infinite, True, None, "", [1], {"a": 1}, "1\0", "\ud800"):
        with pytest.raises(InputError):
            parser(value)


@settings(max_examples=150)
@given(st.text("0123456789.,-+e '\"°/NWdBmkHz%()", max_size=14) | st.floats() | st.integers())
def test_a_parser_gives_a_finite_value_or_a_message(value):
    for parser in PARSERS:
        with suppress(InputError):
            result = parser(value)
            assert not isinstance(result, float) or isfinite(result)


def test_seconds_and_minutes_carry_at_sixty():
    assert values.format_dms(41.978611, "latitude") == "41°58'43.0\"N"
    assert values.format_dms(-87.9999999, "longitude") == "88°00'00.0\"W"
    assert values.format_dms(10 + 59.96 / 3600, "latitude") == "10°01'00.0\"N"


def test_a_minute_of_latitude_has_its_published_length():
    # A degree of latitude at 45° is 111,132 m, and a degree of longitude there 78,847 m (WGS 84).
    origin = Position(45, 0)
    assert to_local_ft(origin, Position(45 + 1 / 60, 0)) == pytest.approx((0, 111_132 / 60 / 0.3048), abs=0.1)
    assert to_local_ft(origin, Position(45, 1 / 60))[0] == pytest.approx(78_847 / 60 / 0.3048, abs=0.1)


def test_local_feet_go_there_and_back_across_the_date_line():
    origin = Position(-16.69, 179.999)
    place = to_position(origin, 3000, -4000)
    assert place.longitude < 0
    assert to_local_ft(origin, place) == pytest.approx((3000, -4000), abs=1e-4)
    assert rough_distance_ft(origin, place) == pytest.approx(5000, rel=0.006)
