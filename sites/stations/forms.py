"""A form field for each of a station's columns, and the coordinator's form, which has them all."""

from collections.abc import Iterable, Mapping
from typing import Any

from django import forms
from django.http import HttpRequest

from sites.airports.workflow import declared_rules
from sites.base.forms import EditForm, Group
from sites.equipment.catalogue import Catalogue
from sites.equipment.models import stored_catalogue
from sites.licensees.models import Licensee
from sites.stations.fields import FIELDS, columns_in
from sites.stations.models import Transmitter
from sites.stations.rows import MAX_FILTERS, to_cells
from sites.stations.validation.plausibility import Unusual

CONFIRMED = "confirmed_values"
SPARE_FILTER_ROWS = 2
_NOT_STATED = ("", "Not stated")
_HELP = {
    "radio": "If you do not know, leave it on the typical radio.",
    "cable": "With none, no cable loss is counted.",
    "filters": "Each is tuned to the station's own frequency. Only a notch takes the frequency that it rejects.",
}


class FiltersWidget(forms.Widget):
    """A row for each filter, and spare ones. Its value is the text of the filters cell."""

    template_name = "stations/filters_widget.html"
    use_fieldset = True

    def __init__(self, names: Iterable[str]) -> None:
        super().__init__()
        self.names = list(names)

    def get_context(self, name: str, value: Any, attrs: dict[str, Any] | None) -> dict[str, Any]:
        parts = value if isinstance(value, list | tuple) else (value or "").split(";")
        rows = [[piece.strip() for piece in part.partition("@")[::2]] for part in parts if part.strip()]
        rows += [["", ""]] * min(SPARE_FILTER_ROWS, MAX_FILTERS - len(rows))
        return {"name": name, "rows": rows, "names": self.names}

    def value_from_datadict(self, data: Mapping[str, Any], files: Any, name: str) -> Any:
        if name in data:
            return data[name]
        rows = ((data.get(f"{name}_{n}", ""), data.get(f"{name}_{n}_notch", "").strip()) for n in range(MAX_FILTERS))
        return "; ".join(f"{kind} @ {notch}" if notch else kind for kind, notch in rows if kind)

    def value_omitted_from_data(self, data: Mapping[str, Any], files: Any, name: str) -> bool:
        return name not in data and f"{name}_0" not in data


def form_field(column: str, catalogue: Catalogue) -> forms.CharField:
    """A field that only carries text: all checking is `clean_station`'s."""
    field = FIELDS[column]
    return forms.CharField(
        label=f"{field.label} ({field.unit})" if field.unit else field.label,
        help_text=_HELP.get(column, field.help),
        required=False,
        widget=_widget(column, catalogue),
    )


def _widget(column: str, catalogue: Catalogue) -> forms.Widget:
    field = FIELDS[column]
    if field.choices:
        return forms.Select(choices=[*([] if field.default else [_NOT_STATED]), *field.labelled_choices.items()])
    if field.kind == "yes_no":
        return forms.Select(choices=[_NOT_STATED, ("yes", "Yes"), ("no", "No")])
    if column == "radio":
        return forms.Select(choices=[("", "Typical radio of the band"), *((name, name) for name in catalogue.radios)])
    if column == "cable":
        return forms.Select(choices=[("", "None, or not known"), *((name, name) for name in catalogue.cables)])
    if column == "filters":
        return FiltersWidget(catalogue.filters)
    if column == "declarations":
        return forms.Textarea()
    if column == "notes":
        return forms.Textarea({"rows": 3})
    return forms.TextInput({"autocomplete": "off"} | ({"aria-required": "true"} if field.required else {}))


POSITION_HELP = (
    "Give latitude and longitude, or feet east and north. With only a gate or a roof its position is rough. "
    "With none of these, no level can be worked out for it."
)
_GROUPS = (
    Group("Station", columns_in("station")),
    Group("Antenna", columns_in("antenna"), POSITION_HELP),
    Group("Radio, cable and filters", columns_in("equipment")),
    Group("Licence", columns_in("licence")),
    Group("Special cases", columns_in("special"), folded=True),
)
ANSWER_LABELS = {"yes": "Yes", "no": "No", "n/a": "Does not apply"}
_ANSWER = "declares:"


def station_form(request: HttpRequest, station: Transmitter | None, first_values: Mapping[str, str]) -> EditForm:
    """The coordinator's form: every column, and a question for each declared rule."""
    catalogue = stored_catalogue()
    fields: dict[str, forms.Field] = {name: form_field(name, catalogue) for group in _GROUPS for name in group.names}
    names = Licensee.objects.values_list("name", flat=True)
    fields["licensee"].widget = forms.Select(choices=[("", "Not known"), *((name, name) for name in names)])
    fields["antenna"].widget.attrs["list"] = "antennas"
    fields["antenna"].help_text = "To share an antenna, give its name: the station then takes its position."
    for rule in declared_rules():
        answers = [_NOT_STATED, *(one for one in ANSWER_LABELS.items() if one[0] != "n/a" or rule.may_not_apply)]
        fields[_ANSWER + rule.id] = forms.Field(
            label=rule.question, required=False, widget=forms.Select(choices=answers)
        )
    if station is None:
        return EditForm(request, fields, first_values)
    declared = {_ANSWER + rule: answer for rule, answer in station.declarations.items()}
    return EditForm(request, fields, to_cells(station.as_data()) | declared, station)


def ask_to_confirm(form: forms.BaseForm, values: Iterable[Unusual]) -> None:
    """Give the form a box to tick for each unusual figure. A box names its figure, so it confirms no other."""
    choices = [(one.confirmation, f"{one.subject} is right") for one in values]
    form.fields[CONFIRMED] = forms.Field(
        label="Confirm what you have checked", required=False, widget=forms.CheckboxSelectMultiple(choices=choices)
    )


def station_groups() -> list[Group]:
    return [*_GROUPS, Group("Installation rules", [_ANSWER + rule.id for rule in declared_rules()], folded=True)]


def station_columns(form: EditForm, station: Transmitter | None) -> dict[str, Any]:
    """The form's changes, with its answers gathered into the declarations column."""
    changes = form.changes
    answers = {name.removeprefix(_ANSWER): changes.pop(name) for name in list(changes) if name.startswith(_ANSWER)}
    return changes | ({"declarations": (station.declarations if station else {}) | answers} if answers else {})
