"""Texts that people write, and phrases that several parts of the workflow share."""

from collections.abc import Iterable, Mapping

from analysis.rf.inputs import Station
from analysis.studies.wording import channel_name, listed
from sites.errors import FieldErrors


def clean_text(text: str, field: str, max_length: int, *, needed: str = "") -> str:
    """Line breaks are kept. `needed` is the refusal of an empty text; without it, none is needed."""
    text = text.replace("\r\n", "\n").replace("\0", "").strip()
    if needed and not text:
        raise FieldErrors({field: needed})
    if len(text) > max_length:
        raise FieldErrors({field: f"It has {len(text):,} characters, and the limit is {max_length:,}."})
    return text


def pending_words(stations: Iterable[Station]) -> str:
    """All that a licensee is told of a rival's pending stations."""
    channels = sorted(set(map(channel_name, stations)))
    if not channels:
        return "a pending change"
    return f"{'a pending station' if len(channels) == 1 else 'pending stations'} on {listed(channels)} MHz"


def fitting_words(fitting: Mapping[str, str]) -> str:
    filters = fitting["filters"].replace("; ", " + ")
    parts = [filters and f"the filter {filters}", fitting["radio"] and f"a new radio, {fitting['radio']}"]
    return " and ".join(filter(None, parts))
