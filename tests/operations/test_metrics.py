from datetime import timedelta

import pytest
from django.db import OperationalError
from django.test import Client
from django.utils import timezone
from prometheus_client.parser import text_string_to_metric_families

from analysis.studies.models import Study
from analysis.upkeep.services import routine_study
from sites.base.jobs.workers import note_alive
from sites.models import Mail, Webhook
from tests.faults.install import ROOT
from tests.helpers import api_for, client_for, run_jobs

TOKEN = "0123456789abcdef"


@pytest.fixture
def scrape(ex1, settings):
    settings.AFC_METRICS_TOKEN = TOKEN

    def read():
        text = Client().get("/metrics", headers={"Authorization": f"Bearer {TOKEN}", "Host": "10.0.0.7"}).text
        assert not any(private in text for private in ("EX1", "example", "host-", "reader"))
        samples = (sample for family in text_string_to_metric_families(text) for sample in family.samples)
        return {" ".join([one.name.removeprefix("afc_"), *one.labels.values()]): one.value for one in samples}

    return read


def test_metrics_are_off_without_a_token_and_take_no_other(administrator, settings):
    assert Client().get("/metrics", headers={"Authorization": "Bearer "}).status_code == 404
    settings.AFC_METRICS_TOKEN = TOKEN
    for client in (Client(headers={"Authorization": "Bearer é"}), client_for(administrator), api_for(administrator)):
        assert client.get("/metrics").status_code == 401


def test_metrics_follow_a_job_from_the_queue_to_its_end(scrape, ex1):
    now, idle = timezone.now(), scrape()
    routine_study(ex1, "batch")
    Study.objects.update(queued_at=now - timedelta(hours=1))
    for name in ("host-1", "host-2"):
        note_alive(name, ["batch"])
    found = scrape()
    assert (found["jobs batch queued"], found["jobs interactive queued"], found["stale_airports"]) == (1, 0, 1)
    assert (found["workers batch"], found["workers interactive"]) == (2, 0)
    assert found["oldest_queued_job_seconds batch"] == pytest.approx(3600, abs=300)
    run_jobs()
    Study.objects.update(started_at=now - timedelta(seconds=7), finished_at=now)
    found = scrape()
    assert (found["jobs batch queued"], found["stale_airports"], found["recent_jobs study done"]) == (0, 0, 1)
    assert found["recent_jobs_seconds study done"] == found["recent_jobs_longest_seconds study done"] == 7
    Study.objects.update(status="failed", verdict=Study._meta.get_field("verdict").get_default())
    assert (scrape()["recent_jobs study failed"], scrape()["stale_airports"]) == (1, 1)
    Study.objects.update(finished_at=now - timedelta(minutes=6))
    assert (scrape()["recent_jobs study failed"], found.keys()) == (0, idle.keys())
    manual = (ROOT / "docs" / "operations.md").read_text(encoding="utf-8")
    assert [name for name in found if f"`afc_{name.split()[0]}`" not in manual] == []


def test_metrics_count_what_cannot_be_sent(scrape, reader):
    for error in ("", "refused by mail.example.com"):
        Mail.objects.create(recipient=reader.email, last_error=error)
    Webhook.objects.create(owner=reader, target_url="https://example.com/", failures=2)
    found = scrape()
    assert [found[name] for name in ("mail_waiting", "mail_failing", "webhooks failing", "webhooks active")] == [
        2,
        1,
        1,
        0,
    ]


def test_a_lost_database_is_not_reported_as_an_empty_queue(scrape, monkeypatch):
    def lost():
        raise OperationalError

    monkeypatch.setattr("afc.web.metrics.live_workers", lost)
    found = scrape()
    assert (found["database_up"], "jobs batch queued" in found) == (0, False)
