"""Figures and ages as people read them. These filters are in every template."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import Any

from django import template
from django.forms import BoundField
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html_join
from django.utils.timesince import timesince

from sites.base.figures import decibels, figure
from sites.base.memory import kept
from sites.base.radio import format_channels
from sites.base.values import format_channel, format_mhz, format_number

register = template.Library()
register.filter("channel", format_channel)
register.filter("channels", format_channels)
register.filter("db", decibels)
register.filter("figure", figure)
register.filter("mhz", format_mhz)


@register.filter
def channel_links(channels: Iterable[tuple[int, int]]) -> str:
    """Each channel's name, as a link to its page."""
    names = map(format_channel, channels)
    return format_html_join(", ", '<a href="{}">{}</a>', ((reverse("channel", args=[name]), name) for name in names))


@register.filter
def filter_field(field: BoundField, filters: object) -> str:
    """A list's filter with its label. Its choices never change, so it is kept by its value."""
    if field.errors:
        return field.as_field_group()
    key: Any = type(filters), field.name, field.value()
    return kept(key, field.as_field_group, lambda html: 2 * len(html))


@register.filter
def band_edge(hz: int) -> str:
    """In MHz to the nearest kilohertz: bands that meet are kept one hertz apart."""
    return format_number(hz / 10**6, 3)


@register.filter
def degrees(value: float) -> str:
    """To six places, which is about four inches."""
    return f"{value:z.6f}"


@register.filter
def bearing(distance_ft: float, directions: str) -> str:
    """-60 with "east west" as "60 ft west"."""
    return f"{figure(abs(distance_ft))} ft {directions.split()[distance_ft < 0]}"


@register.filter
def age(moment: datetime | None) -> str:
    if moment is None:
        return ""
    return "under a minute" if timezone.now() - moment < timedelta(minutes=1) else timesince(moment, depth=1)


@register.filter
def ago(moment: datetime | None) -> str:
    return f"{age(moment)} ago".replace("under a minute ago", "just now") if moment else ""
