"""Answers a refused or failed request: with a page, or under /api/ with the one error shape."""

import sys

from django.conf import settings
from django.core import exceptions
from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string

from afc.web.expiry import second_chance
from sites.base import logs
from sites.base.api.errors import error_body

TITLES = {
    403: "That is not allowed",
    404: "There is no such page",
    413: "That is too large",
    429: "Too many requests",
    500: "Something went wrong",
    503: "AFC is not available just now",
}


def refusal(request: HttpRequest, status: int, message: str) -> HttpResponse:
    if request.path.startswith("/api/"):
        return JsonResponse(error_body(status, message), status=status)
    context = {"title": TITLES.get(status, "That request cannot be used"), "message": message}
    # The menu needs the session and the database, which an early refusal has not read and a failure may have lost.
    with_menu = status < 500 and hasattr(request, "user")
    return HttpResponse(
        render_to_string("operations/error.html", context, request if with_menu else None), status=status
    )


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    match exception:
        case exceptions.DisallowedHost():
            message = "This server does not answer to that host name. Add it to AFC_BASE_URL or AFC_ALLOWED_HOSTS."
        case exceptions.RequestDataTooBig():
            return refusal(
                request, 413, f"The form is over the limit of {settings.DATA_UPLOAD_MAX_MEMORY_SIZE:,} bytes."
            )
        case exceptions.TooManyFieldsSent():
            message = f"The form has more fields than the limit of {settings.DATA_UPLOAD_MAX_NUMBER_FIELDS:,}."
        case exceptions.BadRequest() if str(exception):
            message = str(exception)
        case _:
            message = "AFC could not read the request. Go back and try again."
    return refusal(request, 400, message)


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    return refusal(request, 403, str(exception) or "Your role does not allow this. A coordinator can give you another.")


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    """The same words whether it is missing or hidden, so that they give nothing away."""
    if request.path.startswith("/api/"):
        return refusal(request, 404, "There is no such endpoint. Paths end with a slash; /api/v1/schema/ lists them.")
    return refusal(request, 404, "The address may be mistyped, or lead to something that is gone or not yours to see.")


def csrf_failure(request: HttpRequest, reason: str = "") -> HttpResponse:
    return second_chance(request) or refusal(
        request,
        403,
        "The form has expired, or the browser blocks this site's cookies. Nothing was saved. "
        "Go back, reload the page and send it again.",
    )


def server_error(request: HttpRequest) -> HttpResponse:
    quote = f"The request's id is {logs.request_id.get()}."
    error = sys.exception()
    if isinstance(error, OperationalError | InterfaceError):
        cause = "is busy, perhaps with a large import" if "database is locked" in str(error) else "does not answer"
        response = refusal(request, 503, f"The database {cause}. Try again in a moment. {quote}")
        response["Retry-After"] = "5"
        return response
    return refusal(request, 500, f"The fault is AFC's own. Tell whoever runs this server. {quote}")
