"""Attachments in the API."""

from typing import Any

import django_filters
from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.reverse import reverse

from analysis.attachments import files
from analysis.attachments.models import SUBJECT_TYPES, Attachment
from analysis.attachments.services import add_attachment, remove_attachment
from analysis.attachments.subjects import Subject
from sites.base.api.serializers import REASON_PARAMETER, TEXT, Described, OwnLinkField, StrictSerializer, url_field
from sites.base.api.views import EditingViewSet, FormatByPath
from sites.base.filters import FilterSet, WholeNumberFilter
from sites.errors import FieldErrors
from sites.people.access import signed_in

INSPECTION_HELP = "The id of the proposal whose inspection it belongs to."


class AttachmentFilters(FilterSet):
    proposal = WholeNumberFilter(field_name="proposal_id", label="The proposal's id")
    inspection = WholeNumberFilter(field_name="inspection_id", label=INSPECTION_HELP)
    station = WholeNumberFilter(field_name="station_id", label="The station's id")
    interference_report = WholeNumberFilter(field_name="interference_report_id", label="The report's id")
    kind = django_filters.ChoiceFilter(choices=Attachment.Kind.choices, label="Kind")


class AttachmentSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    url = url_field("attachment")
    proposal = serializers.IntegerField(source="proposal_id", allow_null=True)
    inspection = serializers.IntegerField(source="inspection_id", allow_null=True, help_text=INSPECTION_HELP)
    station = serializers.IntegerField(source="station_id", allow_null=True)
    interference_report = serializers.IntegerField(source="interference_report_id", allow_null=True)
    name = serializers.CharField()
    kind = serializers.ChoiceField(Attachment.Kind.values)
    description = serializers.CharField(allow_blank=True)
    media_type = serializers.CharField(help_text="As AFC read it from the content.")
    size_bytes = serializers.IntegerField()
    sha256 = serializers.CharField()
    content_url = OwnLinkField(view_name="api:attachment-content", help_text="The file as it was sent.")
    thumbnail_url = serializers.SerializerMethodField(help_text="Null unless it is a picture.")
    added_by = serializers.CharField(source="added_by.username")
    added_at = serializers.DateTimeField()

    def get_thumbnail_url(self, attachment: Attachment) -> str | None:
        address = reverse("api:attachment-thumbnail", [attachment.pk], request=self.context["request"])
        return address if attachment.is_picture else None


def _subject_id(help_text: str) -> serializers.IntegerField:
    return serializers.IntegerField(required=False, min_value=1, max_value=2**63 - 1, help_text=help_text)


class NewAttachmentSerializer(StrictSerializer):
    """A file, and the id of exactly one subject."""

    file = Described(TEXT | {"format": "binary"}, TEXT, help_text=f"Of any type, at most {files.MAX_MEGABYTES} MB.")
    proposal = _subject_id("A proposal's id.")
    inspection = _subject_id(INSPECTION_HELP)
    station = _subject_id("A station's id.")
    interference_report = _subject_id("A report's id.")
    kind = serializers.ChoiceField(Attachment.Kind.values, required=False, help_text="By default a picture is a photo.")
    description = serializers.CharField(required=False, allow_blank=True, max_length=300)


@extend_schema_view(list=extend_schema(description="The files of all that you may see in full, oldest first."))
class AttachmentViewSet(EditingViewSet):
    queryset = Attachment.objects.select_related("added_by").defer("thumbnail")
    serializer_class = AttachmentSerializer
    filterset_class = AttachmentFilters
    parser_classes = (MultiPartParser,)

    @extend_schema(request=NewAttachmentSerializer, responses={201: AttachmentSerializer})
    def create(self, request: Request) -> Response:
        """Attach a file to a proposal, an inspection, a station or an interference report."""
        body = self.valid_body(NewAttachmentSerializer)
        named = [name for name in SUBJECT_TYPES if name in body]
        if len(named) != 1:
            raise FieldErrors(dict.fromkeys(named or ["proposal"], f"Give just one of {', '.join(SUBJECT_TYPES)}."))
        if len(request.FILES.getlist("file")) > 1:
            raise FieldErrors({"file": "Send one file in each request."})
        subject = Subject.find(request.user, named[0], body[named[0]])
        if subject is None:
            raise FieldErrors({named[0]: f"You can see no {named[0].replace('_', ' ')} with this id."})
        return self.answer(add_attachment(subject, body["file"], body, actor=signed_in(request)), 201)

    @extend_schema(parameters=[REASON_PARAMETER], responses={204: None})
    def destroy(self, request: Request, pk: str) -> Response:
        """Delete the file for good. The record keeps its name and checksum."""
        remove_attachment(self.get_object(), actor=signed_in(request), reason=request.query_params.get("reason"))
        return Response(status=204)

    @extend_schema(responses={(200, "*/*"): OpenApiTypes.BINARY})
    @action(detail=True, content_negotiation_class=FormatByPath)
    def content(self, request: Request, pk: str) -> HttpResponseBase:
        """The file, byte for byte."""
        return files.content_response(self.get_object())

    @extend_schema(responses={(200, "image/webp"): OpenApiTypes.BINARY})
    @action(detail=True, content_negotiation_class=FormatByPath)
    def thumbnail(self, request: Request, pk: str) -> HttpResponseBase:
        """A picture, small and the right way up."""
        return files.thumbnail_response(self.get_object())
