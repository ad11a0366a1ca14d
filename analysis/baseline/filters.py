"""Filters of the list of acceptances."""

from analysis.baseline.models import ConflictAcceptanceQuerySet
from sites.base.filters import FilterSet, text_filter
from sites.models import Airport


class AcceptanceFilters(FilterSet):
    airport = text_filter("Airport", "Its code", method="at_airport")

    def at_airport(self, acceptances: ConflictAcceptanceQuerySet, _: str, code: str) -> ConflictAcceptanceQuerySet:
        airport = Airport.objects.with_code(code)
        return acceptances.filter(airport=airport) if airport else acceptances.none()
