"""What a worker does with a study."""

from analysis.proposals.concurrence import ask_to_concur
from analysis.rf.errors import StudyError
from analysis.rf.study import run_study
from analysis.studies.models import Study
from analysis.studies.storing import PackedResult, pack_result, store_packed
from sites.errors import InputError
from sites.jobs.running import Progress


def compute(study: Study, progress: Progress) -> PackedResult:
    try:
        return pack_result(study, run_study(study.snapshot, progress=progress))
    except StudyError as error:
        raise InputError(str(error)) from error


def store(study: Study, packed: PackedResult) -> None:
    store_packed(study, packed)
    if study.proposal_id:
        ask_to_concur(study)
