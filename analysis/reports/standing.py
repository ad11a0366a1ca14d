"""Where a stored study stands in its proposal's life: the decision on it, and what follows from that."""

from collections.abc import Iterator
from datetime import datetime

from django.utils import timezone

from analysis.proposals.assessment.as_built import AsBuilt, as_built_of
from analysis.proposals.assessment.statement import Statement, statement_of
from analysis.proposals.models import Concurrence, Decision, Proposal, Revision
from analysis.proposals.wording import state_sentence
from analysis.reports.sections.context import Stage, Standing
from analysis.studies.display.wording import listed
from analysis.studies.models import Study

State = Proposal.State
_RULINGS: dict[str, str] = {
    State.APPROVED: "approved",
    State.REJECTED: "rejected",
    State.CHANGES_REQUESTED: "sent back for changes",
}
_STAGES: dict[str, Stage] = {
    State.SUBMITTED: "waiting",
    State.CHANGES_REQUESTED: "waiting",
    State.APPROVED: "approved",
    State.INSTALLED: "done",
}


def standing_of_proposal(proposal: Proposal, revision: Revision, study: Study) -> Standing:
    statement, built = statement_of(proposal, study), as_built_of(proposal)
    is_latest = proposal.study_id == study.pk
    # Until its inspection passes, a study as built hangs on the approved revision.
    is_as_built = revision.study_id is not None and study.pk > revision.study_id
    its_own = built if built and built.study.pk == study.pk else None
    stage: Stage = _STAGES.get(proposal.state, "ended")
    if its_own and stage == "approved":
        stage = "as_built"
    elif not is_latest:
        stage = "superseded"
    conditions = [] if stage in ("ended", "superseded") else proposal.standing_conditions()
    if built and stage == "as_built":  # a plan's conditions lapse with other work
        conditions = [condition for condition in conditions if condition.revision_id is None]
    return Standing(
        stage=stage,
        headline=_headline(proposal, study, stage, is_as_built=is_as_built),
        statement=statement,
        decisions=list(_decisions(proposal, study, stage)),
        steps=list(_steps(proposal, revision, statement, stage, built)),
        conditions=[one.text for one in sorted(conditions, key=lambda one: one.revision_id is not None)],
        as_built=[
            f"{name}: {one.label} {one.after or 'none'} (approved: {one.before or 'none'})."
            for name, its in (its_own.differences if its_own else {}).items()
            for one in its
        ],
        cautions=[f"The work was built otherwise than approved. Study {built.study.pk} is of what was built."]
        if built and not is_as_built and not its_own
        else [],
    )


def by_and_on(actor: object, at: datetime) -> str:
    return f"{f'by {actor} ' if actor else ''}on {timezone.localdate(at).isoformat()}"


def _headline(proposal: Proposal, study: Study, stage: Stage, *, is_as_built: bool) -> str:
    if stage == "as_built":
        return "As built: differs from the approval, and has not passed inspection"
    if stage == "superseded":
        return f"Superseded: not the proposal's {'standing study as built' if is_as_built else 'latest study'}"
    if stage == "waiting":
        lead = "Not decided yet" if proposal.state == State.SUBMITTED else proposal.state_label
        return f"{lead}, and this study is out of date" if study.is_stale else lead
    if stage == "approved":
        return f"Approved{' in spite of conflicts' * (study.verdict == 'conflicts')}, inspection still to pass"
    return f"{proposal.state_label}: the work has passed its inspection" if stage == "done" else proposal.state_label


def _decisions(proposal: Proposal, study: Study, stage: Stage) -> Iterator[str]:
    """The step that ended or completed it, and then the coordinator's ruling."""
    decisions = list(proposal.decisions.select_related("actor", "revision"))
    if decisions and (last := decisions[-1]).state == proposal.state and last.state not in (*_RULINGS, State.SUBMITTED):
        since = f"The proposal has since been {last.state_label.lower()},"
        lead = "The work passed its inspection, confirmed" if last.state == State.INSTALLED else since
        yield _with_reason(f"{lead} {by_and_on(last.actor, last.at)}.", last)
    rulings = [one for one in decisions if one.state in _RULINGS]
    if stage == "superseded" or proposal.state == State.SUBMITTED:
        rulings = [one for one in rulings if one.study_id == study.pk]
    for one in rulings[-1:]:
        basis = f" on {'this' if one.study_id == study.pk else 'another'} study" if one.study_id else ""
        yield _with_reason(f"The proposal was {_RULINGS[one.state]}{basis}, {by_and_on(one.actor, one.at)}.", one)


def _with_reason(sentence: str, decision: Decision) -> str:
    return f"{sentence} Reason: {decision.reason}" if decision.reason else sentence


def _steps(
    proposal: Proposal, revision: Revision, statement: Statement, stage: Stage, built: AsBuilt | None
) -> Iterator[str]:
    if stage == "superseded":
        yield f"Do not act on this report. Read that of study {built.study.pk if built else proposal.study_id}."
    elif stage == "ended":
        yield f"No work is to be done on this report. {state_sentence(revision.kind, proposal.state)}".strip()
    elif stage == "as_built" and built:
        over = f"Passing it takes a written reason for {listed(built.objections, most=6)}." if built.objections else ""
        yield f"The coordinator inspects the work as built. {built.blocker or over}".strip()
    elif stage == "approved":
        lead = "Ask" if built else "Do the work as approved, then ask"
        yield f"{lead} for the inspection, if that has not been done. {state_sentence(revision.kind, proposal.state)}"
    elif stage == "waiting":
        is_sent_back = proposal.state == State.CHANGES_REQUESTED
        turn = f"{proposal.licensee} is to revise the proposal" if is_sent_back else "The coordinator is to decide"
        yield f"{turn}. Start no work before an approval."
        if owners := listed(item.owner or f"the owner of {item.station}" for item in statement.unagreed):
            yield f"Get the agreement of {owners} to the work on their radios, or the coordinator's written reason."
        unasked = (one for one in statement.concurrences if not one.asked and one.answer == Concurrence.Answer.PENDING)
        if names := listed(one.licensee.name for one in unasked):
            yield f"Once the proposal is ready, ask {names} to agree."
