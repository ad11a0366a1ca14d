"""The report of a stored study, for one reader."""

import time

from django.contrib.auth.models import User
from django.http import HttpResponse
from django.utils import timezone
from django.utils.http import content_disposition_header

from analysis.dashboards.site_map import map_of
from analysis.papers.report import Occasion, study_report
from analysis.proposals.clashes import clashes_seen_by, unchecked_reason
from analysis.proposals.models import Proposal
from analysis.proposals.texts import fitting_words
from analysis.remedies.asking import default_search
from analysis.remedies.models import RemedySearch
from analysis.rf.remedies import Remedies
from analysis.studies.models import Study
from analysis.studies.stored import load_result
from analysis.studies.viewing import disclosure_of
from analysis.studies.wording import plural
from sites.jobs.running import run_job
from sites.versions import StateError

# The remedies of a proposal, or of an airport up to this size, are quick enough to be sought while the reader waits.
QUICK_STATIONS = 60
LONGEST_WAIT_SECONDS = 10


def report_response(study: Study, user: User) -> HttpResponse:
    if not study.is_done:
        raise StateError(f"A report needs a study that is done, and this one is {study.status}.")
    disclosure = disclosure_of(user, study)
    remedies = _remedies(study) if study.verdict == "conflicts" else None
    occasion = _occasion(study, user, is_full=disclosure.is_full)
    pdf = study_report(study.snapshot, load_result(study), remedies, disclosure=disclosure, occasion=occasion)
    name = content_disposition_header(False, f"{study.airport.code}-study-{study.pk}.pdf")
    return HttpResponse(pdf, content_type="application/pdf", headers={"Content-Disposition": name})


def _remedies(study: Study) -> Remedies | None:
    search = default_search(study)
    if search.is_pending and (study.proposal_id or len(study.snapshot.stations) <= QUICK_STATIONS):
        run_job(RemedySearch, search.pk)  # it does nothing if a worker was quicker
        search.refresh_from_db()
    deadline = time.monotonic() + LONGEST_WAIT_SECONDS
    while search.is_pending and time.monotonic() < deadline:
        time.sleep(0.2)
        search.refresh_from_db()
    return search.remedies


def _occasion(study: Study, user: User, *, is_full: bool) -> Occasion:
    airport, proposal, revision = study.airport, study.proposal, study.revision
    facts = [f"{airport.name}. Study {study.pk}, printed on {timezone.localdate().isoformat()}."]
    cautions, actions, conditions = [], [], []
    if proposal and revision:
        state = proposal.get_state_display().lower()
        facts.append(f"Proposal “{proposal.title}” of {proposal.licensee}, revision {revision.number}. State: {state}.")
        actions = [
            f"Give {fitting['station']} {fitting_words(fitting)}, as proposed: this study counts on it."
            for fitting in revision.fittings
        ]
        if proposal.study_id != study.pk:
            cautions.append("This is not the proposal's latest study.")
        else:
            cautions += _clash_cautions(proposal, user)
            conditions = [condition.text for condition in proposal.standing_conditions()]
    decision = study.decisions.filter(state__in=[Proposal.State.APPROVED, Proposal.State.REJECTED]).last()
    if decision:
        day = timezone.localdate(decision.at).isoformat()
        cautions.append(f"The proposal was {decision.state} on this study, on {day}.")
    elif study.is_stale:
        cautions.append("The airport's records have changed since this study was made.")
    if not is_full:
        facts.append("The applicant's copy: of other tenants' stations it shows what their antenna tags show.")
    runways = [(tuple(start), tuple(end)) for start, end in (one["ends"] for one in map_of(airport, ())["runways"])]
    return Occasion(
        facts=facts,
        cautions=cautions,
        actions=actions,
        conditions=conditions,
        runways=runways,
        engine_version=study.detail.engine_version,
    )


def _clash_cautions(proposal: Proposal, user: User) -> list[str]:
    """A study holds no other pending proposal, so its verdict alone could read as a false all-clear."""
    if count := len(clashes_seen_by(user, proposal)):
        return [f"It also clashes with {plural(count, 'other pending proposal')}, which this study leaves out."]
    return [reason] if (reason := unchecked_reason(proposal)) else []
