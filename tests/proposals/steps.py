"""Short ways through a proposal's life at EX1, where A (130.400) stands at the origin, 30 ft up."""

from analysis.proposals.contents import Contents
from analysis.proposals.models import Proposal
from analysis.proposals.services import decisions, inspection
from analysis.proposals.services.inspection import checklist_of
from analysis.proposals.services.studies import restudy_if_stale
from analysis.proposals.services.submission import add_revision, submit_proposal
from sites.models import Airport, Licensee
from tests.helpers import run_jobs

# Far from everything, on a channel whose products hit nobody.
QUIET = {"name": "Q", "frequency_mhz": "136.500", "power_w": 5, "east_ft": 9000, "north_ft": 0, "height_ft": 30}
# As quiet by itself, but 60 ft and 50 kHz from Q.
BESIDE_QUIET = QUIET | {"name": "Secret", "frequency_mhz": "136.550", "east_ft": 9060}


def fresh(proposal):
    return Proposal.objects.get(pk=proposal.pk)


def submit(user, *rows, licensee=None, study=True, ask=True, **contents):
    owner = Licensee.objects.get(name=licensee) if licensee else user.roles.get().licensee
    airport = Airport.objects.get(code="EX1")
    proposal = submit_proposal(airport, owner, Contents(stations=rows, **contents), actor=user, ask_neighbours=ask)
    if study:
        run_jobs()
    return fresh(proposal)


def revise(user, proposal, *rows, ask=True, **contents):
    add_revision(proposal, Contents(stations=rows, **contents), actor=user, ask_neighbours=ask)
    run_jobs()
    return fresh(proposal)


def studied_again(proposal):
    restudy_if_stale(proposal)
    run_jobs()
    return fresh(proposal)


def approve(coordinator, proposal, reason="Accepted for the test.", **options):
    decisions.approve_proposal(proposal, actor=coordinator, study_id=fresh(proposal).study_id, reason=reason, **options)
    return fresh(proposal)


def install(coordinator, proposal):
    inspection.save_inspection(proposal, {item.key: "yes" for item in checklist_of(proposal)}, "", actor=coordinator)
    inspection.pass_inspection(proposal, actor=coordinator)
    return fresh(proposal)


def put_on_air(coordinator, user, *rows):
    return install(coordinator, approve(coordinator, submit(user, *rows)))


def conflicts(study):
    """The excess by (mechanism, victim)."""
    found = study.findings.filter(severity="conflict").order_by("-rank")
    return {(finding.mechanism, finding.victim): round(finding.excess_db, 1) for finding in found}


def station(name):
    return Airport.objects.get(code="EX1").transmitters.whole().filter(name=name).latest("pk")
