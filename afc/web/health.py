"""Says whether the install works: /healthz for the web process, /readyz for all it relies on, and a page notice."""

from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from sites.base.jobs.queue import readiness
from sites.base.jobs.workers import are_all_lanes_served
from sites.base.mail import has_mail_server
from sites.people.access import access_of


@login_not_required
@require_safe
@never_cache
def healthz(request: HttpRequest) -> JsonResponse:
    return JsonResponse({"status": "ok"})


@login_not_required
@require_safe
@never_cache
def readyz(request: HttpRequest) -> JsonResponse:
    parts = readiness()
    ready = all(parts.values())
    words = {part: "ok" if works else "down" for part, works in parts.items()}
    return JsonResponse({"status": "ok" if ready else "down", **words}, status=200 if ready else 503)


def template_context(request: HttpRequest) -> dict[str, Any]:
    """For the notices in operations/. A template calls the function, so other templates cost no query."""

    def no_worker_alive() -> bool:
        return hasattr(request, "user") and access_of(request.user).is_coordinator and not are_all_lanes_served()

    return {"no_worker_alive": no_worker_alive, "has_mail_server": has_mail_server}
