"""What a worker does with a study."""

from analysis.rf.errors import StudyError
from analysis.rf.results import StudyResult
from analysis.rf.study import run_study
from analysis.studies.models import Study
from analysis.studies.stored import store_result
from sites.errors import InputError
from sites.jobs.running import Progress


def compute(study: Study, progress: Progress) -> StudyResult:
    try:
        return run_study(study.snapshot, progress=progress)
    except StudyError as error:
        raise InputError(str(error)) from error


def store(study: Study, result: StudyResult) -> None:
    store_result(study, result)
