"""The rules of the queue. tests/faults shows them with real processes."""

import time
from datetime import timedelta

import pytest
from django.db import OperationalError
from django.utils import timezone

from analysis.models import Study
from analysis.studies import tasks
from analysis.studies.services import study_airport
from sites.base.jobs import maintenance
from sites.base.jobs.runner import run_job


def ago(**span):
    return timezone.now() - timedelta(**span)


@pytest.fixture
def study(ex1):
    return study_airport(ex1)


def state(study):
    return Study.objects.values_list("status", "attempts").get(pk=study.pk)


@pytest.mark.django_db(transaction=True)
def test_a_job_that_reports_no_progress_still_beats(study, settings, monkeypatch):
    settings.AFC_LOST_SECONDS = 0.5
    compute, beats = tasks.compute, set()

    def silent(study, progress):
        for _ in range(600):
            beats.add(Study.objects.get().heartbeat_at)
            if len(beats) > 1:
                break
            time.sleep(0.05)
        return compute(study, lambda fraction: None)

    monkeypatch.setattr(tasks, "compute", silent)
    run_job(Study, study.pk)
    assert len(beats) == 2


def test_an_attempt_that_was_given_up_for_lost_stores_nothing(study, monkeypatch):
    compute = tasks.compute

    def overtaken(study, progress):
        Study.objects.update(status="queued")  # by another host's sweeper
        return compute(study, progress)

    monkeypatch.setattr(tasks, "compute", overtaken)
    run_job(Study, study.pk)
    assert state(study) == ("queued", 1)
    assert Study.objects.get().verdict == ""


def test_a_job_that_runs_in_this_process_is_not_taken_for_lost(study, monkeypatch):
    compute = tasks.compute

    def locked_out(study, progress):
        Study.objects.update(heartbeat_at=ago(hours=1))
        maintenance.requeue_lost_jobs()
        return compute(study, progress)

    monkeypatch.setattr(tasks, "compute", locked_out)
    run_job(Study, study.pk)
    assert state(study) == ("done", 1)


def test_a_failure_while_storing_leaves_no_part_of_the_result(study, monkeypatch):
    store = tasks.store
    monkeypatch.setattr(tasks, "store", lambda *args: store(*args) or 1 / 0)
    run_job(Study, study.pk)
    study.refresh_from_db()
    assert (study.status, study.verdict, study.detail.outcome) == ("failed", "", {})


def test_losing_the_database_does_not_fail_the_job(study, monkeypatch):
    def cut_off(*_):
        raise OperationalError

    monkeypatch.setattr(tasks, "store", cut_off)
    run_job(Study, study.pk)
    assert state(study) == ("running", 1)


@pytest.mark.parametrize(
    ("silent_seconds", "attempts", "status"),
    [(5, 1, "running"), (60, 1, "queued"), (60, 2, "queued"), (60, 3, "failed")],
)
def test_a_silent_job_is_queued_again_up_to_the_cap(study, silent_seconds, attempts, status):
    Study.objects.update(status="running", attempts=attempts, heartbeat_at=ago(seconds=silent_seconds))
    maintenance.requeue_lost_jobs()
    assert state(study) == (status, attempts)


@pytest.mark.parametrize(
    ("sent_seconds_ago", "messages_waiting", "sent_again"),
    [(None, 9, True), (-60, 0, False), (30, 0, True), (30, 9, False), (900, 9, True)],
)
def test_a_job_is_sent_again_only_when_its_message_seems_lost(
    study, monkeypatch, sent_seconds_ago, messages_waiting, sent_again
):
    sent = []
    monkeypatch.setattr(maintenance, "waiting_messages", lambda: {"interactive": messages_waiting, "batch": 0})
    monkeypatch.setattr(maintenance, "publish", lambda *message: sent.append(message) or True)
    Study.objects.update(sent_at=sent_seconds_ago and ago(seconds=sent_seconds_ago))
    maintenance.resend_queued_jobs()
    assert sent == [("analysis.Study", study.pk, "interactive")] * sent_again
