from typing import Any

from django.db.models import Q, QuerySet

from sites.base.filters import FilterSet, text_filter
from sites.licensees.models import Licensee, LicenseeQuerySet, known_by


def of_licensee(rows: QuerySet[Any], name: str, text: str) -> QuerySet[Any]:
    """A filter's method, for the rows of the licensee that has this name or other name."""
    licensee = Licensee.objects.named(text)
    return rows.filter(licensee=licensee) if licensee else rows.none()


class LicenseeFilters(FilterSet):
    q = text_filter("Search", "Name or contact", method="search")

    def search(self, licensees: LicenseeQuerySet, name: str, text: str) -> LicenseeQuerySet:
        return licensees.filter(known_by(text) | Q(contact_email__icontains=text) | Q(contact_phone__icontains=text))
