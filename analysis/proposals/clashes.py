"""The clashes that analysis.proposals.joint_study found, as each reader may see them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from analysis.proposals.joint_study import Told
from analysis.proposals.models import Clash, Proposal
from sites.base.jobs.models import PENDING
from sites.people.access import Viewer, access_of


@dataclass(frozen=True)
class ClashView:
    """A clash as one reader may see it. `other` is None where it is a rival's."""

    other: Proposal | None
    sentences: list[str]


def clashes_seen_by(user: Viewer, proposal: Proposal) -> list[ClashView]:
    if not proposal.is_waiting:
        return []
    rows = Clash.objects.current().filter(revision=proposal.revision).select_related("other__proposal__licensee")
    return list(
        disclosed(user, proposal.airport_id, ((row.other.proposal, Told(row.named, row.unnamed)) for row in rows))
    )


def disclosed(user: Viewer, airport_id: int, clashes: Iterable[tuple[Proposal, Told]]) -> Iterator[ClashView]:
    access = access_of(user)
    for other, told in clashes:
        if access.oversees(airport_id):
            yield ClashView(other, told.named)
        elif access.speaks_for(other.licensee_id):
            # A third party to the conflict may be a rival's, so even here the sentences stay unnamed.
            yield ClashView(other, told.unnamed or ["Both add, change or remove a station of one name."])
        elif told.unnamed:
            yield ClashView(None, told.unnamed)


def is_being_checked(proposal: Proposal) -> bool:
    return proposal.is_waiting and proposal.airport.clash_checks.filter(status__in=PENDING).exists()


def unchecked_reason(proposal: Proposal) -> str:
    """Why "no clash" cannot be said of a waiting proposal yet, or "" if it can."""
    if is_being_checked(proposal):
        return "It is still being checked against the other pending proposals."
    check = proposal.airport.clash_checks.order_by("pk").last() if proposal.is_waiting else None
    if check is None or not check.error or not proposal.airport.proposals.waiting().exclude(pk=proposal.pk).exists():
        return ""
    return f"It could not be checked against the other pending proposals. {check.error}"
