"""Filters for the audit log's page and feed."""

from datetime import date, datetime, time, timedelta
from typing import Any

import django_filters
from django import forms
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db.models import Q
from django.utils import timezone

from sites.airports.filters import at_airport
from sites.audit.models import EventQuerySet
from sites.base.filters import FilterSet, WholeNumberFilter, text_filter

# What an event is about, and how the actions of that kind begin.
TOPICS = {
    "stations": ("Stations and antennas", "station", "antenna", "pair"),
    "proposals": ("Proposals", "proposal", "concurrence", "finding"),
    "studies": ("Studies that ended", "study."),
    "airports": ("Airports and criteria", "airport", "criteria", "runway"),
    "imports": ("Imports", "import"),
    "interference": ("Interference", "report."),
    "webhooks": ("Webhooks", "webhook"),
    "licensees": ("Licensees", "licensee"),
    "equipment": ("Equipment", "radio", "filter", "cable"),
    "logins": ("Logins", "login"),
    "people": ("People and access", "user", "role", "invitation", "access", "token", "password", "administrator"),
}


def _day_filter(label: str, method: str) -> django_filters.DateFilter:
    limits = [MinValueValidator(date(1970, 1, 1)), MaxValueValidator(date(2999, 12, 31))]
    widget = forms.DateInput({"type": "date"})
    return django_filters.DateFilter(label=label, method=method, widget=widget, validators=limits)


def _start_of(day: date) -> datetime:
    return timezone.make_aware(datetime.combine(day, time.min))


class EventFilters(FilterSet):
    q = text_filter("Search", "Name or reason", method="search")
    airport = text_filter("Airport", "Code", method=at_airport)
    topic = django_filters.ChoiceFilter(
        label="About", choices=[(key, topic[0]) for key, topic in TOPICS.items()], empty_label="Any change", method="on"
    )
    actor = text_filter("By", "Username", field_name="actor__username", lookup_expr="iexact")
    from_date = _day_filter("From", "since_day")
    to_date = _day_filter("To", "until_day")
    action = text_filter("Action", field_name="action", widget=forms.HiddenInput)
    subject_type = text_filter("Subject type", field_name="subject_type", widget=forms.HiddenInput)
    subject_id = WholeNumberFilter(label="Subject id", widget=forms.HiddenInput)

    def search(self, events: EventQuerySet, name: str, text: str) -> Any:
        return events.filter(Q(subject_name__icontains=text) | Q(reason__icontains=text))

    def on(self, events: EventQuerySet, name: str, topic: str) -> Any:
        return events.filter(Q(*(Q(action__startswith=start) for start in TOPICS[topic][1:]), _connector=Q.OR))

    def since_day(self, events: EventQuerySet, name: str, day: date) -> Any:
        return events.filter(at__gte=_start_of(day))

    def until_day(self, events: EventQuerySet, name: str, day: date) -> Any:
        return events.filter(at__lt=_start_of(day + timedelta(days=1)))
