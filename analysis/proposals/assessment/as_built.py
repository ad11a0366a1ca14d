"""Whether work that was built otherwise than approved may pass, and in what it is worse than what was approved."""

from dataclasses import dataclass

from analysis.proposals.assessment.acceptances import standing_reasons
from analysis.proposals.assessment.readiness import doubt_of, guesses_of, unproven_claims
from analysis.proposals.contents.as_built import built_differences
from analysis.proposals.contents.differences import Difference
from analysis.proposals.models import Inspection, Proposal, Reservation
from analysis.rf.rules import is_must
from analysis.studies.display.wording import listed, plural
from analysis.studies.models import Finding, Study
from analysis.studies.results.storage import load_result


@dataclass(frozen=True, kw_only=True)
class AsBuilt:
    """What differs from the approval, and what its study says."""

    differences: dict[str, list[Difference]]  # by station
    study: Study
    blocker: str = ""  # why it cannot pass now
    objections: tuple[str, ...] = ()  # what is worse, and passes only with a written reason
    doubt: str = ""
    claims: tuple[str, ...] = ()  # flattering figures that the approval did not rest on

    @property
    def verdict(self) -> str | None:
        return None if self.blocker else self.study.verdict


def as_built_of(proposal: Proposal) -> AsBuilt | None:
    """Assess the work as built. None if it is all as approved."""
    inspection = Inspection.objects.filter(proposal=proposal).select_related("study__airport").first()
    if inspection is None or (study := inspection.study) is None:
        return None
    work = [one for one in proposal.reservations.select_related("station") if one.built]
    found = {one.after["name"]: built_differences(one) for one in work}
    if proposal.state != Proposal.State.APPROVED:
        return AsBuilt(differences=found, study=study)
    if blocker := _blocker(study):
        return AsBuilt(differences=found, study=study, blocker=blocker)
    approved = proposal.study or study
    objections = _objections(approved, study)
    fitted = [one.station for one in work if one.action == Reservation.Action.FIT]
    if names := [station.name for station in fitted if station.licensee_id != proposal.licensee_id]:
        objections.append(f"other work on a neighbour's station than was approved ({listed(names)})")
    known = unproven_claims(approved.snapshot)
    claims = tuple(claim for claim in unproven_claims(study.snapshot) if claim not in known)
    return AsBuilt(differences=found, study=study, objections=tuple(objections), doubt=doubt_of(study), claims=claims)


def _blocker(study: Study) -> str:
    if study.is_stale:
        return "The airport has changed since the study of what was built. Read the new study first."
    if study.is_pending:
        return "The study of what was built has not finished."
    return "" if study.is_done else f"What was built could not be studied. {study.error}"


def worse_conflicts(study: Study) -> list[Finding]:
    """List the conflicts on which no reason stands: those that are new, or have grown since they were accepted."""
    accepted = standing_reasons(study)
    return [finding for finding in study.findings.conflicts().order_by("rank") if finding.key not in accepted]


def _objections(approved: Study, built: Study) -> list[str]:
    then, now = (load_result(study, limit=0) for study in (approved, built))
    objections = []
    if worse := worse_conflicts(built):
        objections.append(f"{plural(len(worse), 'new or worse conflict')} (at {listed(one.victim for one in worse)})")
    elif built.conflicts_cut:
        objections.append("more conflicts than can be compared with the approval")
    if names := [name for name in now.on_taken_channel if name not in then.on_taken_channel]:
        objections.append(f"a channel that is taken ({listed(names)})")
    # What could not be worked out for the approval cannot be shown to be no worse.
    if not built.complete and (now.awaiting_position or now.left_out_rows or not now.excused):
        objections.append("an incomplete study")
    if now.to_locate:
        objections.append(f"a rough position that may hide a conflict ({listed(now.to_locate)})")
    objections += guesses_of(built)
    failed_then, failed_now = (
        {(check.rule, check.station) for check in result.checks if check.result == "fail" and is_must(check)}
        for result in (then, now)
    )
    if failed_now - failed_then:
        objections.append("a required installation rule unmet")
    return objections
