"""The sample workbooks that are easy to misread are read as shown, or refused with the cause."""

from pathlib import Path

import pytest

from tests.needs import SAMPLES
from tests.tables.files import records_of, refusal_of
from tests.tables.formatting import read

MISREADS = SAMPLES / "misreads"
pytestmark = pytest.mark.usefixtures("parsed_in_this_process")


def sample(name):
    return (MISREADS / name).read_bytes()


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
