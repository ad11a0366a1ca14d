import io
import zipfile
from pathlib import Path

import pytest

from sites.tables import limits
from sites.tables.single import read_airport_table
from tests.tables.files import EXAMPLE, ROWS, records_of, refusal_of, workbook


@pytest.mark.parametrize("name", ["example-1.xls", "example-1.ods"])
def test_older_and_open_formats_read_like_the_csv(name):
    assert records_of(Path(__file__).with_name(name).read_bytes()) == records_of(EXAMPLE)


def test_the_table_is_found_behind_a_cover_sheet_and_off_the_corner():
    table = read_airport_table(workbook([["Radio survey"]], [[], [], *(["", *row] for row in ROWS)]))
    assert table.records == records_of(EXAMPLE)
    assert "Sheet “Sheet2” was read, and not “Sheet1”." in table.notices


def test_two_sheets_of_stations_are_asked_about():
    data = workbook(ROWS, ROWS[:2])
    assert "--sheet with one of: Sheet1, Sheet2" in refusal_of(data)
    assert len(records_of(data, sheet="sheet2")) == 1


def test_a_merged_cell_speaks_for_each_of_its_rows():
    data = workbook(ROWS, edit=lambda pages: pages[0].merge_range("B2:B4", "Alpha Air"))
    assert [record.licensee for record in records_of(data)] == ["Alpha Air"] * 3 + ["Dune Regional"]


def test_an_error_cell_or_a_formula_with_no_result_is_not_taken_for_an_empty_one():
    def edit(pages):
        pages[0].write_formula("F2", "=X1", None, "#REF!")
        pages[0].write_formula("F3", "=X1", None, "")
        pages[0].write_formula("E3", "=3+4", None, 7)

    assert refusal_of(workbook(ROWS, edit=edit)).splitlines() == [
        "Row 2, column “im_attenuation_db”: The cell holds the spreadsheet error #REF!.",
        "Row 3, column “im_attenuation_db”: The cell holds a formula saved without its result.",
    ]


def test_an_error_cell_of_an_xls_file_is_not_taken_for_an_empty_one():
    assert refusal_of(Path(__file__).with_name("errors.xls").read_bytes()).splitlines()[:2] == [
        "Row 3, column “gain_dbi”: The cell holds the spreadsheet error #REF!.",
        "Row 4, column “gain_dbi”: The cell holds the spreadsheet error #DIV/0!.",
    ]


def test_a_percentage_that_may_be_a_fraction_is_asked_about():
    data = workbook([["name", "frequency_mhz", "Duty (%)"], ["A", 130.4, 0.05], ["B", 131, "10%"]])
    assert "unit clear" in refusal_of(data)
    assert records_of(data, columns={"Duty (%)": "duty_cycle:fraction"})[0].duty_cycle == 0.05


@pytest.mark.parametrize("cell", ["XFD1048576", "CQ1000000"], ids=["refused by the parser", "three gigabytes"])
def test_a_stray_cell_far_away_costs_a_refusal_and_not_the_memory(cell):
    assert "limit of 10,000,000" in refusal_of(workbook(ROWS, edit=lambda pages: pages[0].write(cell, "x")))


def test_a_workbook_that_unpacks_past_the_cap_is_refused_unread(monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", limits.MEGABYTE)
    data = io.BytesIO(workbook(ROWS))
    with zipfile.ZipFile(data, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", bytes(2 * limits.MEGABYTE))
    assert "limit of 1 MB" in refusal_of(data.getvalue())


def test_a_damaged_workbook_is_refused():
    assert "damaged" in refusal_of(Path(__file__).with_name("example-1.xls").read_bytes()[:1500])
