"""What a list says in words and marks."""

import re

import pytest

from sites.tables.formats.workbooks.container import read_workbook
from sites.tables.reader import read_table
from sites.tables.single import read_airport_table
from tests.needs import SAMPLES
from tests.tables.files import records_of, refusal_of


def notices_of(text):
    return " ".join(read_airport_table(text).notices)


def test_the_master_list_gives_52_channels_once_its_two_faults_are_mended():
    sheet = read_workbook((SAMPLES / "master-list.xlsx").read_bytes())[0]
    text = "\n".join("\t".join(map(str, line.cells)) for line in sheet.lines if "TBD" not in line.cells)
    records = {one.name: one for one in records_of(text.replace("\t87.9", "\t-87.9").replace('\t"\t', '\t""""\t'))}
    assert (len(records), sum(len(one.channels) for one in records.values())) == (47, 52)
    emissions = {name: one.emission for name, one in records.items() if one.emission}
    assert emissions == {"ORD-017": "acars", "ORD-029": "acars"} | dict.fromkeys(
        ("ORD-022", "ORD-034", "ORD-046"), "vdl2"
    )
    assert not any(one.coverage for one in records.values())
    second = records["ORD-002"]
    assert (second.height_ft, second.power_w, second.radio_model, second.use) == (60, 25, "Park Air T6", "Ramp")
    assert records["ORD-042"].licensee == "Golf Ground Services"


@pytest.mark.parametrize(
    ("frequency", "use", "emission"),
    [
        ("131.55 (ACARS)", "", "acars"),
        ("VDL-2 136.975", "", "vdl2"),
        ("131.55 ACARS / 130.025 ACARS", "", "acars"),
        ("136.975", "VDL Mode 2 data link", "vdl2"),
        ("131.55 ACARS / 130.4", "", ""),
        ("131.55 ACARS", "VDL2", ""),
        ("130.4", "voice and ACARS", ""),
        ("130.4", "no ACARS", ""),
    ],
)
def test_an_emission_is_read_only_where_it_is_the_whole_radios(frequency, use, emission):
    text = f"Name,Freq,Use\nA,{frequency},{use}"
    assert records_of(text)[0].emission == emission
    assert ("sets none" in notices_of(text)) == (not emission)


def test_a_use_only_suggests_a_coverage():
    text = "Name,Freq,Use\nA,130.4,Ramp\nB,130.5,de-icing\nC,130.6,Ramp / in-range\nD,460.7,Ramp\nE,130.7,Ops"
    assert [one.coverage for one in records_of(text)] == [""] * 5
    assert "set only if you ask" in notices_of(text)
    assert [one.coverage for one in records_of(text, coverage_from_use="yes")] == ["ramp", "ramp", "", "", ""]


@pytest.mark.parametrize(
    ("note", "is_gone"),
    [
        *((note, True) for note in ("REMOVED 2021", "Decommissioned", "old; not in use", "radio removed in May")),
        *((note, False) for note in ("cavity removed 2021", "removed cavity", "to be removed")),
        ("removed 2019; reinstalled 2021", False),
    ],
)
def test_a_row_that_says_it_is_gone_is_asked_about_and_counts_until_then(note, is_gone):
    text = f"Name,Freq,Notes\nA,130.4,\nB,131,{note}"
    assert [question.key for question in read_table(text).suggestions] == ["removed"] * is_gone
    assert (len(records_of(text)), len(records_of(text, removed="leave-out"))) == (2, 2 - is_gone)


def test_a_heading_or_a_status_may_say_that_stations_are_gone():
    text = "Name,Freq,Owner\nA,130.4,X\nREMOVED STATIONS\nB,131,X\nTERMINAL 2\nC,131.1,X"
    assert [one.name for one in records_of(text, removed="leave-out")] == ["A", "C"]
    text = "Name,Freq,Status\nA,130.4,active\nB,131,Retired"
    assert "--removed" in refusal_of(text)
    assert records_of(text, removed="keep")[1].status == "active"


@pytest.mark.parametrize("note", ["50 W amp", "also 131.2", "moved to T2"])
def test_a_note_that_could_hide_a_conflict_says_so(note):
    assert "can be clear where it should not be" in notices_of(f"Name,Freq,Notes\nA,130.4,{note}")


def test_a_note_is_not_believed_and_needs_no_notice_once_its_column_says_the_same():
    text = "Name,Freq,Antenna,Notes\nA,130.4,Mast,cavity installed; shared antenna"
    assert records_of(text)[0].filters == ()
    assert "None is counted" in notices_of(text) and "shared" not in notices_of(text)


def test_a_ditto_mark_repeats_the_row_above_within_its_section():
    text = "Name,Owner,Freq,Power (W)\nA,Alpha,130.4,25\nB,〃,131,ditto\nC,same,131.1,5"
    assert [(one.licensee, one.power_w) for one in records_of(text)] == [("Alpha", 25), ("Alpha", 25), ("Alpha", 5)]
    assert "points to another row" in refusal_of(text.replace("\nC,", "\nTERMINAL 2\nC,"))


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        ("Height", ["60", "58'", "65 ft", "55 ft"], 60),
        ("Height", ["18", "58'", "65 ft", "55 ft"], None),
        ("Height", ["60", "58'", "65 ft", "17 m"], None),
        ("Height", ["60", "58'"], None),
        ("Power", ["7", "25 W", "10W", "25 W"], 7),
        ("Power", ["43", "25 W", "10W", "25 W"], None),
    ],
)
def test_bare_figures_take_their_neighbours_unit_only_if_they_are_of_their_size(header, cells, expected):
    text = f"Name,Freq,{header}\n" + "".join(f"R{n},130.4,{cell}\n" for n, cell in enumerate(cells))
    if expected:
        assert (records_of(text)[0].height_ft or records_of(text)[0].power_w) == expected
    else:
        assert "does not make its unit clear" in refusal_of(text)


def test_what_is_said_of_many_rows_is_said_once():
    (notice,) = read_airport_table("Name,Freq,Radio\n" + "".join(f"R{n},130.4,Acme\n" for n in range(4))).notices
    assert notice.startswith("Rows 2, 3, 4 and 5, column “Radio”: The catalogue has no “Acme”")


def test_a_date_that_cannot_be_read_costs_no_row():
    text = "Name,Freq,Installed\nA,130.4,before the merger"
    assert records_of(text)[0].installed_on is None
    assert "It was left out" in notices_of(text)


def test_an_unknown_figure_is_assumed_and_marked_and_an_empty_cell_is_refused():
    text = "Name,Freq,Power (W),Lat,Lon,Height (ft)\nA,130.4,{},41.97,-87.9,{}"
    for power, height, studied, asked in (
        ("?", 30, (25, 30), "power_w=25"),
        (10, "unk", (10, 50), "height_ft=50"),
        (10, "roof +15", (10, 55), "height_ft=55"),
    ):
        (record,) = records_of(text.format(power, height))
        assert (record.latitude, record.longitude, record.power_w, record.height_ft) == (41.97, -87.9, *studied)
        assert re.search(f"is only assumed.* {asked} ", notices_of(text.format(power, height)))
    (broadcaster,) = records_of(text.format("?", 30).replace("130.4", "99.1"))
    assert (broadcaster.located, broadcaster.extra) == (False, (("Listed place", "41.97, -87.9"),))
    assert "power is needed" in refusal_of(text.format("", 30))
    assert "height above ground is needed" in refusal_of(text.format(10, ""))
