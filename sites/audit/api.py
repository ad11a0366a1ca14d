from collections.abc import Iterator, Sequence
from typing import Any

from drf_spectacular.utils import extend_schema, extend_schema_serializer
from rest_framework import serializers
from rest_framework.mixins import RetrieveModelMixin
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

from sites.audit.feed import place_new_events, require_cursor
from sites.audit.models import Event
from sites.audit.views.filters import EventFilters
from sites.base.api.serializers import Links, url_field
from sites.base.api.views import ApiViewSet
from sites.base.memory import kept_for_each


class EventSerializer(serializers.ModelSerializer[Event]):
    url = url_field("event")
    actor = serializers.CharField(source="actor.username", allow_null=True, help_text="Null for AFC itself.")
    airport = serializers.CharField(source="airport.code", allow_null=True)

    class Meta:
        model = Event
        fields = (
            *("id", "url", "at", "actor", "action", "subject_type", "subject_id", "subject_name", "airport"),
            *("before", "after", "reason"),
        )


class FeedQuerySerializer(serializers.Serializer[Any]):
    since = serializers.IntegerField(
        min_value=0, max_value=2**63 - 1, default=0, help_text="The cursor of your last answer."
    )
    limit = serializers.IntegerField(min_value=1, max_value=1000, default=100)


@extend_schema_serializer(many=False)
class EventFeedSerializer(serializers.Serializer[Any]):
    results = EventSerializer(many=True)
    cursor = serializers.IntegerField(
        max_value=2**63 - 1, help_text="Keep it, and send it as `since` to get what happens next."
    )
    next = serializers.URLField(allow_null=True, help_text="Null once you have caught up.")


class EventViewSet(RetrieveModelMixin, ApiViewSet):
    queryset = Event.objects.select_related("actor", "airport")
    serializer_class = EventSerializer
    filterset_class = EventFilters
    pagination_class = None

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        self.query_parameters = ("since", "limit") if self.action == "list" else ()
        super().initial(request, *args, **kwargs)

    @extend_schema(
        parameters=[FeedQuerySerializer], responses=EventFeedSerializer, filters=True, operation_id="events_list"
    )
    def list(self, request: Request) -> Response:
        """The events since a cursor, oldest first. Following the cursor misses none and repeats none."""
        query = FeedQuerySerializer(data=request.query_params)
        query.is_valid(raise_exception=True)
        since, limit = query.validated_data["since"], query.validated_data["limit"]
        visible = self.filter_queryset(self.get_queryset())
        last = place_new_events()
        require_cursor(since, last)
        coming = visible.filter(position__gt=since, position__lte=last).order_by("position")
        events = list(coming.values_list("pk", "at", "actor__username", "airport__code", "position")[: limit + 1])
        cursor = events[limit - 1][-1] if len(events) > limit else last
        more = replace_query_param(request.build_absolute_uri(), "since", cursor) if len(events) > limit else None
        return Response({"results": _answers(request, events[:limit]), "cursor": cursor, "next": more})


def _answers(request: Request, rows: Sequence[tuple[Any, ...]]) -> list[dict[str, Any]]:
    """Every follower of the feed reads the same events, and nothing in one changes but the names in its row."""

    def serialize(missing: list[tuple[Any, ...]]) -> Iterator[tuple[tuple[Any, ...], dict[str, Any]]]:
        events = Event.objects.select_related("actor", "airport").in_bulk([pk for pk, *_ in missing])
        serializer = EventSerializer(context={"request": request})
        for row in missing:
            yield row, serializer.to_representation(events[row[0]]) | {"url": "", "actor": row[2], "airport": row[3]}

    answers = kept_for_each({row: (EventSerializer, row) for row in rows}, serialize, lambda one: 4 * len(str(one)))
    links = Links("api:event-detail", request)
    return [answers[row] | {"url": links.of(row[0])} for row in rows]
