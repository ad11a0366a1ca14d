from django import forms
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from sites.audit.filters import EventFilters
from sites.audit.models import Event
from sites.audit.wording import Entry, read_events
from sites.base.editing.filters import PAGE_SIZE, WholeNumberFilter, filtered

RECENT_EVENTS = 1000


class RecordFilters(EventFilters):
    """Paged by key, because counting and skipping grow with a record that is never pruned."""

    before = WholeNumberFilter(field_name="pk", lookup_expr="lt", widget=forms.HiddenInput)


@require_safe
def record(request: HttpRequest) -> HttpResponse:
    filters = RecordFilters(request.GET, Event.objects.visible_to(request.user))
    entries = _newest(filtered(filters), PAGE_SIZE + 1)
    del filters.form.fields["before"]  # a new filter starts again from the newest
    older = entries[PAGE_SIZE - 1].event.pk if len(entries) > PAGE_SIZE else None
    return render(request, "record/record.html", {"filters": filters, "entries": entries[:PAGE_SIZE], "older": older})


def _newest(events: QuerySet[Event], count: int) -> list[Entry]:
    """Look among the latest first: for a reader of many airports, SQLite would sort all of their events."""
    last = Event.objects.order_by("-pk").values_list("pk", flat=True).first() or 0
    keys = events.order_by("-pk").values_list("pk", flat=True)
    found = list(keys.filter(pk__gt=last - RECENT_EVENTS)[:count])
    if len(found) < count:
        found = list(keys[:count])
    return read_events(Event.objects.filter(pk__in=found).order_by("-pk"))
