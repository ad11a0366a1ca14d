"""Endpoints for an approved proposal's inspection: the installer's part, the work as built, and passing it."""

from typing import Any, get_args

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from analysis.proposals.api import bodies
from analysis.proposals.api.proposals import ProposalEndpoints, post_action
from analysis.proposals.api.serializers import ChecklistItemSerializer, FieldDifferenceSerializer
from analysis.proposals.assessment.as_built import as_built_of
from analysis.proposals.contents.as_built import EQUIPMENT_COLUMNS, SPOT_COLUMNS
from analysis.proposals.models import Inspection, Proposal
from analysis.proposals.services import inspection as services
from analysis.proposals.services.as_built import restudy_as_built, state_as_built
from analysis.rf.results import Verdict
from analysis.studies.serializers import strings_field
from sites.base.api.serializers import StrictSerializer, link_field
from sites.errors import FieldErrors
from sites.stations.serializers import row_field


class InstallSerializer(bodies.ReasonSerializer):
    study_id = serializers.IntegerField(
        required=False, help_text="The study as built that you read. It is needed with a reason that overrules it."
    )


class StatedAsBuiltSerializer(StrictSerializer):
    """The columns that were built otherwise. For a fitting, the `filters` that were added and the new `radio`."""

    station = serializers.CharField(max_length=100, help_text="Its name.")
    as_approved = serializers.BooleanField(required=False, help_text="Take back all that was stated of it.")

    def get_fields(self) -> dict[str, Any]:
        return super().get_fields() | {column: row_field(column) for column in (*SPOT_COLUMNS, *EQUIPMENT_COLUMNS)}


class BuiltStationSerializer(serializers.Serializer[Any]):
    station = serializers.CharField()
    differences = FieldDifferenceSerializer(many=True, help_text="`before` is as approved, and `after` as built.")


class AsBuiltSerializer(serializers.Serializer[Any]):
    stations = BuiltStationSerializer(many=True)
    study = link_field("study")
    study_id = serializers.IntegerField(source="study.pk")
    verdict = serializers.ChoiceField(
        get_args(Verdict), allow_null=True, help_text="Null while the study is pending or failed."
    )
    blocker = serializers.CharField(allow_blank=True, help_text="Why it cannot pass now. Empty if it can.")
    reason_needed_for = strings_field(source="objections", help_text="In what it is worse than approved.")
    doubt = serializers.CharField(allow_blank=True)


class InspectionSerializer(serializers.Serializer[Any]):
    version = serializers.IntegerField(help_text="The proposal's.")
    items = ChecklistItemSerializer(many=True)
    notes = serializers.CharField(allow_blank=True)
    inspected_by = serializers.CharField(allow_null=True)
    saved_at = serializers.DateTimeField(allow_null=True)
    installer_notes = serializers.CharField(allow_blank=True)
    ready_by = serializers.CharField(allow_null=True)
    ready_at = serializers.DateTimeField(allow_null=True, help_text="When it was said to be ready for inspection.")
    sent_back_for = serializers.CharField(allow_blank=True, help_text="The coordinator's reason, until it is ready.")
    as_built = AsBuiltSerializer(allow_null=True, help_text="Null while all is as approved.")


class InspectionViewSet(ProposalEndpoints):
    pagination_class = None

    @post_action(InstallSerializer)
    def install(self, request: Request, pk: str) -> Response:
        """Pass the saved inspection, and put the work on the air."""
        proposal, body = self.get_object(), self.valid_body(InstallSerializer)
        restudy_as_built(proposal)
        services.pass_inspection(proposal, actor=self.actor, seen=self.seen_version(), **body)
        return self.whole(proposal)

    @extend_schema(responses=InspectionSerializer)
    @action(["get"], detail=True)
    def inspection(self, request: Request, pk: str) -> Response:
        """The checklist of an approved proposal, with the answers so far."""
        return self._checklist(self.get_object())

    @extend_schema(request=bodies.InspectionAnswersSerializer, responses=InspectionSerializer)
    @inspection.mapping.patch
    def inspect(self, request: Request, pk: str) -> Response:
        """Save the coordinator's answers beside the earlier ones."""
        proposal, body = self.get_object(), self.valid_body(bodies.InspectionAnswersSerializer)
        answers, notes = body.get("answers", {}), body.get("notes")
        services.save_inspection(proposal, answers, notes, actor=self.actor, seen=self.seen_version())
        return self._checklist(proposal)

    @extend_schema(request=bodies.InspectionAnswersSerializer, responses=InspectionSerializer)
    @action(["patch"], detail=True, url_path="inspection/installer")
    def installer(self, request: Request, pk: str) -> Response:
        """Save the installer's answers beside the earlier ones. They never count as the coordinator's."""
        proposal, body = self.as_seen(), self.valid_body(bodies.InspectionAnswersSerializer)
        services.save_installation(proposal, body.get("answers", {}), body.get("notes"), actor=self.actor)
        return self._checklist(proposal)

    @extend_schema(request=None, responses=InspectionSerializer)
    @action(["post"], detail=True, url_path="inspection/ready")
    def ready(self, request: Request, pk: str) -> Response:
        """Say that the work is ready for inspection. Every item needs the installer's answer."""
        proposal = self.get_object()
        services.ask_for_inspection(proposal, actor=self.actor, seen=self.seen_version())
        return self._checklist(proposal)

    @extend_schema(request=bodies.ReasonSerializer, responses=InspectionSerializer)
    @action(["post"], detail=True, url_path="inspection/send-back")
    def send_back(self, request: Request, pk: str) -> Response:
        """Send the work back to the installer, saying what to mend."""
        proposal, body = self.get_object(), self.valid_body(bodies.ReasonSerializer)
        services.send_back(proposal, actor=self.actor, reason=body.get("reason", ""), seen=self.seen_version())
        return self._checklist(proposal)

    @extend_schema(request=StatedAsBuiltSerializer, responses=InspectionSerializer)
    @action(["post"], detail=True, url_path="inspection/as-built")
    def as_built(self, request: Request, pk: str) -> Response:
        """State what was built otherwise at one station. Poll `inspection/` until `as_built.study` has ended."""
        proposal, body = self.get_object(), self.valid_body(StatedAsBuiltSerializer)
        station, as_approved = body.pop("station"), body.pop("as_approved", False)
        if as_approved and body:
            raise FieldErrors({"as_approved": "Give this, or the columns that differ, but not both."})
        state_as_built(proposal, station, None if as_approved else body, actor=self.actor, seen=self.seen_version())
        return self._checklist(proposal)

    def _checklist(self, proposal: Proposal) -> Response:
        services.require_checklist(proposal)
        restudy_as_built(proposal)
        inspection = Inspection.objects.filter(proposal=proposal).first() or Inspection()
        names = ("notes", "inspected_by", "saved_at", "installer_notes", "ready_by", "ready_at", "sent_back_for")
        answer = {name: getattr(inspection, name) for name in names} | {"as_built": None}
        if as_built := as_built_of(proposal):
            stations = [{"station": name, "differences": found} for name, found in as_built.differences.items()]
            answer["as_built"] = vars(as_built) | {"stations": stations, "verdict": as_built.verdict}
        answer |= {"version": proposal.version, "items": services.checklist_of(proposal)}
        return self.render(InspectionSerializer, answer)
