"""A formula counts by its saved result, and one with no result to trust is refused or told of."""

import pytest
import xlwt

from tests.tables.files import records_of, refusal_of, workbook
from tests.tables.formatting import read
from tests.tables.workbooks import HEADERS, STATIONS, Drawn, as_ods, as_xls, as_xlsx, rewritten

pytestmark = pytest.mark.usefixtures("parsed_in_this_process")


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
