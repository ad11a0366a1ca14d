"""Figures as people read them, on pages and on paper alike."""

import re

from sites.base.values import format_number

_LONG_FEET = re.compile(r"-?[0-9]+\.[0-9]{3,}(?=( ft)?$)")


def decibels(value: float | None) -> str:
    """Write a level to a tenth of a decibel, with a true minus sign."""
    return "–" if value is None else f"{value:z.1f}".replace("-", "−")


def figure(value: float | None, places: int = 2) -> str:
    """Write watts, feet and their like, without float noise."""
    if value is None:
        return "–"
    text = f"{value:z,.{places}f}".replace("-", "−")
    return text.rstrip("0").rstrip(".") if places else text


def shown_cell(name: str, text: str) -> str:
    """Round a field's text as `figure` would, if it is in feet: a length typed in metres is kept to four places."""
    found = _LONG_FEET.match(text) if name.endswith("_ft") else None
    return f"{format_number(float(found[0]), 2)}{text[found.end() :]}" if found else text


def shown_change(name: str, before: str, after: str) -> tuple[str, str]:
    """Round both sides of a change like `shown_cell`, unless that would hide it."""
    old, new = shown_cell(name, before), shown_cell(name, after)
    return (before, after) if old == new else (old, new)
