"""The steps of the airline's form, in the words of someone who is no radio engineer."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from django import forms

from analysis.rf.rules import DECLARED_RULES
from sites.base.values import format_number
from sites.equipment.catalogue import Catalogue
from sites.errors import InputError
from sites.stations.forms import form_field
from sites.stations.rows import parse_declarations


@dataclass(frozen=True)
class Step:
    slug: str
    title: str
    columns: tuple[str, ...]
    folded: tuple[str, ...] = ()  # what few applicants need

    @property
    def all_columns(self) -> tuple[str, ...]:
        return self.columns + self.folded


_CABLE_COLUMNS = ("cable", "cable_length_ft", "outdoor_cable_ft", "grounding_kit")
STEPS = (
    Step(
        "radio",
        "Radio",
        ("name", "frequency_mhz", "service", "power_w", "role", "call_sign"),
        ("radio", "im_attenuation_db", "duty_cycle", "network", "rx_frequency_mhz", "offset_khz", "filters"),
    ),
    Step(
        "antenna",
        "Antenna",
        ("latitude", "longitude", "east_ft", "north_ft", "height_ft", *_CABLE_COLUMNS),
        ("antenna", "gain_dbi", "ground_elevation_ft"),
    ),
    Step("installation", "Installation", ("licence", "licence_expires", "declarations")),
)
NEW_ROW = {"power_w": "10"}

_WORDING = {
    "name": ("Station name", "Whatever you call it, like “Ramp control”. No other station here may have that name."),
    "frequency_mhz": ("Frequency (MHz)", "The channel that you have been assigned or hope for, like 130.400."),
    "service": ("What it is for", ""),
    "role": ("How it is used", ""),
    "power_w": (
        "Power (W)",
        "The least that does the job: up to 10 W for the ground, up to 25 W for aircraft in flight.",
    ),
    "call_sign": ("Call sign", "If you have one yet."),
    "east_ft": ("Feet east", "West is negative."),
    "north_ft": ("Feet north", "South is negative."),
    "height_ft": ("Antenna height (ft)", "From the ground, not from the roof. Metres work too: 13.7 m."),
    "cable": ("Cable type", "Your installer knows. With none, the study takes the worst case: no loss."),
    "antenna": ("Shared antenna", "To share one of your antennas, give its name and leave position and height empty."),
}
_CHOICES = {
    "service": {
        "enroute": "Aircraft in flight (enroute)",
        "local": "Aircraft on the ground or close by (local)",
        "uhf": "Ground crews' UHF radios",
        "atc": "Air traffic control",
        "broadcast": "Broadcasting",
        "other": "Something else",
    },
    "role": {"transceiver": "To talk and listen", "transmitter": "Only to transmit", "receiver": "Only to listen"},
}


class StepForm(forms.Form):
    """It only carries text, so that all of it can be kept: the checking is `check_contents`'s."""

    def __init__(self, data: Mapping[str, Any], step: Step, catalogue: Catalogue) -> None:
        super().__init__(data)
        self.step = step
        for column in (column for column in step.all_columns if column != "declarations"):
            field = self.fields[column] = form_field(column, catalogue)
            field.label, field.help_text = _WORDING.get(column, (field.label, field.help_text))
            field.validators = []
            if column in _CHOICES:
                field.widget = forms.Select(choices=list(_CHOICES[column].items()))

    def typed(self) -> dict[str, Any]:
        row: dict[str, Any] = {column: self[column].data or "" for column in self.fields}
        if "declarations" in self.step.columns:
            row["declarations"] = {rule.id: answer for rule in DECLARED_RULES if (answer := self.data.get(rule.id))}
        return row

    def main_fields(self) -> list[forms.BoundField]:
        return [self[column] for column in self.step.columns if column in self.fields]

    def folded_fields(self) -> list[forms.BoundField]:
        return [self[column] for column in self.step.folded]

    def is_unfolded(self) -> bool:
        return any(field.errors or field.data for field in self.folded_fields())

    def has_cable(self) -> bool:
        return any(self[column].errors or self[column].data for column in _CABLE_COLUMNS)

    def questions(self) -> list[dict[str, Any]]:
        return [{"rule": rule, "topic": rule.topic, "answer": self.data.get(rule.id, "")} for rule in DECLARED_RULES]


def form_data(row: Mapping[str, Any]) -> dict[str, str]:
    """A row as the form's fields hold it. It may have come from a revision, or from the API with anything in it."""
    data = {column: _as_text(value) for column, value in row.items()}
    usual = {"antenna": data.get("name"), "offset_khz": "0", "gain_dbi": "2.15"}
    data |= {column: "" for column, value in usual.items() if data.get(column) == value}
    with suppress(InputError):
        data |= dict(parse_declarations(row.get("declarations") or {}))
    return data


def _as_text(value: object) -> str:
    match value:
        case None:
            return ""
        case bool():
            return "yes" if value else "no"
        case float():
            return format_number(value)
        case list():
            return "; ".join(map(str, value))
    return str(value)
