from typing import Any

from django.db.models import Q, QuerySet

from sites.base.filters import FilterSet, text_filter
from sites.licensees.models import Licensee, LicenseeQuerySet, OtherName


def of_licensee(rows: QuerySet[Any], name: str, text: str) -> QuerySet[Any]:
    """A filter's method, for the rows of the licensee that has this name or other name."""
    licensee = Licensee.objects.named(text)
    return rows.filter(licensee=licensee) if licensee else rows.none()


class LicenseeFilters(FilterSet):
    q = text_filter("Search", "Name or contact", method="search")

    def search(self, licensees: LicenseeQuerySet, name: str, text: str) -> LicenseeQuerySet:
        contact = Q(contact_name__icontains=text) | Q(contact_email__icontains=text) | Q(contact_phone__icontains=text)
        others = OtherName.objects.filter(name__icontains=text).values("licensee")
        return licensees.filter(Q(name__icontains=text) | Q(pk__in=others) | contact)
