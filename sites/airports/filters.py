"""Filters for the list of airports, and for other lists by airport."""

from typing import Any

from django.db.models import Q, QuerySet

from sites.airports.models import Airport, AirportQuerySet
from sites.base.filters import FilterSet, text_filter


def at_airport(rows: QuerySet[Any], name: str, code: str) -> QuerySet[Any]:
    """A filter's method: the rows whose field `name` is the airport with this ICAO, IATA or FAA code."""
    airport = Airport.objects.with_code(code)
    return rows.filter(**{name: airport}) if airport else rows.none()


class AirportFilters(FilterSet):
    q = text_filter("Search", "Code, name or city", method="search")

    def search(self, airports: AirportQuerySet, name: str, text: str) -> AirportQuerySet:
        codes = Q(code__icontains=text) | Q(iata__iexact=text) | Q(faa__iexact=text)
        return airports.filter(codes | Q(name__icontains=text) | Q(city__icontains=text))
