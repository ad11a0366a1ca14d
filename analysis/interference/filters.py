"""Filters of the list of reports, for the page and the API."""

import django_filters
from django.db.models import Q

from analysis.interference.models import InterferenceReportQuerySet
from sites.base.filters import FilterSet, WholeNumberFilter, text_filter


class ReportFilters(FilterSet):
    airport = text_filter("Airport", "Its code", method="at_airport")
    state = django_filters.ChoiceFilter(
        label="State", choices=[("open", "Open"), ("resolved", "Resolved")], empty_label="Any", method="in_state"
    )

    def at_airport(self, reports: InterferenceReportQuerySet, name: str, code: str) -> InterferenceReportQuerySet:
        code = code.upper()
        return reports.filter(Q(airport__code=code) | Q(airport__faa=code) | Q(airport__iata=code))

    def in_state(self, reports: InterferenceReportQuerySet, name: str, state: str) -> InterferenceReportQuerySet:
        return reports.filter(resolved_at__isnull=state == "open")


class ApiReportFilters(ReportFilters):
    station = WholeNumberFilter(field_name="station_id", label="The receiver's id")
