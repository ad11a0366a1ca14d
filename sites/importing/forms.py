"""The forms that upload a table, answer its preview's questions, and apply it."""

from typing import Any

from django import forms

from sites.importing.models import Import
from sites.importing.services import PASTED
from sites.stations.fields import COLUMNS, FIELDS
from sites.tables import limits
from sites.tables.columns import field_choices
from sites.tables.meaning.notations import NOTATION_CHOICES
from sites.tables.table import IGNORE, KEEP

MAX_QUESTIONS_AT_ONCE = 200
_CHOOSE = ("", "Choose…")


def airport_field(label: str, **options: Any) -> forms.CharField:
    widget = forms.TextInput({"list": "airports", "autocomplete": "off"})
    return forms.CharField(label=label, max_length=10, widget=widget, **options)


class UploadForm(forms.Form):
    file = forms.FileField(
        label="File",
        required=False,
        help_text=f"CSV, TSV, xlsx, xls or ods, up to {limits.MAX_BYTES // limits.MEGABYTE} MB.",
    )
    text = forms.CharField(
        label="Or rows pasted from a spreadsheet",
        required=False,
        strip=False,
        widget=forms.Textarea({"spellcheck": "false", "wrap": "off"}),
        help_text="Copy the row of headers with them.",
    )
    airport = airport_field(
        "Airport",
        required=False,
        help_text="Its ICAO, IATA or FAA code. Leave it empty if the table names its airports.",
    )

    def clean_file(self) -> Any:
        upload = self.cleaned_data["file"]
        if upload and upload.size > limits.MAX_BYTES:
            raise forms.ValidationError(limits.TOO_LARGE)
        return upload

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if not self.errors and bool(data["file"]) == bool(data["text"].strip()):
            raise forms.ValidationError(
                "Give a file or pasted rows, not both." if data["file"] else "Choose a file, or paste rows."
            )
        return data

    def upload(self) -> tuple[str, bytes]:
        file = self.cleaned_data["file"]
        return (file.name, file.read()) if file else (PASTED, self.cleaned_data["text"].encode())


class AnswersForm(forms.Form):
    """The preview's questions, and a choice for each column of what it holds."""

    def __init__(self, job: Import, data: Any = None) -> None:
        super().__init__(data)
        self.job = job
        self.questions = job.summary.get("questions", [])[:MAX_QUESTIONS_AT_ONCE] + job.summary.get("suggestions", [])
        asked = {question["key"] for question in self.questions}
        self.columns = [column for column in job.summary.get("columns", []) if column["key"] not in asked]
        samples = {column["key"]: column["samples"] for column in job.summary.get("columns", [])}
        for place, question in enumerate(self.questions):
            self.fields[f"question_{place}"] = _question_field(question, samples.get(question["key"], []))
        for column in self.columns:
            self.fields[_column_name(column)] = _column_field(column)

    def question_fields(self) -> list[forms.BoundField]:
        return [self[f"question_{place}"] for place in range(len(self.questions))]

    def column_fields(self) -> list[tuple[dict[str, Any], forms.BoundField]]:
        return [(column, self[_column_name(column)]) for column in self.columns if not column["unrecognised"]]

    def unrecognised_fields(self) -> list[forms.BoundField]:
        return [self[_column_name(column)] for column in self.columns if column["unrecognised"]]

    def options(self) -> dict[str, Any]:
        options: dict[str, Any] = {"columns": {}, "licensees": {}}
        for column in self.columns:
            field = self[_column_name(column)]
            if self.cleaned_data[field.name] not in ("", field.initial):
                options["columns"][column["key"]] = self.cleaned_data[field.name]
        for question, field in zip(self.questions, self.question_fields(), strict=True):
            key, answer = question["key"], self.cleaned_data[field.name]
            if not answer:
                continue
            if key == "licensee":
                options["licensees"][question["subject"]] = answer
            elif key.startswith("#"):
                options["columns"][key] = answer
            else:
                options[key] = answer
        return options


class ApplyForm(forms.Form):
    leave_out_bad_rows = forms.BooleanField(required=False)
    reason = forms.CharField(label="Note for the record (optional)", required=False, max_length=500)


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
