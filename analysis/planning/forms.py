"""The forms of the two searches. They only carry text, which `services` checks."""

from collections.abc import Mapping, Sequence
from typing import Any

from django import forms
from django.contrib.auth.models import User

from analysis.planning.services import AREA_INPUTS
from sites.base.forms import input_fields, show_error
from sites.equipment.models import stored_catalogue
from sites.errors import FieldErrors
from sites.models import Airport, Licensee
from sites.people.access import access_of
from sites.stations.forms import form_field

PLACE_COLUMNS = ("gate", "roof", "east_ft", "north_ft", "latitude", "longitude")
MORE_COLUMNS = (
    *("name", "licensee", "role", "network", "radio", "im_attenuation_db", "duty_cycle", "emission", "antenna"),
    *("gain_dbi", "ground_elevation_ft", "cable", "cable_length_ft", "filters"),
)
_HELP = {
    "name": "Give a standing station's name to find it a new channel or spot. Otherwise leave it empty.",
    "gate": "Like B12. A gate or a roof will do in place of a position.",
    "roof": "Like Terminal 1.",
    "east_ft": "Of the airport's reference point. West is negative.",
    "north_ft": "Of the airport's reference point. South is negative.",
    "latitude": "In place of feet east and north.",
    "longitude": "West is negative.",
}


class FinderForm(forms.Form):
    """The station to find a channel or a spot for."""

    main_columns: Sequence[str] = ("power_w", "height_ft", "above_roof_ft", "coverage")

    def __init__(self, data: Mapping[str, Any] | None, user: User, airport: Airport, **options: Any) -> None:
        super().__init__(data, **options)
        catalogue = stored_catalogue()
        self.columns = (*self.main_columns, *PLACE_COLUMNS, *MORE_COLUMNS)
        self.fields.update({column: form_field(column, catalogue) for column in self.columns})
        for column, text in _HELP.items():
            self.fields[column].help_text = text
        self.fields["east_ft"].label, self.fields["north_ft"].label = "Feet east", "Feet north"
        access = access_of(user)
        overseer = access.oversees(airport.pk)
        owners = Licensee.objects.all() if overseer else Licensee.objects.filter(pk__in=access.licensee_ids)
        choices = [(name, name) for name in owners.values_list("name", flat=True)]
        self.fields["licensee"].widget = forms.Select(choices=[("", "A newcomer"), *choices] if overseer else choices)

    @property
    def station(self) -> dict[str, Any]:
        return {column: self[column].data or "" for column in self.columns}

    def main_fields(self) -> list[forms.BoundField]:
        return [self[column] for column in self.main_columns]

    def place_fields(self) -> list[forms.BoundField]:
        return [self[column] for column in PLACE_COLUMNS]

    def more_fields(self) -> list[forms.BoundField]:
        return [self[column] for column in MORE_COLUMNS]

    def has_errors_in_more(self) -> bool:
        return any(column in self.errors for column in MORE_COLUMNS)

    def refuse(self, error: FieldErrors) -> None:
        names = {path: path.removeprefix("station.").replace("area.", "area_") for path in error.errors}
        show_error(self, FieldErrors({names[path]: messages for path, messages in error.errors.items()}))


class ChannelForm(FinderForm):
    narrow = forms.BooleanField(required=False, label="Rank the 8.33 kHz channels instead")


class SpotForm(FinderForm):
    main_columns = ("frequency_mhz", "power_w", "height_ft", "above_roof_ft", "coverage")

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields.update({f"area_{name}": field for name, field in input_fields(AREA_INPUTS).items()})

    @property
    def area(self) -> dict[str, Any]:
        return {one.name: self[f"area_{one.name}"].data for one in AREA_INPUTS}

    def area_fields(self) -> list[forms.BoundField]:
        return [self[f"area_{one.name}"] for one in AREA_INPUTS]
