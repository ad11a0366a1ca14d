"""What is struck out, raised, hidden or merged is read, or asked about, in every kind of workbook."""

import io

import pytest
import xlsxwriter

from sites.tables.reader import read_table
from sites.tables.table import Answers
from tests.tables.files import records_of, refusal_of
from tests.tables.formatting import every_format, raised, read, struck, with_unit
from tests.tables.workbooks import HEADERS, STATIONS, Drawn, Styled, as_xlsx

pytestmark = pytest.mark.usefixtures("parsed_in_this_process")


@every_format
def test_a_sheet_with_no_telling_formatting_has_no_notice(save):
    records, notices = read(save(Drawn({(1, 1): Styled(129.325, code="0.0")})))
    assert (records, notices) == (records_of(save(Drawn({(1, 1): "129.325"}))), "")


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


def test_conditional_striking_is_told_of():
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        page = book.add_worksheet()
        for number, row in enumerate([HEADERS, *STATIONS]):
            page.write_row(number, 0, row)
        rule = {"type": "formula", "criteria": "=$G2>5", "format": book.add_format({"font_strikeout": True})}
        page.conditional_format("A2:G4", rule)
    assert "conditional formatting that strikes out" in read(out.getvalue())[1]


def test_a_dropped_columns_formatting_gets_no_notice():
    data = as_xlsx(Drawn({(1, 6): with_unit(3, "dBd"), (2, 6): struck(5)}))
    table = read_table(data, Answers(columns={"Gain (dBi)": "ignore"}))
    assert (table.notices, table.suggestions) == ([], [])
