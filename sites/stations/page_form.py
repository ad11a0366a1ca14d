"""The coordinator's form for a station: every column, in groups, and a question for each declared rule."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.http import HttpRequest

from sites.airports.workflow import declared_rules
from sites.base.editing.forms import EditForm, Group
from sites.equipment.stored import stored_catalogue
from sites.licensees.models import Licensee
from sites.stations.forms import form_field
from sites.stations.models import Transmitter
from sites.stations.rows import to_cells

PLACEMENT = ("latitude", "longitude", "height_ft", "east_ft", "north_ft", "ground_elevation_ft", "gain_dbi")
POSITION_HELP = "Give latitude and longitude, or feet east and north. With neither, no level can be worked out for it."
_GROUPS = (
    Group("Station", ("name", "frequency_mhz", "power_w", "licensee", "call_sign", "role", "service")),
    Group("Antenna", (*PLACEMENT, "antenna"), POSITION_HELP),
    Group("Radio, cable and filters",
          ("radio", "cable", "cable_length_ft", "outdoor_cable_ft", "grounding_kit", "filters")),
    Group("Licence", ("licence", "licence_expires", "installed_on")),
    Group("Special cases", ("rx_frequency_mhz", "offset_khz", "network", "im_attenuation_db", "duty_cycle"),
          folded=True),
)  # fmt: skip
ANSWER_LABELS = {"yes": "Yes", "no": "No", "n/a": "Does not apply"}
_ANSWER = "declares:"


def station_form(request: HttpRequest, station: Transmitter | None, first_values: Mapping[str, str]) -> EditForm:
    catalogue = stored_catalogue()
    fields: dict[str, forms.Field] = {name: form_field(name, catalogue) for group in _GROUPS for name in group.names}
    names = Licensee.objects.values_list("name", flat=True)
    fields["licensee"].widget = forms.Select(choices=[("", "Not known"), *((name, name) for name in names)])
    fields["antenna"].widget.attrs["list"] = "antennas"
    fields["antenna"].help_text = "To share an antenna, give its name: the station then takes its position."
    for rule in declared_rules():
        answers = [("", "Not stated"), *(one for one in ANSWER_LABELS.items() if one[0] != "n/a" or rule.may_not_apply)]
        fields[_ANSWER + rule.id] = forms.Field(
            label=rule.question, required=False, widget=forms.Select(choices=answers)
        )
    if station is None:
        return EditForm(request, fields, first_values)
    declared = {_ANSWER + rule: answer for rule, answer in station.declarations.items()}
    return EditForm(request, fields, to_cells(station.as_record()) | declared, station)


def station_groups() -> list[Group]:
    return [*_GROUPS, Group("Installation rules", [_ANSWER + rule.id for rule in declared_rules()], folded=True)]


def station_columns(form: EditForm, station: Transmitter | None) -> dict[str, Any]:
    """The form's changes, with its answers gathered into the declarations column."""
    changes = form.changes
    answers = {name.removeprefix(_ANSWER): changes.pop(name) for name in list(changes) if name.startswith(_ANSWER)}
    return changes | ({"declarations": (station.declarations if station else {}) | answers} if answers else {})
