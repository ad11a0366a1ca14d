"""A workbook is read however it was saved, and a file that is none is called what it is."""

import gzip
import struct

import pytest

from sites.tables import limits
from sites.tables.reader import read_table
from tests.tables.files import records_of, refusal_of
from tests.tables.formatting import read, struck, with_unit
from tests.tables.workbooks import HEADERS, STATIONS, Drawn, as_xlsx, ods_of, rewritten, zipped

pytestmark = pytest.mark.usefixtures("parsed_in_this_process")


def test_ods_repeats_comments_and_column_styles():
    text = '<table:table-cell office:value-type="string">{}<text:p>{}</text:p></table:table-cell>'.format
    comment = "<office:annotation><text:p>99</text:p></office:annotation>"
    table = (
        '<table:table-column table:number-columns-repeated="2"/><table:table-column table:default-cell-style-name="m"/>'
        f"<table:table-row>{text('', 'name')}{text('', 'frequency_mhz')}{text('', 'cable_length_ft')}</table:table-row>"
        '<table:table-row table:number-rows-repeated="3"><table:table-cell/></table:table-row>'
        f'<table:table-row-group table:display="false"><table:table-row>{text(comment, "A<text:s/>B")}{text("", 130.4)}'
        '<table:table-cell office:value-type="float" office:value="3"/>'
        '<table:table-cell table:number-columns-repeated="16000"/></table:table-row></table:table-row-group>'
        '<table:table-row table:number-rows-repeated="1048000"><table:table-cell/></table:table-row>'
    )
    styles = with_unit(0, "m").ods_style.replace("NAME", 'style:name="n"')
    found = read_table(ods_of(table, styles + '<style:style style:name="m" style:data-style-name="n"/>'))
    assert [(row.number, row.values["name"], row.values["cable_length_ft"]) for row in found.rows] == [
        (5, "A B", "3 m")
    ]
    assert [one.key for one in found.suggestions] == ["hidden_rows"]


@pytest.mark.parametrize(("rows", "columns", "limit"), [(10**9, 1, "more rows"), (1, 10**9, "more columns")])
def test_an_ods_repeat_past_the_limit_is_refused(monkeypatch, rows, columns, limit):
    monkeypatch.setattr(limits, "MAX_ROWS", 100)
    cell = f'<table:table-cell table:number-columns-repeated="{columns}"><text:p>x</text:p></table:table-cell>'
    assert limit in refusal_of(ods_of(f'<table:table-row table:number-rows-repeated="{rows}">{cell}</table:table-row>'))


@pytest.mark.parametrize(
    "replacements",
    [
        [("</sheets>", '<sheet name="Macro1" sheetId="7" state="hidden"/></sheets>')],
        [("spreadsheetml.sheet.main+xml", "ms-excel.sheet.macroEnabled.main+xml")],
        [('<family val="2"/>', '<family val="34"/>'), ('<patternFill patternType="none"/>', "")],
        [
            (
                "http://schemas.openxmlformats.org/spreadsheetml/2006/main",
                "http://purl.oclc.org/ooxml/spreadsheetml/main",
            ),
            (
                "http://schemas.openxmlformats.org/officeDocument/2006/rel",
                "http://purl.oclc.org/ooxml/officeDocument/rel",
            ),
        ],
    ],
    ids=["macro stub", "xlsm", "odd styles", "strict"],
)
def test_formatting_is_read_however_the_xlsx_was_saved(replacements):
    data = as_xlsx(Drawn({(2, 5): [struck("25"), "45"]}))
    assert read(rewritten(data, *replacements)) == read(data)
    assert records_of(data)[1].height_ft == 45


def test_the_user_is_told_when_only_the_values_could_be_read():
    records, notices = read(rewritten(as_xlsx(Drawn()), ('fontId="0"', 'fontId="first"')))
    assert records == records_of(as_xlsx(Drawn()))
    assert "Only this workbook's values could be read, and not its formatting." in notices


def test_an_xlsb_gives_its_values_and_says_that_its_formatting_went_unread():
    def record(kind, body=b""):
        return bytes([kind] if kind < 128 else [kind & 127 | 128, kind >> 7]) + bytes([len(body)]) + body

    def wide(text):
        return struct.pack("<I", len(text)) + text.encode("utf-16-le")

    sheet = record(148, struct.pack("<4I", 0, 3, 0, 6)) + record(145)
    for row, cells in enumerate([HEADERS, *STATIONS]):
        sheet += record(0, struct.pack("<I21x", row))
        sheet += b"".join(record(6, struct.pack("<I4x", i) + wide(str(cell))) for i, cell in enumerate(cells))
    kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    link = f'<Relationships><Relationship Id="a" Type="{kind}/{{}}" Target="{{}}"/></Relationships>'.format
    members = {
        "_rels/.rels": link("officeDocument", "xl/workbook.bin"),
        "xl/workbook.bin": record(156, bytes(8) + wide("a") + wide("Roof")) + record(144) + record(157) + record(132),
        "xl/_rels/workbook.bin.rels": link("worksheet", "worksheets/sheet1.bin"),
        "xl/worksheets/sheet1.bin": sheet + record(146) + record(130),
    }
    records, notices = read(zipped(members))
    assert records == records_of(as_xlsx(Drawn()))
    assert "not its formatting" in notices


def test_a_font_with_alternatives_takes_one_place():
    data = as_xlsx(Drawn({(2, 0): struck("Ibis Ramp")}))
    wrapped = 'knownFonts="1"><AlternateContent><Choice><font/></Choice><Fallback><font/></Fallback></AlternateContent>'
    data = rewritten(data, ('<fonts count="2">', f"<fonts {wrapped}"), ('fontId="1"', 'fontId="2"'))
    assert "Row 3 is struck out" in read(data)[1]


def test_a_workbook_that_declares_entities_is_refused():
    assert "damaged" in refusal_of(rewritten(as_xlsx(Drawn()), ("<sst ", '<!DOCTYPE sst [<!ENTITY a "b">]><sst ')))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (zipped({"files/icon.png": "", "Roof.KML": "<kml/>"}), "This is a KMZ file"),
        (zipped({"radios.csv": "", "__MACOSX/._radios.csv": ""}), "not a workbook. It holds “radios.csv”. Unpack it"),
        (zipped({}), "an empty zip archive"),
        (zipped({"[Content_Types].xml": "", "word/document.xml": ""}), "a Word document"),
        (zipped({"mimetype": "application/vnd.oasis.opendocument.text", "content.xml": ""}), "This is a document"),
        (zipped({"Index/Document.iwa": ""}), "Numbers"),
        (gzip.compress(b"name,frequency_mhz"), "a gzip archive"),
    ],
    ids=["kmz", "zip", "empty", "docx", "odt", "numbers", "gzip"],
)
def test_a_container_that_is_no_workbook_is_called_what_it_is(data, message):
    assert message in refusal_of(data)
