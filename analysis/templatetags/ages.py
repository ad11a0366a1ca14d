"""How long ago, in one unit."""

from datetime import datetime, timedelta

from django import template
from django.utils import timezone
from django.utils.timesince import timesince

register = template.Library()


@register.filter
def age(moment: datetime | None) -> str:
    if moment is None:
        return ""
    return "under a minute" if timezone.now() - moment < timedelta(minutes=1) else timesince(moment, depth=1)


@register.filter
def ago(moment: datetime | None) -> str:
    return f"{age(moment)} ago".replace("under a minute ago", "just now") if moment else ""
