"""A roof's plan in the API: POST a search, read it until it is done, and propose its plan."""

from drf_spectacular.utils import extend_schema
from rest_framework import mixins
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from analysis.planning.roofs.models import RoofSearch
from analysis.planning.roofs.serializers import NewRoofSearchSerializer, RoofSearchSerializer
from analysis.planning.roofs.services import ask_for_roof_plan, propose_plan
from sites.base.api.views import ApiViewSet
from sites.errors import FieldErrors
from sites.models import Airport
from sites.people.access import signed_in


class RoofSearchViewSet(mixins.RetrieveModelMixin, ApiViewSet):
    """Channels, spots and filters for many stations together, checked by a full study. ASRI assigns the channels."""

    queryset = RoofSearch.objects.select_related("airport")
    serializer_class = RoofSearchSerializer

    @extend_schema(request=NewRoofSearchSerializer, responses={201: RoofSearchSerializer})
    def create(self, request: Request) -> Response:
        body = dict(self.valid_body(NewRoofSearchSerializer))
        if (airport := Airport.objects.visible_to(request.user).with_code(body.pop("airport"))) is None:
            raise FieldErrors({"airport": "There is no such airport on file."})
        search = ask_for_roof_plan(airport, **body, actor=signed_in(request))
        return Response(self.get_serializer(search).data, status=201)

    @extend_schema(request=None, responses={201: RoofSearchSerializer})
    @action(detail=True, methods=["post"])
    def propose(self, request: Request, pk: str) -> Response:
        """Submit the plan, as one proposal for each licensee. `proposals` then has their ids."""
        search = self.get_object()
        propose_plan(search, actor=signed_in(request))
        return Response(self.get_serializer(search).data, status=201)
