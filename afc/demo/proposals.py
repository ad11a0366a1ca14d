"""Made-up proposals for the demo's hub, at several points of a proposal's life."""

from typing import Any

from django.contrib.auth.models import User
from django.utils import timezone

from analysis.proposals.contents import Contents
from analysis.proposals.models import ClashCheck, Proposal
from analysis.proposals.services import concurrence, decisions, inspection
from analysis.proposals.services.correspondence import add_comment
from analysis.proposals.services.drafts import start_draft
from analysis.proposals.services.inspection import checklist_of
from analysis.proposals.services.submission import add_revision, submit_proposal
from analysis.studies.models import Study
from sites.base.jobs.runner import run_job
from sites.models import Airport, Delivery, Licensee, Mail

# name: MHz, watts, and feet east, north and up. Each stands on one of the hub's buildings.
_STATIONS = {
    "Bravo hangar": ("129.700", 10, -1950, 4650, 88),
    "Bravo de-icing": ("136.850", 5, -1000, -510, 53),
    "Bravo ramp": ("131.450", 10, -1000, 330, 53),
    "Bravo cargo": ("131.900", 10, 2620, -4680, 43),
    "Marlin freight desk": ("131.925", 10, 2690, -4680, 43),
    "Ember hangar": ("129.725", 10, -2020, 4650, 88),
    "Alpha gate A12": ("130.025", 10, -2020, 110, 53),
    "Lantern hangar fuelling": ("129.700", 25, -2300, 4340, 88),
}


def add_proposals(airport: Airport, coordinator: User, airline: User) -> None:
    """`airline` is a member of Bravo Airways. The coordinator enters the others' proposals, as they have no account."""
    mail_before, began = list(Mail.objects.values_list("pk", flat=True)), timezone.now()
    _add_settled(airport, coordinator, airline)
    _add_waiting(airport, coordinator, airline)
    bravo = Licensee.objects.get(name="Bravo Airways")
    unfinished = {"name": "Bravo crew room", "frequency_mhz": "129.950", "power_w": "5", "service": "local"}
    start_draft(airport, bravo, Contents(stations=[unfinished], before={}), actor=airline)
    for check in ClashCheck.objects.filter(airport=airport):
        run_job(ClashCheck, check.pk)
    Mail.objects.exclude(pk__in=mail_before).delete()  # nobody lives at these addresses
    Delivery.objects.filter(at__gte=began).delete()


def _add_settled(airport: Airport, coordinator: User, airline: User) -> None:
    """These change the inventory, so they come first: the waiting ones' studies must not be stale."""
    hangar = _submit(airport, "Bravo Airways", "Bravo hangar", airline)
    decisions.approve_proposal(
        hangar, actor=coordinator, study_id=hangar.study_id, reason="It stands well clear of the terminals."
    )
    answers = {item.key: "yes" for item in checklist_of(hangar)}
    inspection.save_inspection(hangar, answers, "A tidy installation.", actor=coordinator)
    inspection.pass_inspection(hangar, actor=coordinator)

    de_icing = _submit(airport, "Bravo Airways", "Bravo de-icing", airline)
    conditions = ["Mount the antenna on the north mast, clear of the spray."]
    reason = "It causes no conflict."
    decisions.approve_proposal(
        de_icing, actor=coordinator, study_id=de_icing.study_id, reason=reason, conditions=conditions
    )

    fuelling = _submit(airport, "Lantern Fuel", "Lantern hangar fuelling", coordinator)
    decisions.reject_proposal(fuelling, actor=coordinator, reason="Bravo Airways uses this channel 500 ft away.")


def _add_waiting(airport: Airport, coordinator: User, airline: User) -> None:
    ramp = _submit(airport, "Bravo Airways", "Bravo ramp", airline, power_w=25)
    decisions.request_changes(ramp, actor=coordinator, reason="25 W is too much for the ramp. Please use 10 W or less.")
    add_revision(ramp, Contents(stations=[_row("Bravo ramp")], note="Turned down to 10 W."), actor=airline)
    _study(ramp)
    add_comment(ramp, "We can pay for filters if that is what it takes.", actor=airline)
    concurrence.ask_neighbours(ramp, actor=airline)
    for request in ramp.concurrences.filter(lapsed=False)[:1]:
        comment = "Their station manager agreed by phone, if Bravo Airways fits the filters."
        concurrence.answer_request(request, "agreed", comment, actor=coordinator)

    # Each of these two passes alone.
    _submit(airport, "Bravo Airways", "Bravo cargo", airline)
    _submit(airport, "Marlin Freight", "Marlin freight desk", coordinator)
    # This one harms Bravo's hangar, so the airline is asked to concur.
    concurrence.ask_neighbours(_submit(airport, "Ember Air", "Ember hangar", coordinator), actor=coordinator)
    gate = _submit(airport, "Alpha Air", "Alpha gate A12", coordinator)
    decisions.request_changes(gate, actor=coordinator, reason="Keep at least 60 ft from the next antenna.")


def _row(name: str, **changes: Any) -> dict[str, Any]:
    row = dict(zip(("frequency_mhz", "power_w", "east_ft", "north_ft", "height_ft"), _STATIONS[name], strict=True))
    usual = {"service": "local", "coverage": "ramp", "cable": "LMR-400", "cable_length_ft": 50}
    return {"name": name, **usual, **row, **changes}


def _submit(airport: Airport, licensee: str, name: str, actor: User, **changes: Any) -> Proposal:
    contents = Contents(stations=[_row(name, **changes)])
    proposal = submit_proposal(airport, Licensee.objects.get(name=licensee), contents, actor=actor)
    _study(proposal)
    return proposal


def _study(proposal: Proposal) -> None:
    run_job(Study, proposal.study_id or 0)
    proposal.refresh_from_db()
