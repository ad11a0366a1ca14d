"""The id that ties a request's log lines together, and those of the jobs that it queues."""

from contextvars import ContextVar

request_id: ContextVar[str] = ContextVar("request_id", default="-")
