"""Downloads, as pages and in the API."""

from collections.abc import Callable
from typing import Any, TypeVar

from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.utils.http import content_disposition_header
from django.views.decorators.http import require_safe
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request

from sites.airports.models import Airport
from sites.airports.services import visible_airport
from sites.base.api.views import ApiViewSet, FormatByPath
from sites.errors import FieldErrors
from sites.exporting.services import CONTENT_TYPES, export_inventory
from sites.people.access import signed_in
from sites.tables.writer import template_bytes

TABLE_KINDS = ("csv", "xlsx")
View = TypeVar("View", bound=Callable[..., Any])


@require_safe
def inventory(request: HttpRequest, code: str, kind: str) -> HttpResponse:
    user = signed_in(request)
    airport = visible_airport(user, code)
    only_unlocated = request.GET.get("unlocated") == "true"
    content = export_inventory(airport, kind, user, only_unlocated=only_unlocated)
    subject = "unlocated" if only_unlocated else "stations" if kind in TABLE_KINDS else "antennas"
    return attachment(content, f"{airport.code}-{subject}-{timezone.localdate()}.{kind}", CONTENT_TYPES[kind])


@require_safe
def template(request: HttpRequest, kind: str) -> HttpResponse:
    return attachment(template_bytes(kind), f"station-template.{kind}", CONTENT_TYPES[kind])


def _download_schema(
    operation_id: str, kinds: tuple[str, ...], *parameters: OpenApiParameter
) -> Callable[[View], View]:
    return extend_schema(
        operation_id=operation_id,
        parameters=[OpenApiParameter("kind", str, OpenApiParameter.PATH, enum=kinds), *parameters],
        responses={(200, CONTENT_TYPES[kind].partition(";")[0]): OpenApiTypes.BINARY for kind in kinds},
    )


class DownloadViewSet(ApiViewSet):
    queryset = Airport.objects.all()
    pagination_class = None
    content_negotiation_class = FormatByPath

    @_download_schema(
        "airports_export",
        tuple(CONTENT_TYPES),
        OpenApiParameter("unlocated", bool, description="Only the stations that still need a position."),
    )
    def inventory(self, request: Request, code: str, kind: str) -> HttpResponse:
        """An airport's stations as a table that imports again, or its antennas for a map."""
        if request.query_params.get("unlocated", "true") not in ("true", "false"):
            raise FieldErrors({"unlocated": "Give true or false."})
        return inventory(request._request, code, kind)

    @_download_schema("station_template", TABLE_KINDS)
    def template(self, request: Request, kind: str) -> HttpResponse:
        """A blank station table with an example row."""
        return template(request._request, kind)


def attachment(content: bytes, file_name: str, content_type: str) -> HttpResponse:
    disposition = content_disposition_header(as_attachment=True, filename=file_name)
    return HttpResponse(content, content_type=content_type, headers={"Content-Disposition": disposition})
