"""Writes the API's answers."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from rest_framework.renderers import JSONRenderer

from sites.base.json_codec import to_json


class QuickJSONRenderer(JSONRenderer):
    """Leaves to DRF only what is asked for with an indent, and values that it alone can write, such as lazy text."""

    def render(
        self, data: Any, accepted_media_type: str | None = None, renderer_context: Mapping[str, Any] | None = None
    ) -> bytes:
        if data is not None and self.get_indent(accepted_media_type or "", renderer_context or {}) is None:
            with suppress(TypeError):
                return to_json(data)
        rendered: bytes = super().render(data, accepted_media_type, renderer_context)
        return rendered
