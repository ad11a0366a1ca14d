"""The background job that checks an airport's waiting proposals against each other for clashes."""

from django.db import transaction

from analysis.proposals.assessment.clashes import find_clashes, pending_proposals
from analysis.proposals.contents.inventory import Inventory
from analysis.proposals.contents.snapshots import baseline_snapshot
from analysis.proposals.models import WAITING, Clash, ClashCheck
from analysis.proposals.services.correspondence import tell_of_clashes
from sites.base.jobs.runner import Progress


def compute(check: ClashCheck, progress: Progress) -> list[Clash]:
    with transaction.atomic():
        check.airport.lock()
        inventory = Inventory(check.airport)
        today, proposals = baseline_snapshot(inventory), pending_proposals(inventory)
    return find_clashes(today, proposals, progress)


def store(check: ClashCheck, clashes: list[Clash]) -> None:
    """Replace the airport's clashes, unless a later check has finished first."""
    check.airport.lock()
    checks = ClashCheck.objects.filter(airport=check.airport)
    if checks.filter(pk__gt=check.pk, status=ClashCheck.Status.DONE).exists():
        return
    stored = Clash.objects.filter(revision__proposal__airport=check.airport)
    known = {_pair(clash) for clash in stored.select_related("revision", "other")}
    if known:
        stored.delete()
    if clashes:
        Clash.objects.bulk_create(clashes, batch_size=500)
        found = stored.select_related("revision__proposal__licensee", "other__proposal__licensee")
        waiting = found.filter(revision__proposal__state__in=WAITING, other__proposal__state__in=WAITING)
        tell_of_clashes(check.airport, [clash for clash in waiting if _pair(clash) not in known])
    checks.filter(pk__lt=check.pk, status__in=[ClashCheck.Status.DONE, ClashCheck.Status.FAILED]).delete()


def _pair(clash: Clash) -> tuple[int, int, bool]:
    """Two proposals are told once, however often they are revised. A clash of names that becomes a conflict is news."""
    return clash.revision.proposal_id, clash.other.proposal_id, bool(clash.unnamed)
