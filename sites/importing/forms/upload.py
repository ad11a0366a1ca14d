"""The form that takes a file or pasted rows."""

from typing import Any

from django import forms

from sites.importing.services import PASTED
from sites.tables import limits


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
