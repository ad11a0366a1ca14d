"""The quick ways to write widgets, rows and pages, and to answer a poll, each against the plain way."""

import threading
from contextlib import contextmanager
from datetime import timedelta
from time import monotonic

import pytest
from django import forms
from django.core.paginator import Paginator
from django.db import connection, connections
from django.forms.renderers import DjangoTemplates
from django.test.html import parse_html
from django.utils import timezone

from analysis.studies.models import Study
from analysis.studies.services import study_airport
from sites.base.db import insert_rows
from sites.base.filters import numbered_page
from sites.base.forms import FormRenderer
from sites.base.jobs import waiting
from sites.errors import InputError
from sites.models import Runway
from tests.helpers import api_for, run_jobs

MESSY = '<b>"Ed\'s" & co</b>'


@pytest.mark.parametrize(
    "widget",
    [
        forms.TextInput({"placeholder": MESSY, "required": True, "disabled": False}),
        forms.HiddenInput(),
        forms.NumberInput({"min": 0, "step": 0.5}),
        forms.DateInput({"type": "date"}),
        forms.Select(choices=[("", "Any"), (MESSY, MESSY), (12, 1200), (MESSY + "!", [("a", "A"), (None, "None")])]),
        forms.SelectMultiple(choices=[(MESSY, MESSY), (12, "Twelve")]),
    ],
)
def test_a_widget_is_written_as_by_djangos_template(widget):
    for value in (None, "", MESSY, 12):
        ours, djangos = (widget.render("name", value, {"id": "x"}, one()) for one in (FormRenderer, DjangoTemplates))
        assert parse_html(ours) == parse_html(djangos)
        assert "<b>" not in ours


def test_rows_are_stored_as_they_were_given(ex1):
    columns = ("airport_id", "name", "width_ft", "start_latitude", "start_longitude", "end_latitude", "end_longitude")
    names = ["", MESSY, "a,b\nc\r\nd\te", "null", "\\N", "\\.", "É", "12"]
    rows = [(ex1.pk, name, None if place % 2 else 0.0, 0.1 + 0.2, -1e-9, 1e20, 3) for place, name in enumerate(names)]
    Runway.objects.all().delete()
    insert_rows(Runway, columns, rows)
    assert list(Runway.objects.order_by("pk").values_list(*columns)) == rows


@pytest.mark.parametrize("count", [0, 1, 3, 4, 7])
def test_a_page_is_that_of_djangos_paginator(count):
    def facts(page):
        return list(page), page.number, page.paginator.count, page.has_next(), page.start_index(), page.end_index()

    for number in (None, "", "1", "2", "99", "x"):
        assert facts(numbered_page(range(count), 3, number)) == facts(Paginator(range(count), 3).get_page(number))


@pytest.fixture
def polled(transactional_db, ex1, coordinator, monkeypatch):
    """Gives a poll's status, where a worker runs the study only if the poll waits, and only its word ends the wait."""
    monkeypatch.setattr(waiting, "LONGEST_WAIT", timedelta(minutes=2))
    monkeypatch.setattr(waiting, "LOOK_EVERY_SECONDS", 120)

    def with_a_worker(listening):
        @contextmanager
        def listen():
            def pause_while_it_works(seconds):
                worker, started = threading.Thread(target=lambda: (run_jobs(), connections.close_all())), monotonic()
                worker.start()
                worker.join()
                pause(seconds)
                assert monotonic() - started < seconds, "The poll was not woken."

            with listening() as pause:
                yield pause_while_it_works

        return listen

    for name in ("_listening_here", "_listening_to_postgresql"):
        monkeypatch.setattr(waiting, name, with_a_worker(getattr(waiting, name)))
    return lambda study: api_for(coordinator).get(f"/api/v1/studies/{study.pk}/").json()


def test_a_poll_of_a_study_that_was_just_queued_is_answered_with_its_result(ex1, polled):
    study = study_airport(ex1)
    first = polled(study)
    assert (first["status"], len(first["receivers"])) == ("done", 3)
    assert first == polled(study)


def test_a_poll_is_woken_by_a_failure_and_leaves_nothing_listening(ex1, polled, monkeypatch):
    def refuse(*_):
        raise InputError("It cannot be studied.")

    monkeypatch.setattr("analysis.studies.tasks.compute", refuse)
    assert polled(study_airport(ex1))["error"] == "It cannot be studied."
    assert not waiting._alarms
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_listening_channels()")
            assert cursor.fetchall() == []


def test_a_poll_does_not_wait_for_an_older_study_nor_when_others_are_waiting(ex1, polled, monkeypatch):
    study = study_airport(ex1)
    with waiting._waiters, waiting._waiters:
        assert polled(study)["status"] == "queued"
    Study.objects.filter(pk=study.pk).update(queued_at=timezone.now() - waiting.LONGEST_WAIT)
    assert polled(study)["status"] == "queued"
