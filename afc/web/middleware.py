"""The middleware that meets a request first: its id and log line, health checks, and the limits on size and rate."""

import ipaddress
import logging
import math
import re
import secrets
import time
from collections.abc import Callable
from contextlib import suppress
from urllib.parse import quote

from django.conf import settings
from django.core.cache import cache
from django.http import HttpRequest, HttpResponseBase

from afc.web import health, metrics
from afc.web.errors import refusal
from sites.base import logs
from sites.tables.limits import MEGABYTE

logger = logging.getLogger("afc.request")
View = Callable[[HttpRequest], HttpResponseBase]
HEADER = "X-Request-ID"
QUIET_PATHS = ("/healthz", "/readyz", "/metrics", "/static/")
UPLOAD_PATHS = ("/imports/", "/api/v1/imports/", "/attachments/", "/api/v1/attachments/")
FORM_OVERHEAD_BYTES = MEGABYTE  # the other fields and the boundaries that come with a file


def identify_request(get_response: View) -> View:
    """Give the request an id and its client's true address, and log it."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        given = request.headers.get(HEADER, "")
        request_id = given if re.fullmatch(r"[A-Za-z0-9._-]{1,64}", given) else secrets.token_hex(8)
        # Left set until the thread's next request: Django logs a failure after the middleware has returned.
        logs.request_id.set(request_id)
        request.META["REMOTE_ADDR"] = client_address(request)
        started = time.monotonic()
        response = get_response(request)
        response[HEADER] = request_id
        if not request.path.startswith(QUIET_PATHS):
            line = (request.META["REMOTE_ADDR"], request.method, quote(request.path), response.status_code)
            logger.info("%s %s %s %s %.0f ms", *line, (time.monotonic() - started) * 1000)
        return response

    return middleware


def client_address(request: HttpRequest) -> str:
    """The client's IP address. Each proxy appends to X-Forwarded-For; what is further left is the client's own word."""
    hops = request.headers.get("X-Forwarded-For", "").split(",")
    if 0 < settings.AFC_PROXIES <= len(hops):
        hop = hops[-settings.AFC_PROXIES].strip()
        with_port = re.fullmatch(r"\[(.+)\](?::\d+)?|([\d.]+):\d+", hop)
        with suppress(ValueError):
            return str(ipaddress.ip_address(with_port[1] or with_port[2] if with_port else hop))
    return str(request.META.get("REMOTE_ADDR", ""))


def keep_method(get_response: View) -> View:
    """Redirect a write with 308. A client follows the 301 for a missing slash, or for HTTPS, with a GET and no body."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        response = get_response(request)
        if response.status_code != 301 or request.method in ("GET", "HEAD"):
            return response
        redirect = refusal(request, 308, f"Nothing was saved. Send the same request to {response['Location']}")
        redirect["Location"] = response["Location"]
        return redirect

    return middleware


def answer_health_checks(get_response: View) -> View:
    """Answer them under any host name: a load balancer asks by the address of the machine. They build no link."""
    views: dict[str, View] = {"/healthz": health.healthz, "/readyz": health.readyz, "/metrics": metrics.metrics}

    def middleware(request: HttpRequest) -> HttpResponseBase:
        view = views.get(request.path) if request.method in ("GET", "HEAD") else None
        return (view or get_response)(request)

    return middleware


def enforce_limits(get_response: View) -> View:
    """Refuse a request that is too large or too frequent, before its body, its session or the database is read."""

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
