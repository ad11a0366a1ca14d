"""Puts the shared conventions into the OpenAPI schema of every endpoint."""

from typing import Any

from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import OpenApiParameter

from sites.base.api.serializers import ErrorSerializer


class Schema(AutoSchema):
    def get_override_parameters(self) -> list[Any]:
        headers = {}
        if self.method == "POST" and not getattr(self.view, "saves_nothing", False):
            headers["Idempotency-Key"] = "Sent again with the same key within a day, a request gets its first answer."
        if self.method != "GET" and "{" in self.path:
            headers["If-Match"] = "The ETag that you read, or a list. If the thing has none of them, the answer is 412."
        return [
            OpenApiParameter(name, str, OpenApiParameter.HEADER, description=text) for name, text in headers.items()
        ]

    def get_operation(self, *args: Any, **kwargs: Any) -> dict[str, Any] | None:
        operation = super().get_operation(*args, **kwargs)
        if operation:
            content = {"application/json": {"schema": self.resolve_serializer(ErrorSerializer(), "response").ref}}
            operation["responses"]["4XX"] = {"description": "The request was refused.", "content": content}
        return operation
