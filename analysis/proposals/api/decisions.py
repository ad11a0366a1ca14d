"""Endpoints for a submitted proposal: decisions, comments, conditions and measurements."""

from collections.abc import Callable

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from analysis.proposals.api import bodies, serializers
from analysis.proposals.api.proposals import ProposalEndpoints, post_action
from analysis.proposals.models import Proposal
from analysis.proposals.services import concurrence, decisions, measurements, removal
from analysis.proposals.services.correspondence import add_comment
from analysis.proposals.services.studies import request_restudy
from sites.people.access import access_of, require

ITEM = r"(?P<item_id>[0-9]{1,18})"
ITEM_ID = OpenApiParameter("item_id", int, OpenApiParameter.PATH)


class DecisionViewSet(ProposalEndpoints):
    pagination_class = None

    @post_action(bodies.ApprovalSerializer)
    def approve(self, request: Request, pk: str) -> Response:
        """Approve, and reserve the stations. On a pending, stale or failed study the answer is 409."""
        proposal, body = self.get_object(), self.valid_body(bodies.ApprovalSerializer)
        decisions.approve_proposal(proposal, actor=self.actor, seen=self.seen_version(), by_api=True, **body)
        return self.whole(proposal)

    @post_action(bodies.ReasonSerializer)
    def reject(self, request: Request, pk: str) -> Response:
        return self._move(decisions.reject_proposal)

    @post_action(bodies.ReasonSerializer, url_path="request-changes")
    def request_changes(self, request: Request, pk: str) -> Response:
        return self._move(decisions.request_changes)

    @post_action(bodies.ReasonSerializer)
    def withdraw(self, request: Request, pk: str) -> Response:
        """Possible until the inspection. An approved proposal gives up what it has reserved."""
        return self._move(decisions.withdraw_proposal)

    @post_action(bodies.ReasonSerializer)
    def decommission(self, request: Request, pk: str) -> Response:
        """Take its stations off the air, and open a task to remove each antenna and cable."""
        return self._move(removal.decommission_proposal)

    def _move(self, service: Callable[..., None]) -> Response:
        proposal, body = self.get_object(), self.valid_body(bodies.ReasonSerializer)
        service(proposal, actor=self.actor, reason=body.get("reason", ""), seen=self.seen_version())
        return self.whole(proposal)

    @post_action(None, url_path="ask-neighbours")
    def ask_neighbours(self, request: Request, pk: str) -> Response:
        """Ask the neighbours that the latest revision affects to concur: now, or as soon as its study ends."""
        proposal = self.as_seen()
        concurrence.ask_neighbours(proposal, actor=self.actor)
        return self.whole(proposal)

    @post_action(None)
    def restudy(self, request: Request, pk: str) -> Response:
        """Study a waiting proposal again, as after a failure. A stale one is studied again by itself."""
        proposal = self.as_seen()
        request_restudy(proposal, actor=self.actor)
        return self.whole(proposal)

    @extend_schema(responses=serializers.CommentSerializer(many=True))
    @action(["get"], detail=True)
    def comments(self, request: Request, pk: str) -> Response:
        return self.render(serializers.CommentSerializer, list(self.get_object().comments.select_related("author")))

    @extend_schema(request=bodies.NewCommentSerializer, responses={201: serializers.CommentSerializer})
    @comments.mapping.post
    def comment(self, request: Request, pk: str) -> Response:
        proposal, body = self.as_seen(), self.valid_body(bodies.NewCommentSerializer)
        return self.render(serializers.CommentSerializer, add_comment(proposal, body["text"], actor=self.actor), 201)

    @post_action(bodies.ConditionsSerializer, url_path="conditions", url_name="conditions")
    def add_conditions(self, request: Request, pk: str) -> Response:
        """Set conditions of approval ahead of the decision."""
        proposal, body = self.get_object(), self.valid_body(bodies.ConditionsSerializer)
        decisions.add_conditions(proposal, body.get("conditions", []), actor=self.actor, seen=self.seen_version())
        return self.whole(proposal)

    @extend_schema(parameters=[ITEM_ID], responses={204: None})
    @action(["delete"], detail=True, url_path=f"conditions/{ITEM}", url_name="condition")
    def drop_condition(self, request: Request, pk: str, item_id: str) -> Response:
        condition = get_object_or_404(self.get_object().conditions, pk=item_id)
        decisions.drop_condition(condition, actor=self.actor, seen=self.seen_version())
        return Response(status=204)

    @extend_schema(responses=serializers.MeasurementSerializer(many=True))
    @action(["get"], detail=True, url_path="measurements", url_name="measurements")
    def list_measurements(self, request: Request, pk: str) -> Response:
        return self.render(serializers.MeasurementSerializer, list(self._overseen().measurements.all()))

    @extend_schema(request=bodies.NewMeasurementSerializer, responses={201: serializers.MeasurementSerializer})
    @list_measurements.mapping.post
    def measure(self, request: Request, pk: str) -> Response:
        """Enter a surveyed distance or a measured isolation for a proposed antenna, and study it again."""
        proposal, body = self.get_object(), self.valid_body(bodies.NewMeasurementSerializer)
        measurement = measurements.add_measurement(proposal, body, actor=self.actor, seen=self.seen_version())
        return self.render(serializers.MeasurementSerializer, measurement, 201)

    @extend_schema(parameters=[ITEM_ID], responses={204: None})
    @action(["delete"], detail=True, url_path=f"measurements/{ITEM}", url_name="measurement")
    def drop_measurement(self, request: Request, pk: str, item_id: str) -> Response:
        measurement = get_object_or_404(self._overseen().measurements, pk=item_id)
        measurements.drop_measurement(measurement, actor=self.actor, seen=self.seen_version())
        return Response(status=204)

    def _overseen(self) -> Proposal:
        proposal: Proposal = self.get_object()
        require(access_of(self.actor).oversees(proposal.airport_id), "Measured figures are for the coordinators.")
        return proposal
