"""The endpoints of listings."""

from typing import Any

import django_filters
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from sites.airports.filters import at_airport
from sites.base.api.serializers import StrictSerializer, reason_field, url_field
from sites.base.api.views import ApiViewSet
from sites.base.filters import FilterSet, WholeNumberFilter, text_filter
from sites.importing.listings import services
from sites.importing.listings.models import Listing, ListingQuerySet
from sites.importing.listings.rows import assumptions_in_force
from sites.importing.listings.wording import task_detail
from sites.people.access import signed_in
from sites.stations.places import Places
from sites.stations.rows import to_row


class ListingFilters(FilterSet):
    airport = text_filter("Airport", method=at_airport)
    station = WholeNumberFilter(field_name="station_id", label="The station's id")
    to_check = django_filters.TypedChoiceFilter(
        field_name="task",
        label="Whether it is on the to-do list",
        choices=[("true", "true"), ("false", "false")],
        method="with_task",
    )

    def with_task(self, listings: ListingQuerySet, name: str, wanted: str) -> ListingQuerySet:
        return listings.to_check() if wanted == "true" else listings.exclude(pk__in=listings.to_check().values("pk"))


class ListingSerializer(serializers.Serializer[Listing]):
    id = serializers.IntegerField()
    url = url_field("listing")
    version = serializers.IntegerField(help_text="The ETag, for If-Match.")
    airport = serializers.CharField(source="airport.code")
    kind = serializers.CharField(source="source", help_text="fm_query, uls or nasr.")
    holder = serializers.CharField()
    listed = serializers.DictField(help_text="What the list gave, by the station table's columns.")
    gone = serializers.CharField(help_text="Why it counts as gone; empty if it does not.")
    station_id = serializers.IntegerField(allow_null=True)
    tentative = serializers.BooleanField(help_text="The station may be another radio on the same channel.")
    assumed = serializers.SerializerMethodField(help_text="By column, the station's values that are only assumed.")
    task = serializers.SerializerMethodField(help_text=f"Empty, or one of: {', '.join(Listing.Task.values)}.")
    detail = serializers.SerializerMethodField(help_text="The task in words.")
    actions = serializers.SerializerMethodField(help_text="What `settle` takes.")

    def get_assumed(self, listing: Listing) -> dict[str, str]:
        return assumptions_in_force(listing, to_row(listing.station.as_data())) if listing.station else {}

    def get_task(self, listing: Listing) -> str:
        if "to_check" not in self.context:
            shown = self.root.instance if isinstance(self.root.instance, list) else [listing]
            still_open = Listing.objects.to_check().filter(pk__in=[one.pk for one in shown])
            self.context["to_check"] = set(still_open.values_list("pk", flat=True))
        return listing.task if listing.pk in self.context["to_check"] else ""

    def get_detail(self, listing: Listing) -> str:
        station = listing.station.as_data() if listing.station else None
        places = self.context.setdefault(f"places {listing.airport_id}", Places(listing.airport))
        return self.get_task(listing) and task_detail(listing, station, places)

    def get_actions(self, listing: Listing) -> list[str]:
        return services.open_actions(listing)


class ListingSettlementSerializer(StrictSerializer):
    action = serializers.CharField(help_text=f"One of the listing's `actions`: {', '.join(services.ACTIONS)}.")
    reason = reason_field()

    def validate_action(self, chosen: str) -> str:
        if chosen not in services.ACTIONS:
            raise serializers.ValidationError(f"It must be one of: {', '.join(services.ACTIONS)}.")
        return chosen


class ListingViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, ApiViewSet):
    """What imported public lists say of the transmitters near the airports that you oversee."""

    queryset = Listing.objects.with_stations()
    serializer_class = ListingSerializer
    filterset_class = ListingFilters

    @extend_schema(request=ListingSettlementSerializer, responses=ListingSerializer)
    @action(detail=True, methods=["post"])
    def settle(self, request: Request, pk: str) -> Response:
        """Add it as a station, move its station to the listed spot, decommission that, or dismiss the task."""
        listing: Listing = self.get_object()
        body: dict[str, Any] = self.valid_body(ListingSettlementSerializer)
        services.settle(listing, **body, actor=signed_in(request), seen=self.seen_version())
        return Response(self.get_serializer(listing).data)
