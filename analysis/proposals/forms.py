"""The editor's forms, worded for someone who is no radio engineer, the measurement form and the list's filter."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import django_filters
from django import forms
from django.contrib.auth.models import User
from django.db.models import F, Q, QuerySet
from django.http import QueryDict
from django.urls import reverse
from django.utils.html import format_html

from analysis.proposals.access import airports_open_to, licensees_open_to
from analysis.proposals.contents import LEEWAY_FIELDS
from analysis.proposals.contents.assumptions import (
    ASSUMED,
    PURPOSES,
    REACHES,
    SUGGESTED_COLUMNS,
    UNKNOWN_REACH,
    as_text,
    assumed_in,
    offered_in,
    states_unity_gain,
)
from analysis.proposals.contents.differences import MANAGED_COLUMNS
from analysis.proposals.models import WAITING, Proposal
from analysis.rf.rules import DECLARED_RULES
from sites.base.filters import FilterSet, text_filter
from sites.base.forms import input_fields
from sites.equipment.catalogue import Catalogue
from sites.errors import InputError
from sites.licensees.filters import of_licensee
from sites.licensees.models import licensee_name_has
from sites.models import Transmitter
from sites.people.access import access_of
from sites.stations.fields import POSITION_COLUMNS, FormGroup, columns_in
from sites.stations.forms import form_field
from sites.stations.rows import parse_declarations
from sites.stations.services.pairs import ISOLATION_SWEEP


@dataclass(frozen=True)
class Step:
    """One page of a station's columns in the editor."""

    slug: str
    title: str
    columns: tuple[str, ...]
    folded: tuple[str, ...] = ()  # what few applicants need

    @property
    def all_columns(self) -> tuple[str, ...]:
        return self.columns + self.folded


_CABLE_COLUMNS = ("cable", "cable_length_ft", "outdoor_cable_ft", "grounding_kit")
_RADIO = ("name", "frequency_mhz", "service", "coverage", "power_w", "role", "call_sign")
_DATA_SHEET = ("radio", "im_attenuation_db", "duty_cycle", "network", "rx_frequency_mhz", "offset_khz", "filters")
_PLACE = ("gate", "roof", *POSITION_COLUMNS, "above_roof_ft", "height_ft")
_ANTENNA = (*_PLACE, *_CABLE_COLUMNS)
_PLACED = ("use", "radio_model", *_RADIO, *_DATA_SHEET, *_ANTENNA, *MANAGED_COLUMNS)


def _others(*groups: FormGroup) -> tuple[str, ...]:
    """The columns of these groups that have no place above, so that a newly declared field is asked for."""
    return tuple(column for group in groups for column in columns_in(group) if column not in _PLACED)


# The main path. The other steps hold the details, which few applicants know.
BASICS = Step("basics", "Your radio", ("use", "coverage", *_PLACE, "radio_model"), ("name", "frequency_mhz", "power_w"))
DETAILS = (
    Step("radio", "Radio", _RADIO + _others("station"), _DATA_SHEET + _others("equipment", "special")),
    Step("antenna", "Antenna", _ANTENNA, _others("antenna")[::-1]),  # a shared antenna's name first
    Step("installation", "Installation", (*_others("licence"), "declarations")),
)
STEPS = (BASICS, *DETAILS)
NEW_ROW: dict[str, Any] = {ASSUMED: {}}  # AFC may fill in a row that has this key
OTHER_PURPOSE = "other"
MOST_AIRPORT_BUTTONS = 6

_WORDING = {
    "name": ("Station name", "Whatever you call it, like “Ramp control”. No other station here may have that name."),
    "frequency_mhz": ("Frequency (MHz)", "Only if you have been assigned one, like 130.400. Otherwise AFC offers one."),
    "use": ("What else is it for?", ""),
    "service": ("Kind of service", ""),
    "coverage": ("Whom must it reach?", ""),
    "gate": ("Nearest gate", ""),
    "roof": ("Or the roof", ""),
    "above_roof_ft": ("Height above the roof (ft)", "If you know it. Metres work too: 3 m."),
    "radio_model": ("Radio's make and model", ""),
    "im_attenuation_db": (
        "Intermodulation attenuation (dB)",
        "How well the transmitter keeps from mixing its neighbours' signals into new ones. Its data sheet gives it.",
    ),
    "gain_dbi": (
        "Antenna gain (dBi)",
        "How much the antenna concentrates its signal, from its data sheet. Left empty, the usual 2.15 dBi is assumed.",
    ),
    "role": ("How it is used", ""),
    "power_w": (
        "Power (W)",
        "The least that does the job: up to 10 W for the ground, up to 25 W for aircraft in flight.",
    ),
    "call_sign": ("Call sign", "If you have one yet."),
    "east_ft": ("Feet east", "West is negative."),
    "north_ft": ("Feet north", "South is negative."),
    "height_ft": ("Antenna height (ft)", "From the ground. Give this or the height above the roof. Metres work too."),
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
    "coverage": {
        "": f"Not sure: {UNKNOWN_REACH.label.lower()}",
        **{coverage: reach.label for coverage, reach in REACHES.items()},
    },
    "role": {"transceiver": "To talk and listen", "transmitter": "Only to transmit", "receiver": "Only to listen"},
}


class StepForm(forms.Form):
    """One step of a station. It only carries text, so that all of it can be kept; `check_contents` validates it."""

    def __init__(self, data: Mapping[str, Any], step: Step, catalogue: Catalogue) -> None:
        super().__init__(data)
        self.step = step
        for column in (column for column in step.all_columns if column != "declarations"):
            field = self.fields[column] = form_field(column, catalogue)
            field.label, field.help_text = _WORDING.get(column, (field.label, field.help_text))
            field.validators = []
            if column in _CHOICES:
                field.widget = forms.Select(choices=list(_CHOICES[column].items()))

    def show_suggestions(self, row: Mapping[str, Any]) -> None:
        """Let each empty field say what AFC assumes in its place."""
        for column, text in suggestions(row, self.step).items():
            widget = self.fields[column].widget
            if isinstance(widget, forms.Select):
                widget.choices = [("", text), *(choice for choice in widget.choices if choice[0])]
            else:
                widget.attrs["placeholder"] = text

    def purpose(self) -> str:
        use = self.data.get("use", "")
        return str(use) if not use or use in PURPOSES else OTHER_PURPOSE

    def typed(self) -> dict[str, Any]:
        row: dict[str, Any] = {column: self[column].data or "" for column in self.fields}
        if "use" in row and self.data.get("purpose") in PURPOSES:
            row["use"] = self.data["purpose"]
        if "asked_to_confirm" in self.data and isinstance(self.data, QueryDict):  # by the pre-check, beside the form
            row["confirmed_values"] = "; ".join(self.data.getlist("confirmed_values"))
        if "declarations" in self.step.columns:
            row["declarations"] = {rule.id: answer for rule in DECLARED_RULES if (answer := self.data.get(rule.id))}
        return row

    def main_fields(self) -> list[forms.BoundField]:
        return [self[column] for column in self.step.columns if column in self.fields]

    def folded_fields(self) -> list[forms.BoundField]:
        return [self[column] for column in self.step.folded]

    def is_unfolded(self) -> bool:
        return any(field.errors or field.data for field in self.folded_fields())

    def is_placed(self) -> bool:
        return any(self[column].errors or self[column].data for column in (*POSITION_COLUMNS, "height_ft"))

    def has_cable(self) -> bool:
        return any(self[column].errors or self[column].data for column in _CABLE_COLUMNS)

    def questions(self) -> list[dict[str, Any]]:
        return [{"rule": rule, "topic": rule.topic, "answer": self.data.get(rule.id, "")} for rule in DECLARED_RULES]


def suggestions(row: Mapping[str, Any], step: Step) -> dict[str, str]:
    """For the step's fields that AFC may fill in, what each says while it is empty."""
    if ASSUMED not in row:
        return {}
    assumed = _suggested_words(row)
    blank = {
        "name": "",
        "power_w": "",
        "role": "Not stated",
        "roof": "Not chosen",
        "service": "As its reach suggests",
        "coverage": "Not stated",
    }
    if not row.get("coverage"):
        blank["coverage"] = _CHOICES["coverage"][""]
    return {
        column: f"Assumed: {assumed[column]}" if column in assumed else text
        for column, text in blank.items()
        if column in step.all_columns
    }


def assumptions(row: Mapping[str, Any]) -> list[tuple[str, str]]:
    """What AFC assumes of this station from the applicant's answers, as labels and values."""
    labels = {"name": "Name", "coverage": "It must reach", "power_w": "Power (W)", "roof": "Roof"}
    return [(labels[column], words) for column, words in _suggested_words(row).items() if column in labels]


def offered_words(row: Mapping[str, Any]) -> list[tuple[str, str]]:
    """What this station still holds of an offer that was taken, as labels and values."""
    labels = {"frequency_mhz": "Channel (MHz)", "filters": "Filters", "above_roof_ft": "Height above the roof (ft)"}
    offered = offered_in(row)
    return [(label, as_text(offered[column])) for column, label in labels.items() if column in offered]


def _suggested_words(row: Mapping[str, Any]) -> dict[str, str]:
    texts = {column: as_text(value) for column, value in assumed_in(row).items() if column in SUGGESTED_COLUMNS}
    return {column: _CHOICES.get(column, {}).get(text, text) for column, text in texts.items()}


def form_data(row: Mapping[str, Any]) -> dict[str, str]:
    """A row as the form's fields hold it. It may have come from a revision, or from the API with anything in it."""
    data = {column: as_text(value) for column, value in row.items()}
    usual = {"antenna": data.get("name"), "offset_khz": "0", "gain_dbi": "" if states_unity_gain(row) else "2.15"}
    data |= {column: "" for column, value in usual.items() if data.get(column) == value}
    if isinstance(partial := row.get("partial_dates"), Mapping):
        data |= {column: text for column, text in partial.items() if data.get(column) == f"{text}-01-01"[:10]}
    with suppress(InputError):
        data |= dict(parse_declarations(row.get("declarations") or {}))
    return data


class StartForm(forms.Form):
    """Asks at which airport, and for which licensee, a proposal is made."""

    airport = forms.CharField(help_text="If yours is missing, ask its coordinator to add it.")
    licensee = forms.CharField(label="Licensee who applies")
    wish = forms.ChoiceField(
        label="What do you want to do?",
        choices=[("add", "Add a new station"), ("alter", "Change or remove a station that stands there")],
        widget=forms.RadioSelect,
        initial="add",
        required=False,
    )

    def __init__(self, data: QueryDict | None, user: User, initial: dict[str, Any]) -> None:
        super().__init__(data, initial=initial)
        airports = [(code, f"{code}: {name}") for code, name in airports_open_to(user).values_list("code", "name")]
        licensees = [(name, name) for name in licensees_open_to(user).values_list("name", flat=True)]
        for name, choices in (("airport", airports), ("licensee", licensees)):
            prompt = [] if len(choices) == 1 else [("", "Choose one")]
            self.fields[name].widget = forms.Select(choices=[*prompt, *choices])
            self.fields[name].error_messages["required"] = f"Choose the {name}."
        self.shortcuts = airports if len(airports) <= MOST_AIRPORT_BUTTONS else _served(user, airports)
        if access_of(user).is_coordinator:
            for name in ("airport", "licensee"):
                adding = '<a href="{}">Add one</a> if it is missing.'
                self.fields[name].help_text = format_html(adding, reverse(f"{name}-new"))
        elif len(licensees) == 1:
            del self.fields["licensee"]
        self.shortcuts = [] if "licensee" in self.fields or self["airport"].value() else self.shortcuts


def _served(user: User, airports: list[tuple[str, str]]) -> list[tuple[str, str]]:
    """The first few of these airports at which the user's licensee has a station."""
    own = Transmitter.objects.current().filter(licensee__in=access_of(user).licensee_ids)
    codes = set(own.values_list("airport__code", flat=True))
    return [airport for airport in airports if airport[0] in codes][:MOST_AIRPORT_BUTTONS]


class NoteAndLeewayForm(forms.Form):
    """The note to the coordinator, and how far a remedy may go."""

    note = forms.CharField(label="A note for the coordinator", required=False, widget=forms.Textarea)
    move_across_ft = forms.CharField(
        label="It could move sideways by (ft)", required=False, help_text="If empty, 100 ft."
    )
    move_up_ft = forms.CharField(label="It could go higher by (ft)", required=False, help_text="If empty, 25 ft.")
    least_power_w = forms.CharField(
        label="The least power that will do (W)", required=False, help_text="If empty, half of what you ask for."
    )

    def has_leeway(self) -> bool:
        return any(self[name].data for name in LEEWAY_FIELDS)


class MeasurementForm(forms.Form):
    """A surveyed distance or measured isolation. It only carries text; `add_measurement` validates it."""

    distance_ft = forms.CharField(
        label="Surveyed distance (ft)", required=False, help_text="It takes the place of the distance from the map."
    )
    isolation_db = forms.CharField(
        label="Measured isolation (dB)",
        required=False,
        help_text="From antenna to antenna, without cables and filters. It takes the place of the formula.",
    )
    isolation_sweep = input_fields([ISOLATION_SWEEP])["isolation_sweep"]
    note = forms.CharField(label="Who measured it, and when", required=False)

    def __init__(self, data: QueryDict | None, proposed: list[str], others: list[str], **options: Any) -> None:
        super().__init__(data, **options)
        antenna = forms.ChoiceField(label="Proposed antenna", choices=[(name, name) for name in proposed])
        choices = [("", "Choose one"), *((name, name) for name in others)]
        other_antenna = forms.ChoiceField(label="Other antenna", choices=choices)
        self.fields = {"antenna": antenna, "other_antenna": other_antenna, **self.fields}


_STATE_CHOICES = dict(Proposal.State.choices) | {"installed": "Installed, changed or removed"}


class ProposalFilter(FilterSet):
    q = text_filter("Title or licensee", method="search")
    airport = text_filter("Airport", "Code", method="at_airport")
    licensee = text_filter("Licensee", method=of_licensee, widget=forms.HiddenInput)
    state = django_filters.ChoiceFilter(
        choices=[("waiting", "Waiting for a decision"), *_STATE_CHOICES.items()], method="in_state", empty_label="Any"
    )
    verdict = django_filters.ChoiceFilter(
        method="with_verdict",
        label="Verdict",
        choices=[(name, name.capitalize()) for name in ("clear", "warnings", "conflicts")],
        empty_label="Any",
    )

    def search(self, proposals: QuerySet[Proposal], name: str, text: str) -> QuerySet[Proposal]:
        return proposals.filter(Q(title__icontains=text) | licensee_name_has(text))

    def at_airport(self, proposals: QuerySet[Proposal], name: str, code: str) -> QuerySet[Proposal]:
        code = code.upper()
        return proposals.filter(Q(airport__code=code) | Q(airport__faa=code) | Q(airport__iata=code))

    def in_state(self, proposals: QuerySet[Proposal], name: str, state: str) -> QuerySet[Proposal]:
        return proposals.filter(state__in=WAITING if state == "waiting" else [state])

    def with_verdict(self, proposals: QuerySet[Proposal], name: str, verdict: str) -> QuerySet[Proposal]:
        """A waiting proposal has no verdict while its study is stale."""
        holds = ~Q(state__in=WAITING) | Q(study__inventory_version=F("airport__inventory_version"))
        return proposals.filter(holds, study__verdict=verdict)
