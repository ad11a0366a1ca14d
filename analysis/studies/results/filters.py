"""Filters a study's findings, for the page, the export and the API alike."""

from typing import Any

import django_filters
from django import forms
from django.db.models import TextField, Value
from django.db.models.functions import Concat

from analysis.rf.mechanisms import MECHANISM_LABELS
from analysis.studies.models import Finding, FindingQuerySet, Study
from sites.base.filters import FilterSet
from sites.base.radio import Channel
from sites.base.values import parse_frequency
from sites.errors import InputError

SEVERITIES = [("conflict", "Conflicts"), ("warning", "Warnings")]


class ChannelField(forms.CharField):
    """A typed frequency, read as its channel."""

    def to_python(self, value: Any) -> Any:
        text = super().to_python(value)
        try:
            return text and parse_frequency(text).channel
        except InputError as error:
            raise forms.ValidationError(str(error)) from None


class _ChannelFilter(django_filters.CharFilter):  # type: ignore[misc]
    field_class = ChannelField


class FindingFilter(FilterSet):
    severity = django_filters.ChoiceFilter(choices=SEVERITIES, label="Severity", empty_label="All")
    mechanism = django_filters.ChoiceFilter(choices=[*MECHANISM_LABELS.items()], label="Mechanism", empty_label="All")
    station = django_filters.CharFilter(method="of_station", help_text="A station that suffers or causes it.")
    victim = django_filters.CharFilter(help_text="The station that suffers it.")
    source = django_filters.CharFilter(method="from_source", help_text="A station that causes it.")
    licensee = django_filters.CharFilter(method="of_licensee", help_text="The owner of a station in it.")
    responsible = django_filters.CharFilter(method="paid_by", help_text="A licensee that has to fix it.")
    change = django_filters.ChoiceFilter(
        choices=Finding.Change.choices, label="Since last study", empty_label="All", help_text="Conflicts only."
    )
    frequency_mhz = _ChannelFilter(method="on_channel", help_text="The channel on which the signal falls.")
    min_shortfall_db = django_filters.NumberFilter("shortfall_db", "gte", min_value=-1000, max_value=1000)

    def __init__(self, *args: Any, study: Study | None = None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._study = study

    def of_station(self, findings: FindingQuerySet, _: str, name: str) -> FindingQuerySet:
        return findings.involving([name])

    def from_source(self, findings: FindingQuerySet, _: str, name: str) -> FindingQuerySet:
        return findings.caused_by([name])

    def of_licensee(self, findings: FindingQuerySet, _: str, licensee: str) -> FindingQuerySet:
        stations = self._study.snapshot.stations if self._study else ()
        return findings.involving([one.name for one in stations if one.licensee.casefold() == licensee.casefold()])

    def paid_by(self, findings: FindingQuerySet, _: str, licensee: str) -> FindingQuerySet:
        lines = Concat(Value("\n"), "responsible", Value("\n"), output_field=TextField())
        return findings.alias(lines=lines).filter(lines__icontains=f"\n{licensee}\n")

    def on_channel(self, findings: FindingQuerySet, _: str, channel: Channel) -> FindingQuerySet:
        reach_hz = channel.spacing_hz // 2
        return findings.filter(frequency_hz__range=(channel.carrier_hz - reach_hz, channel.carrier_hz + reach_hz))
