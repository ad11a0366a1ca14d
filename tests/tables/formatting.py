"""Formatted cells, and reading a workbook with its notices."""

import pytest

from sites.tables.single import read_airport_table
from sites.tables.table import Answers
from tests.tables.workbooks import Styled, as_ods, as_xls, as_xlsx

every_format = pytest.mark.parametrize("save", [as_xlsx, as_xls, as_ods])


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
