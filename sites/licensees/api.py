from django.http import Http404
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from sites.base.api.serializers import BY_NAME, InputsSerializer, url_field
from sites.base.api.views import EditingViewSet
from sites.licensees.filters import LicenseeFilters
from sites.licensees.models import Licensee
from sites.licensees.services import INPUTS, change_licensee, create_licensee, find_licensee


class LicenseeSerializer(InputsSerializer):
    inputs = INPUTS
    id = serializers.IntegerField(read_only=True)
    url = url_field("licensee")


class LicenseeViewSet(EditingViewSet):
    queryset = Licensee.objects.all()
    serializer_class = LicenseeSerializer
    filterset_class = LicenseeFilters

    def create(self, request: Request) -> Response:
        return self.answer(create_licensee(self.sent(), **self.by_whom()), 201)

    def partial_update(self, request: Request, pk: str) -> Response:
        """A coordinator where it has a station may change anything; its members, its contact."""
        return self.change(self.get_object(), change_licensee)

    @action(["GET", "PATCH"], detail=False, url_path=BY_NAME)
    def by_name(self, request: Request, name: str) -> Response:
        """The licensee of this name, without case."""
        licensee = find_licensee(name)
        if licensee is None or not self.get_queryset().filter(pk=licensee.pk).exists():
            raise Http404
        return self.change(licensee, change_licensee) if request.method == "PATCH" else self.answer(licensee)
