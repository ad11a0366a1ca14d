"""Rounds of studies in the API."""

from typing import Any, Literal

from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import mixins, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from analysis.upkeep.models import StudyRound
from analysis.upkeep.services import start_round
from sites.base.api.serializers import StrictSerializer, url_field
from sites.base.api.views import ApiViewSet
from sites.people.access import signed_in


class RoundFailureSerializer(StrictSerializer):
    airport = serializers.CharField()
    error = serializers.CharField()


class StudyRoundSerializer(StrictSerializer):
    id = serializers.IntegerField()
    url = url_field("study-round")
    created_at = serializers.DateTimeField()
    status = serializers.SerializerMethodField()
    airport_count = serializers.IntegerField()
    finished_count = serializers.IntegerField(help_text="Done or failed.")
    failures = serializers.SerializerMethodField()

    def get_status(self, study_round: StudyRound) -> Literal["running", "done"]:
        return "running" if study_round.is_pending else "done"

    @extend_schema_field(RoundFailureSerializer(many=True))
    def get_failures(self, study_round: StudyRound) -> list[dict[str, Any]]:
        return [{"airport": code, "error": reason} for code, reason in study_round.failures]


class StudyRoundViewSet(mixins.RetrieveModelMixin, ApiViewSet):
    queryset = StudyRound.objects.all()
    serializer_class = StudyRoundSerializer

    @extend_schema(request=None, responses={201: StudyRoundSerializer})
    def create(self, request: Request) -> Response:
        """Study all your airports again. While a round of yours is under way, that one is the answer."""
        self.valid_body(StrictSerializer)
        return Response(self.get_serializer(start_round(signed_in(request))).data, 201)
