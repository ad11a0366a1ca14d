"""A preview's one form, so that whichever button is pressed, nothing that was typed is lost."""

from typing import Any

from django import forms

from sites.importing.forms.rows import row_editors
from sites.importing.forms.upload import airport_field
from sites.importing.models import Import
from sites.importing.report import counted
from sites.licensees.models import Licensee
from sites.stations.fields import COLUMNS, FIELDS
from sites.tables.columns import field_choices
from sites.tables.meaning.notations import NOTATION_CHOICES
from sites.tables.table import IGNORE, KEEP

MAX_QUESTIONS_AT_ONCE = 100
MAX_LICENSEES_OFFERED = 300
_CHOOSE = ("", "Choose…")
_ROWS = {"keep": "Kept", "leave-out": "Left out"}
# The answers for a whole table, as they are offered for change once they are given.
_TABLE_ANSWERS = {
    "other_columns": ("All columns that are not recognised", {KEEP: "Kept as text", IGNORE: "Left out"}),
    "decimal": ("Decimal mark", {"point": "The point", "comma": "The comma"}),
    "dates": ("Dates", {"month-first": "The month first", "day-first": "The day first"}),
    "removed": ("Rows that say that their station is gone", _ROWS),
    "struck_rows": ("Rows that are struck out", _ROWS),
    "hidden_rows": ("Rows that are hidden", _ROWS),
    "struck_cells": ("Cells that are struck out", _ROWS),
    "coverage_from_use": ("A use like “Ramp” sets the coverage", {"yes": "Yes", "no": "No"}),
    "shared_antennas": (
        "Notes that speak of a shared antenna",
        {"join": "Share it", "own": "Each has its own", "later": "Settle it later"},
    ),
}


class AnswersForm(forms.Form):
    """The preview's questions, its licensees, its open rows, and a choice for each column of what it holds."""

    open_row = forms.IntegerField(label="Correct another row: its number", required=False, min_value=1)
    leave_out_bad_rows = forms.BooleanField(required=False)
    reason = forms.CharField(label="Note for the record (optional)", required=False, max_length=500)

    def __init__(self, job: Import, data: Any = None) -> None:
        super().__init__(data, initial={"reason": job.reason})
        self.job, summary = job, job.summary
        self.spellings = summary.get("spellings", [])[:MAX_QUESTIONS_AT_ONCE]
        needed = [one for one in summary.get("questions", []) if one["key"] != "licensee" or not self.spellings]
        self._needed_count = len(needed := needed[:MAX_QUESTIONS_AT_ONCE])
        self.questions = needed + summary.get("suggestions", [])
        asked = {question["key"] for question in self.questions}
        self.columns = [column for column in summary.get("columns", []) if column["key"] not in asked]
        samples = {column["key"]: column["samples"] for column in summary.get("columns", [])}
        for place, question in enumerate(self.questions):
            self.fields[f"question_{place}"] = _question_field(question, samples.get(question["key"], []))
        for column in self.columns:
            self.fields[_column_name(column)] = _column_field(column)
        several = sum(column["unrecognised"] for column in self.columns) > 1
        self._given = [
            key
            for key in _TABLE_ANSWERS
            if key not in asked and (job.options.get(key) or (key == "other_columns" and several))
        ]
        for key in self._given:
            label, labels = _TABLE_ANSWERS[key]
            choices = [("", "Not answered"), *labels.items()]
            self.fields[key] = forms.ChoiceField(
                label=label, choices=choices, initial=job.options.get(key, ""), required=False
            )
        self._add_licensees()
        self._open_rows = job.entries.get("open_rows", [])
        self.pressing_rows, self.settled_rows = row_editors(self, self._open_rows, job.options)

    def question_fields(self) -> list[forms.BoundField]:
        return [self[f"question_{place}"] for place in range(self._needed_count)]

    def suggestion_fields(self) -> list[forms.BoundField]:
        return [self[f"question_{place}"] for place in range(self._needed_count, len(self.questions))]

    def given_fields(self) -> list[forms.BoundField]:
        return [self[key] for key in self._given if key != "other_columns" or not self.unrecognised_fields()]

    def column_fields(self) -> list[tuple[dict[str, Any], forms.BoundField]]:
        return [(column, self[_column_name(column)]) for column in self.columns if not column["unrecognised"]]

    def unrecognised_fields(self) -> list[forms.BoundField]:
        return [self[_column_name(column)] for column in self.columns if column["unrecognised"]]

    def alike_licensees(self) -> list[forms.BoundField]:
        """Those that resemble another, and of which nothing has been said."""
        return [field for line, field in self._licensees() if line["likely"] and not line["answer"]]

    def other_licensees(self) -> list[forms.BoundField]:
        return [field for line, field in self._licensees() if line["answer"] or not line["likely"]]

    def has_sole_likenesses(self) -> bool:
        return any(len(line["likely"]) == 1 and not line["answer"] for line in self.spellings)

    def fix_count(self) -> int:
        return sum(any(cell["fix"] for cell in row["cells"]) for row in self._open_rows)

    def options(self) -> dict[str, Any]:
        """What the user has changed. Empty if nothing."""
        data, cleaned = self.data, self.cleaned_data
        options: dict[str, Any] = {key: {} for key in ("columns", "licensees", "corrections", "dismissed", "confirmed")}
        for column in self.columns:
            field = self[_column_name(column)]
            if cleaned[field.name] not in ("", field.initial):
                options["columns"][column["key"]] = cleaned[field.name]
        for place, question in enumerate(self.questions):
            key, answer = question["key"], cleaned[f"question_{place}"]
            if not answer:
                continue
            if key == "licensee":
                options["licensees"][question["subject"]] = answer
            elif key.startswith("#"):
                options["columns"][key] = answer
            else:
                options[key] = answer
        options |= {key: cleaned[key] for key in self._given if key in data and cleaned[key] != self[key].initial}
        for line, field in self._licensees():
            if cleaned[field.name] not in ("", field.initial):
                options["licensees"][line["name"]] = cleaned[field.name]
            elif "accept_likenesses" in data and len(line["likely"]) == 1 and not line["answer"]:
                options["licensees"][line["name"]] = line["likely"][0]
        for editor in (*self.pressing_rows, *self.settled_rows):
            for key, value in editor.options().items():
                options[key][editor.number] = value
        for row in self._open_rows:
            for cell in row["cells"]:
                if cell["fix"] and data.get("fix") in ("all", str(row["row"])):
                    options["corrections"].setdefault(str(row["row"]), {}).setdefault(cell["key"], cell["fix"])
        if cleaned["open_row"]:
            options["corrections"].setdefault(str(cleaned["open_row"]), {})
        return {key: value for key, value in options.items() if value != {}}

    def clean_open_row(self) -> int | None:
        number: int | None = self.cleaned_data["open_row"]
        entries = self.job.entries
        if number and all(line["row"] != number for key in ("rows", "errors") for line in entries.get(key, [])):
            raise forms.ValidationError(f"Row {number} is not one of this table's stations.")
        return number

    def _licensees(self) -> list[tuple[dict[str, Any], forms.BoundField]]:
        return [(line, self[f"licensee_{place}"]) for place, line in enumerate(self.spellings)]

    def _add_licensees(self) -> None:
        if not self.spellings:
            return
        on_file = Licensee.objects.values_list("name", flat=True)[:MAX_LICENSEES_OFFERED]
        names = sorted({*on_file, *self.job.summary["new_licensees"][:MAX_LICENSEES_OFFERED]}, key=str.casefold)
        for place, line in enumerate(self.spellings):
            name, is_open = line["name"], line["likely"] and not line["answer"]
            first = [other for other in dict.fromkeys([*line["likely"], line["answer"]]) if other not in ("", name)]
            choices: list[Any] = [_CHOOSE] if is_open else []
            choices += [*((other, f"The same as {other}") for other in first), (name, "A new licensee")]
            choices.append(("The same as", [(other, other) for other in names if other not in (name, *first)]))
            likeness = f"{'Looks like' if line['needed'] else 'May be short for'} {' or '.join(line['likely'])}. "
            self.fields[f"licensee_{place}"] = forms.ChoiceField(
                label=f"“{name}”",
                choices=choices,
                initial="" if is_open else line["answer"] or name,
                required=False,
                help_text=f"{likeness if is_open else ''}In {counted(line['rows'], 'row')}.",
            )


def _column_name(column: dict[str, Any]) -> str:
    return f"column_{column['key'].removeprefix('#')}"


def _every_field() -> dict[str, str]:
    return {answer: label for field in COLUMNS for answer, label in field_choices(field).items()} | NOTATION_CHOICES


def _question_field(question: dict[str, Any], samples: list[str]) -> forms.Field:
    """No answer is required: the preview asks again for one that is left open."""
    label, likely = question["text"], list(question["choices"])
    if question["key"] == "airport":
        return airport_field(label, required=False, help_text="Its ICAO, IATA or FAA code.")
    if question["key"].startswith("#"):
        others = [(answer, text) for answer, text in _every_field().items() if answer not in dict(likely)]
        choices: list[Any] = [_CHOOSE, *likely, ("Other columns", others)]
        return forms.ChoiceField(label=label, choices=choices, required=False, help_text=_first_values(samples))
    if len(likely) > 5:
        return forms.ChoiceField(label=label, choices=[_CHOOSE, *likely], required=False)
    return forms.ChoiceField(label=label, choices=likely, required=False, widget=forms.RadioSelect)


def _column_field(column: dict[str, Any]) -> forms.ChoiceField:
    choices = {KEEP: "Kept as text", IGNORE: "Left out"} | _every_field()
    field, unit = column["field"], column["unit"]
    current = field or (KEEP if column.get("kept") else IGNORE)
    if field and (f"{field}:{unit}" in choices or (unit and unit != FIELDS[field].unit)):
        current = f"{field}:{unit}"
    current = column.get("notation") or current
    if current not in choices:
        choices[current] = f"{FIELDS[field].label}{f' ({unit})' if unit else ''}"
    label = f"What does “{column['header'] or column['key']}” hold?"
    return forms.ChoiceField(
        label=label,
        choices=list(choices.items()),
        initial=current,
        required=False,
        widget=forms.Select({"aria-label": label}),
        help_text=_first_values(column["samples"]) if column["unrecognised"] else "",
    )


def _first_values(samples: list[str]) -> str:
    return f"First values: {' · '.join(samples)}"
