"""What a workbook's formatting means is read, or asked about, in every format."""

import gzip
import io
import struct
from datetime import date
from pathlib import Path

import pytest
import xlsxwriter
import xlwt

from sites.tables import limits
from sites.tables.formats.workbooks import container, process
from sites.tables.formats.workbooks.number_formats import show_number
from sites.tables.reader import read_table
from sites.tables.single import read_airport_table
from sites.tables.table import Answers
from tests.needs import SAMPLES
from tests.tables.files import records_of, refusal_of, workbook
from tests.tables.workbooks import HEADERS, STATIONS, Drawn, Styled, as_ods, as_xls, as_xlsx, ods_of, rewritten, zipped

MISREADS = SAMPLES / "misreads"
every_format = pytest.mark.parametrize("save", [as_xlsx, as_xls, as_ods])


@pytest.fixture(autouse=True)
def parsed_in_this_process(monkeypatch):
    monkeypatch.setattr(container, "parse_in_process", process.parse)


def sample(name):
    return (MISREADS / name).read_bytes()


def read(data, **answers):
    table = read_airport_table(data, Answers(**answers))
    return table.records, "\n".join(table.notices)


def struck(value):
    return Styled(value, "struck")


def raised(text):
    return Styled(text, "raised")


def number_style(parts, kind="number"):
    return f"<number:{kind}-style NAME>{parts}</number:{kind}-style>"


def with_unit(value, unit):
    parts = f"<number:number/><number:text> {unit}</number:text>"
    return Styled(value, code=f'0.0" {unit}"', ods_style=number_style(parts))


@pytest.mark.parametrize("name", ["format-unit.xlsx", "part-struck.xlsx", "ods-merged.ods"])
def test_a_sample_reads_like_its_plain_twin(name):
    assert records_of(sample(name)) == records_of(sample(f"plain/{Path(name).stem}.csv"))


def test_the_retired_row_counts_with_a_notice_until_it_is_left_out():
    records, notices = read(sample("retired-row.xlsx"))
    assert len(records) == 2
    assert "Row 3 is struck out, and is read like the others." in notices
    assert "--struck-rows leave-out" in notices
    records, notices = read(sample("retired-row.xlsx"), struck_rows="leave-out")
    assert records == records_of(sample("plain/retired-row.csv"))
    assert "Row 3: Skipped. It is struck out" in notices


def test_the_samples_coordinates_are_read_as_shown():
    first = records_of(sample("formatted-dms.xlsx"))[0]
    assert (first.latitude, first.longitude) == pytest.approx((41.978611, -87.904722), abs=1e-7)


def test_the_sample_with_a_macro_stub_is_read():
    records, notices = read(sample("macro-stub.xlsx"))
    assert ([record.name for record in records], notices) == (["Wren Ops", "Finch Ramp"], "")


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("uncalculated-formula.xlsx", "Row 3, column “east_ft”: The cell holds a formula saved without its result."),
        ("prefixed-error-cell.xlsx", "Row 3, column “gain_dbi”: The cell holds the spreadsheet error #REF!."),
        ("zip-called-damaged.kmz", "This is a KMZ file, which holds a map and no table. Import it as a map"),
    ],
)
def test_a_sample_is_refused_with_its_cause(name, message):
    assert message in refusal_of(sample(name))


@every_format
def test_a_sheet_with_no_telling_formatting_has_no_notice(save):
    records, notices = read(save(Drawn({(1, 1): Styled(129.325, code="0.0")})))
    assert (records, notices) == (records_of(save(Drawn({(1, 1): "129.325"}))), "")


@every_format
def test_a_unit_in_the_number_format_beats_the_headers(save):
    records, notices = read(save(Drawn({(1, 2): with_unit(40, "dBm"), (2, 5): with_unit(12.192, "m")})))
    assert (records[0].power_w, records[1].height_ft) == (10, 40)
    assert "Row 1" not in notices
    assert "Row 2, column “Power (W)”: It was read with what its number format shows, as “40 dBm”." in notices


@every_format
def test_a_unit_that_is_not_known_is_refused(save):
    assert "Row 3, column “Height (ft)”: “15 fathoms”" in refusal_of(save(Drawn({(2, 5): with_unit(15, "fathoms")})))


@every_format
def test_a_figure_stored_as_text_under_a_format_with_a_unit_gets_a_notice(save):
    records, notices = read(save(Drawn({(2, 5): with_unit("12.5", "m")})))
    assert records[1].height_ft == 12.5
    assert "Row 3, column “Height (ft)”: It is stored as text" in notices
    assert "“12.5 m”" in notices


def test_a_formatted_number_proves_no_decimal_mark_for_typed_text():
    assert "--decimal" in refusal_of(as_xlsx(Drawn({(1, 5): with_unit(12.5, "m"), (2, 2): "1,250"})))


@every_format
def test_percentages_and_scaled_numbers_are_read_as_shown(save):
    percent = Styled(
        0.05, code="0%", ods_style=number_style("<number:number/><number:text>%</number:text>", "percentage")
    )
    scaled = Styled(130_650, code="0.000,", ods_style=number_style('<number:number number:display-factor="1000"/>'))
    records, notices = read(save(Drawn({(0, 6): "Duty (%)", (1, 6): percent, (2, 1): scaled})))
    assert [record.duty_cycle for record in records] == [0.05, 0.05, 0.06]
    assert records[1].channel == records_of(save(Drawn()))[1].channel
    assert "Row 3, column “Freq (MHz)”: Its number format scales it" in notices


@every_format
def test_degrees_minutes_and_seconds_that_a_format_shows_are_read(save):
    hours = "<number:hours/><number:text>°</number:text><number:minutes/><number:seconds/><number:text>W</number:text>"
    marks = '<number:embedded-text number:position="4">°</number:embedded-text>'
    marks += '<number:embedded-text number:position="2">\'</number:embedded-text>'
    cells = {
        (1, 3): Styled(
            415830.6, code='00"°"00"\'"00.0', ods_style=number_style(f"<number:number>{marks}</number:number>")
        ),
        (1, 4): Styled(87.9 / 24, code='[h]"°"mm"\'"ss"W"', ods_style=number_style(hours, "time")),
    }
    first = records_of(save(Drawn(cells)))[0]
    assert (first.latitude, first.longitude) == pytest.approx((41 + 58 / 60 + 30.6 / 3600, -87.9), abs=1e-7)


@pytest.mark.parametrize(
    ("number", "code", "kind", "text"),
    [
        (1250, "#,##0.00_);[Red](#,##0.00)", "plain", ""),
        (-20, "0;(0)", "plain", ""),
        (0, '_("$"* #,##0_);_("$"* \\(#,##0\\);_("$"* "-"??_);_(@_)', "plain", ""),
        (30.5, "# ?/?", "plain", ""),
        (1e5, "0.00E+00", "plain", ""),
        (1250, "#\\ ##0", "plain", ""),
        (50_000, '0,"k"', "plain", ""),
        (50_000, '0.0," kW"', "scaled", "50 kW"),
        (131_550_000, "0.000,,", "scaled", "131.55"),
        (9.5, 'General" m"', "text", "9.5 m"),
        (9.5, "0.0\\ \\m", "text", "9.5 m"),
        (9.5, "0.0\\ [$m-407]", "text", "9.5 m"),
        (-5, '0" m";(0" m")', "text", "-5 m"),
        (5, '0"%"', "text", "5%"),
        (0.075, "0%", "text", "7.5%"),
        (87.9047, "\\-0.0000", "text", "-87.9047"),
        (-87.9047, '0.0"E";0.0"W"', "text", "-87.9047W"),
        (131_550, '000"."000', "text", "131.5500"),
        (5, '[>=1000]0.0," kW";0" W"', "text", "5 W"),
        (5000, '[>=1000]0.0," kW";0" W"', "scaled", "5 kW"),
        (1.75, "[h]:mm:ss", "text", "42:00:00"),
        (46_000, "[$-409]d\\-mmm\\-yy;@", "date", ""),
        (30, ";;;", "masked", ""),
        (0, '0;-0;"none"', "masked", "none"),
    ],
)
def test_what_a_number_format_adds(number, code, kind, text):
    assert show_number(number, code) == (kind, text)


@pytest.mark.parametrize(("from_1904", "days"), [(False, 46_461), (True, 44_999)])
def test_a_date_is_read_from_either_epoch(from_1904, days):
    data = as_xlsx(Drawn({(0, 6): "licence_expires", (1, 6): Styled(days, code="d-mmm-yy"), (2, 6): "", (3, 6): ""}))
    data = rewritten(data, ("<workbookPr ", f'<workbookPr date1904="{int(from_1904)}" '))
    assert records_of(data)[0].licence_expires == date(2027, 3, 15)


@every_format
def test_struck_and_raised_parts_of_a_cell_are_left_out_with_a_notice(save):
    cells = {
        (0, 2): ["Power (W)", raised("1")],
        (1, 1): [struck("128.9"), " / 129.3"],
        (2, 5): ["45", raised("2")],
        (3, 2): ["25", Styled("(3)", "lowered")],
        (3, 3): ["41", raised("o"), "58'46.2\"N"],
    }
    records, notices = read(save(Drawn(cells)))
    assert records == records_of(save(Drawn()))
    assert "Row 2, column “Freq (MHz)”: The struck-out “128.9” was left out" in notices
    assert "Row 3, column “Height (ft)”: The raised or lowered “2” was taken for a footnote mark" in notices


@every_format
@pytest.mark.parametrize("runs", [["4", raised("1"), "5"], ["45", raised("525")]])
def test_raised_digits_that_are_no_footnote_are_refused(save, runs):
    assert "Row 3, column “Height (ft)”" in refusal_of(save(Drawn({(2, 5): runs})))


@every_format
@pytest.mark.parametrize(
    ("key", "drawn"),
    [
        ("hidden_rows", Drawn(hidden_rows=(2, 3))),
        ("struck_rows", Drawn({(2, 0): struck("Ibis Ramp"), (3, 1): [struck("131"), struck(".8")]})),
    ],
)
def test_struck_and_hidden_rows_neither_vanish_nor_count_in_silence(save, key, drawn):
    table = read_table(save(drawn))
    assert (len(table.rows), table.questions, [one.key for one in table.suggestions]) == (3, [], [key])
    assert table.suggestions[0].text.startswith("Rows 3–4 are ")
    assert str(table.notices[0]).startswith("Rows 3–4 are ")
    table = read_table(save(drawn), Answers(**{key: "keep"}))
    assert (len(table.rows), table.suggestions) == (3, [])
    table = read_table(save(drawn), Answers(**{key: "leave-out"}))
    assert ([row.number for row in table.rows], [remark.row for remark in table.set_aside]) == ([2], [3, 4])


def test_answers_that_leave_nothing_or_mean_nothing_are_refused():
    data = as_xlsx(Drawn(hidden_rows=(1, 2, 3)))
    assert "leaves no station" in refusal_of(data, hidden_rows="leave-out")
    assert "keep or leave-out, not “skip”" in refusal_of(data, hidden_rows="skip")


@every_format
def test_a_struck_cell_in_a_live_row_is_asked_about(save):
    data = save(Drawn({(2, 6): struck(5)}))
    assert [one.key for one in read_table(data).suggestions] == ["struck_cells"]
    records, notices = read(data)
    assert records[1].gain_dbi == 5
    assert "Row 3, column “Gain (dBi)”: “5” is struck out, and was read all the same." in notices
    assert records_of(data, struck_cells="leave-out") == records_of(save(Drawn({(2, 6): ""})))


@every_format
def test_a_hidden_column_is_read_with_a_notice(save):
    records, notices = read(save(Drawn(hidden_columns=(6,))))
    assert records[2].gain_dbi == 6
    assert notices == "Column “Gain (dBi)”: It is hidden. It was treated like any other column."


@every_format
def test_a_merged_cell_counts_for_each_row_with_its_unit_and_hides_what_it_covers(save):
    records, _ = read(save(Drawn({(1, 5): with_unit(3.048, "m")}, merges=[(1, 5, 2, 5)])))
    assert [record.height_ft for record in records] == [10, 10, 50]
    records, notices = read(save(Drawn(merges=[(3, 5, 3, 6)])))
    assert records == records_of(save(Drawn({(3, 6): ""})))
    assert "Row 4, column “Height (ft)”: “50” is merged across several columns" in notices


def with_formula(result):
    return workbook([HEADERS, *STATIONS], edit=lambda pages: pages[0].write_formula("G3", "=G2-3", None, result))


def test_a_result_of_zero_is_refused_only_where_the_workbook_awaits_calculation():
    assert "Row 3, column “Gain (dBi)”: The cell holds a formula saved without" in refusal_of(with_formula(0))
    records, notices = read(rewritten(with_formula(0), (' fullCalcOnLoad="1"', "")))
    assert records[1].gain_dbi == 0
    assert "Was the workbook calculated?" in notices


def test_a_formula_that_gives_empty_text_is_an_empty_cell():
    data = rewritten(with_formula("x"), ("<v>x</v>", "<v></v>"))
    assert records_of(data) == records_of(as_xlsx(Drawn({(2, 6): ""})))


def test_results_saved_without_calculating_get_a_notice():
    data = rewritten(with_formula(4), ('fullCalcOnLoad="1"', 'calcMode="manual" calcOnSave="0"'))
    assert "may be out of date" in read(data)[1]


def test_an_xls_formula_with_no_result_gets_a_notice():
    assert (
        "Row 3, column “Gain (dBi)”: It was read as empty, but may hold a formula"
        in (read(as_xls(Drawn({(2, 6): xlwt.Formula("G2+2")})))[1])
    )


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ('table:formula="of:=[.G2]+2">', "a formula saved without its result"),
        (
            'office:value-type="string" office:string-value="" calcext:value-type="error"><text:p>#REF!</text:p>',
            "#REF!",
        ),
    ],
)
def test_an_ods_error_or_formula_with_no_result_is_refused(cell, cause):
    data = rewritten(as_ods(Drawn()), ('office:value-type="float" office:value="5"><text:p>5</text:p>', cell))
    assert refusal_of(data).startswith("Row 3, column “Gain (dBi)”: The cell holds")
    assert cause in refusal_of(data)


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


def test_conditional_striking_is_told_of():
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        page = book.add_worksheet()
        for number, row in enumerate([HEADERS, *STATIONS]):
            page.write_row(number, 0, row)
        rule = {"type": "formula", "criteria": "=$G2>5", "format": book.add_format({"font_strikeout": True})}
        page.conditional_format("A2:G4", rule)
    assert "conditional formatting that strikes out" in read(out.getvalue())[1]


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


def test_a_dropped_columns_formatting_gets_no_notice():
    data = as_xlsx(Drawn({(1, 6): with_unit(3, "dBd"), (2, 6): struck(5)}))
    table = read_table(data, Answers(columns={"Gain (dBi)": "ignore"}))
    assert (table.notices, table.suggestions) == ([], [])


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
