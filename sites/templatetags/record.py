"""`{% load record %}{% history subject %}`: the latest events of one thing, as far as the viewer may see them."""

from typing import Any
from urllib.parse import urlencode

from django import template
from django.db.models import Model
from django.urls import reverse

from sites.audit.models import Event, subject_type_of
from sites.audit.wording import read_events

register = template.Library()
SHOWN = 10


@register.inclusion_tag("record/history.html", takes_context=True)
def history(context: template.Context, subject: Model) -> dict[str, Any]:
    events = Event.objects.visible_to(context["request"].user).about(subject)
    entries = read_events(events.order_by("-pk")[: SHOWN + 1])
    query = urlencode({"subject_type": subject_type_of(subject), "subject_id": subject.pk})
    all_url = f"{reverse('record')}?{query}" if len(entries) > SHOWN else ""
    return {"subject": subject, "entries": entries[:SHOWN], "all_url": all_url}
