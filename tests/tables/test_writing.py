import io
import zipfile

from hypothesis import given, settings

from sites.equipment.catalogue import bundled_catalogue
from sites.stations.validation import StationContext, clean_stations
from sites.tables.writer import Worksheet, csv_text, stations_csv, template_bytes, xlsx_bytes
from tests.tables.files import records_of
from tests.values.stations import station_rows


def test_text_that_looks_like_a_formula_is_guarded_and_numbers_are_not():
    assert (
        csv_text(["a"] * 6, [["=1+1", "@x", "-A1", -91.4, None, True]]).splitlines()[1] == "'=1+1,'@x,'-A1,-91.4,,yes"
    )


def test_a_workbook_holds_no_formula_and_no_link():
    data = xlsx_bytes([Worksheet("S", ["=a"], [["=1+1"], ["{=A1}"], ["https://example.com/"], [1.5]])])
    sheet = zipfile.ZipFile(io.BytesIO(data)).read("xl/worksheets/sheet1.xml")
    assert b"<f" not in sheet
    assert b"hyperlink" not in sheet
    assert b"<v>1.5</v>" in sheet


def test_both_templates_hold_the_same_valid_example():
    (example,) = records_of(template_bytes("xlsx"))
    assert example.located
    assert records_of(template_bytes("csv")) == (example,)


@settings(max_examples=60)
@given(station_rows())
def test_a_written_table_reads_back_the_same(rows):
    context = StationContext(bundled_catalogue(), airport="KORD")
    records = tuple(record for record, _ in clean_stations(rows, context))
    assert records_of(stations_csv(records)) == records
