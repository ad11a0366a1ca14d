from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from sites.editing.filters import PAGE_SIZE, WholeNumberFilter, filtered
from sites.record.filters import EventFilters
from sites.record.models import Event
from sites.record.wording import read_events


class RecordFilters(EventFilters):
    """Paged by key, because counting and skipping grow with a record that is never pruned."""

    before = WholeNumberFilter(field_name="pk", lookup_expr="lt", widget=forms.HiddenInput)


@require_safe
def record(request: HttpRequest) -> HttpResponse:
    filters = RecordFilters(request.GET, Event.objects.visible_to(request.user))
    entries = read_events(filtered(filters).order_by("-pk")[: PAGE_SIZE + 1])
    del filters.form.fields["before"]  # a new filter starts again from the newest
    older = entries[PAGE_SIZE - 1].event.pk if len(entries) > PAGE_SIZE else None
    return render(request, "record/record.html", {"filters": filters, "entries": entries[:PAGE_SIZE], "older": older})
