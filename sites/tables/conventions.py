"""How a table writes numbers and dates, from the cells that can be read in only one way."""

import re
from collections.abc import Iterator

from sites.base.values.dates import day_first_in, has_two_orders
from sites.base.values.numbers import decimal_mark_of, has_two_readings
from sites.base.values.text import quoted
from sites.errors import InputError
from sites.stations.fields import FIELDS
from sites.tables.columns import cells_of
from sites.tables.layout import Layout
from sites.tables.table import Answers, Column, Question, Table

DECIMAL_MARKS = {"point": ".", "comma": ","}
DATE_ORDERS = {"month-first": False, "day-first": True}
_MARK_IN_DIGITS = re.compile(r"[0-9]([.,])[0-9]")


def settle_decimal_mark(table: Table, layout: Layout, answers: Answers, separator: str) -> None:
    """Set the table's decimal mark, or ask for it, if a figure such as 1,250 has two readings."""
    if answers.decimal:
        table.decimal_mark = DECIMAL_MARKS[_checked(answers.decimal, "decimal", *DECIMAL_MARKS)]
        return
    large = [column for column in _columns(table, "number") if FIELDS[column.field].unit in ("ft", "W", "kHz")]
    doubtful = [(column, text) for column in large for text in _texts(column, layout) if has_two_readings(text)]
    if not doubtful:
        return
    marks = {decimal_mark_of(text) for column in _columns(table, "number") for text in _texts(column, layout)}
    for column in _columns(table, "frequency", "coordinate"):
        if column.unit not in ("kHz", "Hz"):
            # Between commas, "130,400" may as well be in kHz, and proves nothing.
            texts = (t for t in _texts(column, layout) if not (separator == "," and "," in t and has_two_readings(t)))
            marks |= {found[1] for text in texts if (found := _MARK_IN_DIGITS.search(text))}
    marks.discard(None)
    with_comma = [(column, text) for column, text in doubtful if "," in text]
    if with_comma and separator == ";" and marks:
        marks.add(",")  # where commas are decimal, channels and coordinates are still often typed with a point
    if len(marks) == 1 or not (marks or with_comma):
        table.decimal_mark = marks.pop() if marks else "."
        return
    column, text = (with_comma or doubtful)[0]
    question = f"{quoted(text)} in column {quoted(column.title)} can be read in two ways. Which is the decimal mark?"
    choices = {"point": "The point: 1,250 is over a thousand", "comma": "The comma: 1,250 is one and a quarter"}
    table.questions.append(Question("decimal", question, choices))


def settle_date_order(table: Table, layout: Layout, answers: Answers) -> None:
    """Set whether the day comes first, or ask, if a date such as 01/02/2027 has two readings."""
    if answers.dates:
        table.day_first = DATE_ORDERS[_checked(answers.dates, "dates", *DATE_ORDERS)]
        return
    texts = [text for column in _columns(table, "date") for text in _texts(column, layout)]
    orders = {day_first_in(text) for text in texts} - {None}
    if len(orders) == 1:
        table.day_first = orders.pop()
    elif doubtful := next(filter(has_two_orders, texts), None):
        choices = {"month-first": "The month: 01/02 is January 2", "day-first": "The day: 01/02 is February 1"}
        text = f"The date {quoted(doubtful)} can be read in two ways. Which comes first?"
        table.questions.append(Question("dates", text, choices))


def _checked(answer: str, key: str, *choices: str) -> str:
    if answer not in choices:
        raise InputError(f"The answer for {key} is {' or '.join(choices)}, not {quoted(answer)}.")
    return answer


def _columns(table: Table, *kinds: str) -> list[Column]:
    return [column for column in table.columns if column.field and FIELDS[column.field].kind in kinds]


def _texts(column: Column, layout: Layout) -> Iterator[str]:
    return (cell for cell in dict.fromkeys(cells_of(column, layout)) if isinstance(cell, str))
