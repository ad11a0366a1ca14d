"""Runs a study in a worker, and stores its result."""

from dataclasses import replace
from typing import NamedTuple

from analysis.proposals.concurrence import ask_to_concur
from analysis.proposals.mail import tell_of_a_new_answer
from analysis.proposals.models import Reservation, Revision
from analysis.proposals.stakes import Stake, stakes_in
from analysis.rf.results import StudyResult
from analysis.rf.study import find_conflicts, run_study
from analysis.studies.display.wording import listed, payers_of
from analysis.studies.models import Study
from analysis.studies.results.cuts import hidden_below_db
from analysis.studies.results.storage import PackedResult, pack_result, store_packed
from analysis.studies.services import as_input_error
from sites.base.jobs.runner import Progress


class Outcome(NamedTuple):
    packed: PackedResult
    stakes: dict[str, Stake]


def compute(study: Study, progress: Progress) -> Outcome:
    with as_input_error():
        result = run_study(study.snapshot, progress=progress)
        if study.revision:
            return _of_a_proposal(study, study.revision, result, progress)
    return _of_an_airport(study, result)


def store(study: Study, outcome: Outcome) -> None:
    store_packed(study, outcome.packed)
    if study.proposal_id:
        ask_to_concur(study, outcome.stakes)
        tell_of_a_new_answer(study)


def _of_a_proposal(study: Study, revision: Revision, result: StudyResult, progress: Progress) -> Outcome:
    """Who is asked to concur, and who pays, must not depend on where a list was cut."""
    conflicts = kept = tuple(finding for finding in result.findings if finding.severity == "conflict")
    if hidden_below_db(result.findings, result.cuts):
        conflicts = find_conflicts(study.snapshot, progress=lambda _: progress(1.0))
    shown = payers_of(kept)
    if hidden := [payer for payer in payers_of(conflicts) if payer not in shown]:
        note = f"Conflicts past the cut of their lists are also for {listed(hidden, most=20)} to fix."
        result = replace(result, notes=(*result.notes, note))
    packed = pack_result(study, result, payers_past_the_cut=hidden)
    return Outcome(packed, stakes_in(study.snapshot, conflicts, revision.fittings))


def _of_an_airport(study: Study, result: StudyResult) -> Outcome:
    """Its snapshot is the inventory, which takes approved work on a standing station only at the inspection."""
    work = Reservation.objects.awaiting_inspection(study.airport).exclude(action=Reservation.Action.ADD)
    if names := list(work.values_list("station__name", flat=True)):
        note = f"The approved work on {listed(names, most=8)} is not counted until it passes its inspection."
        result = replace(result, notes=(*result.notes, note))
    return Outcome(pack_result(study, result), {})
