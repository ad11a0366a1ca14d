"""The parts of other subjects' pages that tell of a channel at other airports."""

from collections.abc import Iterable
from typing import Any

from django import template

from analysis.channels.networks import changing_networks, networked_channels
from analysis.channels.wording import REUSE_BASIS, by_station_and_channel
from analysis.rf.inputs import Snapshot
from analysis.rf.remedies import Measure
from analysis.rf.results import Reuse

register = template.Library()


@register.inclusion_tag("channels/other_airports.html")
def other_airports(warnings: Iterable[Reuse]) -> dict[str, Any]:
    """A study's warnings, folded. Give it those that the reader may see."""
    return {"lines": by_station_and_channel(warnings), "basis": REUSE_BASIS}


@register.inclusion_tag("channels/networks.html", takes_context=True)
def networks_left(context: template.Context, snapshot: Snapshot) -> dict[str, Any]:
    """The networked channels that a proposal gives up."""
    may_leave = any(one.network for one in snapshot.replaced)
    return {"networks": changing_networks(context["user"], snapshot) if may_leave else ()}


@register.inclusion_tag("channels/networks.html", takes_context=True)
def network_retuned(context: template.Context, snapshot: Snapshot, measure: Measure) -> dict[str, Any]:
    """The networked channel that a plan's measure gives up."""
    found = networked_channels(context["user"], snapshot) if measure.frequency_hz else ()
    return {"networks": [one for one in found if one.station == measure.station and not one.given_up]}
