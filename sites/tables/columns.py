"""Decide what each column holds and how it writes numbers and dates, and ask wherever a guess could change a study."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice
from statistics import median

from sites.base.values import parse_length_ft, parse_power_w
from sites.base.values.dates import day_first_in, has_two_orders
from sites.base.values.numbers import decimal_mark_of, has_two_readings, split_quantity
from sites.base.values.patterns import regex
from sites.base.values.text import did_you_mean, printable, quoted, squashed
from sites.errors import InputError
from sites.stations.fields import COLUMNS, FIELDS, LOOSE_COLUMNS, POSITION_COLUMNS, REQUIRED_COLUMNS
from sites.stations.rows import EXTRA_PREFIX
from sites.stations.validation.confirmations import ASSUMED
from sites.tables.headers import hinted_fields, match_header, units_of, words_of
from sites.tables.layout import Layout, cells_of, looks_like_frequency
from sites.tables.meaning.duplex import is_paired_with_frequency
from sites.tables.meaning.heights import sea_level_choices
from sites.tables.meaning.marks import without_footnote
from sites.tables.meaning.notations import NOTATIONS, find_notations
from sites.tables.table import (
    IGNORE,
    KEEP,
    LEAVE_OUT,
    OTHER_COLUMNS,
    Answers,
    Column,
    Question,
    Remark,
    Table,
    checked_answer,
    text_of,
)

# The units between which a bare number leaves real doubt.
USUAL_UNITS = {"ft": ("ft", "m"), "W": ("W", "dBm"), "dBi": ("dBi", "dBd"), "kHz": ("kHz", "Hz")}
_LEAST_MARKED = 3  # cells with a unit of their own, before their unit is taken for the column's


def field_choices(field: str) -> dict[str, str]:
    """The answers that read a column as this field, with their labels."""
    units = ("fraction", "%") if field == "duty_cycle" else USUAL_UNITS.get(FIELDS[field].unit)
    label = {"east_ft": "East of the reference point", "north_ft": "North of the reference point"}.get(
        field, FIELDS[field].label
    )
    return {f"{field}:{unit}": f"{label} ({unit})" for unit in units} if units else {field: label}


def map_columns(layout: Layout, answers: Answers, optional: Sequence[str] = ()) -> tuple[list[Column], list[Question]]:
    """Give each column its field and unit, by the user's answers and then by its header, or ask."""
    columns = [Column(index, printable(header), []) for index, header in enumerate(layout.headers)]
    for column in columns:
        column.samples = [quoted(text_of(cell))[1:-1] for cell in islice(cells_of(column, layout), 20)]
    columns = [column for column in columns if column.header or column.samples]
    for header, answer in answers.columns.items():
        _apply_answer(_column_called(header, columns), answer)
    for column in columns:
        # As an export heads a column that is only kept.
        column.explained = column.header.startswith(EXTRA_PREFIX) or column.header in ASSUMED.values()
    questions = _assign_by_header(columns) + find_notations(columns, layout)
    asked = {question.key for question in questions}
    settled = {column.field for column in columns} | {
        answer.partition(":")[0] for question in questions for answer in question.choices
    }
    figures = []
    for column in (column for column in columns if column.key not in asked):
        if column.field in ("use", "roof") and not column.answered and column.samples:
            questions += _other_meaning_question(column, settled)
        elif column.field:
            questions += _unit_question(column, layout)
        elif column.unrecognised:
            likely = _suggested_fields(column, settled)
            if not likely and "rx_frequency_mhz" not in settled and is_paired_with_frequency(column, columns, layout):
                likely = ["rx_frequency_mhz"]
            if likely:
                questions.append(_unknown_column_question(column, likely, columns))
            elif _missing_figures(column, settled):
                figures.append(column)
    rest = checked_answer(answers.other_columns, "other_columns", OTHER_COLUMNS)
    if len(figures) == 1 and not rest:
        questions.append(_unknown_column_question(figures[0], _missing_figures(figures[0], settled), columns))
    questions += _required_questions(columns, questions, optional)
    questions.sort(key=lambda question: int(question.key[1:]))
    asked = {question.key for question in questions}
    if not rest and (figures := [column for column in figures if column.key not in asked]):
        questions.append(_other_columns_question(figures, settled))
    for column in (column for column in columns if column.unrecognised and column.key not in asked):
        column.dropped = rest == IGNORE
        if rest or column not in figures:
            layout.notices.append(_not_read(column))
    return columns, questions


def _not_read(column: Column) -> Remark:
    message = f"It is not recognised, and {'was left out' if column.dropped else 'is kept as text that no study uses'}."
    if all(map(looks_like_frequency, column.samples)):
        message += " If these are further channels, read it as other_frequencies_mhz."
        message += " Another radio needs a row of its own."
    return Remark(None, column.title, message)


def _column_called(header: str, columns: list[Column]) -> Column:
    for same in (lambda c: header in (c.key, c.header), lambda c: c.header and squashed(c.header) == squashed(header)):
        if found := next(filter(same, columns), None):
            return found
    raise InputError(f"The table has no column {quoted(header)}. It has: {', '.join(c.title for c in columns)}.")


def _apply_answer(column: Column, answer: str) -> None:
    field, _, spelling = (part.strip() for part in answer.partition(":"))
    column.answered = True
    if field in (IGNORE, KEEP):
        column.dropped = field == IGNORE
        return
    if field not in COLUMNS:
        hint = did_you_mean(field, COLUMNS, cutoff=0.5)
        raise InputError(f"{quoted(field)} is not a field of the station table.{hint}")
    units, notations = units_of(field), NOTATIONS.get(field, {})
    if spelling.lower() in notations:
        spelling, column.notation = notations[spelling.lower()]
    if spelling and spelling.lower() not in units:
        known = ", ".join(filter(None, dict.fromkeys([*units.values(), *notations]))) or "none"
        raise InputError(f"{quoted(spelling)} is not a unit of {field}. Its units: {known}.")
    # An answer that names only the field leaves the header's own unit standing: "Mast (m)" as height_ft is metres.
    in_header = next((units[word] for word in reversed(words_of(column.header)) if word in units), "")
    column.field, column.unit = field, units[spelling.lower()] if spelling else in_header or FIELDS[field].unit


def _assign_by_header(columns: list[Column]) -> list[Question]:
    claims: dict[str, list[tuple[tuple[bool, ...], Column, str]]] = defaultdict(list)
    for column in columns:
        if column.answered:
            claims[column.field].append(((True, True, True, True), column, column.unit))
        elif not column.explained and (match := match_header(column.header)):
            rank = (False, bool(column.samples), not match.weak, column.header == match.field)
            claims[match.field].append((rank, column, match.unit))
    claims.pop("", None)
    questions = []
    for field, rivals in claims.items():
        best = max(rank for rank, _, _ in rivals)
        winners = [(column, unit) for rank, column, unit in rivals if rank == best]
        if len(winners) == 1 or not best[1] or field in LOOSE_COLUMNS:
            winners[0][0].field, winners[0][0].unit = field, winners[0][1]
            continue
        titles = " and ".join(quoted(column.title) for column, _ in winners)
        text = f"Columns {titles} each seem to hold the {FIELDS[field].label.lower()}. Keep one."
        for column, _ in winners:
            column.field = ""
            twins = sum(other.header == column.header for other, _ in winners) > 1
            subject = column.key if twins else column.title
            questions.append(Question(column.key, text, field_choices(field) | LEAVE_OUT, subject))
    return questions


def _unit_question(column: Column, layout: Layout) -> list[Question]:
    if column.field == "duty_cycle":
        # A workbook shows 0.05 as 5%, so under "Duty (%)" it may be either.
        fractions = any(not isinstance(cell, str) and cell <= 1 for cell in cells_of(column, layout))
        unclear = column.unit == "%" and not column.answered and fractions
    else:
        open_unit = not column.unit and FIELDS[column.field].unit in USUAL_UNITS
        unclear = open_unit and any(_is_bare_number(text_of(cell)) for cell in cells_of(column, layout))
        if unclear and (unit := _unit_shown(column, layout)):
            column.unit, unclear = unit, False
            message = f"Figures with no unit were read in {unit}, like the others of their size in this column."
            layout.note(column, message)
    if not unclear:
        return []
    text = f"Column {quoted(column.title)} does not make its unit clear."
    return [Question(column.key, text, field_choices(column.field) | LEAVE_OUT, column.title)]


def _unit_shown(column: Column, layout: Layout) -> str:
    """The unit that several cells give, if the bare figures are of their size in it and in no other."""
    kept = FIELDS[column.field].unit
    if column.field not in ("height_ft", "power_w"):
        return ""
    units: set[str] = set()
    bare: list[float] = []
    marked: list[float] = []
    for cell in islice(cells_of(column, layout), 1000):
        try:
            number, spelling = split_quantity(cell)
        except InputError:
            continue
        (marked if spelling else bare).append(float(number))
        units |= {units_of(column.field).get(spelling, "")} if spelling else set()
    if len(units) != 1 or len(marked) < _LEAST_MARKED or not bare or (unit := units.pop()) not in USUAL_UNITS[kept]:
        return ""
    parse = parse_length_ft if kept == "ft" else parse_power_w
    try:
        usual = parse(median(marked), unit=unit)
        apart = {one: abs(math.log(parse(median(bare), unit=one) / usual)) for one in USUAL_UNITS[kept]}
    except (ValueError, ZeroDivisionError):
        return ""
    return unit if 3 * apart.pop(unit) < min(apart.values()) else ""


def _is_bare_number(text: str) -> bool:
    text = re.sub(r"(?i) ?(?:agl|a?msl|asl|arl|above \w+)$", "", without_footnote(text))
    return not any(mark in text for mark in "'′’") and (text[-1:].isdigit() or text[-1:] in ".)")


def _is_placed(settled: set[str]) -> bool:
    return settled >= {"latitude", "longitude"} or settled >= {"east_ft", "north_ft"}


def _suggested_fields(column: Column, settled: set[str]) -> list[str]:
    """The missing fields that an unrecognised column's header or values suggest."""
    figures = sum(any(map(str.isdigit, sample)) for sample in column.samples) > len(column.samples) / 2
    likely = [field for field in hinted_fields(column.header) if figures or FIELDS[field].kind != "number"]
    words = set(map(squashed, column.samples))
    likely += [name for name, field in FIELDS.items() if field.choices and words <= field.spellings.keys()]
    if all(map(looks_like_frequency, column.samples)):
        likely.append("rx_frequency_mhz" if "frequency_mhz" in settled else "frequency_mhz")
    if not figures or _is_placed(settled):
        likely = [field for field in likely if field not in POSITION_COLUMNS]
    return [field for field in likely if field not in settled]


def _missing_figures(column: Column, settled: set[str]) -> list[str]:
    """The figures that a study needs and no column gives, if this column holds figures."""
    if not all(sample.lstrip("+-−NSEW ")[:1].isdigit() for sample in column.samples):
        return []
    needed = ("power_w", "height_ft", *(() if _is_placed(settled) else POSITION_COLUMNS))
    missing = [field for field in needed if field not in settled]
    return [field for field in missing if units_of(field).keys() & words_of(column.header)[-1:]] or missing


def _unknown_column_question(column: Column, likely: list[str], columns: list[Column]) -> Question:
    choices = {answer: label for field in likely for answer, label in field_choices(field).items()}
    if "height_ft" in likely:
        choices |= sea_level_choices(columns)
    if "rx_frequency_mhz" in likely or "frequency_mhz" in likely:
        choices |= field_choices("other_frequencies_mhz")
    text = f"Column {quoted(column.title)} is not recognised, and may hold something that the study needs."
    return Question(column.key, text, choices | {KEEP: "Keep it as text"} | LEAVE_OUT, column.title)


def _other_columns_question(columns: list[Column], settled: set[str]) -> Question:
    """One question for all the columns of figures that suggest no field."""
    missing = (field for column in columns for field in _missing_figures(column, settled))
    what = dict.fromkeys("position" if field in POSITION_COLUMNS else FIELDS[field].label.lower() for field in missing)
    text = (
        f"Columns {', '.join(quoted(column.title) for column in columns[:20])} hold figures and are not recognised. "
        f"If one is the {' or the '.join(what)}, which the table lacks, answer for that column. What of the rest?"
    )
    return Question("other_columns", text, {KEEP: "Keep them as text", IGNORE: "Leave them out"})


def _other_meaning_question(column: Column, settled: set[str]) -> list[Question]:
    """A column headed "Use" may hold the service, and one headed "Roof" a height."""
    likely = _suggested_fields(column, settled) or _missing_figures(column, settled)
    if column.field == "use":  # what these say is read from a use anyway
        likely = [field for field in likely if field not in ("emission", "coverage")]
    if not likely:
        return []
    asked = _unknown_column_question(column, likely, [])
    choices, column.field = field_choices(column.field) | dict(asked.choices), ""
    text = f"Column {quoted(column.title)} may hold something else that the study needs."
    return [asked._replace(text=text, choices=choices)]


def _required_questions(columns: list[Column], asked: list[Question], optional: Sequence[str]) -> list[Question]:
    offered = {column.field for column in columns} | {answer for question in asked for answer in question.choices}
    missing = [field for field in REQUIRED_COLUMNS if field not in offered and field not in optional]
    if not missing:
        return []
    what = " or ".join(f"the {FIELDS[field].label.lower()} ({field})" for field in missing)
    keys = {question.key for question in asked}
    free = [column for column in columns if not column.field and column.samples and column.key not in keys]
    choices = {field: FIELDS[field].label for field in missing} | LEAVE_OUT
    free = free or [column for column in columns if column.field in LOOSE_COLUMNS and column.samples]
    if not free and missing == ["name"]:  # a licence list goes by call signs
        free = [column for column in columns if column.field in ("call_sign", "antenna", "licence") and column.samples]
    if not free and not asked:
        found = ", ".join(quoted(column.title) for column in columns[:40])
        raise InputError(f"No column holds {what}. The headers are: {found}.")
    return [
        Question(column.key, f"No column is headed as {what}. Is it {quoted(column.title)}?", choices, column.title)
        for column in free
    ]


DECIMAL_MARKS = {"point": ".", "comma": ","}
DATE_ORDERS = {"month-first": False, "day-first": True}
_MARK_IN_DIGITS = regex(r"[0-9]([.,])[0-9]")


def settle_decimal_mark(table: Table, layout: Layout, answers: Answers, separator: str) -> None:
    """Set the table's decimal mark, or ask for it, if a figure such as 1,250 has two readings."""
    if answers.decimal:
        table.decimal_mark = DECIMAL_MARKS[checked_answer(answers.decimal, "decimal", [*DECIMAL_MARKS])]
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
        table.day_first = DATE_ORDERS[checked_answer(answers.dates, "dates", [*DATE_ORDERS])]
        return
    texts = [text for column in _columns(table, "date") for text in _texts(column, layout)]
    orders = {day_first_in(text) for text in texts} - {None}
    if len(orders) == 1:
        table.day_first = orders.pop()
    elif doubtful := next(filter(has_two_orders, texts), None):
        choices = {"month-first": "The month: 01/02 is January 2", "day-first": "The day: 01/02 is February 1"}
        text = f"The date {quoted(doubtful)} can be read in two ways. Which comes first?"
        table.questions.append(Question("dates", text, choices))


def _columns(table: Table, *kinds: str) -> list[Column]:
    return [column for column in table.columns if column.field and FIELDS[column.field].kind in kinds]


def _texts(column: Column, layout: Layout) -> Iterator[str]:
    """The cells that were typed as text, which a ShownNumber was not."""
    return (without_footnote(cell) for cell in dict.fromkeys(cells_of(column, layout)) if type(cell) is str)
