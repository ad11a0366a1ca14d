"""The worked example, in the forms that the reader's tests vary."""

import csv
import io

import pytest
import xlsxwriter

from sites.errors import InputError
from sites.tables.single import read_airport_table
from sites.tables.table import Answers
from tests.needs import SAMPLES

EXAMPLE = (SAMPLES / "example-1.csv").read_text(encoding="utf-8")
ROWS = list(csv.reader(io.StringIO(EXAMPLE)))


def records_of(data, **answers):
    return read_airport_table(data, Answers(**answers)).records


def refusal_of(data, **answers):
    with pytest.raises(InputError) as refused:
        records_of(data, **answers)
    return str(refused.value)


def with_column(header, *cells, text=EXAMPLE):
    return "\n".join(f"{line},{cell}" for line, cell in zip(text.splitlines(), (header, *cells), strict=True))


def workbook(*sheets, edit=lambda pages: None):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"strings_to_numbers": True, "in_memory": True}) as book:
        pages = [book.add_worksheet() for _ in sheets]
        for page, rows in zip(pages, sheets, strict=True):
            for number, row in enumerate(rows):
                page.write_row(number, 0, row)
        edit(pages)
    return out.getvalue()
