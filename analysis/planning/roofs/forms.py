"""The form of a roof's plan: what its stations have in common, and a row for each. It only carries text."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from django import forms
from django.contrib.auth.models import User
from django.core.files.uploadedfile import UploadedFile

from analysis.planning.roofs.services import OPTIONS, SWITCHES
from analysis.planning.roofs.stations import Row, stated_columns
from analysis.proposals.contents.assumptions import ASSUMED, REACHES, UNKNOWN_REACH, as_text
from analysis.proposals.contents.inventory import Inventory
from analysis.proposals.contents.validation import errors_of_row
from analysis.rf.roof_planning import MAX_PLANNED
from sites.base.forms import input_fields, show_error
from sites.base.radio import UNITY_GAIN_DBI
from sites.errors import FieldErrors
from sites.models import Licensee
from sites.people.access import access_of
from sites.stations.fields import FIELDS, Placement
from sites.tables.limits import MAX_BYTES

LABELS = {
    "name": "Name",
    "licensee": "Licensee",
    "frequency_mhz": "Frequency (MHz)",
    "coverage": "Must reach",
    "power_w": "Power (W)",
    "gate": "Gate",
    "east_ft": "Feet east",
    "north_ft": "Feet north",
    "height_ft": "Height (ft)",
}
_COMMON = ("licensee", "roof", "coverage", "above_roof_ft")
_OPTIONS = (*(one.name for one in OPTIONS), *SWITCHES)
_LEAST_ROWS = 3
_USUAL = {"service": "enroute", "role": "transceiver", "gain_dbi": UNITY_GAIN_DBI, "offset_khz": 0}
_SHOWN_ELSEWHERE = ("airport", "licensee")


class StationRowForm(forms.Form):
    """One station. The columns that it has no field for ride along in `rest`."""

    rest = forms.CharField(required=False, widget=forms.HiddenInput)

    def __init__(self, row: Mapping[str, Any], number: int, licensees: Sequence[str]) -> None:
        columns = [column for column in LABELS if column != "licensee" or len(licensees) > 1]
        self.number, self.other = number, {column: value for column, value in row.items() if column not in columns}
        data = {f"s{number}-{column}": as_text(row.get(column)) for column in columns}
        super().__init__(data | {f"s{number}-rest": json.dumps(self.other)}, prefix=f"s{number}")
        choices = {
            "licensee": [(name, name) for name in dict.fromkeys([*licensees, as_text(row.get("licensee"))]) if name]
        }
        choices["coverage"] = list(FIELDS["coverage"].labelled_choices.items())
        for column in columns:
            attrs = {"aria-label": f"{LABELS[column]}, row {number}"}
            widget = forms.Select(attrs, [("", "As above"), *choices[column]]) if column in choices else None
            self.fields[column] = forms.CharField(
                label=LABELS[column], required=False, widget=widget or forms.TextInput(attrs)
            )

    @staticmethod
    def row_of(data: Mapping[str, Any], number: int) -> Row:
        try:
            rest = json.loads(data.get(f"s{number}-rest") or "{}")
        except (ValueError, RecursionError):
            rest = {}
        typed = {column: data[key].strip() for column in LABELS if (key := f"s{number}-{column}") in data}
        return stated_columns((rest if isinstance(rest, dict) else {}) | typed)

    def other_columns(self) -> str:
        """What else the row states, in words."""
        stated = (column for column in self.other if column in FIELDS and column not in _SHOWN_ELSEWHERE)
        stated = (column for column in stated if self.other[column] != _USUAL.get(column))
        return "; ".join(f"{FIELDS[column].label}: {as_text(self.other[column])}" for column in stated)


class RoofForm(forms.Form):
    licensee = forms.CharField(required=False, label="Licensee")
    roof = forms.CharField(required=False, label="Roof", help_text="For the stations that give no gate or position.")
    coverage = forms.CharField(
        required=False, label="They must reach", help_text="A row with no power gets the one shown."
    )
    above_roof_ft = forms.CharField(required=False, label="Mast above the roof (ft)", help_text="Assumed if empty.")
    count = forms.IntegerField(
        required=False,
        min_value=1,
        max_value=MAX_PLANNED,
        label="How many stations in all",
        help_text="AFC adds to your rows, and names the stations.",
        error_messages={"max_value": f"A plan takes at most {MAX_PLANNED} stations. Plan them in parts."},
    )
    table = forms.CharField(
        required=False,
        strip=False,
        label="Paste from a spreadsheet",
        help_text="With its row of headers. It needs a column Name. Give a frequency only where it is settled.",
        widget=forms.Textarea({"rows": 4, "placeholder": "Name,Power (W),Gate\nRamp 1,5,B12"}),
    )
    file = forms.FileField(required=False, label="Or choose a file", help_text="CSV or a workbook.")
    own_stations_only = forms.BooleanField(required=False, label="Fit no filter to another licensee's radio")
    cautious = forms.BooleanField(
        required=False, label="Plan as if the roof reflects", help_text="It takes more filters."
    )
    pinned_spots = forms.JSONField(required=False, widget=forms.HiddenInput)

    def __init__(self, data: Any, files: Any, user: User, inventory: Inventory, **options: Any) -> None:
        super().__init__(data, files, **options)
        access = access_of(user)
        everyone = access.oversees(inventory.airport.pk)
        owners = Licensee.objects.all() if everyone else Licensee.objects.filter(pk__in=access.licensee_ids)
        self.licensees = list(owners.values_list("name", flat=True))
        self.has_roofs = bool(roofs := [roof.name for roof in inventory.places.layout.roofs])
        reaches = [(key, f"{one.label} ({one.power_w} W)") for key, one in REACHES.items()]
        for name, choices in {
            "licensee": [("", "As each row says")] * (len(self.licensees) != 1)
            + [(one, one) for one in self.licensees],
            "roof": [("", "As each row says"), *((one, one) for one in roofs)],
            "coverage": [("", f"{UNKNOWN_REACH.label} ({UNKNOWN_REACH.power_w} W)"), *reaches],
        }.items():
            self.fields[name].widget = forms.Select(choices=choices)
        self.fields.update(input_fields(OPTIONS))
        typed = (StationRowForm.row_of(data, number) for number in range(1, MAX_PLANNED + 1)) if data else ()
        self.stations: list[Row] = [row for row in typed if row.keys() - {ASSUMED}]
        self.blank_rows = 0
        self._row_errors: Mapping[str, list[str]] = {}

    @property
    def common(self) -> Row:
        return {name: self.cleaned_data[name] for name in _COMMON}

    @property
    def options(self) -> Row:
        """A pin is dropped with its station's name or position."""
        pinned = self.cleaned_data["pinned_spots"]
        exact = [row.get("name") for row in self.stations if Placement.of(row).has_position]
        chosen = {name: self.cleaned_data[name] for name in _OPTIONS}
        return chosen | {"pinned_spots": [name for name in exact if isinstance(pinned, list) and name in pinned]}

    @property
    def table_data(self) -> bytes | str:
        upload: UploadedFile | None = self.cleaned_data["file"]
        text: str = self.cleaned_data["table"] if self.cleaned_data["table"].strip() else ""
        if upload and text:
            raise FieldErrors({"table": "Paste a table or choose a file, but not both."})
        return upload.read(MAX_BYTES + 1) if upload else text

    def take_table(self, rows: Sequence[Row]) -> None:
        """Move a table's stations into the rows, so that they are not read twice."""
        self.stations += rows
        self.data = {**{name: self.data[name] for name in self.data}, "table": ""}

    def option_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in _OPTIONS]

    def rows(self) -> list[StationRowForm]:
        """A form for each station, with its errors, and some empty ones."""
        count = min(max(len(self.stations) + max(self.blank_rows, 1), _LEAST_ROWS), MAX_PLANNED)
        rows = [*self.stations, *[{}] * count][:count]
        made = [StationRowForm(row, number, self.licensees) for number, row in enumerate(rows, start=1)]
        for index, form in enumerate(made[: len(self.stations)]):
            for column, messages in errors_of_row(self._row_errors, index).items():
                for message in messages:
                    label = f"{FIELDS[column].label}: " if column in FIELDS and column not in form.fields else ""
                    form.add_error(column if column in form.fields else None, label + message)
        return made

    def refuse(self, error: FieldErrors) -> None:
        """The faults of stations that have no row of their own go to the common fields."""
        self._row_errors = error.errors
        rest: dict[str, list[str]] = {}
        for path, messages in error.errors.items():
            index, _, column = path.removeprefix("stations[").partition("]")
            if not index.isdigit():
                rest["count" if path == "stations" else path] = messages
            elif int(index) >= len(self.stations):
                rest[column[1:] if column[1:] in _COMMON else "roof"] = messages
        show_error(self, FieldErrors(rest))
        self.add_error(None, "Correct what is marked below.")
