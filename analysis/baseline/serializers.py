"""The JSON of acceptances, and of an airport's conflicts with what has been decided about each."""

from typing import Any, get_args

from rest_framework import serializers

from analysis.baseline.services import TERMS
from analysis.rf.results import Mechanism
from analysis.studies.results.filters import FindingFilter
from analysis.studies.serializers import strings_field
from sites.base.api.serializers import StrictSerializer, input_field, reason_field, url_field

MOST_KEYS = 20_000


def _keys(**options: Any) -> serializers.ListField:
    key = serializers.CharField(max_length=16)
    return serializers.ListField(child=key, min_length=1, max_length=MOST_KEYS, help_text="Their keys.", **options)


class AcceptanceSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    url = url_field("acceptance")
    airport = serializers.CharField(source="airport.code")
    reason = serializers.CharField()
    review_on = serializers.DateField()
    accepted_by = serializers.CharField()
    accepted_at = serializers.DateTimeField()
    conflict_count = serializers.IntegerField(help_text="That it covers, whether or not they are conflicts today.")


class NewAcceptanceSerializer(StrictSerializer):
    """Give one of `findings`, `filters` and `all`."""

    study_id = serializers.IntegerField(min_value=1, max_value=2**62, help_text="The airport's latest study.")
    findings = _keys(required=False)
    filters = serializers.DictField(
        child=serializers.CharField(max_length=200),
        required=False,
        allow_empty=False,
        help_text=f"The open conflicts that match, past a cut too. By {', '.join(FindingFilter.base_filters)}.",
    )
    all = serializers.BooleanField(required=False, default=False, help_text="Every open conflict, past a cut too.")

    def get_fields(self) -> dict[str, Any]:
        return super().get_fields() | {one.name: input_field(one) for one in TERMS}

    def validate(self, body: dict[str, Any]) -> dict[str, Any]:
        if sum(bool(body.get(name)) for name in ("findings", "filters", "all")) != 1:
            raise serializers.ValidationError({"findings": "Give exactly one of findings, filters and all."})
        return body


class WithdrawConflictsSerializer(StrictSerializer):
    findings = _keys()
    reason = reason_field()


class ConflictDecisionSerializer(serializers.Serializer[Any]):
    acceptance_id = serializers.SerializerMethodField(help_text="Null if it was accepted in approving a proposal.")
    proposal_id = serializers.IntegerField(source="proposal.pk", allow_null=True, default=None)
    reason = serializers.CharField()
    review_on = serializers.DateField(allow_null=True)
    accepted_by = serializers.CharField(allow_null=True)
    accepted_at = serializers.DateTimeField()

    def get_acceptance_id(self, decision: Any) -> int | None:
        return None if decision.proposal else int(decision.pk)


class LapseSerializer(serializers.Serializer[Any]):
    cause = serializers.CharField(help_text="worse, reported or review.")
    sentence = serializers.CharField()
    report_id = serializers.IntegerField(allow_null=True)


class AirportConflictSerializer(serializers.Serializer[Any]):
    key = serializers.CharField()
    mechanism = serializers.ChoiceField(get_args(Mechanism))
    victim = serializers.CharField()
    sources = strings_field()
    excess_db = serializers.FloatField(source="extent.excess_db", allow_null=True)
    probability = serializers.FloatField(source="extent.probability")
    listed = serializers.BooleanField(source="is_listed", help_text="False past the cut of the study's list.")
    accepted = serializers.BooleanField(source="is_accepted")
    decision = ConflictDecisionSerializer(allow_null=True)
    returned = LapseSerializer(source="lapse", allow_null=True, help_text="Why it is open in spite of its decision.")
    new_since = serializers.SerializerMethodField(help_text="When it came or grew, until it is accepted.")
    sole_owner = serializers.SerializerMethodField(help_text="The licensee that owns all its stations, if one does.")

    def get_new_since(self, conflict: Any) -> str | None:
        day = self.context["situation"].new_since(conflict)
        return str(day) if day else None

    def get_sole_owner(self, conflict: Any) -> str | None:
        return self.context["situation"].owner_of(conflict) or None


class AirportConflictsSerializer(serializers.Serializer[Any]):
    study_id = serializers.IntegerField(source="study.pk")
    stale = serializers.BooleanField(source="study.is_stale")
    may_hide_more = serializers.BooleanField(source="standing.may_hide_more", help_text="More may lie past a cut.")
    conflicts = AirportConflictSerializer(many=True, source="standing.conflicts")
