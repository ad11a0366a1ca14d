import django_filters
from django.db.models import Q

from sites.base.filters import text_filter
from sites.licensees.models import LicenseeQuerySet


class LicenseeFilters(django_filters.FilterSet):  # type: ignore[misc]
    q = text_filter("Search", "Name or contact", method="search")

    def search(self, licensees: LicenseeQuerySet, name: str, text: str) -> LicenseeQuerySet:
        contact = Q(contact_name__icontains=text) | Q(contact_email__icontains=text) | Q(contact_phone__icontains=text)
        return licensees.filter(Q(name__icontains=text) | contact)
