"""Endpoints for what waits for someone: requests to concur, removal tasks and the inbox."""

import django_filters
from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from analysis.proposals.api import bodies, serializers
from analysis.proposals.inbox import inbox_for
from analysis.proposals.models import Concurrence, RemovalTask
from analysis.proposals.services import concurrence
from analysis.proposals.services.removal import finish_removal
from sites.base.api.views import ApiViewSet
from sites.base.filters import FilterSet, WholeNumberFilter, text_filter
from sites.people.access import signed_in


class ConcurrenceFilter(FilterSet):
    airport = text_filter("Airport", field_name="proposal__airport__code", lookup_expr="iexact")
    answer = django_filters.ChoiceFilter(choices=Concurrence.Answer.choices)


class ConcurrenceViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, ApiViewSet):
    """Requests to concur with a pending station. They do not say whose it is."""

    queryset = Concurrence.objects.select_related("proposal__airport", "licensee")
    serializer_class = serializers.ConcurrenceSerializer
    filterset_class = ConcurrenceFilter

    @extend_schema(request=bodies.ConcurrenceAnswerSerializer)
    @action(["post"], detail=True)
    def answer(self, request: Request, pk: str) -> Response:
        """Agree or object. A coordinator can record the answer of a licensee that has no account."""
        asked, body = self.get_object(), self.valid_body(bodies.ConcurrenceAnswerSerializer)
        comment, seen = body.get("comment", ""), self.seen_version()
        concurrence.answer_request(asked, body["answer"], comment, actor=signed_in(request), seen=seen)
        return Response(self.get_serializer(asked).data)


class RemovalTaskFilter(FilterSet):
    airport = text_filter("Airport", field_name="proposal__airport__code", lookup_expr="iexact")
    proposal = WholeNumberFilter("proposal")
    done = django_filters.BooleanFilter(method="is_done")

    def is_done(self, tasks: QuerySet[RemovalTask], name: str, done: bool) -> QuerySet[RemovalTask]:
        still_open = RemovalTask.objects.open()
        return tasks.exclude(pk__in=still_open) if done else tasks.filter(pk__in=still_open)


class RemovalTaskViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, ApiViewSet):
    """Antennas and cables that have to come down after decommissioning."""

    queryset = RemovalTask.objects.select_related("station__antenna")
    serializer_class = serializers.RemovalTaskSerializer
    filterset_class = RemovalTaskFilter

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def finish(self, request: Request, pk: str) -> Response:
        """Report that it has come down."""
        finish_removal(self.get_object(), actor=signed_in(request))
        return Response(self.get_serializer(self.get_object()).data)


class InboxViewSet(ApiViewSet):
    serializer_class = serializers.InboxItemSerializer
    pagination_class = None
    filter_backends = ()

    def list(self, request: Request) -> Response:
        """What waits for you, the most pressing first."""
        return Response(self.get_serializer(inbox_for(request.user), many=True).data)
