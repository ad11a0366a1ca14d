"""What a cell's number format shows is read with its value, in every kind of workbook."""

from datetime import date

import pytest

from sites.tables.formats.workbooks.number_formats import show_number
from tests.tables.files import records_of, refusal_of
from tests.tables.formatting import every_format, number_style, read, with_unit
from tests.tables.workbooks import Drawn, Styled, as_xlsx, rewritten

pytestmark = pytest.mark.usefixtures("parsed_in_this_process")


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
