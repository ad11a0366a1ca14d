"""Accepting conflicts in the API."""

from django.db.models import Count
from django.http import Http404
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from analysis.baseline import serializers, services
from analysis.baseline.display import Situation
from analysis.baseline.filters import AcceptanceFilters
from analysis.baseline.models import ConflictAcceptance
from analysis.studies.models import Study
from analysis.studies.services import latest_study
from sites.base.api.serializers import REASON_PARAMETER
from sites.base.api.views import ApiViewSet, EditingViewSet
from sites.base.versions import StateError
from sites.errors import FieldErrors
from sites.models import Airport
from sites.people.access import access_of, require, signed_in


class AcceptanceViewSet(EditingViewSet):
    queryset = ConflictAcceptance.objects.select_related("airport", "accepted_by").annotate(
        conflict_count=Count("conflicts")
    )
    serializer_class = serializers.AcceptanceSerializer
    filterset_class = AcceptanceFilters

    @extend_schema(request=serializers.NewAcceptanceSerializer)
    def create(self, request: Request) -> Response:
        """Accept conflicts until a review date. 409 unless the study is the airport's latest, and up to date."""
        user, body = signed_in(request), self.valid_body(serializers.NewAcceptanceSerializer)
        study = Study.objects.visible_to(user).filter(pk=body["study_id"]).first()
        if study is None:
            raise Http404
        services.require_acceptable(user, study)
        findings = body.get("findings")
        if "filters" in body:
            try:
                findings = services.open_conflicts(study, **body["filters"])
            except FieldErrors as error:
                raise FieldErrors({f"filters.{name}": why for name, why in error.errors.items()}) from None
        acceptance = services.accept_conflicts(user, study, findings, body["reason"], body["review_on"])
        return self.answer(self.get_queryset().get(pk=acceptance.pk), 201)

    @extend_schema(parameters=[REASON_PARAMETER])
    def destroy(self, request: Request, pk: str) -> Response:
        """Withdraw it, which opens its conflicts again."""
        services.withdraw_acceptance(signed_in(request), self.get_object(), self.by_whom()["reason"])
        return Response(status=204)


class AirportConflictViewSet(ApiViewSet):
    queryset = Airport.objects.all()
    serializer_class = serializers.AirportConflictsSerializer

    def retrieve(self, request: Request, code: str) -> Response:
        """The conflicts of the airport's latest study, each open or accepted. 409 if it has no study."""
        study = latest_study(self._airport(code))
        if study is None:
            raise StateError("This airport has not been studied yet.")
        situation = Situation(study)
        return Response(self.get_serializer(situation, context={"situation": situation}).data)

    @extend_schema(request=serializers.WithdrawConflictsSerializer)
    def withdraw(self, request: Request, code: str) -> Response:
        """Open some accepted conflicts again, also those accepted in approving a proposal."""
        airport, body = self._airport(code), self.valid_body(serializers.WithdrawConflictsSerializer)
        self.refuse_condition()
        services.withdraw_conflicts(signed_in(request), airport, body["findings"], body.get("reason"))
        return self.retrieve(request, code)

    def _airport(self, code: str) -> Airport:
        airport: Airport | None = self.get_queryset().with_code(code)  # type: ignore[attr-defined]
        if airport is None:
            raise Http404
        require(access_of(self.request.user).oversees(airport.pk), "Only an overseer may see an airport's conflicts.")
        return airport
