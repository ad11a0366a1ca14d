from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from sites.base.api.parsers import ShallowJSONParser
from sites.base.api.views import ApiViewSet
from sites.errors import FieldErrors, InputError
from sites.importing import serializers, services
from sites.importing.models import Import
from sites.people.access import signed_in
from sites.roofs.importing.files import is_map_file
from sites.tables import limits


class ImportViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, ApiViewSet):
    """Your imports. A long one is worked on in the background: read it again until its status is done or failed."""

    queryset = Import.objects.all()
    parser_classes = (ShallowJSONParser, MultiPartParser)

    def get_queryset(self) -> QuerySet[Any]:
        return super().get_queryset().defer("content", "entries")

    def get_serializer_class(self) -> Any:
        return serializers.ImportBriefSerializer if self.action == "list" else serializers.ImportSerializer

    @extend_schema(request=serializers.ImportUploadSerializer, responses={201: serializers.ImportSerializer})
    def create(self, request: Request) -> Response:
        """Upload a table and get its preview. Nothing is written to the inventory until it is applied."""
        user = signed_in(request)
        services.require_importer(user)
        options = self.valid_body(serializers.ImportUploadSerializer)
        file, text = options.pop("file", None), options.pop("text", "")
        if file and file.size > limits.MAX_BYTES:
            raise FieldErrors({"file": limits.TOO_LARGE})
        name, data = (file.name, file.read()) if file else (services.PASTED, text.encode())
        if is_map_file(data):
            raise InputError("This is a map file, not a table. Send it to /api/v1/imports/maps/.")
        job = services.start_import(user, name, data, options)
        if job.stage == "failed":
            services.discard(job)
            raise InputError(job.error)
        return Response(self.get_serializer(job).data, 201)

    @extend_schema(request=serializers.ImportOptionsSerializer, responses=serializers.ImportSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        """Answer the preview's questions, or change an option, and preview again."""
        job, options = self.get_object(), self.valid_body(serializers.ImportOptionsSerializer)
        return Response(self.get_serializer(services.answer(job, options, self.seen_version())).data)

    @extend_schema(responses={204: None})
    def destroy(self, request: Request, pk: str) -> Response:
        """Discard an import that was not applied."""
        services.discard(self.get_object(), self.seen_version())
        return Response(status=204)

    @extend_schema(request=serializers.ImportApplySerializer, responses=serializers.ImportSerializer)
    @action(detail=True, methods=["post"])
    def apply(self, request: Request, pk: str) -> Response:
        """Apply the preview, all or nothing. It has been written once the stage is applied."""
        job, options = self.get_object(), self.valid_body(serializers.ImportApplySerializer)
        return Response(self.get_serializer(services.apply(job, **options, seen_version=self.seen_version())).data)
