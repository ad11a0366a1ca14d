"""Studying all airports again: a job for each, in the batch lane."""

from django.contrib.auth.models import User
from django.db import transaction

from analysis.studies.models import Study
from analysis.upkeep.models import RoundTurn, StudyRound
from analysis.upkeep.routine import airports_to_study, routine_study
from sites.base.jobs.models import Job
from sites.base.jobs.running import Progress, run_job
from sites.people.access import access_of, require


@transaction.atomic
def start_round(actor: User | None) -> StudyRound:
    """A round of the actor's airports, or of all with no actor. One of theirs that is under way is given instead."""
    airports = airports_to_study()
    if actor is not None:
        access = access_of(actor)
        require(access.is_coordinator, "Only a coordinator may study airports again.")
        User.objects.select_for_update(no_key=True).get(pk=actor.pk)  # so a double click starts one round
        if not access.is_administrator:
            airports = airports.filter(pk__in=access.coordinated_airport_ids)
    latest = StudyRound.objects.filter(requested_by=actor).order_by("pk").last()
    if latest and latest.is_pending:
        return latest
    airport_ids = list(airports.values_list("pk", flat=True))
    study_round = StudyRound.objects.create(requested_by=actor, airport_count=len(airport_ids))
    # The sweeper sends them, so the request does not wait on the broker a thousand times.
    turns = (RoundTurn(round=study_round, airport_id=pk, lane=Job.Lane.BATCH) for pk in airport_ids)
    RoundTurn.objects.bulk_create(turns, batch_size=500)
    return study_round


def compute(turn: RoundTurn, progress: Progress) -> None:
    """All of a turn's work is written, so it is all in `store`."""


def store(turn: RoundTurn, outcome: None) -> None:
    turn.study = study = routine_study(turn.airport, Job.Lane.BATCH)
    turn.save(update_fields=["study"])
    # Its own message stands behind the whole round. Running it now keeps the snapshot fresh and the progress even.
    transaction.on_commit(lambda: run_job(Study, study.pk))
