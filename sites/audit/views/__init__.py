"""The audit log's page, and the template tags that show one thing's events."""

from typing import Any
from urllib.parse import urlencode

from django import forms, template
from django.db.models import Model, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.http import require_safe

from sites.audit.models import Event, subject_type_of
from sites.audit.views.entries import Entry, Heading, entries_as_html, headings_of, read_entries
from sites.audit.views.filters import EventFilters
from sites.base.filters import PAGE_SIZE, WholeNumberFilter, filtered

RECENT_EVENTS = 1000
HISTORY_EVENTS = 10
register = template.Library()  # {% load audit %}


class AuditLogFilters(EventFilters):
    """Paged by key, because counting and skipping grow with a log that is never pruned."""

    before = WholeNumberFilter(field_name="pk", lookup_expr="lt", widget=forms.HiddenInput)

    def filter_queryset(self, events: QuerySet[Event]) -> Any:
        """A study follows every change, and would bury the changes. So studies are listed only when asked for."""
        asked = any(self.form.cleaned_data.get(name) for name in ("topic", "action", "subject_type"))
        return super().filter_queryset(events if asked else events.exclude(action__in=("study.done", "study.failed")))


@require_safe
def audit_log(request: HttpRequest) -> HttpResponse:
    filters = AuditLogFilters(request.GET, Event.objects.visible_to(request.user))
    newest = _newest(filtered(filters), PAGE_SIZE + 1)
    filters.form.fields.pop("before", None)  # a new filter starts again from the newest
    context = {
        "filters": filters,
        "entries": entries_as_html(newest[:PAGE_SIZE]),
        "subject_name": newest[0].subject_name if newest else "",
        "older": newest[PAGE_SIZE - 1].pk if len(newest) > PAGE_SIZE else None,
    }
    return render(request, "audit/log.html", context)


def _newest(events: QuerySet[Event], count: int) -> list[Heading]:
    """Look among the latest first: for a reader of many airports, SQLite would sort all of their events."""
    last = Event.objects.order_by("-pk").values_list("pk", flat=True).first() or 0
    keys = events.order_by("-pk").values_list("pk", flat=True)
    found = list(keys.filter(pk__gt=last - RECENT_EVENTS)[:count])
    if len(found) < count and last > RECENT_EVENTS:
        found = list(keys[:count])
    return headings_of(Event.objects.filter(pk__in=found).order_by("-pk"))


@register.inclusion_tag("audit/history.html", takes_context=True)
def history(context: template.Context, subject: Model) -> dict[str, Any]:
    """`{% history subject %}`: the card with one thing's latest events."""
    latest = _latest(context, subject, HISTORY_EVENTS + 1)
    query = urlencode({"subject_type": subject_type_of(subject), "subject_id": subject.pk})
    all_url = f"{reverse('record')}?{query}" if len(latest) > HISTORY_EVENTS else ""
    return {"entries": entries_as_html(latest[:HISTORY_EVENTS], on_its_page=True), "all_url": all_url}


@register.simple_tag(takes_context=True)
def latest_events(context: template.Context, subject: Model, count: int) -> list[Entry]:
    """The newest events about one thing, as far as the viewer may see them."""
    return read_entries(_latest(context, subject, count))


def _latest(context: template.Context, subject: Model, count: int) -> list[Heading]:
    return headings_of(Event.objects.visible_to(context["request"].user).about(subject).order_by("-pk")[:count])
