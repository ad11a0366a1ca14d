"""Prometheus metrics at /metrics, behind a token.

Each is read from the database when it is asked for, so every web process on every host gives the same answer.
Labels are lanes, kinds of job and states: none names an airport, a user or a host.
"""

from collections.abc import Iterator, Mapping
from datetime import datetime, timedelta
from typing import TYPE_CHECKING, NamedTuple

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.db import Error
from django.db.models import Count, Exists, Min, OuterRef
from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.utils.crypto import constant_time_compare
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from afc import __version__
from analysis.proposals.services.studies import stale_proposals
from analysis.studies.models import Study
from analysis.upkeep.services import airports_to_study
from sites.base.jobs.models import PENDING, Job, job_models
from sites.base.jobs.queue import waiting_messages
from sites.base.jobs.workers import lanes_served_here, live_workers
from sites.models import Event, Mail, Webhook

if TYPE_CHECKING:
    from prometheus_client import Metric

# Studies may be pruned ten minutes after they end, so a count over more, or over all time, would be wrong.
WINDOW = timedelta(minutes=5)
ENDED = (Job.Status.DONE.value, Job.Status.FAILED.value)
LANES = Job.Lane.values


class Gauge(NamedTuple):
    """One value, or one for each combination of the labels."""

    name: str
    meaning: str
    values: float | Mapping[tuple[str, ...], float]
    labels: tuple[str, ...] = ()


@login_not_required
@require_safe
@never_cache
def metrics(request: HttpRequest) -> HttpResponse:
    if not settings.AFC_METRICS_TOKEN:
        return HttpResponse("Metrics are off. AFC_METRICS_TOKEN turns them on.\n", "text/plain", status=404)
    scheme, _, token = request.headers.get("Authorization", "").partition(" ")
    if scheme.lower() != "bearer" or not constant_time_compare(token.strip(), settings.AFC_METRICS_TOKEN):
        words = "Send AFC_METRICS_TOKEN as a bearer token.\n"
        return HttpResponse(words, "text/plain", status=401, headers={"WWW-Authenticate": "Bearer"})
    from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, generate_latest

    return HttpResponse(generate_latest(_Collector()), CONTENT_TYPE_PLAIN_0_0_4)


class _Collector:
    def collect(self) -> "Iterator[Metric]":
        from prometheus_client.core import GaugeMetricFamily

        for gauge in _gauges():
            family = GaugeMetricFamily(f"afc_{gauge.name}", gauge.meaning, labels=gauge.labels)
            for labels, value in gauge.values.items() if isinstance(gauge.values, Mapping) else [((), gauge.values)]:
                family.add_metric(labels, value)
            yield family


def _gauges() -> Iterator[Gauge]:
    yield Gauge("info", "The release that answers.", {(__version__,): 1}, ("version",))
    yield Gauge("broker_up", "Whether the broker answers.", waiting_messages() is not None)
    try:
        stored = [*_queue(), *_ended_jobs(), *_outgoing(), *_staleness()]
    except Error:
        stored = []  # a zero would read as an empty queue
    yield Gauge("database_up", "Whether the database answers.", bool(stored))
    yield from stored


def _age_seconds(since: datetime | None) -> float:
    return max((timezone.now() - since).total_seconds(), 0) if since else 0


def _queue() -> Iterator[Gauge]:
    counts: dict[tuple[str, ...], float] = {(lane, status.value): 0 for lane in LANES for status in PENDING}
    ages: dict[tuple[str, ...], float] = {(lane,): 0 for lane in LANES}
    for model in job_models():
        groups = model._base_manager.filter(status__in=PENDING).order_by().values_list("lane", "status")
        for lane, status, count, oldest in groups.annotate(Count("pk"), Min("queued_at")):
            counts[lane, status] += count
            if status == Job.Status.QUEUED:
                ages[lane,] = max(ages[lane,], _age_seconds(oldest))
    yield Gauge("jobs", "Jobs that are queued or running.", counts, ("lane", "status"))
    yield Gauge("oldest_queued_job_seconds", "How long the oldest queued job has waited.", ages, ("lane",))
    live = list(live_workers().values_list("lane", flat=True))
    workers: dict[tuple[str, ...], float] = {(lane,): live.count(lane) or lane in lanes_served_here for lane in LANES}
    yield Gauge("workers", "Live workers that take jobs from the lane.", workers, ("lane",))


def _ended_jobs() -> Iterator[Gauge]:
    counts: dict[tuple[str, ...], float] = {}
    total: dict[tuple[str, ...], float] = {}
    longest: dict[tuple[str, ...], float] = {}
    for model in job_models():
        kind = str(model._meta.model_name)
        recent = model._base_manager.filter(finished_at__gte=timezone.now() - WINDOW)
        times = recent.values_list("status", "started_at", "finished_at")
        jobs = [(status, (end - start).total_seconds() if start and end else 0) for status, start, end in times]
        for outcome in ENDED:
            seconds = [took for status, took in jobs if status == outcome]
            counts[kind, outcome], total[kind, outcome] = len(seconds), sum(seconds)
            longest[kind, outcome] = max(seconds, default=0)
    labels = ("kind", "status")
    yield Gauge("recent_jobs", "Jobs that ended in the last five minutes.", counts, labels)
    yield Gauge("recent_jobs_seconds", "How long they ran, together.", total, labels)
    yield Gauge("recent_jobs_longest_seconds", "How long the longest of them ran.", longest, labels)
    failed = Event.objects.filter(subject_type="user", action="login.failed", at__gte=timezone.now() - WINDOW)
    yield Gauge("recent_failed_logins", "Failed logins on the record in the last five minutes.", failed.count())


def _outgoing() -> Iterator[Gauge]:
    yield Gauge("mail_waiting", "Messages in the outbox.", Mail.objects.count())
    yield Gauge("mail_failing", "Those that could not be sent.", Mail.objects.exclude(last_error="").count())
    oldest = Mail.objects.aggregate(at=Min("created_at"))["at"]
    yield Gauge("oldest_mail_seconds", "How long the oldest message has waited.", _age_seconds(oldest))
    states = [webhook.state.value for webhook in Webhook.objects.select_related("owner")]
    counts: dict[tuple[str, ...], float] = {(state,): states.count(state) for state in Webhook.State.values}
    yield Gauge("webhooks", "Webhooks in each state.", counts, ("state",))


def _staleness() -> Iterator[Gauge]:
    current = Study.objects.filter(
        airport=OuterRef("pk"), proposal=None, status=Job.Status.DONE, inventory_version=OuterRef("inventory_version")
    )
    stale = airports_to_study().filter(~Exists(current)).aggregate(count=Count("pk"), at=Min("inventory_changed_at"))
    yield Gauge("stale_airports", "Airports with no finished study of their present inventory.", stale["count"])
    yield Gauge("oldest_stale_airport_seconds", "The longest since one of them changed.", _age_seconds(stale["at"]))
    yield Gauge("stale_proposals", "Waiting proposals whose study is stale.", stale_proposals().count())
