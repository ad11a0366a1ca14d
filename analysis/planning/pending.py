"""The waiting proposals that ask for a channel which a search offers. No search counts them."""

from collections.abc import Collection, Iterable

from analysis.proposals.models import Proposal
from sites.models import Airport
from sites.people.access import Viewer


def proposals_on_channels(
    user: Viewer, airport: Airport, channels: Collection[str], but: Iterable[Proposal | None] = ()
) -> list[tuple[str, Proposal]]:
    """Each channel's name with a proposal for it. Only those that the user may see, so a rival's stays private."""
    waiting = Proposal.objects.visible_to(user).waiting().filter(airport=airport).select_related("revision")
    return [
        (channel, proposal)
        for proposal in waiting.exclude(pk__in=[one.pk for one in but if one]).order_by("pk")
        for channel in channels
        if proposal.revision and any(row.get("frequency_mhz") == channel for row in proposal.revision.stations)
    ]
