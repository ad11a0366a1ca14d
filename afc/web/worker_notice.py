from typing import Any

from django.http import HttpRequest

from sites.base.jobs.workers import unserved_lanes
from sites.people.access import access_of


def template_context(request: HttpRequest) -> dict[str, Any]:
    """For operations/worker_notice.html. A template calls the function, so other templates cost no query."""

    def no_worker_alive() -> bool:
        return hasattr(request, "user") and access_of(request.user).is_coordinator and bool(unserved_lanes())

    return {"no_worker_alive": no_worker_alive}
