"""One POST to a receiver: to a checked address, within a deadline, following no redirect and using no proxy."""

import socket
import ssl
import threading
import time
from collections.abc import Mapping
from contextlib import ExitStack, suppress
from functools import cache
from http.client import HTTPConnection, HTTPException
from ipaddress import ip_address
from urllib.parse import urlsplit

from sites.audit.webhooks.addresses import is_allowed, private_refusal
from sites.errors import InputError

CONNECT_SECONDS = 5.0  # for each of a name's addresses
DEADLINE_SECONDS = 15.0  # for it all


def post(url: str, body: bytes, headers: Mapping[str, str]) -> int:
    """Send the body, and give the answer's status. InputError says why there was no answer."""
    parts, deadline = urlsplit(url), time.monotonic() + DEADLINE_SECONDS
    host, is_tls = parts.hostname or "", parts.scheme == "https"
    port = parts.port or (443 if is_tls else 80)
    path = (parts.path or "/") + (f"?{parts.query}" if parts.query else "")
    late = InputError(f"No answer came within {DEADLINE_SECONDS:g} seconds.")
    try:
        with ExitStack() as stack:
            stream = stack.enter_context(_connect(host, port, deadline))
            # A socket's own timeout starts again at each byte, so a receiver that drips would never meet it.
            timer = threading.Timer(deadline - time.monotonic(), _hang_up, [stack.enter_context(stream.dup())])
            timer.daemon = True
            timer.start()
            stack.callback(timer.cancel)
            if is_tls:
                stream = stack.enter_context(_tls().wrap_socket(stream, server_hostname=host))
            connection = HTTPConnection(host, port)
            connection.sock = stream  # so that it looks nothing up again
            connection.request("POST", path, body, {"Host": parts.netloc, "Connection": "close", **headers})
            status = stack.enter_context(connection.getresponse()).status
    except ssl.SSLCertVerificationError as error:
        raise InputError(f"Its certificate was refused: {error.verify_message}") from None
    except (OSError, HTTPException) as error:
        if time.monotonic() >= deadline:
            raise late from None
        cause = (error.strerror or "timed out") if isinstance(error, OSError) else "the answer was not HTTP"
        closed = isinstance(error, ConnectionResetError)
        raise InputError("It hung up without an answer." if closed else f"The connection failed: {cause}.") from None
    if time.monotonic() >= deadline:  # headers that were cut off read as whole
        raise late
    return status


def _connect(host: str, port: int, deadline: float) -> socket.socket:
    """Look the name up once, and connect to the very address that was checked."""
    try:
        found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
    except (socket.gaierror, UnicodeError):
        raise InputError(f"The name {host} could not be looked up.") from None
    failure: Exception = private_refusal(host)
    for family, kind, protocol, _, address in found:
        if not is_allowed(ip_address(address[0])):
            continue
        if (left := deadline - time.monotonic()) <= 0:
            raise TimeoutError
        try:
            with ExitStack() as on_failure:
                stream = on_failure.enter_context(socket.socket(family, kind, protocol))
                stream.settimeout(min(CONNECT_SECONDS, left))
                stream.connect(address)
                stream.settimeout(DEADLINE_SECONDS)
                on_failure.pop_all()
                return stream
        except OSError as error:
            failure = error
    raise failure


def _hang_up(stream: socket.socket) -> None:
    with suppress(OSError):
        stream.shutdown(socket.SHUT_RDWR)


@cache
def _tls() -> ssl.SSLContext:
    return ssl.create_default_context()
