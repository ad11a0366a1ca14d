"""Limits on a request's size and rate, applied before its body, its session or the database is read."""

import math
import time

from django.conf import settings
from django.core.cache import cache
from django.http import HttpRequest, HttpResponseBase

from afc.web.errors import refusal
from afc.web.requests import QUIET_PATHS, View

UPLOAD_PATHS = ("/imports/", "/api/v1/imports/")
FORM_OVERHEAD_BYTES = 1024 * 1024  # the other fields and the boundaries that come with a file
MEGABYTE = 1024 * 1024


def enforce(get_response: View) -> View:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        return _too_often(request) or _too_large(request) or get_response(request)

    return middleware


def _too_large(request: HttpRequest) -> HttpResponseBase | None:
    length = request.META.get("CONTENT_LENGTH") or ""
    if not length:
        # Django would read such a body as empty, and the error would blame its fields.
        chunked = "Transfer-Encoding" in request.headers
        return refusal(request, 411, "Send the body with a Content-Length header.") if chunked else None
    if not (str(length).isascii() and str(length).isdigit() and len(str(length)) < 20):
        return refusal(request, 400, "The Content-Length header is not a number of bytes.")
    is_upload = request.path.startswith(UPLOAD_PATHS)
    limit = settings.AFC_UPLOAD_BYTES if is_upload else settings.AFC_BODY_BYTES
    if int(length) <= limit + (FORM_OVERHEAD_BYTES if is_upload else 0):
        return None
    what = "The file is" if is_upload else "The request's body is"
    return refusal(request, 413, f"{what} larger than the limit of {limit / MEGABYTE:g} MB.")


def _too_often(request: HttpRequest) -> HttpResponseBase | None:
    """Counted in each web process's own memory, so that no request waits for Redis."""
    limit = settings.AFC_REQUESTS_A_MINUTE
    if not limit or request.path.startswith(QUIET_PATHS):
        return None
    minute, second = divmod(time.time(), 60)
    key = f"requests:{request.META.get('REMOTE_ADDR')}:{minute:.0f}"
    cache.add(key, 0, timeout=60)
    if cache.incr(key) <= limit:
        return None
    wait = math.ceil(60 - second)
    response = refusal(request, 429, f"That is more than {limit:,} requests in a minute. Try again in {wait} seconds.")
    response["Retry-After"] = str(wait)
    return response
