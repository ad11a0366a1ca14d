"""The outermost middleware: who is asking, an id for the request, and its line in the log."""

import ipaddress
import logging
import re
import secrets
import time
from collections.abc import Callable
from contextlib import suppress
from urllib.parse import quote

from django.conf import settings
from django.http import HttpRequest, HttpResponseBase

from sites.base import logs

logger = logging.getLogger("afc.request")
View = Callable[[HttpRequest], HttpResponseBase]
HEADER = "X-Request-ID"
QUIET_PATHS = ("/healthz", "/readyz", "/static/")


def identify(get_response: View) -> View:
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
    """Each proxy adds whom it heard from to X-Forwarded-For. What stands further left is the client's own word."""
    hops = request.headers.get("X-Forwarded-For", "").split(",")
    if 0 < settings.AFC_PROXIES <= len(hops):
        hop = hops[-settings.AFC_PROXIES].strip()
        with_port = re.fullmatch(r"\[(.+)\](?::\d+)?|([\d.]+):\d+", hop)
        with suppress(ValueError):
            return str(ipaddress.ip_address(with_port[1] or with_port[2] if with_port else hop))
    return str(request.META.get("REMOTE_ADDR", ""))
