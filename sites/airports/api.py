"""The endpoints for airports and their criteria."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from sites.airports import services
from sites.airports.criteria import CRITERION_INPUTS
from sites.airports.filters import AirportFilters
from sites.airports.inputs import CODE, PARTICULARS
from sites.airports.models import Airport
from sites.base.api.serializers import InputsSerializer, input_field, reason_field, url_field
from sites.base.api.views import EditingViewSet
from sites.base.inputs import refuse_unknown


class AirportSerializer(InputsSerializer):
    inputs = PARTICULARS
    url = url_field("airport", lookup_field="code")
    code = serializers.CharField(read_only=True)
    made_up = serializers.BooleanField(read_only=True, help_text="Whether it is demonstration data.")


class NewAirportSerializer(serializers.Serializer[Any]):
    """A listed airport needs only its code. Any other needs its name, latitude and longitude too."""

    def get_fields(self) -> dict[str, Any]:
        particulars = {one.name: input_field(one, required=False) for one in PARTICULARS}
        return {"code": input_field(CODE), **particulars, "reason": reason_field()}


class CriteriaSerializer(InputsSerializer):
    inputs = CRITERION_INPUTS


class AirportViewSet(EditingViewSet):
    queryset = Airport.objects.all()
    serializer_class = AirportSerializer
    filterset_class = AirportFilters
    lookup_field = "code"
    lookup_value_regex = "[^/]+"

    def get_object(self) -> Airport:
        return services.visible_airport(self.request.user, self.kwargs["code"])

    @extend_schema(request=NewAirportSerializer)
    def create(self, request: Request) -> Response:
        """Add an airport by its ICAO, IATA or FAA code. A coordinator who adds one becomes its coordinator."""
        particulars = self.sent(NewAirportSerializer)
        code = particulars.pop("code", None)
        refuse_unknown(particulars, PARTICULARS)  # before they become arguments
        return self.answer(services.create_airport(code, **self.by_whom(), **particulars), 201)

    def partial_update(self, request: Request, code: str) -> Response:
        return self.change(self.get_object(), services.change_airport)

    @action(["GET", "PATCH"], detail=True, serializer_class=CriteriaSerializer)
    def criteria(self, request: Request, code: str) -> Response:
        """The criteria of the airport's studies. A change makes its studies stale."""
        airport = services.overseen_airport(request.user, code)
        if request.method == "PATCH":
            services.change_criteria(airport, self.sent(), **self.by_whom(), seen=self.seen_version())
        return self.answer(services.criteria_of(airport) | {"version": airport.version})
