"""The JSON of remedy searches and their plans."""

from typing import Any, get_args

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from analysis.remedies.limits import LIMITS
from analysis.remedies.models import RemedySearch
from analysis.rf.remedies import Plan
from analysis.rf.remedies.plans import MeasureKind
from analysis.rf.serial import finding_to_json
from analysis.studies.display.access import disclosure_of
from analysis.studies.display.remedies import disclosed_remedies
from analysis.studies.serializers import CheckSerializer, FindingSerializer, strings_field
from sites.base.api.serializers import StrictSerializer, input_field, link_field, url_field
from sites.base.jobs.models import Job


class RemedyLimitsSerializer(serializers.Serializer[Any]):
    """One left out takes the revision's, or the default. A whole airport takes only max_added_loss_db and measures."""

    def get_fields(self) -> dict[str, Any]:
        return {one.name: input_field(one, allow_null=True) for one in LIMITS}

    def to_internal_value(self, data: Any) -> Any:
        return serializers.DictField().to_internal_value(data)


class NewRemedySearchSerializer(StrictSerializer):
    finding = serializers.IntegerField(required=False, min_value=1, help_text="A rank, for that finding alone.")
    limits = RemedyLimitsSerializer(required=False)


class RemedyTallySerializer(serializers.Serializer[Any]):
    conflicts = serializers.IntegerField()
    warnings = serializers.IntegerField(allow_null=True, help_text="Counted for a proposal only.")
    worst_db = serializers.FloatField(allow_null=True, help_text="The greatest shortfall_db; harm has the excess.")


class RemedyHarmSerializer(serializers.Serializer[Any]):
    worst_excess_db = serializers.FloatField(allow_null=True, help_text="Null with no conflict.")
    longest_s_per_hour = serializers.FloatField(help_text="The disturbed time of the receiver that has most.")
    total_s_per_hour = serializers.FloatField(help_text="Summed over receivers.")


class RemedySpotSerializer(serializers.Serializer[Any]):
    east_ft = serializers.FloatField()
    north_ft = serializers.FloatField()
    height_ft = serializers.FloatField()


class RemedyPriceSerializer(serializers.Serializer[Any]):
    amount = serializers.FloatField()
    currency = serializers.CharField()


class RemedyMeasureSerializer(serializers.Serializer[Any]):
    kind = serializers.ChoiceField(get_args(MeasureKind))
    station = serializers.CharField()
    owner = serializers.CharField()
    payers = strings_field()
    text = serializers.CharField()
    reason = serializers.CharField()
    clears = serializers.IntegerField(help_text="The conflicts that it ends, after the measures before it.")
    saves_s_per_hour = serializers.FloatField(allow_null=True, help_text="Summed over receivers; for a whole airport.")
    relative_cost = serializers.FloatField()
    price = RemedyPriceSerializer(allow_null=True, help_text="Of its part, where the catalogue had one.")
    spot = RemedySpotSerializer(allow_null=True)
    power_w = serializers.FloatField(allow_null=True)
    filter = serializers.CharField(source="filter.filter.name", allow_null=True)
    notch_hz = serializers.IntegerField(source="filter.notch_hz", allow_null=True)
    radio = serializers.CharField(source="radio.name", allow_null=True)
    frequency_hz = serializers.IntegerField(allow_null=True)


class RemedyEffectSerializer(serializers.Serializer[Any]):
    station = serializers.CharField()
    transmit_loss_db = serializers.FloatField()
    receive_loss_db = serializers.FloatField()
    aircraft_miles = serializers.FloatField()
    aircraft_before_dbm = serializers.FloatField(allow_null=True, help_text="Null for a receiver or a neighbour.")
    aircraft_after_dbm = serializers.FloatField(allow_null=True)
    text = serializers.CharField()


class RemedyPlanSerializer(serializers.Serializer[Any]):
    clears = serializers.BooleanField()
    changes_frequency = serializers.BooleanField()
    relative_cost = serializers.FloatField()
    lightest_of_all = serializers.BooleanField(help_text="Set only for a station that is not yet built.")
    lightest_keeping_frequency = serializers.BooleanField(help_text="Likewise.")
    parts_price = RemedyPriceSerializer(many=True, help_text="A sum in each currency, without labour or licences.")
    unpriced_parts = serializers.ListField(child=serializers.CharField(), help_text="The parts that the sum lacks.")
    measures = RemedyMeasureSerializer(many=True)
    after = RemedyTallySerializer()
    harm = RemedyHarmSerializer(allow_null=True, help_text="With the plan. Null in a search by engine 1.0.")
    spare_db = serializers.FloatField(allow_null=True, help_text="The least on any conflict that it ends, up to 6.")
    in_doubt = serializers.ListField(
        child=serializers.CharField(), help_text="Receivers that would still have a conflict with cautious isolation."
    )
    remaining = serializers.SerializerMethodField(help_text="The worst 50, without budgets.")
    effects = RemedyEffectSerializer(many=True)
    failed_checks = CheckSerializer(many=True)

    @extend_schema_field(FindingSerializer(many=True))
    def get_remaining(self, plan: Plan) -> list[dict[str, Any]]:
        return [finding_to_json(finding) for finding in plan.remaining]


class RemediesSerializer(serializers.Serializer[Any]):
    summary = serializers.CharField()
    before = RemedyTallySerializer()
    harm = RemedyHarmSerializer(allow_null=True, help_text="With no plan. Null in a search by engine 1.0.")
    plans = RemedyPlanSerializer(many=True, help_text="Least burden first, among those with 3 dB to spare.")
    notes = strings_field()


class RemedySearchSerializer(serializers.ModelSerializer[RemedySearch]):
    url = url_field("remedy-search")
    study = link_field("study")
    finding = serializers.SerializerMethodField()
    status = serializers.ChoiceField(Job.Status.choices)
    stale = serializers.BooleanField(source="study.is_stale", help_text="The airport has changed since the study.")
    limits = RemedyLimitsSerializer()
    result = serializers.SerializerMethodField()

    class Meta:
        model = RemedySearch
        fields = ["id", "url", "study", "finding", "status", "progress", "error", "stale", "limits", "result"]

    def get_finding(self, search: RemedySearch) -> int | None:
        return search.finding_rank or None

    @extend_schema_field(RemediesSerializer(allow_null=True))
    def get_result(self, search: RemedySearch) -> Any:
        if search.remedies is None:
            return None
        disclosure = disclosure_of(self.context["request"].user, search.study)
        return RemediesSerializer(disclosed_remedies(search.remedies, disclosure)).data


class TakeUpPlanSerializer(StrictSerializer):
    plan = serializers.IntegerField(min_value=1, max_value=3, help_text="1 is the first.")
    as_conditions = serializers.BooleanField(default=False, help_text="A coordinator also makes conditions of it.")


class TakenUpPlanSerializer(serializers.Serializer[Any]):
    proposal = serializers.URLField()
    revision = serializers.IntegerField(help_text="The new revision's number.")
    study = serializers.URLField(help_text="The new revision's study.")
