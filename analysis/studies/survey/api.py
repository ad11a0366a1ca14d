"""The §1.1 survey in the API, under its study."""

from typing import Any

from django.http.response import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

from analysis.rf.products.survey import MAX_PAGE, Survey, SurveyChannel, SurveyProduct
from analysis.studies.display.access import disclosure_of
from analysis.studies.display.disclosure import Disclosure
from analysis.studies.models import Study
from analysis.studies.serializers import strings_field
from analysis.studies.survey.display import disclosed_neighbours
from analysis.studies.survey.offsets import SPACING_LABELS, SPACING_RULE
from analysis.studies.survey.services import Products, survey_of
from sites.base.api.views import ApiViewSet, FormatByPath
from sites.base.values import format_channel

_STATION = OpenApiParameter("station", str, description="Its name. By default, a proposal's first station.")
_FILTERS = [
    _STATION,
    OpenApiParameter("channel_mhz", str, description="Only the products that fall on this channel."),
    OpenApiParameter("order", int, enum=[3, 5]),
]
_FILTER_NAMES = tuple(parameter.name for parameter in _FILTERS)


class SurveyUserSerializer(serializers.Serializer[Any]):
    station = serializers.CharField()
    licensee = serializers.CharField()


class BearingSerializer(serializers.Serializer[Any]):
    """Where an antenna stands, seen from the station's."""

    direction = serializers.CharField(allow_blank=True, help_text="Like north-east. Blank straight above or below.")
    above_ft = serializers.FloatField(allow_null=True, help_text="Negative where it is lower.")
    rough = serializers.BooleanField(help_text="Either position is rough, so the figures are estimates.")
    spacing = serializers.ChoiceField(list(SPACING_LABELS), help_text=SPACING_RULE)


class AntennaTagSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    licensee = serializers.CharField(allow_blank=True)
    call_sign = serializers.CharField(allow_blank=True)
    frequency_mhz = serializers.CharField(source="channel")


class NearbyAntennaSerializer(serializers.Serializer[Any]):
    stations = AntennaTagSerializer(many=True, source="tags")
    distance_ft = serializers.FloatField(source="offset.distance_ft")
    horizontal_ft = serializers.FloatField(source="offset.horizontal_ft")
    bearing = BearingSerializer(source="offset")
    east_ft = serializers.FloatField(source="antenna.east_ft", help_text="From the airport's reference point.")
    north_ft = serializers.FloatField(source="antenna.north_ft")


class NearbySerializer(serializers.Serializer[Any]):
    """The standing antennas near one proposed station, nearest first."""

    station = serializers.CharField()
    radius_ft = serializers.FloatField()
    antennas = NearbyAntennaSerializer(many=True)
    withheld = serializers.CharField(allow_blank=True, help_text="Why other tenants' antennas are left out, if so.")
    unlocated = serializers.IntegerField(help_text="Standing stations with no position, which may be as near.")


class SurveyNeighbourSerializer(serializers.Serializer[Any]):
    """A licensee gets null for the isolation to another tenant's station.

    The other figures are null too, unless that station is in service and the airport `shows_nearby_antennas`.
    """

    name = serializers.CharField()
    licensee = serializers.CharField()
    call_sign = serializers.CharField()
    role = serializers.CharField()
    frequency_mhz = serializers.CharField()
    frequency_hz = serializers.IntegerField()
    distance_ft = serializers.FloatField(allow_null=True)
    horizontal_ft = serializers.FloatField(allow_null=True)
    vertical_ft = serializers.FloatField(allow_null=True)
    isolation_db = serializers.FloatField(allow_null=True, help_text="From antenna to antenna.")
    shared_antenna = serializers.BooleanField(allow_null=True)
    bearing = BearingSerializer(source="offset", allow_null=True)


class _CountsSerializer(serializers.Serializer[Any]):
    total = serializers.IntegerField()
    third_order = serializers.IntegerField()
    fifth_order = serializers.IntegerField()
    with_station = serializers.IntegerField(help_text="The products that the surveyed station takes part in.")


class SurveyChannelSerializer(_CountsSerializer):
    frequency_mhz = serializers.SerializerMethodField()
    frequency_hz = serializers.IntegerField()
    spacing_hz = serializers.IntegerField()
    users = SurveyUserSerializer(many=True)
    protected = serializers.BooleanField()

    def get_frequency_mhz(self, channel: SurveyChannel) -> str:
        return format_channel((channel.frequency_hz, channel.spacing_hz))


class SurveySerializer(_CountsSerializer):
    station = serializers.CharField()
    antenna = serializers.CharField()
    radius_ft = serializers.FloatField()
    located = serializers.BooleanField()
    neighbours = SurveyNeighbourSerializer(many=True)
    unlocated = strings_field(help_text="These may be co-located too.")
    in_use = SurveyChannelSerializer(many=True, help_text="The used and protected channels that a product falls on.")
    channels = SurveyChannelSerializer(many=True, help_text="Every channel that a product falls on.")


class SurveyTermSerializer(serializers.Serializer[Any]):
    coefficient = serializers.IntegerField()
    frequency_hz = serializers.IntegerField()
    stations = strings_field()


class SurveyProductSerializer(serializers.Serializer[Any]):
    frequency_hz = serializers.IntegerField()
    order = serializers.IntegerField()
    formula = serializers.CharField()
    terms = SurveyTermSerializer(many=True)
    users = SurveyUserSerializer(many=True)
    protected = serializers.BooleanField()


class SurveyProductPageSerializer(serializers.Serializer[Any]):
    total = serializers.IntegerField()
    next = serializers.URLField(allow_null=True)
    previous = serializers.URLField(allow_null=True)
    results = SurveyProductSerializer(many=True)


class _SliceSerializer(serializers.Serializer[Any]):
    offset = serializers.IntegerField(default=0, min_value=0, max_value=2**62)
    limit = serializers.IntegerField(default=100, min_value=1, max_value=MAX_PAGE)


class SurveyViewSet(ApiViewSet):
    queryset = Study.objects.all()
    content_negotiation_class = FormatByPath

    @extend_schema(parameters=[_STATION], responses=SurveySerializer)
    @action(detail=True, query_parameters=("station",))
    def survey(self, request: Request, pk: str) -> Response:
        """Who is co-located with a station, and the exact count of their products on each channel."""
        survey, disclosure = self._survey()
        return Response(SurveySerializer(vars(survey) | {"neighbours": disclosed_neighbours(survey, disclosure)}).data)

    @extend_schema(parameters=[*_FILTERS, _SliceSerializer], responses=SurveyProductPageSerializer)
    @action(detail=True, url_path="survey/products", query_parameters=(*_FILTER_NAMES, "offset", "limit"))
    def survey_products(self, request: Request, pk: str) -> Response:
        """The survey's products, by order and then by frequency. Any offset is as quick as the first."""
        products = Products(self._survey()[0], request.query_params)
        part = _SliceSerializer(data=request.query_params.dict())
        part.is_valid(raise_exception=True)
        offset, limit = part.validated_data["offset"], part.validated_data["limit"]

        def link(start: int) -> str:
            return replace_query_param(request.build_absolute_uri(), "offset", start)

        page = {
            "total": products.total,
            "next": link(offset + limit) if offset + limit < products.total else None,
            "previous": link(max(offset - limit, 0)) if offset else None,
            "results": [_with_plain_terms(product) for product in products[offset : offset + limit]],
        }
        return Response(SurveyProductPageSerializer(page).data)

    @extend_schema(parameters=_FILTERS, responses={(200, "text/csv"): OpenApiTypes.STR})
    @action(detail=True, url_path="survey/csv", query_parameters=_FILTER_NAMES)
    def survey_csv(self, request: Request, pk: str) -> HttpResponseBase:
        """The survey's products as one stream of up to a million rows."""
        return Products(self._survey()[0], request.query_params).download()

    def _survey(self) -> tuple[Survey, Disclosure]:
        study = self.get_object()
        disclosure = disclosure_of(self.request.user, study)
        return survey_of(study, disclosure, self.request.query_params.get("station")), disclosure


def _with_plain_terms(product: SurveyProduct) -> dict[str, Any]:
    terms = [{"coefficient": coefficient, **signal._asdict()} for coefficient, signal in product.terms]
    return vars(product) | {"terms": terms}
