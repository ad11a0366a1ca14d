"""Say what a workbook's formatting did to its table, and ask about what is struck out or hidden."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from itertools import groupby

from sites.base.values.text import printable, quoted
from sites.errors import InputError
from sites.tables.headers import match_header
from sites.tables.layout import Layout
from sites.tables.table import (
    IGNORE,
    REMOVED,
    Answers,
    Column,
    Formatting,
    Line,
    Question,
    Remark,
    Table,
    checked_answer,
    text_of,
)

_KEEP, _LEAVE_OUT = REMOVED
_MOST_RANGES = 40
_UNREAD = {
    "formatting": (
        "Only this workbook's values could be read, and not its formatting. Units in number formats, struck-out and "
        "raised text, hidden rows and perhaps merged cells went unseen, and a cell with an error was read as empty. "
        "If it has any of these, save it again as xlsx."
    ),
    "conditions": (
        "The sheet has conditional formatting that strikes out cells or changes how numbers are shown. "
        "Its rules were not worked out: such cells were read as if it were not there."
    ),
    "stale": (
        "The workbook was saved without being calculated, so its formulas' results may be out of date. "
        "Calculate it and save it again."
    ),
}
_NOTICES = {
    "struck_part": "The struck-out {} was left out, and the rest of the cell was read.",
    "raised_part": "The raised or lowered {} was taken for a footnote mark, and left out.",
    "format": "It was read with what its number format shows, as {}.",
    "text_format": "It was read with what its format adds, as {}.",
    "scaled": "Its number format scales it, and it was read as shown: {}.",
    "unapplied": "It is stored as text and was read as typed, though its number format would make it {}. Check it.",
    "masked": "Its number format shows words or nothing in place of its number. The number was read.",
    "merged_across": "{} is merged across several columns, and was read for this one alone.",
    "zero_result": "Its formula's saved result is 0, as is every formula's on the sheet. Was the workbook calculated?",
    "empty_result": "It was read as empty, but may hold a formula that was never calculated.",
}


def unread_notices(formatting: Formatting) -> list[Remark]:
    return [Remark(None, "", _UNREAD[what]) for what in formatting.unread]


def settle_formatting(table: Table, layout: Layout, formatting: Formatting, answers: Answers) -> list[Remark]:
    """Leave out what the answers say to, and ask about the rest. Return the notices of single cells and columns.

    Unanswered, whatever is struck out or hidden is read, since a radio that is left out could make a study clear.
    """
    headings = set(range(layout.lines[0].number)) - {remark.row for remark in layout.set_aside}
    struck = _struck_rows(layout, formatting)
    _settle_rows(table, layout, "struck_rows", answers.struck_rows, struck, "struck out")
    _settle_rows(table, layout, "hidden_rows", answers.hidden_rows, formatting.hidden_rows, "hidden or filtered out")
    if not layout.lines:
        raise InputError("Every row is struck out or hidden, so leaving those out leaves no station.")
    lines = {line.number: line for line in layout.lines}
    notices = _settle_struck_cells(table, layout, formatting, answers, {n: lines[n] for n in lines.keys() - struck})
    for kind, column, texts in formatting.marked:
        title = _title(layout, column)
        if kind in _NOTICES and (rows := [number for number in texts if number in lines]):
            message = _NOTICES[kind].format(quoted(texts[rows[0]]))
            notices.append(Remark(rows[0], title, message + _likewise(rows[1:])))
        for number in headings & texts.keys():
            if kind == "struck":
                notices.append(Remark(None, title, "Its header is struck out. It was treated like any other column."))
            elif kind in ("struck_part", "raised_part"):
                notices.append(Remark(number, title, _NOTICES[kind].format(quoted(texts[number]))))
    for column in formatting.hidden_columns:
        if any(line.cell(column) != "" for line in layout.lines):
            notices.append(Remark(None, _title(layout, column), "It is hidden. It was treated like any other column."))
    return notices


def of_used_columns(notices: Iterable[Remark], columns: Iterable[Column]) -> list[Remark]:
    """The notices, without those of columns that are dropped."""
    dropped = {column.title for column in columns if column.dropped}
    return [notice for notice in notices if notice.column not in dropped]


def list_notices(formatting: Formatting) -> list[Remark]:
    """A public list is read whole, whatever was done to it in a spreadsheet."""
    struck = {number for group in formatting.marked if group.kind == "struck" for number in group.texts}
    if rows := struck | formatting.hidden_rows:
        return [Remark(None, "", f"What is struck out or hidden in {_named(rows)} was read like the rest.")]
    return []


def _title(layout: Layout, column: int) -> str:
    return (printable(layout.headers[column]) if column < len(layout.headers) else "") or f"#{column + 1}"


def _named(rows: Iterable[int]) -> str:
    """Such as "row 3" or "rows 3, 7–9"."""
    numbers = sorted(rows)
    runs = [[n for _, n in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])]
    text = ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs[:_MOST_RANGES])
    more = sum(map(len, runs[_MOST_RANGES:]))
    return f"row{'s' if len(numbers) > 1 else ''} {text}{f' and {more:,} more' if more else ''}"


def _likewise(rows: Collection[int]) -> str:
    return f" Likewise in {_named(rows)}." if rows else ""


def _how_to_answer(key: str) -> str:
    return f"answer the preview's question, or give --{key.replace('_', '-')} {_LEAVE_OUT} ({key} in the API)"


def _struck_rows(layout: Layout, formatting: Formatting) -> set[int]:
    """Rows in which the name, the frequency or most of the cells are struck out."""
    counts: Counter[int] = Counter()
    rows: set[int] = set()
    for kind, column, texts in formatting.marked:
        if kind == "struck":
            counts.update(texts.keys())
            match = match_header(_title(layout, column))
            if match and match.field in ("name", "frequency_mhz") and _is_only(layout, match.field):
                rows.update(texts)
    struck = (line for line in layout.lines if line.number in counts)
    return rows | {line.number for line in struck if 2 * counts[line.number] > sum(map(bool, map(text_of, line.cells)))}


def _is_only(layout: Layout, field: str) -> bool:
    """Beside a column of new frequencies, a struck-out old one retires no radio."""
    return sum(bool(match and match.field == field) for match in map(match_header, layout.headers)) == 1


def _settle_rows(table: Table, layout: Layout, key: str, answer: str, marked: Collection[int], state: str) -> None:
    rows = [line.number for line in layout.lines if line.number in marked]
    if not checked_answer(answer, key, REMOVED) and rows:
        are, them = ("are", "them") if len(rows) > 1 else ("is", "it")
        fact = f"{_named(rows).capitalize()} {are} {state}"
        choices = {_KEEP: f"Yes, read {them} like the other rows", _LEAVE_OUT: f"No, leave {them} out"}
        question = "Are these radios" if len(rows) > 1 else "Is this radio"
        table.suggestions.append(Question(key, f"{fact}. {question} still in use?", choices))
        advice = f"To leave {them} out, {_how_to_answer(key)}."
        table.notices.append(Remark(None, "", f"{fact}, and {are} read like the others. {advice}"))
    elif answer == _KEEP and rows:
        table.notices.append(Remark(None, "", f"Though {state}, {_named(rows)} will count, as you answered."))
    elif rows:
        layout.lines[:] = [line for line in layout.lines if line.number not in marked]
        layout.set_aside += [Remark(row, "", f"It is {state}, and was left out as you answered.") for row in rows]


def _settle_struck_cells(
    table: Table, layout: Layout, formatting: Formatting, answers: Answers, lines: Mapping[int, Line]
) -> list[Remark]:
    """Cells that are struck out whole, in rows that are not."""
    answer = checked_answer(answers.struck_cells, "struck_cells", REMOVED)
    notices: list[Remark] = []
    places: list[str] = []
    for kind, column, texts in formatting.marked:
        title = _title(layout, column)
        rows = [number for number in texts if number in lines] if kind == "struck" else []
        if not rows or IGNORE in (answers.columns.get(title), answers.columns.get(f"#{column + 1}")):
            continue
        places.append(f"{quoted(title)} in {_named(rows)}")
        fate = "the cell was read as empty" if answer == _LEAVE_OUT else "was read all the same"
        advice = "" if answer else f" To read such cells as empty, {_how_to_answer('struck_cells')}."
        message = f"{quoted(texts[rows[0]])} is struck out, and {fate}.{_likewise(rows[1:])}{advice}"
        notices.append(Remark(rows[0], title, message))
        for number in rows if answer == _LEAVE_OUT else ():
            lines[number].cells[column] = ""
    if places and not answer:
        text = f"Values are struck out, with nothing in their place: {'; '.join(places[:10])}. Do they still hold?"
        choices = {_KEEP: "Yes, read them", _LEAVE_OUT: "No, read those cells as empty"}
        table.suggestions.append(Question("struck_cells", text, choices))
    return notices
