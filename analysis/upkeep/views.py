"""The operations page: is everything running, what waits, and studying all airports again."""

from collections import Counter

from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods

from analysis.upkeep.models import StudyRound
from analysis.upkeep.services import start_round
from sites.base.jobs.models import PENDING, Job, job_models
from sites.base.jobs.queue import readiness
from sites.base.jobs.views import is_poll
from sites.base.jobs.workers import live_workers
from sites.models import Mail
from sites.people.access import access_of, require, signed_in


@require_http_methods(["GET", "HEAD", "POST"])
def operations(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    require(access_of(user).is_coordinator, "Only a coordinator may see how AFC is running.")
    if request.method == "POST":
        start_round(user)
        return redirect("operations")
    unsent_mail = Mail.objects.exclude(last_error="").order_by("pk")
    context = {
        "round": StudyRound.objects.visible_to(user).order_by("pk").last(),
        "ready": readiness(),
        "lanes": _lanes(),
        "unsent_mail_count": unsent_mail.count(),
        # Addresses and subjects are of every airport, so only the administrator reads them.
        "unsent_mail": unsent_mail[:20] if user.is_superuser else [],
    }
    return render(request, "operations/state.html" if is_poll(request) else "operations/page.html", context)


def _lanes() -> list[dict[str, object]]:
    jobs: Counter[tuple[str, str]] = Counter()
    for model in job_models():
        pending = model._base_manager.filter(status__in=PENDING).order_by().values_list("lane", "status")
        jobs.update({(lane, status): count for lane, status, count in pending.annotate(Count("pk"))})
    workers = Counter(live_workers().values_list("lane", flat=True))
    return [
        {"name": lane, "workers": workers[lane], "running": jobs[lane, "running"], "queued": jobs[lane, "queued"]}
        for lane in Job.Lane.values
    ]
