"""Phrases that several parts of the workflow share."""

from collections.abc import Iterable, Mapping, Sequence

from analysis.proposals.models.proposal import Kind
from analysis.rf.inputs import Station
from analysis.studies.display.wording import channel_name, listed
from sites.errors import FieldErrors

_APPROVED: dict[Kind, str] = {
    "addition": "It may go on the air once the work has passed its inspection.",
    "change": "The change may be put to use once the work has passed its inspection.",
    "removal": "It may be taken off the air. Studies count it until an inspection confirms that.",
    "mixed": "What is new or changed may be put to use once all the work has passed its inspection.",
}
_DONE: dict[Kind, str] = {
    "addition": "It has passed its inspection, and the inventory holds it as built.",
    "change": "It has passed its inspection, and the inventory holds the change.",
    "removal": "The inspection confirmed that it is off the air, and no study counts it any more. "
    "The guidelines ask that a disused antenna and its cable come down.",
    "mixed": "The work has passed its inspection, and the inventory holds it as done.",
}
_WITHDRAWN = "Nothing is reserved for it."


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


def fitting_key(fitting: Mapping[str, str]) -> str:
    """What a request to concur files this work under."""
    return f"{fitting['station']}: {fitting_words(fitting)}"


def cost_words(payers: Sequence[str]) -> str:
    """Such as "Bravo Airways pays", or "Bravo Airways and Alpha Air share the cost"."""
    return f"{listed(payers, most=20)} {'pays' if len(payers) == 1 else 'share the cost'}"


def state_sentence(kind: Kind, state: str) -> str:
    """What a decided state means for this kind of work. Empty where the state says it all."""
    if state == "decommissioned":
        return "Its removals were done already." if kind == "removal" else "Its stations are off the air."
    return {"approved": _APPROVED[kind], "installed": _DONE[kind], "withdrawn": _WITHDRAWN}.get(state, "")


def titled_list(title: str, lines: Sequence[str]) -> str:
    """A paragraph of a mail. Empty where there is nothing to list."""
    return "\n".join([f"{title}:", *(f"- {line}" for line in lines)]) if lines else ""
