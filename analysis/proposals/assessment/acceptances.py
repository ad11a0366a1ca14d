"""Accepted findings: a written reason stands on its finding in later studies, until the finding gets worse."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from django.contrib.auth.models import User
from django.db.models import Q

from analysis.proposals.contents.inventory import real_name
from analysis.proposals.models import Acceptance, Proposal
from analysis.rf import results
from analysis.rf.inputs import Snapshot
from analysis.rf.paths.duty import duty_cycle
from analysis.rf.study import find_conflicts
from analysis.studies.models import Finding, Study
from analysis.studies.results.comparison import Extent, has_grown
from analysis.studies.results.storage import finding_key, load_conflicts


def accept_findings(proposal: Proposal, study: Study, reason: str, actor: User) -> None:
    """Store the reason on every conflict, past a cut too, and on the findings whose level could not be worked out."""
    conflicts = find_conflicts(study.snapshot) if study.conflicts_cut else load_conflicts(study).findings
    unrated = [row.as_result() for row in study.findings.filter(severity="warning", shortfall_db=None)]
    Acceptance.objects.bulk_create(
        (
            Acceptance(
                airport_id=proposal.airport_id,
                proposal=proposal,
                key=key,
                severity=finding.severity,
                shortfall_db=finding.shortfall_db,
                excess_db=finding.excess_db,
                probability=finding.probability,
                reason=reason,
                accepted_by=actor,
            )
            for finding in (*conflicts, *unrated)
            for key in {finding_key(finding), finding_key(_once_installed(finding))}
        ),
        batch_size=500,
    )


def standing_reasons(study: Study, findings: Sequence[Finding] | None = None) -> dict[str, Acceptance]:
    """By finding key, the reason that stands on each of these findings, or on each of the study's."""
    in_force = Acceptance.objects.filter(airport_id=study.airport_id).filter(
        Q(proposal__state__in=[Proposal.State.APPROVED, Proposal.State.INSTALLED]) | Q(proposal=study.proposal_id or 0)
    )
    keys = study.findings.values("key") if findings is None else [finding.key for finding in findings]
    in_force = in_force.filter(key__in=keys)
    by_key = defaultdict(list)
    for acceptance in in_force.select_related("accepted_by", "proposal").order_by("pk"):
        by_key[acceptance.key].append(acceptance)
    if not by_key:
        return {}
    rows = study.findings.filter(key__in=in_force.values("key")) if findings is None else findings
    return {
        finding.key: acceptance
        for finding in rows
        for acceptance in by_key.get(finding.key, ())
        if _covers(acceptance, finding, study)
    }


def _covers(accepted: Acceptance, finding: Finding, study: Study) -> bool:
    if finding.severity == "conflict" and accepted.severity != "conflict":
        return False
    if finding.mechanism == "combined" and study.proposal_id not in (None, accepted.proposal_id):
        return False  # its key names only the receiver, and another proposal's signals are other signals
    now, then = (Extent(one.excess_db, one.shortfall_db, one.probability) for one in (finding, accepted))
    if has_grown(finding.mechanism, now, then) and now.excess_db is not None and then.excess_db is None:
        now = now._replace(probability=_with_one_default_duty(finding.as_result(), study.snapshot))
    return not has_grown(finding.mechanism, now, then)


def _with_one_default_duty(finding: results.Finding, snapshot: Snapshot) -> float:
    """Its probability as engine 1.0 had it. That ATC has a default of its own makes no accepted finding worse."""
    criteria, names = snapshot.criteria, {source.station for source in finding.sources}
    as_then = replace(criteria, atc_duty_cycle=criteria.duty_cycle)
    probability = finding.probability
    for station in snapshot.stations:
        if station.name in names and (duty := duty_cycle(station, criteria)):
            probability *= duty_cycle(station, as_then) / duty
    return probability


def _once_installed(finding: results.Finding) -> results.Finding:
    sources = tuple(results.Source(real_name(name), coefficient) for name, coefficient in finding.sources)
    return replace(finding, victim=real_name(finding.victim), sources=sources)
