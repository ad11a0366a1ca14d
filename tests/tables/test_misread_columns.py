"""Tables that were misread or refused for their columns, each with other cases of its kind."""

import io
import sys

import pytest

from afc.cli import main
from sites.base.values import parse_latitude, parse_length_ft, parse_power_w
from sites.errors import InputError
from sites.tables.reader import read_table
from sites.tables.single import read_airport_table
from sites.tables.table import Answers
from tests.needs import SAMPLES
from tests.tables.files import records_of, refusal_of, workbook

MISREADS = SAMPLES / "misreads"
SPOT = {"Lat": "41.978611", "Lon": "-87.904722"}
AT_SPOT = pytest.approx((41.978611, -87.904722), abs=1e-6)


def sample(name):
    return (MISREADS / name).read_bytes()


def table(cells, base=None):
    """One station's table, from its cells by header."""
    cells = (base or {"Name": "A", "Freq": "460.65", "Power (W)": "20"}) | cells
    return "\t".join(cells) + "\n" + "\t".join(cells.values())


def one(cells, **answers):
    (record,) = records_of(table(cells), **answers)
    return record


def notices_of(data, **answers):
    return " ".join(read_airport_table(data, Answers(**answers)).notices)


def figures(record):
    place = (round(record.latitude, 7), round(record.longitude, 7))
    return record.name, record.channel, record.rx_channel, record.offset_hz, record.power_w, place, record.height_ft


@pytest.mark.parametrize(
    ("name", "plain", "columns"),
    [
        ("amsl-header.csv", "amsl-header", {}),
        ("amsl-header.csv", "amsl-header", {"Height AMSL (ft)": "height_ft:ft"}),
        ("dd-mmss.csv", "dd-mmss", {"Lat (DMS)": "latitude:dd.mmss"}),
        ("grid-beside-degrees.csv", "superscript", {}),
        ("one-cell-point.csv", "superscript", {}),
        ("repeater-input.csv", "repeater-input", {}),
        ("repeater-shift.csv", "repeater-shift", {"Offset": "rx_frequency_mhz:shift-MHz"}),
        ("sub-headers.xlsx", "sub-headers", {}),
        ("superscript.csv", "superscript", {}),
        ("tx-rx-headers.csv", "tx-rx-headers", {}),
        ("unit-column.xlsx", "unit-column", {}),
        ("xy-degrees.csv", "xy-degrees", {}),
    ],
)
def test_a_sample_reads_like_its_plain_table(name, plain, columns):
    read, expected = records_of(sample(name), columns=columns), records_of(sample(f"plain/{plain}.csv"))
    assert list(map(figures, read)) == list(map(figures, expected))


@pytest.mark.parametrize(
    ("name", "offered"), [("dd-mmss.csv", "=latitude:dd.mmss"), ("repeater-shift.csv", "=rx_frequency_mhz:shift-MHz")]
)
def test_a_sample_with_two_readings_is_asked_about_once(name, offered):
    (question,) = refusal_of(sample(name)).splitlines()
    assert offered in question


@pytest.mark.parametrize(
    ("name", "columns", "notice"),
    [
        ("superscript.csv", {}, "“30²” was read as “30”"),
        ("grid-beside-degrees.csv", {}, "survey grid"),
        ("xy-degrees.csv", {"X": "east_ft:ft", "Y": "north_ft:ft"}, "look like longitude and latitude"),
        ("repeater-shift.csv", {"Offset": "offset_khz:kHz"}, "shift in MHz"),
    ],
)
def test_a_samples_doubt_is_named(name, columns, notice):
    assert notice in notices_of(sample(name), columns=columns)


@pytest.mark.parametrize(
    "cells",
    [
        {"Antenna height (m MSL)": "212.7504", "Ground elevation (ft)": "668"},
        {"Height above sea level (ft)": "698", "Ground level (m)": "203.6064"},
        {"Height (ft)": "698 AMSL", "Ground elevation (ft)": "668"},
        {"Height (ft)": "698' a.s.l.", "Ground elevation (ft)": "668"},
        {"Height (ft)": "212.7504 masl", "Ground elevation (ft)": "668"},
        {"Height (ft)": "698", "AGL/AMSL": "AMSL", "Ground elevation (ft)": "668"},
        {"Height AMSL (ft)": "30 AGL", "Ground elevation (ft)": "668"},
        {"Height AMSL (ft)": "698", "Height AGL (ft)": "30"},
    ],
)
def test_a_height_above_sea_level_loses_the_ground(cells):
    assert one(cells).height_ft == pytest.approx(30)


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ({"Height (ft)": "698 MSL"}, "Give the row's ground elevation"),
        ({"Height AMSL (ft)": "698"}, "add a column “Ground elevation (ft)”"),
        ({"Height AMSL (ft)": "30", "Ground elevation (ft)": "668"}, "below the ground"),
        ({"Elevation (ft)": "698", "Ground elevation (ft)": "668"}, "=height_ft:ft-amsl"),
        ({"Height (ft)": "3²0"}, "footnote mark"),
        ({"Height (ft)": "10²"}, "footnote mark"),
        ({"Height (ft)": "30² ft"}, "footnote mark"),
        ({"Height": "30", "Height unit": "yd"}, "“30 yd”"),
        ({"Input": "465"}, "Input=rx_frequency_mhz"),
        ({"Listens on": "465.65"}, "Listens on=rx_frequency_mhz"),
        ({"Shift (MHz)": "5", "Duplex": "both"}, "direction is + or -"),
        ({"Lat (DD.MMSS)": "41.6843", "Lon (DD.MMSS)": "-87.5417", "Height (ft)": "9"}, "under 60"),
    ],
)
def test_what_has_no_one_reading_is_refused_or_asked_about(cells, cause):
    assert cause in refusal_of(table(cells))


@pytest.mark.parametrize("cell", ["30¹", "30 ⁽²⁾", "30①", "30₂", "30*", "30†", "30 [1]", "30 ft³", "٣٠", "３０"])
def test_a_footnote_mark_is_no_digit(cell):
    assert one({"Height (ft)": cell}).height_ft == 30


@pytest.mark.parametrize(
    ("parse", "text"), [(parse_length_ft, "30²"), (parse_power_w, "2⑤"), (parse_latitude, "41.9¹")]
)
def test_a_form_and_the_api_refuse_a_footnote_mark(parse, text):
    with pytest.raises(InputError, match="footnote mark"):
        parse(text)


@pytest.mark.parametrize(
    ("cells", "columns"),
    [
        ({"Lat (DD.MMSS)": "41.5843", "Lon (DD.MMSS)": "-87.5417"}, {}),
        ({"Lat (DMS)": "415843", "Lon (DMS)": "-875417.0"}, {"Lon (DMS)": "longitude:dd.mmss"}),
        ({"Lat (DMS)": "415843", "Lon (DMS)": "-875417"}, {}),
        ({"Lat (DDM)": "41.587167", "Lon (DDM)": "87.542833 W"}, {"Lat (DDM)": "latitude:dd.mm"}),
        ({"Lat (DMS)": "41 58 43 N", "Lon (DMS)": "87 54 17 W"}, {}),
        ({"Lat (DMS)": "41.978611", "Lon (DMS)": "-87.904722"}, {}),
        ({"East": "-87.904722", "North": "41.978611"}, {}),
        ({"POINT_X": "-87.904722", "POINT_Y": "41.978611"}, {}),
        ({"X": "1101234.5", "Y": "1935012.3"} | SPOT, {}),
        ({"the_geom": "SRID=4326;Point Z (-87.904722 41.978611 204)"}, {}),
        ({"Coordinates": "-87.904722,41.978611,0"}, {}),
        ({"Geometry": '{"type": "Point", "coordinates": [-87.904722, 41.978611]}'}, {}),
        ({"Long/Lat": "-87.904722, 41.978611"}, {}),
        ({"Long/Lat": "87°54'17\"W 41°58'43\"N"}, {}),
    ],
)
def test_a_position_is_read_in_its_notation(cells, columns):
    record = one(cells | {"Height (ft)": "30"}, columns=columns)
    assert (record.latitude, record.longitude) == AT_SPOT


def test_packed_minutes_under_a_plain_header_are_told_by_the_airport():
    text = sample("dd-mmss.csv").replace(b" (DMS)", b"")
    assert "latitude:dd.mmss" in notices_of(text)
    assert notices_of(sample("plain/dd-mmss.csv")) == ""


@pytest.mark.parametrize(
    ("cells", "heard_mhz"),
    [
        ({"Repeater input (kHz)": "465650"}, 465.65),
        ({"RX": "465.650"}, 465.65),
        ({"Shift (MHz)": "-5"}, 455.65),
        ({"Offset (kHz)": "5000", "Dup": "-"}, 455.65),
        ({"Offset (MHz)": "465.65", "Duplex": "split"}, 465.65),
        ({"Offset (MHz)": "0.6", "Duplex": ""}, None),
        ({"RX Freq": "simplex"}, None),
        ({"Input": "0.000"}, None),
        ({"Shift": "2", "Height (ft)": "9"} | SPOT, None),
    ],
)
def test_a_receive_frequency_is_read_whole_or_from_its_shift(cells, heard_mhz):
    record = one(cells, other_columns="keep")
    assert (record.rx_channel and record.rx_channel.carrier_hz / 1e6, record.offset_hz) == (heard_mhz, 0)


def test_a_receive_frequency_of_zero_is_none():
    assert [one.rx_channel and one.rx_channel.carrier_hz for one in records_of(sample("zero-input.csv"))] == [
        None,
        465_650_000,
    ]


@pytest.mark.parametrize(
    "headers", ["Output\tInput", "Transmit (MHz)\tReceive (MHz)", "Downlink\tUplink", "Freq (MHz) TX\tFreq (MHz) RX"]
)
def test_a_pair_of_frequencies_is_told_by_its_headers(headers):
    (record,) = records_of(f"Name\t{headers}\nA\t460.65\t465.65")
    assert (record.channel.carrier_hz, record.rx_channel.carrier_hz) == (460_650_000, 465_650_000)


@pytest.mark.parametrize(
    "cells",
    [
        {"Height (ft)": "9.144", "Measured in": "metres"},
        {"Height": "9.144", "Notes": "x", "Units": "m"},
        {"Height unit": "m", "Notes": "x", "Height": "9.144"},
        {"Height (ft)": "9.144 m", "Unit": "m"},
        {"Height (ft)": "30", "Size": "M"},
    ],
)
def test_a_column_of_units_is_applied_wherever_it_stands(cells):
    assert one(cells).height_ft == 30


@pytest.mark.parametrize(
    "headers",
    [
        "Name,Freq,Latitude,,,,Longitude,,,,Antenna,\n,,Deg,Min,Sec,N/S,Deg,Min,Sec,E/W,Height (ft),Gain (dBi)",
        "Name,Freq,Lat,Lat,Lat,Lat,Long,Long,Long,Long,Height (ft),Gain\nName,Freq,D,M,S,Dir,D,M,S,Dir,,dBi",
        ",,Latitude,,,,Longitude,,,,Antenna,\nName,Freq,°,',sec,Dir,°,',sec,Dir,Height (ft),Gain (dBi)",
    ],
)
def test_two_rows_of_headers_are_joined(headers):
    first, second = headers.splitlines()
    (record,) = records_of(f"{first},Role\n{second},\nA,130.4,41,58,43,N,87,54,17,W,30,5,rx")
    assert ((record.latitude, record.longitude), record.height_ft, record.gain_dbi) == (AT_SPOT, 30, 5)


@pytest.mark.parametrize(
    "headers",
    [
        "Name,Freq,Height,Ground elevation (ft)\n,MHz,ft AMSL,",
        "Name,Freq,Height (ft),Ground elevation (ft)\n,,AMSL,",
        "Station,,Above sea level,\nName,Freq,Height (ft),Ground elevation (ft)",
    ],
)
def test_sea_level_may_be_named_in_another_row_of_the_header(headers):
    assert records_of(f"{headers}\nA,130.4,698,668")[0].height_ft == 30


def test_a_column_with_no_header_may_hold_units_datums_and_slips():
    rows = [["Name", "Freq", "Height (ft)", ""], ["A", 130.4, 30, "ft"], ["B", 131, 9.144, "m AGL"]]
    assert [record.height_ft for record in records_of(workbook(rows))] == [30, 30]
    assert "“9 metrs”" in refusal_of(workbook([*rows, ["C", 131.1, 9, "metrs"]]))


@pytest.mark.parametrize(
    "headers",
    [
        "Name,Freq 1,Freq 2,Freq 3",
        "Name,Frequency (MHz),,\n,Primary,Secondary,Backup",
        "Name,Freq,Alt freq,Standby MHz",
    ],
)
def test_further_columns_of_channels_are_the_radios_other_channels(headers):
    records = records_of(f"{headers}\nA,130.4,131.0,131.1\nB,130.5,,129.1")
    assert [[hz // 1000 for hz, _ in one.channels] for one in records] == [[130400, 131000, 131100], [130500, 129100]]


def test_a_column_that_is_answered_for_is_joined_to_no_other():
    cells = {"Freq 2": "131.0", "Freq 3": "131.1", "Height (ft)": "30", "Kind": "metres", "WKT": "POINT (1 2)"}
    record = one(cells, columns=dict.fromkeys(("Freq 3", "Kind", "WKT"), "ignore"))
    assert (len(record.channels), record.height_ft, record.latitude) == (2, 30, None)


def test_a_workbooks_number_keeps_its_one_reading_beside_a_unit():
    rows = [["Name", "Freq", "Height", "Unit"], ["A", "'130,4", 9.144, "m"]]
    assert records_of(workbook(rows))[0].height_ft == 30


def test_fractions_of_an_inch():
    assert records_of(sample("inch-fraction.csv"))[0].height_ft == 30.5417
    typed = ["30' 6½\"", "30 ft 6-1/2 in", "30'-3/4\"", "30½'", "30 1/2 ft"]
    assert [parse_length_ft(text) for text in typed] == [30.5417, 30.5417, 30.0625, 30.5, 30.5]
    for two_figures in ("30/32", "1/2", "20 10/16"):
        with pytest.raises(InputError):
            parse_length_ft(two_figures)


def test_one_answer_covers_all_unrelated_columns():
    data = sample("many-questions.csv")
    assert [question.key for question in read_table(data).questions] == ["other_columns"]
    assert [(one.located, one.extra) for one in records_of(data, other_columns="ignore")] == [(False, ())] * 2
    assert dict(records_of(data, other_columns="keep")[0].extra)["Code"] == "023"


def test_the_answer_for_all_leaves_a_likely_column_to_be_asked_about():
    text = table({"Rack": "4", "Port": "12", "Mast": "30", "Antenna gian": "5"})
    assert [question.subject for question in read_table(text, Answers(other_columns="keep")).questions] == [
        "Antenna gian"
    ]
    record = one({"Rack": "4", "Port": "12", "Mast": "30"}, other_columns="keep", columns={"Mast": "height_ft:ft"})
    assert (record.height_ft, record.extra) == (30, (("Port", "12"), ("Rack", "4")))


def test_a_figure_out_of_range_names_its_other_reading():
    assert "With the comma as the decimal mark it is 40 ft" in refusal_of(table({"Height (ft)": "12,192m"}))
    refusal = refusal_of(table({"Height (ft)": "12.192m"}), decimal="comma")
    assert "With the point as the decimal mark it is 40 ft" in refusal


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        ("cp1252", ["study", str(MISREADS / "output-encoding.csv"), "--format", "csv"]),
        ("ascii", ["study", str(MISREADS / "output-encoding.csv")]),
        ("cp437", ["products", "130.4", "131.0", "131.6"]),
    ],
)
def test_output_that_is_not_unicode_is_whole(encoding, words, monkeypatch):
    def printed(encoding):
        monkeypatch.setattr(sys, "stdout", stream := io.TextIOWrapper(io.BytesIO(), encoding))
        assert main(words) == 0
        return stream.buffer.getvalue().decode(encoding)

    narrow, whole = printed(encoding), printed("utf-8")
    assert not whole.isascii() and "\\u" not in narrow
    assert list(filter(str.isdecimal, narrow)) == list(filter(str.isdecimal, whole))
