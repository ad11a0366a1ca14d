"""The endpoint of a channel."""

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from analysis.channels.serializers import ChannelUsageSerializer
from analysis.channels.services import channel_usage
from sites.base.api.views import ApiViewSet


class ChannelViewSet(ApiViewSet):
    serializer_class = ChannelUsageSerializer
    lookup_field = "frequency_mhz"
    lookup_value_regex = "[^/]+"

    @extend_schema(
        parameters=[OpenApiParameter("frequency_mhz", str, OpenApiParameter.PATH, description="Like 130.400.")]
    )
    def retrieve(self, request: Request, frequency_mhz: str) -> Response:
        """Everywhere that a channel, or one that overlaps it, is used or approved, as far as you may see."""
        return Response(self.get_serializer(channel_usage(request.user, frequency_mhz)).data)
