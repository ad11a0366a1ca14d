"""Takes an airport's turn in a round of studies, in a worker."""

from django.db import transaction

from analysis.studies.models import Study
from analysis.upkeep.models import RoundTurn
from analysis.upkeep.services import routine_study
from sites.base.jobs.models import Job
from sites.base.jobs.runner import Progress, run_job


def compute(turn: RoundTurn, progress: Progress) -> None:
    """Does nothing: all of a turn's work is writing, which belongs in `store`."""


def store(turn: RoundTurn, outcome: None) -> None:
    turn.study = study = routine_study(turn.airport, Job.Lane.BATCH)
    turn.save(update_fields=["study"])
    # Its own message stands behind the whole round. Running it now keeps the snapshot fresh and the progress even.
    transaction.on_commit(lambda: run_job(Study, study.pk))
