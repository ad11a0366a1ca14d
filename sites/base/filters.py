"""Filters for lists, in pages and the API alike. A value that cannot be read is refused, never passed over."""

import re
from collections.abc import Sequence
from typing import Any

import django_filters
from django import forms
from django.core.paginator import Page, Paginator
from django.db.models import QuerySet
from django.http import HttpRequest

PAGE_SIZE = 50


class FilterSet(django_filters.FilterSet):  # type: ignore[misc]
    """Makes only the filters that are given or shown, since making one takes longer than applying it.

    A page's form shows those that are not hidden. Where there is no form, give `shown=False`.
    """

    base_filters: dict[str, django_filters.Filter]

    def __init__(self, data: Any = None, *args: Any, shown: bool = True, **options: Any) -> None:
        self.base_filters = {
            name: one
            for name, one in type(self).base_filters.items()
            if data is None or data.get(name) or (shown and one.extra.get("widget") is not forms.HiddenInput)
        }
        super().__init__(data, *args, **options)


class WholeNumberFilter(django_filters.NumberFilter):  # type: ignore[misc]
    field_class = forms.IntegerField

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, min_value=0, max_value=2**63 - 1, **options)


def text_filter(label: str, placeholder: str = "", **options: Any) -> django_filters.CharFilter:
    widget = forms.TextInput({"placeholder": placeholder} if placeholder else {})
    return django_filters.CharFilter(label=label, max_length=200, **{"widget": widget} | options)


def filtered(filters: django_filters.FilterSet) -> QuerySet[Any]:
    """The rows that pass the filters, or none while one is faulty: ignoring it would look like an answer."""
    found: QuerySet[Any] = filters.qs if filters.is_valid() else filters.queryset.none()
    return found


def page_of(request: HttpRequest, rows: QuerySet[Any] | Sequence[Any], size: int = PAGE_SIZE) -> Page[Any]:
    """The page that the request asks for."""
    return numbered_page(rows, size, request.GET.get("page"))


def numbered_page(rows: QuerySet[Any] | Sequence[Any], size: int, number: str | int | None = None) -> Page[Any]:
    """The rows of a first page are read before they are counted, since a short list then needs no counting."""
    if number not in (None, "", "1", 1):
        return Paginator(rows, size).get_page(number)
    paginator, first = Paginator(rows, size), list(rows[: size + 1])
    if len(first) <= size:
        paginator.count = len(first)
    return Page(first[:size], 1, paginator)


def natural_order(name: str) -> str:
    """A key that puts "Gate 9" before "gate 10"."""
    return re.sub("[0-9]+", lambda digits: digits[0].zfill(20), name.casefold())


def keys_by_name(rows: QuerySet[Any]) -> list[int]:
    """For the rows of one airport, which are few enough to sort here."""
    return [pk for _, pk in sorted((natural_order(name), pk) for pk, name in rows.values_list("pk", "name"))]
