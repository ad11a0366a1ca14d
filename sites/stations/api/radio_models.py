"""The endpoints of makes and models that are tied to a type of the catalogue."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from sites.base.api.serializers import REASON_PARAMETER, reason_field, url_field
from sites.base.api.views import EditingViewSet
from sites.equipment.models import RadioModel
from sites.stations.services.radio_models import tie_model, untie_model, untied_models


class RadioModelSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField(read_only=True)
    url = url_field("radio-model")
    name = serializers.CharField(max_length=200, help_text="A make and model, as in a station's `radio_model`.")
    radio = serializers.CharField(max_length=100, help_text="The type of the catalogue that it is studied as.")
    reason = reason_field()


class UntiedModelSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    station_count = serializers.IntegerField()


class RadioModelViewSet(EditingViewSet):
    queryset = RadioModel.objects.select_related("radio")
    serializer_class = RadioModelSerializer

    def create(self, request: Request) -> Response:
        """Tie a model to a type, in place of any earlier tie. Its stations take the type, and studies go stale."""
        return self.answer(tie_model(self.sent(), **self.by_whom()), 201)

    @extend_schema(parameters=[REASON_PARAMETER])
    def destroy(self, request: Request, pk: str) -> Response:
        """Its stations that have the tied type go back to the default radio."""
        untie_model(self.get_object(), **self.by_whom())
        return Response(status=204)

    @extend_schema(responses=UntiedModelSerializer(many=True), filters=False)
    @action(["GET"], detail=False, pagination_class=None)
    def untied(self, request: Request) -> Response:
        """The makes and models that are studied as a default radio, among the stations that you may see in full."""
        return Response([{"name": name, "station_count": count} for name, count in untied_models(request.user)])
