from django.http import Http404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from sites.base.api.serializers import BY_NAME, REASON_PARAMETER, InputsSerializer, url_field
from sites.base.api.views import EditingViewSet
from sites.base.filters import FilterSet, text_filter
from sites.equipment.inputs import CABLE, FILTER, RADIO, Kind
from sites.equipment.models import CableType, FilterType, RadioType
from sites.equipment.services import change_equipment, create_equipment, delete_equipment


class RadioTypeSerializer(InputsSerializer):
    inputs = RADIO.inputs
    id = serializers.IntegerField(read_only=True)
    url = url_field("radio-type")


class FilterTypeSerializer(InputsSerializer):
    inputs = FILTER.inputs
    id = serializers.IntegerField(read_only=True)
    url = url_field("filter-type")


class CableTypeSerializer(InputsSerializer):
    inputs = CABLE.inputs
    id = serializers.IntegerField(read_only=True)
    url = url_field("cable-type")


class EquipmentFilters(FilterSet):
    q = text_filter("Search", field_name="name", lookup_expr="icontains")


class EquipmentViewSet(EditingViewSet):
    kind: Kind
    filterset_class = EquipmentFilters

    def create(self, request: Request) -> Response:
        return self.answer(create_equipment(self.kind, self.sent(), **self.by_whom()), 201)

    def partial_update(self, request: Request, pk: str) -> Response:
        """A change makes stale the studies of every airport that uses the type."""
        return self.change(self.get_object(), change_equipment)

    @extend_schema(parameters=[REASON_PARAMETER])
    def destroy(self, request: Request, pk: str) -> Response:
        """409 if a station or an open proposal names it, or it is the default radio of a band in use."""
        delete_equipment(self.get_object(), **self.by_whom(), seen=self.seen_version())
        return Response(status=204)

    @action(["GET", "PATCH"], detail=False, url_path=BY_NAME)
    def by_name(self, request: Request, name: str) -> Response:
        """The type of this name, without case."""
        equipment = next((one for one in self.get_queryset() if one.name.casefold() == name.casefold()), None)
        if equipment is None:
            raise Http404
        return self.change(equipment, change_equipment) if request.method == "PATCH" else self.answer(equipment)


class RadioTypeViewSet(EquipmentViewSet):
    kind, queryset, serializer_class = RADIO, RadioType.objects.all(), RadioTypeSerializer


class FilterTypeViewSet(EquipmentViewSet):
    kind, queryset, serializer_class = FILTER, FilterType.objects.all(), FilterTypeSerializer


class CableTypeViewSet(EquipmentViewSet):
    kind, queryset, serializer_class = CABLE, CableType.objects.all(), CableTypeSerializer
