"""The report of a stored study, for one reader."""

import time
from dataclasses import replace

from django.contrib.auth.models import User
from django.db.models import Q
from django.http import HttpResponse
from django.utils import timezone
from django.utils.http import content_disposition_header

from analysis.attachments.models import Attachment
from analysis.baseline.standing import standing_of
from analysis.channels.networks import changing_networks
from analysis.proposals.assessment.clashes import clashes_seen_by, unchecked_reason
from analysis.proposals.models import Proposal
from analysis.remedies.models import RemedySearch
from analysis.remedies.services import default_search
from analysis.reports.models import ReportedStudy
from analysis.reports.report import study_report
from analysis.reports.sections.context import ReportContext
from analysis.reports.sections.ground import Picture
from analysis.reports.standing import by_and_on, standing_of_proposal
from analysis.rf.inputs import Snapshot
from analysis.rf.remedies import Remedies
from analysis.rf.results import StudyResult
from analysis.studies.display.access import disclosure_of
from analysis.studies.display.findings import Accepted, accepted_findings
from analysis.studies.display.wording import plural
from analysis.studies.models import Study
from analysis.studies.results.storage import finding_key, load_result
from analysis.studies.services import other_airports_changed
from sites.airports.models import Airport
from sites.base.jobs.runner import run_job
from sites.base.versions import StateError
from sites.roofs.layout import airport_layout
from sites.roofs.maps.base_map import runways_of
from sites.roofs.maps.pictures import ground_of, picture_at

# The remedies of a proposal, or of an airport up to this size, are quick enough to be sought while the reader waits.
QUICK_STATIONS = 60
LONGEST_WAIT_SECONDS = 10


def report_response(study: Study, user: User) -> HttpResponse:
    """Makes the PDF as a download, and marks the study so that it is never pruned."""
    if not study.is_done:
        raise StateError(f"A report needs a study that is done, and this one is {study.status}.")
    disclosure, result = disclosure_of(user, study), load_result(study)
    remedies = _remedies(study) if study.verdict == "conflicts" else None
    context = _report_context(study, result, user, is_full=disclosure.is_full)
    context = replace(context, cautions=[*context.cautions, *_network_cautions(user, disclosure.snapshot, remedies)])
    pdf = study_report(study.snapshot, result, remedies, disclosure=disclosure, context=context)
    ReportedStudy.objects.bulk_create([ReportedStudy(study=study)], ignore_conflicts=True)
    name = content_disposition_header(False, f"{study.airport.code}-study-{study.pk}.pdf")
    return HttpResponse(pdf, content_type="application/pdf", headers={"Content-Disposition": name})


def _network_cautions(user: User, snapshot: Snapshot, remedies: Remedies | None) -> list[str]:
    plans = remedies.plans if remedies else ()
    retuned = {measure.station for plan in plans for measure in plan.measures if measure.frequency_hz}
    return [
        ("" if one.given_up else "Under a plan that changes its frequency, ")
        + one.sentence
        + (f" They are: {'; '.join(airport.words for airport in one.airports)}." if one.airports else "")
        for one in changing_networks(user, snapshot, retuned)
    ]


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


def _report_context(study: Study, result: StudyResult, user: User, *, is_full: bool) -> ReportContext:
    airport, proposal, revision = study.airport, study.proposal, study.revision
    facts = [f"{airport.name}. Study {study.pk}, printed on {timezone.localdate().isoformat()}."]
    standing = standing_of_proposal(proposal, revision, study) if proposal and revision else None
    cautions = [*standing.cautions] if standing else []
    # An approval itself changes the records.
    if study.is_stale and (standing is None or standing.stage in ("waiting", "as_built")):
        cautions.append(f"{study.what_changed} has changed since this study was made.")
    if proposal and revision:
        state = proposal.state_label.lower()
        facts.append(f"Proposal “{proposal.title}” of {proposal.licensee}, revision {revision.number}. State: {state}.")
        if standing and standing.stage == "waiting":
            cautions += _clash_cautions(proposal, user)
    if other_airports_changed(study):
        cautions.append("The use of its channels at other airports has changed since this study was made.")
    if not is_full:
        facts.append("The applicant's copy: of other tenants' stations it shows what their antenna tags show.")
    runways = [(tuple(start), tuple(end)) for start, end in (one["ends"] for one in runways_of(airport))]
    return ReportContext(
        facts=facts,
        cautions=cautions,
        standing=standing,
        attachments=_attachments(proposal, user) if proposal else (),
        acceptances=_acceptances(study, result, user),
        filled_in=revision.assumed if revision else {},
        runways=runways,
        layout=airport_layout(airport),
        picture=_picture(airport),
        engine_version=study.engine_version,
        open_past_a_cut=() if proposal else _open_past_a_cut(study, result),
    )


def _picture(airport: Airport) -> Picture | None:
    stored = picture_at(airport)
    if stored is None or not stored.points:
        return None
    corner, step = ground_of(airport.origin, stored.points)
    return Picture(bytes(stored.content), corner, step, stored.opacity_percent / 100, stored.credit)


def _attachments(proposal: Proposal, user: User) -> list[tuple[str, ...]]:
    files = Attachment.objects.visible_to(user).filter(Q(proposal=proposal) | Q(inspection=proposal))
    return [
        (
            *(one.name, one.get_kind_display(), "Proposal" if one.proposal_id else "Inspection"),
            *(timezone.localdate(one.added_at).isoformat(), one.description),
        )
        for one in files.defer("thumbnail").order_by("pk")
    ]


def _acceptances(study: Study, result: StudyResult, user: User) -> dict[object, str]:
    accepted = accepted_findings(user, study)
    return {
        finding.key: _acceptance_words(one)
        for finding in (result.findings if accepted else ())
        if (one := accepted.get(finding_key(finding)))
    }


def _acceptance_words(accepted: Accepted) -> str:
    review = f", for review on {accepted.review_on.isoformat()}" if accepted.review_on else ""
    reason = f" Reason: {accepted.reason}" if accepted.reason else ""
    return f"accepted {by_and_on(accepted.by, accepted.at)}{review}.{reason}"


def _open_past_a_cut(study: Study, result: StudyResult) -> set[str]:
    standing = standing_of(study)
    if standing.may_hide_more:
        return {cut.victim for cut in result.cuts}
    return {conflict.victim for conflict in standing.open if not conflict.is_listed}


def _clash_cautions(proposal: Proposal, user: User) -> list[str]:
    """A study holds no other pending proposal, so its verdict alone could read as a false all-clear."""
    if count := len(clashes_seen_by(user, proposal)):
        return [f"It also clashes with {plural(count, 'other pending proposal')}, which this study leaves out."]
    return [reason] if (reason := unchecked_reason(proposal)) else []
