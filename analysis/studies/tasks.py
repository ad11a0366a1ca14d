"""Runs a study in a worker, and stores its result."""

from dataclasses import replace
from typing import NamedTuple

from analysis.rf.results import StudyResult
from analysis.rf.study import find_conflicts, run_study
from analysis.studies.display.wording import listed, payers_of, verdict_sentence
from analysis.studies.hooks import FollowUp, proposal_hooks
from analysis.studies.models import Study
from analysis.studies.results.comparison import hidden_below_db
from analysis.studies.results.storage import PackedResult, pack_result, store_packed
from analysis.studies.services import as_input_error
from sites.base.jobs.runner import Progress


class Outcome(NamedTuple):
    packed: PackedResult
    follow_up: FollowUp | None = None


def compute(study: Study, progress: Progress) -> Outcome:
    with as_input_error():
        result = run_study(study.snapshot, progress=progress)
        if study.revision_id:
            return _of_a_proposal(study, result, progress)
        recount = proposal_hooks().prepare_recount(study, result, progress)
    return _of_an_airport(study, result)._replace(follow_up=recount)


def store(study: Study, outcome: Outcome) -> None:
    store_packed(study, outcome.packed)
    if outcome.follow_up:
        outcome.follow_up()


def _of_a_proposal(study: Study, result: StudyResult, progress: Progress) -> Outcome:
    """Who is asked to concur, and who pays, must not depend on where a list was cut."""
    conflicts = kept = tuple(finding for finding in result.findings if finding.severity == "conflict")
    if hidden_below_db(result.findings, result.cuts):
        conflicts = find_conflicts(study.snapshot, progress=lambda _: progress(1.0))
    shown = payers_of(kept)
    if hidden := [payer for payer in payers_of(conflicts) if payer not in shown]:
        note = f"Conflicts past the cut of their lists are also for {listed(hidden, most=20)} to fix."
        result = replace(result, notes=(*result.notes, note))
    packed = pack_result(study, result, verdict_sentence(study.snapshot, result, hidden), hidden)
    return Outcome(packed, proposal_hooks().prepare_follow_up(study, result, conflicts))


def _of_an_airport(study: Study, result: StudyResult) -> Outcome:
    """Its snapshot is the inventory, which takes approved work on a standing station only at the inspection."""
    if names := proposal_hooks().stations_under_work(study.airport):
        note = f"The approved work on {listed(names, most=8)} is not counted until it passes its inspection."
        result = replace(result, notes=(*result.notes, note))
    return Outcome(pack_result(study, result, verdict_sentence(study.snapshot, result)))
