"""Figures as people read them. These filters are in every template."""

from django import template

from sites.values import format_channel, format_mhz

register = template.Library()
register.filter("channel", format_channel)
register.filter("mhz", format_mhz)


@register.filter
def db(value: float | None) -> str:
    """A tenth of a decibel, with a true minus sign."""
    return "–" if value is None else f"{value:z.1f}".replace("-", "−")


@register.filter
def figure(value: float | None) -> str:
    """Watts, feet and their like, without float noise."""
    return "–" if value is None else f"{value:z,.2f}".rstrip("0").rstrip(".").replace("-", "−")


@register.filter
def spaced(identifier: str) -> str:
    return identifier.replace("_", " ")
