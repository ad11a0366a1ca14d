import django_filters
from django.db.models import Q

from sites.base.filters import text_filter
from sites.licensees.models import LicenseeQuerySet, OtherName


class LicenseeFilters(django_filters.FilterSet):  # type: ignore[misc]
    q = text_filter("Search", "Name or contact", method="search")

    def search(self, licensees: LicenseeQuerySet, name: str, text: str) -> LicenseeQuerySet:
        contact = Q(contact_name__icontains=text) | Q(contact_email__icontains=text) | Q(contact_phone__icontains=text)
        others = OtherName.objects.filter(name__icontains=text).values("licensee")
        return licensees.filter(Q(name__icontains=text) | Q(pk__in=others) | contact)
