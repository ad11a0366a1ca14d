"""The schema of a study as JSON. The JSON itself is made by analysis.studies.display.formats."""

from typing import Any, get_args

from rest_framework import serializers
from rest_framework.reverse import reverse

from analysis.channels.serializers import NetworkedChannelSerializer, OtherAirportSerializer
from analysis.rf import results
from analysis.studies.models import Study
from sites.base.api.serializers import QuickSerializer, StrictSerializer, url_field


def strings_field(**options: Any) -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), **options)


def _choice(literal: Any, **options: Any) -> serializers.ChoiceField:
    return serializers.ChoiceField(get_args(literal), **options)


class FindingSourceSerializer(serializers.Serializer[Any]):
    station = serializers.CharField()
    coefficient = serializers.IntegerField()


class BudgetTermSerializer(serializers.Serializer[Any]):
    value_db = serializers.FloatField()
    assumed = serializers.BooleanField()
    subtotal = serializers.CharField(allow_blank=True, help_text="Names the running sum after this term.")

    def get_fields(self) -> dict[str, Any]:
        # `label` is an attribute of every serializer, so it cannot be declared like the others.
        return {"label": serializers.CharField()} | super().get_fields()


class FindingSerializer(serializers.Serializer[Any]):
    mechanism = _choice(results.Mechanism)
    severity = _choice(results.Severity)
    victim = serializers.CharField(help_text="A station's name, or a protected frequency.")
    sources = FindingSourceSerializer(many=True)
    order = serializers.IntegerField()
    frequency_hz = serializers.IntegerField()
    level_dbm = serializers.FloatField(allow_null=True)
    limit_dbm = serializers.FloatField(allow_null=True)
    shortfall_db = serializers.FloatField(allow_null=True, help_text="The isolation still needed.")
    excess_db = serializers.FloatField(
        allow_null=True, help_text="The dB to be gained to end the conflict. Under 0 it is room to spare."
    )
    probability = serializers.FloatField()
    responsible = strings_field()
    host = serializers.CharField(allow_blank=True, help_text="The transmitter in which the product is made.")
    budget = BudgetTermSerializer(many=True, help_text="The terms add up to the level.")
    limit_assumed = serializers.BooleanField()
    probability_assumed = serializers.BooleanField()
    notes = strings_field()


class StandingReasonSerializer(serializers.Serializer[Any]):
    at = serializers.DateTimeField()
    reason = serializers.CharField(
        allow_blank=True, help_text="Blank where it was given on another licensee's proposal."
    )


class StoredFindingSerializer(FindingSerializer):
    rank = serializers.IntegerField(help_text="1 is the worst.")
    key = serializers.CharField(help_text="The same for this finding in every study.")
    description = serializers.CharField()
    change = serializers.ChoiceField(["new", "worse"], allow_null=True, help_text="Since the airport's study before.")
    accepted = StandingReasonSerializer(allow_null=True)


class CheckSerializer(serializers.Serializer[Any]):
    rule = serializers.CharField()
    station = serializers.CharField(allow_blank=True)
    result = _choice(results.CheckResult)
    message = serializers.CharField(allow_blank=True)


class CutSerializer(serializers.Serializer[Any]):
    victim = serializers.CharField()
    mechanism = _choice(results.Mechanism)


class StudiedStationSerializer(serializers.Serializer[Any]):
    """To a licensee, a neighbour's power and position are null."""

    name = serializers.CharField()
    licensee = serializers.CharField(allow_blank=True)
    call_sign = serializers.CharField(allow_blank=True)
    status = serializers.ChoiceField(["active", "proposed"])
    role = serializers.CharField()
    frequency_hz = serializers.IntegerField()
    spacing_hz = serializers.IntegerField()
    rx_frequency_hz = serializers.IntegerField(allow_null=True)
    other_frequencies_hz = serializers.ListField(child=serializers.IntegerField(), help_text="Its further carriers.")
    coverage = serializers.CharField(allow_null=True)
    emission = serializers.CharField()
    emission_assumed = serializers.BooleanField(help_text="None is stated or shown, so this is the usual one.")
    power_w = serializers.FloatField(allow_null=True)
    height_ft = serializers.FloatField(allow_null=True)
    latitude = serializers.FloatField(allow_null=True)
    longitude = serializers.FloatField(allow_null=True)
    east_ft = serializers.FloatField(allow_null=True)
    north_ft = serializers.FloatField(allow_null=True)
    rough = serializers.BooleanField(help_text="Its position or height is assumed. False where they are withheld.")
    doubt_ft = serializers.FloatField(help_text="How far across it may really be from this position.")
    height_doubt_ft = serializers.FloatField(help_text="How far up or down.")


class ReceiverSerializer(serializers.Serializer[Any]):
    station = serializers.CharField()
    limit_dbm = serializers.FloatField(allow_null=True, help_text="To a licensee, a neighbour's is null.")
    raised_db = serializers.FloatField(allow_null=True, help_text="The limit over the radio's threshold, by coverage.")
    disturbed_s_per_hour = serializers.FloatField()
    cautious_s_per_hour = serializers.FloatField(help_text="The same with cautious isolation.")
    mechanism = _choice(results.Mechanism, allow_null=True, help_text="What matters most to that time.")
    sources = strings_field()


class PairToMeasureSerializer(serializers.Serializer[Any]):
    antenna_a = serializers.CharField()
    antenna_b = serializers.CharField()
    needed_db = serializers.FloatField(
        allow_null=True, help_text="The isolation that would pass. To a licensee, null for a neighbour's antenna."
    )


class ValueToConfirmSerializer(serializers.Serializer[Any]):
    """A figure that may be a slip. Its station's `confirmed_values` confirms it, as {field: value}."""

    station = serializers.CharField()
    field = serializers.CharField(allow_blank=True, help_text="A column, or position. Empty of a neighbour.")
    value = serializers.CharField(allow_blank=True)
    message = serializers.CharField()


class ResultSerializer(serializers.Serializer[Any]):
    verdict = _choice(results.Verdict)
    complete = serializers.BooleanField()
    stations = StudiedStationSerializer(many=True)
    receivers = ReceiverSerializer(many=True, help_text="The longest disturbed first. Empty from engine 1.0.")
    in_doubt = strings_field()
    to_locate = strings_field()
    to_confirm = ValueToConfirmSerializer(many=True, help_text="With any, the study is not clear.")
    guessed = strings_field(help_text="Stations of to_confirm whose power, height or own antenna is only assumed.")
    to_measure = PairToMeasureSerializer(many=True)
    measuring_settles = serializers.BooleanField(help_text="With those pairs as needed, no receiver stays in doubt.")
    closest = FindingSerializer(allow_null=True, help_text="With no conflict, what comes nearest to one within 30 dB.")
    findings = FindingSerializer(many=True)
    checks = CheckSerializer(many=True)
    cleared = FindingSerializer(many=True, help_text="What a change or a removal ends.")
    cuts = CutSerializer(many=True, help_text="The lists that hold only their worst findings.")
    unlocated = strings_field()
    excused = strings_field(help_text="Those of unlocated that are marked as elsewhere or not knowable.")
    left_out_rows = serializers.IntegerField(help_text="Rows that an import left out, which were not studied.")
    on_taken_channel = strings_field(help_text="Proposed stations on a channel of such a row or of an excused station.")
    other_airports = OtherAirportSerializer(many=True, help_text="The nearest first, and up to 3 for each channel.")
    notes = strings_field()


class StudySummarySerializer(QuickSerializer):
    id = serializers.IntegerField()
    url = url_field("study")
    airport = serializers.CharField(source="airport.code")
    proposal_id = serializers.IntegerField(allow_null=True, help_text="Null for a study of the whole airport.")
    status = serializers.ChoiceField(Study.Status.choices)
    progress = serializers.FloatField()
    error = serializers.CharField(allow_blank=True, help_text="Why it failed.")
    stale = serializers.BooleanField(source="is_stale", help_text="The airport or the engine has changed since.")
    verdict = _choice(results.Verdict, allow_null=True, help_text="Null unless the status is done.")
    complete = serializers.BooleanField()
    summary = serializers.CharField(allow_blank=True)
    conflict_count = serializers.IntegerField(allow_null=True)
    conflicts_cut = serializers.BooleanField(help_text="There may be more conflicts than were kept.")
    warning_count = serializers.IntegerField(allow_null=True)
    worst_shortfall_db = serializers.FloatField(allow_null=True)
    worst_excess_db = serializers.FloatField(allow_null=True, help_text="How far over the worst conflict is.")
    longest_s_per_hour = serializers.FloatField(
        allow_null=True, help_text="The longest that a receiver is disturbed in a busy hour. Null from engine 1.0."
    )
    queued_at = serializers.DateTimeField()
    finished_at = serializers.DateTimeField(allow_null=True)
    findings_url = serializers.SerializerMethodField()

    def get_findings_url(self, study: Study) -> str:
        return reverse("api:finding-list", [study.pk], request=self.context.get("request"))

    def to_representation(self, study: Study) -> dict[str, Any]:
        summary = super().to_representation(study)
        if not study.is_done:
            return summary | dict.fromkeys(["verdict", "conflict_count", "warning_count"])
        figures = ("worst_shortfall_db", "worst_excess_db", "longest_s_per_hour")
        return summary | {name: summary[name] and round(summary[name], 2) for name in figures}


class StudySerializer(StudySummarySerializer, ResultSerializer):
    engine_version = serializers.CharField()
    other_airports_changed = serializers.BooleanField(
        help_text="It is not stale, but a new study would give other warnings under other_airports."
    )
    networks = NetworkedChannelSerializer(many=True)
    findings = StoredFindingSerializer(many=True, help_text="The worst 200. All are under findings_url.")


class AirportStudySerializer(StrictSerializer):
    airport = serializers.CharField(max_length=20, help_text="Its ICAO, IATA or FAA code.")
