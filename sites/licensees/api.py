from django.http import Http404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from sites.base.api.serializers import BY_NAME, InputsSerializer, StrictSerializer, url_field
from sites.base.api.views import EditingViewSet
from sites.licensees import merging
from sites.licensees.filters import LicenseeFilters
from sites.licensees.models import Licensee
from sites.licensees.services import INPUTS, change_licensee, create_licensee, find_licensee
from sites.people.access import signed_in


class LicenseeSerializer(InputsSerializer):
    inputs = INPUTS
    id = serializers.IntegerField(read_only=True)
    url = url_field("licensee")
    other_names = serializers.ListField(
        source="other_names.all", child=serializers.CharField(), read_only=True, help_text="Each stands for it too."
    )


class MergerSerializer(StrictSerializer):
    into = serializers.CharField(max_length=200, help_text="The name of the licensee to keep.")
    reason = serializers.CharField(max_length=1000)


class OtherNameSerializer(StrictSerializer):
    name = serializers.CharField(max_length=200)
    reason = serializers.CharField(max_length=1000, default="", allow_blank=True)


class LicenseeViewSet(EditingViewSet):
    queryset = Licensee.objects.prefetch_related("other_names")
    serializer_class = LicenseeSerializer
    filterset_class = LicenseeFilters

    def create(self, request: Request) -> Response:
        return self.answer(create_licensee(self.sent(), **self.by_whom()), 201)

    def partial_update(self, request: Request, pk: str) -> Response:
        """A coordinator where it has a station may change anything; its members, its contact."""
        return self.change(self.get_object(), change_licensee)

    @action(["GET", "PATCH"], detail=False, url_path=BY_NAME)
    def by_name(self, request: Request, name: str) -> Response:
        """The licensee of this name or other name, without case."""
        licensee = find_licensee(name)
        if licensee is None or not self.get_queryset().filter(pk=licensee.pk).exists():
            raise Http404
        return self.change(licensee, change_licensee) if request.method == "PATCH" else self.answer(licensee)

    @extend_schema(request=MergerSerializer, responses=LicenseeSerializer)
    @action(["POST"], detail=True)
    def merge(self, request: Request, pk: str) -> Response:
        """Hand all that this licensee has to another, and answer with that one. It cannot be undone."""
        merged, user = self.get_object(), signed_in(request)
        merging.require_merger(user, merged)
        body = self.valid_body(MergerSerializer)
        return self.answer(merging.merge_licensee(merged, **body, actor=user, seen=self.seen_version()))

    @extend_schema(request=OtherNameSerializer, responses=LicenseeSerializer)
    @action(["POST"], detail=True, url_path="add-name")
    def add_name(self, request: Request, pk: str) -> Response:
        """Give it another name, which imports, forms and the API then take for it."""
        licensee, body = self.get_object(), self.valid_body(OtherNameSerializer)
        merging.add_other_name(licensee, **body, actor=signed_in(request), seen=self.seen_version())
        return self.answer(self.get_object())

    @extend_schema(request=OtherNameSerializer, responses=LicenseeSerializer)
    @action(["POST"], detail=True, url_path="remove-name")
    def remove_name(self, request: Request, pk: str) -> Response:
        """Take one of its other names away. The name of a licensee that was merged into it stays."""
        licensee, body = self.get_object(), self.valid_body(OtherNameSerializer)
        merging.remove_other_name(licensee, **body, actor=signed_in(request), seen=self.seen_version())
        return self.answer(self.get_object())
