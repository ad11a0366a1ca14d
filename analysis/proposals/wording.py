"""Phrases that several parts of the workflow share."""

from collections.abc import Iterable, Mapping

from analysis.rf.inputs import Station
from analysis.studies.display.wording import channel_name, listed
from sites.errors import FieldErrors


def refusal_text(error: Exception) -> str:
    """Word an error for a page, without the API's names for its fields."""
    if isinstance(error, FieldErrors):
        return " ".join(message for messages in error.errors.values() for message in messages)
    return str(error)


def pending_words(stations: Iterable[Station]) -> str:
    """Describe pending stations by their channels, which is all that a licensee is told of a rival's."""
    channels = sorted(set(map(channel_name, stations)))
    if not channels:
        return "a pending change"
    return f"{'a pending station' if len(channels) == 1 else 'pending stations'} on {listed(channels)} MHz"


def fitting_words(fitting: Mapping[str, str]) -> str:
    filters = fitting["filters"].replace("; ", " + ")
    parts = [filters and f"the filter {filters}", fitting["radio"] and f"a new radio, {fitting['radio']}"]
    return " and ".join(filter(None, parts))
