"""Remedies in the API: POST a search, read it until it is done, then take up a plan."""

from drf_spectacular.utils import extend_schema
from rest_framework import mixins
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.reverse import reverse

from analysis.remedies import serializers
from analysis.remedies.models import RemedySearch
from analysis.remedies.services import ask_for_remedies, default_search, revise_with_plan
from analysis.studies.models import Study
from sites.base.api.views import ApiViewSet
from sites.errors import FieldErrors
from sites.people.access import signed_in


class StudyRemediesViewSet(ApiViewSet):
    queryset = Study.objects.all()
    serializer_class = serializers.RemedySearchSerializer

    @action(detail=True)
    def remedies(self, request: Request, pk: str) -> Response:
        """The remedies within the default limits. The first request starts the search; ask again until it is done."""
        return Response(self.get_serializer(default_search(self.get_object())).data)

    @extend_schema(request=serializers.NewRemedySearchSerializer, responses={201: serializers.RemedySearchSerializer})
    @remedies.mapping.post
    def seek_remedies(self, request: Request, pk: str) -> Response:
        """Seek remedies within other limits, or for one finding."""
        study, body = self.get_object(), self.valid_body(serializers.NewRemedySearchSerializer)
        limits, rank = body.get("limits", {}), body.get("finding", 0)
        try:
            search = ask_for_remedies(study, limits, actor=signed_in(request), finding_rank=rank)
        except FieldErrors as error:
            paths = {name: name if name == "finding" else f"limits.{name}" for name in error.errors}
            raise FieldErrors({paths[name]: messages for name, messages in error.errors.items()}) from None
        return Response(self.get_serializer(search).data, status=201)


class RemedySearchViewSet(mixins.RetrieveModelMixin, ApiViewSet):
    """Plans that were each checked by a full study."""

    queryset = RemedySearch.objects.select_related("study__airport", "study__proposal")
    serializer_class = serializers.RemedySearchSerializer

    @extend_schema(request=serializers.TakeUpPlanSerializer, responses={201: serializers.TakenUpPlanSerializer})
    @action(detail=True, methods=["post"], url_path="take-up")
    def take_up(self, request: Request, pk: str) -> Response:
        """Turn a plan into a new revision. The answer is 409 if its study is stale or no longer the latest."""
        search, body = self.get_object(), self.valid_body(serializers.TakeUpPlanSerializer)
        revision = revise_with_plan(search, body["plan"], actor=signed_in(request), as_conditions=body["as_conditions"])
        taken = {
            "proposal": reverse("api:proposal-detail", [revision.proposal_id], request=request),
            "revision": revision.number,
            "study": reverse("api:study-detail", [revision.proposal.study_id], request=request),
        }
        return Response(serializers.TakenUpPlanSerializer(taken).data, status=201)
