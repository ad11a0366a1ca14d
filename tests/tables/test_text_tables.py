import math
import re

import pytest

from sites.base.geometry import Position, to_local_ft
from sites.tables import limits
from sites.tables.reader import read_table
from sites.tables.single import read_airport_table
from tests.needs import SAMPLES
from tests.tables.files import EXAMPLE, ROWS, records_of, refusal_of, with_column

HEADER, BODY = EXAMPLE.split("\n", 1)
SEMICOLONS = EXAMPLE.replace(",", ";")
OHARE = (SAMPLES / "ohare.csv").read_text(encoding="utf-8")
ORDINARY = {
    "byte-order mark": EXAMPLE.encode("utf-8-sig"),
    "Excel's Unicode text": EXAMPLE.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 with no mark": EXAMPLE.encode("utf-16-le"),
    "old Mac line ends": EXAMPLE.replace("\n", "\r"),
    "decimal commas, thousands points": SEMICOLONS.replace(".", ",").replace(";1000", ";1.000"),
    "thousands commas": EXAMPLE.replace(",1000", ',"1,000"'),
    "declared separator": f"sep=;\n{SEMICOLONS}",
    "spaces after separators": "\n".join(", ".join(f'"{cell}"' for cell in row) for row in ROWS),
    "titles and notes": f"Radios, all roofs\nStations,120\n\n{EXAMPLE}\n,,,\nTotal,,522.8,,27,100,120\nBy JS",
    "repeated header": EXAMPLE.replace("\nC,", f"\n{HEADER}\nC,"),
    "row of units": EXAMPLE.replace(
        HEADER, "Name,Owner,Freq,Role,Power,IMA,East,North,Height,Status\n,,MHz,,W,dB,ft,ft,ft,"
    ),
    "a title and a header on each page": f"Roofs,Page 1\n{EXAMPLE}".replace("\nC,", f"\nRoofs,Page 2\n{HEADER}\nC,"),
    "notes of several cells": f"{EXAMPLE}Note: from the ground, not the roof\nSurveyed by:,JS\n*,estimated",
    "a long note of two lines": with_column("Memo", '"was 130.2,\nsee a, b, c, d, e, f, g, h, i, j, k"', "", "", ""),
    "UTF-16 with no mark, under a Cyrillic title": ("Список станций на крыше\n" * 9 + EXAMPLE).encode("utf-16-be"),
    "cells kept as text": EXAMPLE.replace("\nA,", '\n="A",').replace("130.400", '="130.400"'),
    "no filter": with_column("Filter", "No", "none", "", "no"),
    "group names": f"Station,,Frequency,,,,Position,,Antenna,\n{EXAMPLE}",
    "people's headers": f"ID,Airline,TX Freq,Role,Pwr (watts),IMA,X (ft),Y [ft],Ht AGL in feet,STATUS\n{BODY}",
    "reversed columns": "\n".join(",".join(reversed(row)) for row in ROWS),
    "extra column": with_column("Memo", "on the roof", '"two\nlines"', "", "5"),
    "Markdown": "```\n" + "\n".join(f"| {' | '.join(row)} |" for row in [ROWS[0], ["---"] * 10, *ROWS[1:]]) + "\n```",
}


def test_the_example_is_read_as_written():
    a, b, c, d = records_of(EXAMPLE)
    assert (a.name, a.channel, a.power_w, a.im_attenuation_db) == ("A", (130_400_000, 25_000), 20, 60)
    assert (b.status, b.licensee, c.role, c.power_w) == ("proposed", "Bravo Airways", "receiver", None)
    assert (d.east_ft, d.north_ft, d.height_ft) == (60, -2000, 30)


@pytest.mark.parametrize("form", ORDINARY)
def test_an_ordinary_file_reads_like_the_clean_one(form):
    assert records_of(ORDINARY[form], other_columns="ignore") == records_of(EXAMPLE)


def test_the_surveyors_sheet_holds_the_worked_example():
    table = read_airport_table((SAMPLES / "example-1-survey.csv").read_bytes())
    origin = Position(table.records[0].latitude, table.records[0].longitude)
    for surveyed, clean in zip(table.records, records_of(EXAMPLE), strict=True):
        place = to_local_ft(origin, Position(surveyed.latitude, surveyed.longitude))
        assert math.dist(place, (clean.east_ft, clean.north_ft)) < 0.2
        for name in ("channel", "role", "power_w", "im_attenuation_db", "height_ft", "status"):
            assert getattr(surveyed, name) == getattr(clean, name)
    assert table.records[1].licensee == "Bravo Aérea"


def test_every_error_is_named_by_row_and_by_the_files_own_header():
    text = EXAMPLE.replace("frequency_mhz", "Freq").replace("130.400", "124.174").replace(",7,", ",-7,")
    first, second = refusal_of(f"Title\n\n{text}").splitlines()
    assert first.startswith("Row 4, column “Freq”: “124.174” is on no channel")
    assert second.startswith("Row 5, column “power_w”: A power must be above zero")


def test_a_station_may_be_called_total():
    assert [record.name for record in records_of("name,frequency_mhz,power_w\nA,131,5\nTotal,130.4,5")] == [
        "A",
        "Total",
    ]


def test_an_unrecognised_column_is_named():
    assert "“Memo”" in read_airport_table(ORDINARY["extra column"]).notices[0]


@pytest.mark.parametrize(
    ("old", "new", "answer"),
    [
        ("height_ft", "Height", "height_ft:ft"),
        ("height_ft", "Height (AMSL)", "height_ft"),
        ("height_ft", "Mast", "height_ft:ft"),
        ("power_w", "Power", "power_w:W"),
        ("power_w", "ERP (W)", "power_w"),
        ("im_attenuation_db", "im_atenuation", "im_attenuation_db"),
        ("east_ft", "Across", "east_ft:ft"),
        ("status", "Phase", "status"),
        ("frequency_mhz", "QRG", "frequency_mhz"),
        ("name", "Kennung", "name"),
    ],
)
def test_a_column_that_matters_is_asked_about_and_never_dropped(old, new, answer):
    text = EXAMPLE.replace(old, new)
    assert re.search(rf"--column .*{re.escape(new)}={answer.partition(':')[0]}", refusal_of(text))
    assert records_of(text, columns={new: answer}) == records_of(EXAMPLE)


def test_a_unit_in_the_cell_beats_the_headers_and_an_answer_keeps_the_headers():
    text = EXAMPLE.replace("height_ft", "Mast (m)").replace("30,active", "30 ft,active")
    assert [record.height_ft for record in records_of(text, columns={"mast (m)": "height_ft"})][:2] == [30, 98.4252]


def test_two_columns_for_one_field_are_asked_about():
    text = with_column("power_w", 1, 1, "", "")
    assert "'#11=ignore'" in refusal_of(text)
    assert records_of(text, columns={"#11": "ignore"}) == records_of(EXAMPLE)


def test_pasted_rows_with_no_header_lose_no_station():
    text = "A\t460.65\nB\t131.0"
    assert [question.key for question in read_table(text).questions] == ["#1", "#2"]
    assert [record.name for record in records_of(text, columns={"#1": "name", "#2": "frequency_mhz"})] == ["A", "B"]


def test_a_doubtful_decimal_mark_or_date_is_asked_about():
    text = SEMICOLONS.replace(";1000", ";1,250")
    assert "--decimal" in refusal_of(text)
    assert [records_of(text, decimal=mark)[2].north_ft for mark in ("point", "comma")] == [1250, 1.25]
    dated = with_column("Expires", "01/02/2027", "", "", "")
    assert "--dates" in refusal_of(dated)
    assert records_of(dated, dates="day-first")[0].licence_expires.month == 2
    assert records_of(with_column("Expires", "01/02/2027", "12/31/2027", "", ""))[0].licence_expires.month == 1


def test_a_code_page_that_is_not_western_is_asked_for():
    data = EXAMPLE.replace("Alpha Air", "Альфа").encode("cp1251")
    assert "--encoding" in refusal_of(data)
    assert records_of(data, encoding="cp1251")[0].licensee == "Альфа"


def test_one_stray_byte_does_not_spoil_a_utf8_file():
    data = EXAMPLE.replace("Alpha", "Ålpha").encode().replace(b"Bravo", b"Br\xe4vo")
    assert [record.licensee for record in records_of(data)[:2]] == ["Ålpha Air", "Brävo Airways"]


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("Coordinates", "41.978611, -87.904722"),
        ("Lat/Long", "41°58'43\"N 87°54'17\"W"),
        ("GPS", "N41 58.7167 W087 54.2833"),
        ("Location", "41,978611 -87,904722"),
        ("Lat Deg;Lat Min;Lat Sec;Lat Dir;Long Deg;Long Min;Long Sec;Long Dir", "41;58;43;N;87;54;17;W"),
        ("lat_degrees;lat_minutes;long_degrees;long_minutes", "41;58.7167;-87;54.2833"),
        ("Lat (N);Long (W)", "41.978611;87.904722"),
        ("Lat (°N);Long (°W)", "41°58'43\";87°54'17\""),
        ("Lat;N/S;Long;E/W", "41.978611;N;87.904722;West"),
    ],
)
def test_coordinates_are_read_from_one_column_or_from_many(headers, cells):
    (record,) = records_of(f"Name;Freq;Role;{headers};Height (ft)\nC;129.8;RX;{cells};30")
    assert (record.latitude, record.longitude, record.height_ft) == pytest.approx((41.978611, -87.904722, 30), abs=1e-6)


def test_a_column_of_units_belongs_to_the_figures_before_it():
    a, b = records_of(
        "Name,Direction,Freq,Power,Unit,Height,Height unit\nA,North,130.4,20,W,9.144,m\nB,,131,40,dBm,9,ft"
    )
    assert [(record.name, record.power_w, record.height_ft) for record in (a, b)] == [("A", 20, 30), ("B", 10, 9)]


def test_a_list_with_no_names_may_go_by_its_call_signs():
    text = "Call sign,Freq\nWXY1,130.4"
    assert "'Call sign=name'" in refusal_of(text)
    assert records_of(text, columns={"Call sign": "name"})[0].name == "WXY1"


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        ("name,frequency_mhz\n1.00E+02,130.4", "a spreadsheet took for a number"),
        ("name,frequency_mhz,role,height_ft,latitude,longitude\nA,130.4,rx,30,-87.9,41.9", "swapped"),
        ("name,frequency_mhz,RX freq,power_w,height_ft,lat,lon,Spare\nA,130.4,,5,9,41,-87,131.0", "a row of its own"),
    ],
)
def test_what_is_read_as_written_but_is_seldom_meant_gets_a_notice(text, notice):
    assert notice in read_airport_table(text).notices[0]


def test_a_second_column_of_channels_is_asked_about():
    assert "Listens=rx_frequency_mhz" in refusal_of(with_column("Listens", "131.1", "", "", ""))


def test_a_receiver_may_give_its_frequency_in_the_rx_column():
    (record,) = records_of("Name,Role,TX Freq,RX Freq\nC,RX only,,129.8")
    assert (record.channel.carrier_hz, record.rx_channel) == (129_800_000, None)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("", "empty"),
        (HEADER, "no stations"),
        (with_column("Notes", '"open', "", "", ""), "Row 2 opens a quotation mark"),
        (with_column("Notes", "roof", '"', '"', ""), "Row 3 opens a quotation mark"),
        (EXAMPLE.replace("Alpha Air", "Alpha, Inc."), "Row 2: It has more cells than the header"),
        (EXAMPLE.replace(",60,0,0", ",#REF!,0,0"), "spreadsheet error #REF!"),
        (EXAMPLE.replace("Alpha Air", "#BEZUG!"), "spreadsheet error #BEZUG!"),
        (EXAMPLE.replace("Alpha Air", "Ditto", 1), "“Ditto” points to another row"),
        (EXAMPLE.replace(",20,", ",20 MW,"), "milliwatts or megawatts"),
        ("ID,MHz,Watts,X ft,Y ft,Ht ft,Notes\nA,131,5,1,250,60,30,\nB,132,5,0,0,9,", "Row 2: It has more"),
        ('name,frequency_mhz,height_ft\nA,"130,400","1,250"', "Which is the decimal mark?"),
        (f"{EXAMPLE}Echo ramp,Echo Air", "Row 6, column “frequency_mhz”"),
        (f"{EXAMPLE}\nFreq,Name\n121.5,E", "Row 7 begins a second table"),
        (f"{EXAMPLE}E;Echo;130.5;receiver", "Row 6, column “frequency_mhz”"),
        (b"%PDF-1.7\n", "a PDF"),
        (b"\x89PNG\r\n\x1a\n" + bytes(100), "not a table"),
        (b"PK\x03\x04junk", "damaged"),
        (b" " * (limits.MAX_BYTES + 1), "limit of 20 MB"),
        ("name,frequency_mhz\n" + "a,1\n" * 100_100, "limit of 100,000"),
        ("name,frequency_mhz\n" + "a,1\n" * 2001, "an airport's limit is 2,000"),
        ("a," * 300, "limit of 256"),
    ],
    ids=range(21),
)
def test_what_cannot_be_read_is_refused_with_its_cause(data, cause):
    assert cause in refusal_of(data)


@pytest.mark.parametrize("text", [OHARE, OHARE.replace("KORD", "")], ids=["airport named", "airport unknown"])
def test_a_lost_minus_sign_is_caught_with_or_without_the_airport(text):
    (line,) = refusal_of(text.replace("-87.9024384", "87.9024384")).splitlines()
    assert re.match("Row 2, column “longitude”.*minus sign missing", line)


def test_the_two_forms_of_position_mix_only_at_a_known_airport():
    text = "name,frequency_mhz,role,latitude,longitude,east_ft,north_ft,height_ft\n"
    text += "C,129.8,receiver,41.98,-87.9,,,30\nD,131.6,receiver,,,60,0,30"
    assert "--airport" in refusal_of(text)
    assert read_airport_table(text, airport="ORD").airport == "KORD"


def test_a_table_of_two_airports_needs_one_chosen():
    text = "name,airport,frequency_mhz\nA,ORD,130.4\nB,ＫＯＲＤ.,131\nC,KJFK,130.4"
    assert "2 airports (KJFK, KORD)" in refusal_of(text)
    assert [record.name for record in read_airport_table(text, airport="ord").records] == ["A", "B"]
