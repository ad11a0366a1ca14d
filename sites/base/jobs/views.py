"""Answers a page that polls a job's progress."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django_htmx.http import HttpResponseClientRefresh

from sites.base.jobs.models import Job


def is_poll(request: HttpRequest) -> bool:
    return request.headers.get("HX-Request") == "true"


def poll(request: HttpRequest, job: Job, doing: str) -> HttpResponse:
    """Answer the poll of parts/progress.html: the bar again, or once the job has ended, a reload of the page."""
    if job.is_pending:
        return render(request, "parts/progress.html", {"job": job, "doing": doing})
    return HttpResponseClientRefresh()
