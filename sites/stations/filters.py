"""Filters of stations, antennas and pairs. None tells a licensee more of a neighbour than its tag does."""

from contextlib import suppress
from datetime import UTC, datetime, timedelta
from typing import Any

import django_filters
from django import forms
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db.models import Q
from django.utils import timezone

from sites.airports.filters import at_airport
from sites.audit.feed import RESTORED
from sites.audit.models import Event
from sites.base.filters import FilterSet, WholeNumberFilter, text_filter
from sites.base.values import parse_frequency
from sites.errors import InputError
from sites.licensees.filters import of_licensee
from sites.licensees.models import licensee_name_has
from sites.people.access import access_of
from sites.stations.fields import FIELDS
from sites.stations.models import AntennaQuerySet, Transmitter, TransmitterQuerySet, described_as, on_carrier

EXPIRY_NOTICE = timedelta(days=90)
STATES = {"active": "In service", "reserved": "Reserved", "decommissioned": "Decommissioned", "any": "Any"}
NEEDS = [("position", "Has no position"), ("licence", "Licence ends within 90 days")]
ANTENNA_STATES = [("in_use", "In use"), ("retired", "Disused, still standing"), ("removed", "Taken down")]


def _carrier_hz(text: str) -> int:
    return parse_frequency(text).channel.carrier_hz


def _check_frequency(text: str) -> None:
    try:
        _carrier_hz(text)
    except InputError as error:
        raise forms.ValidationError(str(error)) from None


def _choice(label: str, choices: Any, method: str = "in_full", empty: str = "Any") -> django_filters.ChoiceFilter:
    return django_filters.ChoiceFilter(label=label, choices=choices, method=method, empty_label=empty)


class StationFilters(FilterSet):
    """Narrows a list of stations. A filter on more than the tag finds only those that are open to the user."""

    q = text_filter("Search", "Name, MHz, owner", method="search")
    airport = text_filter("Airport", "Code", method=at_airport)
    service = _choice("Service", list(FIELDS["service"].labelled_choices.items()))
    role = _choice("Role", list(FIELDS["role"].labelled_choices.items()))
    state = _choice("State", list(STATES.items()), "in_state", "Current")
    needs = _choice("Needs attention", NEEDS, "needing", "–")
    name = text_filter("Name", lookup_expr="iexact", widget=forms.HiddenInput)
    licensee = text_filter("Licensee", method=of_licensee, widget=forms.HiddenInput)
    frequency_mhz = text_filter(
        "Frequency", method="on_channel", validators=[_check_frequency], widget=forms.HiddenInput
    )
    antenna_id = WholeNumberFilter(label="Antenna id", method="in_full", widget=forms.HiddenInput)
    radio = text_filter("Radio", field_name="radio__name", method="in_full", widget=forms.HiddenInput)
    radio_model = text_filter(
        "Make and model", field_name="radio_model__iexact", method="in_full", widget=forms.HiddenInput
    )
    external_id = text_filter("External id", method="in_full", widget=forms.HiddenInput)
    cable = text_filter("Cable", field_name="cable__name", method="in_full", widget=forms.HiddenInput)
    filter = text_filter("Filter", method="with_filter", widget=forms.HiddenInput)
    updated_since = django_filters.IsoDateTimeFilter(
        label="Updated since",
        method="updated",
        widget=forms.HiddenInput,
        validators=[
            MinValueValidator(datetime(1900, 1, 1, tzinfo=UTC)),
            MaxValueValidator(datetime(2999, 1, 1, tzinfo=UTC)),
        ],
        error_messages={"invalid": "Give a time like 2030-06-30T14:00:00Z. In an address, a + must be encoded."},
        help_text="Those added, changed or decommissioned since this time.",
    )

    def filter_queryset(self, stations: TransmitterQuerySet) -> Any:
        in_any_state = self.form.cleaned_data.get("state") or self.form.cleaned_data.get("updated_since")
        return super().filter_queryset(stations if in_any_state else stations.current())

    def updated(self, stations: TransmitterQuerySet, name: str, moment: datetime) -> Any:
        """A restore may have taken any station back to an older row."""
        restored = Event.objects.filter(subject_type="backup", action=RESTORED, at__gte=moment).exists()
        stations = stations.open_to(self.request.user)
        return stations if restored else stations.updated_since(moment)

    def search(self, stations: TransmitterQuerySet, name: str, text: str) -> Any:
        on_tag = Q(name__icontains=text) | Q(call_sign__icontains=text) | licensee_name_has(text)
        beyond_tag = Q(antenna__name__icontains=text) | Q(network__icontains=text) | Q(licence__icontains=text)
        beyond_tag |= described_as(text)
        with suppress(InputError):
            on_tag |= on_carrier(_carrier_hz(text))
            beyond_tag |= Q(rx_frequency_hz=_carrier_hz(text))
        access = access_of(self.request.user)
        if access.is_member:  # anyone else finds only stations that are open to them
            beyond_tag &= access.scope(airport="airport", licensee="licensee")
        return stations.filter(on_tag | beyond_tag)

    def on_channel(self, stations: TransmitterQuerySet, name: str, text: str) -> Any:
        return stations.filter(on_carrier(_carrier_hz(text)))

    def in_full(self, stations: TransmitterQuerySet, name: str, value: object) -> Any:
        return stations.open_to(self.request.user).filter(**{name: value})

    def in_state(self, stations: TransmitterQuerySet, name: str, state: str) -> Any:
        return stations if state == "any" else self.in_full(stations, name, state)

    def with_filter(self, stations: TransmitterQuerySet, name: str, text: str) -> Any:
        return self.in_full(stations, "pk__in", Transmitter.objects.filter(fitted_filters__filter_type__name=text))

    def needing(self, stations: TransmitterQuerySet, name: str, need: str) -> Any:
        stations = stations.open_to(self.request.user)
        if need == "position":
            return stations.unlocated()
        return stations.filter(licence_expires__lte=timezone.localdate() + EXPIRY_NOTICE)


class AntennaFilters(FilterSet):
    q = text_filter("Search", "Antenna's name", field_name="name", lookup_expr="icontains")
    state = _choice("State", [*ANTENNA_STATES, ("any", "Any")], "in_state", "Standing")
    airport = text_filter("Airport", method=at_airport, widget=forms.HiddenInput)

    def filter_queryset(self, antennas: AntennaQuerySet) -> Any:
        return super().filter_queryset(antennas if self.form.cleaned_data.get("state") else antennas.standing())

    def in_state(self, antennas: AntennaQuerySet, name: str, state: str) -> Any:
        removed = antennas.exclude(removed_on=None)
        return {"in_use": antennas.in_use(), "retired": antennas.retired(), "removed": removed, "any": antennas}[state]


class PairFilters(FilterSet):
    airport = text_filter("Airport", field_name="antenna_a__airport", method=at_airport)
    antenna = text_filter("Antenna", method="of_antenna")

    def of_antenna(self, pairs: Any, name: str, text: str) -> Any:
        return pairs.filter(Q(antenna_a__name__iexact=text) | Q(antenna_b__name__iexact=text))
