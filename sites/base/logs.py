"""Log lines: each with its request's id, and none with a secret."""

import logging
import re
from contextvars import ContextVar
from copy import copy

# Ties a request's log lines together, and those of the jobs that it queues.
request_id: ContextVar[str] = ContextVar("request_id", default="-")


_SECRETS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        r"(/(?:invitation|setup)/)[\w-]+",
        r"(/login/link/)[\w:%.-]+",
        r"(/password/)[\w-]+/[\w-]+",
        r"(\bBearer\s+)\S+",
        r"(\bafc_)[\w-]{20,}",  # an API token
        r"(://[^\s/:@]*:)[^\s/]+(?=@)",  # the password in a URL
    )
]


class Formatter(logging.Formatter):
    """Works on the finished text, so it also covers tracebacks and what libraries write."""

    def __init__(self) -> None:
        super().__init__("%(asctime)s %(levelname)s [%(request_id)s] %(name)s: %(message)s", "%Y-%m-%dT%H:%M:%S%z")

    def format(self, record: logging.LogRecord) -> str:
        record.request_id = request_id.get()
        if record.exc_info and getattr(record, "status_code", 500) < 500:
            # Django gives a refusal's traceback too, which would read as a fault of ours.
            record = copy(record)
            record.exc_info = record.exc_text = None
        line = super().format(record)
        for secret in _SECRETS:
            line = secret.sub(r"\1***", line)
        return line
