"""One error shape: {"error": {"code", "message", "fields": {"stations[0].power_w": ["..."]}}}."""

from collections.abc import Iterator
from typing import Any

from django.conf import settings
from django.core import exceptions as django_errors
from django.db.models import ProtectedError
from django.http import Http404
from rest_framework import exceptions, serializers
from rest_framework.response import Response
from rest_framework.views import exception_handler

from sites.base.versions import LostUpdate, StateError
from sites.errors import FieldErrors, InputError

CODES = {
    308: "moved",
    400: "invalid",
    401: "not_authenticated",
    403: "forbidden",
    404: "not_found",
    405: "method_not_allowed",
    406: "not_acceptable",
    409: "conflict",
    412: "precondition_failed",
    413: "too_large",
    415: "unsupported_media_type",
    429: "throttled",
    500: "internal_error",
    503: "unavailable",
}


def error_body(status: int, message: str, fields: dict[str, list[str]] | None = None) -> dict[str, Any]:
    return {"error": {"code": CODES.get(status, "error"), "message": message, "fields": fields or {}}}


def handle_exception(error: Exception, context: dict[str, Any]) -> Response | None:
    """Answer any refusal in the one error shape. What is no refusal is left to become a 500."""
    error = _as_api_error(error)
    response = exception_handler(error, context)
    if response is None or not isinstance(error, exceptions.APIException):
        return None
    fields: dict[str, list[str]] = {}
    messages = []
    for path, message in _flatten(error.detail, ""):
        if path:
            fields.setdefault(path, []).append(message)
        messages.append(f"{path}: {message}" if path else message)
    more = f" And {len(messages) - 5} more." if len(messages) > 5 else ""
    response.data = error_body(response.status_code, " ".join(messages[:5]) + more, fields)
    return response


def _as_api_error(error: Exception) -> Exception:
    match error:
        case FieldErrors():
            return serializers.ValidationError(error.errors)
        case InputError():
            return serializers.ValidationError(str(error))
        case django_errors.ValidationError():
            return serializers.ValidationError(serializers.as_serializer_error(error))
        case LostUpdate():
            return _with_status(412, str(error))
        case StateError():
            return _with_status(409, str(error))
        case ProtectedError():
            return _with_status(409, "Other records rest on this one, so it cannot be deleted.")
        case django_errors.RequestDataTooBig():
            return _with_status(413, f"The body is over the limit of {settings.DATA_UPLOAD_MAX_MEMORY_SIZE:,} bytes.")
        case Http404():
            return exceptions.NotFound()
        case django_errors.PermissionDenied():
            return exceptions.PermissionDenied(str(error) or None)
    return error


def _with_status(status: int, message: str) -> exceptions.APIException:
    error = exceptions.APIException(message)
    error.status_code = status
    return error


def _flatten(detail: Any, path: str) -> Iterator[tuple[str, str]]:
    if isinstance(detail, dict):
        for key, value in detail.items():
            if key in ("non_field_errors", "__all__", ""):
                yield from _flatten(value, path)
            elif isinstance(key, int):
                yield from _flatten(value, f"{path}[{key}]")
            else:
                yield from _flatten(value, f"{path}.{key}" if path else key)
    elif isinstance(detail, list):
        for index, value in enumerate(detail):
            yield from _flatten(value, path if isinstance(value, str) else f"{path}[{index}]")
    else:
        yield path, str(detail)
