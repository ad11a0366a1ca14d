"""The finders in the API: POST a search, then read it until its status is done or failed."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import mixins
from rest_framework.request import Request
from rest_framework.response import Response

from analysis.planning import serializers
from analysis.planning.models import ChannelSearch, OfferSearch, SpotSearch
from analysis.planning.offers.services import ask_for_offer
from analysis.planning.services import ask_for_channel, ask_for_spot
from analysis.proposals.models import Proposal
from sites.base.api.views import ApiViewSet
from sites.errors import FieldErrors
from sites.models import Airport
from sites.people.access import signed_in


class ChannelSearchViewSet(mixins.RetrieveModelMixin, ApiViewSet):
    """The enroute channels, ranked for a station at its spot. Free ones come first; ASRI assigns the channel."""

    queryset = ChannelSearch.objects.select_related("airport")
    serializer_class = serializers.ChannelSearchSerializer

    @extend_schema(request=serializers.NewChannelSearchSerializer, responses={201: serializers.ChannelSearchSerializer})
    def create(self, request: Request) -> Response:
        search = ask_for_channel(**_search_arguments(request, self.valid_body(serializers.NewChannelSearchSerializer)))
        return Response(self.get_serializer(search).data, status=201)


class SpotSearchViewSet(mixins.RetrieveModelMixin, ApiViewSet):
    """A station's worst margin over an area, at its height, with the clear spot that is recommended."""

    queryset = SpotSearch.objects.select_related("airport")
    serializer_class = serializers.SpotSearchSerializer

    @extend_schema(request=serializers.NewSpotSearchSerializer, responses={201: serializers.SpotSearchSerializer})
    def create(self, request: Request) -> Response:
        search = ask_for_spot(**_search_arguments(request, self.valid_body(serializers.NewSpotSearchSerializer)))
        return Response(self.get_serializer(search).data, status=201)


class OfferSearchViewSet(mixins.RetrieveModelMixin, ApiViewSet):
    """A channel and a spot together, with the filters that they take. ASRI assigns the channel."""

    queryset = OfferSearch.objects.select_related("airport")
    serializer_class = serializers.OfferSearchSerializer

    @extend_schema(request=serializers.NewOfferSearchSerializer, responses={201: serializers.OfferSearchSerializer})
    def create(self, request: Request) -> Response:
        search = ask_for_offer(**_search_arguments(request, self.valid_body(serializers.NewOfferSearchSerializer)))
        return Response(self.get_serializer(search).data, status=201)


def _search_arguments(request: Request, body: dict[str, Any]) -> dict[str, Any]:
    asked: dict[str, Any] = {**body, "actor": signed_in(request)}
    asked["airport"] = Airport.objects.visible_to(request.user).with_code(asked["airport"])
    if asked["airport"] is None:
        raise FieldErrors({"airport": "There is no such airport on file."})
    if asked.get("proposal") is not None:
        asked["proposal"] = Proposal.objects.visible_to(request.user).filter(pk=asked["proposal"]).first()
        if asked["proposal"] is None:
            raise FieldErrors({"proposal": "There is no such proposal."})
    return asked
