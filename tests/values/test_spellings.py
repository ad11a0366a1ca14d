"""The ways that people write a value, and the edges of what each parser takes."""

from datetime import date
from decimal import Decimal

import pytest

from sites.base import values
from sites.base.values.dates import day_first_in, has_two_orders
from sites.base.values.numbers import decimal_mark_of
from sites.base.values.text import did_you_mean, quoted
from sites.errors import InputError


def degrees(whole, minutes=0, seconds=0):
    return whole + minutes / 60 + seconds / 3600


@pytest.mark.parametrize(
    ("parser", "typed", "expected"),
    [
        (values.parse_latitude, "90", 90),
        (values.parse_latitude, "4.1978611e1", 41.978611),
        (values.parse_latitude, "+41.5 N", 41.5),
        (values.parse_latitude, "-41.5 S", -41.5),
        (values.parse_latitude, "41 deg 58 min 43 sec south", -degrees(41, 58, 43)),
        (values.parse_latitude, "41 degrees, 59.9 north", degrees(41, 59.9)),
        (values.parse_latitude, "41d58.5m", degrees(41, 58.5)),
        (values.parse_latitude, "41.58.43.5", degrees(41, 58, 43.5)),
        (values.parse_latitude, "415843.5N", degrees(41, 58, 43.5)),
        (values.parse_longitude, "-180", -180),
        (values.parse_longitude, "151.2 east", 151.2),
        (values.parse_longitude, "122.5 west", -122.5),
        (values.parse_longitude, "12222.5W", -degrees(122, 22.5)),
        (values.parse_longitude, "1222230.5W", -degrees(122, 22, 30.5)),
        (values.parse_length_ft, "-5' 6\"", -5.5),
        (values.parse_length_ft, "5 ft 11,25 in", 5.9375),
        (values.parse_length_ft, "5' 1''", 5.0833),
        (values.parse_length_ft, "1.250", 1.25),
        (values.parse_length_ft, "30.48 m AGL", 100),
        (values.parse_length_ft, "\u22121 250", -1250),
        (values.parse_length_ft, "( 20 )", -20),
        (values.parse_length_ft, "3\u200b0", 30),
        (values.parse_number, "1,5e3", 1500),
        (values.parse_number, "999,999,999,999,999", 10**15 - 1),
        (values.parse_number, 0.00001, 0.00001),
        (values.parse_gain_dbi, "unity gain", 2.15),
        (values.parse_gain_dbi, "2,150", 2.15),
        (values.parse_decibels, "3,125 dB", 3.125),
        (values.parse_duty_cycle, "100%", 1),
        (values.parse_duty_cycle, "2,125 %", 0.02125),
    ],
)
def test_a_value_is_read_however_it_is_written(parser, typed, expected):
    assert parser(typed) == pytest.approx(expected, rel=0, abs=1e-8)


@pytest.mark.parametrize(
    ("parser", "typed", "cause"),
    [
        (values.parse_latitude, "90.0001", "beyond 90"),
        (values.parse_longitude, "-180.0001", "beyond 180"),
        (values.parse_latitude, "+41.5 S", "disagree"),
        (values.parse_longitude, "-87.9 E", "disagree"),
        (values.parse_longitude, "+87.9 W", "disagree"),
        (values.parse_longitude, "41.9 N", "other coordinate"),
        (values.parse_latitude, "N 41.9 S", "like 41.978611"),
        (values.parse_longitude, "87 54 17 3", "like -87.904722"),
        (values.parse_latitude, "41 58 60", "seconds must be under 60"),
        (values.parse_latitude, "41 58.5 30", "only the last part"),
        (values.parse_latitude, "415843", "beyond 90"),
        (values.parse_length_ft, "5' 12\"", "12 inches"),
        (values.parse_power_w, "0 W", "above zero"),
        (values.parse_power_w, "1 MW", "milliwatts or megawatts"),
        (values.parse_power_w, "201 dBm", "no transmitter's power"),
        (values.parse_duty_cycle, "0", "above 0"),
        (values.parse_duty_cycle, "101%", "at most 1"),
        (values.parse_hz, "0", "above zero"),
        (values.parse_number, "1e15", "too large"),
        (values.parse_number, "1,23,456", "not a number"),
        (values.parse_number, " ", "is needed"),
        (values.parse_number, True, "not true"),
        (values.parse_number, {}, "not an object"),
        (values.parse_number, [], "not a list"),
        (values.parse_frequency, "29.999999", "outside the frequencies"),
        (values.parse_frequency, "1000.000001", "outside the frequencies"),
        (values.parse_frequency, "118.003", r"nearest is 118\.000 \(or 118\.005 "),
        (values.parse_frequency, "118.013", r"nearest is 118\.025 \(or 118\.015 "),
        (values.parse_frequency, "118.024", r"nearest is 118\.025 \(or 118\.030 "),
        (values.parse_date, "1899-12-31", "between 1900 and 2200"),
        (values.parse_date, "2201-01-01", "between 1900 and 2200"),
        (values.parse_date, "12/11/2027", "could be"),
        (values.parse_date, "11/12/2027", "could be"),
        (values.parse_date, "15 Smarch 2027", "not a date"),
        (values.parse_yes_no, "maybe", "neither yes nor no"),
    ],
)
def test_a_value_past_the_edge_is_refused_with_the_cause(parser, typed, cause):
    with pytest.raises(InputError, match=cause):
        parser(typed)


@pytest.mark.parametrize(
    ("typed", "mark", "number"),
    [("1,250", ",", 1.25), ("1,250", ".", 1250), ("1.250", ",", 1250), ("1.25", ",", 1.25), (1.125, ",", 1.125)],
)
def test_a_tables_decimal_mark_settles_only_text_with_two_readings(typed, mark, number):
    assert values.parse_number(typed, decimal_mark=mark) == number


def test_what_proves_a_tables_decimal_mark():
    proofs = {"1,25 m": ",", "1.25": ".", "1.250,5": ",", "1,250,000": ".", "1,250": None, "125": None, "tall": None}
    assert {text: decimal_mark_of(text) for text in proofs} == proofs


@pytest.mark.parametrize(
    ("mhz", "width_khz"),
    [
        *(("30", 12.5), ("87.499", 12.5), ("87.5", 200), ("107.9", 200), ("108", 50), ("117.95", 50)),
        *(("117.975", 25), ("137", 25), ("137.001", 12.5), ("151.82", 12.5), ("225", 25), ("399.975", 25)),
        *(("400", 12.5), ("1000", 12.5)),
    ],
)
def test_a_channels_width_comes_from_its_band(mhz, width_khz):
    assert values.parse_frequency(mhz) == ((Decimal(mhz) * 10**6, width_khz * 1000), "")


@pytest.mark.parametrize(
    ("typed", "notice"),
    [
        ("129.17", "short for 129.175."),
        ("131550", "read in kHz, as 131.550 MHz."),
        ("131550000", "read in Hz, as 131.550 MHz."),
        ("118.03", "the 8.33 kHz channel 118.030. For the 25 kHz channel on the same carrier, write 118.025."),
        ("118.030", ""),
        ("118.01", ""),
    ],
)
def test_a_frequency_that_may_have_been_meant_otherwise_gets_a_notice(typed, notice):
    given = values.parse_frequency(typed).notice
    assert given.endswith(notice) if notice else given == ""


@pytest.mark.parametrize(
    ("typed", "day_first", "day"),
    [
        ("01/02/2027", True, date(2027, 2, 1)),
        ("01/02/2027", False, date(2027, 1, 2)),
        ("01.02.2027", None, date(2027, 2, 1)),
        ("02/02/2027", None, date(2027, 2, 2)),
        ("13/12/2027", False, date(2027, 12, 13)),
        ("12/13/2027", True, date(2027, 12, 13)),
        ("20270315", None, date(2027, 3, 15)),
        ("2027-03-15T09:30:00Z", None, date(2027, 3, 15)),
        ("3/15/2027 9:30 PM", None, date(2027, 3, 15)),
        ("1 Jan 68", None, date(2068, 1, 1)),  # POSIX puts the turn of the century between 68 and 69
        ("December 31, 69", None, date(1969, 12, 31)),
        ("1900-01-01", None, date(1900, 1, 1)),
        (date(2200, 12, 31), None, date(2200, 12, 31)),
    ],
)
def test_a_date_is_read_in_the_order_that_is_known(typed, day_first, day):
    assert values.parse_date(typed, day_first=day_first) == day


@pytest.mark.parametrize(
    ("text", "day_first", "is_in_doubt"),
    [
        ("13/12/2027 9:30 PM", True, False),
        ("12/13/2027", False, False),
        ("12/11/2027 9:30 PM", None, True),
        ("11/12/2027", None, True),
        ("12/12/2027", None, False),
        ("11.12.2027", None, False),
        ("2027-11-12", None, False),
    ],
)
def test_what_a_date_tells_of_its_tables_order(text, day_first, is_in_doubt):
    assert (day_first_in(text), has_two_orders(text)) == (day_first, is_in_doubt)


def test_words_for_yes_no_and_nothing():
    assert {values.parse_yes_no(word) for word in (True, 1, "Yes", "y", "TRUE", "t", "x", "✓", "✔", "on")} == {True}
    assert {values.parse_yes_no(word) for word in (False, 0, "No", "n", "FALSE", "f", "off")} == {False}
    nothing = (None, " ", "-", "--", "---", "\u2013", "—", "?", "N/A", "n.a.", "None", "null", "TBD", "tba", "unknown")
    assert [word for word in (*nothing, 0, "0", "no") if not values.is_blank(word)] == [0, "0", "no"]


def test_a_choice_is_found_whatever_its_case_accents_and_punctuation():
    assert values.parse_choice("Réceive-Only", {"receiveonly": "receiver"}) == "receiver"
    with pytest.raises(InputError, match=r"not one of: receiver\.$"):
        values.parse_choice("send", {"rx": "receiver", "receiveonly": "receiver"})


def test_text_is_tidied_and_held_to_its_limit():
    assert values.parse_text(" Cafe\u0301\ufeff \n B ", 6) == "Café B"
    assert [values.parse_text(number, 20) for number in (12, 12.0, 1e16)] == ["12", "12", "1" + "0" * 16]
    with pytest.raises(InputError, match="7 characters long; the limit is 6"):
        values.parse_text("x" * 7, 6)


def test_a_message_quotes_a_value_safely_and_suggests_one_near_name():
    assert [quoted(text) for text in ("a\0b", "x" * 60, "x" * 61)] == ["“a\ufffdb”", f"“{'x' * 60}”", f"“{'x' * 57}…”"]
    assert did_you_mean("lmr40", ["RG-58", "LMR-600", "LMR-400"]) == " Did you mean LMR-400?"
    assert did_you_mean("string", ["RG-58", "LMR-400"]) == ""


def test_figures_are_written_with_the_digits_that_they_need():
    assert [values.format_mhz(hz) for hz in (0, 118_008_333, -7_500)] == ["0.000", "118.008333", "-0.0075"]
    assert [values.format_number(*given) for given in ((20.0,), (0.125,), (1.26, 1), (-0.01, 1))] == [
        *("20", "0.125", "1.3", "0")
    ]
    assert values.format_dms(-degrees(0, 5, 7.25), "latitude", 2) == "0°05'07.25\"S"
    assert values.format_dms(degrees(8, 5, 7.25), "longitude", 0) == "8°05'07\"E"
    assert values.format_dms(-1e-9, "latitude") == "0°00'00.0\"N"


def test_the_equator_has_no_sign():
    assert str(values.parse_latitude("0 S")) == "0.0"
